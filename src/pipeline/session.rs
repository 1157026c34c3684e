//! A project with a prover: verdicts and the checks for Magic, then diagnoses.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::rechecked::WRONG_PROOF;
use super::schedule::{Decided, decide_all};
use super::screening::MAGIC_CHECKS;
use super::{Command, Entry, Plan, Profile, Report};
use crate::magic::{self, Finding, Kind};
use crate::obligation::Obligation;
use crate::project::Project;
use crate::prove::{Options, Prover};
use crate::recheck::{Cvc5, Rechecker};
use crate::term::fingerprint;
use crate::work::{Cache, Cancel};

/// With what the allocator and the stacks add, the process then stays below 1 GB.
pub const MEMORY_LIMIT: usize = 768;

/// How to prove.
#[derive(Clone)]
pub struct Settings {
    pub jobs: usize,
    /// The backstop for one query to a worker.
    pub timeout: Duration,
    /// In place of the factor in `obligo.ron`.
    pub budget: Option<f64>,
    pub simplify: bool,
    pub cache: Arc<Cache>,
    /// The `obligo` binary, to start as a Z3 worker. Without it, Z3 runs in this process.
    pub worker: Option<PathBuf>,
    /// Whether `prove` makes the cheap checks for Magic.
    pub magic: bool,
    /// Confirms the leaves of each proof.
    pub recheck: Option<Cvc5>,
    /// Whether the report gives each obligation's time.
    pub timings: bool,
    /// Whether the report says where the time went.
    pub profile: bool,
    /// In megabytes, for this process's own work.
    pub memory_limit: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            timeout: Duration::from_secs(20),
            budget: None,
            simplify: true,
            cache: Arc::default(),
            worker: None,
            magic: true,
            recheck: None,
            timings: false,
            profile: false,
            memory_limit: MEMORY_LIMIT,
        }
    }
}

/// No result outlives a change to obligo's source or to Z3.
pub fn open_cache(file: &Path) -> Arc<Cache> {
    Arc::new(Cache::open(file, format!("{} {}", env!("OBLIGO_SOURCE_HASH"), crate::solver::version())))
}

/// The file in the user's cache folder for the project that was loaded from `paths`.
pub fn default_cache_file(project: &Project, paths: &[PathBuf]) -> Option<PathBuf> {
    let home = project.config.file.as_ref().or(paths.first())?.canonicalize().ok()?;
    let folder = if home.is_dir() { &home } else { home.parent()? };
    Some(dirs::cache_dir()?.join("obligo").join(format!("{:016x}.cache", fingerprint(folder) as u64)))
}

/// How a client steers a run, and follows it.
pub struct Control<'a> {
    pub cancel: Cancel,
    /// Whether to leave unfinished what needs the costly stage.
    pub is_hasty: bool,
    /// The obligations to work on before the others.
    pub first: &'a (dyn Fn(&Obligation) -> bool + Sync),
    /// Told each result as it is found, from any thread. Only the report knows whether a proof is
    /// vacuous, which of its assumptions stay unproved, and the diagnosis.
    pub decided: &'a (dyn Fn(&Obligation, &Entry) + Sync),
}

impl Default for Control<'_> {
    fn default() -> Self {
        Control { cancel: Cancel::default(), is_hasty: false, first: &|_| false, decided: &|_, _| () }
    }
}

pub struct Session<'a> {
    pub project: &'a Project,
    pub prover: Prover,
    rechecker: Option<Rechecker>,
    settings: Settings,
}

impl<'a> Session<'a> {
    pub fn new(project: &'a Project, settings: Settings) -> Session<'a> {
        let prover = Prover::new(Options {
            worker: settings.worker.clone(),
            timeout: settings.timeout,
            budget: settings.budget.unwrap_or(project.config.budget),
            simplify: settings.simplify,
            jobs: settings.jobs,
            hints: project.config.hints.clone(),
            cache: settings.cache.clone(),
        });
        let Options { budget, timeout, cache, .. } = &prover.options;
        let rechecker =
            settings.recheck.clone().map(|cvc5| Rechecker::new(cvc5, *budget, *timeout, cache.clone()));
        Session { project, prover, rechecker, settings }
    }

    /// A report with one entry for each selected obligation of the plan, in their order.
    pub fn prove(&self, plan: &Plan, control: &Control) -> Report {
        let selected = plan.selected();
        let mut report = Report { shard: plan.shard.clone(), ..Report::new(Command::Prove) };
        report.profile = self.settings.profile.then(Profile::default);
        let early = OnceLock::new();
        let screen_early = || {
            if self.settings.magic {
                early.get_or_init(|| self.screen_early(plan, &self.limited(control)));
            }
        };
        self.decide(&selected, control, &screen_early, &mut report);
        self.conclude(plan, &selected, early.into_inner().flatten(), control, &mut report);
        report
    }

    /// Only the verdicts, which [`Control::decided`] is told.
    pub fn glance(&self, obligations: &[&Obligation], control: &Control) {
        self.decide(obligations, control, &|| (), &mut Report::default());
    }

    /// Every check for Magic, with examples of what is feasible.
    pub fn magic(&self, control: &Control) -> Report {
        let mut report = Report::new(Command::Magic);
        report.add_errors_of(&self.project.model);
        match self.limited(control).guard(|| magic::examine(&self.project.model, &self.prover)) {
            Ok(all) => {
                (report.examples, report.findings) = all.into_iter().partition(|f| f.kind == Kind::Feasible)
            }
            Err(stopped) => report.lacks(MAGIC_CHECKS, &stopped),
        }
        report
    }

    /// The client's way to stop, and the limit on memory.
    pub(super) fn limited(&self, control: &Control) -> Cancel {
        control.cancel.clone().within(self.settings.memory_limit)
    }

    /// Adds an entry for each obligation. `meanwhile` runs once, before the costly stages.
    pub(super) fn decide(
        &self,
        obligations: &[&Obligation],
        control: &Control,
        meanwhile: &(dyn Fn() + Sync),
        report: &mut Report,
    ) {
        let cancel = self.limited(control);
        let all = report.phase("verdicts, and most checks for Magic", |_| {
            decide_all(&self.prover, self.rechecker.as_ref(), obligations, control, &cancel, meanwhile)
        });
        if let Some(profile) = &mut report.profile {
            profile.add_verdicts(&all);
            profile.set_attempts(&self.prover);
        }
        for Decided { mut entry, hint_problems, cached, stages } in all {
            report
                .warnings
                .extend(hint_problems.iter().map(|problem| format!("{}: {problem}", entry.full_name())));
            if entry.has_false_leaf() {
                report.warnings.push(format!("{}: {WRONG_PROOF}", entry.full_name()));
            }
            report.cached += usize::from(cached);
            if self.settings.timings && !cached {
                entry.milliseconds = Some(stages.iter().sum::<Duration>().as_secs_f64() * 1000.0);
            }
            report.obligations.push(entry);
        }
    }

    /// All that follows the verdicts, for the report's first entries, which are those of `obligations`.
    pub(super) fn conclude(
        &self,
        plan: &Plan,
        obligations: &[&Obligation],
        early_findings: Option<Vec<Finding>>,
        control: &Control,
        report: &mut Report,
    ) {
        let cancel = self.limited(control);
        report.settle(&plan.all);
        report.add_errors_of(&self.project.model);
        if self.settings.magic {
            report.phase("remaining checks for Magic", |report| {
                self.screen(plan, obligations, early_findings, &cancel, report)
            });
        }
        let diagnose =
            |report: &mut Report| self.diagnose(obligations, true, &cancel, &mut report.obligations);
        if let Err(stopped) = report.phase("diagnoses", diagnose) {
            report.lacks("the search for causes and cures", &stopped);
        }
        report.count();
    }
}
