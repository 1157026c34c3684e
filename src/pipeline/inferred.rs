//! A thorough search for the invariants that a project lacks.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Command, Control, Entry, Plan, Report, Session, Status, VERSION, Verdict};
use crate::infer::{self, Addition, Effort, cure};
use crate::model::{Component, Machine};
use crate::obligation::{self, Kind, Obligation, Refinement};

#[derive(Serialize)]
pub struct Inferred {
    version: u32,
    /// The components with an obligation that is not proved as they stand.
    pub components: Vec<Strengthened>,
    /// The obligations that stay unproved, as in `prove`'s report.
    pub obligations: Vec<Entry>,
    pub warnings: Vec<String>,
    /// The model's errors. The elements at fault were left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<String>,
    /// The searches that did not end, each with the reason.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unfinished: Vec<String>,
    #[serde(skip)]
    pub status: Status,
}

#[derive(Serialize)]
pub struct Strengthened {
    pub component: String,
    /// The invariants to add. Every obligation that they bring is proved.
    pub additions: Vec<Addition>,
    /// The obligations that are proved with them, and with those of the machines that this one refines.
    pub closes: Vec<String>,
}

impl Session<'_> {
    pub fn infer(&self, plan: &Plan, control: &Control) -> Inferred {
        let (selected, cancel, mut report) =
            (plan.selected(), self.limited(control), Report::new(Command::Prove));
        self.decide(&selected, control, &|| (), &mut report);
        report.add_errors_of(&self.project.model);
        if let Err(stopped) = self.diagnose(&selected, false, &cancel, &mut report.obligations) {
            report.lacks("the search for traces", &stopped);
        }
        let mut open: Vec<(&Obligation, Entry)> =
            selected.into_iter().zip(std::mem::take(&mut report.obligations)).collect();
        open.retain(|(_, entry)| entry.verdict != Verdict::Proved);
        let (mut components, mut stronger) = (Vec::new(), FxHashMap::default());
        for component in &self.project.model.components {
            let Component::Machine(machine) = component else { continue };
            let abstraction =
                machine.refines.as_ref().and_then(|refined| stronger.get(&refined.name)).cloned();
            let machine =
                Arc::new(Machine { refines: abstraction.or(machine.refines.clone()), ..(**machine).clone() });
            match cancel.guard(|| self.strengthen(&machine, &open)) {
                Ok(Ok((machine, found))) => {
                    open.retain(|(o, _)| *o.component != *machine.name || !found.closes.contains(&o.name));
                    components.extend(Some(found).filter(|found| !found.closes.is_empty()));
                    stronger.insert(machine.name.clone(), machine);
                }
                Ok(Err(why)) => report.unfinished.push(format!("{} was not searched: {why}", machine.name)),
                Err(stopped) => {
                    report.lacks(&format!("the search for invariants of {}", machine.name), &stopped)
                }
            }
        }
        report.obligations = open.into_iter().map(|(_, entry)| entry).collect();
        report.count();
        // Only a trace shows that no invariant can help.
        let is_wrong = |entry: &Entry| {
            entry.diagnosis.as_ref().map_or(entry.verdict == Verdict::Refuted, |d| d.reachable)
        };
        let status = match report.status() {
            Status::Fault if !report.obligations.iter().any(is_wrong) => Status::Unknown,
            other => other,
        };
        let Report { obligations, warnings, errors, unfinished, .. } = report;
        Inferred { version: VERSION, components, obligations, warnings, errors, unfinished, status }
    }

    /// The machine with the invariants that were found for it.
    fn strengthen(
        &self,
        machine: &Arc<Machine>,
        open: &[(&Obligation, Entry)],
    ) -> Result<(Arc<Machine>, Strengthened), String> {
        let own: Vec<_> =
            open.iter().filter(|(obligation, _)| *obligation.component == *machine.name).collect();
        let mut found =
            Strengthened { component: machine.name.clone(), additions: Vec::new(), closes: Vec::new() };
        if own.is_empty() {
            return Ok((machine.clone(), found));
        }
        // Generated again, they assume what was found for the abstraction.
        let deadlocks = own.iter().any(|(obligation, _)| obligation.kind == Kind::Dlf);
        let again = obligation::generate(&Component::Machine(machine.clone()), Refinement::Split, deadlocks);
        let mut unproved = Vec::new();
        for (obligation, entry) in own {
            let is_hopeless = entry.diagnosis.as_ref().is_some_and(|diagnosis| diagnosis.reachable);
            unproved.extend(
                again.iter().find(|other| other.id() == obligation.id()).map(|same| (same, !is_hopeless)),
            );
        }
        let settings = self.project.config.explore(&machine.name);
        let inference = infer::invariants(&self.prover, &settings, machine, &unproved, &Effort::THOROUGH)?;
        found.additions = cure::invariants(machine, &inference.formulas());
        found.closes = inference.closed.iter().map(|id| id.name()).collect();
        Ok((inference.machine(), found))
    }
}
