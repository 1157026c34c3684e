//! How serde writes the parts of the AST that are shared or interned.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::{Context, Event, Machine};
use crate::term::Term;

/// A formula is written as Event-B text.
impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Serialize)]
struct Declaration {
    name: &'static str,
    #[serde(rename = "type")]
    ty: String,
}

pub fn declarations<S: Serializer>(names: &[Term], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(names.iter().map(|v| Declaration { name: v.name(), ty: v.ty().to_string() }))
}

pub fn context_names<S: Serializer>(contexts: &[Arc<Context>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(contexts.iter().map(|context| &context.name))
}

pub fn event_names<S: Serializer>(events: &[Arc<Event>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(events.iter().map(|event| &event.name))
}

pub fn machine_name<S: Serializer>(machine: &Option<Arc<Machine>>, serializer: S) -> Result<S::Ok, S::Error> {
    machine.as_ref().map(|machine| &machine.name).serialize(serializer)
}
