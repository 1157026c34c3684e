//! Obligations, and the hypotheses that they share.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Basis, Id, Kind, checks};
use crate::kernel::Theorem;
pub use crate::model::is_trivial;
use crate::model::{Clause, Event, Machine, Place};
use crate::term::{Term, fingerprint};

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
    /// The theorem, WD and FIS obligations that justify assuming it.
    pub rests_on: Vec<Id>,
    /// Why it holds, if a theory supplies it.
    pub basis: Option<Basis>,
}

impl Hypothesis {
    pub fn new(component: &str, label: &str, role: Role, formula: Term) -> Hypothesis {
        let (component, label, rests_on) = (component.into(), label.into(), Vec::new());
        Hypothesis {
            component,
            label,
            role,
            theorem: false,
            formula,
            defined: Term::truth(true),
            rests_on,
            basis: None,
        }
    }

    /// Whether it is a theorem or a rule of a theory, which a proof may use but a counterexample need not meet.
    pub fn is_lemma(&self) -> bool {
        self.basis == Some(Basis::Lemma)
    }

    /// Whether the kernel wrote it, from a theory's definition.
    pub fn is_definition(&self) -> bool {
        matches!(self.basis, Some(Basis::Definition(_)))
    }

    pub fn of_clause(component: &str, label: &str, role: Role, clause: &Clause) -> Hypothesis {
        let plain = Hypothesis::new(component, label, role, clause.formula);
        Hypothesis { theorem: clause.theorem, defined: clause.defined, ..plain }
    }

    /// The guard at `index`.
    pub fn of_guard(machine: &Machine, event: &Event, index: usize) -> Hypothesis {
        let guard = &event.guards[index];
        let label = format!("{}/{}", event.name, guard.label);
        let kinds = checks::goals(guard).into_iter().map(|(kind, _)| kind);
        Hypothesis::of_clause(&machine.name, &label, Role::Guard, guard)
            .resting_on(kinds.map(|kind| checks::of_guard(machine, event, index, kind)))
    }

    pub fn resting_on(self, checks: impl IntoIterator<Item = Id>) -> Hypothesis {
        Hypothesis { rests_on: checks.into_iter().collect(), ..self }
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
        let bases: Vec<&Basis> = self.hypotheses().flat_map(|h| &h.basis).collect();
        let plain = fingerprint((hypotheses, self.depth, self.goal));
        if bases.is_empty() { plain } else { fingerprint((plain, bases)) }
    }

    pub fn hypotheses(&self) -> impl DoubleEndedIterator<Item = &Hypothesis> + Clone {
        self.shared[..self.depth].iter().chain(&self.local)
    }

    pub fn hypothesis(&self, index: usize) -> &Hypothesis {
        if index < self.depth { &self.shared[index] } else { &self.local[index - self.depth] }
    }

    /// If the theorem proves this sequent: the positions of the hypotheses that it needs. This test is
    /// what `proved` means. A hypothesis is taken to be well defined, so its condition counts as given.
    pub fn support(&self, theorem: &Theorem) -> Option<Vec<usize>> {
        // Where two hypotheses give the same, take the one that leaves less to be assumed.
        let mut sources: FxHashMap<Term, Option<(bool, bool, usize)>> =
            theorem.hypotheses().iter().map(|formula| (*formula, None)).collect();
        for (position, hypothesis) in self.hypotheses().enumerate() {
            for (formula, is_condition) in [(hypothesis.formula, false), (hypothesis.defined, true)] {
                if let Some(source) = sources.get_mut(&formula) {
                    let this = (hypothesis.theorem, is_condition, position);
                    *source = Some(source.map_or(this, |other| other.min(this)));
                }
            }
        }
        let used: Option<BTreeSet<usize>> = sources.into_values().map(|source| Some(source?.2)).collect();
        used.filter(|_| theorem.conclusion().alpha_equals(self.goal)).map(Vec::from_iter)
    }

    /// The sequent with `⊤` in place of the hypotheses that pass the test, which also gets their positions.
    pub fn without(&self, is_unwanted: impl Fn(usize, &Hypothesis) -> bool) -> Sequent {
        let weaken = |(position, h): (usize, &Hypothesis)| match is_unwanted(position, h) {
            true => Hypothesis {
                formula: Term::truth(true),
                defined: Term::truth(true),
                theorem: false,
                ..h.clone()
            },
            false => h.clone(),
        };
        let mut shared: Vec<Hypothesis> = self.hypotheses().enumerate().map(weaken).collect();
        Sequent { local: shared.split_off(self.depth), ..Sequent::of(shared, self.goal) }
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
    /// Rodin's name, which is for showing. [`Obligation::id`] has its parts.
    pub name: String,
    pub kind: Kind,
    /// The clause, action or variable that it is about, unless that is the whole event or machine.
    pub label: Option<Arc<str>>,
    /// The element that gives rise to it.
    pub place: Place,
    pub sequent: Sequent,
    /// The element's formula, before any substitution made it the goal.
    pub subject: Option<Term>,
    /// The formulas on the way from the subject to the goal, each with what it is.
    pub steps: Vec<(&'static str, Term)>,
    /// The obligations that make the goal well defined.
    pub rests_on: Vec<Id>,
    pub machine: Option<Arc<Machine>>,
    pub event: Option<Arc<Event>>,
}

impl Obligation {
    pub fn new(id: Id, place: &Place, sequent: Sequent) -> Obligation {
        Obligation {
            name: id.name(),
            component: id.component,
            kind: id.kind,
            label: id.label,
            place: place.clone(),
            sequent,
            subject: None,
            steps: Vec::new(),
            rests_on: Vec::new(),
            machine: None,
            event: None,
        }
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.component, self.name)
    }

    pub fn id(&self) -> Id {
        let event = self.event.as_ref().map(|event| event.name.as_str().into());
        Id { component: self.component.clone(), event, label: self.label.clone(), kind: self.kind }
    }
}
