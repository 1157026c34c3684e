//! Results as data: what every format shows, and what the exit code says.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Outcome, Plan, Profile, Shard, Verdict};
use crate::explore::{Diagnosis, Exploration};
use crate::infer::Cure;
use crate::magic::{Finding, Kind};
use crate::model::{Model, Place};
use crate::obligation::Obligation;
use crate::project::Project;
use crate::refute::Counterexample;
use crate::source::Diagnostic;
use crate::term::OrderedSet;
use crate::work::Stopped;

pub const VERSION: u32 = 1;

/// What a subcommand's exit code says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Fine = 0,
    Fault = 1,
    BadInput = 2,
    Unknown = 3,
}

/// What made a report, which decides how its findings count.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    #[default]
    Prove,
    Explain,
    Magic,
    Explore,
}

fn is_false(flag: &bool) -> bool {
    !flag
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub component: String,
    pub name: String,
    pub verdict: Verdict,
    pub place: Place,
    pub goal: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strategy: Option<String>,
    /// Theorems and WD obligations, as `Component/name`, that the proof may rest on and that this
    /// run has not proved.
    #[serde(default)]
    pub assumes: Vec<String>,
    /// With `--recheck`: whether the second path confirmed every leaf of the proof. It is `false` also for
    /// an unknown whose proof had a false leaf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rechecked: Option<bool>,
    /// The leaves that it did not confirm.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unconfirmed: Vec<String>,
    /// Whether its hypotheses were shown to be contradictory.
    #[serde(default, skip_serializing_if = "is_false")]
    pub vacuous: bool,
    /// Whether its component lost an element to an error, or depends on one that did.
    #[serde(default, skip_serializing_if = "is_false")]
    pub provisional: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub witnesses: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diagnosis: Option<Diagnosis>,
    /// Additions to the model, each set of which is proved to close it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cures: Vec<Cure>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub open: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub candidate: Option<Counterexample>,
    /// Whether the run was stopped before it had done with this obligation.
    #[serde(default, skip_serializing_if = "is_false")]
    pub unfinished: bool,
    /// Whether the team has recorded that it is unknown.
    #[serde(default, skip_serializing_if = "is_false")]
    pub accepted: bool,
    /// With `--timings`, for a result that did not come from the cache.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub milliseconds: Option<f64>,
}

impl Entry {
    /// `assumes` starts as every obligation that the proof may rest on; `Report::settle` narrows it.
    pub fn new(obligation: &Obligation, outcome: Outcome) -> Entry {
        let hypotheses =
            outcome.used.iter().flat_map(|position| &obligation.sequent.hypothesis(*position).rests_on);
        let rests_on = hypotheses.chain(&obligation.rests_on).map(ToString::to_string);
        let refuted = outcome.verdict == Verdict::Refuted;
        Entry {
            component: obligation.component.to_string(),
            name: obligation.name.clone(),
            verdict: outcome.verdict,
            place: obligation.place.clone(),
            goal: obligation.sequent.goal.to_string(),
            strategy: outcome.strategy,
            assumes: if outcome.verdict == Verdict::Proved { rests_on.collect() } else { Vec::new() },
            rechecked: outcome.rechecked,
            unconfirmed: outcome.unconfirmed,
            vacuous: false,
            provisional: false,
            witnesses: outcome.witnesses,
            counterexample: outcome.counterexample.clone().filter(|_| refuted),
            diagnosis: None,
            cures: Vec::new(),
            reason: outcome.reason,
            open: outcome.open,
            candidate: outcome.counterexample.filter(|_| !refuted),
            unfinished: false,
            accepted: false,
            milliseconds: None,
        }
    }

    pub fn is_proved_outright(&self) -> bool {
        self.verdict == Verdict::Proved && self.assumes.is_empty()
    }

    /// Whether it is unknown, but has a candidate counterexample or a trace, or needs what the model lacks.
    pub fn is_probably_false(&self) -> bool {
        self.verdict == Verdict::Unknown
            && (self.candidate.is_some() || self.diagnosis.is_some() || !self.cures.is_empty())
    }

    pub fn is_unconfirmed(&self) -> bool {
        self.verdict == Verdict::Proved && self.rechecked == Some(false)
    }

    /// Whether obligo found a proof, and the second path showed it to be wrong.
    pub fn has_false_leaf(&self) -> bool {
        self.verdict == Verdict::Unknown && self.rechecked == Some(false)
    }

    pub fn is_decided(&self) -> bool {
        self.verdict != Verdict::Unknown
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.component, self.name)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub obligations: usize,
    /// Without those that assume something unproved.
    pub proved: usize,
    pub proved_assuming: usize,
    pub vacuous: usize,
    pub refuted: usize,
    pub unknown: usize,
    /// Of the unknown ones that are not accepted.
    pub probably_false: usize,
    pub accepted: usize,
    /// With `--recheck`: the proofs that the second path confirmed, and the others.
    #[serde(skip_serializing_if = "is_zero")]
    pub confirmed: usize,
    #[serde(skip_serializing_if = "is_zero")]
    pub unconfirmed: usize,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Report {
    pub version: u32,
    pub command: Command,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    pub obligations: Vec<Entry>,
    pub findings: Vec<Finding>,
    /// What `magic` showed to be feasible.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub examples: Vec<Finding>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub explored: Vec<Exploration>,
    /// The errors in the input, whose elements were dropped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<String>,
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default)]
    pub summary: Summary,
    /// The checks that did not end, each with the reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unfinished: Vec<String>,
    /// With `--profile`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
    /// How many verdicts came from the cache. No format has it, so that a report is the same either way.
    #[serde(skip)]
    pub cached: usize,
}

impl Report {
    pub fn new(command: Command) -> Report {
        Report { version: VERSION, command, ..Report::default() }
    }

    /// Puts the warnings that were known before the run ahead of the run's own.
    pub fn add_warnings_of(&mut self, project: &Project, plan: &Plan) {
        let of_model = project.model.warnings().map(Diagnostic::summary);
        self.warnings.splice(0..0, plan.warnings.iter().cloned().chain(of_model));
    }

    pub(super) fn add_errors_of(&mut self, model: &Model) {
        self.errors = model.errors().map(Diagnostic::summary).collect();
        for entry in &mut self.obligations {
            entry.provisional = model.provisional.contains(&entry.component);
        }
    }

    pub(super) fn lacks(&mut self, check: &str, stopped: &Stopped) {
        self.unfinished.push(format!("{check} did not end: {stopped}"));
    }

    /// Replaces each assumption that is proved here by what it assumes itself.
    ///
    /// Two obligations can have one name: labels may hold `/`, and a machine may be called like a context.
    /// A name counts as proved only if all that have it are, among `all` and in this report.
    pub(super) fn settle(&mut self, all: &[Obligation]) {
        let mut proved: FxHashMap<String, Vec<String>> = FxHashMap::default();
        let mut shared_names = FxHashSet::default();
        for entry in &self.obligations {
            if proved.contains_key(&entry.full_name()) {
                shared_names.insert(entry.full_name());
            }
            proved.entry(entry.full_name()).or_default().extend(entry.assumes.iter().cloned());
        }
        for entry in self.obligations.iter().filter(|entry| entry.verdict != Verdict::Proved) {
            proved.remove(&entry.full_name());
        }
        for name in self.left_out(all) {
            proved.remove(&name);
        }
        for entry in self.obligations.iter_mut().filter(|entry| entry.verdict == Verdict::Proved) {
            let mut reached: OrderedSet<String> = entry.assumes.drain(..).collect();
            let mut next = 0;
            while let Some(name) = reached.get_index(next) {
                reached.extend(proved.get(name).into_iter().flatten().cloned());
                next += 1;
            }
            entry.assumes = reached.into_iter().filter(|name| !proved.contains_key(name)).collect();
            entry.assumes.sort();
            // Later entries then find the short list at once.
            if !shared_names.contains(&entry.full_name())
                && let Some(assumed) = proved.get_mut(&entry.full_name())
            {
                assumed.clone_from(&entry.assumes);
            }
        }
    }

    /// The names of those obligations that have no entry of their own.
    fn left_out(&self, all: &[Obligation]) -> Vec<String> {
        let mut entries: FxHashMap<String, usize> = FxHashMap::default();
        for entry in &self.obligations {
            *entries.entry(entry.full_name()).or_default() += 1;
        }
        let mut left_out = Vec::new();
        for name in all.iter().map(Obligation::full_name) {
            match entries.get_mut(&name) {
                Some(count) if *count > 0 => *count -= 1,
                _ => left_out.push(name),
            }
        }
        left_out
    }

    /// Brings the summary up to date.
    pub(super) fn count(&mut self) {
        let count =
            |test: &dyn Fn(&Entry) -> bool| self.obligations.iter().filter(|entry| test(entry)).count();
        self.summary = Summary {
            obligations: self.obligations.len(),
            proved: count(&Entry::is_proved_outright),
            proved_assuming: count(&|e| !e.assumes.is_empty()),
            vacuous: count(&|e| e.vacuous),
            refuted: count(&|e| e.verdict == Verdict::Refuted),
            unknown: count(&|e| e.verdict == Verdict::Unknown),
            probably_false: count(&|e| e.is_probably_false() && !e.accepted),
            accepted: count(&|e| e.accepted),
            confirmed: count(&|e| e.rechecked == Some(true)),
            unconfirmed: count(&Entry::is_unconfirmed),
        };
    }

    /// A deadlock that `explore` reached is a fault; one that only the invariants allow is a warning.
    pub fn is_fault(&self, finding: &Finding) -> bool {
        finding.kind.is_magic()
            || self.command == Command::Explore && !matches!(finding.kind, Kind::NeverTaken | Kind::Undecided)
    }

    pub fn status(&self) -> Status {
        if !self.errors.is_empty() {
            Status::BadInput
        } else if self.summary.refuted > 0 || self.findings.iter().any(|finding| self.is_fault(finding)) {
            Status::Fault
        } else if self.summary.unknown > self.summary.accepted
            || self.summary.unconfirmed > 0
            || !self.unfinished.is_empty()
            || self.findings.iter().any(|f| f.kind == Kind::Undecided)
        {
            Status::Unknown
        } else {
            Status::Fine
        }
    }
}
