//! Z3 in long-lived worker processes. The only module that sees `z3`.

mod engine;
mod worker;

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::term::{HoldsTerms, Memo, Term, fingerprint};
pub use engine::version;
use worker::Worker;
pub use worker::{SUBCOMMAND, serve};

/// How Z3 looks for a proof.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub enum Search {
    /// Instantiates quantifiers by triggers only; quick to give up.
    Matching,
    /// Also from candidate models.
    Both,
    /// `Both`, after equations are solved and propagated.
    Preprocessed,
    /// Z3's own choice of tactics, which knows non-linear arithmetic best.
    Automatic,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub search: Search,
    /// Z3's deterministic measure of work.
    pub rlimit: u32,
    /// How many instantiations may follow from one another, which cuts matching loops short.
    pub depth: u32,
    pub seed: u32,
}

#[derive(Hash, Serialize, Deserialize)]
pub struct Query {
    pub script: String,
    pub settings: Settings,
    /// Constants to read from a model: Boolean if the name starts with `b`, else integer.
    pub read: Vec<String>,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub enum Answer {
    Unsat,
    Sat(Vec<i64>),
    Unknown,
    /// A crash or the clock, which another run might not meet.
    Failed(String),
}

// SAFETY: it holds only numbers and text.
unsafe impl HoldsTerms for Answer {
    fn terms(&self) -> impl Iterator<Item = Term> {
        std::iter::empty()
    }
}

thread_local! {
    static FAILURES: Cell<usize> = const { Cell::new(0) };
}

/// The result of `work`, and whether it is repeatable: no crash or timeout cost it an answer.
pub fn watched<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let before = FAILURES.get();
    (work(), FAILURES.get() == before)
}

/// `work`, once for each key. Whoever uses a result that is not repeatable is [`watched`] as if they had made it.
pub fn remembered<T: Clone>(memo: &Memo<u128, (T, bool)>, key: u128, work: impl FnOnce() -> T) -> T {
    let (value, repeatable) = memo.get_or(key, || watched(work));
    FAILURES.set(FAILURES.get() + usize::from(!repeatable));
    value
}

/// Hands queries to idle workers, and starts one when none is idle.
pub struct Solver {
    /// The obligo binary; without it, Z3 runs in this process and has no clock.
    program: Option<PathBuf>,
    patience: Duration,
    idle: Mutex<Vec<Worker>>,
    answers: Memo<u128, Answer>,
}

impl Solver {
    pub fn new(program: Option<PathBuf>, patience: Duration) -> Solver {
        Solver { program, patience, idle: Mutex::default(), answers: Memo::default() }
    }

    pub fn check(&self, query: &Query) -> Answer {
        crate::work::checkpoint();
        let answer = self.answer(query);
        FAILURES.set(FAILURES.get() + usize::from(matches!(answer, Answer::Failed(_))));
        answer
    }

    fn answer(&self, query: &Query) -> Answer {
        self.answers.get_or_sparingly(fingerprint(query), || match &self.program {
            None => engine::check(query),
            Some(program) => {
                let idle = self.idle.lock().unwrap().pop();
                let worker = idle
                    .map_or_else(|| Worker::start(program).map_err(|e| format!("cannot start Z3: {e}")), Ok);
                let asked = worker.and_then(|mut worker| {
                    let answer = worker.ask(query, self.patience)?;
                    self.idle.lock().unwrap().push(worker);
                    Ok(answer)
                });

                asked.unwrap_or_else(Answer::Failed)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remembered_failure_counts_for_each_of_its_users() {
        let solver = Solver::new(Some("no such program".into()), Duration::from_secs(1));
        let settings = Settings { search: Search::Both, rlimit: 1, depth: 1, seed: 0 };
        let ask = || solver.check(&Query { script: String::new(), settings, read: Vec::new() });
        let memo = Memo::default();
        for _ in 0..2 {
            assert!(!watched(|| remembered(&memo, 0, ask)).1);
            assert!(watched(|| remembered(&memo, 1, || Answer::Unknown)).1);
        }
    }
}
