//! Machine inclusion as in CamilleX: a machine gets a copy of another's variables and invariants, and an event
//! gets a copy of the events that it synchronises. A prefix `p` turns each name and label `x` into `p_x`.

use std::sync::Arc;

use super::limits;
use super::raw::{self, Name};
use super::scope::{Role, Scope};
use crate::model::{Action, Clause, Effect, Event, Machine};
use crate::source::{Code, suggestion};
use crate::term::{Substitution, Term};

/// One copy of a machine.
pub struct Included {
    prefix: Option<String>,
    machine: Arc<Machine>,
}

impl Included {
    fn name(&self, name: &str) -> String {
        self.prefix.as_ref().map_or(name.to_owned(), |prefix| format!("{prefix}_{name}"))
    }

    fn variable(&self, variable: Term) -> Term {
        Term::var(&self.name(variable.name()), variable.ty())
    }

    fn renaming(&self, parameters: &[Term]) -> Substitution {
        let states = self.machine.variables.iter().flat_map(|variable| [*variable, variable.primed()]);
        states.chain(parameters.iter().copied()).map(|old| (old, self.variable(old))).collect()
    }

    /// `None` if it speaks of a variable that the included machine has refined away.
    fn clause(&self, clause: &Clause, renaming: &Substitution) -> Option<Clause> {
        let is_abstract =
            |name: &Term| self.machine.lineage().iter().any(|older| older.variables.contains(name));
        let is_here = |name: &Term| renaming.iter().any(|(old, _)| old == name) || !is_abstract(name);
        clause.formula.free().iter().all(is_here).then(|| Clause {
            label: self.name(&clause.label),
            formula: clause.formula.substitute(renaming),
            defined: clause.defined.substitute(renaming),
            ..clause.clone()
        })
    }

    fn action(&self, action: &Action, renaming: &Substitution) -> Action {
        let effect = match &action.effect {
            Effect::Becomes(values) => {
                Effect::Becomes(values.iter().map(|value| value.substitute(renaming)).collect())
            }
            Effect::MemberOf(set) => Effect::MemberOf(set.substitute(renaming)),
            Effect::SuchThat(predicate) => Effect::SuchThat(predicate.substitute(renaming)),
        };
        Action {
            label: self.name(&action.label),
            place: action.place.clone(),
            variables: action.variables.iter().map(|variable| self.variable(*variable)).collect(),
            effect,
            operators: action.operators.clone(),
            defined: action.defined.substitute(renaming),
        }
    }
}

/// Gives `machine` one copy of `part` for each prefix.
pub fn include(
    scope: &mut Scope,
    raw: &raw::Inclusion,
    part: &Arc<Machine>,
    machine: &mut Machine,
) -> Vec<Included> {
    let mut prefixes: Vec<Option<&Name>> = raw.prefixes.iter().map(Some).collect();
    if prefixes.is_empty() {
        prefixes.push(None);
    }
    let mut copies = Vec::new();
    for prefix in prefixes {
        let at = prefix.unwrap_or(&raw.machine);
        let copy = Included { prefix: prefix.map(|name| name.text.clone()), machine: part.clone() };
        if let Some((code, why)) = objection(scope, &copy, machine) {
            scope.error(&at.origin, code, why);
            scope.losses.unknown_names = true;
            continue;
        }
        for variable in part.variables.iter().map(|variable| copy.variable(*variable)) {
            scope.add(variable.name(), Role::Variable, Some(variable.ty()));
            scope.set_role(variable.name(), Role::Variable);
            machine.variables.push(variable);
        }
        let renaming = copy.renaming(&[]);
        let mut omitted = Vec::new();
        for owner in part.lineage() {
            for clause in &owner.invariants {
                let Some(mut invariant) = copy.clause(clause, &renaming) else {
                    omitted.push(format!("`{}/{}`", owner.name, clause.label));
                    continue;
                };
                // Labels are unique only within the machine that states them.
                while machine.invariants.iter().any(|other| other.label == invariant.label) {
                    invariant.label = format!("{}.{}", owner.name, invariant.label);
                }
                machine.invariants.push(invariant);
            }
        }
        if !omitted.is_empty() {
            let why = format!("they speak of variables that `{}` has refined away", part.name);
            let message = format!("these invariants are not included, since {why}: {}", omitted.join(", "));
            scope.warn(&at.origin, Code::Inclusion, message);
        }
        copies.push(copy);
    }
    copies
}

fn objection(scope: &Scope, copy: &Included, machine: &Machine) -> Option<(Code, String)> {
    let size = |machine: &Machine| machine.variables.len() + machine.invariants.len();
    if size(machine) + copy.machine.lineage().into_iter().map(size).sum::<usize>() > limits::INCLUDED_ELEMENTS
    {
        return Some((
            Code::Limit,
            format!("this includes more than {} elements", limits::INCLUDED_ELEMENTS),
        ));
    }
    if !rossi::names::is_valid_math_identifier(&copy.name("x")) {
        return Some((Code::InvalidName, "a prefix must be a valid name".into()));
    }
    let is_taken = |variable: &Term| match scope.role(variable.name()) {
        Some(Role::Abstract) => scope.type_of(variable.name()) != Some(variable.ty()),
        role => role.is_some(),
    };
    let taken = copy.machine.variables.iter().map(|variable| copy.variable(*variable)).find(is_taken)?;
    Some((
        Code::Inclusion,
        format!("the included variable `{taken}` is already declared; give it a prefix with `as`"),
    ))
}

/// Adds to `event` the parameters, guards and actions of an included event. False if it cannot.
pub fn synchronise(
    scope: &mut Scope,
    raw: &raw::Synchronisation,
    included: &[Included],
    event: &mut Event,
) -> bool {
    let prefix = raw.prefix.as_ref().map(|name| &name.text);
    let events = included.iter().filter(|copy| copy.prefix.as_ref() == prefix);
    let events: Vec<_> =
        events.flat_map(|copy| copy.machine.events.iter().map(move |event| (copy, event))).collect();
    let name = &raw.event.text;
    let mut named = events.iter().filter(|(_, event)| event.name == *name);
    let outcome = match (named.next(), named.next()) {
        (None, _) if scope.losses.may_explain(name) => return false,
        (None, _) => {
            let nearest = suggestion(name, events.iter().map(|(_, event)| &event.name));
            let of = prefix.map_or("without a prefix".to_owned(), |prefix| format!("as `{prefix}`"));
            let error =
                raw.event.error(Code::Inclusion, format!("no machine included {of} has an event `{name}`"));
            scope.report(error.with_help(nearest));
            return false;
        }
        (_, Some(_)) => Err(format!("several included machines have `{name}`; give them prefixes with `as`")),
        (Some((_, other)), _) if other.is_initialisation() != event.is_initialisation() => {
            Err("INITIALISATION synchronises only with INITIALISATION".to_owned())
        }
        (Some((copy, other)), _) => merge(scope, copy, other, event),
    };
    outcome.map_err(|why| scope.error(&raw.event.origin, Code::Inclusion, why)).is_ok()
}

/// An extended event may have inherited the same elements already.
fn merge(scope: &Scope, copy: &Included, other: &Event, event: &mut Event) -> Result<(), String> {
    if event.guards.len() + other.guards.len() > limits::INCLUDED_ELEMENTS {
        return Err(format!("this includes more than {} guards", limits::INCLUDED_ELEMENTS));
    }
    let mut merged = event.clone();
    for parameter in other.parameters.iter().map(|parameter| copy.variable(*parameter)) {
        let clashes = |own: &Term| own.name() == parameter.name() && *own != parameter;
        let abstract_ones = event.refines.iter().flat_map(|refined| &refined.parameters);
        if scope.role(parameter.name()).is_some() || event.parameters.iter().chain(abstract_ones).any(clashes)
        {
            return Err(format!("the included parameter `{parameter}` has the name of something else here"));
        }
        if !merged.parameters.contains(&parameter) {
            merged.parameters.push(parameter);
        }
    }
    let renaming = copy.renaming(&other.parameters);
    let free_label = |mut label: String, merged: &Event| {
        while merged.guards.iter().any(|g| g.label == label)
            || merged.actions.iter().any(|a| a.label == label)
        {
            label = format!("{}.{label}", copy.machine.name);
        }
        label
    };
    for guard in other.guards.iter().filter_map(|guard| copy.clause(guard, &renaming)) {
        if !event.guards.iter().any(|own| own.same_as(&guard) && own.theorem == guard.theorem) {
            merged.guards.push(Clause { label: free_label(guard.label.clone(), &merged), ..guard });
        }
    }
    for action in other.actions.iter().map(|action| copy.action(action, &renaming)) {
        if event.actions.iter().any(|own| own.same_as(&action)) {
            continue;
        }
        if let Some(twice) = event.assigned().find(|variable| action.variables.contains(variable)) {
            return Err(format!("`{twice}` would be assigned twice in `{}`", event.name));
        }
        merged.actions.push(Action { label: free_label(action.label.clone(), &merged), ..action });
    }
    *event = merged;
    Ok(())
}
