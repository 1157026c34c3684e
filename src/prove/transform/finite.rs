//! A comprehension is finite if its condition confines each variable to a finite set.

use super::induction::bounds;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::select::is_definition;
use crate::prove::typing;
use crate::term::{Op, Term, Type};

const MOST_SETS: usize = 3;

/// Proves first that the comprehensions which the goal counts are finite.
pub fn finite_comprehensions(task: &Task) -> Derived<Ways> {
    let task = &with_definition(task.clone())?;
    let is_counted = |term: &Term| matches!(term.op(), Op::Finite | Op::Card | Op::Min | Op::Max);
    let counted = task.goal.ground_subterms().into_iter().filter(is_counted);
    let is_comprehension = |term: &Term| matches!(term.op(), Op::SetOf | Op::Lambda | Op::UnionOf);
    let sets: Vec<Term> = counted.flat_map(Term::ground_subterms).filter(is_comprehension).collect();
    let (mut task, mut way) = (task.clone(), Vec::new());
    for set in sets.into_iter().take(MOST_SETS) {
        if let Some(limits) = limits(&task, set)? {
            let premises = task.apply(&Theorem::finite_comprehension(set, &limits)?)?;
            way.extend(premises.normalised()?.conjuncts());
        }
    }
    Ok(if way.is_empty() { Ways::none() } else { Ways::one([way, vec![task]].concat()) })
}

/// A goal `finite(name)` with the comprehension that defines the name, if one does.
fn with_definition(task: Task) -> Derived<Task> {
    let (Op::Finite, &[name]) = task.goal.view() else { return Ok(task) };
    let defines = |fact: &Term| is_definition(*fact) && fact.arg(0) == name;
    let definition = task.all_facts().map(|fact| fact.formula).find(defines);
    match definition {
        Some(definition) => task.replaced(&[Theorem::assume(definition)?]),
        None => Ok(task),
    }
}

fn limits(task: &Task, set: Term) -> Derived<Option<Vec<Term>>> {
    let (variables, parts) = set.binding();
    let conditions = parts[0].conjuncts();
    let mut limits = Vec::new();
    for &variable in variables {
        let mut candidates = candidates(variable, &conditions);
        candidates
            .retain(|limit| limit.arg(1).is_closed() && !matches!(limit.arg(1).op(), Op::Nat | Op::Nat1));
        let mut chosen = candidates.first().copied();
        for &limit in candidates.iter().rev() {
            if typing::prove(task, Op::Finite.of([limit.arg(1)]))?.is_some() {
                chosen = Some(limit);
            }
        }
        let Some(limit) = chosen else { return Ok(None) };
        limits.push(limit);
    }
    Ok(Some(limits))
}

/// Formulas `… ↦ variable ↦ … ∈ A` that are likely to follow from the conditions.
fn candidates(variable: Term, conditions: &[Term]) -> Vec<Term> {
    let ends: Vec<(Term, bool)> = conditions.iter().flat_map(|part| bounds(*part, variable)).collect();
    let end = |lower: bool| ends.iter().find(|(end, is_lower)| *is_lower == lower && end.is_closed());
    let between = end(true).zip(end(false)).map(|(low, high)| Op::Interval.of([low.0, high.0]));
    let mut found = Vec::from_iter(between.map(|interval| variable.member_of(interval)));
    for &condition in conditions {
        match condition.view() {
            (Op::In, &[x, _]) if x.maplet_leaves().contains(&variable) => found.push(condition),
            (Op::Subset, &[x, set]) if x == variable => found.push(variable.member_of(Op::Pow.of([set]))),
            _ => {}
        }
    }
    let applications = conditions.iter().flat_map(|condition| condition.subterms());
    let applied = applications.filter(|term| term.is(Op::Apply) && term.arg(1) == variable);
    found.extend(applied.map(|application| variable.member_of(application.arg(0).dom())));
    if variable.ty() == Type::Int && found.iter().all(|limit| matches!(limit.arg(1).op(), Op::Nat | Op::Nat1))
    {
        let ceiling = conditions.iter().find_map(|condition| ceiling(*condition, variable));
        found.extend(ceiling.map(|high| {
            let low = end(true).map_or(Op::Neg.of([high]), |low| low.0);
            variable.member_of(Op::Interval.of([low, high]))
        }));
    }
    found.push(variable.member_of(variable.ty().universe()));
    found
}

/// The `n` of a condition such as `x ∗ x ≤ n` or `x + y = n`, which `x` is unlikely to pass.
fn ceiling(condition: Term, variable: Term) -> Option<Term> {
    let (Op::Le | Op::Lt | Op::Eq, &[grown, limit]) = condition.view() else { return None };
    let grows = matches!(grown.op(), Op::Add | Op::Mul | Op::Power) && grown.mentions(variable);
    (grows && limit.is_closed()).then_some(limit)
}
