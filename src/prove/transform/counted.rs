//! The sets whose sizes bear on a task.

use super::Task;
use super::guess::at_own_names;
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Term};

/// The sets under `card` in a formula, whether or not a variable in them is bound further out.
fn under_card(formula: Term) -> impl Iterator<Item = Term> {
    formula.subterms().into_iter().filter(|term| term.is(Op::Card)).map(|size| size.arg(0))
}

pub fn counted_in(formula: Term) -> Vec<Term> {
    under_card(formula).filter(|set| set.is_closed()).collect()
}

/// Those of the goal, then those of the nearest hypotheses.
pub fn counted_near(task: &Task) -> OrderedSet<Term> {
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    task.focus().chain(facts).flat_map(under_card).flat_map(|set| at_own_names(task, set)).collect()
}

/// For one row or column of a relation: the image that is as large, and the law that says so.
pub fn as_image(set: Term) -> Derived<Option<(Term, Theorem)>> {
    let only = |list: Term| if let (Op::Extension, &[member]) = list.view() { Some(member) } else { None };
    Ok(match set.view() {
        (Op::DomRestrict, &[keys, r]) if let Some(x) = only(keys) => {
            Some((Op::Image.of([r, keys]), laws::named("row-size").at(&[("x", x), ("r", r)])?))
        }
        (Op::RanRestrict, &[r, values]) if let Some(y) = only(values) => {
            Some((Op::Image.of([r.inverse(), values]), laws::named("column-size").at(&[("y", y), ("r", r)])?))
        }
        _ => None,
    })
}

/// That the set is finite, if typing shows it.
pub fn evidently_finite(task: &Task, set: Term) -> Derived<Option<Theorem>> {
    typing::prove(task, Op::Finite.of([set]))
}
