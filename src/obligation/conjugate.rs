//! Refinement as one formula: `[concrete] ¬[abstract] ¬I`, formulas (2) and (3) of the lecture.

use super::event::Step;
use super::{Command, Kind, Refinement};
use crate::model::{Action, Event};
use crate::term::{Substitution, Term};

pub fn refinement(step: &mut Step, mode: Refinement) {
    let (machine, event) = (step.machine, step.event);
    let Some(abstraction) = &machine.refines else { return };

    // A variable that both machines have is renamed on the abstract side, and equated.
    let shared: Vec<Term> =
        abstraction.variables.iter().copied().filter(|v| machine.variables.contains(v)).collect();
    let copies = abstract_copies(step, &shared);
    let equated = shared.iter().map(|variable| variable.substitute(&copies).equals(*variable));
    let invariants = machine.invariants.iter().filter(|i| !i.theorem).map(|invariant| invariant.formula);
    let glued = Term::all(equated.chain(invariants));

    let abstract_event = abstract_command(event).renamed(&copies);
    let simulated = match mode {
        Refinement::Naive => abstract_event.wp(glued),
        _ => abstract_event.conjugate_wp(glued),
    };
    let equal_before: Substitution = copies.iter().filter(|c| !c.0.is_primed()).map(|c| (c.1, c.0)).collect();
    let goal = step.concrete.after(simulated).substitute(&equal_before);

    let assumed = step.choices_in(&[goal]);
    let rests_on = step.actions_defined(None);
    let obligation = step.add(step.id(None, Kind::Ref), &event.place, assumed, goal);
    obligation.rests_on = rests_on;
    obligation.steps = match mode {
        Refinement::Naive => vec![("I", glued), ("[abstract] I", simulated)],
        _ => vec![("I", glued), ("[abstract] ¬I", abstract_event.wp(!glued)), ("¬[abstract] ¬I", simulated)],
    };
}

/// The abstract event, its guard and dropped parameters included; a kept parameter keeps its value.
fn abstract_command(event: &Event) -> Command {
    let mut dropped: Vec<Term> = Vec::new();
    for parameter in event.refines.iter().flat_map(|refined| &refined.parameters) {
        if !event.parameters.contains(parameter) && !dropped.contains(parameter) {
            dropped.push(*parameter);
        }
    }
    let enabled = Term::any(event.refines.iter().map(|refined| Term::all(refined.conditions())));
    Command::parallel(event.abstract_actions()).guarded(&dropped, &[enabled])
}

fn abstract_copies(step: &Step, shared: &[Term]) -> Substitution {
    let contexts = step.machine.sees.iter().flat_map(|context| &context.constants);
    let states = step.machine.lineage().into_iter().flat_map(|machine| &machine.variables);
    let parameters = step.event.refines.iter().chain([step.event]).flat_map(|event| &event.parameters);
    let mut taken: Vec<&str> = contexts.chain(states).chain(parameters).map(|name| name.name()).collect();
    // A theory's constants are declared in none of those.
    taken.extend(formulas(step).iter().flat_map(|formula| formula.free()).map(|name| name.name()));
    let mut copies = Substitution::new();
    for variable in shared {
        let copy = Term::fresh_unless(&format!("{variable}A"), variable.ty(), |name| taken.contains(&name));
        taken.push(copy.name());
        copies.extend([(*variable, copy), (variable.primed(), copy.primed())]);
    }
    copies
}

/// All that goes into the goal.
fn formulas(step: &Step) -> Vec<Term> {
    let mut all = Vec::from_iter(step.machine.invariants.iter().map(|invariant| invariant.formula));
    for event in step.event.refines.iter().chain([step.event]) {
        all.extend(event.conditions());
        all.extend(event.actions.iter().map(Action::before_after));
    }
    all
}
