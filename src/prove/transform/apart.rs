//! Compares the sizes of two sets that differ in a few members, as a counter's invariant needs after an event.
//!
//! Without those members the sets are equal. The solver gets that, and what each member adds, in place of the
//! general lemmas on `card`.

use super::counted::{as_image, counted_in, counted_near, evidently_finite};
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::term::{Op, OrderedSet, Term};

const MOST_WAYS: usize = 4;
const MOST_MEMBERS: usize = 4;
/// How many sets of the hypotheses may be another spelling of one that is compared.
const MOST_SPELLINGS: usize = 3;

/// First each counted set of the goal against what it was before the event; then against other counted sets.
pub fn few_apart(task: &Task) -> Derived<Ways> {
    let own = counted_in(task.goal);
    if own.is_empty() {
        return Ok(Ways::none());
    }
    let near = counted_near(task);
    let updated = own.iter().map(|set| [*set, without_updates(*set)]).filter(|[new, old]| new != old);
    let mut choices = OrderedSet::from_iter([Vec::from_iter(updated)]);
    for (at, &set) in own.iter().enumerate() {
        let is_alike = |other: &&Term| other.ty() == set.ty() && other.mentions_any(set.free());
        let others = near.iter().filter(is_alike).filter(|other| !own[..=at].contains(other));
        choices.extend(others.take(3).map(|other| vec![[set, *other]]));
    }
    choices.retain(|pairs| pairs.iter().any(|[set, other]| !members(*set, *other).is_empty()));
    Ok(Ways::for_each(task, choices.into_iter().take(MOST_WAYS), move |task, pairs| {
        compared(task, &pairs, &near)
    }))
}

fn compared(mut task: Task, pairs: &[[Term; 2]], near: &OrderedSet<Term>) -> Derived<Vec<Task>> {
    let (mut way, mut lemmas, plain) = (Vec::new(), Vec::new(), task.assumed.clone());
    for &[set, other] in pairs {
        let mut rests = [set, other];
        for member in members(set, other) {
            for rest in &mut rests {
                lemmas.push(laws::named("one-less").at(&[("a", *rest), ("x", member)])?);
                *rest = Op::Minus.of([*rest, member.singleton()]);
            }
        }
        let equal = task.apply(&same_size(rests[0], rests[1])?)?;
        way.push(Task { assumed: plain.clone(), ..equal });
        lemmas.extend(evidently_finite(&task, other)?);
        lemmas.extend(other_spellings([set, other], near)?);
    }
    way.push(task.using(lemmas));
    Ok(way)
}

fn same_size(a: Term, b: Term) -> Derived {
    laws::named("same-size").at(&[("a", a), ("b", b)])
}

/// That `old` is as large as a set that the hypotheses count, if it has the same members.
fn other_spellings([new, old]: [Term; 2], near: &OrderedSet<Term>) -> Derived<Vec<Theorem>> {
    let (mut lemmas, mut spellings) = (Vec::new(), 0);
    for &set in near.iter().filter(|set| ![new, old].contains(set) && set.mentions_any(old.free())) {
        let (set, bridge) = match as_image(set)? {
            Some((image, law)) if set.ty() != old.ty() => (image, Some(law)),
            _ => (set, None),
        };
        if set.ty() == old.ty() && spellings < MOST_SPELLINGS {
            spellings += 1;
            lemmas.extend(bridge);
            lemmas.push(same_size(old, set)?);
        }
    }
    Ok(lemmas)
}

/// The old set or relation, and the listed members or keys at which this term changes it.
fn update(term: Term) -> Option<(Term, &'static [Term])> {
    match term.view() {
        (Op::Union | Op::Override | Op::Minus, &[old, change]) | (Op::DomSubtract, &[change, old]) => {
            change.is(Op::Extension).then(|| (old, change.args()))
        }
        _ => None,
    }
}

/// The set as it was before members were added or removed, which is how an invariant knows it.
fn without_updates(set: Term) -> Term {
    update(set).map_or_else(|| set.map_args(without_updates), |(old, _)| without_updates(old))
}

/// Where the sets may differ, the likeliest first: at an update, at an end of an interval, at what only one of
/// them mentions, or at a relation's maplet there.
fn members(set: Term, other: Term) -> Vec<Term> {
    let (left, right) = (set.ground_subterms(), other.ground_subterms());
    let own: Vec<Term> = left.symmetric_difference(&right).copied().collect();
    let mut found: OrderedSet<Term> = own.iter().flat_map(|term| changed_members(*term)).collect();
    found.retain(|member| member.ty() == set.ty().element());
    if found.is_empty() {
        let ends = own.iter().filter(|term| term.is(Op::Interval)).flat_map(|interval| interval.args());
        found.extend(ends.chain(&own));
        for &relation in
            left.intersection(&right).filter(|term| term.ty() == set.ty() && term.ty().is_relation())
        {
            let at = |side| own.iter().copied().filter(move |term| term.ty() == side);
            found.extend(at(set.ty().source()).map(|x| x.maps_to(relation.apply(x))));
            found.extend(at(set.ty().target()).map(|y| relation.inverse().apply(y).maps_to(y)));
        }
    }
    found.into_iter().filter(|member| member.ty() == set.ty().element()).take(MOST_MEMBERS).collect()
}

/// The members that an update adds or removes, with the two halves of each maplet.
fn changed_members(term: Term) -> Vec<Term> {
    let Some((old, listed)) = update(term) else { return Vec::new() };
    let row = |key: Term| key.maps_to(old.apply(key));
    let members: Vec<Term> = match term.op() {
        Op::Override => listed.iter().flat_map(|new| [*new, row(new.halves().0)]).collect(),
        Op::DomSubtract => listed.iter().map(|key| row(*key)).collect(),
        _ => listed.to_vec(),
    };
    let maplets = || members.iter().filter(|member| member.is(Op::Pair));
    let halves = maplets().map(|maplet| maplet.arg(0)).chain(maplets().map(|maplet| maplet.arg(1)));
    members.iter().copied().chain(halves).collect()
}
