//! A cause and a cure for each obligation that is not proved.

use std::hash::Hash;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Entry, Session, Verdict};
use crate::explore::{self, Diagnosis, Tracer};
use crate::infer::{self, Cure, Effort, cure};
use crate::model::{Clause, Component, Context, Machine};
use crate::obligation::{Kind, Obligation};
use crate::refute::{self, Counterexample};
use crate::term::Term;
use crate::work::{Cancel, Stopped, in_parallel};

/// For how many obligations of one machine Z3 is asked for a trace.
const MOST_UNROLLED: usize = 2;

/// What the verdict and the cures so far say of an obligation that is not proved.
#[derive(Clone, Copy, PartialEq, Hash)]
enum Standing {
    Refuted,
    HasCandidate,
    Unknown,
    /// It has its cure, or is not about a state or a step.
    Settled,
}

impl Standing {
    fn of(obligation: &Obligation, entry: &Entry) -> Standing {
        match entry.verdict {
            _ if !entry.cures.is_empty() || !explore::is_about_a_step(obligation) => Standing::Settled,
            Verdict::Refuted => Standing::Refuted,
            _ if entry.candidate.is_some() => Standing::HasCandidate,
            _ => Standing::Unknown,
        }
    }
}

/// What is known of one obligation, in a form that outlasts a change of the model's layout.
#[derive(Default, Serialize, Deserialize)]
struct Explained {
    diagnosis: Option<Diagnosis>,
    /// For one that was unknown.
    counterexample: Option<Counterexample>,
    /// Each with the position of the invariant that it goes before.
    invariants: Vec<(String, usize)>,
}

/// All that a machine's runs depend on, but for the axioms.
fn behaviour(machine: &Machine) -> impl Hash {
    let meaning = |clause: &Clause| (clause.formula, clause.defined, clause.theorem);
    let of_level = |level: &&Machine| {
        let events = level.events.iter().map(|event| {
            let clauses = event.guards.iter().chain(event.witnesses.iter().map(|witness| &witness.clause));
            let formulas = clauses.map(meaning).collect::<Vec<_>>();
            let actions =
                event.actions.iter().map(|action| (action.variables.clone(), action.before_after()));
            let witnessed: Vec<Term> = event.witnesses.iter().map(|witness| witness.subject).collect();
            let refined: Vec<String> = event.refines.iter().map(|refined| refined.name.clone()).collect();
            (
                event.name.clone(),
                event.parameters.clone(),
                formulas,
                Vec::from_iter(actions),
                witnessed,
                refined,
            )
        });
        let invariants: Vec<_> = level.invariants.iter().map(meaning).collect();
        (level.variables.clone(), invariants, events.collect::<Vec<_>>())
    };
    machine.lineage().iter().map(of_level).collect::<Vec<_>>()
}

impl Session<'_> {
    /// Without `infers`, no invariants are looked for.
    pub(super) fn diagnose(
        &self,
        obligations: &[&Obligation],
        infers: bool,
        cancel: &Cancel,
        entries: &mut [Entry],
    ) -> Result<(), Stopped> {
        let is_open = |at: &usize| entries[*at].verdict != Verdict::Proved && !entries[*at].unfinished;
        let open: Vec<usize> = (0..obligations.len()).filter(is_open).collect();
        let components: Vec<&[usize]> =
            open.chunk_by(|a, b| obligations[*a].component == obligations[*b].component).collect();
        let explain = |positions: &&[usize]| {
            let mut own: Vec<(&Obligation, Entry)> =
                positions.iter().map(|at| (obligations[*at], entries[*at].clone())).collect();
            let ending = cancel.guard(|| self.explain_component(&mut own, infers));
            (own, ending)
        };
        let (explained, mut ending) = (in_parallel(&components, self.prover.options.jobs, explain), Ok(()));
        for (positions, (own, own_ending)) in components.iter().zip(explained) {
            for (at, (_, entry)) in positions.iter().zip(own) {
                entries[*at] = entry;
            }
            ending = ending.and(own_ending);
        }
        ending
    }

    fn explain_component(&self, own: &mut [(&Obligation, Entry)], infers: bool) {
        for (obligation, entry) in own.iter_mut() {
            entry.cures.extend(cure::finiteness(&self.prover, obligation, &self.contexts_of(obligation)));
        }
        let Some(machine) = own[0].0.machine.clone() else { return };
        let unproved: Vec<(&Obligation, Standing)> =
            own.iter().map(|(o, entry)| (*o, Standing::of(o, entry))).collect();
        if unproved.iter().all(|(_, standing)| *standing == Standing::Settled) {
            return;
        }
        let settings = self.project.config.explore(&machine.name);
        let sequents: Vec<_> =
            unproved.iter().map(|(o, standing)| (&o.name, o.sequent.fingerprint(), standing)).collect();
        let key = ("diagnosis", behaviour(&machine), sequents, &settings, infers, &self.prover.options.hints);
        let all = self
            .prover
            .remember(key, || self.search(&machine, &settings, &unproved, infers).unwrap_or_default());
        for ((obligation, entry), Explained { diagnosis, counterexample, invariants }) in
            own.iter_mut().zip(all)
        {
            if counterexample.is_some() {
                (entry.verdict, entry.counterexample) = (Verdict::Refuted, counterexample);
                (entry.reason, entry.open, entry.candidate) = (None, None, None);
            }
            let Some(mut diagnosis) = diagnosis else { continue };
            if matches!(obligation.kind, Kind::Grd | Kind::Sim | Kind::Var | Kind::Nat) {
                diagnosis.edit = obligation.event.as_ref().map(|event| event.place.clone());
            }
            if !invariants.is_empty() {
                let reason = "proved with more invariants, whose own obligations are proved too".into();
                entry.cures.push(Cure { reason, additions: cure::invariants(&machine, &invariants) });
            } else if diagnosis.reachable {
                entry.cures.extend(cure::guard(&self.prover, obligation));
            }
            entry.diagnosis = Some(diagnosis);
        }
    }

    fn contexts_of(&self, obligation: &Obligation) -> Vec<Arc<Context>> {
        if let Some(machine) = &obligation.machine {
            return machine.sees.clone();
        }
        let own = self.project.model.components.iter().find_map(|component| match component {
            Component::Context(context) if *context.name == *obligation.component => Some(context),
            _ => None,
        });
        own.iter().flat_map(|context| context.extends.iter().chain([*context])).cloned().collect()
    }

    /// One result for each obligation, from one search of the machine's states. Settings that do not fit
    /// the machine are for `explore` to report.
    fn search(
        &self,
        machine: &Arc<Machine>,
        settings: &explore::Settings,
        unproved: &[(&Obligation, Standing)],
        infers: bool,
    ) -> Result<Vec<Explained>, String> {
        // Without an instance of the axioms there is no state to search.
        let is_unknown = |(_, standing): &(&Obligation, Standing)| {
            matches!(standing, Standing::Unknown | Standing::Settled)
        };
        if unproved.iter().all(is_unknown) && !refute::has_instance(&self.prover, &unproved[0].0.sequent) {
            return Ok(Vec::new());
        }
        let open = unproved.iter().filter(|(_, standing)| *standing != Standing::Settled);
        let (wanted, is_refuted): (Vec<&Obligation>, _) =
            open.map(|(o, standing)| (*o, *standing == Standing::Refuted)).unzip();
        let mut tracer = Tracer::new(&self.prover, settings, machine, &wanted, is_refuted)?;
        tracer.search();
        let position =
            |obligation: &Obligation| wanted.iter().position(|other| std::ptr::eq(*other, obligation));
        let is_target = |obligation, standing| {
            infers
                && standing != Standing::Unknown
                && position(obligation).is_some_and(|at| tracer.trace_for(at).is_none())
        };
        let targets: Vec<(&Obligation, bool)> =
            unproved.iter().map(|(o, standing)| (*o, is_target(o, *standing))).collect();
        let mut inference = infer::invariants(&self.prover, settings, machine, &targets, &Effort::BRIEF)?;

        let (mut all, mut unrolled) = (Vec::new(), 0);
        for (obligation, standing) in unproved {
            let Some(at) = position(obligation) else {
                all.push(Explained::default());
                continue;
            };
            let (invariants, is_refuted) =
                (inference.formulas_for(&obligation.id()), *standing == Standing::Refuted);
            if is_refuted
                && invariants.is_empty()
                && tracer.trace_for(at).is_none()
                && unrolled < MOST_UNROLLED
            {
                unrolled += 1;
                tracer.unroll(at);
            }
            let formulas: Vec<&str> = invariants.iter().map(|(formula, _)| formula.as_str()).collect();
            let diagnosis = match tracer.trace_for(at) {
                _ if !formulas.is_empty() => Some(Diagnosis::too_weak(&formulas, is_refuted, tracer.states)),
                Some(trace) => Some(Diagnosis::reached(obligation.kind, trace.clone(), tracer.states)),
                None => is_refuted.then(|| Diagnosis::unreached(tracer.states, tracer.can_follow(at))),
            };
            all.push(Explained { diagnosis, counterexample: tracer.counterexample_for(at), invariants });
        }
        Ok(all)
    }
}
