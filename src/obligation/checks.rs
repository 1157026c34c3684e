//! Which obligation checks that an element is well defined, is a theorem, or is feasible.
//!
//! An element that an event copies from its abstraction may have been checked there. The same
//! functions say where an obligation is generated and which one a proof rests on, so the two agree.

use super::sequent::is_trivial;
use super::witness::Witnessed;
use super::{Id, Kind, Refinement};
use crate::model::{Clause, Effect, Event, Machine};
use crate::term::{Op, Term};

/// The WD and THM goals of a clause, less those that Rodin omits.
pub fn goals(clause: &Clause) -> Vec<(Kind, Term)> {
    let mut goals = vec![(Kind::Wd, clause.defined)];
    if clause.theorem {
        goals.push((Kind::Thm, clause.formula));
    }
    goals.retain(|(_, goal)| !is_trivial(*goal));
    goals
}

/// For an axiom or an invariant.
pub fn of_clause(component: &str, clause: &Clause) -> Vec<Id> {
    goals(clause).into_iter().map(|(kind, _)| Id::new(component, None, Some(&clause.label), kind)).collect()
}

pub fn of_witness(machine: &Machine, event: &Event, witness: &Clause) -> Option<Id> {
    let id = || Id::new(&machine.name, Some(&event.name), Some(&witness.label), Kind::Wwd);
    (!is_trivial(witness.defined)).then(id)
}

/// For the guard at `index`: its own obligation, unless an abstract event has the same guard with no
/// other guards before it than it has here.
pub fn of_guard(machine: &Machine, event: &Event, index: usize, kind: Kind) -> Id {
    let guard = &event.guards[index];
    let among = |guard: &Clause, guards: &[Clause]| guards.iter().position(|g| g.same_as(guard));
    if let Some(abstraction) = &machine.refines {
        for refined in &event.refines {
            let Some(position) = among(guard, &refined.guards) else { continue };
            let same_ground =
                refined.guards[..position].iter().all(|g| among(g, &event.guards[..index]).is_some());
            if same_ground && (refined.guards[position].theorem || kind != Kind::Thm) {
                return of_guard(abstraction, refined, position, kind);
            }
        }
    }
    Id::new(&machine.name, Some(&event.name), Some(&guard.label), kind)
}

/// The WD and FIS obligations of one action, where it needs them. One that comes from merged events has
/// those of each.
#[derive(Clone, Default)]
pub struct ActionChecks {
    pub defined: Vec<Id>,
    pub feasible: Vec<Id>,
}

/// What an event may take over of that which the abstraction has shown of its actions.
pub struct Inheritance {
    /// The checks of the abstract actions, in their order.
    pub of_abstract_actions: Vec<ActionChecks>,
    definedness: bool,
    pub feasibility: bool,
}

impl Inheritance {
    pub fn new(machine: &Machine, event: &Event, refinement: Refinement) -> Inheritance {
        let Some(abstraction) = machine.refines.as_ref().filter(|_| !event.refines.is_empty()) else {
            return Inheritance { of_abstract_actions: Vec::new(), definedness: false, feasibility: false };
        };
        let whole = refinement != Refinement::Split;
        let witnessed = Witnessed::new(machine, event, if whole { &[] } else { &event.witnesses });
        // What the abstraction proved of its actions holds under its guards. If those are shown only
        // given an after-state, leaning on it to show that there is an after-state would be circular.
        let abstract_guards = event.refines.iter().flat_map(|refined| &refined.guards);
        let mut open_guards = abstract_guards.filter(|guard| !event_has_guard(event, guard));
        let under_ref =
            open_guards.any(|guard| whole || witnessed.lacks_witness(witnessed.resolve(guard.formula)));
        let circular = under_ref && event.actions.iter().any(|action| !action.is_deterministic());
        Inheritance {
            of_abstract_actions: of_abstract_actions(abstraction, event, refinement),
            definedness: !circular,
            feasibility: !circular && !witnessed.parameters_use_after_values(),
        }
    }
}

/// Merged events have the same actions, but each has checked them only under its own guards.
fn of_abstract_actions(abstraction: &Machine, event: &Event, refinement: Refinement) -> Vec<ActionChecks> {
    let mut all = vec![ActionChecks::default(); event.abstract_actions().len()];
    for refined in &event.refines {
        for (action, checks) in refined.actions.iter().zip(of_actions(abstraction, refined, refinement)) {
            if let Some(at) = event.abstract_actions().iter().position(|other| other.same_as(action)) {
                add_new(&mut all[at].defined, checks.defined);
                add_new(&mut all[at].feasible, checks.feasible);
            }
        }
    }
    all
}

fn add_new(known: &mut Vec<Id>, more: Vec<Id>) {
    for id in more {
        if !known.contains(&id) {
            known.push(id);
        }
    }
}

pub fn event_has_guard(event: &Event, guard: &Clause) -> bool {
    event.guards.iter().any(|own| own.formula.alpha_equals(guard.formula))
}

/// For each of the event's actions, in their order.
pub fn of_actions(machine: &Machine, event: &Event, refinement: Refinement) -> Vec<ActionChecks> {
    if event.actions.iter().all(|action| action.is_deterministic() && is_trivial(action.defined)) {
        return vec![ActionChecks::default(); event.actions.len()];
    }
    let inheritance = Inheritance::new(machine, event, refinement);
    let mut all = Vec::new();
    for action in &event.actions {
        let own = |kind| Id::new(&machine.name, Some(&event.name), Some(&action.label), kind);
        // No type is empty, so `x :∣ ⊤` is feasible.
        let is_free = matches!(action.effect, Effect::SuchThat(predicate) if predicate.is(Op::True));
        let mut checks = ActionChecks {
            defined: Vec::from_iter((!is_trivial(action.defined)).then(|| own(Kind::Wd))),
            feasible: Vec::from_iter((!action.is_deterministic() && !is_free).then(|| own(Kind::Fis))),
        };
        if let Some(original) = event.abstract_actions().iter().position(|other| other.same_as(action)) {
            let earlier = inheritance.of_abstract_actions[original].clone();
            if inheritance.definedness {
                checks.defined = earlier.defined;
            }
            if inheritance.feasibility {
                checks.feasible = earlier.feasible;
            }
        }
        all.push(checks);
    }
    all
}
