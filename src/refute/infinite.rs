//! Values to try for total functions on infinite or vast sets, which no list of maplets can be.

use super::Problem;
use super::definition::{Declaration, Definition};
use crate::eval::Value;
use crate::obligation::Role;
use crate::term::{Op, Term, Type};

impl Problem<'_> {
    /// Each such function that no axiom defines is sought as one that is constant but for two arguments.
    /// One on numbers that cannot be constant is sought as a shift.
    pub fn with_simple_functions(self) -> Self {
        let all = self.conditions.clone();
        self.with_simple(all)
    }

    /// The same for constants alone, where a run has given the variables their values.
    pub fn with_simple_constants(self) -> Self {
        let axioms =
            self.sequent.hypotheses().filter(|h| h.role == Role::Axiom).flat_map(|h| h.formula.conjuncts());
        let stated = axioms.filter(|axiom| self.conditions.contains(axiom)).collect();
        self.with_simple(stated)
    }

    fn with_simple(mut self, declarations: Vec<Term>) -> Self {
        for condition in declarations {
            let (Op::In, &[f, space]) = condition.view() else { continue };
            let (Op::Arrow(arrow), &[domain, range]) = space.view() else { continue };
            if !(f.is_var() && arrow.functional && arrow.total) || space.mentions(f) {
                continue;
            }
            let is_given = self.is_defined(f)
                || self.fixed.values.contains_key(&f)
                || self.conditions.iter().any(|condition| condition.defines(f).is_some());
            if is_given || self.denial.contains(&condition) || !self.is_vast(domain, 3) {
                continue;
            }
            let part = |role: &str, set: Term| Term::var(&format!("§{f} {role}"), set.ty().element());
            let (usual, x) = (part("usual", range), Term::fresh("x", domain.ty().element(), &[domain]));
            let is_plain = Declaration::of(condition).is_some();
            if x.ty() == Type::Int && usual.ty() == Type::Int && (!is_plain || self.must_grow(f)) {
                // It settles nothing, so the prover has to show that it fits the declaration and the axioms.
                let offset = part("offset", range);
                let value = Op::Lambda.of([x, x.member_of(domain), x.maps_to(Op::Add.of([x, offset]))]);
                let demands = vec![offset.member_of(Op::Interval.of([-1, 1].map(Term::number)))];
                self.define(Definition { demands, is_guess: true, ..Definition::new(f, value, Vec::new()) });
                continue;
            }
            if !is_plain {
                continue;
            }
            let mut value = Op::Lambda.of([x, x.member_of(domain), x.maps_to(usual)]);
            let mut demands = vec![usual.member_of(range)];
            for exception in ["first", "second"] {
                let (at, other) = (part(exception, domain), part(&format!("{exception} value"), range));
                value = Op::Override.of([value, at.maps_to(other).singleton()]);
                demands.extend([at.member_of(domain), other.member_of(range)]);
            }
            self.define(Definition { demands, is_guess: true, ..Definition::new(f, value, vec![condition]) });
        }
        self
    }

    /// Whether a general condition wants the function's value above another of its values, or its argument.
    fn must_grow(&self, f: Term) -> bool {
        let is_call = |term: Term| term.is(Op::Apply) && term.arg(0) == f;
        let exceeds = |comparison: Term| match comparison.view() {
            (Op::Lt, &[low, high]) | (Op::Gt, &[high, low]) if is_call(low) => is_call(high),
            (Op::Lt | Op::Le, &[low, high]) | (Op::Gt | Op::Ge, &[high, low]) => {
                is_call(high) && high.arg(1) == low
            }
            _ => false,
        };
        let general = self.conditions.iter().filter(|condition| condition.is(Op::Forall));
        general.map(|rule| rule.binding().1[0].premises().1).flat_map(Term::conjuncts).any(exceeds)
    }

    /// A guess from the set's form. A wrong one can only cost a counterexample.
    fn is_vast(&self, set: Term, depth: usize) -> bool {
        match set.view() {
            _ if let Some(value) = self.fixed.value(set) => {
                !matches!(value, Value::Set(all) if all.len() <= 600)
            }
            (Op::Universe, _) => set.ty().atoms().contains(&Type::Int),
            (Op::Product | Op::Union | Op::Pow | Op::Pow1 | Op::Arrow(_), parts) => {
                parts.iter().any(|part| self.is_vast(*part, depth))
            }
            (Op::Var(_), _) if depth > 0 => {
                let mut values = self.conditions.iter().filter_map(|condition| condition.defines(set));
                values.any(|value| self.is_vast(value, depth - 1))
            }
            _ => false,
        }
    }
}
