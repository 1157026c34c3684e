//! Proof obligations, derived from the weakest precondition. Pure functions; no solver.

mod auxiliary;
mod backward;
mod checks;
mod conjugate;
mod deadlock;
mod event;
mod identity;
mod matching;
mod sequent;
mod split;
mod statics;
mod theory;
mod variant;
mod witness;
mod wp;

use std::sync::Arc;

use crate::model::{Action, Component, Context, Event, Link, Machine, Place, Rule};
use crate::term::Term;
pub use deadlock::some_enabled;
use event::Step;
pub use event::feasibility;
pub use identity::{Id, Kind};
pub use sequent::{Hypothesis, Obligation, Role, Sequent};
pub use theory::Basis;
pub use wp::Command;

/// How the obligations of a refining event are formed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug, clap::ValueEnum)]
#[non_exhaustive]
pub enum Refinement {
    /// Rodin's GRD, SIM and INV parts; those that lack a witness stay together as REF
    #[default]
    Split,
    /// One whole REF for each refining event
    Conjugate,
    /// The lecture's first attempt, formula (1); no valid test of refinement
    Naive,
}

/// The obligations of one component, in the order of its text.
pub fn generate(component: &Component, refinement: Refinement, deadlock_freedom: bool) -> Vec<Obligation> {
    let mut sheet = Sheet::new(component);
    match component {
        Component::Theory(theory) => return theory::obligations(theory),
        Component::Context(context) => statics::clauses(&mut sheet, &context.axioms),
        Component::Machine(machine) => {
            statics::clauses(&mut sheet, &machine.invariants);
            variant::declarations(&mut sheet, machine);
            for event in &machine.events {
                Step::new(&mut sheet, machine, event, refinement).generate();
            }
            if deadlock_freedom {
                deadlock::obligations(&mut sheet, machine);
            }
        }
    }
    sheet.obligations
}

/// The obligations that a link adds to its machine's.
pub fn generate_link(link: &Link) -> Vec<Obligation> {
    let machine = Machine { givens: link.givens.clone(), ..Machine::clone(&link.machine) };
    let mut sheet =
        Sheet { machine: Some(link.machine.clone()), ..Sheet::new(&Component::Machine(Arc::new(machine))) };
    match &link.rule {
        Rule::History => auxiliary::history(&mut sheet, link),
        Rule::Stuttering { count, lead_ins } => auxiliary::stuttering(&mut sheet, link, *count, lead_ins),
        Rule::Prophecy(predictions) => backward::prophecy(&mut sheet, link, *predictions),
        Rule::Backward { relation, catch_ups } => {
            backward::simulation(&mut sheet, link, *relation, catch_ups)
        }
    }
    sheet.obligations
}

/// A rough bound on the size of a machine's goals, from the formulas that get put into each other.
pub fn size_bound(machine: &Machine) -> usize {
    let largest =
        |actions: &[Action]| actions.iter().map(|action| action.before_after().size()).max().unwrap_or(1);
    let statics = machine
        .invariants
        .iter()
        .chain(&machine.variants)
        .map(|clause| clause.formula.size())
        .max()
        .unwrap_or(1);
    let of_event = |event: &Arc<Event>| {
        let guards =
            event.refines.iter().flat_map(|refined| &refined.guards).map(|guard| guard.formula.size());
        let witnesses = event.witnesses.iter().map(|witness| witness.clause.formula.size());
        let factors =
            [guards.fold(statics, usize::max), largest(&event.actions), largest(event.abstract_actions())];
        factors.into_iter().chain(witnesses).fold(1, usize::saturating_mul)
    };
    machine.events.iter().map(of_event).max().unwrap_or(0)
}

/// The axioms and invariants in force in a component, in the order in which they may be used.
pub fn shared_hypotheses(component: &Component) -> Arc<[Hypothesis]> {
    let (contexts, machines): (Vec<&Arc<Context>>, _) = match component {
        Component::Context(context) => (context.extends.iter().chain([context]).collect(), Vec::new()),
        Component::Machine(machine) => (machine.sees.iter().collect(), machine.lineage()),
        Component::Theory(_) => Default::default(),
    };
    let axioms = contexts.iter().map(|context| (&context.name, Role::Axiom, &context.axioms));
    let invariants = machines.iter().map(|machine| (&machine.name, Role::Invariant, &machine.invariants));
    let mut hypotheses = theory::hypotheses(component.givens());
    for (name, role, clauses) in axioms.chain(invariants) {
        for clause in clauses {
            let hypothesis = Hypothesis::of_clause(name, &clause.label, role, clause);
            hypotheses.push(hypothesis.resting_on(checks::of_clause(name, clause)));
        }
    }
    hypotheses.into()
}

/// The obligations of a component, as they are gathered.
struct Sheet {
    component: Arc<str>,
    machine: Option<Arc<Machine>>,
    shared: Arc<[Hypothesis]>,
    /// How many of the shared hypotheses are axioms.
    axioms: usize,
    obligations: Vec<Obligation>,
}

impl Sheet {
    fn new(component: &Component) -> Sheet {
        let shared = shared_hypotheses(component);
        Sheet {
            component: component.name().into(),
            machine: if let Component::Machine(machine) = component { Some(machine.clone()) } else { None },
            axioms: shared.iter().take_while(|hypothesis| hypothesis.role == Role::Axiom).count(),
            shared,
            obligations: Vec::new(),
        }
    }

    fn id(&self, event: Option<&Event>, label: Option<&str>, kind: Kind) -> Id {
        Id::new(&self.component, event.map(|event| event.name.as_str()), label, kind)
    }

    /// Adds an obligation that assumes the first `depth` of the shared hypotheses.
    fn add(&mut self, id: Id, place: &Place, depth: usize, goal: Term) -> &mut Obligation {
        let sequent = Sequent { shared: self.shared.clone(), depth, local: Vec::new(), goal };
        self.obligations
            .push_mut(Obligation { machine: self.machine.clone(), ..Obligation::new(id, place, sequent) })
    }
}
