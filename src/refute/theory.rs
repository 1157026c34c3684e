//! What the theories' definitions mean for a counterexample.
//!
//! `eval` gives a datatype the terms that its constructors build, so the hypotheses that define it hold by
//! construction. It is then no finite carrier set, and every step that takes it for one must leave it alone.

use super::{Problem, carriers_in};
use crate::eval::Theory;
use crate::kernel::specification::Aspect;
use crate::obligation::{Basis, Hypothesis, Sequent};
use crate::term::{Term, Type};

pub fn of(sequent: &Sequent) -> Theory {
    let mut theory = Theory::default();
    for hypothesis in sequent.hypotheses() {
        match &hypothesis.basis {
            Some(Basis::Definition(Aspect::Cases(all))) => theory.add_datatype(all),
            Some(Basis::Definition(Aspect::Equation)) => theory.add_equation(hypothesis.formula),
            _ => {}
        }
    }
    theory
}

/// Whether values have to be found that satisfy it.
pub fn constrains(hypothesis: &Hypothesis) -> bool {
    !(hypothesis.is_lemma() || hypothesis.basis.as_ref().is_some_and(Basis::holds_by_construction))
}

/// A lemma is not confirmed, so nothing that confirms an instance may rest on one.
pub fn without_lemmas(sequent: Sequent) -> Sequent {
    if sequent.hypotheses().any(Hypothesis::is_lemma) {
        sequent.without(|_, h| h.is_lemma())
    } else {
        sequent
    }
}

pub fn has_datatype(theory: &Theory, term: Term) -> bool {
    !theory.is_empty() && carriers_in(term).into_iter().any(|name| theory.is_datatype(Type::Carrier(name)))
}

impl Problem<'_> {
    /// The carrier sets that a term's value may depend on. A datatype's fields and a function's definition
    /// have carrier sets of their own, which the term need not show.
    pub(super) fn carriers_behind(&self, term: Term) -> Vec<&'static str> {
        let mut carriers = carriers_in(term);
        carriers.extend(&self.theory_carriers);
        carriers.retain(|name| !self.theory.is_datatype(Type::Carrier(name)));
        carriers
    }
}

/// The carrier sets in the definitions.
pub fn carriers(sequent: &Sequent) -> Vec<&'static str> {
    let definitions =
        sequent.hypotheses().filter(|h| h.basis.as_ref().is_some_and(Basis::holds_by_construction));
    carriers_in(Term::all(definitions.map(|definition| definition.formula)))
}
