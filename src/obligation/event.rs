//! The obligations that an event has whatever it refines: WD, THM and FIS of guards and actions.

use std::sync::Arc;

use super::checks::{self, ActionChecks, Inheritance};
use super::witness::Witnessed;
use super::{Command, Hypothesis, Id, Kind, Obligation, Refinement, Role, Sheet, conjugate, split, variant};
use crate::model::{Action, Effect, Event, Machine, Place};
use crate::term::{Op, Term};

/// One event, while its obligations are gathered.
pub struct Step<'a> {
    sheet: &'a mut Sheet,
    pub machine: &'a Machine,
    pub event: &'a Arc<Event>,
    refinement: Refinement,
    /// The event's actions.
    pub concrete: Command,
    actions: Vec<(&'a Action, ActionChecks)>,
    guards: Vec<Hypothesis>,
}

impl<'a> Step<'a> {
    pub fn new(
        sheet: &'a mut Sheet,
        machine: &'a Machine,
        event: &'a Arc<Event>,
        refinement: Refinement,
    ) -> Step<'a> {
        let actions = event.actions.iter().zip(checks::of_actions(machine, event, refinement)).collect();
        let concrete = Command::parallel(&event.actions);
        Step { sheet, machine, event, refinement, concrete, actions, guards: Vec::new() }
    }

    pub fn generate(mut self) {
        self.guards();
        let refinement = self.refinement;
        let whole = refinement != Refinement::Split && !self.event.refines.is_empty();
        let witnessed =
            Witnessed::new(self.machine, self.event, if whole { &[] } else { &self.event.witnesses });
        if whole {
            conjugate::refinement(&mut self, refinement);
        } else {
            split::obligations(&mut self, &witnessed);
        }
        self.actions(&witnessed);
        variant::progress(&mut self);
    }

    pub fn id(&self, label: Option<&str>, kind: Kind) -> Id {
        self.sheet.id(Some(self.event), label, kind)
    }

    /// Adds an obligation that assumes the guards met so far, then `assumed`.
    pub fn add(&mut self, id: Id, place: &Place, assumed: Vec<Hypothesis>, goal: Term) -> &mut Obligation {
        // INITIALISATION establishes the invariants, so it assumes none.
        let depth = if self.event.is_initialisation() { self.sheet.axioms } else { self.sheet.shared.len() };
        let obligation = self.sheet.add(id, place, depth, goal);
        obligation.sequent.local = [&self.guards[..], &assumed].concat();
        obligation.event = Some(self.event.clone());
        obligation
    }

    pub fn choice(&self, label: &str, formula: Term) -> Hypothesis {
        Hypothesis::new(&self.sheet.component, &format!("{}/{label}", self.event.name), Role::Choice, formula)
    }

    /// The conditions of `[concrete]` that speak of a value chosen in `formulas`.
    pub fn choices_in(&self, formulas: &[Term]) -> Vec<Hypothesis> {
        let is_mentioned =
            |variable: &Term| formulas.iter().any(|formula| formula.mentions(variable.primed()));
        let mut choices = Vec::new();
        for (action, checks) in &self.actions {
            if !action.is_deterministic() && action.variables.iter().any(is_mentioned) {
                choices.push(
                    self.choice(&action.label, action.before_after()).resting_on(checks.defined.clone()),
                );
            }
        }
        choices
    }

    /// The WD obligations of the actions that change what `formula` speaks of; without one, of all.
    pub fn actions_defined(&self, formula: Option<Term>) -> Vec<Id> {
        let is_mentioned = |variable: &Term| {
            formula.is_none_or(|formula| formula.mentions_any(&[*variable, variable.primed()]))
        };
        let bearing = self.actions.iter().filter(|(action, _)| action.variables.iter().any(is_mentioned));
        bearing.flat_map(|(_, checks)| checks.defined.clone()).collect()
    }

    fn guards(&mut self) {
        let event = self.event;
        for (index, guard) in event.guards.iter().enumerate() {
            // A theorem rests on its WD obligation, which comes first.
            let mut earlier = Vec::new();
            for (kind, goal) in checks::goals(guard) {
                let id = checks::of_guard(self.machine, event, index, kind);
                if self.owns(&id) {
                    let obligation = self.add(id.clone(), &guard.place, Vec::new(), goal);
                    obligation.subject = Some(guard.formula);
                    obligation.rests_on = earlier.clone();
                }
                earlier.push(id);
            }
            self.guards.push(Hypothesis::of_guard(self.machine, event, index));
        }
    }

    /// Whether a check falls to this machine, and not to one that it refines.
    fn owns(&self, check: &Id) -> bool {
        check.component == self.sheet.component
    }

    fn actions(&mut self, witnessed: &Witnessed) {
        let is_own = |checks: &[Id]| checks.iter().any(|id| self.owns(id));
        let mut due = self.actions.clone();
        due.retain(|(_, checks)| is_own(&checks.defined) || is_own(&checks.feasible));
        if due.is_empty() {
            return;
        }
        let assumed = self.abstract_feasibility(witnessed);
        for (action, ActionChecks { defined, feasible }) in due {
            if let Some(id) = defined.iter().find(|id| self.owns(id)).cloned() {
                self.add(id, &action.place, assumed.clone(), action.defined);
            }
            if let Some(id) = feasible.into_iter().find(|id| self.owns(id)) {
                self.add(id, &action.place, assumed.clone(), feasibility(action)).rests_on.extend(defined);
            }
        }
    }

    /// That the abstract actions are feasible, as far as this event may assume it.
    fn abstract_feasibility(&self, witnessed: &Witnessed) -> Vec<Hypothesis> {
        let inheritance = Inheritance::new(self.machine, self.event, self.refinement);
        if !inheritance.feasibility {
            return Vec::new();
        }
        let mut assumed = Vec::new();
        for (action, checks) in self.event.abstract_actions().iter().zip(inheritance.of_abstract_actions) {
            if action.is_deterministic() {
                continue;
            }
            let feasible = witnessed.resolve(feasibility(action));
            if !witnessed.lacks_witness(feasible) && !feasible.is(Op::True) {
                let label = format!("abstract {}", action.label);
                assumed.push(self.choice(&label, feasible).resting_on(checks.feasible));
            }
        }
        let formulas: Vec<Term> = assumed.iter().map(|hypothesis| hypothesis.formula).collect();
        [witnessed.constraints_on(self, &formulas), assumed].concat()
    }
}

/// `¬[S]⊥`, spelled as Rodin spells it.
pub fn feasibility(action: &Action) -> Term {
    match action.effect {
        Effect::MemberOf(set) => Op::Ne.of([set, Term::empty(set.ty())]),
        _ => Command::parallel(std::slice::from_ref(action)).conjugate_wp(Term::truth(true)),
    }
}
