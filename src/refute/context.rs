//! An instance of the axioms alone, found once for all the obligations that share them.

use std::sync::Arc;

use super::{Depth, Instance, Problem, carriers_in};
use crate::obligation::{Role, Sequent};
use crate::prove::Prover;
use crate::term::{Op, Term, Type};

/// With more axioms in the way, leaving them out would say little about the model.
const MOST_BLOCKING: usize = 3;

/// `⊥` from the axioms that the sequent begins with, so that a counterexample is an instance of them.
pub fn axioms_of(sequent: &Sequent) -> Sequent {
    let count = sequent.hypotheses().take_while(|hypothesis| hypothesis.role == Role::Axiom).count();
    sequent.prefix(count, Term::truth(false))
}

/// Values under which no axiom is false, though some may be beyond `eval`.
fn search(prover: &Prover, axioms: &Sequent, depth: Depth) -> Option<Instance> {
    let problem = Problem::new(prover, axioms).with_simple_functions();
    problem.assemble(&[], &problem.parts(), depth)
}

pub fn instance(prover: &Prover, axioms: &Sequent) -> Arc<Option<Instance>> {
    prover.recall(("context", axioms.fingerprint()), || search(prover, axioms, Depth::Deep))
}

/// Whether an instance is found of the axioms that the sequent begins with.
pub fn has_instance(prover: &Prover, sequent: &Sequent) -> bool {
    instance(prover, &axioms_of(sequent)).is_some()
}

/// The same without the costliest search.
pub fn has_small_instance(prover: &Prover, sequent: &Sequent) -> bool {
    let axioms = axioms_of(sequent);
    *prover
        .recall(("small context", axioms.fingerprint()), || search(prover, &axioms, Depth::Guess).is_some())
}

/// Whether a very brief search satisfies the hypotheses and denies the goal. Nothing is confirmed.
pub fn has_tiny_example(prover: &Prover, sequent: &Sequent) -> bool {
    let search = |sequent: &Sequent| {
        *prover.recall(("tiny", sequent.fingerprint()), || Problem::new(prover, sequent).has_tiny_example())
    };
    search(&axioms_of(sequent)) && search(sequent)
}

/// The sizes of the carrier sets that the axioms say more about than that they are finite.
pub fn constrained_sizes(axioms: &Sequent, instance: &Instance) -> Vec<(&'static str, u32)> {
    let parts =
        axioms.hypotheses().filter(|axiom| !axiom.theorem).flat_map(|axiom| axiom.formula.conjuncts());
    let carriers =
        parts.filter(|part| !(part.is(Op::Finite) && part.free().is_empty())).flat_map(carriers_in);
    carriers.map(|carrier| (carrier, instance.carriers.size(Type::Carrier(carrier)))).collect()
}

/// The sequent with `⊤` for the hypotheses at these positions, and for the theorems, which may rest on them.
fn without(sequent: &Sequent, positions: &[usize]) -> Sequent {
    sequent.without(|position, hypothesis| hypothesis.theorem || positions.contains(&position))
}

/// The positions of the axioms that keep an instance from being found: each is the first that could not
/// be satisfied together with the others before it. Empty if there is an instance.
pub fn blocking_axioms(prover: &Prover, axioms: &Sequent) -> Arc<Vec<usize>> {
    prover.recall(("blocking", axioms.fingerprint()), || {
        let (mut blocking, count) = (Vec::new(), axioms.hypotheses().count());
        if instance(prover, axioms).is_some() {
            return blocking;
        }
        let positions: Vec<usize> = (0..count).collect();
        while blocking.len() <= MOST_BLOCKING {
            let (rest, start) = (without(axioms, &blocking), blocking.last().map_or(0, |last| last + 1));
            let can_hold =
                |last: &usize| search(prover, &rest.prefix(last + 1, rest.goal), Depth::Guess).is_some();
            match start + positions[start..].partition_point(can_hold) {
                first if first < count => blocking.push(first),
                _ => break,
            }
        }
        blocking
    })
}

impl Problem<'_> {
    /// Where no instance of the axioms is known: values that meet all else, with the axioms that are in the way
    /// as unchecked. Nothing is tried if the goal or the event speaks of the sets that those axioms describe.
    pub fn candidate(&self) -> Option<Instance> {
        let blocking = blocking_axioms(self.prover, &axioms_of(self.sequent));
        let near = || self.sequent.local.iter().map(|h| h.formula).chain([self.sequent.goal]);
        let matters = |position: &usize| {
            let names = self.sequent.hypothesis(*position).formula.free().iter();
            names.filter(|name| name.ty().is_set()).any(|name| near().any(|formula| formula.mentions(*name)))
        };
        if blocking.is_empty() || blocking.len() > MOST_BLOCKING || blocking.iter().any(matters) {
            return None;
        }
        let relaxed = without(self.sequent, &blocking);
        let problem = Problem::new(self.prover, &relaxed).with_simple_functions();
        let mut instance = problem.find(Depth::Glance).or_else(|| problem.find(Depth::Guess))?;
        instance.unchecked.extend(blocking.iter());
        instance.unchecked.sort();
        Some(instance)
    }
}
