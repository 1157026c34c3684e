//! What the user asks of a search.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::progress::Progress;
use super::traces::Traces;
use crate::load::Vocabulary;
use crate::model::{Event, Machine};
use crate::term::Term;

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Sizes of carrier sets; those not named grow together from 1.
    pub sizes: BTreeMap<String, u32>,
    /// Values of constants, in Event-B.
    pub constants: BTreeMap<String, String>,
    /// By event, one more guard, which keeps the instance finite.
    pub only: BTreeMap<String, String>,
    /// The most states to visit, over all instances.
    pub max_states: usize,
    pub max_megabytes: u32,
    /// Whether a state without a step is a fault.
    pub deadlocks: bool,
    pub traces: Option<Traces>,
    pub progress: Option<Progress>,
}

impl Default for Settings {
    fn default() -> Settings {
        let (sizes, constants, only) = Default::default();
        Settings {
            sizes,
            constants,
            only,
            max_states: 300_000,
            max_megabytes: 1_024,
            deadlocks: true,
            traces: None,
            progress: None,
        }
    }
}

impl Settings {
    /// The sizes and constants that name nothing. That is no error, as settings may serve several machines.
    pub fn unknown_names(&self, machine: &Machine) -> impl Iterator<Item = &String> {
        let lacks = |name: &str, is_constant: bool| {
            !machine
                .constants_and_sets()
                .any(|known| known.is_var() == is_constant && known.to_string() == name)
        };
        let sets = self.sizes.keys().filter(move |name| lacks(name, false));
        sets.chain(self.constants.keys().filter(move |name| lacks(name, true)))
    }

    /// For each of the machine's events, the guard that `only` adds.
    pub fn added_guards(&self, machine: &Machine) -> Result<Vec<Term>, String> {
        for name in self.only.keys() {
            machine.event(name)?;
            // A process that a bound held back would look blocked.
            if self.progress.as_ref().is_some_and(|progress| !progress.operations.contains_key(name)) {
                return Err(format!(
                    "with progress, `only` can bound only events that begin an operation, not {name}"
                ));
            }
        }
        let guard = |event: &Arc<Event>| {
            let Some(text) = self.only.get(&event.name) else { return Ok(Term::truth(true)) };
            let state = if event.is_initialisation() { &[][..] } else { &machine.variables };
            let words =
                Vocabulary::new(machine.constants_and_sets().chain([state, &event.parameters].concat()));
            words.predicate(text).map_err(|why| format!("the bound `{text}` on {}: {why}", event.name))
        };
        machine.events.iter().map(guard).collect()
    }
}
