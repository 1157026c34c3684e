//! Puts definitions in for the names that they define.

use std::sync::Arc;

use super::{Task, Ways};
use crate::prove::select::{Reach, select};
use crate::prove::task::{Fact, Facts};
use crate::simplify::simplify;
use crate::term::{Substitution, Term};

const LARGEST: usize = 600;

/// Uses `x = E` everywhere, so that `E`'s form is seen where `x` is applied, counted or compared.
pub fn unfold(task: &Task) -> Ways {
    let facts = select(task, Reach::Related(2), false);
    let mut definitions = Substitution::new();
    let mut origins = Vec::new();
    let formulas = task.assumed.iter().map(|formula| (*formula, None)).chain(facts.iter().rev().map(|f| (f.formula, Some(f.origin))));
    for (formula, origin) in formulas {
        let formula = formula.substitute(&definitions);
        let defined = formula.args().iter().filter(|side| side.is_var()).find_map(|&x| Some((x, formula.defines(x)?)));
        if let Some((name, value)) = defined.filter(|(_, value)| value.size() < LARGEST) {
            definitions.iter_mut().for_each(|known| known.1 = known.1.substitute(&[(name, value)]));
            definitions.push((name, value));
            origins.extend(origin);
        }
    }
    if !definitions.iter().any(|(name, _)| task.focus().any(|formula| formula.mentions(*name))) {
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
    vec![unfolded.conjuncts()]
}
