//! Theories, as far as they outlast loading: what they give a component, and what they must prove.
//!
//! An operator with a direct definition has been replaced by it. Each type instance of a datatype is a carrier
//! set, and each instance of any other operator is a constant.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::Place;
use crate::kernel::specification::{Characteristic, Definitions, Flaw, Specification};
use crate::term::Term;

#[derive(Serialize)]
pub struct Theory {
    pub name: String,
    pub place: Place,
    pub imports: Vec<String>,
    /// Its axioms, and the definitions of what they speak of.
    #[serde(skip)]
    pub givens: Givens,
    #[serde(skip)]
    pub claims: Vec<Claim>,
}

/// What theories supply as hypotheses. All the definitions have passed the kernel together.
#[derive(Clone, Default)]
pub struct Givens {
    specified: Vec<Specified>,
    definitions: Definitions,
    /// Axioms, then lemmas.
    pub statements: Vec<Given>,
}

#[derive(Clone, PartialEq)]
pub struct Specified {
    pub theory: Arc<str>,
    pub specification: Specification,
}

impl Givens {
    pub fn new(specified: Vec<Specified>, statements: Vec<Given>) -> Result<Givens, Flaw> {
        let definitions = Definitions::new(&Vec::from_iter(specified.iter().map(|s| &s.specification)))?;
        Ok(Givens { specified, definitions, statements })
    }

    /// For formulas that need both.
    pub fn joined(&self, other: &Givens) -> Result<Givens, Flaw> {
        let (mut specified, mut statements) = (self.specified.clone(), self.statements.clone());
        specified.extend(other.specified.iter().filter(|new| !self.specified.contains(new)).cloned());
        let is_new = |new: &&Given| self.statements.iter().all(|own| own.formula != new.formula);
        statements.extend(other.statements.iter().filter(is_new).cloned());
        Givens::new(specified, statements)
    }

    /// Each with the name of its theory.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &Characteristic)> {
        self.definitions.formulas().iter().map(|formula| (&*self.specified[formula.source].theory, formula))
    }
}

/// An axiom, a theorem or a rule, at one choice of its type parameters.
#[derive(Clone)]
pub struct Given {
    pub theory: Arc<str>,
    pub label: String,
    pub formula: Term,
    /// The condition under which it is well defined, if that may be assumed with it.
    pub defined: Term,
    pub standing: Standing,
    /// The claims of its theory that justify assuming it.
    pub rests_on: Vec<ClaimName>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Axiom,
    /// An axiom with type parameters.
    AxiomInstance,
    Lemma,
}

/// An obligation of a theory.
pub struct Claim {
    pub name: ClaimName,
    pub place: Place,
    pub givens: Givens,
    pub goal: Term,
    /// The claim that its goal is well defined.
    pub rests_on: Option<ClaimName>,
}

#[derive(Clone, PartialEq)]
pub struct ClaimName {
    pub label: Arc<str>,
    pub kind: ClaimKind,
}

impl fmt::Display for ClaimName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.label, self.kind)
    }
}

/// Those of a rewrite rule have the label of its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClaimKind {
    OperatorDefined,
    Commutative,
    Associative,
    AxiomDefined,
    TheoremDefined,
    Theorem,
    ConditionDefined(&'static str),
    SideDefined(&'static str),
    Rewrite(&'static str),
    Complete,
    Inference,
}

/// The end of Rodin's name.
impl fmt::Display for ClaimKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ClaimKind::OperatorDefined => f.write_str("Op-WD"),
            ClaimKind::Commutative => f.write_str("Op-COMMUT"),
            ClaimKind::Associative => f.write_str("Op-ASSOC"),
            ClaimKind::AxiomDefined => f.write_str("WD-AXM"),
            ClaimKind::TheoremDefined => f.write_str("WD-THM"),
            ClaimKind::Theorem => f.write_str("S-THM"),
            ClaimKind::ConditionDefined(side) => write!(f, "WD-C/{side}"),
            ClaimKind::SideDefined(side) => write!(f, "WD-S/{side}"),
            ClaimKind::Rewrite(side) => write!(f, "S/{side}"),
            ClaimKind::Complete => f.write_str("C"),
            ClaimKind::Inference => f.write_str("S-INF"),
        }
    }
}

impl ClaimKind {
    /// Completes "it asks that".
    pub fn meaning(self) -> &'static str {
        match self {
            ClaimKind::OperatorDefined => "the operator's conditions make its definition well defined",
            ClaimKind::Commutative => "the operator is commutative, as it is declared to be",
            ClaimKind::Associative => "the operator is associative, as it is declared to be",
            ClaimKind::AxiomDefined | ClaimKind::TheoremDefined => {
                "every partial operator is used inside its domain"
            }
            ClaimKind::Theorem => "the theorem holds for all types",
            ClaimKind::ConditionDefined(_) => "the rule's condition is well defined where its left side is",
            ClaimKind::SideDefined(_) => "the rule's right side is well defined where the rule applies",
            ClaimKind::Rewrite(_) => "the rule's two sides are equal where it applies",
            ClaimKind::Complete => "one of the rule's conditions always holds",
            ClaimKind::Inference => "the rule's conclusion follows from its premises",
        }
    }
}
