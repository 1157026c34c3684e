//! Takes a goal apart, down to statements about single members.

use super::{Task, Ways};
use crate::term::{Arrow, Op, Term};

pub fn split_goal(task: &Task) -> Ways {
    let parts = pieces(task.clone());
    if parts.len() == 1 && parts[0].goal == task.goal { Vec::new() } else { vec![parts] }
}

pub fn pieces(task: Task) -> Vec<Task> {
    let refine = |task: Task| match step(task.goal) {
        Some(goal) => pieces(task.with_goal(goal)),
        None => vec![task],
    };
    task.conjuncts().into_iter().flat_map(refine).collect()
}

/// The goal's pieces as one way, if `extend` has something to add to any of them.
pub fn each_piece(task: &Task, extend: impl Fn(&Task) -> Option<Task>) -> Ways {
    let plain = pieces(task.clone());
    let extended: Vec<Option<Task>> = plain.iter().map(extend).collect();
    if extended.iter().all(Option::is_none) {
        return Vec::new();
    }
    vec![extended.into_iter().zip(plain).map(|(extended, plain)| extended.unwrap_or(plain)).collect()]
}

/// An equivalent goal that is a conjunction or a `∀`.
fn step(goal: Term) -> Option<Term> {
    Some(match goal.view() {
        (Op::Iff, &[left, right]) => left.implies(right).and(right.implies(left)),
        (Op::Eq, &[left, right]) if left.ty().is_set() => left.subset_of(right).and(right.subset_of(left)),
        (Op::Subset, &[left, right]) => {
            let x = Term::fresh("x", left.ty().element(), &[goal]);
            Term::forall(&[x], x.member_of(left).implies(x.member_of(right)))
        }
        (Op::In, &[f, set]) => {
            let (Op::Arrow(arrow), &[source, target]) = set.view() else { return None };
            let types = [f.ty().source().universe(), f.ty().target().universe()];
            if set.args() == types && !arrow.total && !arrow.surjective {
                return None;
            }
            let demands = [
                (arrow.functional, f.is_functional()),
                (!source.is_universe(), f.dom().subset_of(source)),
                (!target.is_universe(), f.ran().subset_of(target)),
                (arrow.total, source.subset_of(f.dom())),
                (arrow.surjective, target.subset_of(f.ran())),
                (arrow.injective, f.member_of(Op::Arrow(Arrow::PARTIAL_INJECTION).of(types))),
            ];
            Term::all(demands.into_iter().filter(|(due, _)| *due).map(|(_, demand)| demand))
        }
        _ => return None,
    })
}
