//! Takes a goal apart, down to statements about single members.

use super::{Task, Ways, if_changed};
use crate::kernel::{Derived, Theorem, meaning};
use crate::term::{Op, Term};

/// A list with more members is not taken member by member.
const LONGEST_LIST: usize = 16;

pub fn split_goal(task: &Task) -> Derived<Ways> {
    Ok(if_changed(task, pieces(task.clone())?))
}

pub fn pieces(task: Task) -> Derived<Vec<Task>> {
    let mut all = Vec::new();
    for part in task.conjuncts() {
        match part.goal.view() {
            (Op::Iff, &[left, right]) => {
                let both = Op::And.of([left.implies(right), right.implies(left)]);
                all.extend(pieces(part.implied_by(both, Vec::new()))?);
            }
            _ if falls_apart(part.goal) => {
                let definition = Theorem::definition(part.goal)?;
                all.extend(pieces(part.converted(definition))?);
            }
            _ => all.push(part),
        }
    }
    Ok(all)
}

/// The goal's pieces as one way, if `extend` has something to add to any of them.
pub fn each_piece(task: &Task, extend: impl Fn(&Task) -> Derived<Option<Task>>) -> Derived<Ways> {
    let plain = pieces(task.clone())?;
    let extended: Vec<Option<Task>> = plain.iter().map(extend).collect::<Derived<_>>()?;
    if extended.iter().all(Option::is_none) {
        return Ok(Ways::none());
    }
    Ok(Ways::one(
        extended.into_iter().zip(plain).map(|(extended, plain)| extended.unwrap_or(plain)).collect(),
    ))
}

/// Whether the goal means a conjunction or a `∀`.
fn falls_apart(goal: Term) -> bool {
    match goal.view() {
        (Op::Eq, &[left, _]) => left.ty().is_set(),
        (Op::Subset, &[left, _]) => !left.is(Op::Extension) || left.args().len() <= LONGEST_LIST,
        (Op::In, &[_, set]) => matches!(set.op(), Op::Arrow(_)) && meaning(goal).is_some(),
        _ => false,
    }
}
