//! Obligations, and the hypotheses that they share.

use std::sync::Arc;

use crate::model::{Action, Clause, Event, Machine, Place};
use crate::term::{Op, Term, fingerprint};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Hash)]
pub enum Role {
    Axiom,
    Invariant,
    Guard,
    /// What is known of chosen values: a before-after predicate or a witness.
    Choice,
}

#[derive(Clone)]
pub struct Hypothesis {
    /// The component that states it.
    pub component: Arc<str>,
    /// Its label, after the event's name if it belongs to one: `inv3`, `Enqueue/grd1`.
    pub label: Arc<str>,
    pub role: Role,
    pub theorem: bool,
    pub formula: Term,
    /// Its well-definedness condition, which is taken to hold.
    pub defined: Term,
    /// Obligations of abstract components that stand in for its own, by their full names.
    pub checked_as: Vec<Arc<str>>,
}

impl Hypothesis {
    pub fn new(component: &str, label: &str, role: Role, formula: Term) -> Hypothesis {
        let (component, label, checked_as) = (component.into(), label.into(), Vec::new());
        Hypothesis { component, label, role, theorem: false, formula, defined: Term::truth(true), checked_as }
    }

    pub fn of_clause(component: &str, label: &str, role: Role, clause: &Clause) -> Hypothesis {
        let plain = Hypothesis::new(component, label, role, clause.formula);
        Hypothesis { theorem: clause.theorem, defined: clause.defined, ..plain }
    }

    /// The full names of the obligations that justify assuming it; some may not exist.
    pub fn rests_on(&self) -> impl Iterator<Item = String> {
        let own = ["WD", "WWD", "THM"].map(|kind| format!("{}/{}/{kind}", self.component, self.label));
        own.into_iter().chain(self.checked_as.iter().map(|name| name.to_string()))
    }
}

/// The hypotheses are the first `depth` of a list that the whole component shares, then `local`.
#[derive(Clone)]
pub struct Sequent {
    pub shared: Arc<[Hypothesis]>,
    pub depth: usize,
    pub local: Vec<Hypothesis>,
    pub goal: Term,
}

impl Sequent {
    pub fn of(hypotheses: Vec<Hypothesis>, goal: Term) -> Sequent {
        Sequent { depth: hypotheses.len(), shared: hypotheses.into(), local: Vec::new(), goal }
    }

    /// A hash of all that a verdict can depend on; labels are not part of it.
    pub fn fingerprint(&self) -> u128 {
        let hypotheses: Vec<_> =
            self.hypotheses().map(|h| (h.formula, h.defined, h.theorem, h.role as u8)).collect();
        fingerprint((hypotheses, self.depth, self.goal))
    }

    pub fn hypotheses(&self) -> impl DoubleEndedIterator<Item = &Hypothesis> + Clone {
        self.shared[..self.depth].iter().chain(&self.local)
    }

    pub fn hypothesis(&self, index: usize) -> &Hypothesis {
        if index < self.depth { &self.shared[index] } else { &self.local[index - self.depth] }
    }

    /// The sequent that has the first `count` of these hypotheses and another goal.
    pub fn prefix(&self, count: usize, goal: Term) -> Sequent {
        let depth = count.min(self.depth);
        Sequent { shared: self.shared.clone(), depth, local: self.local[..count - depth].to_vec(), goal }
    }
}

#[derive(Clone)]
pub struct Obligation {
    pub component: Arc<str>,
    pub name: String,
    /// The element that gives rise to it.
    pub place: Place,
    pub sequent: Sequent,
    /// The element's formula, before any substitution made it the goal.
    pub subject: Option<Term>,
    /// The formulas on the way from the subject to the goal, each with what it is.
    pub steps: Vec<(&'static str, Term)>,
    pub machine: Option<Arc<Machine>>,
    pub event: Option<Arc<Event>>,
}

impl Obligation {
    pub fn full_name(&self) -> String {
        format!("{}/{}", self.component, self.name)
    }

    /// The full names of the obligations that make the goal well defined; some may not exist.
    pub fn goal_rests_on(&self) -> Vec<String> {
        let (element, kind) = self.name.rsplit_once('/').unwrap_or_default();
        let event = self.event.as_deref();
        let assigns = |action: &&Action| {
            self.subject.is_none_or(|subject| {
                action
                    .variables
                    .iter()
                    .any(|variable| subject.mentions(*variable) || subject.mentions(variable.primed()))
            })
        };
        let actions = event
            .iter()
            .flat_map(|e| e.actions.iter().filter(assigns).map(|a| format!("{}/{}/WD", e.name, a.label)));
        let invariant = event.and_then(|event| element.strip_prefix(&event.name)?.strip_prefix('/'));
        let names: Vec<String> = match kind {
            "THM" | "FIS" => vec![format!("{element}/WD")],
            "WFIS" => vec![format!("{element}/WWD")],
            "INV" => actions.chain(invariant.map(|label| format!("{label}/WD"))).collect(),
            "SIM" | "EQL" | "REF" => actions.collect(),
            "VAR" | "NAT" => {
                actions.chain([invariant.map_or("VWD".into(), |label| format!("{label}/VWD"))]).collect()
            }
            _ => Vec::new(),
        };
        names.into_iter().map(|name| format!("{}/{name}", self.component)).collect()
    }

    /// The last part of the name: `INV`, `WD` and so on.
    pub fn kind(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }
}

/// Whether Rodin leaves the goal out: it is `⊤`, or says only what its types say.
pub fn is_trivial(goal: Term) -> bool {
    match goal.view() {
        (Op::In | Op::Subset, &[_, set]) => set.is_universe(),
        (op, _) => op == Op::True,
    }
}
