//! A predicate `has(s, …, d)`, which says that `d` is built from members of the sets `s, …`.
//!
//! Its recursion need not be structural: for a tree with a list of trees, it passes the set of all trees that
//! satisfy it to the `has` of lists. Instead each case must be monotone, and a constructor without a case is given
//! `⊥`, which is. Take the predicates that only grow with their sets. The cases map each of these to another, and
//! a larger one to a larger one, so by Knaster and Tarski one of them satisfies the equations. That one grows with
//! its sets, so later cases may use it.

use super::function::Pattern;
use super::{Checked, Flaw, Function, Known, operands, require};
use crate::term::{Op, Term, Type};

impl Known<'_> {
    pub(super) fn admit_membership(&mut self, function: &Function) -> Checked<Vec<Pattern>> {
        let constant = &function.constant;
        let malformed = Flaw::Malformed(constant.name);
        let (_, sets) = constant.arguments.split_last().ok_or(malformed)?;
        require(sets.iter().all(|set| set.ty().is_set()), malformed)?;
        require(function.subject == sets.len() && constant.result == Type::Predicate, malformed)?;
        let patterns = self.admit_cases(function)?;
        self.memberships.insert(constant.symbol(), constant.arguments.len());
        for (case, written) in function.cases.iter().enumerate() {
            let flaw = Flaw::NotMonotone { function: constant.name, case };
            require(self.grows(written.value, sets, constant.symbol()), flaw)?;
        }
        Ok(patterns)
    }

    /// Whether a set or a predicate only grows, when the `sets` and the predicate `has` do.
    fn grows(&self, term: Term, sets: &[Term], has: Term) -> bool {
        let is_fixed = |part: Term| !part.mentions_any(sets) && !part.mentions(has);
        let all_grow = |parts: &[Term]| parts.iter().all(|part| self.grows(*part, sets, has));
        match term.view() {
            _ if is_fixed(term) || sets.contains(&term) => true,
            (Op::And | Op::Pow | Op::Product, parts) => all_grow(parts),
            (Op::In, &[member, set]) => is_fixed(member) && all_grow(&[set]),
            (Op::SetOf, &[.., condition, member]) => is_fixed(member) && all_grow(&[condition]),
            (Op::Eq, &[call, truth]) if call.is(Op::Apply) && truth.is(Op::Boolean(true)) => {
                let Some(&count) = self.memberships.get(&call.arg(0)) else { return false };
                let operands = operands(call, count);
                is_fixed(operands[count - 1]) && all_grow(&operands[..count - 1])
            }
            _ => false,
        }
    }
}
