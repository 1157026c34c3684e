//! A member exists because one set is larger than another.

use super::construct::as_existence;
use super::{Task, Ways};
use crate::encode::has_card;
use crate::kernel::Derived;
use crate::laws;
use crate::term::{Op, Term};

/// A member outside `B` exists if `B` is smaller, and a common one if the union is smaller than the sum.
pub fn pigeonhole(task: &Task) -> Derived<Ways> {
    let task = as_existence(task.clone())?;
    let counts =
        || task.assumed.iter().copied().chain(task.all_facts().map(|fact| fact.formula)).any(has_card);
    let Some((law, a, b)) = law_for(task.goal).filter(|_| counts()) else { return Ok(Ways::none()) };
    Ok(Ways::one(task.strengthened(laws::named(law).at(&[("a", a), ("b", b)])?).conjuncts()))
}

/// The law that concludes `goal`, and its two sets.
fn law_for(goal: Term) -> Option<(&'static str, Term, Term)> {
    let (Op::Exists, &[x, body]) = goal.view() else { return None };
    let holder = |part: Term| {
        (part.is(Op::In) && part.arg(0) == x).then(|| part.arg(1)).filter(|set| !set.mentions(x))
    };
    match body.view() {
        (Op::And, &[first, second]) if second.is(Op::Not) => {
            Some(("outside", holder(first)?, holder(second.arg(0))?))
        }
        (Op::And, &[first, second]) => Some(("common", holder(first)?, holder(second)?)),
        _ => match holder(body)?.view() {
            (Op::Minus, &[a, b]) => Some(("in-difference", a, b)),
            (Op::Inter, &[a, b]) => Some(("in-intersection", a, b)),
            _ => None,
        },
    }
}
