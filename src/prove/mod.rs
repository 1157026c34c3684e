//! Strategies, the search for counterexamples, scheduling and the cache: sequent in, verdict out.

mod cache;
mod core;
mod counterexample;
mod decide;
mod hint;
mod instance;
mod portfolio;
mod prover;
mod schedule;
mod select;
mod task;
mod transform;
mod typing;
mod witness;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

pub use self::core::Care;
pub use cache::write_atomically;
pub use counterexample::{Binding, Counterexample, Notation};
pub use decide::{Outcome, Proof, Verdict};
pub use hint::Hint;
pub use instance::{Depth, Instance, Problem};
pub use portfolio::Tier;
pub use prover::Prover;
pub use schedule::{Decided, STACK_BYTES, in_parallel};
#[cfg(test)]
pub use {task::Task, transform::construct};

pub struct Options {
    /// The binary to start as a Z3 worker; without it, Z3 runs in this process.
    pub worker: Option<PathBuf>,
    /// The backstop for one Z3 query.
    pub timeout: Duration,
    /// A factor on every deterministic budget.
    pub budget: f64,
    pub simplify: bool,
    pub jobs: usize,
    /// By `Component/obligation`.
    pub hints: BTreeMap<String, Vec<Hint>>,
    pub cache: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Options {
        let (timeout, hints) = (Duration::from_secs(10), BTreeMap::new());
        Options { worker: None, timeout, budget: 1.0, simplify: true, jobs: 1, hints, cache: None }
    }
}
