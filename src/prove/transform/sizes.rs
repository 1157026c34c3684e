//! Arguments that compare the sizes of two sets.

use super::construct::as_existence;
use super::{Task, Ways};
use crate::encode::has_card;
use crate::kernel::Derived;
use crate::laws;
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Term};

const MOST_WAYS: usize = 6;

/// A member outside `B` exists if `B` is smaller, and a common one if the union is smaller than the sum.
pub fn pigeonhole(task: &Task) -> Derived<Ways> {
    let task = as_existence(task.clone())?;
    let counts =
        || task.assumed.iter().copied().chain(task.all_facts().map(|fact| fact.formula)).any(has_card);
    let Some((law, a, b)) = law_for(task.goal).filter(|_| counts()) else { return Ok(Ways::none()) };
    Ok(Ways::one(task.strengthened(laws::named(law).at(&[("a", a), ("b", b)])?).conjuncts()))
}

/// The law that concludes `goal`, and its two sets.
fn law_for(goal: Term) -> Option<(&'static str, Term, Term)> {
    let (Op::Exists, &[x, body]) = goal.view() else { return None };
    let holder = |part: Term| {
        (part.is(Op::In) && part.arg(0) == x).then(|| part.arg(1)).filter(|set| !set.mentions(x))
    };
    match body.view() {
        (Op::And, &[first, second]) if second.is(Op::Not) => {
            Some(("outside", holder(first)?, holder(second.arg(0))?))
        }
        (Op::And, &[first, second]) => Some(("common", holder(first)?, holder(second)?)),
        _ => match holder(body)?.view() {
            (Op::Minus, &[a, b]) => Some(("in-difference", a, b)),
            (Op::Inter, &[a, b]) => Some(("in-intersection", a, b)),
            _ => None,
        },
    }
}

/// Proves `A ∖ {x} = B ∖ {x}` first, for a counted set of the goal and another counted set.
pub fn one_apart(task: &Task) -> Derived<Ways> {
    let counted =
        |formula: Term| formula.ground_subterms().into_iter().filter(|t| t.is(Op::Card)).map(|t| t.arg(0));
    let own: Vec<Term> = counted(task.goal).collect();
    if own.is_empty() {
        return Ok(Ways::none());
    }
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    let all: OrderedSet<Term> = task.focus().chain(facts).flat_map(counted).collect();
    let mut choices = Vec::new();
    for (at, &set) in own.iter().enumerate() {
        let alike = |other: &&Term| other.ty() == set.ty() && other.mentions_any(set.free());
        let others: OrderedSet<Term> =
            all.iter().filter(alike).copied().chain([without_updates(set)]).collect();
        for &other in others.iter().filter(|other| !own[..=at].contains(other)).take(3) {
            choices.extend(members(set, other).into_iter().take(3).map(|member| ([set, other], member)));
        }
    }
    Ok(Ways::for_each(task, choices.into_iter().take(MOST_WAYS), |mut compared, (sets, member)| {
        let [a, b] = sets.map(|whole| Op::Minus.of([whole, member.singleton()]));
        let equal = compared.apply(&laws::named("same-size").at(&[("a", a), ("b", b)])?)?;
        Ok(vec![equal, compared])
    }))
}

/// The set as it was before members were added or removed, which is how an invariant knows it.
fn without_updates(set: Term) -> Term {
    match set.view() {
        (Op::Union | Op::Override | Op::Minus, &[old, change]) if change.is(Op::Extension) => {
            without_updates(old)
        }
        (Op::DomSubtract, &[change, old]) if change.is(Op::Extension) => without_updates(old),
        _ => set.map_args(without_updates),
    }
}

/// Where the sets may differ: at what only one of them mentions, or at a relation's maplet there.
fn members(set: Term, other: Term) -> OrderedSet<Term> {
    let (left, right) = (set.ground_subterms(), other.ground_subterms());
    let own: Vec<Term> = left.symmetric_difference(&right).copied().collect();
    let ty = set.ty().element();
    let mut found: OrderedSet<Term> = own.iter().copied().filter(|term| term.ty() == ty).collect();
    for &relation in left.intersection(&right).filter(|term| term.ty() == set.ty() && term.ty().is_relation())
    {
        let at = |side| own.iter().copied().filter(move |term| term.ty() == side);
        found.extend(at(set.ty().source()).map(|x| x.maps_to(relation.apply(x))));
        found.extend(at(set.ty().target()).map(|y| relation.inverse().apply(y).maps_to(y)));
    }
    found
}
