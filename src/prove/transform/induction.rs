//! Induction on an integer that has a lower or an upper bound, and on a finite set.

use super::split::pieces;
use super::{Task, Ways};
use crate::prove::task::Fact;
use crate::simplify::normalise;
use crate::term::{Op, Term, Type};

pub fn induction(task: &Task) -> Ways {
    let mut ways = on_each(task, &task.fixed);
    // `ℕ ⊆ s` has a variable only once it is split.
    let parts = pieces(task.clone());
    let inner: Vec<Ways> = parts.iter().map(|part| on_each(part, &part.fixed[task.fixed.len()..])).collect();
    for at in 0..inner.iter().map(Vec::len).max().unwrap_or(0).min(2) {
        let tasks =
            |(part, ways): (&Task, &Ways)| ways.get(at).cloned().unwrap_or_else(|| vec![part.clone()]);
        ways.push(parts.iter().zip(&inner).flat_map(tasks).collect());
    }
    ways.extend(on_argument(task).into_iter().take(1));
    ways
}

fn on_each(task: &Task, variables: &[Term]) -> Ways {
    variables.iter().rev().flat_map(|variable| on_variable(task, *variable)).take(6).collect()
}

/// Proves the goal for all values within the bounds of a name that it applies a function to.
fn on_argument(task: &Task) -> Ways {
    let applications = task.goal.ground_subterms().into_iter().filter(|term| term.is(Op::Apply));
    let bounded = applications.map(|term| term.arg(1)).find_map(|n| {
        let declared = |fact: &&Fact| fact.formula.is(Op::In) && !bounds(fact.formula, n).is_empty();
        Some((n, *task.all_facts().find(declared).filter(|_| n.is_var())?))
    });
    let Some((n, fact)) = bounded else { return Vec::new() };
    let mut general = task.clone();
    let variable = general.fix(n, fact.formula);
    general.goal = task.goal.substitute(&[(n, variable)]);
    general.assume(variable.member_of(fact.formula.arg(1)));
    general.relies_on.push(fact.origin);
    on_variable(&general, variable)
}

/// The task with an induction hypothesis, once for each way to form one.
pub fn on_variable(task: &Task, variable: Term) -> Ways {
    // The facts hold whatever the fixed variables are, so the claim is all that mentions those.
    let premises = task.assumed.iter().copied().filter(|formula| formula.mentions_any(&task.fixed));
    let claim = Term::all(premises).implies(task.goal);
    if !task.fixed.contains(&variable) || !claim.mentions(variable) {
        return Vec::new();
    }
    // The claim for a smaller value: for these values of the other variables, and for all.
    let smaller = |value: Term, kept: Term| {
        let others: Vec<Term> =
            task.fixed.iter().copied().filter(|v| *v != variable && !kept.mentions(*v)).collect();
        let general = Term::forall(&others, claim).substitute(&[(variable, value)]);
        normalise(general.and(claim.substitute(&[(variable, value)])))
    };
    if variable.ty().is_set() {
        let mut step = task.clone();
        let member = step.fix(Term::var("x", variable.ty().element()), claim);
        let (inhabited, chosen) = (!variable.equals(Term::empty(variable.ty())), member.member_of(variable));
        let rest = Op::Minus.of([variable, member.singleton()]);
        step.assume(inhabited.implies(chosen));
        step.assume(Op::Finite.of([variable]).and(chosen).implies(smaller(rest, variable)));
        return if claim.subterms().contains(&Op::Finite.of([variable])) {
            vec![vec![step]]
        } else {
            Vec::new()
        };
    }
    let mut limits: Vec<(Term, bool)> =
        task.assumed.iter().flat_map(|premise| bounds(*premise, variable)).collect();
    limits.sort_by_key(|(_, lower)| !lower);
    let step = |(limit, lower): (Term, bool)| {
        let (inside, towards) = if lower {
            (Op::Lt.of([limit, variable]), Op::Sub)
        } else {
            (Op::Lt.of([variable, limit]), Op::Add)
        };
        let hypothesis = smaller(towards.of([variable, Term::number(1)]), limit);
        vec![task.assuming(!inside), task.assuming(inside.and(hypothesis))]
    };
    limits.into_iter().filter(|(limit, _)| !limit.mentions(variable)).map(step).collect()
}

/// The bounds that a premise puts on `n`, each with whether it is a lower one.
pub fn bounds(premise: Term, n: Term) -> Vec<(Term, bool)> {
    match premise.view() {
        _ if n.ty() != Type::Int => Vec::new(),
        (Op::In, &[x, set]) if x == n => match set.view() {
            (Op::Nat, _) => vec![(Term::number(0), true)],
            (Op::Nat1, _) => vec![(Term::number(1), true)],
            (Op::Interval, &[low, high]) => vec![(low, true), (high, false)],
            _ => Vec::new(),
        },
        (Op::Le | Op::Lt, &[low, x]) if x == n => vec![(low, true)],
        (Op::Le | Op::Lt, &[x, high]) if x == n => vec![(high, false)],
        _ => Vec::new(),
    }
}
