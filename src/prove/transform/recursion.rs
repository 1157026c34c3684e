//! Instances for axioms that define a function of sets by recursion, as models define a sum.

use super::{Task, Ways};
use crate::kernel::Derived;
use crate::prove::derive::{instance_of, simplified};
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_INSTANCES: usize = 8;

/// Unrolls the function once at each set that it is applied to, with the goal's terms for the rest.
pub fn unroll(task: &Task) -> Derived<Ways> {
    let takes_set = |term: &Term| term.is(Op::Apply) && term.arg(0).is_var() && term.arg(1).ty().is_set();
    let near: OrderedSet<Term> = task.focus().flat_map(|formula| formula.ground_subterms()).collect();
    let Some(function) = task.goal.ground_subterms().into_iter().find(takes_set).map(|term| term.arg(0))
    else {
        return Ok(Ways::none());
    };
    let is_call = |term: &Term| takes_set(term) && term.arg(0) == function;
    let arguments: Vec<Term> = near.iter().copied().filter(is_call).map(|call| call.arg(1)).collect();
    let inside: OrderedSet<Term> =
        arguments.iter().chain([&task.goal]).flat_map(|term| term.ground_subterms()).collect();
    let mut unrollings = Vec::new();
    for fact in select(task, Reach::Touching, false) {
        let (Op::Forall, [variables @ .., body]) = fact.formula.view() else { continue };
        let calls: Vec<Term> = body.subterms().into_iter().filter(is_call).collect();
        let Some(set) = calls.iter().map(|call| call.arg(1)).find(|set| variables.contains(set)) else {
            continue;
        };
        if calls.len() < 2 {
            continue;
        }
        let mut choices = vec![Substitution::new()];
        for &variable in variables.iter().filter(|variable| **variable != set).chain([&set]) {
            let alike = inside.iter().copied().filter(|term| term.ty() == variable.ty());
            let values: Vec<Term> = if variable == set { arguments.clone() } else { alike.take(3).collect() };
            let extend = |choice: &Substitution| {
                values.iter().map(|value| [choice, &[(variable, *value)][..]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extend).take(MOST_INSTANCES).collect();
        }
        unrollings.push((fact.formula, choices));
    }
    Ok(Ways::for_each(task, unrollings.into_iter().take(3), |task, (axiom, choices)| {
        let instances = choices.iter().map(|choice| simplified(&instance_of(axiom, choice)?));
        Ok(vec![task.using(instances.collect::<Derived<Vec<_>>>()?)])
    }))
}
