//! Links as `obligo.ron` declares them, checked against the two machines.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::Vocabulary;
use crate::model::{CatchUp, Event, Link, Machine, Place, Rule};
use crate::source::suggestion;
use crate::term::{Op, Term, Type};

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Declared {
    History {
        of: String,
    },
    Prophecy {
        of: String,
        predictions: String,
    },
    Stuttering {
        of: String,
        count: String,
        #[serde(default)]
        before: BTreeMap<String, String>,
    },
    Backward {
        of: String,
        relation: String,
        #[serde(default)]
        events: BTreeMap<String, String>,
        #[serde(default)]
        catch_up: BTreeMap<String, DeclaredCatchUp>,
    },
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DeclaredCatchUp {
    by: String,
    when: String,
    variant: String,
}

impl Declared {
    pub fn other(&self) -> &str {
        use Declared::*;
        let (History { of } | Prophecy { of, .. } | Stuttering { of, .. } | Backward { of, .. }) = self;
        of
    }

    /// An event without a match is taken for `skip`, which can hold and say nothing. That is in doubt where an
    /// abstract event is left over. Gives each doubt with its fix.
    pub fn doubts(link: &Link) -> Vec<(String, Option<String>)> {
        let Rule::Backward { catch_ups, .. } = &link.rule else { return Vec::new() };
        let twins = link.pairs.iter().filter_map(|(_, twin)| twin.as_ref());
        let matched: Vec<&str> =
            twins.chain(catch_ups.iter().map(|c| &c.by)).map(|event| event.name.as_str()).collect();
        let unmatched: Vec<&String> =
            link.pairs.iter().filter(|(_, twin)| twin.is_none()).map(|(own, _)| &own.name).collect();
        let left_over = link.other.events.iter().filter(|event| !matched.contains(&event.name.as_str()));
        let doubt = |event: &Arc<Event>| {
            let message = format!(
                "no event matches `{}` of {}, and the others count as `skip`",
                event.name, link.other.name
            );
            let own =
                unmatched.iter().find(|own| suggestion(&event.name, [own]).is_some()).or(unmatched.first())?;
            Some((message, Some(format!("pair them, as in `events: {{\"{own}\": \"{}\"}}`", event.name))))
        };
        left_over.filter_map(doubt).collect()
    }

    pub fn check(&self, machine: &Arc<Machine>, other: &Arc<Machine>, place: &Place) -> Result<Link, String> {
        if Arc::ptr_eq(machine, other) {
            return Err("a machine cannot be linked to itself".into());
        }
        machine.sees_all_of(other)?;
        let names: Vec<Term> =
            machine.constants_and_sets().chain(machine.variables.iter().copied()).collect();
        let words = Vocabulary::new(names.iter().copied());
        let (rule, pairs) = match self {
            Declared::History { .. } => (Rule::History, extension(machine, other)?),
            Declared::Prophecy { predictions, .. } => {
                let pairs = extension(machine, other)?;
                (Rule::Prophecy(words.predicate(predictions).map_err(about("predictions"))?), pairs)
            }
            Declared::Stuttering { count, before, .. } => {
                let pairs = extension(machine, other)?;
                let count = words.expression(count, Some(Type::Int)).map_err(about("count"))?;
                let lead_in = |(name, lead): (&String, &String)| {
                    let (led, lead) = (step(other, name)?, step(machine, lead)?);
                    if other.event(&lead.name).is_ok() {
                        return Err(format!(
                            "{} is an event of {}, so it does not stutter",
                            lead.name, other.name
                        ));
                    }
                    agree(&led.parameters, &lead.parameters).map(|()| (name.clone(), lead.clone()))
                };
                (
                    Rule::Stuttering {
                        count,
                        lead_ins: before.iter().map(lead_in).collect::<Result<_, _>>()?,
                    },
                    pairs,
                )
            }
            Declared::Backward { relation, events, catch_up, .. } => {
                (backward(machine, other, &names, relation, catch_up)?, matches(machine, other, events)?)
            }
        };
        let givens = machine.givens.joined(&other.givens).map_err(|flaw| flaw.to_string())?;
        Ok(Link { machine: machine.clone(), other: other.clone(), place: place.clone(), rule, pairs, givens })
    }
}

type Pairs = Vec<(Arc<Event>, Option<Arc<Event>>)>;

fn about(field: &'static str) -> impl Fn(String) -> String {
    move |why| format!("`{field}`: {why}")
}

/// An event other than INITIALISATION.
fn step<'a>(machine: &'a Machine, name: &str) -> Result<&'a Arc<Event>, String> {
    let event = machine.event(name)?;
    if event.is_initialisation() { Err(format!("{name} cannot be named here")) } else { Ok(event) }
}

fn parameters(machine: &Machine) -> impl Iterator<Item = Term> {
    machine.events.iter().flat_map(|event| event.parameters.iter().copied())
}

/// A name that both lists have must have one type.
pub fn agree(these: &[Term], those: &[Term]) -> Result<(), String> {
    match these.iter().find(|a| those.iter().any(|b| a.name() == b.name() && *a != b)) {
        Some(name) => Err(format!("`{name}` has a different type in each machine")),
        None => Ok(()),
    }
}

/// The two machines' formulas meet in one sequent, where a name must mean one thing.
fn apart(these: impl IntoIterator<Item = Term>, those: &[Term]) -> Result<(), String> {
    match these.into_iter().find(|a| those.iter().any(|b| a.to_string() == b.to_string())) {
        Some(name) => Err(format!("`{name}` names two different things here; rename one")),
        None => Ok(()),
    }
}

fn extension(machine: &Machine, original: &Machine) -> Result<Pairs, String> {
    agree(&original.variables, &machine.variables)?;
    if let Some(lost) = original.variables.iter().find(|variable| !machine.variables.contains(variable)) {
        return Err(format!("{} must keep the variable `{lost}` of {}", machine.name, original.name));
    }
    let state = machine.lineage().into_iter().flat_map(|m| m.variables.iter().copied());
    apart(parameters(original), &state.chain(machine.constants_and_sets()).collect::<Vec<_>>())?;
    let pair = |event: &Arc<Event>| {
        let twin = machine.event(&event.name)?;
        agree(&event.parameters, &twin.parameters)?;
        match event.parameters.iter().find(|parameter| !twin.parameters.contains(parameter)) {
            Some(lost) => Err(format!("{} must keep the parameter `{lost}`", twin.name)),
            None => Ok((event.clone(), Some(twin.clone()))),
        }
    };
    original.events.iter().map(pair).collect()
}

fn matches(machine: &Machine, other: &Machine, renamed: &BTreeMap<String, String>) -> Result<Pairs, String> {
    renamed.keys().try_for_each(|name| step(machine, name).map(drop))?;
    let pair = |event: &Arc<Event>| {
        let twin = match renamed.get(&event.name) {
            Some(name) => Some(step(other, name)?),
            None => other.event(&event.name).ok(),
        };
        twin.map_or(Ok(()), |twin| agree(&event.parameters, &twin.parameters))?;
        Ok((event.clone(), twin.cloned()))
    };
    machine.events.iter().map(pair).collect()
}

fn backward(
    machine: &Machine,
    other: &Machine,
    names: &[Term],
    relation: &str,
    catch_ups: &BTreeMap<String, DeclaredCatchUp>,
) -> Result<Rule, String> {
    agree(&other.variables, &machine.variables)?;
    let hidden = || other.variables.iter().copied().filter(|variable| !machine.variables.contains(variable));
    let mut taken: Vec<Term> = names.iter().copied().chain(parameters(machine)).collect();
    apart(hidden(), &taken)?;
    taken.extend(hidden());
    let both = || names.iter().copied().chain(hidden());
    let relation = Vocabulary::new(both()).predicate(relation).map_err(about("relation"))?;
    let helpers = if relation.is(Op::Exists) { relation.binding().0 } else { &[] };
    apart(helpers.iter().copied(), &taken)?;
    let catch_up = |(name, declared): (&String, &DeclaredCatchUp)| {
        let words = Vocabulary::new(both().chain([helpers, &machine.event(name)?.parameters].concat()));
        Ok(CatchUp {
            after: name.clone(),
            by: step(other, &declared.by)?.clone(),
            when: words.predicate(&declared.when).map_err(about("when"))?,
            variant: words.expression(&declared.variant, Some(Type::Int)).map_err(about("variant"))?,
        })
    };
    Ok(Rule::Backward { relation, catch_ups: catch_ups.iter().map(catch_up).collect::<Result<_, String>>()? })
}
