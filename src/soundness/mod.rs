//! Seeded tests that hold the provers against `eval`, which shares no logic with them.

mod agreement;
mod congruence;
mod construction;
mod definitions;
mod equations;
mod kernel;
mod mutation;
mod random;
mod recheck;
mod refinement;
mod tables;

use crate::eval::{Carriers, Evaluator};
use crate::model::{Model, Place};
use crate::obligation::{Hypothesis, Id, Kind, Obligation, Role, Sequent};
use crate::prove::{Options, Prover};
use crate::term::Term;

/// `OBLIGO_ROUNDS=20 cargo test soundness` runs twenty times as many cases.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("OBLIGO_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

fn evaluator(size: u32) -> Evaluator {
    Evaluator::new(Carriers { default: size, sizes: Default::default() }, 2_000_000)
}

fn prover(budget: f64) -> Prover {
    Prover::new(Options { budget, ..Options::default() })
}

fn theorem(hypotheses: &[Term], goal: Term) -> Obligation {
    let axioms =
        hypotheses.iter().map(|formula| Hypothesis::new("C", "axiom", Role::Axiom, *formula)).collect();
    Obligation::new(
        Id::new("C", None, Some("goal"), Kind::Thm),
        &Place::whole("C"),
        Sequent::of(axioms, goal),
    )
}

fn load_text(text: &str) -> Model {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("model.eventb");
    std::fs::write(&file, text).unwrap();
    crate::load::load(&[file], &Default::default()).unwrap_or_else(|errors| panic!("{text}\n{}", errors[0]))
}
