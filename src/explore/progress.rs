//! Progress properties of processes that begin and end operations, decided by a search for fair cycles.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::lasso::{Activity, Fairness, Lasso, Processes, Runs};
use super::search::Limits;
use super::system::{Move, System};
use super::walk::Walk;
use super::{Check, Outcome};
use crate::eval::Value;
use crate::magic::{Finding, Kind};
use crate::model::Machine;
use crate::term::{OrderedSet, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
pub enum Property {
    /// A process that runs alone ends its operation
    ObstructionFree,
    /// While a process that has not failed is in an operation, some operation ends
    NonBlocking,
    /// A process that has not failed ends its operation
    WaitFree,
    /// Non-blocking where no process fails
    WeaklyNonBlocking,
    /// Wait-free where no process fails
    WeaklyWaitFree,
}

impl Property {
    fn without_failures(self) -> Property {
        match self {
            Property::NonBlocking => Property::WeaklyNonBlocking,
            Property::WaitFree => Property::WeaklyWaitFree,
            other => other,
        }
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Progress {
    /// The parameter that names the process. An event without it is the environment's.
    pub process: String,
    /// Each event that begins an operation, with those that end it.
    pub operations: BTreeMap<String, Vec<String>>,
    pub fairness: Fairness,
    pub failures: bool,
    pub properties: Vec<Property>,
}

impl Default for Progress {
    fn default() -> Progress {
        let (process, operations, fairness) = Default::default();
        Progress {
            process,
            operations,
            fairness,
            failures: true,
            properties: Property::value_variants().to_vec(),
        }
    }
}

/// The processes met so far, and the tags of a walk: for each process, the event that began its operation.
#[derive(Default)]
struct Roster {
    processes: OrderedSet<Value>,
    pending: OrderedSet<BTreeMap<usize, usize>>,
}

pub struct Liveness<'a> {
    settings: &'a Progress,
    machine: &'a Machine,
    parameter: Term,
}

impl<'a> Liveness<'a> {
    pub fn new(machine: &'a Machine, settings: &'a Progress) -> Result<Liveness<'a>, String> {
        if settings.process.is_empty() || settings.operations.is_empty() {
            return Err("progress needs the parameter that names the process, and an operation".into());
        }
        let named = |parameter: &&Term| parameter.name() == settings.process;
        for name in settings.operations.iter().flat_map(|(begin, ends)| ends.iter().chain([begin])) {
            let own = machine.event(name)?.parameters.iter().find(named);
            own.ok_or(format!("{name} has no parameter `{}`", settings.process))?;
        }
        let all: OrderedSet<&Term> =
            machine.events.iter().flat_map(|event| &event.parameters).filter(named).collect();
        match all.len() {
            1 => Ok(Liveness { settings, machine, parameter: *all[0] }),
            _ => Err(format!("the parameter `{}` has several types", settings.process)),
        }
    }

    fn observe(
        &self,
        system: &System,
        roster: &mut Roster,
        tag: Option<u32>,
        taken: &Move,
    ) -> Result<(u32, Activity), String> {
        let (events, operations) = (&self.machine.events, &self.settings.operations);
        let event = &events[taken.event];
        let tag = tag.unwrap_or_else(|| roster.pending.insert_full(BTreeMap::new()).0 as u32);
        let Some(process) = system.parameter(taken, self.parameter) else {
            return Ok((tag, Activity::default()));
        };
        let process = roster.processes.insert_full(process.clone()).0;
        let by = (1 as Processes).checked_shl(process as u32).ok_or("there are more than 64 processes")?;
        let (begins, ends) =
            (operations.contains_key(&event.name), operations.values().flatten().any(|e| *e == event.name));
        if !(begins || ends) {
            return Ok((tag, Activity { by, begins, ends }));
        }
        let mut pending = roster.pending[tag as usize].clone();
        if begins && pending.insert(process, taken.event).is_some() {
            return Err(format!("a process can take {} during another operation", event.name));
        }
        if ends
            && pending
                .remove(&process)
                .is_none_or(|begin| !operations[&events[begin].name].contains(&event.name))
        {
            return Err(format!("a process can take {} outside the operations that it ends", event.name));
        }
        Ok((roster.pending.insert_full(pending).0 as u32, Activity { by, begins, ends }))
    }

    pub fn check(&self, system: &mut System, limits: &Limits) -> Result<(Vec<Check>, Vec<Finding>), String> {
        let (mut roster, mut misfit) = (Roster::default(), None);
        let walk = Walk::new(system, limits, |system, tag, taken| {
            self.observe(system, &mut roster, tag, taken).map_err(|why| misfit = Some(why)).ok()
        });
        if let Some(why) = misfit {
            return Err(format!("the operations do not fit the machine: {why}"));
        }
        let asked = self.settings.properties.iter();
        let properties: OrderedSet<Property> = asked
            .map(|property| if self.settings.failures { *property } else { property.without_failures() })
            .collect();
        let (mut checks, mut findings) = (Vec::new(), Vec::new());
        for property in properties {
            let before = findings.len();
            for begin in 0..self.machine.events.len() {
                let starved = (0..roster.processes.len()).filter_map(|process| {
                    let waits = |state: &usize| {
                        roster.pending[walk.tag(*state) as usize].get(&process) == Some(&begin)
                    };
                    let states: Vec<usize> = (0..walk.edges.len()).filter(waits).collect();
                    self.starve(&walk, &states, 1 << process, property)
                        .map(|(lasso, stopped)| (process, lasso, stopped))
                });
                if let Some((process, lasso, stopped)) = starved.min_by_key(|(_, lasso, _)| lasso.entry) {
                    let name =
                        |at: usize| system.notation.binding(self.parameter, &roster.processes[at]).value;
                    let stopped: Vec<String> =
                        (0..roster.processes.len()).filter(|at| stopped >> at & 1 == 1).map(name).collect();
                    let finding = self.finding(property, begin, &name(process), &stopped);
                    let mut trace = walk.reached.trace(system, Some(lasso.entry));
                    let cycle = Some(trace.len());
                    trace.extend(
                        lasso
                            .cycle
                            .iter()
                            .map(|(state, position)| walk.reached.step(system, Some(*state), *position)),
                    );
                    findings.push(Finding { trace, cycle, ..finding });
                }
            }
            let outcome = Outcome::of(findings.len() > before, walk.complete);
            checks.push(Check { name: property.name(), outcome, states: walk.reached.states.len() });
        }
        Ok((checks, findings))
    }

    /// A run that stays in `states` and breaks the property, and the processes that it stops for good.
    fn starve(
        &self,
        walk: &Walk<Activity>,
        states: &[usize],
        victim: Processes,
        property: Property,
    ) -> Option<(Lasso, Processes)> {
        let allows = |step: Activity| match property {
            Property::ObstructionFree => step.by == victim && !step.ends,
            Property::NonBlocking | Property::WeaklyNonBlocking => !step.ends,
            Property::WaitFree | Property::WeaklyWaitFree => !(step.by == victim && step.ends),
        };
        let fair = Runs { walk, fairness: self.settings.fairness, owed: Processes::MAX, allows: &allows };
        if let Some(lasso) = fair.find(states) {
            return Some((lasso, 0));
        }
        if matches!(property, Property::WeaklyNonBlocking | Property::WeaklyWaitFree) {
            return None;
        }
        // Any other process that gets no turn may have failed.
        let lasso = Runs { owed: victim, ..fair }.find(states)?;
        let stepping =
            lasso.cycle.iter().fold(victim, |all, (state, at)| all | walk.edges[*state][*at].label.by);
        let enabled =
            lasso.cycle.iter().fold(fair.enabled(lasso.entry), |all, (state, _)| all | fair.enabled(*state));
        Some((lasso, enabled & !stepping))
    }

    fn finding(&self, property: Property, begin: usize, victim: &str, stopped: &[String]) -> Finding {
        let (event, stopped) = (&self.machine.events[begin], stopped.join(" and "));
        let how = match property {
            Property::ObstructionFree => ", though it runs alone".to_owned(),
            Property::NonBlocking | Property::WeaklyNonBlocking => ", and no other operation ends".to_owned(),
            _ => String::new(),
        };
        let failed = match stopped.is_empty() || property == Property::ObstructionFree {
            true => String::new(),
            false => format!(", once {stopped} has failed"),
        };
        let message = format!(
            "not {} on this instance: {victim} never ends its operation{how}{failed}",
            property.name()
        );
        Finding {
            labels: vec![property.name()],
            ..Finding::new(Kind::NoProgress, &self.machine.name, &event.name, &event.place, message)
        }
    }
}
