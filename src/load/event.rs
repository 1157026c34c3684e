//! The static rules of events.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::inclusion::{self, Included};
use super::raw::{self, Labelled};
use super::scope::{Role, Scope};
use crate::model::{Action, Convergence, Effect, Event, Machine, Witness};
use crate::source::{Code, suggestion};
use crate::term::Term;

/// `None` if an error costs the whole event, which never happens to INITIALISATION.
pub fn check(scope: &mut Scope, raw: &raw::Event, machine: &Machine, included: &[Included]) -> Option<Event> {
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
    if let Some(why) = objection(scope, &event.refines) {
        scope.error(&raw.name.origin, Code::Refinement, why);
        return None;
    }
    let mut is_whole = !raw.extended || inherit(scope, raw, &mut event);
    for synchronisation in &raw.synchronises {
        is_whole &= inclusion::synchronise(scope, synchronisation, included, &mut event);
    }
    if !is_whole && !event.is_initialisation() {
        return None;
    }
    let mut labels: FxHashSet<String> = event.guards.iter().map(|guard| guard.label.clone()).collect();
    labels.extend(event.actions.iter().map(|action| action.label.clone()));
    let inherited = if raw.repeats_inherited { labels.clone() } else { FxHashSet::default() };

    if !event.is_initialisation() {
        check_guards(scope, raw, &mut event, &mut labels, &inherited);
    } else if !(raw.parameters.is_empty() && raw.guards.is_empty()) {
        scope.error(
            &raw.name.origin,
            Code::Initialisation,
            "INITIALISATION cannot have parameters or guards",
        );
        scope.losses.names.extend(raw.parameters.iter().map(|name| name.text.clone()));
    }
    check_actions(scope, raw, &mut event, machine, &mut labels, &inherited);
    if event.is_initialisation() {
        leave_uninitialised(scope, raw, &mut event, machine);
    }
    check_witnesses(scope, raw, &mut event, machine);
    event.convergence = convergence(scope, raw, &event, machine);
    for parameter in &event.parameters {
        scope.remove(parameter.name());
    }
    Some(event)
}

fn refined_events(scope: &mut Scope, raw: &raw::Event, event: &Event, machine: &Machine) -> Vec<Arc<Event>> {
    let abstract_events = machine.refines.as_ref().map_or(&[][..], |abstraction| &abstraction.events);
    if event.is_initialisation() {
        for target in raw.refines.iter().filter(|target| !target.text.eq_ignore_ascii_case(&event.name)) {
            let message =
                format!("INITIALISATION refines only INITIALISATION, so `{}` is ignored", target.text);
            scope.warn(&target.origin, Code::Refinement, message);
        }
        return abstract_events.first().cloned().into_iter().collect();
    }
    let mut refined: Vec<Arc<Event>> = Vec::new();
    for target in &raw.refines {
        match abstract_events.iter().find(|candidate| candidate.name == target.text) {
            Some(found) if found.is_initialisation() => {
                scope.error(
                    &target.origin,
                    Code::Refinement,
                    "only INITIALISATION can refine INITIALISATION",
                );
            }
            Some(found) if refined.iter().any(|known| Arc::ptr_eq(known, found)) => {}
            Some(found) => refined.push(found.clone()),
            None if scope.losses.may_explain(&target.text) => {}
            None => {
                let nearest = suggestion(&target.text, abstract_events.iter().map(|event| &event.name));
                let error =
                    target.error(Code::Refinement, format!("there is no abstract event `{}`", target.text));
                scope.report(error.with_help(nearest));
            }
        }
    }
    refined
}

/// Why no event here can refine all of these.
fn objection(scope: &Scope, refined: &[Arc<Event>]) -> Option<String> {
    let covers = |a: &Event, b: &Event| a.actions.iter().all(|x| b.actions.iter().any(|y| x.same_as(y)));
    if refined.windows(2).any(|pair| !covers(&pair[0], &pair[1]) || !covers(&pair[1], &pair[0])) {
        return Some("merged events must have the same actions".into());
    }
    let parameters: Vec<&Term> = refined.iter().flat_map(|event| &event.parameters).collect();
    if let Some(clash) =
        parameters.iter().find(|p| parameters.iter().any(|q| p.name() == q.name() && *p != q))
    {
        return Some(format!("the merged events give `{clash}` different types"));
    }
    let taken = parameters.iter().find(|parameter| scope.role(parameter.name()).is_some())?;
    Some(format!("the abstract parameter `{taken}` has the name of a variable or constant here"))
}

/// False if there is nothing to inherit, or it makes no sense here.
fn inherit(scope: &mut Scope, raw: &raw::Event, event: &mut Event) -> bool {
    let [parent] = &event.refines[..] else {
        if raw.refines.len() != 1 && !event.is_initialisation() {
            scope.error(
                &raw.name.origin,
                Code::Refinement,
                "an extended event must extend exactly one abstract event",
            );
        }
        return false;
    };
    let dropped = |v: &&Term, theorem: bool| match scope.role(v.name()) {
        Some(Role::Abstract) => !theorem,
        role => role == Some(Role::Gone),
    };
    let in_guards =
        parent.guards.iter().flat_map(|g| g.formula.free().iter().filter(|v| dropped(v, g.theorem)));
    let in_actions = parent.actions.iter().flat_map(|a| a.variables.iter().chain(a.before_after().free()));
    if let Some(&variable) = in_guards.chain(in_actions.filter(|v| dropped(v, false))).next() {
        let message = format!("`{}` inherits a use of `{variable}`, which has disappeared here", event.name);
        scope.error(&raw.name.origin, Code::OutOfReach, message);
        return false;
    }
    event.parameters.clone_from(&parent.parameters);
    event.guards.clone_from(&parent.guards);
    event.actions.clone_from(&parent.actions);
    true
}

/// `repeatable` has the labels of the inherited elements that the text may show again.
fn check_guards(
    scope: &mut Scope,
    raw: &raw::Event,
    event: &mut Event,
    labels: &mut FxHashSet<String>,
    repeatable: &FxHashSet<String>,
) {
    for parameter in &event.parameters {
        scope.add(parameter.name(), Role::Parameter, Some(parameter.ty()));
    }
    let mut declared = Vec::new();
    for name in &raw.parameters {
        let is_named = |parameter: &&Term| parameter.name() == name.text;
        let is_repeated = raw.repeats_inherited && event.parameters.iter().any(|p| is_named(&p));
        let abstract_one = event.refines.iter().flat_map(|refined| &refined.parameters).find(is_named);
        if !is_repeated && scope.declare(name, Role::Parameter, abstract_one.map(|parameter| parameter.ty()))
        {
            declared.push(name);
        }
    }
    for written in &raw.guards {
        let visible: &[Role] =
            if written.theorem { &[Role::Variable, Role::Abstract] } else { &[Role::Variable] };
        let Some(guard) = scope.predicate(written, visible) else {
            scope.is_new_label(labels, &written.label);
            continue;
        };
        let is_repeated = repeatable.contains(&guard.label)
            && event.guards.iter().any(|own| own.same_as(&guard) && own.theorem == guard.theorem);
        if !is_repeated && scope.is_new_label(labels, &written.label) {
            event.guards.push(guard);
        }
    }
    event.parameters.extend(scope.typed(declared, "guard"));
}

fn check_actions(
    scope: &mut Scope,
    raw: &raw::Event,
    event: &mut Event,
    machine: &Machine,
    labels: &mut FxHashSet<String>,
    repeatable: &FxHashSet<String>,
) {
    for written in &raw.actions {
        let Some(mut action) = scope.action(written) else { continue };
        if repeatable.contains(&action.label) && event.actions.iter().any(|own| own.same_as(&action)) {
            continue;
        }
        if action.label.is_empty() {
            let is_free = |label: &String| {
                !labels.contains(label) && raw.actions.iter().all(|a| a.label.text != *label)
            };
            action.label = (1..).map(|number| format!("act{number}")).find(is_free).unwrap_or_default();
            labels.insert(action.label.clone());
        } else if !scope.is_new_label(labels, &written.label) {
            continue;
        }
        if is_allowed(scope, written, &action, event, machine) {
            event.actions.push(action);
        }
    }
}

fn is_allowed(
    scope: &mut Scope,
    written: &Labelled,
    action: &Action,
    event: &Event,
    machine: &Machine,
) -> bool {
    let mut faults = Vec::new();
    for (index, variable) in action.variables.iter().enumerate() {
        if scope.role(variable.name()) != Some(Role::Variable) {
            faults.push((
                variable,
                Code::Assignment,
                "is not a variable, so it cannot be assigned".to_owned(),
            ));
        } else if event.assigned().any(|other| other == *variable)
            || action.variables[..index].contains(variable)
        {
            faults.push((variable, Code::Assignment, format!("is assigned twice in `{}`", event.name)));
        }
    }
    if event.is_initialisation()
        && let Some(read) = action.before_after().free().iter().find(|name| machine.variables.contains(name))
    {
        faults.push((read, Code::Initialisation, "has no value before INITIALISATION".to_owned()));
    }
    for (variable, code, why) in &faults {
        let span = written.formula.find_word(variable.name());
        scope.report(written.formula.error_at(*code, span, format!("`{variable}` {why}")));
    }
    faults.is_empty()
}

/// As in Rodin, a variable that nothing initialises starts with any value.
fn leave_uninitialised(scope: &mut Scope, raw: &raw::Event, event: &mut Event, machine: &Machine) {
    let assigned: FxHashSet<Term> = event.assigned().collect();
    let variables: Vec<Term> = machine.variables.iter().copied().filter(|v| !assigned.contains(v)).collect();
    if variables.is_empty() {
        return;
    }
    if scope.is_whole() {
        let names = variables.iter().map(|v| format!("`{v}`")).collect::<Vec<_>>().join(", ");
        let message = format!("not initialised, so free to start with any value: {names}");
        scope.warn(&raw.name.origin, Code::Uninitialised, message);
    }
    let taken = |label: &str| event.actions.iter().any(|action| action.label == label);
    let label = Term::fresh_unless("GEN", variables[0].ty(), taken).name().to_owned();
    let (effect, defined) = (Effect::SuchThat(Term::truth(true)), Term::truth(true));
    event.actions.push(Action {
        label,
        place: event.place.clone(),
        variables,
        effect,
        operators: Vec::new(),
        defined,
    });
}

fn check_witnesses(scope: &mut Scope, raw: &raw::Event, event: &mut Event, machine: &Machine) {
    if raw.witnesses.is_empty() {
        return;
    }
    let open = event.dropped_choices(machine);
    let states = machine.variables.iter().chain(machine.refines.iter().flat_map(|a| &a.variables));
    let extra = open.iter().copied().chain(states.map(|variable| variable.primed()));
    let extra: Vec<Term> = extra.filter(|v| scope.add(v.name(), Role::Parameter, Some(v.ty()))).collect();
    let visible: &[Role] = if event.is_initialisation() { &[] } else { &[Role::Variable, Role::Abstract] };
    for witness in scope.uniquely_labelled(&mut FxHashSet::default(), &raw.witnesses) {
        match open.iter().find(|subject| subject.name() == witness.label.text) {
            Some(&subject) => {
                event
                    .witnesses
                    .extend(scope.predicate(witness, visible).map(|clause| Witness { subject, clause }));
            }
            None if !scope.is_whole() => {}
            None => {
                let message = format!(
                    "this witness is not used: `{}` is neither a dropped parameter nor the primed name of a \
                     dropped variable that the abstract event chooses",
                    witness.label.text
                );
                let nearest = suggestion(&witness.label.text, open.iter().map(|subject| subject.name()));
                scope.report(witness.label.error(Code::UnusedWitness, message).with_help(nearest).warning());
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
                    Code::Convergence,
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
    scope.warn(
        &raw.name.origin,
        Code::Convergence,
        format!("`{}` is treated as ordinary, because {objection}", event.name),
    );
    Convergence::Ordinary
}
