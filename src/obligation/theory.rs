//! A theory's own obligations, and what theories supply as hypotheses.

use rustc_hash::FxHashMap;

use super::{Hypothesis, Id, Kind, Obligation, Role, Sequent};
use crate::kernel::specification::{Aspect, Characteristic};
use crate::model::{Claim, ClaimName, Given, Givens, Standing, Theory};

/// Why a theory's hypothesis holds.
#[derive(Clone, PartialEq, Hash)]
pub enum Basis {
    /// The kernel wrote it.
    Definition(Aspect),
    Axiom,
    /// One instance of an axiom about all types. Values that satisfy it may still break another instance.
    AxiomInstance,
    /// A theorem or a rule. A proof may use it, but it is no part of the obligation.
    Lemma,
}

impl Basis {
    /// Whether it holds once a datatype's values are trees, and functions are computed by their equations.
    /// An enumeration and an unspecified function get their values as a context's constants do.
    pub fn holds_by_construction(&self) -> bool {
        use Aspect::*;
        matches!(self, Basis::Definition(Cases(_) | Induction | Equation | Total))
    }
}

fn id(theory: &str, name: &ClaimName) -> Id {
    Id::new(theory, None, Some(&name.label), Kind::Theory(name.kind))
}

/// Definitions, then axioms, then lemmas. A second instance of `thm1` is `thm1.2`, so that a hint can name it.
pub fn hypotheses(givens: &Givens) -> Vec<Hypothesis> {
    let mut all: Vec<Hypothesis> =
        givens.definitions().map(definition).chain(givens.statements.iter().map(statement)).collect();
    let mut counts = FxHashMap::<_, usize>::default();
    for hypothesis in &mut all {
        let count = counts.entry((hypothesis.component.clone(), hypothesis.label.clone())).or_default();
        *count += 1;
        if *count > 1 {
            hypothesis.label = format!("{}.{count}", hypothesis.label).into();
        }
    }
    all
}

fn definition((theory, characteristic): (&str, &Characteristic)) -> Hypothesis {
    let Characteristic { about, aspect, formula, .. } = characteristic;
    let ending = match aspect {
        Aspect::Enumeration | Aspect::Cases(_) => ".cases",
        Aspect::Induction => ".induction",
        Aspect::Equation => "",
        Aspect::Total | Aspect::Unspecified => ".type",
    };
    let plain = Hypothesis::new(theory, &format!("{about}{ending}"), Role::Axiom, *formula);
    Hypothesis { basis: Some(Basis::Definition(aspect.clone())), ..plain }
}

fn statement(given: &Given) -> Hypothesis {
    let plain = Hypothesis::new(&given.theory, &given.label, Role::Axiom, given.formula);
    let basis = match given.standing {
        Standing::Axiom => Basis::Axiom,
        Standing::AxiomInstance => Basis::AxiomInstance,
        Standing::Lemma => Basis::Lemma,
    };
    Hypothesis { theorem: basis == Basis::Lemma, basis: Some(basis), defined: given.defined, ..plain }
        .resting_on(given.rests_on.iter().map(|name| id(&given.theory, name)))
}

pub fn obligations(theory: &Theory) -> Vec<Obligation> {
    let obligation = |claim: &Claim| {
        let sequent = Sequent::of(hypotheses(&claim.givens), claim.goal);
        let rests_on = claim.rests_on.iter().map(|name| id(&theory.name, name)).collect();
        Obligation { rests_on, ..Obligation::new(id(&theory.name, &claim.name), &claim.place, sequent) }
    };
    theory.claims.iter().map(obligation).collect()
}
