//! The judge of a set of new invariants: proofs by the kernel, or a state that shows what is missing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::doubt::Doubts;
use crate::magic::outright::follows;
use crate::model::{Clause, Component, Machine};
use crate::obligation::{self, Id, Kind, Obligation, Refinement};
use crate::prove::{Prover, Tier};
use crate::refute::{Depth, Instance, Problem};
use crate::term::Term;

/// After this many failures of the whole portfolio, only the cheaper strategies are used.
const MOST_COSTLY_FAILURES: usize = 4;

/// A new invariant, which goes before the machine's own at `position`.
#[derive(Clone)]
pub struct Lemma {
    pub clause: Clause,
    pub position: usize,
}

impl Lemma {
    pub fn owns(&self, obligation: &Obligation) -> bool {
        obligation.label.as_deref() == Some(&self.clause.label)
    }
}

pub enum Judgement {
    Proved,
    /// The values are likely to refute the obligation. They only steer the search, so nothing confirms them.
    Broken(Obligation, Instance),
    Stuck(Obligation),
}

/// Whether the kernel proves the obligation, from no theorem or WD condition but those that it proves too.
pub fn proves(prover: &Prover, obligation: &Obligation, tier: Tier) -> bool {
    follows(prover, &obligation.sequent, obligation.subject, &obligation.full_name(), tier)
}

#[derive(Clone)]
pub struct Checker<'a> {
    pub prover: &'a Prover,
    machine: &'a Machine,
    /// The costliest strategies to use.
    tier: Tier,
    /// The costliest that a proof has needed, and how often the costliest of all have failed.
    pub costliest: Tier,
    costly_failures: usize,
    /// The machine's own obligations, with their goals. A new invariant may become part of a REF's goal.
    goals: FxHashMap<Id, Term>,
    /// What may be false, so that no proof of another invariant may use it.
    pub distrusted: Doubts,
    /// The events that broke a lemma, the latest last.
    breakers: Vec<String>,
}

pub fn extended(machine: &Machine, lemmas: &[Lemma]) -> Arc<Machine> {
    let mut invariants = Vec::new();
    for position in 0..=machine.invariants.len() {
        invariants.extend(lemmas.iter().filter(|new| new.position == position).map(|new| new.clause.clone()));
        invariants.extend(machine.invariants.get(position).cloned());
    }
    Arc::new(Machine { invariants, ..machine.clone() })
}

impl<'a> Checker<'a> {
    pub fn new(prover: &'a Prover, machine: &'a Machine, tier: Tier) -> Checker<'a> {
        let all = obligation::generate(&Component::Machine(extended(machine, &[])), Refinement::Split, true);
        let goals = all.iter().map(|obligation| (obligation.id(), obligation.sequent.goal)).collect();
        Checker {
            prover,
            machine,
            tier,
            costliest: Tier::Quick,
            costly_failures: 0,
            goals,
            distrusted: Doubts::default(),
            breakers: Vec::new(),
        }
    }

    /// Uses no strategies that are costlier than these, or than the middle ones.
    pub fn confine_to(&mut self, tier: Tier) {
        self.tier = if tier == Tier::Thorough { tier } else { Tier::Middle };
    }

    /// Whether the obligation is one of the machine's own, in the split form.
    pub fn generates(&self, obligation: &Obligation) -> bool {
        self.goals.get(&obligation.id()) == Some(&obligation.sequent.goal)
    }

    /// The targets and the obligations of the `fresh` lemmas, those that are likely to fail first.
    fn due(&self, lemmas: &[Lemma], fresh: &[Lemma], targets: &[Id]) -> Vec<Obligation> {
        let component = Component::Machine(extended(self.machine, lemmas));
        let mut all = obligation::generate(
            &component,
            Refinement::Split,
            targets.iter().any(|id| id.kind == Kind::Dlf),
        );
        all.retain(|o| {
            targets.contains(&o.id())
                || fresh.iter().any(|lemma| lemma.owns(o))
                || o.kind == Kind::Ref && !self.generates(o)
        });
        for obligation in all.iter_mut().filter(|_| !self.distrusted.is_empty()) {
            *obligation = self.distrusted.removed_from(obligation);
        }
        all.sort_by_cached_key(|o| {
            let broke =
                self.breakers.iter().rposition(|name| o.event.as_ref().is_some_and(|e| e.name == *name));
            (!targets.contains(&o.id()), std::cmp::Reverse(broke))
        });
        all
    }

    /// Judges the machine with all the `lemmas`, of which all but the `fresh` ones are proved already.
    pub fn judge(&mut self, lemmas: &[Lemma], fresh: &[Lemma], targets: &[Id]) -> Judgement {
        let mut open = self.due(lemmas, fresh, targets);
        assert!(
            targets.iter().all(|id| open.iter().any(|o| o.id() == *id)),
            "an invariant removes no obligation"
        );
        let stages: [(Tier, &[Depth]); 3] =
            [(Tier::Quick, &[Depth::Guess]), (Tier::Middle, &[Depth::Deep]), (Tier::Thorough, &[])];
        // Without a lemma, the costly strategies have had their turn already.
        let is_spent = lemmas.is_empty() || self.costly_failures >= MOST_COSTLY_FAILURES;
        let last = if is_spent { Tier::Middle } else { self.tier };
        for (tier, depths) in stages.into_iter().filter(|(tier, _)| *tier <= last) {
            let mut harder = Vec::new();
            for obligation in open {
                let suggest = |depth: Depth| {
                    Problem::new(self.prover, &obligation.sequent).with_simple_functions().suggest(depth)
                };
                // Most obligations of a search fail, and a glance costs less than a failed proof.
                let mut instance = (tier == Tier::Quick).then(|| suggest(Depth::Glance)).flatten();
                if instance.is_none() {
                    if proves(self.prover, &obligation, tier) {
                        self.costliest = if tier > self.costliest { tier } else { self.costliest };
                        continue;
                    }
                    instance = depths.iter().filter(|_| tier < self.tier).find_map(|depth| suggest(*depth));
                }
                match instance {
                    Some(instance) => {
                        self.breakers.extend(obligation.event.iter().map(|event| event.name.clone()));
                        return Judgement::Broken(obligation, instance);
                    }
                    None if tier == last => {
                        self.costly_failures += usize::from(tier == Tier::Thorough);
                        return Judgement::Stuck(obligation);
                    }
                    None => harder.push(obligation),
                }
            }
            open = harder;
        }
        Judgement::Proved
    }

    /// The greatest subset of the lemmas whose own obligations are proved.
    pub fn inductive_part(&mut self, mut lemmas: Vec<Lemma>) -> Vec<Lemma> {
        while let Judgement::Broken(failed, _) | Judgement::Stuck(failed) = self.judge(&lemmas, &lemmas, &[])
        {
            lemmas.remove(lemmas.iter().position(|lemma| lemma.owns(&failed)).unwrap_or(0));
        }
        lemmas
    }

    pub fn closes_with_proved(&mut self, lemmas: &[Lemma], target: &Id) -> bool {
        matches!(self.judge(lemmas, &[], std::slice::from_ref(target)), Judgement::Proved)
    }

    fn closes(&mut self, lemmas: &[Lemma], targets: &[Id]) -> bool {
        matches!(self.judge(lemmas, lemmas, targets), Judgement::Proved)
    }

    /// Drops lemmas until the targets, or the other lemmas, need each one that is left.
    pub fn cut_down(&mut self, mut lemmas: Vec<Lemma>, targets: &[Id]) -> Vec<Lemma> {
        for at in (0..lemmas.len()).rev() {
            let others = [&lemmas[..at], &lemmas[at + 1..]].concat();
            if !others.is_empty() && self.closes(&others, targets) {
                lemmas = others;
            }
        }
        lemmas
    }
}
