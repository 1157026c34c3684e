//! The static rules of events.

use std::sync::Arc;

use super::raw;
use super::scope::{Role, Scope};
use crate::model::{Action, Convergence, Effect, Event, Machine, Witness};
use crate::term::Term;

pub fn check(scope: &mut Scope, raw: &raw::Event, machine: &Machine) -> Event {
    let mut event = Event {
        name: raw.name.text.clone(),
        place: raw.name.origin.place(),
        convergence: Convergence::Ordinary,
        refines: Vec::new(),
        parameters: Vec::new(),
        guards: Vec::new(),
        witnesses: Vec::new(),
        actions: Vec::new(),
    };
    event.refines = refined_events(scope, raw, &event, machine);
    if raw.extended {
        inherit(scope, raw, &mut event);
    }
    if event.is_initialisation() && !(raw.parameters.is_empty() && raw.guards.is_empty()) {
        scope.error(&raw.name.origin, "INITIALISATION cannot have parameters or guards");
    }
    let inherited =
        event.guards.iter().map(|g| g.label.as_str()).chain(event.actions.iter().map(|a| a.label.as_str()));
    let own =
        raw.guards.iter().map(|guard| &guard.label).chain(raw.actions.iter().map(|action| &action.label));
    scope.unique_labels(&inherited.collect::<Vec<_>>(), own);

    let mut local: Vec<&str> = Vec::new();
    for parameter in event.refines.iter().flat_map(|refined| &refined.parameters) {
        if !local.contains(&parameter.name()) && scope.role(parameter.name()).is_some() {
            let message =
                format!("the abstract parameter `{parameter}` has the name of a variable or constant here");
            scope.error(&raw.name.origin, message);
        }
        local.push(parameter.name());
    }
    local.clear();
    local.extend(
        event
            .parameters
            .iter()
            .filter(|p| scope.add(p.name(), Role::Parameter, Some(p.ty())))
            .map(|p| p.name()),
    );
    let abstract_type = |name: &str| {
        event
            .refines
            .iter()
            .flat_map(|refined| &refined.parameters)
            .find(|p| p.name() == name)
            .map(|p| p.ty())
    };
    let declared: Vec<_> = raw
        .parameters
        .iter()
        .filter(|name| scope.declare(name, Role::Parameter, abstract_type(&name.text)))
        .collect();
    local.extend(declared.iter().map(|name| name.text.as_str()));

    for guard in &raw.guards {
        let visible: &[Role] =
            if guard.theorem { &[Role::Variable, Role::Abstract] } else { &[Role::Variable] };
        event.guards.extend(scope.predicate(guard, visible));
    }
    event.parameters.extend(scope.typed(declared, "guard"));
    check_actions(scope, raw, &mut event, machine);
    check_witnesses(scope, raw, &mut event, machine);
    event.convergence = convergence(scope, raw, &event, machine);
    local.into_iter().for_each(|name| scope.remove(name));
    event
}

fn refined_events(scope: &mut Scope, raw: &raw::Event, event: &Event, machine: &Machine) -> Vec<Arc<Event>> {
    let abstract_events = machine.refines.as_ref().map_or(&[][..], |abstraction| &abstraction.events);
    if event.is_initialisation() {
        return abstract_events.first().cloned().into_iter().collect();
    }
    let mut refined: Vec<Arc<Event>> = Vec::new();
    for target in &raw.refines {
        match abstract_events.iter().find(|candidate| candidate.name == target.text) {
            Some(found) if found.is_initialisation() => {
                scope.error(&target.origin, "only INITIALISATION can refine INITIALISATION");
            }
            Some(found) if refined.iter().any(|known| Arc::ptr_eq(known, found)) => {}
            Some(found) => refined.push(found.clone()),
            None => {
                scope.error(&target.origin, format!("there is no abstract event `{}`", target.text));
                scope.damaged = true;
            }
        }
    }
    let covers = |a: &Event, b: &Event| a.actions.iter().all(|x| b.actions.iter().any(|y| x.same_as(y)));
    if refined.windows(2).any(|pair| !covers(&pair[0], &pair[1]) || !covers(&pair[1], &pair[0])) {
        scope.error(&raw.name.origin, "merged events must have the same actions");
    }
    if refined.len() > 1 {
        let parameters: Vec<&Term> = refined.iter().flat_map(|event| &event.parameters).collect();
        if let Some(clash) =
            parameters.iter().find(|p| parameters.iter().any(|q| p.name() == q.name() && *p != q))
        {
            scope.error(&raw.name.origin, format!("the merged events give `{clash}` different types"));
        }
    }
    refined
}

fn inherit(scope: &mut Scope, raw: &raw::Event, event: &mut Event) {
    let [parent] = &event.refines[..] else {
        if raw.refines.len() != 1 && !event.is_initialisation() {
            scope.error(&raw.name.origin, "an extended event must extend exactly one abstract event");
        }
        return;
    };
    event.parameters.clone_from(&parent.parameters);
    event.guards.clone_from(&parent.guards);
    event.actions.clone_from(&parent.actions);
    let dropped = |v: &&Term, theorem: bool| match scope.role(v.name()) {
        Some(Role::Abstract) => !theorem,
        role => role == Some(Role::Gone),
    };
    let in_guards =
        parent.guards.iter().flat_map(|g| g.formula.free().iter().filter(|v| dropped(v, g.theorem)));
    let in_actions = parent.actions.iter().flat_map(|a| a.variables.iter().chain(a.before_after().free()));
    if let Some(&variable) = in_guards.chain(in_actions.filter(|v| dropped(v, false))).next() {
        let message = format!("`{}` inherits a use of `{variable}`, which has disappeared here", event.name);
        scope.error(&raw.name.origin, message);
    }
}

fn check_actions(scope: &mut Scope, raw: &raw::Event, event: &mut Event, machine: &Machine) {
    let mut assigned: Vec<Term> = event.assigned().collect();
    for written in &raw.actions {
        let Some(action) = written.formula.assignment().and_then(|a| scope.action(&written.label, a)) else {
            continue;
        };
        let origin = &written.label.origin;
        for variable in &action.variables {
            if scope.role(variable.name()) != Some(Role::Variable) {
                scope.error(origin, format!("`{variable}` is not a variable, so it cannot be assigned"));
            } else if assigned.contains(variable) {
                scope.error(origin, format!("`{variable}` is assigned twice in `{}`", event.name));
            }
            assigned.push(*variable);
        }
        let read = action.before_after().free().iter().find(|v| machine.variables.contains(v));
        if let Some(variable) = read.filter(|_| event.is_initialisation()) {
            scope.error(origin, format!("`{variable}` has no value before INITIALISATION"));
        }
        event.actions.push(action);
    }
    if !event.is_initialisation() {
        return;
    }
    // As in Rodin, a variable that nothing initialises starts with any value.
    let variables: Vec<Term> = machine.variables.iter().copied().filter(|v| !assigned.contains(v)).collect();
    if !variables.is_empty() {
        if !scope.damaged {
            let names = variables.iter().map(|v| format!("`{v}`")).collect::<Vec<_>>().join(", ");
            scope
                .warn(&raw.name.origin, format!("not initialised, so free to start with any value: {names}"));
        }
        let taken = |label: &str| event.actions.iter().any(|action| action.label == label);
        let label = Term::fresh_unless("GEN", variables[0].ty(), taken).name().to_owned();
        let (effect, defined) = (Effect::SuchThat(Term::truth(true)), Term::truth(true));
        event.actions.push(Action { label, place: event.place.clone(), variables, effect, defined });
    }
}

fn check_witnesses(scope: &mut Scope, raw: &raw::Event, event: &mut Event, machine: &Machine) {
    if raw.witnesses.is_empty() {
        return;
    }
    scope.unique_labels(&[], raw.witnesses.iter().map(|witness| &witness.label));
    let open = event.dropped_choices(machine);
    let states = machine.variables.iter().chain(machine.refines.iter().flat_map(|a| &a.variables));
    let extra = open.iter().copied().chain(states.map(|variable| variable.primed()));
    let extra: Vec<Term> = extra.filter(|v| scope.add(v.name(), Role::Parameter, Some(v.ty()))).collect();
    let visible: &[Role] = if event.is_initialisation() { &[] } else { &[Role::Variable, Role::Abstract] };
    for witness in &raw.witnesses {
        match open.iter().find(|subject| subject.name() == witness.label.text) {
            Some(&subject) => {
                event
                    .witnesses
                    .extend(scope.predicate(witness, visible).map(|clause| Witness { subject, clause }));
            }
            None => {
                let message = format!(
                    "this witness is not used: `{}` is neither a dropped parameter nor the primed name of a \
                     dropped variable that the abstract event chooses",
                    witness.label.text
                );
                scope.warn(&witness.label.origin, message);
            }
        }
    }
    extra.iter().for_each(|variable| scope.remove(variable.name()));
}

/// As in Rodin, a status that cannot be justified falls back to ordinary, with a warning.
fn convergence(scope: &mut Scope, raw: &raw::Event, event: &Event, machine: &Machine) -> Convergence {
    let some_abstract = |status| event.refines.iter().any(|refined| refined.convergence == status);
    let objection = match raw.convergence {
        Convergence::Ordinary => {
            if some_abstract(Convergence::Anticipated) && !some_abstract(Convergence::Ordinary) {
                scope.warn(
                    &raw.name.origin,
                    "this refines an anticipated event, whose convergence stays unproved",
                );
            }
            return Convergence::Ordinary;
        }
        _ if event.is_initialisation() => "it is INITIALISATION",
        _ if some_abstract(Convergence::Ordinary) => "it refines an ordinary event",
        Convergence::Convergent if machine.variants.is_empty() && !event.inherits_convergence() => {
            "the machine has no variant"
        }
        declared => return declared,
    };
    scope.warn(&raw.name.origin, format!("`{}` is treated as ordinary, because {objection}", event.name));
    Convergence::Ordinary
}
