//! Puts definitions in for the names that they define.

use std::sync::Arc;

use super::split::pieces;
use super::{Task, Ways};
use crate::prove::select::{Reach, select};
use crate::prove::task::{Fact, Facts};
use crate::simplify::{normalise, simplify};
use crate::term::{Op, Substitution, Term};

const LARGEST: usize = 600;

/// Uses `x = E` everywhere, so that `E`'s form is seen where `x` is applied, counted or compared.
pub fn unfold(task: &Task) -> Ways {
    let facts = select(task, Reach::Related(2), false);
    let mut definitions = Substitution::new();
    let mut origins = Vec::new();
    let formulas = task
        .assumed
        .iter()
        .map(|formula| (*formula, None))
        .chain(facts.iter().rev().map(|f| (f.formula, Some(f.origin))));
    for (formula, origin) in formulas {
        let formula = formula.substitute(&definitions);
        let defined =
            formula.args().iter().filter(|side| side.is_var()).find_map(|&x| Some((x, formula.defines(x)?)));
        if let Some((name, value)) = defined.filter(|(_, value)| value.size() < LARGEST) {
            definitions.iter_mut().for_each(|known| known.1 = known.1.substitute(&[(name, value)]));
            definitions.push((name, value));
            origins.extend(origin);
        }
    }
    let near = || std::iter::once(&task.goal).chain(&task.assumed);
    let has_lambda = near().any(|formula| formula.subterms().iter().any(|term| term.is(Op::Lambda)));
    if !has_lambda && !definitions.iter().any(|(name, _)| near().any(|formula| formula.mentions(*name))) {
        return Vec::new();
    }
    let rewrite = |formula: Term| simplify(formula.substitute(&definitions), &[]).formula;
    let rewritten = facts.iter().map(|fact| Fact { formula: rewrite(fact.formula), ..*fact });
    let unfolded = Task {
        facts: [Arc::default(), Arc::new(Facts::new(rewritten.collect()))],
        assumed: task.assumed.iter().flat_map(|formula| rewrite(*formula).conjuncts()).collect(),
        goal: rewrite(task.goal),
        fixed: Vec::new(),
        only: None,
        relies_on: task.relies_on.iter().copied().chain(origins).collect(),
    };
    let (conditions, applied) = apply_lambdas(unfolded.clone().introduce());
    let plain = unfolded.conjuncts();
    if conditions.is_empty() { vec![plain] } else { vec![[conditions, pieces(applied)].concat(), plain] }
}

/// Replaces `(λx · P ∣ E)(a)` by `E[a]` in the goal and the assumptions, with a task for each `P[a]`.
fn apply_lambdas(mut task: Task) -> (Vec<Task>, Task) {
    const MOST_STEPS: usize = 12;
    let mut conditions = Vec::new();
    for _ in 0..MOST_STEPS {
        let is_redex = |term: &Term| term.is(Op::Apply) && term.arg(0).is(Op::Lambda);
        let mut terms =
            std::iter::once(&task.goal).chain(&task.assumed).flat_map(|formula| formula.ground_subterms());
        let Some(redex) = terms.find(is_redex) else { break };
        let (_, &[guard, maplet]) = redex.arg(0).binding() else { break };
        let arguments = maplet.arg(0).destructure(redex.arg(1));
        let value = maplet.arg(1).substitute(&arguments);
        conditions.extend(task.with_goal(normalise(guard.substitute(&arguments))).conjuncts());
        task.goal = task.goal.replace(redex, value);
        task.assumed.iter_mut().for_each(|formula| *formula = formula.replace(redex, value));
    }
    (conditions, task)
}
