//! The checked AST: contexts, machines, events, refinement links and source places.

mod link;
mod serialize;
mod theory;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::Serialize;

pub use crate::source::Place;
use crate::source::{Diagnostic, Severity, suggestion};
use crate::term::{Op, OrderedSet, Term};
pub use link::{CatchUp, Link, Rule};
use serialize::{context_names, declarations, event_names, machine_name};
pub use theory::{Claim, ClaimKind, ClaimName, Given, Givens, Specified, Standing, Theory};

pub const INITIALISATION: &str = "INITIALISATION";

/// Components, each after those that it depends on.
#[derive(Default, Serialize)]
pub struct Model {
    pub components: Vec<Component>,
    /// Indices of the components that the user named; the others are their dependencies.
    #[serde(skip)]
    pub requested: Vec<usize>,
    #[serde(skip)]
    pub links: Vec<Link>,
    /// By a machine's name, the machine that it is to be compared with.
    #[serde(skip)]
    pub companions: BTreeMap<String, Arc<Machine>>,
    /// The names of the components that lost an element to an error, or depend on one that did.
    #[serde(skip)]
    pub provisional: BTreeSet<String>,
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Model {
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning)
    }
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Component {
    Context(Arc<Context>),
    Machine(Arc<Machine>),
    Theory(Arc<Theory>),
}

impl Component {
    pub fn name(&self) -> &str {
        match self {
            Component::Context(context) => &context.name,
            Component::Machine(machine) => &machine.name,
            Component::Theory(theory) => &theory.name,
        }
    }

    pub fn place(&self) -> &Place {
        match self {
            Component::Context(context) => &context.place,
            Component::Machine(machine) => &machine.place,
            Component::Theory(theory) => &theory.place,
        }
    }

    pub fn givens(&self) -> &Givens {
        match self {
            Component::Context(context) => &context.givens,
            Component::Machine(machine) => &machine.givens,
            Component::Theory(theory) => &theory.givens,
        }
    }
}

#[derive(Serialize)]
pub struct Context {
    pub name: String,
    pub place: Place,
    /// Every context that this one extends, directly or not, each after its own ancestors.
    #[serde(serialize_with = "context_names")]
    pub extends: Vec<Arc<Context>>,
    pub sets: Vec<Term>,
    #[serde(serialize_with = "declarations")]
    pub constants: Vec<Term>,
    pub axioms: Vec<Clause>,
    /// What theories supply for its formulas and those that it inherits.
    #[serde(skip)]
    pub givens: Givens,
}

#[derive(Clone, Serialize)]
pub struct Machine {
    pub name: String,
    pub place: Place,
    #[serde(serialize_with = "machine_name")]
    pub refines: Option<Arc<Machine>>,
    /// Every context in scope, each after its ancestors.
    #[serde(serialize_with = "context_names")]
    pub sees: Vec<Arc<Context>>,
    #[serde(serialize_with = "declarations")]
    pub variables: Vec<Term>,
    pub invariants: Vec<Clause>,
    /// Several variants are compared lexicographically.
    pub variants: Vec<Clause>,
    /// `INITIALISATION` comes first.
    pub events: Vec<Arc<Event>>,
    /// What theories supply for its formulas and those that it inherits.
    #[serde(skip)]
    pub givens: Givens,
}

impl Machine {
    /// The machines that this one refines, most abstract first, then this one.
    pub fn lineage(&self) -> Vec<&Machine> {
        let mut chain: Vec<_> = std::iter::successors(Some(self), |m| m.refines.as_deref()).collect();
        chain.reverse();
        chain
    }

    pub fn constants_and_sets(&self) -> impl Iterator<Item = Term> {
        self.sees.iter().flat_map(|context| context.sets.iter().chain(&context.constants)).copied()
    }

    pub fn sees_all_of(&self, other: &Machine) -> Result<(), String> {
        match other.sees.iter().find(|context| !self.sees.iter().any(|own| Arc::ptr_eq(own, context))) {
            Some(unseen) => Err(format!("{} must see {}, as {} does", self.name, unseen.name, other.name)),
            None => Ok(()),
        }
    }

    pub fn event(&self, name: &str) -> Result<&Arc<Event>, String> {
        let found = self.events.iter().find(|event| event.name == name);
        found.ok_or_else(|| {
            let nearest = suggestion(name, self.events.iter().map(|event| &event.name));
            format!(
                "{} has no event `{name}`{}",
                self.name,
                nearest.map_or(String::new(), |help| format!("; {help}"))
            )
        })
    }
}

/// Whether Rodin leaves the goal out: it is `⊤`, or says only what its types say.
pub fn is_trivial(goal: Term) -> bool {
    match goal.view() {
        (Op::In | Op::Subset, &[_, set]) => set.is_universe(),
        (op, _) => op == Op::True,
    }
}

/// A labelled axiom, invariant, variant, guard or witness.
#[derive(Clone, Serialize)]
pub struct Clause {
    pub label: String,
    pub place: Place,
    pub theorem: bool,
    pub formula: Term,
    /// The condition under which the formula is well defined.
    #[serde(skip)]
    pub defined: Term,
}

impl Clause {
    /// Whether the two say the same and ask the same. A theory's operator leaves its condition only in `defined`.
    pub fn same_as(&self, other: &Clause) -> bool {
        self.formula.alpha_equals(other.formula) && self.defined.alpha_equals(other.defined)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Convergence {
    Ordinary,
    Convergent,
    Anticipated,
}

/// An event, with all that it inherits by `extends` written out.
#[derive(Clone, Serialize)]
pub struct Event {
    pub name: String,
    pub place: Place,
    pub convergence: Convergence,
    /// Empty for a new event; several for a merge, whose events all have the same actions.
    #[serde(serialize_with = "event_names")]
    pub refines: Vec<Arc<Event>>,
    #[serde(serialize_with = "declarations")]
    pub parameters: Vec<Term>,
    pub guards: Vec<Clause>,
    pub witnesses: Vec<Witness>,
    pub actions: Vec<Action>,
}

impl Event {
    pub fn is_initialisation(&self) -> bool {
        self.name == INITIALISATION
    }

    /// The guards that are no theorems.
    pub fn conditions(&self) -> impl Iterator<Item = Term> + '_ {
        self.guards.iter().filter(|guard| !guard.theorem).map(|guard| guard.formula)
    }

    pub fn assigned(&self) -> impl Iterator<Item = Term> + '_ {
        self.actions.iter().flat_map(|action| action.variables.iter().copied())
    }

    pub fn abstract_actions(&self) -> &[Action] {
        self.refines.first().map_or(&[], |refined| &refined.actions)
    }

    /// Whether the abstraction has already shown that this event converges.
    pub fn inherits_convergence(&self) -> bool {
        !self.refines.is_empty() && self.refines.iter().all(|e| e.convergence == Convergence::Convergent)
    }

    /// What the abstract event chooses and this one does not: the names that need a witness.
    pub fn dropped_choices(&self, machine: &Machine) -> Vec<Term> {
        let parameters =
            self.refines.iter().flat_map(|e| &e.parameters).filter(|p| !self.parameters.contains(p));
        let chosen =
            self.abstract_actions().iter().filter(|a| !a.is_deterministic()).flat_map(|a| &a.variables);
        let after_values = chosen.filter(|v| !machine.variables.contains(v)).map(|v| v.primed());
        parameters.copied().chain(after_values).collect::<OrderedSet<_>>().into_iter().collect()
    }
}

#[derive(Clone, Serialize)]
pub struct Witness {
    /// An abstract parameter, or the primed name of an abstract variable, that this event drops.
    pub subject: Term,
    pub clause: Clause,
}

#[derive(Clone, Serialize)]
pub struct Action {
    pub label: String,
    pub place: Place,
    pub variables: Vec<Term>,
    pub effect: Effect,
    /// The operators of theories that it was written with, before their definitions replaced them.
    #[serde(skip)]
    pub operators: Vec<&'static str>,
    #[serde(skip)]
    pub defined: Term,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    /// `x, y ≔ E, F`; `f(x) ≔ E` is an override of `f`.
    Becomes(Vec<Term>),
    /// `x :∈ S`
    MemberOf(Term),
    /// `x :∣ P`, where `P` has the after-values under primed names.
    SuchThat(Term),
}

impl std::fmt::Display for Action {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let list = |terms: &[Term]| terms.iter().map(Term::to_string).collect::<Vec<_>>().join(", ");
        match &self.effect {
            Effect::Becomes(values) => write!(f, "{} ≔ {}", list(&self.variables), list(values)),
            Effect::MemberOf(set) => write!(f, "{} :∈ {set}", list(&self.variables)),
            Effect::SuchThat(predicate) => write!(f, "{} :∣ {predicate}", list(&self.variables)),
        }
    }
}

impl Action {
    pub fn is_deterministic(&self) -> bool {
        matches!(self.effect, Effect::Becomes(_))
    }

    /// The relation between the values before and the primed values after.
    pub fn before_after(&self) -> Term {
        match &self.effect {
            Effect::Becomes(values) => {
                Term::all(self.variables.iter().zip(values).map(|(v, value)| v.primed().equals(*value)))
            }
            Effect::MemberOf(set) => self.variables[0].primed().member_of(*set),
            Effect::SuchThat(predicate) => *predicate,
        }
    }

    /// Whether the two are written the same, but for labels and bound names.
    pub fn same_as(&self, other: &Action) -> bool {
        self.variables == other.variables
            && self.operators == other.operators
            && self.defined.alpha_equals(other.defined)
            && std::mem::discriminant(&self.effect) == std::mem::discriminant(&other.effect)
            && self.before_after().alpha_equals(other.before_after())
    }
}
