//! A claim, declared beside the models, that one machine's behaviours are all another's.

use std::sync::Arc;

use super::{Event, Givens, Machine, Place};
use crate::term::{Op, Term};

pub struct Link {
    /// The machine that makes the claim, and owns its obligations.
    pub machine: Arc<Machine>,
    pub other: Arc<Machine>,
    pub place: Place,
    pub rule: Rule,
    /// Each event of the source, with the target's event that matches it; `None` is `skip`.
    pub pairs: Vec<(Arc<Event>, Option<Arc<Event>>)>,
    /// What theories supply for the formulas of both machines.
    pub givens: Givens,
}

pub enum Rule {
    History,
    /// Says, of the prophecy variables, which predictions there are.
    Prophecy(Term),
    Stuttering {
        /// Positive while steps are owed, 0 at rest, and negative between a lead-in and its event.
        count: Term,
        /// By the name of the event that it precedes.
        lead_ins: Vec<(String, Arc<Event>)>,
    },
    Backward {
        relation: Term,
        catch_ups: Vec<CatchUp>,
    },
}

/// Abstract steps that may follow the match of a concrete event, any number of times.
pub struct CatchUp {
    pub after: String,
    pub by: Arc<Event>,
    /// Whether the abstract state was reached by such a step.
    pub when: Term,
    pub variant: Term,
}

impl Link {
    /// The variables of the `∃` that its relation begins with. The obligations put the other machine under them.
    pub fn helpers(&self) -> &'static [Term] {
        match self.rule {
            Rule::Backward { relation, .. } if relation.is(Op::Exists) => relation.binding().0,
            _ => &[],
        }
    }

    /// The machine whose behaviours must be matched, and the one that must match them.
    pub fn source_and_target(&self) -> (&Arc<Machine>, &Arc<Machine>) {
        match self.rule {
            Rule::Backward { .. } => (&self.machine, &self.other),
            _ => (&self.other, &self.machine),
        }
    }
}
