//! Instances of hypotheses, found by matching formulas as the model states them. The solver matches
//! only what is left after set theory is unfolded, and `s ∈ 1‥n → A` leaves it no term for `n`.

use super::pattern::matches;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{follows, instance_of, normalised};
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

const MOST_MATCHES: usize = 4;
const MOST_INSTANCES: usize = 16;
const MOST_HYPOTHESES: usize = 48;

/// The ways to give all the variables values, by matching some of the patterns with some of the terms.
pub fn completions(
    start: Substitution,
    variables: &[Term],
    patterns: &[Term],
    terms: &[Term],
) -> Vec<Substitution> {
    let mut partial = vec![start];
    for &pattern in patterns {
        let mut extended = OrderedSet::default();
        for values in &partial {
            let extend = |term: &Term| {
                let mut more = values.clone();
                (matches(pattern, *term, variables, &mut more) && more.len() > values.len()).then_some(more)
            };
            let found: Vec<Substitution> = terms.iter().filter_map(extend).take(MOST_MATCHES).collect();
            extended.extend(if found.is_empty() { vec![values.clone()] } else { found });
        }
        partial = extended.into_iter().take(MOST_MATCHES * MOST_MATCHES).collect();
    }
    partial.retain(|values| values.len() == variables.len());
    partial.truncate(MOST_MATCHES);
    partial
}

/// The `∀` hypotheses that have to do with the task, nearest first.
fn general_hypotheses(task: &Task) -> Vec<Term> {
    let facts = select(task, Reach::Touching, false).into_iter().rev().map(|fact| fact.formula);
    task.assumed
        .iter()
        .copied()
        .chain(facts)
        .filter(|formula| formula.is(Op::Forall))
        .take(MOST_HYPOTHESES)
        .collect()
}

/// The formulas, the most telling first.
pub fn largest_first(mut formulas: Vec<Term>) -> Vec<Term> {
    formulas.sort_by_key(|formula| std::cmp::Reverse(formula.size()));
    formulas
}

/// Instances at the calls in the task, and at its assumptions.
fn instances(task: &Task) -> Derived<Vec<Theorem>> {
    let is_call = |term: &Term| term.is(Op::Apply) && term.arg(0).is_var() && !term.arg(0).is_bound();
    let calls = task.focus().flat_map(Term::ground_subterms).filter(is_call);
    let terms = Vec::from_iter(calls.chain(task.focus().skip(1)).collect::<OrderedSet<Term>>());
    let mut found = Vec::new();
    for hypothesis in general_hypotheses(task) {
        let (variables, body) = hypothesis.binding();
        let (premises, conclusion) = body[0].premises();
        let calls = conclusion.subterms().into_iter().filter(is_call);
        let patterns = largest_first(calls.chain(premises).collect());
        for values in completions(Vec::new(), variables, &patterns, &terms) {
            found.push(normalised(&instance_of(hypothesis, &values)?)?);
        }
    }
    Ok(found)
}

pub fn matched_instances(task: &Task) -> Derived<Ways> {
    // The solver finds the others by itself.
    let is_beyond_solver = |instance: &Theorem| {
        let variables = instance.hypotheses().iter().flat_map(|general| general.binding().0);
        variables.into_iter().any(|variable| variable.ty().is_set() || variable.ty() == Type::Int)
    };
    let found: Vec<Theorem> =
        instances(task)?.into_iter().filter(is_beyond_solver).take(MOST_INSTANCES).collect();
    Ok(if found.is_empty() { Ways::none() } else { Ways::one(vec![task.using(found)]) })
}

/// The conclusions of the instances whose premises follow by typing, unless they are assumed already.
pub fn consequences(task: &Task) -> Derived<Vec<Theorem>> {
    let mut found = Vec::new();
    for instance in instances(task)? {
        let (premises, conclusion) = instance.conclusion().premises();
        if found.len() < MOST_INSTANCES
            && !conclusion.conjuncts().iter().all(|part| task.assumed.contains(part))
            && let Some(met) = typing::prove(task, Term::all(premises))?
        {
            found.push(follows(&[instance, met], conclusion)?);
        }
    }
    Ok(found)
}

/// For each hypothesis that concludes the goal, its premises.
pub fn backwards(task: &Task) -> Derived<Ways> {
    Ok(Ways::some_for_each(task, general_hypotheses(task), |task, hypothesis| {
        let (variables, body) = hypothesis.binding();
        let (premises, conclusion) = body[0].premises();
        let mut start = Substitution::new();
        if !matches(conclusion, task.goal, variables, &mut start) {
            return Ok(Ways::none());
        }
        let choices = completions(start, variables, &largest_first(premises), &task.assumed);
        Ok(Ways::for_each(task, choices, move |task, values| {
            let instance = instance_of(hypothesis, &values)?;
            let premises = Term::all(instance.conclusion().premises().0);
            Ok(task.implied_by(premises, vec![instance]).normalised()?.conjuncts())
        }))
    }))
}

/// The premises of a hypothesis that concludes the goal's `∃` over sets as it stands. The solver would have to
/// find the sets again.
pub fn concluded_existence(task: &Task) -> Derived<Ways> {
    let is_over_sets = task.goal.is(Op::Exists) && task.goal.binding().0.iter().any(|v| v.ty().is_set());
    Ok(if is_over_sets { backwards(task)?.at_most(2) } else { Ways::none() })
}
