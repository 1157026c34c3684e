//! The static rules of contexts and machines.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::inclusion::{self, Included};
use super::raw::{self, Name};
use super::scope::{Role, Scope};
use super::{doubts, event};
use crate::model::{Context, Givens, INITIALISATION, Machine};
use crate::source::Code;
use crate::term::{Term, Type};

/// What a component names, each with the words that name it.
#[derive(Default)]
pub struct Dependencies<'a> {
    pub contexts: Vec<(&'a Name, Arc<Context>)>,
    pub abstraction: Option<Arc<Machine>>,
    pub included: Vec<(&'a raw::Inclusion, Arc<Machine>)>,
}

/// Contexts in scope, each after its ancestors.
#[derive(Default)]
struct Seen {
    contexts: Vec<Arc<Context>>,
    addresses: FxHashSet<*const Context>,
}

impl Seen {
    /// Adds all of the contexts or, if one of their names is taken, none.
    fn import<'c>(
        &mut self,
        scope: &mut Scope,
        at: &Name,
        contexts: impl IntoIterator<Item = &'c Arc<Context>>,
    ) {
        let new: Vec<&Arc<Context>> =
            contexts.into_iter().filter(|context| !self.addresses.contains(&Arc::as_ptr(context))).collect();
        let names = || new.iter().flat_map(|c| c.sets.iter().chain(&c.constants).map(move |name| (c, *name)));
        if let Some((context, name)) = names().find(|(_, name)| scope.role(&name.to_string()).is_some()) {
            let message =
                format!("`{name}` of {} is also declared by another component in scope", context.name);
            scope.error(&at.origin, Code::Duplicate, message);
            scope.losses.names.extend(names().map(|(_, name)| name.to_string()));
            return;
        }
        for (_, name) in names() {
            scope.add(
                &name.to_string(),
                if name.is_var() { Role::Constant } else { Role::Set },
                Some(name.ty()),
            );
        }
        self.addresses.extend(new.iter().map(|context| Arc::as_ptr(context)));
        self.contexts.extend(new.into_iter().cloned());
    }

    fn import_named(&mut self, scope: &mut Scope, named: &[(&Name, Arc<Context>)]) {
        for (name, context) in named {
            self.import(scope, name, context.extends.iter().chain([context]));
        }
    }
}

pub fn context(
    scope: &mut Scope,
    raw: &raw::Component,
    name: String,
    dependencies: &Dependencies,
) -> Context {
    let mut seen = Seen::default();
    seen.import_named(scope, &dependencies.contexts);
    let mut sets = Vec::new();
    for set in &raw.sets {
        let carrier = Term::carrier_type(&set.text).universe();
        sets.extend(scope.declare(set, Role::Set, Some(carrier.ty())).then_some(carrier));
    }
    let constants: Vec<_> =
        raw.declared.iter().filter(|name| scope.declare(name, Role::Constant, None)).collect();
    let axioms = scope.uniquely_labelled(&mut FxHashSet::default(), &raw.predicates);
    let axioms = axioms.into_iter().filter_map(|axiom| scope.predicate(axiom, &[])).collect();
    let constants = scope.typed(constants, "axiom");
    let givens = givens(scope, raw, seen.contexts.iter().flat_map(|context| &context.sets).chain(&sets));
    Context { name, place: raw.name.origin.place(), extends: seen.contexts, sets, constants, axioms, givens }
}

/// What the theories supply for all the formulas of a component and its dependencies.
fn givens<'s>(scope: &mut Scope, raw: &raw::Component, sets: impl Iterator<Item = &'s Term>) -> Givens {
    let types: Vec<Type> = sets.map(|set| set.ty().element()).chain([Type::Int]).collect();
    scope.givens(&scope.uses.clone(), &types, &raw.name.origin)
}

/// The abstraction's invariants stay hypotheses, so no name in them may come to mean something else.
fn import_abstraction(scope: &mut Scope, seen: &mut Seen, at: &Name, abstraction: &Machine) {
    seen.import(scope, at, &abstraction.sees);
    for variable in &abstraction.variables {
        scope.add(variable.name(), Role::Abstract, Some(variable.ty()));
    }
    for variable in abstraction.lineage().into_iter().flat_map(|older| &older.variables) {
        scope.add(variable.name(), Role::Gone, Some(variable.ty()));
    }
}

/// An abstraction from a project with other theories may use one of this project's symbols as a name.
fn fits_language(scope: &mut Scope, at: &Name, abstraction: &Machine) -> bool {
    let variables = abstraction.lineage().into_iter().flat_map(|older| older.variables.clone());
    let mut names = variables.chain(abstraction.constants_and_sets()).map(|name| name.to_string());
    let Some(name) = names.find(|name| scope.language.symbol(name).is_some()) else { return true };
    scope.error(
        &at.origin,
        Code::Duplicate,
        format!("`{name}` of the abstraction is also defined by a theory"),
    );
    scope.losses.unknown_names = true;
    false
}

pub fn machine(
    scope: &mut Scope,
    raw: &raw::Component,
    name: String,
    dependencies: &Dependencies,
) -> Machine {
    let mut seen = Seen::default();
    let abstraction = dependencies.abstraction.clone().filter(|older| fits_language(scope, &raw.name, older));
    if let Some(abstraction) = &abstraction {
        import_abstraction(scope, &mut seen, &raw.name, abstraction);
    }
    seen.import_named(scope, &dependencies.contexts);
    let mut machine = Machine {
        name,
        place: raw.name.origin.place(),
        refines: abstraction,
        sees: Vec::new(),
        variables: Vec::new(),
        invariants: Vec::new(),
        variants: Vec::new(),
        events: Vec::new(),
        givens: Givens::default(),
    };
    let mut included = Vec::new();
    for (inclusion, part) in &dependencies.included {
        seen.import(scope, &inclusion.machine, &part.sees);
        if part.sees.iter().all(|context| seen.addresses.contains(&Arc::as_ptr(context))) {
            included.extend(inclusion::include(scope, inclusion, part, &mut machine));
        } else {
            scope.losses.unknown_names = true;
        }
    }
    machine.sees = seen.contexts;
    state(scope, raw, &mut machine);
    events(scope, raw, &mut machine, &included);
    machine.givens = givens(scope, raw, machine.sees.iter().flat_map(|context| &context.sets));
    if scope.is_whole() {
        doubts::of_machine(scope, raw, &machine, dependencies);
    }
    machine
}

fn state(scope: &mut Scope, raw: &raw::Component, machine: &mut Machine) {
    let mut variables = Vec::new();
    for name in &raw.declared {
        let is_kept = scope.role(&name.text) == Some(Role::Abstract);
        if is_kept {
            scope.set_role(&name.text, Role::Variable);
        }
        if is_kept || scope.declare(name, Role::Variable, None) {
            variables.push(name);
        }
    }
    let mut labels = machine.invariants.iter().map(|invariant| invariant.label.clone()).collect();
    for invariant in scope.uniquely_labelled(&mut labels, &raw.predicates) {
        machine.invariants.extend(scope.predicate(invariant, &[Role::Variable, Role::Abstract]));
    }
    machine.variables.extend(scope.typed(variables, "invariant"));
    for variant in scope.uniquely_labelled(&mut labels, &raw.variants) {
        match scope.expression(variant, &[Role::Variable]) {
            Some(clause) if !matches!(clause.formula.ty(), Type::Int | Type::Set(_)) => {
                let message =
                    format!("a variant must be an integer or a set, and this is `{}`", clause.formula.ty());
                scope.error(&variant.formula, Code::TypeMismatch, message);
            }
            checked => machine.variants.extend(checked),
        }
    }
}

fn events(scope: &mut Scope, raw: &raw::Component, machine: &mut Machine, included: &[Included]) {
    let mut names = FxHashSet::default();
    let mut written: Vec<&raw::Event> =
        raw.events.iter().filter(|e| scope.is_new_label(&mut names, &e.name)).collect();
    let implied = raw::Event::new(Name::new(INITIALISATION, raw.name.origin.clone()));
    let initialisation = match written.iter().position(|event| event.name.text == INITIALISATION) {
        Some(position) => written.remove(position),
        None => &implied,
    };
    for event in std::iter::once(initialisation).chain(written) {
        match event::check(scope, event, machine, included) {
            Some(checked) => machine.events.push(Arc::new(checked)),
            None => _ = scope.losses.names.insert(event.name.text.clone()),
        }
    }
}
