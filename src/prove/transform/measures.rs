//! `card`, `min` and `max` of sets that an event has updated, where the hypotheses speak of the old sets.
//!
//! The solver gets lemmas about just the sets at hand, and no general ones, which it would have to
//! instantiate several times over before it saw the sets' members.

use super::extrema::known_inhabited;
use super::split::pieces;
use super::{Task, Ways};
use crate::encode::few_compared;
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{congruence, convert, implication, normalised};
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_EXTREMA: usize = 16;
const MOST_ORIGINS: usize = 4;

pub fn measures(task: &Task) -> Derived<Ways> {
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    let near = task.focus().chain(facts.filter(|fact| fact.mentions_any(task.goal.free())));
    let near: OrderedSet<Term> = near.flat_map(Term::subterms).filter(is_extremum).collect();
    let mut way = Vec::new();
    let mut has_lemmas = false;
    for piece in pieces(task.clone())? {
        let own = piece.assumed.iter().chain([&piece.goal]).flat_map(|formula| formula.subterms());
        let own: OrderedSet<Term> = own.collect();
        let extrema: OrderedSet<Term> = own.iter().chain(&near).copied().filter(is_extremum).collect();
        let mut lemmas: Vec<Theorem> = Vec::new();
        for &extremum in extrema.iter().take(MOST_EXTREMA) {
            let lemma = bounding(&piece, extremum)?;
            if !lemmas.iter().any(|other| other.conclusion().alpha_equals(lemma.conclusion())) {
                lemmas.push(lemma);
            }
        }
        for &size in own.iter().filter(|term| term.is(Op::Card) && term.is_closed()) {
            lemmas.extend(emptiness(&piece, size.arg(0))?);
            lemmas.extend(unchanged_sizes(size.arg(0))?);
        }
        has_lemmas |= !lemmas.is_empty();
        way.push(piece.using(lemmas));
    }
    Ok(Ways::at_hand(has_lemmas.then_some(way)))
}

fn is_extremum(term: &Term) -> bool {
    matches!(term.op(), Op::Min | Op::Max) && few_compared(*term).is_none()
}

/// That the extremum is in its set and bounds it, for all values of the variables bound around it.
fn bounding(task: &Task, extremum: Term) -> Derived {
    let mut task = task.clone();
    let bound = extremum.free().iter().filter(|variable| variable.is_bound());
    let names: Substitution = bound.map(|variable| (*variable, task.fix(*variable, extremum))).collect();
    let set = extremum.arg(0).substitute(&names);
    let is_min = extremum.is(Op::Min);
    let lemma = match typing::prove(&task, Op::Finite.of([set]))? {
        Some(finite) => {
            let law = laws::named(if is_min { "least-of-finite" } else { "greatest-of-finite" });
            at_first_index(convert(&finite, &law.at(&[("z", set)])?)?, set)?
        }
        None => laws::named(if is_min { "min" } else { "max" }).at(&[("z", set)])?,
    };
    let lemma = known_inhabited(&task, lemma, set)?;
    normalised(&lemma.generalise(&Vec::from_iter(names.iter().map(|(_, name)| *name)))?)
}

/// A theorem `(∃i · i ∈ set) ⇒ P`. For the image of an interval, it is also enough that the interval's
/// lower end has an image, because the solver has no term from which to guess a member.
fn at_first_index(theorem: Theorem, set: Term) -> Derived {
    let (Op::Image, &[r, a]) = set.view() else { return Ok(theorem) };
    if !a.is(Op::Interval) {
        return Ok(theorem);
    }
    let inhabited = laws::named("image-inhabited").at(&[("r", r), ("a", a), ("x", a.arg(0))])?;
    let (premise, conclusion) = (inhabited.conclusion().arg(0), theorem.conclusion().arg(1));
    implication(&[inhabited, theorem.clone()], premise.or(theorem.conclusion().arg(0)), conclusion)
}

/// That the size of a finite set is positive just if it has a member.
fn emptiness(task: &Task, set: Term) -> Derived<Option<Theorem>> {
    let Some(finite) = typing::prove(task, Op::Finite.of([set]))? else { return Ok(None) };
    normalised(&convert(&finite, &laws::named("card-natural").at(&[("a", set)])?)?).map(Some)
}

/// That the set has the size of each set that it came from, if it has the same members.
fn unchanged_sizes(set: Term) -> Derived<Vec<Theorem>> {
    let hole = Term::fresh("hole", set.ty(), &[set]);
    let others = origins(set).into_iter().filter(|other| *other != set);
    others.map(|other| normalised(&congruence(Op::Card.of([hole]), hole, set, other)?)).collect()
}

/// The term with each updated relation or set in it replaced by one of those that it was made from.
fn origins(term: Term) -> Vec<Term> {
    let mut found = match term.view() {
        (Op::Union | Op::Override, &[old, new]) => [origins(old), origins(new)].concat(),
        (Op::Minus | Op::RanRestrict | Op::RanSubtract, &[old, _])
        | (Op::DomRestrict | Op::DomSubtract, &[_, old]) => origins(old),
        (Op::Image | Op::Apply | Op::Inverse | Op::Dom | Op::Ran, [first, rest @ ..]) => {
            origins(*first).into_iter().map(|old| term.with_args(&[&[old], rest].concat())).collect()
        }
        _ => vec![term],
    };
    found.truncate(MOST_ORIGINS);
    found
}
