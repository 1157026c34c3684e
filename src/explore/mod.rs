//! The reachable states of finite instances. A search can find faults; it never proves anything.

mod constants;
mod diagnose;
mod search;
mod system;
mod templates;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::magic::{Finding, Kind};
use crate::model::Machine;
use crate::prove::{Binding, Counterexample, Notation, Problem, Prover};
pub use diagnose::{Diagnosis, diagnose};
use search::{Ending, Faults, Limits, Reached};
use system::System;

const LARGEST_DEFAULT_SIZE: u32 = 8;

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Sizes of carrier sets; those not named grow together from 1.
    pub sizes: BTreeMap<String, u32>,
    /// Values of constants, in Event-B.
    pub constants: BTreeMap<String, String>,
    /// The most states to visit, over all instances.
    pub max_states: usize,
    pub max_megabytes: u32,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            sizes: BTreeMap::new(),
            constants: BTreeMap::new(),
            max_states: 300_000,
            max_megabytes: 1_024,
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
    /// `complete`, `state limit` or `memory limit`.
    pub ending: String,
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
    /// Told the number of states so far.
    pub progress: &'a dyn Fn(usize),
}

/// Called after the search of each instance.
type Inspect<'a> = dyn FnMut(&mut System, &Reached) + 'a;

impl Explorer<'_> {
    pub fn explore(&self, machine: &Arc<Machine>) -> Result<(Exploration, Vec<Finding>), String> {
        self.search(machine, false, &mut |_, _| ())
    }

    fn search(
        &self,
        machine: &Arc<Machine>,
        per_event: bool,
        inspect: &mut Inspect,
    ) -> Result<(Exploration, Vec<Finding>), String> {
        let axioms = constants::axioms(machine, self.settings)?;
        let problem = Problem::new(&axioms);
        let (notation, variables) = (Notation::of(&problem), system::followed_variables(machine));
        let lineage = machine.lineage();
        let lost: Vec<_> =
            lineage.iter().flat_map(|m| &m.variables).copied().filter(|v| !variables.contains(v)).collect();
        let invariants = lineage
            .iter()
            .flat_map(|m| m.invariants.iter().filter(|i| !i.theorem).map(|i| (m.name.as_str(), i)));
        let (skipped, invariants): (Vec<_>, Vec<_>) =
            invariants.partition(|(_, i)| i.formula.mentions_any(&lost));
        let mut notes: Vec<String> = Vec::new();
        if !skipped.is_empty() {
            let labels: Vec<String> =
                skipped.iter().map(|(owner, invariant)| format!("{owner}/{}", invariant.label)).collect();
            notes.push(format!(
                "not checked, as no witness gives their abstract variables a value: {}",
                labels.join(", ")
            ));
        }
        let mut faults = Faults {
            invariants,
            findings: Vec::new(),
            taken: vec![false; machine.events.len()],
            partial: false,
        };
        let carriers = || machine.sees.iter().flat_map(|context| context.sets.iter().copied());
        let (mut instances, mut visited): (Vec<Bound>, usize) = (Vec::new(), 0);
        'sizes: for size in 1..=LARGEST_DEFAULT_SIZE {
            for instance in constants::instances(&problem, self.prover, size) {
                let mut evaluator = problem.evaluator_at(&instance, u64::MAX);
                evaluator.breadth = 2 * size as usize;
                let sets = notation.sets(carriers(), &instance.carriers);
                let constants = notation.constants(problem.names.iter().copied(), &evaluator);
                let repeated =
                    instances.iter().position(|known| (&known.sets, &known.constants) == (&sets, &constants));
                // Where choices are sampled, a larger size tries more values on the same instance.
                if repeated.is_some() && !faults.partial {
                    continue;
                }
                for position in &instance.unchecked {
                    let axiom = axioms.hypothesis(*position);
                    notes.push(format!(
                        "the constants are not shown to satisfy {}/{}",
                        axiom.component, axiom.label
                    ));
                }
                let mut system = System::new(machine, variables.clone(), evaluator, &notation);
                let limits = Limits {
                    states: self.settings.max_states - visited,
                    bytes: (self.settings.max_megabytes as usize) << 20,
                    per_event,
                };
                let (reached, ending) =
                    faults.search(&mut system, &limits, &|states| (self.progress)(visited + states));
                inspect(&mut system, &reached);
                for finding in faults.findings.iter_mut().filter(|finding| finding.example.is_none()) {
                    finding.example = Some(Counterexample {
                        sets: sets.clone(),
                        constants: constants.clone(),
                        ..Default::default()
                    });
                }
                visited += reached.states.len();
                let name = ["complete", "state limit", "memory limit"][ending as usize].to_owned();
                repeated.into_iter().for_each(|at| _ = instances.remove(at));
                instances.push(Bound {
                    sets,
                    constants,
                    states: reached.states.len(),
                    bytes: reached.bytes(&system),
                    ending: name,
                });
                if ending != Ending::Complete {
                    break 'sizes;
                }
            }
        }
        notes.extend(
            faults
                .partial
                .then(|| "some choices had too many values to try, or could not be evaluated".to_owned()),
        );
        let mut findings = faults.findings;
        findings.sort_by_key(|finding| finding.trace.len());
        if instances.is_empty() {
            let message = "no small instance was found that satisfies the axioms, so nothing was searched";
            findings.push(Finding::new(Kind::Undecided, &machine.name, "", &machine.place, message));
        }
        for (event, _) in
            machine.events.iter().zip(&faults.taken).filter(|(_, taken)| !**taken && visited > 0)
        {
            findings.push(Finding::new(
                Kind::NeverTaken,
                &machine.name,
                &event.name,
                &event.place,
                "never taken within these bounds",
            ));
        }
        let notes = notes.into_iter().collect::<crate::term::OrderedSet<_>>().into_iter().collect();
        Ok((Exploration { component: machine.name.clone(), instances, notes }, findings))
    }
}
