//! Looks for a run of a machine that ends where an obligation fails.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::probe::{Probe, are_feasible};
use super::survey::{Reach, Survey, shortened};
use super::system::{Layout, Move, System};
use super::unroll::Unrolling;
use super::{Settings, constants};
use crate::eval::{Evaluator, Value};
use crate::magic::Step;
use crate::model::Machine;
use crate::obligation::{Kind, Obligation, Sequent};
use crate::prove::Prover;
use crate::refute::{Binding, Counterexample, Depth, Instance, Miss, Notation, Problem, counterexample_of};
use crate::term::Term;

const NEAR: Reach = Reach { states: 1_000, fuel: 400_000 };
const FAR: Reach = Reach { states: 3_000, fuel: 800_000 };
/// How many counterexamples lend their constants to a search.
const MOST_BORROWED: usize = 3;
const SIZES: [u32; 2] = [2, 3];
const DEPTHS: [usize; 3] = [1, 3, 6];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    BreadthFirst,
    RandomWalk,
    BoundedModelChecking,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    /// The carrier sets and the constants.
    pub instance: Counterexample,
    pub steps: Vec<Step>,
    /// What the abstract event would have given the variables that the last step gets wrong.
    pub expected: Vec<Binding>,
    pub method: Method,
    /// The last step as a confirmed counterexample, for an obligation that had none.
    pub counterexample: Option<Counterexample>,
}

/// A notation that cuts large sets down to the rows about a failure's values.
fn about(problem: &Problem, failure: &[(Term, Value)]) -> Notation {
    let mut notation = Notation::of(problem);
    notation.focus_on(failure.iter().map(|(name, value)| (name.ty(), value.clone())));
    notation
}

/// The search for one machine's failures.
pub struct Tracer<'a> {
    prover: &'a Prover,
    layout: Layout<'a>,
    axioms: Sequent,
    /// Whether the user has asked for some sizes or constants, so that no others will do.
    is_confined: bool,
    /// For each obligation, whether it is known to have a counterexample.
    is_refuted: Vec<bool>,
    obligations: &'a [&'a Obligation],
    /// Whether a run may break other invariants on its way to breaking the one in question.
    is_lenient: bool,
    /// One for each obligation.
    pub(super) traces: Vec<Option<Trace>>,
    pub states: usize,
}

impl<'a> Tracer<'a> {
    pub fn new(
        prover: &'a Prover,
        settings: &Settings,
        machine: &'a Arc<Machine>,
        obligations: &'a [&'a Obligation],
        is_refuted: Vec<bool>,
    ) -> Result<Tracer<'a>, String> {
        Ok(Tracer {
            prover,
            layout: Layout::new(machine, settings.added_guards(machine)?),
            axioms: constants::axioms(machine, settings)?,
            is_confined: !(settings.sizes.is_empty() && settings.constants.is_empty()),
            is_refuted,
            obligations,
            is_lenient: false,
            traces: vec![None; obligations.len()],
            states: 0,
        })
    }

    /// Whether the obligation speaks only of variables that a search can follow.
    pub fn can_follow(&self, position: usize) -> bool {
        Probe::new(self.obligations[position], &self.layout.variables).is_some()
    }

    /// A counterexample that the search came upon, for an obligation that had none.
    pub fn counterexample_for(&self, position: usize) -> Option<Counterexample> {
        self.traces[position].as_ref()?.counterexample.clone()
    }

    /// Another event may break an invariant before the obligation's own gets the chance.
    pub fn trace_for(&self, position: usize) -> Option<&Trace> {
        let own = self.obligations[position];
        let is_alike =
            |other: &Obligation| [own.kind, other.kind] == [Kind::Inv; 2] && own.label == other.label;
        let mut others = self
            .obligations
            .iter()
            .zip(&self.traces)
            .filter(|(other, _)| self.is_refuted[position] && is_alike(other));
        self.traces[position].as_ref().or_else(|| others.find_map(|(_, trace)| trace.as_ref()))
    }

    /// Those without a trace yet, with their positions.
    fn open_probes(&self) -> Vec<(usize, Probe<'a>)> {
        let open =
            self.obligations.iter().enumerate().filter(|(position, _)| self.traces[*position].is_none());
        let probe = |(position, open): (usize, &&'a Obligation)| {
            let mut probe = Probe::new(open, &self.layout.variables)?;
            if self.is_lenient {
                probe.invariants.retain(|invariant| open.subject == Some(*invariant));
            }
            let is_due = !self.is_lenient || open.kind == Kind::Inv && self.is_refuted[position];
            is_due.then_some((position, probe))
        };
        open.filter_map(probe).collect()
    }

    /// Runs that keep the other invariants come first, since they show the step that is to blame.
    pub fn search(&mut self) {
        self.search_instances();
        if self.traces.iter().any(Option::is_some) {
            self.is_lenient = true;
            self.search_instances();
            self.is_lenient = false;
        }
    }

    /// Searches states: first with the constants of the obligations' counterexamples, then with others.
    fn search_instances(&mut self) {
        if self.is_lenient && self.open_probes().is_empty() {
            return;
        }
        let axioms = self.axioms.clone();
        let problem = Problem::new(self.prover, &axioms).with_simple_functions();
        let mut tried: Vec<Instance> = Vec::new();
        for position in 0..self.obligations.len() {
            // An initialisation fails in the one step that its own counterexample shows.
            let is_initial = self.obligations[position].event.as_ref().is_some_and(|e| e.is_initialisation());
            if !self.is_confined
                && self.is_refuted[position]
                && (is_initial || tried.len() < MOST_BORROWED)
                && self.traces[position].is_none()
                && self.can_follow(position)
                && let Some(found) =
                    counterexample_of(self.prover, &self.obligations[position].sequent, Depth::Deep)
            {
                if is_initial {
                    self.traces[position] = self.initial_failure(position, &found);
                } else {
                    self.survey(&problem, problem.share_of(&found), &mut tried);
                }
            }
        }
        for size in SIZES {
            if self.open_probes().is_empty() {
                return;
            }
            let confirmed =
                problem.varied_instances(size).into_iter().filter(|found| found.unchecked.is_empty());
            for instance in confirmed.take(2) {
                self.survey(&problem, instance, &mut tried);
            }
        }
    }

    fn initial_failure(&self, position: usize, found: &Instance) -> Option<Trace> {
        let obligation = self.obligations[position];
        let problem = Problem::new(self.prover, &obligation.sequent).with_simple_functions();
        let (probe, mut evaluator) =
            (Probe::new(obligation, &self.layout.variables)?, problem.evaluator_at(found, FAR.fuel));
        let happens = are_feasible(&probe.other_choices, &mut evaluator)?;
        happens.then(|| self.ending(&problem, &probe, &mut evaluator, Vec::new(), Method::BreadthFirst))
    }

    /// Adds the failing step to a run. The evaluator has its last state, and the values of the failure.
    fn ending(
        &self,
        problem: &Problem,
        probe: &Probe,
        evaluator: &mut Evaluator,
        mut steps: Vec<Step>,
        method: Method,
    ) -> Trace {
        let failure = probe.values_in(evaluator);
        let (notation, machine) = (about(problem, &failure), self.layout.machine);
        let counterexample = self.confirmed(probe.obligation, evaluator);
        steps.extend(probe.last_step(evaluator, &failure, &notation));
        let instance = notation.instance(machine, &probe.conditions, evaluator);
        Trace { instance, steps, expected: probe.expected(evaluator, &notation), method, counterexample }
    }

    /// A reachable state satisfies invariants for which no direct search may find values.
    fn confirmed(&self, obligation: &Obligation, evaluator: &Evaluator) -> Option<Counterexample> {
        let position = self.obligations.iter().position(|other| std::ptr::eq(*other, obligation))?;
        if self.is_refuted[position] {
            return None;
        }
        let problem = Problem::new(self.prover, &obligation.sequent).with_simple_constants();
        let instance =
            problem.confirm(problem.instance(evaluator)).filter(|found| found.unchecked.is_empty())?;
        Some(Counterexample::new(
            &problem,
            &instance,
            obligation.machine.as_deref(),
            obligation.event.as_deref(),
        ))
    }

    fn survey(&mut self, problem: &Problem, instance: Instance, tried: &mut Vec<Instance>) {
        let mut open = self.open_probes();
        if open.is_empty() || tried.iter().any(|other| other.is_same_as(&instance)) {
            return;
        }
        let notation = Notation::of(problem);
        let mut survey = Survey::new(self.layout.system(problem.evaluator_at(&instance, 0), &notation));
        // A run that has broken one of these is of no use to any probe.
        let broken = self.obligations.iter().filter(|obligation| obligation.kind == Kind::Inv);
        survey.required = broken.filter_map(|obligation| obligation.subject).collect();
        survey
            .required
            .retain(|invariant| open.iter().all(|(_, probe)| probe.invariants.contains(invariant)));
        for method in [Method::BreadthFirst, Method::RandomWalk] {
            let mut hits: Vec<(usize, Option<Box<[u32]>>)> = Vec::new();
            let mut visit = |system: &mut System, state: Option<&[u32]>| {
                for (at, (_, probe)) in open.iter_mut().enumerate() {
                    if hits.iter().all(|(hit, _)| *hit != at)
                        && probe.failure(&mut system.store, state).is_some()
                    {
                        hits.push((at, state.map(Box::from)));
                    }
                }
                if hits.len() == open.len() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let budget = self.prover.options.budget;
            _ = match method {
                Method::BreadthFirst => survey.breadth_first(NEAR.times(budget), &mut visit),
                _ => survey.walk(FAR.times(budget), &mut visit),
            };
            for (at, state) in hits {
                let (position, probe) = &mut open[at];
                let path = survey.path_to(state.as_deref());
                self.traces[*position] = self.along(problem, probe, &mut survey.system, path, method);
            }
            open.retain(|(position, _)| self.traces[*position].is_none());
            if open.is_empty() {
                break;
            }
        }
        self.states += survey.states.len();
        tried.push(instance);
    }

    fn along(
        &self,
        problem: &Problem,
        probe: &mut Probe,
        system: &mut System,
        mut path: Vec<Move>,
        method: Method,
    ) -> Option<Trace> {
        if method == Method::RandomWalk {
            path = shortened(system, path, |system, state| {
                probe.failure(&mut system.store, Some(state)).is_some()
            });
        }
        let end = path.last().map(|taken| &*taken.target);
        let failure = probe.failure(&mut system.store, end)?;
        let notation = about(problem, &failure);
        let steps = path.iter().map(|taken| system.step_in(&notation, taken)).collect();
        let evaluator = system.store.at(end.unwrap_or_default());
        for (name, value) in failure.iter() {
            evaluator.bind(*name, value.clone());
        }
        Some(self.ending(problem, probe, evaluator, steps, method))
    }

    /// Bounded model checking of one obligation, at growing depths.
    pub fn unroll(&mut self, position: usize) {
        let Some(probe) = Probe::new(self.obligations[position], &self.layout.variables) else { return };
        if probe.is_initial() {
            return;
        }
        let carriers = Problem::new(self.prover, &self.axioms).sizes.roomy(3);
        let run = |depth: usize| {
            let unrolling = Unrolling::new(&self.layout, depth);
            let sequent = unrolling.sequent(&self.axioms, &probe);
            let problem = Problem::new(self.prover, &sequent).with_simple_functions();
            let mut evaluator = problem.evaluator_at(&problem.find_on(carriers.clone())?, FAR.fuel);
            let steps = unrolling.trace(&evaluator, &about(&problem, &probe.values_in(&evaluator)));
            Ok(self.ending(&problem, &probe, &mut evaluator, steps, Method::BoundedModelChecking))
        };
        for depth in DEPTHS {
            match run(depth) {
                Ok(trace) => return self.traces[position] = Some(trace),
                Err(Miss::NoSmallInstance) => {}
                // A longer run would be harder still.
                Err(Miss::GaveUp) => return,
            }
        }
    }
}
