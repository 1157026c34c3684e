//! An obligation as a test of states: does it fail here?

use std::rc::Rc;

use super::joint::{Joint, dropped_variables};
use super::system::Store;
use super::transition::Table;
use crate::eval::{Evaluator, Flow, Search, Stop, Value};
use crate::magic::Step;
use crate::model::{Action, Machine};
use crate::obligation::{Kind, Obligation, Role, Sequent};
use crate::refute::{Binding, Denial, Notation};
use crate::term::{Op, OrderedSet, Term};

/// The fuel to look for a failure in one state.
const FUEL: u64 = 30_000;

/// Values for the parameters, for the event's other choices, and for what the goal quantifies.
pub type Failure = Rc<[(Term, Value)]>;

pub struct Probe<'a> {
    pub obligation: &'a Obligation,
    machine: &'a Machine,
    variables: Vec<Term>,
    /// The names that a failure gives values to.
    pub names: Vec<Term>,
    /// The guards, what is known of the choices, and the negated goal.
    pub conditions: Vec<Term>,
    /// The actions that choose values of which the obligation does not speak. The step needs an outcome of each.
    pub other_choices: Vec<&'a Action>,
    /// The invariants that the obligation assumes, as far as they speak of `variables`.
    pub invariants: Vec<Term>,
    /// By the states of one store.
    failures: Table<Option<Failure>>,
    /// Whether some state could not be searched in full.
    pub partial: bool,
}

/// Whether the obligation speaks of one state of its machine, or of one step. Those of links do not.
pub fn is_about_a_step(obligation: &Obligation) -> bool {
    use Kind::*;
    obligation.machine.is_some() && !matches!(obligation.kind, Tot | Back | His | Use | Fre | Stu | End)
}

/// The names that no step chooses: the constants, and the constructors and functions of theories.
pub fn constants_of(machine: &Machine, sequent: &Sequent) -> OrderedSet<Term> {
    let axioms =
        sequent.hypotheses().filter(|h| h.role == Role::Axiom).flat_map(|h| h.formula.free()).copied();
    machine.constants_and_sets().filter(|name| name.is_var()).chain(axioms).collect()
}

/// Whether a failure of this kind is a step that happens. The others are about a step that cannot.
fn takes_its_step(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Inv | Grd | Mrg | Sim | Eql | Ref | Var | Nat | Wfis)
}

/// Whether each action has an outcome in the evaluator's state; `None` if that is not known.
pub fn are_feasible(actions: &[&Action], evaluator: &mut Evaluator) -> Option<bool> {
    for action in actions {
        let after: Vec<Term> = action.variables.iter().map(|variable| variable.primed()).collect();
        let mut is_exact = true;
        let mut accept = |_: &mut Evaluator, doubts: &[(Term, Stop)]| {
            is_exact &= doubts.is_empty();
            Ok(if doubts.is_empty() { Flow::Done } else { Flow::More })
        };
        match evaluator.solve(&after, &action.before_after().conjuncts(), &mut accept) {
            Ok(Search::Stopped) => {}
            Ok(Search::Exhausted) if is_exact => return Some(false),
            _ => return None,
        }
    }
    Some(true)
}

impl<'a> Probe<'a> {
    /// `None` if the obligation speaks of a variable that is not among `variables`.
    pub fn new(obligation: &'a Obligation, variables: &[Term]) -> Option<Probe<'a>> {
        let (machine, sequent) = (obligation.machine.as_deref()?, &obligation.sequent);
        let mut lost = dropped_variables(machine);
        lost.retain(|variable| !variables.contains(variable));
        let local = sequent.local.iter().filter(|h| !h.theorem).flat_map(|h| h.formula.conjuncts());
        let conditions: Vec<Term> = local.chain(Denial::of(sequent).parts).collect();
        if !is_about_a_step(obligation) || conditions.iter().any(|condition| condition.mentions_any(&lost)) {
            return None;
        }
        let constants = constants_of(machine, sequent);
        let mut names: OrderedSet<Term> = conditions.iter().flat_map(|c| c.free()).copied().collect();
        names.retain(|name| !constants.contains(name) && !variables.contains(name));
        let invariants =
            sequent.shared[..sequent.depth].iter().filter(|h| h.role == Role::Invariant && !h.theorem);
        let actions =
            obligation.event.iter().filter(|_| takes_its_step(obligation.kind)).flat_map(|e| &e.actions);
        let is_other = |action: &&Action| action.variables.iter().all(|v| !names.contains(&v.primed()));
        let other_choices: Vec<&Action> =
            actions.filter(|a| !a.is_deterministic()).filter(is_other).collect();
        let mut inputs = conditions.clone();
        inputs.extend(other_choices.iter().map(|action| action.before_after()));
        Some(Probe {
            other_choices,
            obligation,
            machine,
            variables: variables.to_vec(),
            names: Vec::from_iter(names),
            failures: Table::new(&inputs, variables),
            conditions,
            invariants: invariants
                .map(|h| h.formula)
                .filter(|formula| !formula.mentions_any(&lost))
                .collect(),
            partial: false,
        })
    }

    /// Whether it is about the step to the first state, and so is tested before there is one.
    pub fn is_initial(&self) -> bool {
        self.obligation.event.as_ref().is_some_and(|event| event.is_initialisation())
    }

    /// The values that the evaluator has for the names of a failure.
    pub fn values_in(&self, evaluator: &Evaluator) -> Vec<(Term, Value)> {
        self.names.iter().filter_map(|name| Some((*name, evaluator.get(*name)?.clone()))).collect()
    }

    /// A state that breaks an invariant does not count, as an earlier step is to blame for that.
    pub fn failure(&mut self, store: &mut Store, state: Option<&[u32]>) -> Option<Failure> {
        if state.is_none() != self.is_initial() {
            return None;
        }
        let state = state.map_or_else(|| store.unset(), Box::from);
        let (names, conditions, partial) = (&self.names, &self.conditions, &mut self.partial);
        let other_choices = &self.other_choices;
        let search = || {
            let (evaluator, mut found) = (store.within(&state, FUEL), None);
            let mut keep = |this: &mut Evaluator, doubts: &[(Term, Stop)]| {
                if !doubts.is_empty() {
                    *partial |= doubts.iter().any(|(_, stop)| *stop != Stop::Undefined);
                    return Ok(Flow::More);
                }
                let is_feasible = are_feasible(other_choices, this);
                if is_feasible != Some(true) {
                    *partial |= is_feasible.is_none();
                    return Ok(Flow::More);
                }
                found = names.iter().map(|name| Some((*name, this.get(*name)?.clone()))).collect();
                Ok(Flow::Done)
            };
            let search = evaluator.solve(names, conditions, &mut keep);
            *partial |= matches!(search, Err(_) | Ok(Search::Sampled));
            found
        };
        let failure = self.failures.get_or(&state, &[], search)?;
        let is_broken = |invariant: &Term| {
            matches!(store.within(&state, FUEL).holds(*invariant), Ok(false) | Err(Stop::Undefined))
        };
        (!self.invariants.iter().any(is_broken)).then_some(failure)
    }

    /// The step that fails, from the evaluator's state. `None` if the obligation is about that state itself.
    pub fn last_step(
        &self,
        evaluator: &mut Evaluator,
        failure: &[(Term, Value)],
        notation: &Notation,
    ) -> Option<Step> {
        let event = self.obligation.event.as_ref()?;
        for (name, value) in failure {
            evaluator.bind(*name, value.clone());
        }
        let given: Vec<Term> = failure.iter().map(|(name, _)| *name).collect();
        let passes_guards = self.obligation.sequent.local.len() >= event.guards.len();
        let mut outcome = |variables: &[Term]| {
            Joint::new(self.machine, event, variables).outcome(evaluator, &given, variables)
        };
        let after =
            passes_guards.then(|| outcome(&self.variables).or_else(|| outcome(&self.machine.variables)));
        let before =
            || self.variables.iter().filter_map(|v| Some((*v, evaluator.get(*v)?.clone()))).collect();
        let state: Vec<(Term, Value)> =
            after.flatten().or_else(|| (!self.is_initial()).then(before)).unwrap_or_default();
        let parameters = event.parameters.iter().copied().filter(|name| given.contains(name));
        Some(Step {
            event: event.name.clone(),
            parameters: notation.bindings(parameters, evaluator),
            dropped: state.iter().filter(|(name, _)| !self.machine.variables.contains(name)).count(),
            state: state.iter().map(|(name, value)| notation.binding(*name, value)).collect(),
        })
    }

    /// The values that the abstract event gives to kept variables, where the failing step gives others.
    /// The evaluator has the state and the failure's values.
    pub fn expected(&self, evaluator: &mut Evaluator, notation: &Notation) -> Vec<Binding> {
        let Obligation { kind, subject, sequent, .. } = self.obligation;
        let (stated, resolved) = (subject.map_or(Vec::new(), Term::conjuncts), sequent.goal.conjuncts());
        if !matches!(kind, Kind::Sim | Kind::Eql) || stated.len() != resolved.len() {
            return Vec::new();
        }
        let mut expected = Vec::new();
        for (stated, resolved) in stated.into_iter().zip(resolved) {
            if stated.is(Op::Eq)
                && let Some(variable) = self.machine.variables.iter().find(|v| v.primed() == stated.arg(0))
                && evaluator.holds(resolved) == Ok(false)
                && let Ok(value) = evaluator.value(resolved.arg(1))
            {
                expected.push(notation.binding(*variable, &value));
            }
        }
        expected
    }
}
