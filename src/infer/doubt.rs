//! Which invariants and witnesses a run may break. None of those can vouch for a new invariant.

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

/// The hypotheses that may be false in a run.
#[derive(Clone, Default, PartialEq)]
pub struct Doubts {
    pub invariants: FxHashSet<Term>,
    /// The events, by machine and name, whose witnesses may have no value.
    witnesses: FxHashSet<(Arc<str>, String)>,
}

impl Doubts {
    pub fn is_empty(&self) -> bool {
        self.invariants.is_empty() && self.witnesses.is_empty()
    }

    /// What holds in the machine's runs only if the obligation does.
    fn about(machine: &Machine, obligation: &Obligation) -> Doubts {
        Doubts {
            invariants: vouched_for(machine, obligation).into_iter().collect(),
            witnesses: event_of(obligation).filter(|_| obligation.kind == Kind::Wfis).into_iter().collect(),
        }
    }

    fn covers(&self, other: &Doubts) -> bool {
        self.invariants.is_superset(&other.invariants) && self.witnesses.is_superset(&other.witnesses)
    }

    /// The obligation without these hypotheses. An invariant stays for the proof that a step keeps it.
    pub fn removed_from(&self, obligation: &Obligation) -> Obligation {
        let kept = obligation.subject.filter(|_| obligation.kind == Kind::Inv);
        let mut witnesses = Vec::new();
        if let Some(event) = &obligation.event
            && event_of(obligation).is_some_and(|event| self.witnesses.contains(&event))
        {
            witnesses.extend(event.witnesses.iter().map(|w| format!("{}/{}", event.name, w.clause.label)));
        }
        let sequent = obligation.sequent.without(|_, h| match h.role {
            Role::Invariant => self.invariants.contains(&h.formula) && kept != Some(h.formula),
            Role::Choice => witnesses.iter().any(|label| **label == *h.label),
            Role::Axiom | Role::Guard => false,
        });
        Obligation { sequent, ..obligation.clone() }
    }
}

fn event_of(obligation: &Obligation) -> Option<(Arc<str>, String)> {
    Some((obligation.component.clone(), obligation.event.as_ref()?.name.clone()))
}

/// `doubts`, and each invariant or witness of the machine or an abstraction that is not proved from the rest.
/// It asks for every proof itself, because the run may have selected only some obligations.
pub fn unestablished(auditor: &mut Auditor, machine: &Machine, mut doubts: Doubts) -> Doubts {
    let generate = |level: &Machine| {
        obligation::generate(&Component::Machine(Arc::new(level.clone())), Refinement::Split, false)
    };
    let mut due: Vec<(Doubts, Obligation)> = Vec::new();
    for level in machine.lineage() {
        due.extend(generate(level).into_iter().map(|one| (Doubts::about(level, &one), one)));
    }
    loop {
        let before = doubts.clone();
        for (at_stake, obligation) in &due {
            if !doubts.covers(at_stake) && !auditor.proves(&doubts.removed_from(obligation)) {
                doubts.invariants.extend(&at_stake.invariants);
                doubts.witnesses.extend(at_stake.witnesses.iter().cloned());
            }
        }
        if doubts == before {
            return doubts;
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
        let in_doubt = |budget| unestablished(&mut Auditor::new(&prover, budget), machine, Doubts::default());
        assert!(in_doubt(2).is_empty());
        assert_eq!(Vec::from_iter(in_doubt(1).invariants), [machine.invariants[1].formula]);
    }
}
