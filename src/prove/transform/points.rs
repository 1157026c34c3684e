//! Instances of a `∀` at points that no term may be there to trigger.

use super::induction::bounds;
use super::split::each_piece;
use super::{Task, Ways};
use crate::prove::select::{Reach, select};
use crate::simplify::normalise;
use crate::term::{Op, Term, Type};

const MOST_INSTANCES: usize = 24;

/// `∀i · i ∈ a‥b ⇒ …` at `a` and `b`.
pub fn interval_ends(task: &Task) -> Ways {
    let facts = select(task, Reach::Related(1), false);
    let mut extended = task.clone();
    for fact in facts.iter().rev().filter(|fact| fact.formula.mentions_any(task.goal.free())) {
        let (Op::Forall, &[i, body]) = fact.formula.view() else { continue };
        for (end, _) in body.premises().0.into_iter().flat_map(|premise| bounds(premise, i)) {
            if !end.mentions(i) && extended.assumed.len() < task.assumed.len() + MOST_INSTANCES {
                extended.assume(normalise(body.substitute(&[(i, end)])));
                extended.relies_on.push(fact.origin);
            }
        }
    }
    if extended.assumed == task.assumed { Vec::new() } else { vec![vec![extended]] }
}

/// For each piece of the goal: a `∀` over one integer, or what a surjection onto integers says, at the
/// piece's own integers and their neighbours. A shifted sequence needs these.
pub fn neighbours(task: &Task) -> Ways {
    each_piece(task, |piece| {
        let own =
            piece.fixed.iter().rev().filter(|n| n.ty() == Type::Int && piece.goal.mentions(**n)).take(2);
        let around = |n: &Term| [*n, Op::Add.of([*n, Term::number(1)]), Op::Sub.of([*n, Term::number(1)])];
        at_integers(piece, &Vec::from_iter(own.flat_map(around)))
    })
}

/// The task with the general statements near its goal instantiated at `points`, if there are any.
pub fn at_integers(task: &Task, points: &[Term]) -> Option<Task> {
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|f| (f.formula, Some(f.origin)));
    let near = task.assumed.iter().map(|formula| (*formula, None)).chain(facts);
    let instances: Vec<_> = near
        .filter(|(formula, _)| formula.mentions_any(task.goal.free()))
        .flat_map(|(formula, origin)| {
            points.iter().filter_map(move |point| Some((at(formula, *point)?, origin)))
        })
        .take(MOST_INSTANCES)
        .collect();
    let mut extended = task.clone();
    for (instance, origin) in &instances {
        extended.assume(normalise(*instance));
        extended.relies_on.extend(*origin);
    }
    (!instances.is_empty()).then_some(extended)
}

fn at(formula: Term, point: Term) -> Option<Term> {
    match formula.view() {
        (Op::Forall, &[i, body]) if i.ty() == Type::Int => Some(body.substitute(&[(i, point)])),
        (Op::In, &[f, space])
            if matches!(space.op(), Op::Arrow(a) if a.surjective) && f.ty().target() == Type::Int =>
        {
            Some(point.member_of(space.arg(1)).implies(point.member_of(f.ran())))
        }
        _ => None,
    }
}
