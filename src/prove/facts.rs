//! A sequent's hypotheses as the strategies see them.

use rustc_hash::FxHashMap;

use super::typing::Index;
use crate::kernel::specification::Aspect;
use crate::obligation::{Basis, Hypothesis};
use crate::term::{Op, Term};

/// A conjunct of a hypothesis, or of its well-definedness condition, in normal form.
#[derive(Clone, Copy)]
pub struct Fact {
    pub formula: Term,
    /// The conjunct as the hypothesis states it.
    pub stated: Term,
    /// The position of the hypothesis in the sequent.
    pub origin: usize,
    /// Whether it only says that the hypothesis is well defined.
    pub definedness: bool,
    pub reserve: Option<Reserve>,
}

/// A theory's fact for which a strategy of its own chooses the instances.
#[derive(Clone, Copy, PartialEq)]
pub enum Reserve {
    Cases,
    Induction,
    Lemma,
}

impl Reserve {
    pub fn of(hypothesis: &Hypothesis) -> Option<Reserve> {
        match hypothesis.basis {
            Some(Basis::Definition(Aspect::Cases(_))) => Some(Reserve::Cases),
            Some(Basis::Definition(Aspect::Induction)) => Some(Reserve::Induction),
            Some(Basis::Lemma) => Some(Reserve::Lemma),
            _ => None,
        }
    }
}

impl Fact {
    /// Whether only its own strategy should see it. A lemma about named operators also serves Z3 as it is.
    pub fn is_held_back(&self) -> bool {
        self.reserve.is_some_and(|reserve| reserve != Reserve::Lemma || self.formula.free().is_empty())
    }
}

/// Facts, with the tables that the strategies look them up in.
#[derive(Default)]
pub struct Facts {
    pub all: Vec<Fact>,
    pub index: Index,
    /// For each name, the positions of the facts that mention it; for a carrier set, that list it.
    pub mentions: FxHashMap<Term, Vec<usize>>,
    pub nameless: Vec<usize>,
    positions: FxHashMap<Term, usize>,
}

impl Facts {
    pub fn new(all: Vec<Fact>) -> Facts {
        let mut facts = Facts::default();
        for (position, &Fact { formula, definedness, .. }) in all.iter().enumerate() {
            let first = facts.positions.entry(formula).or_insert(position);
            if all[*first].definedness && !definedness {
                *first = position;
            }
            if all[position].is_held_back() {
                continue;
            }
            facts.index.add(formula);
            if matches!(formula.op(), Op::Partition | Op::Eq) && formula.arg(0).is(Op::Universe) {
                facts.mentions.entry(formula.arg(0)).or_default().push(position);
            }
            if formula.free().is_empty() {
                facts.nameless.push(position);
            }
            for name in formula.free() {
                facts.mentions.entry(*name).or_default().push(position);
            }
        }
        Facts { all, ..facts }
    }

    /// The first fact that is this formula, and where there is a choice, one that is stated outright.
    pub fn find(&self, formula: Term) -> Option<Fact> {
        self.positions.get(&formula).map(|position| self.all[*position])
    }
}
