//! Injections, surjections and bijections exist where the sizes of their sets allow it.

use super::construct::as_existence;
use super::{Task, Ways};
use crate::kernel::Derived;
use crate::laws;
use crate::prove::derive::normalised;
use crate::term::{Op, Term};

pub fn numbering(task: &Task) -> Derived<Ways> {
    let mut task = as_existence(task.clone())?;
    let Some((_, space)) = sought(task.goal) else { return Ok(Ways::none()) };
    if let Some(length) = length(space) {
        task = task.witnessed(&[length])?;
    }
    let Some((f, space)) = sought(task.goal).filter(|(_, space)| space.is_closed()) else {
        return Ok(Ways::none());
    };
    let law = match space.op() {
        Op::Arrow(arrow) if arrow.injective && arrow.surjective => "bijection-exists",
        Op::Arrow(arrow) if arrow.injective => "injection-exists",
        _ => "surjection-exists",
    };
    let law = laws::named(law).at(&[("a", space.arg(0)), ("d", space.arg(1))])?;
    let sizes = task.apply(&normalised(&law)?)?;
    let named = task.fixed[task.fixed.len() - 1];
    Ok(Ways::one([sizes.conjuncts(), task.witnessed(&[(f, named)])?.conjuncts()].concat()))
}

/// The variable of an `∃` that must be injective or onto, and its set of functions.
fn sought(goal: Term) -> Option<(Term, Term)> {
    let (Op::Exists, [variables @ .., body]) = goal.view() else { return None };
    body.conjuncts().into_iter().find_map(|part| {
        let (Op::In, &[f, space]) = part.view() else { return None };
        let is_special = matches!(space.op(), Op::Arrow(arrow) if arrow.injective || arrow.surjective);
        (variables.contains(&f) && is_special).then_some((f, space))
    })
}

/// For `low‥n ⤖ A` or `A ⤖ low‥n` with a bound `n`: the value that makes both sides equally large.
fn length(space: Term) -> Option<(Term, Term)> {
    let (source, target) = (space.arg(0), space.arg(1));
    [(source, target), (target, source)].into_iter().find_map(|(numbers, other)| {
        let (Op::Interval, &[low, high]) = numbers.view() else { return None };
        let size = Op::Card.of([other]);
        let before = Op::Sub.of([low, Term::number(1)]);
        let found = match high.view() {
            (Op::Var(_), _) => (high, Op::Add.of([size, before])),
            (Op::Sub, &[n, less]) => (n, Op::Add.of([Op::Add.of([size, before]), less])),
            _ => return None,
        };
        (found.0.is_bound() && found.1.is_closed()).then_some(found)
    })
}
