//! The reachable states of finite instances. A search can find faults; it never proves anything.

mod constants;
mod diagnosis;
mod joint;
mod lasso;
mod probe;
mod progress;
mod refinement;
mod search;
mod settings;
mod survey;
mod system;
mod tracer;
mod traces;
mod transition;
mod unroll;
mod walk;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::magic::{Finding, Kind};
use crate::model::Machine;
use crate::obligation::{self, Obligation};
use crate::prove::Prover;
use crate::refute::{self, Binding, Counterexample, Depth, Notation, Problem};
use crate::term::{OrderedSet, Term};
pub use constants::axioms;
pub use diagnosis::Diagnosis;
pub use joint::Joint;
pub use lasso::Fairness;
use probe::Probe;
pub use probe::{constants_of, is_about_a_step};
use progress::Liveness;
pub use progress::Property;
use search::{Ending, Faults, Limits};
pub use settings::Settings;
pub use survey::{Reach, Survey};
pub use system::Layout;
use system::System;
pub use tracer::Tracer;
use traces::Inclusion;
pub use traces::Traces;

const LARGEST_DEFAULT_SIZE: u32 = 8;

/// How a property of whole runs fared on one instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    pub name: String,
    pub outcome: Outcome,
    pub states: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Holds,
    Violated,
    /// Nothing was found, but not all of the instance was searched.
    Undecided,
}

impl Outcome {
    fn of(violated: bool, complete: bool) -> Outcome {
        match (violated, complete) {
            (true, _) => Outcome::Violated,
            (false, true) => Outcome::Holds,
            (false, false) => Outcome::Undecided,
        }
    }
}

/// One searched instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bound {
    pub sets: Vec<Binding>,
    pub constants: Vec<Binding>,
    pub states: usize,
    /// An estimate of the memory that the states took.
    pub bytes: usize,
    /// `complete`, `state limit`, `memory limit`, or `partial` if something was only sampled or had no known value.
    pub ending: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub checks: Vec<Check>,
}

/// How far a machine was searched.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exploration {
    pub component: String,
    pub instances: Vec<Bound>,
    /// What the search left out.
    pub notes: Vec<String>,
}

pub struct Explorer<'a> {
    pub prover: &'a Prover,
    pub settings: &'a Settings,
    /// The machine that `settings.traces` names.
    pub specification: Option<&'a Arc<Machine>>,
    /// Told the number of states so far.
    pub progress: &'a dyn Fn(usize),
}

impl Explorer<'_> {
    pub fn explore(&self, machine: &Arc<Machine>) -> Result<(Exploration, Vec<Finding>), String> {
        let settings = self.settings;
        let (axioms, added) = (constants::axioms(machine, settings)?, settings.added_guards(machine)?);
        let traces = settings.traces.as_ref().zip(self.specification);
        let inclusion = traces.map(|(traces, other)| Inclusion::new(machine, other, traces)).transpose()?;
        let liveness =
            settings.progress.as_ref().map(|progress| Liveness::new(machine, progress)).transpose()?;
        let problem = Problem::new(self.prover, &axioms).with_simple_functions();
        let (notation, variables) = (Notation::of(&problem), joint::followed_variables(machine));
        let (mut faults, mut skipped) = Faults::new(machine, &variables);
        let suspects =
            refinement::suspects(self.prover, machine, &variables, |kind| kind != obligation::Kind::Inv);
        let probes = || suspects.iter().filter_map(|suspect| Probe::new(suspect, &variables)).collect();
        skipped.extend(
            suspects
                .iter()
                .filter(|suspect| Probe::new(suspect, &variables).is_none())
                .map(Obligation::full_name),
        );
        let mut notes: OrderedSet<String> = settings
            .only
            .iter()
            .map(|(event, guard)| format!("{event} was taken only where {guard}"))
            .collect();
        notes.extend(
            settings.unknown_names(machine).map(|name| format!("`{name}` is set, but is not in scope")),
        );
        if !skipped.is_empty() {
            notes.insert(format!(
                "not checked, as no witness gives their abstract variables a value: {}",
                skipped.join(", ")
            ));
        }
        let carriers = || machine.sees.iter().flat_map(|context| context.sets.iter().copied());
        let (mut instances, mut visited): (Vec<Bound>, usize) = (Vec::new(), 0);
        'sizes: for size in 1..=LARGEST_DEFAULT_SIZE {
            for instance in problem.varied_instances(size) {
                // A fault in what may be no instance of the axioms would say nothing about the machine.
                if !instance.unchecked.is_empty() {
                    let axioms = instance.unchecked.iter().map(|position| axioms.hypothesis(*position));
                    notes.extend(axioms.map(|axiom| {
                        format!(
                            "constants not shown to satisfy {}/{} were left out",
                            axiom.component, axiom.label
                        )
                    }));
                    continue;
                }
                let evaluator = || {
                    let mut evaluator = problem.evaluator_at(&instance, u64::MAX);
                    evaluator.breadth = 2 * size as usize;
                    evaluator
                };
                let sets = notation.sets(carriers(), &instance.carriers);
                let constants = notation.constants(problem.names.iter().copied(), &evaluator());
                let repeated =
                    instances.iter().position(|known| (&known.sets, &known.constants) == (&sets, &constants));
                // Where choices are sampled, a larger size tries more values on the same instance.
                if repeated.is_some() && !faults.partial {
                    continue;
                }
                let limits = Limits {
                    states: settings.max_states - visited,
                    bytes: (settings.max_megabytes as usize) << 20,
                    progress: &move |states| (self.progress)(visited + states),
                };
                let mut system = System::new(machine, &variables, &added, evaluator(), &notation);
                let (reached, ending) = faults.search(&mut system, probes(), &limits);
                let (states, bytes) = (reached.states.len(), reached.bytes(&system));
                drop((reached, system));

                // Runs are the machine's own, whatever becomes of its abstract variables.
                let alone = || System::new(machine, &machine.variables, &added, evaluator(), &notation);
                let mut checks = Vec::new();
                if let Some(inclusion) = &inclusion {
                    let other = &inclusion.specification;
                    let specification = System::new(other, &other.variables, &[], evaluator(), &notation);
                    let (check, finding) = inclusion.check(&mut alone(), specification, &limits);
                    checks.push(check);
                    faults.extend(finding);
                }
                if let Some(liveness) = &liveness {
                    let (properties, findings) = liveness.check(&mut alone(), &limits)?;
                    checks.extend(properties);
                    faults.extend(findings);
                }
                for finding in faults.findings.iter_mut().filter(|finding| finding.example.is_none()) {
                    let (sets, constants) = (sets.clone(), constants.clone());
                    finding.example = Some(Counterexample { sets, constants, ..Default::default() });
                }
                visited += states;
                repeated.into_iter().for_each(|at| _ = instances.remove(at));
                instances.push(Bound {
                    sets,
                    constants,
                    states,
                    bytes,
                    ending: ending.name().to_owned(),
                    checks,
                });
                if matches!(ending, Ending::StateLimit | Ending::MemoryLimit) {
                    notes.extend(self.search_further(machine, &variables, &suspects, &mut faults)?);
                    break 'sizes;
                }
            }
        }
        if instances.is_empty() {
            let blocking = refute::blocking_axioms(self.prover, &axioms);
            let labels = blocking.iter().map(|position| axioms.hypothesis(*position));
            notes.extend(labels.map(|axiom| {
                format!(
                    "no values were found for {}/{} that also satisfy the axioms before it",
                    axiom.component, axiom.label
                )
            }));
        }
        notes.extend(
            faults
                .partial
                .then(|| "some choices had too many values to try, or could not be evaluated".to_owned()),
        );
        faults.findings.retain(|finding| {
            settings.deadlocks || finding.kind != Kind::Deadlock || finding.trace.is_empty()
        });
        faults.findings.sort_by_key(|finding| finding.trace.len());
        let findings = [faults.findings, left_open(machine, &instances, &faults.taken)].concat();
        Ok((
            Exploration { component: machine.name.clone(), instances, notes: Vec::from_iter(notes) },
            findings,
        ))
    }

    /// Past the limit of the breadth-first search: random walks and bounded model checking, for the
    /// obligations that have a counterexample and no trace yet. Gives a note on what it did.
    fn search_further(
        &self,
        machine: &Arc<Machine>,
        variables: &[Term],
        suspects: &[Obligation],
        faults: &mut Faults,
    ) -> Result<Option<String>, String> {
        let invariants =
            refinement::suspects(self.prover, machine, variables, |kind| kind == obligation::Kind::Inv);
        let is_open = |suspect: &&Obligation| {
            let labels = refinement::finding(suspect).labels;
            faults.findings.iter().all(|known| known.labels != labels)
                && refute::counterexample_of(self.prover, &suspect.sequent, Depth::Guess).is_some()
        };
        let open: Vec<&Obligation> = suspects.iter().chain(&invariants).filter(is_open).collect();
        let mut tracer = Tracer::new(self.prover, self.settings, machine, &open, vec![true; open.len()])?;
        tracer.search();
        for (position, suspect) in open.iter().enumerate() {
            if tracer.trace_for(position).is_none() {
                tracer.unroll(position);
            }
            faults.extend(tracer.traces[position].clone().map(|trace| Finding {
                trace: trace.steps,
                example: Some(trace.instance),
                ..refinement::finding(suspect)
            }));
        }
        let names: Vec<&str> = open.iter().map(|suspect| suspect.name.as_str()).collect();
        Ok((!open.is_empty()).then(|| {
            format!("random walks and bounded model checking went further for {}", names.join(", "))
        }))
    }
}

/// What no instance settled: a check that was never finished, an event that was never taken.
fn left_open(machine: &Machine, instances: &[Bound], taken: &[bool]) -> Vec<Finding> {
    let undecided =
        |message: String| Finding::new(Kind::Undecided, &machine.name, "", &machine.place, message);
    let Some(first) = instances.first() else {
        return vec![undecided(
            "no small instance was found that satisfies the axioms, so nothing was searched".into(),
        )];
    };
    let unsettled =
        |at: &usize| instances.iter().all(|bound| bound.checks[*at].outcome == Outcome::Undecided);
    let names: Vec<&str> =
        (0..first.checks.len()).filter(unsettled).map(|at| &*first.checks[at].name).collect();
    let unfinished = (!names.is_empty())
        .then(|| undecided(format!("no instance could be searched in full for: {}", names.join(", "))));
    let searched = instances.iter().any(|bound| bound.states > 0);
    let untaken =
        machine.events.iter().zip(taken).filter(|(_, taken)| !**taken && searched).map(|(event, _)| {
            Finding::new(
                Kind::NeverTaken,
                &machine.name,
                &event.name,
                &event.place,
                "never taken within these bounds",
            )
        });
    unfinished.into_iter().chain(untaken).collect()
}
