//! Instances of `∀i · i ∈ a‥b ⇒ …` at `a` and `b`, which no term may be there to trigger.

use super::induction::bounds;
use super::{Task, Ways};
use crate::prove::select::{Reach, select};
use crate::simplify::normalise;
use crate::term::Op;

const MOST_INSTANCES: usize = 24;

pub fn interval_ends(task: &Task) -> Ways {
    let facts = select(task, Reach::Related(1), false);
    let mut extended = task.clone();
    for fact in facts.iter().rev().filter(|fact| fact.formula.mentions_any(task.goal.free())) {
        let (Op::Forall, &[i, body]) = fact.formula.view() else { continue };
        for (end, _) in body.premises().0.into_iter().flat_map(|premise| bounds(premise, i)) {
            if !end.mentions(i) && extended.assumed.len() < task.assumed.len() + MOST_INSTANCES {
                extended.assume(normalise(body.substitute(&[(i, end)])));
                extended.relies_on.push(fact.origin);
            }
        }
    }
    if extended.assumed == task.assumed { Vec::new() } else { vec![vec![extended]] }
}
