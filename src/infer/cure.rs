//! Lines to add to a model, each set of which is proved to close an obligation.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::check::proves;
use crate::load::Vocabulary;
use crate::magic::outright::follows;
use crate::model::{Clause, Context, Machine, Place};
use crate::obligation::{Hypothesis, Kind, Obligation, Role, Sequent};
use crate::prove::{Care, Prover, Tier};
use crate::refute::{Depth, carriers_in, counterexample_of};
use crate::term::{Op, Term, Type};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Axiom,
    Invariant,
    Guard,
}

/// One new clause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Addition {
    pub part: Part,
    pub component: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<String>,
    /// No other clause there has it.
    pub label: String,
    pub formula: String,
    /// The label of the clause that it must precede. Without one, it comes last.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before: Option<String>,
    /// That clause; or else the last one; or, if there is none, the component or event.
    pub place: Place,
}

impl fmt::Display for Addition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{} {}", self.label, self.formula)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cure {
    pub reason: String,
    pub additions: Vec<Addition>,
}

/// A list of clauses that additions go into.
struct Section<'a> {
    part: Part,
    component: &'a str,
    event: Option<&'a str>,
    place: &'a Place,
    clauses: &'a [Clause],
}

impl Section<'_> {
    /// Adds a clause that is to go before the one at `position`.
    fn add(&self, formula: String, position: usize, additions: &mut Vec<Addition>) {
        let stem = ["axm", "inv", "grd"][self.part as usize];
        let is_taken = |label: &String| {
            self.clauses.iter().any(|clause| clause.label == *label)
                || additions.iter().any(|a| a.label == *label)
        };
        let mut labels = (self.clauses.len() + 1..).map(|number| format!("{stem}{number}"));
        let next = self.clauses.get(position);
        let addition = Addition {
            part: self.part,
            component: self.component.to_owned(),
            event: self.event.map(str::to_owned),
            label: labels.find(|label| !is_taken(label)).unwrap_or_default(),
            formula,
            before: next.map(|clause| clause.label.clone()),
            place: next.or(self.clauses.last()).map_or(self.place, |clause| &clause.place).clone(),
        };
        additions.push(addition);
    }
}

/// Each formula goes before the machine's invariant at the position beside it.
pub fn invariants(machine: &Machine, formulas: &[(String, usize)]) -> Vec<Addition> {
    let Machine { name, place, invariants, .. } = machine;
    let section = Section { part: Part::Invariant, component: name, event: None, place, clauses: invariants };
    let mut additions = Vec::new();
    for (formula, position) in formulas {
        section.add(formula.clone(), *position, &mut additions);
    }
    additions
}

fn assuming(obligation: &Obligation, role: Role, formulas: impl IntoIterator<Item = Term>) -> Obligation {
    let mut stronger = obligation.clone();
    stronger.sequent.local.extend(formulas.into_iter().map(|formula| Hypothesis::new("", "", role, formula)));
    stronger
}

/// Whether the goal, or the formula that it is the condition of, needs a set to be finite or bounded.
pub(super) fn counts(obligation: &Obligation) -> bool {
    let is_counting = |term: Term| matches!(term.op(), Op::Finite | Op::Card | Op::Min | Op::Max);
    let actions = obligation.event.iter().flat_map(|event| &event.actions);
    let own = actions
        .filter(|action| action.defined == obligation.sequent.goal)
        .map(|action| action.before_after());
    own.chain(obligation.subject).chain([obligation.sequent.goal]).flat_map(Term::subterms).any(is_counting)
}

/// The carrier sets and constants that might be infinite and bear on the goal, each with its context.
fn possibly_infinite<'a>(obligation: &Obligation, contexts: &'a [Arc<Context>]) -> Vec<(Term, &'a Context)> {
    let Sequent { goal, .. } = obligation.sequent;
    let is_stated = |set: Term| {
        obligation.sequent.hypotheses().any(|h| h.formula.conjuncts().contains(&Op::Finite.of([set])))
    };
    let carriers =
        carriers_in(goal).into_iter().map(|name| Type::Carrier(name).universe()).collect::<Vec<_>>();
    let mut sets = Vec::new();
    for context in contexts {
        sets.extend(context.sets.iter().filter(|set| carriers.contains(set)).map(|set| (*set, &**context)));
        // An axiom about a constant must follow the one that types it, and so may come too late for another.
        if *context.name != *obligation.component {
            let of_numbers = |name: &&Term| name.ty() == Type::Int.set();
            sets.extend(context.constants.iter().filter(of_numbers).map(|name| (*name, &**context)));
        }
    }
    sets.retain(|(set, _)| !is_stated(*set));
    sets
}

/// Whether an instance is confirmed of the formulas and all the component's axioms, the later ones too.
fn can_hold_with_the_axioms(prover: &Prover, obligation: &Obligation, formulas: Vec<Term>) -> bool {
    let stated = obligation.sequent.shared.iter().filter(|h| h.role == Role::Axiom && !h.theorem).cloned();
    let new = formulas.into_iter().map(|formula| Hypothesis::new("", "", Role::Axiom, formula));
    let all = Sequent::of(stated.chain(new).collect(), Term::truth(false));
    prover
        .remember(("can hold", all.fingerprint()), || counterexample_of(prover, &all, Depth::Deep).is_some())
}

/// Axioms that some sets are finite, if the obligation follows from those.
pub fn finiteness(prover: &Prover, obligation: &Obligation, contexts: &[Arc<Context>]) -> Option<Cure> {
    if !counts(obligation) {
        return None;
    }
    let sets = possibly_infinite(obligation, contexts);
    let axioms = |kept: &[usize]| Vec::from_iter(kept.iter().map(|at| Op::Finite.of([sets[*at].0])));
    let closes = |kept: &[usize]| {
        !kept.is_empty() && proves(prover, &assuming(obligation, Role::Axiom, axioms(kept)), Tier::Middle)
    };
    let search = || {
        let mut kept: Vec<usize> = Some(Vec::from_iter(0..sets.len())).filter(|all| closes(all))?;
        for at in (0..sets.len()).rev() {
            let others: Vec<usize> = kept.iter().copied().filter(|other| *other != at).collect();
            if closes(&others) {
                kept = others;
            }
        }
        // Where the axioms demand an infinite set, the cure would prove everything.
        let absurd =
            Sequent { goal: Term::truth(false), ..assuming(obligation, Role::Axiom, axioms(&kept)).sequent };
        prover.support(&absurd, &[], Care::Screen).is_none().then_some(kept)
    };
    let names: Vec<Term> = sets.iter().map(|(set, _)| *set).collect();
    let kept = prover
        .remember(("finiteness", obligation.sequent.fingerprint(), &names, &prover.options.hints), search)?;

    // An axiom that contradicts the others would make every obligation of a wrong model prove.
    let is_safe = can_hold_with_the_axioms(prover, obligation, axioms(&kept));
    let mut additions = Vec::new();
    for (at, axiom) in kept.iter().zip(axioms(&kept)).filter(|_| is_safe) {
        let (set, Context { name, place, axioms, .. }) = sets[*at];
        let section = Section { part: Part::Axiom, component: name, event: None, place, clauses: axioms };
        section.add(axiom.to_string(), if set.is_var() { axioms.len() } else { 0 }, &mut additions);
    }
    let listed: Vec<String> = kept.iter().map(|at| names[*at].to_string()).collect();
    Some(Cure { reason: format!("it can be false only if {} is infinite", listed.join(" or ")), additions })
}

/// Whether the goal of a GRD is proved to be well defined after the event's own guards.
fn is_defined_as_a_guard(prover: &Prover, obligation: &Obligation) -> bool {
    let goal = obligation.sequent.goal;
    let refined = obligation.event.iter().flat_map(|event| &event.refines);
    let stated = refined.flat_map(|event| &event.guards).find(|guard| guard.formula == goal);
    // With a witness put in, it is no longer a formula whose condition the loader has given.
    let read = || {
        let names = obligation.machine.as_ref()?.constants_and_sets().chain(goal.free().iter().copied());
        Some(Vocabulary::new(names).with_condition(&goal.to_string()).ok()?.1)
    };
    stated.map(|guard| guard.defined).or_else(read).is_some_and(|defined| {
        let sequent = Sequent { goal: defined, ..obligation.sequent.clone() };
        defined.is(Op::True) || follows(prover, &sequent, None, "", Tier::Middle)
    })
}

/// The abstract guard as a guard of the concrete event, if that has all its names and can then still happen.
pub fn guard(prover: &Prover, obligation: &Obligation) -> Option<Cure> {
    let (machine, event, goal) =
        (obligation.machine.as_ref()?, obligation.event.as_ref()?, obligation.sequent.goal);
    let is_known = |name: &Term| {
        event.parameters.contains(name)
            || machine.variables.contains(name)
            || machine.constants_and_sets().any(|c| c == *name)
    };
    if obligation.kind != Kind::Grd
        || !goal.free().iter().all(is_known)
        || !is_defined_as_a_guard(prover, obligation)
    {
        return None;
    }
    let enabled = Sequent { goal: Term::truth(false), ..assuming(obligation, Role::Guard, [goal]).sequent };
    let can_happen = || counterexample_of(prover, &enabled, Depth::Guess).is_some();
    prover.remember(("can happen", enabled.fingerprint()), can_happen).then(|| {
        let (component, place, clauses) = (&machine.name, &event.place, &event.guards);
        let mut additions = Vec::new();
        Section { part: Part::Guard, component, event: Some(&event.name), place, clauses }.add(
            goal.to_string(),
            clauses.len(),
            &mut additions,
        );
        Cure { reason: "the event lacks this guard of the one that it refines".into(), additions }
    })
}
