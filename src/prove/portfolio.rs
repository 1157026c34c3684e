//! The strategies, cheapest first. Each is a transformation, and the solver runs to try on its tasks.

use super::select::Reach::{self, *};
use super::transform::*;
use crate::solver::Search::{self, *};
use Tier::*;

/// One run of the solver.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    pub reach: Reach,
    pub search: Search,
    /// In thousands of Z3's `rlimit` units, before the user's factor.
    pub budget: u32,
    pub seed: u32,
    /// Whether to give `finite`, `card`, `min` and `max` their meaning even if the goal has none.
    pub counting: bool,
    /// Whether to add well-definedness conditions, set equations as values, and extensionality.
    pub thorough: bool,
}

const fn attempt(reach: Reach, search: Search, budget: u32) -> Attempt {
    Attempt { reach, search, budget, seed: 0, counting: false, thorough: false }
}

impl Attempt {
    const fn counting(self) -> Attempt {
        Attempt { counting: true, ..self }
    }

    const fn thorough(self) -> Attempt {
        Attempt { thorough: true, ..self }
    }

    const fn seed(self, seed: u32) -> Attempt {
        Attempt { seed, ..self }
    }
}

/// Between two tiers, the search for a counterexample gets its turn.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Tier {
    Quick,
    Middle,
    Thorough,
}

pub struct Strategy {
    pub tier: Tier,
    pub name: &'static str,
    pub transformation: Transformation,
    pub attempts: &'static [Attempt],
}

const fn strategy(tier: Tier, name: &'static str, transformation: Transformation, attempts: &'static [Attempt]) -> Strategy {
    Strategy { tier, name, transformation, attempts }
}

const FOR_PARTS: &[Attempt] = &[
    attempt(Related(1), Both, 100),
    attempt(Everything, Matching, 200).counting().thorough(),
    attempt(Related(2), ModelBased, 300),
];
const FOR_GUESSES: &[Attempt] = &[attempt(Related(1), Both, 100)];

pub const WHOLE: Attempt = attempt(Everything, Both, 0).thorough();
pub const INDUCTION: Strategy = strategy(Thorough, "induction", induction, FOR_PARTS);

/// A brief look for a contradiction among a few new hypotheses, and a longer one.
#[rustfmt::skip]
pub const SCREENING: &[Strategy] = &[
    strategy(Quick,  "nearby hypotheses", unchanged,     &[attempt(Related(1), Matching, 10)]),
    strategy(Middle, "counting lemmas",   unchanged,     &[attempt(Related(2), Both, 100).counting().thorough()]),
    strategy(Middle, "set instances",     first_set_instances, &[attempt(Related(1), Matching, 50).counting()]),
];

/// `rewriting` and `typing` come before these, and need no solver.
#[rustfmt::skip]
pub const PORTFOLIO: &[Strategy] = &[
    strategy(Quick,    "nearby hypotheses",    unchanged, &[attempt(Declarations, Matching, 30), attempt(Related(1), Both, 60)]),
    strategy(Quick,    "all hypotheses",       unchanged, &[attempt(Everything, Both, 200)]),
    strategy(Middle,   "wider hypotheses",     unchanged, &[attempt(Related(2), Matching, 200).thorough(), attempt(Touching, Both, 300)]),
    strategy(Middle,   "counting lemmas",      unchanged, &[attempt(Related(1), Both, 300).counting().thorough()]),
    strategy(Middle,   "model-based",          unchanged, &[attempt(Related(1), ModelBased, 300)]),
    strategy(Thorough, "split goal",           split_goal, FOR_PARTS),
    strategy(Thorough, "unfolded definitions", unfold, FOR_PARTS),
    strategy(Thorough, "witnesses",            witnesses, FOR_GUESSES),
    strategy(Thorough, "set instances",        set_instances, FOR_GUESSES),
    INDUCTION,
    strategy(Thorough, "case split",           cases, FOR_PARTS),
    strategy(Thorough, "arithmetic",           unchanged, &[attempt(Related(1), Automatic, 500)]),
    strategy(Thorough, "another seed",         unchanged, &[attempt(Everything, Preprocessed, 1_500).thorough().seed(1)]),
];
