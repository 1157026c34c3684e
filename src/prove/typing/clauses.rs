//! The typing laws, filed by what they conclude.

use rustc_hash::FxHashMap;

use super::index::Side;
use crate::laws::{Law, TYPING_GOALS, TYPING_LEFT_KNOWN, TYPING_RIGHT_KNOWN};
use crate::term::{Lazy, Op, Term};

pub struct Clause {
    pub law: &'static Law,
    pub premises: Vec<Term>,
    pub conclusion: Term,
    /// The letters that match only numerals.
    pub numerals: Vec<Term>,
}

type Table = FxHashMap<(Op, Option<Side>), Vec<Clause>>;

static CLAUSES: Lazy<Table> = Lazy::new(|| {
    let mut table = Table::default();
    let all = [
        (None, &TYPING_GOALS),
        (Some(Side::Left), &TYPING_LEFT_KNOWN),
        (Some(Side::Right), &TYPING_RIGHT_KNOWN),
    ];
    for (side, laws) in all {
        for law in laws.iter() {
            let (premises, conclusion) = law.statement.premises();
            let letters = law.statement.free().iter().copied();
            let numerals = letters.filter(|letter| matches!(letter.name(), "m" | "n")).collect();
            let clause = Clause { law, premises, conclusion, numerals };
            table.entry((conclusion.op(), side)).or_default().push(clause);
        }
    }
    table
});

/// The clauses for a goal with this operator, or for a question about one side of it.
pub fn concluding(op: Op, known: Option<Side>) -> &'static [Clause] {
    CLAUSES.get(&(op, known)).map_or(&[], Vec::as_slice)
}
