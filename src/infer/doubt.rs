//! Which invariants a run may break. None of those can vouch for a new one.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::check::proves;
use crate::model::{Component, Machine};
use crate::obligation::{self, Kind, Obligation, Refinement, Role};
use crate::prove::{Prover, Tier};
use crate::term::Term;

/// What an attempt with each tier of strategies costs, roughly in proportion to its work.
const PRICES: [(Tier, usize); 3] = [(Tier::Quick, 1), (Tier::Middle, 20), (Tier::Thorough, 400)];

/// Asks for proofs while a counted budget lasts. What it cannot pay for counts as not proved.
pub struct Auditor<'a> {
    prover: &'a Prover,
    budget: usize,
    /// The fingerprints of the sequents that are proved, which cost nothing a second time.
    proved: FxHashSet<u128>,
}

impl<'a> Auditor<'a> {
    pub fn new(prover: &'a Prover, budget: usize) -> Auditor<'a> {
        Auditor { prover, budget, proved: FxHashSet::default() }
    }

    fn proves(&mut self, obligation: &Obligation) -> bool {
        let sequent = obligation.sequent.fingerprint();
        if self.proved.contains(&sequent) {
            return true;
        }
        for (tier, price) in PRICES {
            let Some(left) = self.budget.checked_sub(price) else { break };
            self.budget = left;
            if proves(self.prover, obligation, tier) {
                return self.proved.insert(sequent);
            }
        }
        false
    }
}

/// `doubtful`, and each invariant of the machine or an abstraction that is not proved from the rest.
/// It asks for every proof itself, because the run may have selected only some obligations.
pub fn unestablished(auditor: &mut Auditor, machine: &Machine, mut doubtful: Vec<Term>) -> Vec<Term> {
    let generate = |level: &Machine| {
        obligation::generate(&Component::Machine(Arc::new(level.clone())), Refinement::Split, false)
    };
    let mut due: Vec<(Obligation, Vec<Term>)> = Vec::new();
    for level in machine.lineage() {
        for obligation in generate(level) {
            let invariants = vouched_for(level, &obligation);
            due.push((obligation, invariants));
        }
    }
    loop {
        let count = doubtful.len();
        for (obligation, invariants) in &due {
            let new: Vec<Term> = invariants.iter().copied().filter(|one| !doubtful.contains(one)).collect();
            if !new.is_empty() && !auditor.proves(&without(obligation, &doubtful)) {
                doubtful.extend(new);
            }
        }
        if doubtful.len() == count {
            return doubtful;
        }
    }
}

/// The invariants that hold in the machine's runs only if the obligation does.
fn vouched_for(machine: &Machine, obligation: &Obligation) -> Vec<Term> {
    let of_levels = |levels: Vec<&Machine>| {
        let invariants = levels.into_iter().flat_map(|level| &level.invariants);
        invariants.filter(|invariant| !invariant.theorem).map(|invariant| invariant.formula).collect()
    };
    match obligation.kind {
        Kind::Inv => Vec::from_iter(obligation.subject),
        Kind::Ref => of_levels(machine.lineage()),
        Kind::Grd | Kind::Sim | Kind::Eql | Kind::Mrg | Kind::Wfis => {
            of_levels(machine.refines.iter().flat_map(|abstraction| abstraction.lineage()).collect())
        }
        _ => Vec::new(),
    }
}

/// The obligation without the doubtful invariants, but for the one that it is about.
pub fn without(obligation: &Obligation, doubtful: &[Term]) -> Obligation {
    let is_doubtful = |formula: Term| doubtful.contains(&formula) && obligation.subject != Some(formula);
    let sequent = obligation.sequent.without(|_, h| h.role == Role::Invariant && is_doubtful(h.formula));
    Obligation { sequent, ..obligation.clone() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::Options;

    #[test]
    fn an_invariant_that_the_budget_does_not_reach_stays_in_doubt() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("M.eventb");
        let text = "machine M variables a b invariants @a a ≥ 0 @b b ≥ 0
                    events event INITIALISATION then @a a, b ≔ 1, 2 end end";
        std::fs::write(&file, text).unwrap();
        let Ok(model) = crate::load::load(&[file], &Default::default()) else { panic!("it loads") };
        let Component::Machine(machine) = &model.components[0] else { panic!("it is a machine") };
        let prover = Prover::new(Options::default());
        let in_doubt = |budget| unestablished(&mut Auditor::new(&prover, budget), machine, Vec::new());
        assert_eq!(in_doubt(2), []);
        assert_eq!(in_doubt(1), [machine.invariants[1].formula]);
    }
}
