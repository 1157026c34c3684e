//! The static rules of contexts and machines.

use std::sync::Arc;

use super::event;
use super::raw::{self, Name};
use super::scope::{Role, Scope};
use crate::model::{Context, INITIALISATION, Machine};
use crate::term::{Term, Type};

/// The given contexts and their ancestors, once each, ancestors first.
fn with_ancestors<'a>(contexts: impl IntoIterator<Item = &'a Arc<Context>>) -> Vec<Arc<Context>> {
    let mut all: Vec<Arc<Context>> = Vec::new();
    for context in contexts.into_iter().flat_map(|context| context.extends.iter().chain([context])) {
        if !all.iter().any(|known| Arc::ptr_eq(known, context)) {
            all.push(context.clone());
        }
    }
    all
}

fn import(scope: &mut Scope, importer: &Name, from: &str, name: &str, role: Role, ty: Type) {
    if !scope.add(name, role, Some(ty)) {
        scope.error(
            &importer.origin,
            format!("`{name}` of {from} is also declared by another component in scope"),
        );
    }
}

fn import_contexts(scope: &mut Scope, importer: &Name, contexts: &[Arc<Context>]) {
    for context in contexts {
        for set in &context.sets {
            import(scope, importer, &context.name, &set.to_string(), Role::Set, set.ty());
        }
        for constant in &context.constants {
            import(scope, importer, &context.name, constant.name(), Role::Constant, constant.ty());
        }
    }
}

pub fn context(scope: &mut Scope, raw: &raw::Component, name: String, extends: &[Arc<Context>]) -> Context {
    let extends = with_ancestors(extends);
    import_contexts(scope, &raw.name, &extends);
    let mut sets = Vec::new();
    for set in &raw.sets {
        let carrier = Term::carrier_type(&set.text).universe();
        sets.extend(scope.declare(set, Role::Set, Some(carrier.ty())).then_some(carrier));
    }
    let constants: Vec<_> =
        raw.declared.iter().filter(|name| scope.declare(name, Role::Constant, None)).collect();
    scope.unique_labels(&[], raw.predicates.iter().map(|axiom| &axiom.label));
    let axioms = raw.predicates.iter().filter_map(|axiom| scope.predicate(axiom, &[])).collect();
    let constants = scope.typed(constants, "axiom");
    Context { name, place: raw.name.origin.place(), extends, sets, constants, axioms }
}

pub fn machine(
    scope: &mut Scope,
    raw: &raw::Component,
    name: String,
    sees: &[Arc<Context>],
    refines: Option<Arc<Machine>>,
) -> Machine {
    let sees = with_ancestors(refines.iter().flat_map(|abstraction| &abstraction.sees).chain(sees));
    import_contexts(scope, &raw.name, &sees);
    if let Some(abstraction) = &refines {
        for variable in &abstraction.variables {
            import(scope, &raw.name, &abstraction.name, variable.name(), Role::Abstract, variable.ty());
        }
        // Their invariants stay hypotheses, so their names must not come to mean something else.
        for older in abstraction.lineage() {
            for variable in older.variables.iter().filter(|v| !abstraction.variables.contains(v)) {
                if scope.role(variable.name()) != Some(Role::Gone) {
                    import(scope, &raw.name, &older.name, variable.name(), Role::Gone, variable.ty());
                }
            }
        }
    }
    let keep = |name: &&Name| {
        let kept = scope.role(&name.text) == Some(Role::Abstract);
        if kept {
            scope.set_role(&name.text, Role::Variable);
        }
        kept || scope.declare(name, Role::Variable, None)
    };
    let variables: Vec<_> = raw.declared.iter().filter(keep).collect();
    scope.unique_labels(
        &[],
        raw.predicates.iter().map(|p| &p.label).chain(raw.variants.iter().map(|v| &v.label)),
    );
    let invariants =
        raw.predicates.iter().filter_map(|p| scope.predicate(p, &[Role::Variable, Role::Abstract]));
    let invariants = invariants.collect();
    let variables = scope.typed(variables, "invariant");
    let mut variants = Vec::new();
    for variant in &raw.variants {
        match scope.expression(variant, &[Role::Variable]) {
            Some(clause) if !matches!(clause.formula.ty(), Type::Int | Type::Set(_)) => {
                scope.error(&variant.label.origin, "a variant must be an integer or a set");
            }
            checked => variants.extend(checked),
        }
    }
    let place = raw.name.origin.place();
    let mut machine =
        Machine { name, place, refines, sees, variables, invariants, variants, events: Vec::new() };
    scope.unique_labels(&[], raw.events.iter().map(|event| &event.name));
    let (initialisations, others): (Vec<_>, Vec<_>) =
        raw.events.iter().partition(|e| e.name.text == INITIALISATION);
    let implied = raw::Event::new(Name { text: INITIALISATION.into(), origin: raw.name.origin.clone() });
    for event in std::iter::once(initialisations.first().copied().unwrap_or(&implied)).chain(others) {
        let checked = event::check(scope, event, &machine);
        machine.events.push(Arc::new(checked));
    }
    machine
}
