//! The union or intersection of a family that has changed, compared with that of the old family.

use super::{Task, Ways};
use crate::kernel::Derived;
use crate::laws;
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, Term};

/// Such a set is finite if it lies within the old one and a few finite sets, and inhabited if it keeps a member.
pub fn changed_family(task: &Task) -> Derived<Ways> {
    let Some(new) = subject(task.goal) else { return Ok(Ways::none()) };
    let facts = select(task, Reach::Touching, false).into_iter().rev().map(|fact| fact.formula);
    let is_alike = |old: &Term| (old.op(), old.ty()) == (new.op(), new.ty()) && old.mentions_any(new.free());
    let same_claims = task.assumed.iter().copied().chain(facts).filter(|fact| fact.is(task.goal.op()));
    let Some(old) = same_claims.filter_map(subject).find(is_alike) else { return Ok(Ways::none()) };
    let mut task = task.clone();
    if task.goal.is(Op::Finite) {
        let mut bound = old;
        for part in new.ground_subterms().into_iter().filter(|part| part.ty() == new.ty()) {
            if typing::prove(&task, Op::Finite.of([part]))?.is_some() {
                bound = Op::Union.of([bound, part]);
            }
        }
        return Ok(Ways::one(vec![task.have(new.subset_of(bound)), task]));
    }
    let mut way = task.apply(&laws::named("common-member").at(&[("w", old.arg(0))])?)?.conjuncts();
    let member = task.fixed[task.fixed.len() - 1];
    let law = laws::named("member-of-all").at(&[("w", new.arg(0)), ("x", member)])?;
    way.extend(task.strengthened(law).conjuncts());
    Ok(Ways::one(way))
}

/// The union that a formula says is finite, or the intersection that it says is not empty.
fn subject(formula: Term) -> Option<Term> {
    match formula.view() {
        (Op::Finite, &[set]) if set.is(Op::UnionAll) || set.is(Op::UnionOf) => Some(set),
        (Op::Not, &[inner]) if inner.is(Op::Eq) && inner.arg(1).is(Op::Empty) => {
            Some(inner.arg(0)).filter(|set| set.is(Op::InterAll))
        }
        _ => None,
    }
}
