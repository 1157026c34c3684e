//! The rules of inference. Only this module can make a [`Theorem`], so a mistake anywhere else in the
//! search for a proof can only lose the proof.
//!
//! A theorem `Γ ⊢ P` says that `P` holds for all values of the free names, and all non-empty carrier
//! sets, that satisfy `Γ`. A partial operator has some unknown value outside its domain, so the logic
//! has two truth values. All formulas are closed: no bound name in them lies outside its binder. The
//! names of bound variables never matter. There is no rule for weakening, because whoever uses a
//! theorem asks only that `Γ` be *among* what may be assumed.

mod definitions;
mod normal;
mod principles;
mod quantifiers;
pub mod specification;
mod tautology;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::term::{Op, OrderedSet, Term, Type, TypeBinding};
pub use definitions::{literal, meaning};
pub use normal::normalise;
pub use quantifiers::instance;

/// A sequent, with the step that proves it.
#[derive(Clone)]
pub struct Theorem(Arc<Step>);

struct Step {
    hypotheses: Box<[Term]>,
    conclusion: Term,
    rule: Rule,
    premises: Box<[Theorem]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Rule {
    Assumption,
    Cut,
    Discharge,
    Tautology,
    Specialisation,
    Generalisation,
    Witness,
    Naming,
    Replacement,
    Definition,
    Induction,
    Choice,
    Finiteness,
    /// An entry of a table, which the kernel takes on trust.
    Law(&'static str),
    Instance,
    /// A leaf that the kernel takes on trust.
    Oracle(Oracle),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Oracle {
    Rewriting,
    Congruence,
    Evaluation,
    Solver,
}

/// Why a step is not an instance of its rule.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Refusal {
    /// The rule does not apply to a term of this form or type.
    WrongForm(Term),
    /// The variable must be arbitrary, but something is assumed or concluded about it.
    NotFresh(Term),
    DoesNotFollow(Term),
}

pub type Derived<T = Theorem> = Result<T, Refusal>;

fn require(condition: bool, otherwise: Refusal) -> Derived<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}

fn require_formula(term: Term) -> Derived<()> {
    require(term.ty() == Type::Predicate && term.is_closed(), Refusal::WrongForm(term))
}

impl Theorem {
    pub fn hypotheses(&self) -> &[Term] {
        &self.0.hypotheses
    }

    pub fn conclusion(&self) -> Term {
        self.0.conclusion
    }

    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    pub fn premises(&self) -> &[Theorem] {
        &self.0.premises
    }

    pub fn is_same_step(&self, other: &Theorem) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Each step of the proof once, this one first.
    pub fn steps(&self) -> Vec<&Theorem> {
        let (mut steps, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![self]);
        while let Some(step) = pending.pop() {
            if seen.insert(Arc::as_ptr(&step.0)) {
                steps.push(step);
                pending.extend(step.premises().iter().rev());
            }
        }
        steps
    }

    fn new(
        rule: Rule,
        premises: &[Theorem],
        hypotheses: impl IntoIterator<Item = Term>,
        conclusion: Term,
    ) -> Derived {
        require_formula(conclusion)?;
        let hypotheses = hypotheses.into_iter().collect::<OrderedSet<Term>>().into_iter().collect();
        Ok(Theorem(Arc::new(Step { hypotheses, conclusion, rule, premises: premises.into() })))
    }

    /// A step that keeps all the hypotheses of its premises.
    fn from(rule: Rule, premises: &[Theorem], conclusion: Term) -> Derived {
        let hypotheses = premises.iter().flat_map(Theorem::hypotheses).copied();
        Theorem::new(rule, premises, hypotheses, conclusion)
    }

    fn hypotheses_but(&self, formula: Term) -> Vec<Term> {
        self.hypotheses().iter().copied().filter(|other| !other.alpha_equals(formula)).collect()
    }

    /// `P ⊢ P`
    pub fn assume(formula: Term) -> Derived {
        Theorem::new(Rule::Assumption, &[], [formula], formula)
    }

    /// From `Γ, A, B, … ⊢ P` and lemmas `Δ ⊢ A`, `Δ ⊢ B`, …: `Γ, Δ ⊢ P`. The premises of the step are the
    /// lemmas that were needed, then this theorem.
    pub fn cut(&self, lemmas: &[Theorem]) -> Derived {
        let (mut premises, mut hypotheses) = (Vec::new(), Vec::new());
        for &hypothesis in self.hypotheses() {
            match lemmas.iter().find(|lemma| lemma.conclusion().alpha_equals(hypothesis)) {
                Some(lemma) => {
                    hypotheses.extend(lemma.hypotheses());
                    premises.push(lemma.clone());
                }
                None => hypotheses.push(hypothesis),
            }
        }
        if premises.is_empty() {
            return Ok(self.clone());
        }
        premises.push(self.clone());
        Theorem::new(Rule::Cut, &premises, hypotheses, self.conclusion())
    }

    /// From `Γ, A ⊢ P`: `Γ ⊢ A ⇒ P`.
    pub fn discharge(&self, formula: Term) -> Derived {
        require_formula(formula)?;
        let conclusion = Op::Implies.of([formula, self.conclusion()]);
        Theorem::new(Rule::Discharge, std::slice::from_ref(self), self.hypotheses_but(formula), conclusion)
    }

    /// From `Γ ⊢ a = b`, `Γ ⊢ c = d`, …: `Γ ⊢ P ⇔ Q`, where `Q` is `P` with `b` for `a`, then `d` for `c`, ….
    pub fn replace(equations: &[Theorem], formula: Term) -> Derived {
        require_formula(formula)?;
        let (mut result, mut needed) = (formula, Vec::new());
        for equation in equations {
            let (Op::Eq, &[old, new]) = equation.conclusion().view() else {
                return Err(Refusal::WrongForm(equation.conclusion()));
            };
            let changed = result.replace(old, new);
            if changed != result {
                needed.push(equation.clone());
                result = changed;
            }
        }
        Theorem::from(Rule::Replacement, &needed, Op::Iff.of([formula, result]))
    }

    /// `⊢ statement`, on trust. Only `laws` calls this.
    pub fn law(name: &'static str, statement: Term) -> Derived {
        Theorem::new(Rule::Law(name), &[], [], statement)
    }

    /// A law with types for its carrier sets, and then terms for its letters.
    pub fn instantiate(&self, types: &TypeBinding, values: &[(Term, Term)]) -> Derived {
        require(matches!(self.rule(), Rule::Law(_)), Refusal::WrongForm(self.conclusion()))?;
        let mut typed = Vec::new();
        for &(letter, value) in values {
            let letter = letter.instantiate_types(types);
            require(letter.is_var() && letter.ty() == value.ty(), Refusal::WrongForm(value))?;
            typed.push((letter, value));
        }
        let conclusion = self.conclusion().instantiate_types(types).substitute(&typed);
        Theorem::from(Rule::Instance, std::slice::from_ref(self), conclusion)
    }

    /// `hypotheses ⊢ conclusion`, on trust. Only `oracle` calls this.
    pub fn by_oracle(oracle: Oracle, hypotheses: &[Term], conclusion: Term) -> Derived {
        for &hypothesis in hypotheses {
            require_formula(hypothesis)?;
        }
        Theorem::new(Rule::Oracle(oracle), &[], hypotheses.iter().copied(), conclusion)
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hypotheses: Vec<String> = self.hypotheses().iter().map(|formula| format!("{formula} ")).collect();
        write!(f, "{}⊢ {}", hypotheses.join(";; "), self.conclusion())
    }
}

impl fmt::Debug for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Rule::Law(name) => write!(f, "law {name}"),
            Rule::Oracle(oracle) => oracle.fmt(f),
            other => f.write_str(&format!("{other:?}").to_lowercase()),
        }
    }
}

impl fmt::Display for Oracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Oracle::Rewriting => "egg",
            Oracle::Congruence => "congruence closure",
            Oracle::Evaluation => "evaluation",
            Oracle::Solver => "Z3",
        })
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the kernel refused a step: ")?;
        match self {
            Refusal::WrongForm(term) => write!(f, "its rule does not apply to {term}"),
            Refusal::NotFresh(variable) => write!(f, "{variable} is not arbitrary"),
            Refusal::DoesNotFollow(formula) => write!(f, "{formula} does not follow"),
        }
    }
}
