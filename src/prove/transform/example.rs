//! Lets `eval` suggest numbers for an `∃` goal. The suggestion is then proved like any other goal.

use super::instantiate::suggested_witnesses;
use super::{Task, Ways};
use crate::eval::{Carriers, Evaluator, Flow};
use crate::kernel::Derived;
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

const FUEL: u64 = 100_000;

pub fn found_witness(task: &Task) -> Derived<Ways> {
    Ok(suggested_witnesses(task, suggest, Task::simplified))
}

fn suggest(task: &Task, goal: Term) -> Option<Substitution> {
    let (Op::Exists, [variables @ .., body]) = goal.view() else { return None };
    if variables.iter().any(|variable| variable.ty().atoms() != [Type::Int]) {
        return None;
    }
    // The goal's other names must all be defined, or no one suggestion would fit.
    let definition = |name: &Term| {
        let entries = [&task.shared, &task.local].into_iter().flat_map(|f| f.index.about(Op::Eq, *name));
        entries.map(|entry| entry.formula).find(|equation| equation.arg(1).free().is_empty())
    };
    let conditions =
        [goal.free().iter().map(definition).collect::<Option<Vec<_>>>()?, body.conjuncts()].concat();
    let names = Vec::from_iter(goal.free().iter().chain(variables).copied().collect::<OrderedSet<_>>());
    let mut values: Option<Substitution> = None;
    let mut keep = |this: &mut Evaluator, doubts: &[_]| {
        let literal = |name: &Term| Some((*name, this.get(*name)?.to_term(name.ty(), &|_, _| *name)));
        values = variables.iter().map(literal).collect::<Option<_>>().filter(|_| doubts.is_empty());
        Ok(if values.is_some() { Flow::Done } else { Flow::More })
    };
    Evaluator::new(Carriers { default: 1, sizes: Default::default() }, FUEL)
        .solve(&names, &conditions, &mut keep)
        .ok()?;
    values
}
