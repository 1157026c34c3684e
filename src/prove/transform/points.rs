//! Instances of a `∀` at points that no term may be there to trigger.

use super::induction::bounds;
use super::split::each_piece;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{convert, follows, instance_of, normalised};
use crate::prove::select::{Reach, select};
use crate::term::{Op, Term, Type};

const MOST_INSTANCES: usize = 24;

/// `∀i · i ∈ a‥b ⇒ …` at `a` and `b`.
pub fn interval_ends(task: &Task) -> Derived<Ways> {
    let facts = select(task, Reach::Related(1), false);
    let mut extended = task.clone();
    for fact in facts.iter().rev().filter(|fact| fact.formula.mentions_any(task.goal.free())) {
        let (Op::Forall, &[i, body]) = fact.formula.view() else { continue };
        for (end, _) in body.premises().0.into_iter().flat_map(|premise| bounds(premise, i)) {
            if !end.mentions(i) && extended.assumed.len() < task.assumed.len() + MOST_INSTANCES {
                extended.learn(normalised(&instance_of(fact.formula, &[(i, end)])?)?);
            }
        }
    }
    Ok(if extended.assumed == task.assumed { Ways::none() } else { Ways::one(vec![extended]) })
}

/// For each piece of the goal: a `∀` over one integer, or what a total or surjective relation says, at the
/// piece's own integers and their neighbours. A shifted sequence needs these.
pub fn neighbours(task: &Task) -> Derived<Ways> {
    each_piece(task, |piece| {
        let own =
            piece.fixed.iter().rev().filter(|n| n.ty() == Type::Int && piece.goal.mentions(**n)).take(2);
        let around = |n: &Term| [*n, Op::Add.of([*n, Term::number(1)]), Op::Sub.of([*n, Term::number(1)])];
        at_integers(piece, &Vec::from_iter(own.flat_map(around)))
    })
}

/// The task with the general statements near its goal instantiated at `points`, if there are any.
pub fn at_integers(task: &Task, points: &[Term]) -> Derived<Option<Task>> {
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    let near = task.assumed.iter().copied().chain(facts).filter(|f| f.mentions_any(task.goal.free()));
    let instances = near.flat_map(|formula| points.iter().filter_map(move |point| at(formula, *point)));
    let instances: Vec<Theorem> =
        instances.take(MOST_INSTANCES).map(|instance| normalised(&instance?)).collect::<Derived<_>>()?;
    Ok((!instances.is_empty()).then(|| task.using(instances)))
}

fn at(formula: Term, point: Term) -> Option<Derived> {
    match formula.view() {
        (Op::Forall, &[i, _]) if i.ty() == Type::Int => Some(instance_of(formula, &[(i, point)])),
        (Op::In, &[f, space])
            if matches!(space.op(), Op::Arrow(a) if a.surjective) && f.ty().target() == Type::Int =>
        {
            Some(covered(formula, space.arg(1), f.ran(), point))
        }
        (Op::In, &[f, space])
            if matches!(space.op(), Op::Arrow(a) if a.total) && f.ty().source() == Type::Int =>
        {
            Some(covered(formula, space.arg(0), f.dom(), point))
        }
        _ => None,
    }
}

/// `point ∈ set ⇒ point ∈ side`, where the declaration demands that this side of its relation covers the set.
fn covered(declaration: Term, set: Term, side: Term, point: Term) -> Derived {
    let reasons = [Theorem::assume(declaration)?, Theorem::definition(declaration)?];
    let law = laws::named("member-of-subset").at(&[("a", set), ("b", side), ("x", point)])?;
    convert(&follows(&reasons, set.subset_of(side))?, &law)
}
