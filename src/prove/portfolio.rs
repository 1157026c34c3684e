//! The strategies, cheapest first. Each is a transformation, and the solver runs to try on its tasks.

use super::select::Reach::{self, *};
use super::transform::{self, Transformation};
use crate::solver::Search::{self, *};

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

pub struct Strategy {
    pub name: &'static str,
    pub transformation: Transformation,
    pub attempts: &'static [Attempt],
}

const fn strategy(name: &'static str, transformation: Transformation, attempts: &'static [Attempt]) -> Strategy {
    Strategy { name, transformation, attempts }
}

const FOR_PARTS: &[Attempt] = &[
    attempt(Related(1), Both, 100),
    attempt(Everything, Matching, 200).counting().thorough(),
    attempt(Related(2), ModelBased, 300),
];
const FOR_GUESSES: &[Attempt] = &[attempt(Related(1), Both, 100)];

/// Tried before any search for a counterexample.
#[rustfmt::skip]
pub const QUICK: &[Strategy] = &[
    strategy("nearby hypotheses",  transform::unchanged, &[attempt(Declarations, Matching, 30), attempt(Related(1), Both, 60)]),
    strategy("all hypotheses",     transform::unchanged, &[attempt(Everything, Both, 200)]),
];

#[rustfmt::skip]
pub const THOROUGH: &[Strategy] = &[
    strategy("wider hypotheses",   transform::unchanged, &[attempt(Related(2), Matching, 200).thorough(), attempt(Touching, Both, 300)]),
    strategy("counting lemmas",    transform::unchanged, &[attempt(Related(1), Both, 300).counting().thorough()]),
    strategy("model-based",        transform::unchanged, &[attempt(Related(1), ModelBased, 300)]),
    strategy("split goal",         transform::split_goal, FOR_PARTS),
    strategy("unfolded definitions", transform::unfold, FOR_PARTS),
    strategy("witnesses",          transform::witnesses, FOR_GUESSES),
    strategy("set instances",      transform::set_instances, FOR_GUESSES),
    strategy("induction",          transform::induction, FOR_PARTS),
    strategy("case split",         transform::cases, FOR_PARTS),
    strategy("arithmetic",         transform::unchanged, &[attempt(Related(1), Automatic, 500)]),
    strategy("another seed",       transform::unchanged, &[attempt(Everything, Preprocessed, 1_500).thorough().seed(1)]),
];
