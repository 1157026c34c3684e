//! The strategies, cheapest first. Each is a transformation, and the solver runs to try on its tasks.

use super::select::Reach::{self, *};
use super::select::{is_definition, is_numeric};
use super::transform::*;
use crate::solver::Search::{self, *};
use crate::solver::Settings;
use crate::term::Term;
use Tier::*;

/// One run of the solver.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    pub reach: Reach,
    pub search: Search,
    /// In thousands of Z3's `rlimit` units, before the user's factor.
    pub budget: u32,
    /// How many instantiations may follow from one another.
    pub depth: u32,
    pub seed: u32,
    pub counting: Counting,
    /// Whether to add well-definedness conditions, set equations as values, and extensionality.
    pub thorough: bool,
    /// Which of the hypotheses within reach to keep.
    pub keeps: fn(Term) -> bool,
    /// Whether to leave out the long facts with quantifiers, any one of which can use up the budget.
    pub is_lean: bool,
}

/// When to give the solver the lemmas on `finite`, `card`, `min` and `max`.
#[derive(Clone, Copy, Debug)]
pub enum Counting {
    Never,
    ForGoal,
    /// Also where only a hypothesis has one of them.
    ForAll,
}

const fn attempt(reach: Reach, search: Search, budget: u32, depth: u32) -> Attempt {
    Attempt {
        reach,
        search,
        budget,
        depth,
        seed: 0,
        counting: Counting::ForGoal,
        thorough: false,
        keeps: |_| true,
        is_lean: false,
    }
}

impl Attempt {
    /// With its budget multiplied by `factor`.
    pub fn settings(&self, factor: f64) -> Settings {
        let rlimit = (f64::from(self.budget) * 1000.0 * factor).max(1.0) as u32;
        Settings { search: self.search, rlimit, depth: self.depth, seed: self.seed }
    }

    const fn counting(self) -> Attempt {
        Attempt { counting: Counting::ForAll, ..self }
    }

    const fn opaque(self) -> Attempt {
        Attempt { counting: Counting::Never, ..self }
    }

    const fn thorough(self) -> Attempt {
        Attempt { thorough: true, ..self }
    }

    /// Without the definitions by `λ` and by comprehension.
    const fn folded(self) -> Attempt {
        Attempt { keeps: |formula| !is_definition(formula), ..self }
    }

    /// Without all that would keep Z3 from its decision procedure for integers.
    const fn numeric(self) -> Attempt {
        Attempt { keeps: is_numeric, ..self }
    }

    const fn lean(self) -> Attempt {
        Attempt { is_lean: true, ..self }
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
    /// How many times in all the strategy may be applied again, to the tasks that it has left open.
    pub repeats: u32,
    /// Whether `--no-simplify` turns it off.
    pub is_rewriting: bool,
}

impl Strategy {
    const fn rewriting(self) -> Strategy {
        Strategy { is_rewriting: true, ..self }
    }

    const fn repeated(self, repeats: u32) -> Strategy {
        Strategy { repeats, ..self }
    }
}

const fn strategy(
    tier: Tier,
    name: &'static str,
    transformation: Transformation,
    attempts: &'static [Attempt],
) -> Strategy {
    Strategy { tier, name, transformation, attempts, repeats: 0, is_rewriting: false }
}

const FOR_PARTS: &[Attempt] = &[
    attempt(Closed, Both, 60, 5),
    attempt(Touching, Matching, 100, 3).thorough(),
    attempt(Related(2), Both, 150, 6),
    attempt(Related(1), Both, 100, 5).counting().thorough(),
];
const FOR_PIECES: &[Attempt] =
    &[FOR_PARTS[0], attempt(Related(1), Automatic, 60, 3).numeric(), FOR_PARTS[1], FOR_PARTS[3]];
const FOR_UNFOLDED: &[Attempt] = &[FOR_PARTS[0], FOR_PARTS[1], FOR_PARTS[2].counting()];
/// There are many guesses, and the right one closes its task at once.
const FOR_GUESSES: &[Attempt] = &[attempt(Declarations, Both, 30, 4), attempt(Closed, Matching, 20, 4)];

const FOR_PREMISES: &[Attempt] =
    &[FOR_PARTS[0], FOR_PARTS[2].lean(), attempt(Everything, Matching, 150, 4).lean()];
const FOR_REWRITTEN: &[Attempt] = &[attempt(Related(1), Both, 60, 4).opaque()];
const FOR_DATATYPES: &[Attempt] =
    &[attempt(Related(2), Matching, 100, 6), attempt(Everything, Both, 300, 6).thorough()];
const FOR_LEMMAS: &[Attempt] = &[
    attempt(Closed, Both, 100, 4).opaque(),
    attempt(Related(1), Both, 150, 4).opaque().thorough(),
    attempt(Declarations, Both, 100, 5).counting().thorough(),
];
const FOR_SEQUENCES: &[Attempt] = &[
    attempt(Declarations, Both, 100, 5).opaque(),
    attempt(Closed, Both, 200, 5).opaque().thorough(),
    attempt(Related(1), Both, 300, 5).opaque().thorough(),
];
const FOR_BUILT: &[Attempt] = &[
    attempt(Declarations, Both, 60, 5).folded().opaque(),
    attempt(Related(1), Both, 100, 5).folded().opaque(),
];
const FOR_FAMILIES: &[Attempt] =
    &[attempt(Related(1), Both, 30, 3), FOR_PARTS[0], FOR_PARTS[1], FOR_PARTS[3]];
const FOR_STEPS: &[Attempt] = &[
    attempt(Declarations, Both, 40, 4).folded().opaque(),
    attempt(Declarations, Both, 40, 4).folded(),
    attempt(Closed, Matching, 40, 3).folded(),
];
const FOR_SIZES: &[Attempt] = &[attempt(Related(1), Both, 100, 5).thorough()];
const FOR_COUNTS: &[Attempt] = &[
    attempt(Closed, Both, 60, 5).opaque().thorough(),
    attempt(Related(1), Both, 150, 5).opaque().thorough(),
    FOR_SIZES[0],
];
const FOR_REGIONS: &[Attempt] =
    &[attempt(Closed, Matching, 500, 5).opaque(), attempt(Related(1), Both, 300, 5).opaque().thorough()];

const FOR_MEASURES: &[Attempt] = &[
    attempt(Declarations, Matching, 250, 5).opaque(),
    attempt(Closed, Matching, 150, 5).opaque(),
    attempt(Related(1), Matching, 150, 4).opaque().thorough(),
];

pub const WHOLE: Attempt = attempt(Everything, Both, 0, 0).thorough();
pub const INDUCTION: Strategy = strategy(Thorough, "induction", induction, FOR_PARTS);

/// A brief look for a contradiction among a few new hypotheses, and a longer one.
#[rustfmt::skip]
pub const SCREENING: &[Strategy] = &[
    strategy(Quick,    "nearby hypotheses",    unchanged, &[attempt(Closed, Matching, 5, 3)]),
    strategy(Middle,   "counting lemmas",      unchanged, &[attempt(Related(1), Both, 60, 5).counting().thorough()]),
    strategy(Middle,   "set instances",        first_set_instances, &[attempt(Related(1), Both, 60, 5).counting()]),
];

/// `rewriting`, `typing` and `congruence` come before these, and need no solver.
#[rustfmt::skip]
pub const PORTFOLIO: &[Strategy] = &[
    strategy(Quick,    "evaluation",           large_data, &[]),
    strategy(Quick,    "nearby hypotheses",    unchanged, &[attempt(Declarations, Matching, 20, 4), attempt(Related(1), Both, 30, 3)]),
    strategy(Quick,    "finite bound",         bounded, &[attempt(Related(1), Both, 60, 5).thorough()]),
    strategy(Quick,    "construction",         construct, FOR_PARTS),
    strategy(Quick,    "sums of sizes",        sums_of_sizes, FOR_PARTS),
    strategy(Quick,    "table summaries",      summaries, FOR_PARTS),
    strategy(Quick,    "constructor cases",    constructor_cases, FOR_DATATYPES),
    strategy(Quick,    "all hypotheses",       unchanged, &[attempt(Everything, Matching, 150, 3)]),
    strategy(Middle,   "matched witness",      alike_witness, &[attempt(Closed, Both, 60, 4).lean()]),
    strategy(Middle,   "unused number",        unused_number, FOR_SIZES),
    strategy(Middle,   "matched conclusion",   concluded_existence, FOR_PREMISES),
    strategy(Middle,   "counting lemmas",      unchanged, &[attempt(Closed, Both, 100, 4).counting().thorough()]),
    strategy(Middle,   "rewriting in context", in_context, FOR_REWRITTEN).rewriting(),
    strategy(Middle,   "updated measures",     measures, FOR_MEASURES),
    strategy(Middle,   "evaluation",           any_data, &[]),
    strategy(Middle,   "finite comprehension", finite_comprehensions, FOR_PARTS),
    strategy(Middle,   "named operators",      named_operators, &[attempt(Everything, Both, 100, 4).thorough()]),
    strategy(Middle,   "theory lemmas",        theory_lemmas, FOR_LEMMAS),
    strategy(Middle,   "structural induction", structural_induction, FOR_DATATYPES),
    strategy(Middle,   "value by value",       value_by_value, FOR_PARTS),
    strategy(Middle,   "built sequences",      built_sequences, FOR_BUILT),
    strategy(Middle,   "rearranged witness",   rearranged_witness, FOR_PARTS),
    strategy(Middle,   "changed family",       changed_family, FOR_FAMILIES),
    strategy(Middle,   "numbering",            numbering, FOR_PARTS),
    strategy(Middle,   "peeled sums",          peel, &[attempt(Declarations, Both, 200, 4), attempt(Closed, Both, 300, 4).thorough()]),
    strategy(Middle,   "short hypotheses",     unchanged, &[attempt(Related(2), Both, 100, 5).lean()]),
    strategy(Middle,   "arithmetic",           unchanged, &[attempt(Declarations, Automatic, 100, 4), attempt(Related(1), Automatic, 60, 3).numeric()]),
    strategy(Middle,   "wider hypotheses",     unchanged, &[attempt(Closed, Both, 100, 5), attempt(Closed, Both, 100, 5).folded(), attempt(Related(2), Matching, 100, 6).thorough(), attempt(Touching, Both, 150, 3)]),
    strategy(Middle,   "deeper instances",     unchanged, &[attempt(Related(1), Both, 200, 8).counting().thorough()]),
    strategy(Thorough, "fewer hypotheses",     unchanged, &[attempt(Within, Matching, 100, 3)]),
    strategy(Thorough, "induction on a state", state_induction, FOR_DATATYPES),
    strategy(Thorough, "sequence lengths",     sequence_lengths, FOR_SEQUENCES),
    strategy(Thorough, "defined operators",    defined_operators, FOR_STEPS).repeated(32),
    strategy(Thorough, "matched instances",    matched_instances, &[attempt(Declarations, Both, 100, 4).thorough()]),
    strategy(Thorough, "sets one apart",       few_apart, FOR_COUNTS),
    strategy(Thorough, "pigeonhole",           pigeonhole, FOR_SIZES),
    strategy(Thorough, "regions",              by_regions, FOR_REGIONS),
    strategy(Thorough, "unrolled recursion",   unroll, &[attempt(Declarations, Both, 100, 3).thorough(), attempt(Related(1), Matching, 150, 2).thorough()]),
    strategy(Thorough, "number lemmas",        number_lemmas, &[attempt(Related(1), Both, 150, 2), attempt(Declarations, Automatic, 150, 2), attempt(Within, Both, 150, 2)]),
    strategy(Thorough, "extrema",              extrema, FOR_PARTS),
    strategy(Thorough, "interval ends",        interval_ends, FOR_GUESSES),
    strategy(Thorough, "witnesses",            witnesses, FOR_GUESSES),
    strategy(Thorough, "searched witness",     found_witness, FOR_PARTS),
    strategy(Thorough, "likely sets",          first_set_instances, &[attempt(Related(1), Both, 200, 7), attempt(Declarations, Automatic, 200, 5)]),
    strategy(Thorough, "set instances",        set_instances, &[attempt(Declarations, Both, 30, 4)]),
    strategy(Thorough, "unfolded definitions", unfold, FOR_UNFOLDED),
    strategy(Thorough, "split goal",           split_goal, FOR_PIECES),
    strategy(Thorough, "neighbours",           neighbours, FOR_PARTS),
    INDUCTION,
    strategy(Thorough, "induction on a measure", on_measure, FOR_PARTS),
    strategy(Thorough, "induction on a rank",  on_rank, &[attempt(Related(1), Both, 60, 3), attempt(Related(1), Automatic, 150, 5)]),
    strategy(Thorough, "induction by axiom",   by_schema, &[attempt(Closed, Both, 30, 6), attempt(Related(2), Both, 30, 4)]),
    strategy(Thorough, "case split",           cases, FOR_PARTS),
    strategy(Thorough, "another seed",         unchanged, &[attempt(Related(1), Automatic, 300, 5).seed(1), attempt(Everything, Preprocessed, 250, 4).thorough().seed(1)]),
];
