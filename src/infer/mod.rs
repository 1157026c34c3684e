//! Finds what a model lacks: invariants, and axioms that sets are finite. Only the kernel accepts a find.

mod check;
mod choose;
mod cubes;
pub mod cure;
mod doubt;
mod learn;
mod linear;
mod material;
mod samples;
mod templates;

use std::sync::Arc;

use crate::explore::{self, Layout, Reach, Settings};
use crate::model::Machine;
use crate::obligation::{Id, Kind, Obligation};
use crate::prove::{Prover, Tier};
use crate::refute::{Notation, Problem};
use crate::term::Term;
use check::{Checker, Lemma};
pub use cure::{Addition, Cure};
use doubt::Auditor;
use learn::Learner;
use samples::Samples;

/// The counted budgets of a search.
pub struct Effort {
    /// How many sets of candidates may fail, for one machine and for one of its obligations.
    rounds: usize,
    rounds_per_target: usize,
    /// The sizes of the first instances to sample, and how far to sample each.
    sizes: &'static [u32],
    reach: Reach,
    /// How many atoms a counterexample is described in, and how many cubes are taken from it.
    atoms: usize,
    cubes: usize,
    /// How many variables a cube may quantify, besides those of its obligation.
    spare_names: usize,
    tier: Tier,
    /// What an `Auditor` may spend to show that the model's own invariants hold.
    audit: usize,
}

impl Effort {
    pub const BRIEF: Effort = Effort {
        rounds: 12,
        rounds_per_target: 9,
        sizes: &[2, 3],
        reach: Reach { states: 200, fuel: 200_000 },
        atoms: 150,
        cubes: 10,
        spare_names: 1,
        tier: Tier::Middle,
        audit: 5_000,
    };
    pub const THOROUGH: Effort = Effort {
        rounds: 200,
        rounds_per_target: 60,
        sizes: &[2, 3, 4],
        reach: Reach { states: 800, fuel: 1_000_000 },
        atoms: 400,
        cubes: 30,
        spare_names: 2,
        tier: Tier::Thorough,
        audit: 50_000,
    };

    fn times(&self, factor: f64) -> Effort {
        let scaled = |count: usize| (count as f64 * factor).ceil() as usize;
        let (rounds, rounds_per_target) = (scaled(self.rounds), scaled(self.rounds_per_target));
        Effort {
            rounds,
            rounds_per_target,
            reach: self.reach.times(factor),
            audit: scaled(self.audit),
            ..*self
        }
    }
}

/// New invariants for one machine. The kernel has proved every obligation that they bring with them.
pub struct Inference<'a> {
    machine: &'a Machine,
    checker: Checker<'a>,
    lemmas: Vec<Lemma>,
    /// The obligations that are proved with them.
    pub closed: Vec<Id>,
}

/// Where an invariant has to stand for the obligation to assume it, if it can assume one at all.
fn position_for(machine: &Machine, obligation: &Obligation) -> Option<usize> {
    let own = || machine.invariants.iter().position(|i| obligation.label.as_deref() == Some(&i.label));
    match (&obligation.event, obligation.kind) {
        _ if !explore::is_about_a_step(obligation) => None,
        (Some(event), _) if event.is_initialisation() => None,
        (None, Kind::Wd | Kind::Thm) => own(),
        _ => Some(machine.invariants.len()),
    }
}

/// `unproved` are the machine's obligations that are not proved, each with whether to try to close it.
pub fn invariants<'a>(
    prover: &'a Prover,
    settings: &Settings,
    machine: &'a Arc<Machine>,
    unproved: &[(&Obligation, bool)],
    effort: &Effort,
) -> Result<Inference<'a>, String> {
    let effort = effort.times(prover.options.budget);
    let mut inference = Inference {
        machine,
        checker: Checker::new(prover, machine, effort.tier),
        lemmas: Vec::new(),
        closed: Vec::new(),
    };
    let wanted =
        unproved.iter().filter(|(obligation, wanted)| *wanted && inference.checker.generates(obligation));
    let mut targets: Vec<(usize, Id)> =
        wanted.filter_map(|(o, _)| Some((position_for(machine, o)?, o.id()))).collect();
    targets.sort_by_key(|(position, _)| *position);
    if targets.is_empty() {
        return Ok(inference);
    }
    let in_doubt = |closed: &[Id]| -> Vec<Term> {
        let open = unproved.iter().filter(|(o, _)| o.kind == Kind::Inv && !closed.contains(&o.id()));
        open.filter_map(|(obligation, _)| obligation.subject).collect()
    };

    let (layout, axioms) =
        (Layout::new(machine, settings.added_guards(machine)?), explore::axioms(machine, settings)?);
    let problem = Problem::new(prover, &axioms).with_simple_functions();
    let notation = Notation::of(&problem);
    let mut samples = Samples::new(&layout, &problem, &notation);
    samples.required = in_doubt(&[]);
    for size in effort.sizes {
        for instance in problem.varied_instances(*size).iter().take(2) {
            samples.add(instance, effort.reach);
        }
    }
    let mut learner = Learner::new(&layout, &effort, inference.checker.clone(), samples);
    for (position, target) in targets {
        if let Some(lemmas) = learner.close(&target, position, &inference.lemmas) {
            inference.lemmas.extend(lemmas);
            inference.closed.push(target);
        }
    }
    inference.checker.confine_to(learner.checker.costliest);
    let mut auditor = Auditor::new(prover, effort.audit);
    while !inference.lemmas.is_empty() {
        let mut known = inference.checker.distrusted.clone();
        known.invariants.extend(in_doubt(&inference.closed));
        let distrusted = doubt::unestablished(&mut auditor, &inference.machine(), known);
        if distrusted == inference.checker.distrusted {
            break;
        }
        inference.checker.distrusted = distrusted;
        inference.keep_what_is_proved();
    }
    inference.lemmas = inference.checker.cut_down(inference.lemmas, &inference.closed);
    Ok(inference)
}

impl Inference<'_> {
    fn keep_what_is_proved(&mut self) {
        self.lemmas = self.checker.inductive_part(std::mem::take(&mut self.lemmas));
        let Inference { checker, lemmas, closed, .. } = self;
        closed.retain(|target| checker.closes_with_proved(lemmas, target));
        if self.closed.is_empty() {
            self.lemmas.clear();
        }
    }

    /// Each formula, with the position among the machine's invariants that it is to go before.
    pub fn formulas(&self) -> Vec<(String, usize)> {
        written(&self.lemmas)
    }

    /// The formulas that one of the closed obligations needs.
    pub fn formulas_for(&mut self, target: &Id) -> Vec<(String, usize)> {
        match self.closed.len() {
            _ if !self.closed.contains(target) => Vec::new(),
            1 => self.formulas(),
            _ => written(&self.checker.cut_down(self.lemmas.clone(), std::slice::from_ref(target))),
        }
    }

    /// The machine with the new invariants.
    pub fn machine(&self) -> Arc<Machine> {
        check::extended(self.machine, &self.lemmas)
    }
}

fn written(lemmas: &[Lemma]) -> Vec<(String, usize)> {
    lemmas.iter().map(|lemma| (lemma.clause.formula.to_string(), lemma.position)).collect()
}
