//! Witnesses for an `∃` whose body repeats the hypotheses with other names, as the theorem that an event
//! can be enabled does. The solver cannot match formulas of arithmetic.

use super::instantiate::suggested_witnesses;
use super::pattern::matches;
use super::{Task, Ways};
use crate::kernel::Derived;
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedMap, Substitution, Term};

pub fn alike_witness(task: &Task) -> Derived<Ways> {
    Ok(suggested_witnesses(task, suggest, Task::normalised))
}

/// For each variable, the value under which most of the body is known. None unless that is half of the body.
fn suggest(task: &Task, goal: Term) -> Option<Substitution> {
    let (Op::Exists, [variables @ .., body]) = goal.view() else { return None };
    let facts = select(task, Reach::Related(1), false).into_iter().map(|fact| fact.formula);
    let known: Vec<Term> = task.assumed.iter().copied().chain(facts).collect();
    let mut support: OrderedMap<(Term, Term), usize> = OrderedMap::default();
    let mut unmatched = 0;
    for conjunct in body.conjuncts() {
        let mut is_known = false;
        for fact in &known {
            let mut values = Substitution::new();
            if matches(conjunct, *fact, variables, &mut values) {
                is_known = true;
                for choice in values {
                    *support.entry(choice).or_default() += conjunct.size();
                }
            }
        }
        if !is_known {
            unmatched += conjunct.size();
        }
    }
    let best = |variable: &Term| {
        let choices = support.iter().filter(|((own, _), _)| own == variable);
        choices.max_by_key(|(_, size)| **size).map(|(choice, _)| *choice)
    };
    let values: Substitution = variables.iter().filter_map(best).collect();
    (2 * unmatched <= body.size() && !values.is_empty()).then_some(values)
}
