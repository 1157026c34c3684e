//! Whether some hypotheses can all hold: an example, a proof that none exists, or neither.

use serde::{Deserialize, Serialize};

use super::outright;
use crate::model::{Event, Machine};
use crate::obligation::Sequent;
use crate::prove::{Care, Prover};
use crate::refute::{Counterexample, Depth, Problem, has_tiny_example};

#[derive(Serialize, Deserialize)]
pub enum Truth {
    /// The goal follows from the hypotheses at these positions, and from no fewer of them.
    Follows(Vec<usize>),
    Fails(Box<Counterexample>),
    Open,
}

/// Decides a sequent whose goal is usually `⊥`, so that a counterexample is an example.
pub fn settle(
    prover: &Prover,
    sequent: &Sequent,
    care: Care,
    machine: Option<&Machine>,
    event: Option<&Event>,
) -> Truth {
    if care != Care::Full {
        return prover.remember((sequent.fingerprint(), care), || {
            // Most hypotheses can hold, and this costs much less than asking Z3 for their contradiction.
            if has_tiny_example(prover, sequent) {
                return Truth::Open;
            }
            follows(prover, sequent, care).unwrap_or(Truth::Open)
        });
    }
    search(prover, sequent, machine, event, |care| follows(prover, sequent, care))
}

/// Decides whether a machine's invariants imply a goal, without narrowing down a proof's hypotheses.
pub fn decide(prover: &Prover, sequent: &Sequent, machine: &Machine) -> Truth {
    let hints = prover.hints(&format!("{}/absolute/DLF", machine.name));
    search(prover, sequent, Some(machine), None, |care| {
        let (_, used) = outright::support(prover, sequent, |left| prover.support(left, hints, care))?;
        Some(Truth::Follows(used))
    })
}

/// Looks for an example and for a proof by turns, the cheap ways first.
fn search(
    prover: &Prover,
    sequent: &Sequent,
    machine: Option<&Machine>,
    event: Option<&Event>,
    proof: impl Fn(Care) -> Option<Truth>,
) -> Truth {
    let problem = Problem::new(prover, sequent).with_simple_functions();
    let example = |depth: Depth| {
        let instance = problem.find(depth).filter(|instance| instance.unchecked.is_empty())?;
        Some(Truth::Fails(Box::new(Counterexample::new(&problem, &instance, machine, event))))
    };
    example(Depth::Glance)
        .or_else(|| proof(Care::Screen))
        .or_else(|| example(Depth::Guess))
        .or_else(|| proof(Care::Full))
        .or_else(|| example(Depth::Deep))
        .unwrap_or(Truth::Open)
}

fn follows(prover: &Prover, sequent: &Sequent, care: Care) -> Option<Truth> {
    let (sequent, used) = outright::support(prover, sequent, |left| prover.support(left, &[], care))?;
    Some(Truth::Follows(prover.minimal_support(
        &sequent,
        used,
        &[],
        if care == Care::Glance { Care::Screen } else { care },
    )))
}
