//! The obligations that an event has whatever it refines: WD, THM and FIS of guards and actions.

use std::sync::Arc;

use super::sequent::is_trivial;
use super::witness::Witnessed;
use super::{Command, Hypothesis, Obligation, Refinement, Role, Sheet, conjugate, split, variant};
use crate::model::{Action, Clause, Effect, Event, Machine, Place};
use crate::term::{Op, Term};

/// One event, while its obligations are gathered.
pub struct Step<'a> {
    sheet: &'a mut Sheet,
    pub machine: &'a Machine,
    pub event: &'a Arc<Event>,
    /// The event's actions.
    pub concrete: Command,
    guards: Vec<Hypothesis>,
}

impl<'a> Step<'a> {
    pub fn new(sheet: &'a mut Sheet, machine: &'a Machine, event: &'a Arc<Event>) -> Step<'a> {
        Step { sheet, machine, event, concrete: Command::parallel(&event.actions), guards: Vec::new() }
    }

    pub fn generate(mut self, refinement: Refinement) {
        self.guards();
        let whole = refinement != Refinement::Split && !self.event.refines.is_empty();
        let witnessed =
            Witnessed::new(self.machine, self.event, if whole { &[] } else { &self.event.witnesses });
        if whole {
            conjugate::refinement(&mut self, refinement);
        } else {
            split::obligations(&mut self, &witnessed);
        }
        self.actions(&witnessed, whole);
        variant::progress(&mut self);
    }

    /// Adds an obligation that assumes the guards met so far, then `assumed`.
    pub fn add(
        &mut self,
        name: &str,
        place: &Place,
        assumed: Vec<Hypothesis>,
        goal: Term,
    ) -> &mut Obligation {
        // INITIALISATION establishes the invariants, so it assumes none.
        let depth = if self.event.is_initialisation() { self.sheet.axioms } else { self.sheet.shared.len() };
        let obligation = self.sheet.add(format!("{}/{name}", self.event.name), place, depth, goal);
        obligation.sequent.local = [&self.guards[..], &assumed].concat();
        obligation.event = Some(self.event.clone());
        obligation
    }

    pub fn choice(&self, label: &str, formula: Term) -> Hypothesis {
        Hypothesis::new(&self.sheet.component, &format!("{}/{label}", self.event.name), Role::Choice, formula)
    }

    /// The conditions of `[concrete]` that speak of a value chosen in `formulas`.
    pub fn choices_in(&self, formulas: &[Term]) -> Vec<Hypothesis> {
        let speaks = |action: &&Action| {
            !action.is_deterministic()
                && action
                    .variables
                    .iter()
                    .any(|v| formulas.iter().any(|formula| formula.mentions(v.primed())))
        };
        self.event
            .actions
            .iter()
            .filter(speaks)
            .map(|action| self.choice(&action.label, action.before_after()))
            .collect()
    }

    pub fn has_guard(&self, guard: &Clause) -> bool {
        self.event.guards.iter().any(|own| own.formula.alpha_equals(guard.formula))
    }

    fn guards(&mut self) {
        for (index, guard) in self.event.guards.iter().enumerate() {
            let label = format!("{}/{}", self.event.name, guard.label);
            let mut hypothesis = Hypothesis::of_clause(&self.sheet.component, &label, Role::Guard, guard);
            for (kind, goal, theorem) in [("WD", guard.defined, false), ("THM", guard.formula, true)] {
                if is_trivial(goal) || theorem && !guard.theorem {
                    continue;
                }
                match first_check(self.machine, self.event, index, theorem) {
                    Some(earlier) => hypothesis.checked_as.push(format!("{earlier}/{kind}").into()),
                    None => {
                        self.add(&format!("{}/{kind}", guard.label), &guard.place, Vec::new(), goal).subject =
                            Some(guard.formula)
                    }
                }
            }
            self.guards.push(hypothesis);
        }
    }

    fn actions(&mut self, witnessed: &Witnessed, whole: bool) {
        let event = self.event;
        let inherited: Vec<&Action> =
            event.abstract_actions().iter().filter(|a| !a.is_deterministic()).collect();
        // What the abstraction proved of its actions holds under its guards. If those are shown only
        // given an after-state, leaning on it to show that there is an after-state would be circular.
        let mut open_guards =
            event.refines.iter().flat_map(|refined| &refined.guards).filter(|g| !self.has_guard(g));
        let under_ref =
            open_guards.any(|guard| whole || witnessed.lacks_witness(witnessed.resolve(guard.formula)));
        let circular = under_ref && !self.concrete.choices.is_empty();
        let trusted = !circular && !witnessed.parameters_use_after_values();
        let abstract_feasibility = |action: &&Action| {
            let feasible = witnessed.resolve(feasibility(action));
            let usable = trusted && !witnessed.lacks_witness(feasible) && !feasible.is(Op::True);
            let refined = &event.refines[0].name;
            usable.then(|| {
                let mut hypothesis = self.choice(&format!("abstract {}", action.label), feasible);
                let abstraction = self.machine.refines.as_ref().map_or("", |machine| &machine.name);
                hypothesis.checked_as = vec![format!("{abstraction}/{refined}/{}/FIS", action.label).into()];
                hypothesis
            })
        };
        let mut assumed: Vec<Hypothesis> = inherited.iter().filter_map(abstract_feasibility).collect();
        let formulas: Vec<Term> = assumed.iter().map(|hypothesis| hypothesis.formula).collect();
        assumed.splice(0..0, witnessed.constraints_on(self, &formulas));
        for action in &event.actions {
            let copied = event.abstract_actions().iter().any(|other| other.same_as(action));
            if (!copied || circular) && !is_trivial(action.defined) {
                self.add(&format!("{}/WD", action.label), &action.place, assumed.clone(), action.defined);
            }
            if !(action.is_deterministic() || copied && trusted) {
                self.add(
                    &format!("{}/FIS", action.label),
                    &action.place,
                    assumed.clone(),
                    feasibility(action),
                );
            }
        }
    }
}

/// `¬[S]⊥`, spelled as Rodin spells it.
pub fn feasibility(action: &Action) -> Term {
    match action.effect {
        Effect::MemberOf(set) => Op::Ne.of([set, Term::empty(set.ty())]),
        _ => Command::parallel(std::slice::from_ref(action)).conjugate_wp(Term::truth(true)),
    }
}

/// The `Machine/event/guard` as which a guard was first checked, if it was checked
/// there under no other guards than precede it here.
fn first_check(machine: &Machine, event: &Event, index: usize, theorem: bool) -> Option<String> {
    let abstraction = machine.refines.as_deref()?;
    let among =
        |guard: &Clause, guards: &[Clause]| guards.iter().position(|g| g.formula.alpha_equals(guard.formula));
    event.refines.iter().find_map(|refined| {
        let position = among(&event.guards[index], &refined.guards)?;
        let twin = &refined.guards[position];
        let same_ground =
            refined.guards[..position].iter().all(|g| among(g, &event.guards[..index]).is_some());
        (same_ground && (twin.theorem || !theorem)).then(|| {
            first_check(abstraction, refined, position, theorem)
                .unwrap_or_else(|| format!("{}/{}/{}", abstraction.name, refined.name, twin.label))
        })
    })
}
