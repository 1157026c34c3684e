//! Puts definitions in for the names that they define.

use std::sync::Arc;

use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{convert, flipped, replaced, simplified};
use crate::prove::facts::{Fact, Facts};
use crate::prove::select::{Reach, select};
use crate::term::{Op, Term};

const LARGEST: usize = 600;

/// Uses `x = E` everywhere, so that `E`'s form is seen where `x` is applied, counted or compared.
pub fn unfold(task: &Task) -> Derived<Ways> {
    let facts = select(task, Reach::Related(2), false);
    let definitions = definitions(task.assumed.iter().copied().chain(facts.iter().rev().map(|f| f.formula)))?;
    let names: Vec<Term> = definitions.iter().map(|definition| definition.conclusion().arg(0)).collect();
    let has_lambda = |formula: &Term| formula.subterms().iter().any(|term| term.is(Op::Lambda));
    if !task.assumed.iter().chain([&task.goal]).any(|near| near.mentions_any(&names) || has_lambda(near)) {
        return Ok(Ways::none());
    }
    let unfolded = unfolded(task, &facts, &definitions)?;
    let (conditions, applied) = apply_lambdas(unfolded.clone().introduce())?;
    let with_values =
        if conditions.is_empty() { None } else { Some([conditions, pieces(applied)?].concat()) };
    Ok(Ways::at_hand(with_values).then(&unfolded, |unfolded| Ok(Ways::one(unfolded.clone().conjuncts()))))
}

/// Equations `x = E` among the formulas. None mentions a name that an earlier one defines.
fn definitions(formulas: impl Iterator<Item = Term>) -> Derived<Vec<Theorem>> {
    let mut definitions = Vec::new();
    for formula in
        formulas.filter(|formula| formula.is(Op::Eq) && formula.args().iter().any(|side| side.is_var()))
    {
        let equation = replaced(&Theorem::assume(formula)?, &definitions)?;
        let sides = equation.conclusion().args();
        let defines =
            |name: Term, value: Term| name.is_var() && !value.mentions(name) && value.size() < LARGEST;
        if defines(sides[0], sides[1]) {
            definitions.push(equation);
        } else if defines(sides[1], sides[0]) {
            definitions.push(flipped(&equation)?);
        }
    }
    Ok(definitions)
}

/// The task with just these facts, and with the definitions put in everywhere.
fn unfolded(task: &Task, facts: &[Fact], definitions: &[Theorem]) -> Derived<Task> {
    let rewrite = |formula: Term| simplified(&replaced(&Theorem::assume(formula)?, definitions)?);
    let assumed: Vec<Theorem> =
        task.assumed.iter().map(|formula| rewrite(*formula)).collect::<Derived<_>>()?;
    let mut known: Vec<Theorem> = facts.iter().map(|fact| rewrite(fact.formula)).collect::<Derived<_>>()?;
    let facts =
        facts.iter().zip(&known).map(|(fact, theorem)| Fact { formula: theorem.conclusion(), ..*fact });
    let local = Arc::new(Facts::new(facts.collect()));
    known.extend(assumed.iter().cloned());
    let rewritten = task.clone().replaced(definitions)?.simplified()?;
    let goal = rewritten.goal;
    let rewritten = rewritten.suffices(goal, move |proved| proved.cut(&known));
    let assumed = assumed.iter().map(|theorem| Theorem::assume(theorem.conclusion()));
    // The new facts may mention what was fixed, which rules out an induction over it.
    let task = Task { shared: Arc::default(), local, fixed: Vec::new(), only: None, ..rewritten };
    task.restated(&assumed.collect::<Derived<Vec<_>>>()?)
}

/// Replaces `(λx · P ∣ E)(a)` by `E[a]` in the goal and the assumptions, with a task for each `P[a]`.
fn apply_lambdas(mut task: Task) -> Derived<(Vec<Task>, Task)> {
    const MOST_STEPS: usize = 12;
    let mut conditions = Vec::new();
    for _ in 0..MOST_STEPS {
        let is_redex = |term: &Term| term.is(Op::Apply) && term.arg(0).is(Op::Lambda);
        let mut terms =
            std::iter::once(&task.goal).chain(&task.assumed).flat_map(|formula| formula.ground_subterms());
        let Some(redex) = terms.find(is_redex) else { break };
        let beta = Theorem::beta(redex)?;
        let guard = beta.conclusion().arg(0);
        conditions.extend(task.lemma(guard).normalised()?.conjuncts());
        task = task.replaced_throughout(&[convert(&Theorem::assume(guard)?, &beta)?])?;
    }
    Ok((conditions, task))
}
