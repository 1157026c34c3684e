//! Finds values under which hypotheses hold and a goal fails. Only `eval` accepts an instance.

mod confirm;
mod context;
mod counterexample;
mod crowded;
mod definition;
mod denial;
mod fixed;
mod guess;
mod infinite;
mod measures;
mod notation;
mod parts;
mod search;
mod shrink;
mod sizes;
mod theory;
mod varied;

use std::sync::Arc;

use crate::eval::{Carriers, Evaluator, Theory, Value};
use crate::obligation::{Role, Sequent};
use crate::prove::Prover;
use crate::term::{OrderedSet, Term};
use context::axioms_of;
pub use context::{blocking_axioms, has_instance, has_tiny_example};
pub use counterexample::Counterexample;
use definition::Definition;
pub use denial::Denial;
use fixed::Fixed;
pub use notation::{Binding, Notation};
use parts::Part;
pub use search::Miss;
pub use sizes::{Sizes, carriers_in};

/// The fuel for one hypothesis, beyond which it is left to the prover.
const PATIENCE: u64 = 20_000;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, PartialOrd, Hash)]
pub enum Depth {
    /// A brief search by `eval`.
    Glance,
    /// Z3 guesses values on small instances.
    Guess,
    /// Larger instances, and random restarts.
    Deep,
}

#[derive(Clone)]
pub struct Instance {
    pub carriers: Carriers,
    pub values: Vec<(Term, Value)>,
    /// The positions of the hypotheses that are neither confirmed nor proved from those that are.
    pub unchecked: Vec<usize>,
}

impl Instance {
    pub fn is_same_as(&self, other: &Instance) -> bool {
        let has =
            |(name, value): &(Term, Value)| other.values.iter().any(|own| own.0 == *name && own.1 == *value);
        self.carriers == other.carriers
            && self.values.len() == other.values.len()
            && self.values.iter().all(has)
    }
}

/// What a search at this one depth finds, once in a run: a confirmed instance or a candidate.
pub fn found_at(prover: &Prover, sequent: &Sequent, depth: Depth) -> Arc<Option<Instance>> {
    let find = || Problem::new(prover, sequent).with_simple_functions().find(depth);
    prover.recall(("found", sequent.fingerprint(), depth), find)
}

/// A confirmed counterexample, from searches up to this depth.
pub fn counterexample_of(prover: &Prover, sequent: &Sequent, deepest: Depth) -> Option<Instance> {
    let mut depths = [Depth::Glance, Depth::Guess, Depth::Deep].into_iter().filter(|depth| *depth <= deepest);
    depths.find_map(|depth| {
        (*found_at(prover, sequent, depth)).clone().filter(|found| found.unchecked.is_empty())
    })
}

/// A sequent, arranged for the search.
pub struct Problem<'a> {
    prover: &'a Prover,
    pub sequent: &'a Sequent,
    /// The conjuncts of the negated goal, with the variables of its leading `∃` free.
    pub denial: Vec<Term>,
    pub chosen: Vec<Term>,
    /// The denial, and the conjuncts of the hypotheses that are not theorems and not yet settled.
    pub conditions: Vec<Term>,
    pub names: Vec<Term>,
    fixed: Arc<Fixed>,
    definitions: Vec<Definition>,
    pub sizes: Sizes,
    theory: Arc<Theory>,
    theory_carriers: Vec<&'static str>,
}

impl<'a> Problem<'a> {
    pub fn new(prover: &'a Prover, sequent: &'a Sequent) -> Problem<'a> {
        let Denial { parts: denial, chosen } = Denial::of(sequent);
        let mut theory = theory::of(sequent);
        let binding = || sequent.hypotheses().filter(|h| theory::constrains(h));
        let stated = || binding().filter(|h| !h.theorem);
        let axioms: Vec<Term> =
            stated().filter(|h| h.role == Role::Axiom).flat_map(|h| h.formula.conjuncts()).collect();
        let mut conditions: OrderedSet<Term> = stated().flat_map(|h| h.formula.conjuncts()).collect();
        conditions.extend(&denial);
        let formulas = binding().map(|h| h.formula).chain([sequent.goal]).chain(denial.iter().copied());
        let names: OrderedSet<Term> = formulas
            .flat_map(|formula| formula.free())
            .copied()
            .filter(|name| !theory.defines(*name))
            .collect();
        let (mut conditions, names) = (Vec::from_iter(conditions), Vec::from_iter(names));
        let sizing: Vec<Term> =
            conditions.iter().copied().filter(|c| !theory::has_datatype(&theory, *c)).collect();
        let sizes = Sizes::of(&sizing, &names);
        theory
            .enumerated
            .extend(sizes.enumerated.iter().map(|(name, index)| (*name, Value::Element(*index))));
        let (theory, theory_carriers) = (Arc::new(theory), theory::carriers(sequent));
        let fixed = Fixed::of(prover, &axioms, &sizes);
        // What is left undecided here is for `confirm`, as no search could change it.
        conditions.retain(|c| denial.contains(c) || matches!(fixed.truth(*c), None | Some(Ok(false))));
        let definitions = Vec::new();
        let mut problem = Problem {
            prover,
            sequent,
            denial,
            chosen,
            conditions,
            names,
            fixed,
            definitions,
            sizes,
            theory,
            theory_carriers,
        };
        for definition in prover.recall(&axioms, || definition::definitions(&axioms)).iter() {
            let has_datatype =
                theory::has_datatype(&problem.theory, definition.name.equals(definition.value));
            if !(has_datatype || problem.fixed.values.contains_key(&definition.name)) {
                problem.define(definition.clone());
            }
        }
        problem
    }

    fn define(&mut self, definition: Definition) {
        self.conditions.retain(|c| self.denial.contains(c) || !definition.settles.contains(c));
        self.conditions.extend(&definition.demands);
        self.names.extend(definition.demands.iter().map(|demand| demand.arg(0)));
        self.definitions.push(definition);
    }

    fn is_defined(&self, name: Term) -> bool {
        self.definitions.iter().any(|definition| definition.name == name)
    }

    /// An evaluator that knows the definitions and the constants that the axioms fix.
    pub fn evaluator(&self, carriers: Carriers, fuel: u64) -> Evaluator {
        let mut evaluator = Evaluator::new(carriers, fuel);
        evaluator.patience = Some(PATIENCE);
        evaluator.theory = self.theory.clone();
        evaluator.definitions = self.definitions.iter().map(Definition::for_eval).collect();
        for (name, value) in &self.fixed.values {
            evaluator.bind(*name, value.clone());
        }
        evaluator
    }

    pub fn evaluator_at(&self, instance: &Instance, fuel: u64) -> Evaluator {
        let mut evaluator = self.evaluator(instance.carriers.clone(), fuel);
        for (name, value) in &instance.values {
            evaluator.bind(*name, value.clone());
        }
        evaluator
    }

    /// The values that the evaluator has for the problem's names, yet to be confirmed.
    pub fn instance(&self, evaluator: &Evaluator) -> Instance {
        let values = self.names.iter().filter_map(|name| Some((*name, evaluator.get(*name)?.clone())));
        Instance { carriers: evaluator.carriers().clone(), values: values.collect(), unchecked: Vec::new() }
    }

    /// A counted budget, times the user's factor.
    fn scaled(&self, amount: usize) -> usize {
        (amount as f64 * self.prover.options.budget) as usize + 1
    }

    /// The sizes of another problem's instance, and its values for this problem's names.
    pub fn share_of(&self, instance: &Instance) -> Instance {
        self.instance(&self.evaluator_at(instance, 0))
    }

    fn unconfirmed(&self, depth: Depth) -> Option<Instance> {
        let denies = |part: &Part| part.conditions.iter().any(|condition| self.denial.contains(condition));
        let (wanted, others): (Vec<_>, Vec<_>) = self.parts().into_iter().partition(denies);
        self.assemble(&wanted, &others, depth)
    }

    /// Values that deny the goal and under which no hypothesis was seen to be false.
    pub fn suggest(&self, depth: Depth) -> Option<Instance> {
        Some(self.shrink(self.unconfirmed(depth)?))
    }

    /// A confirmed instance, small carriers first; failing that, a candidate.
    pub fn find(&self, depth: Depth) -> Option<Instance> {
        self.shrunk_and_confirmed(self.unconfirmed(depth)?)
    }

    fn shrunk_and_confirmed(&self, instance: Instance) -> Option<Instance> {
        // Shrinking heeds no theorem.
        self.confirm(self.shrink(instance.clone())).or_else(|| self.confirm(instance))
    }

    /// `wanted` are the parts that deny the goal.
    fn assemble(&self, wanted: &[Part], others: &[Part], depth: Depth) -> Option<Instance> {
        let mut evaluator = self.evaluator(self.sizes.uniform(1), 0);
        for part in wanted {
            part.adopt(&self.solve_up_to(part, depth, wanted.len() > 1)?, &mut evaluator);
        }
        // Once the goal can fail the rest is worth every effort, and the next obligation will want it too.
        let effort = if wanted.is_empty() { depth } else { Depth::Deep };
        self.complete(evaluator, others, effort)
    }

    /// Adds a solution of each of these parts, which is found once for all the problems that have it.
    fn complete(&self, mut evaluator: Evaluator, parts: &[Part], depth: Depth) -> Option<Instance> {
        for part in parts {
            let solution =
                self.prover.recall((self.key(part), depth), || self.solve_up_to(part, depth, true));
            part.adopt(solution.as_ref().as_ref()?, &mut evaluator);
        }
        Some(self.instance(&evaluator))
    }
}
