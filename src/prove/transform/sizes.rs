//! Arguments that compare the sizes of two sets.

use super::construct::as_existence;
use super::{Task, Ways};
use crate::encode::has_card;
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Term};

const MOST_WAYS: usize = 6;

/// A member outside `B` exists if `B` is smaller, and a common one if the union is smaller than the sum.
pub fn pigeonhole(task: &Task) -> Ways {
    let (Op::Exists, &[x, body]) = as_existence(task.goal).view() else { return Vec::new() };
    let holder = |part: Term| {
        (part.is(Op::In) && part.arg(0) == x).then(|| part.arg(1)).filter(|set| !set.mentions(x))
    };
    let candidates = || match body.conjuncts()[..] {
        [first, second] if second.is(Op::Not) => Some(Op::Minus.of([holder(first)?, holder(second.arg(0))?])),
        [first, second] => Some(Op::Inter.of([holder(first)?, holder(second)?])),
        [only] => holder(only),
        _ => None,
    };
    let (size, finite) = (|set| Op::Card.of([set]), |set| Op::Finite.of([set]));
    let enough = match candidates().map(Term::view) {
        Some((Op::Minus, &[a, b])) => finite(b).and(finite(a).implies(Op::Lt.of([size(b), size(a)]))),
        Some((Op::Inter, &[a, b])) => {
            let both = Op::Union.of([a, b]);
            finite(both).and(Op::Lt.of([size(both), Op::Add.of([size(a), size(b)])]))
        }
        _ => return Vec::new(),
    };
    let counts = task.assumed.iter().copied().chain(task.all_facts().map(|fact| fact.formula)).any(has_card);
    if counts { vec![task.with_goal(enough).conjuncts()] } else { Vec::new() }
}

/// Proves `A ∖ {x} = B ∖ {x}` first, for a counted set of the goal and another counted set.
pub fn one_apart(task: &Task) -> Ways {
    let counted =
        |formula: Term| formula.ground_subterms().into_iter().filter(|t| t.is(Op::Card)).map(|t| t.arg(0));
    let own: Vec<Term> = counted(task.goal).collect();
    if own.is_empty() {
        return Vec::new();
    }
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    let all: OrderedSet<Term> = task.focus().chain(facts).flat_map(counted).collect();
    let mut ways = Ways::new();
    for (at, &set) in own.iter().enumerate() {
        let alike = |other: &&Term| other.ty() == set.ty() && other.mentions_any(set.free());
        let others: OrderedSet<Term> =
            all.iter().filter(alike).copied().chain([without_updates(set)]).collect();
        for &other in others.iter().filter(|other| !own[..=at].contains(other)).take(3) {
            for member in members(set, other).into_iter().take(3) {
                let [a, b] = [set, other].map(|whole| Op::Minus.of([whole, member.singleton()]));
                let [same_size, same_kind] =
                    [Op::Card.of([a]).equals(Op::Card.of([b])), Op::Finite.of([a]).iff(Op::Finite.of([b]))];
                ways.push(vec![task.with_goal(a.equals(b)), task.assuming(same_size.and(same_kind))]);
            }
        }
    }
    ways.truncate(MOST_WAYS);
    ways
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
