//! Builds the sets and functions that an `∃` goal specifies, as the feasibility of `:∣` asks for.

use super::choice::pointwise;
use super::{Task, Ways, if_changed};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{follows, implication};
use crate::term::{Op, OrderedSet, Term, Type};

const MOST_BRANCHES: usize = 32;

/// `s ≠ ∅` as `∃x · x ∈ s`, or as what that means for a comprehension; any other goal as it is.
pub fn as_existence(task: Task) -> Derived<Task> {
    match task.goal.view() {
        (Op::Not, &[inner]) if inner.is(Op::Eq) && inner.arg(1).is(Op::Empty) => {
            let task = task.strengthened(laws::named("inhabited").at(&[("a", inner.arg(0))])?);
            if !inner.arg(0).is(Op::SetOf) {
                return Ok(task);
            }
            let meaning = Theorem::definition(task.goal.opened().1)?;
            let described = meaning.conclusion().arg(1);
            let step =
                existence_from(&from_body(task.goal, &[Theorem::assume(described)?, meaning])?, described)?;
            Ok(task.strengthened(step))
        }
        _ => Ok(task),
    }
}

/// The solver finds most values of a chosen function. If it fails, it is offered those that the branches define.
pub fn construct(task: &Task) -> Derived<Ways> {
    let plain = constructed(task.clone(), Type::is_set)?;
    let goals = Vec::from_iter(plain.iter().map(|part| part.goal));
    Ok(if_changed(task, plain).then(task, move |task| {
        if pointwise(as_existence(task.clone())?.goal)?.is_none() {
            return Ok(Ways::none());
        }
        let parts = constructed(task.clone(), |_| true)?;
        Ok(Ways::at_hand(parts.iter().map(|part| &part.goal).ne(&goals).then_some(parts)))
    }))
}

/// `is_sought` says which variables get the values that the branches define.
fn constructed(task: Task, is_sought: fn(Type) -> bool) -> Derived<Vec<Task>> {
    let existence = as_existence(task.clone())?;
    let step = match pointwise(existence.goal)? {
        Some(step) => Some(step),
        None => branches(existence.goal, is_sought, &mut { MOST_BRANCHES })?,
    };
    let Some(step) = step.filter(|step| step.conclusion().arg(0) != existence.goal) else {
        return Ok(vec![task]);
    };
    let stronger = existence.strengthened(step);
    if stronger.goal.is(Op::Or) {
        return Ok(vec![stronger]);
    }
    let parts = stronger.conjuncts().into_iter().map(|part| constructed(part, is_sought));
    Ok(parts.collect::<Derived<Vec<_>>>()?.concat())
}

/// From `A ⊢ goal`, where `A` may mention the opened variables `x` of the goal: `⊢ (∃x · A) ⇒ goal`,
/// with its premise in normal form.
pub fn existence_from(theorem: &Theorem, assumption: Term) -> Derived {
    let goal = theorem.conclusion();
    let kept: Vec<Term> =
        goal.opened().0.into_iter().filter(|variable| assumption.mentions(*variable)).collect();
    let premise = Term::exists(&kept, assumption);
    let normal = Theorem::normal_form(premise)?;
    let step = theorem.unname(&kept, assumption)?.discharge(premise)?;
    implication(&[step, normal.clone()], normal.conclusion().arg(1), goal)
}

/// An `∃`, from reasons for its opened body.
pub fn from_body(goal: Term, reasons: &[Theorem]) -> Derived {
    let (variables, body) = goal.opened();
    follows(reasons, body)?.witness(goal, &Vec::from_iter(goal.binding().0.iter().copied().zip(variables)))
}

/// Where the branches of a conditional each define a set: that the goal follows if it holds under one
/// branch's equations, or under another's. The one-point rule then removes the set.
fn branches(goal: Term, is_sought: fn(Type) -> bool, room: &mut usize) -> Derived<Option<Theorem>> {
    if !goal.is(Op::Exists) {
        return Ok(None);
    }
    let (variables, body) = goal.opened();
    let mut groups = OrderedSet::default();
    equations(body, &variables, &mut groups);
    let defines = |group: &Term, set: Term| group.conjuncts().iter().any(|part| part.defines(set).is_some());
    let mut sets = variables.iter().filter(|variable| is_sought(variable.ty()));
    let Some(&set) = sets.find(|set| groups.iter().any(|group| defines(group, **set))) else {
        return Ok(None);
    };
    groups.retain(|group| defines(group, set));
    let Some(left) = room.checked_sub(groups.len()) else { return Ok(None) };
    *room = left;
    let (mut reasons, mut alternatives) = (Vec::new(), Vec::new());
    for group in groups {
        let assumption = group.and(body);
        let step = existence_from(&from_body(goal, &[Theorem::assume(assumption)?])?, assumption)?;
        let inner = branches(step.conclusion().arg(0), is_sought, room)?;
        alternatives.push(inner.as_ref().unwrap_or(&step).conclusion().arg(0));
        reasons.extend(inner.into_iter().chain([step]));
    }
    // Where no branch defines it, the solver may still find a value that is no set.
    alternatives.extend((!set.ty().is_set()).then_some(goal));
    implication(&reasons, Term::any(alternatives), goal).map(Some)
}

/// Collects, for each conjunction that the formula may demand, its equations for `variables`.
fn equations(formula: Term, variables: &[Term], groups: &mut OrderedSet<Term>) {
    let parts = formula.conjuncts();
    let defining = |part: &Term| variables.iter().any(|variable| part.defines(*variable).is_some());
    groups.insert(Term::all(parts.iter().map(|part| as_equation(*part)).filter(defining)));
    for part in parts {
        match part.view() {
            (Op::Or, alternatives) | (Op::Implies, [_, alternatives @ ..]) => {
                alternatives.iter().for_each(|inner| equations(*inner, variables, groups))
            }
            _ => {}
        }
    }
}

/// `∀x · x ∈ s ⇔ P` as `s = {x ∣ P}`.
fn as_equation(formula: Term) -> Term {
    if let (Op::Forall, [variables @ .., body]) = formula.view()
        && let (Op::Iff, &[member, condition]) = body.view()
        && let (Op::In, &[pattern, set]) = member.view()
        && !set.mentions_any(variables)
    {
        return set.equals(Op::SetOf.of([variables, &[condition, pattern]].concat()));
    }
    formula
}
