//! A member exists because one set is larger than another.

use super::construct::as_existence;
use super::{Task, Ways};
use crate::encode::has_card;
use crate::kernel::Derived;
use crate::laws;
use crate::term::{Op, Term, Type};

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

/// A finite set leaves a positive number unused, which then is the witness.
pub fn unused_number(task: &Task) -> Derived<Ways> {
    let mut task = as_existence(task.clone())?;
    let (Op::Exists, &[k, body]) = task.goal.view() else { return Ok(Ways::none()) };
    let avoided = |part: Term| match part.view() {
        (Op::Not, &[inner]) if inner.is(Op::In) && inner.arg(0) == k => Some(inner.arg(1)),
        (Op::In, &[member, set]) if member == k && set.is(Op::Minus) => Some(set.arg(1)),
        _ => None,
    };
    let is_confined = |part: &Term| {
        let range = |set: Term| if set.is(Op::Minus) { set.arg(0) } else { set };
        part.is(Op::In) && !matches!(range(part.arg(1)).op(), Op::Nat | Op::Nat1 | Op::Universe)
    };
    let parts = body.conjuncts();
    let used = parts.iter().filter_map(|part| avoided(*part)).filter(|set| set.is_closed());
    let used = used.reduce(|all, set| Op::Union.of([all, set]));
    let Some(used) = used.filter(|_| k.ty() == Type::Int && !parts.iter().any(is_confined)) else {
        return Ok(Ways::none());
    };
    let finite = task.apply(&laws::named("unused-number").at(&[("z", used)])?)?;
    let named = task.fixed[task.fixed.len() - 1];
    Ok(Ways::one(vec![finite, task.witnessed(&[(k, named)])?]))
}
