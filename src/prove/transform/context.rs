//! Simplifies the goal with what the hypotheses say, and by laws whose premises follow from them.

use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws::{self, Binding, has_shape};
use crate::oracle::by_rewriting_under;
use crate::prove::derive::convert;
use crate::prove::select::is_bulky;
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Term};

/// A rewritten goal has new terms, to which more equations apply.
const ROUNDS: usize = 3;
const MOST_EQUATIONS: usize = 24;

pub fn in_context(task: &Task) -> Derived<Ways> {
    let mut simpler = task.clone();
    for _ in 0..ROUNDS {
        let terms = simpler.goal.ground_subterms();
        let mut known = stated(&simpler, &terms)?;
        known.extend(conditional_equations(&simpler, &terms)?);
        if known.is_empty() {
            break;
        }
        let literals: Vec<Term> = known.iter().map(Theorem::conclusion).collect();
        let equivalence = by_rewriting_under(&literals, simpler.goal)?.cut(&known)?;
        if equivalence.conclusion().arg(1) == simpler.goal {
            break;
        }
        simpler = simpler.converted(equivalence);
    }
    Ok(if simpler.goal == task.goal { Ways::none() } else { Ways::one(simpler.conjuncts()) })
}

/// The hypotheses that decide one of the terms, or equate it with something.
fn stated(task: &Task, terms: &OrderedSet<Term>) -> Derived<Vec<Theorem>> {
    let is_of_use = |formula: &Term| match formula.view() {
        (Op::Eq, sides) if !is_bulky(*formula) => {
            sides.iter().any(|side| !side.free().is_empty() && terms.contains(side))
        }
        (Op::Not, [atom]) => terms.contains(atom),
        _ => terms.contains(formula),
    };
    let facts = task.all_facts().filter(|fact| !fact.definedness).map(|fact| fact.formula);
    let all: Vec<Term> = facts.chain(task.assumed.iter().copied()).filter(is_of_use).collect();
    all.into_iter().rev().take(MOST_EQUATIONS).map(Theorem::assume).collect()
}

fn conditional_equations(task: &Task, terms: &OrderedSet<Term>) -> Derived<Vec<Theorem>> {
    let mut equations = Vec::new();
    for law in laws::CONDITIONAL.iter() {
        let (premises, left) = (law.statement.arg(0), law.statement.arg(1).arg(0));
        for &term in terms.iter().filter(|term| has_shape(left, **term)).take(MOST_EQUATIONS) {
            let mut binding = Binding::default();
            if binding.matches(left, term)
                && let Some(met) = typing::prove(task, binding.fill(premises))?
            {
                equations.push(convert(&met, &law.instance(&binding)?)?);
            }
        }
    }
    Ok(equations)
}
