//! Instances of a theory's theorems and rules, found by matching their parts against the terms at hand.
//!
//! An operator has been replaced by its definition, so a lemma about it is recognised by that shape. Z3 cannot
//! do so, as it never sees the binders in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pattern::{have_one_head, matches};
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{conjuncts, follows, instance_of, simplified};
use crate::prove::facts::Reserve;
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_BINDINGS_OF_A_LEMMA: usize = 60;
/// The instances of one round supply terms and premises for the next.
const ROUNDS: usize = 4;
const INSTANCES_IN_A_ROUND: usize = 40;
/// Of a round's instances, this many of the best ask for their premises.
const WANTED_IN_A_ROUND: usize = 8;
/// How many conclusions, and how many instances with open premises, each way gives the solver.
const WAYS: [(usize, usize); 3] = [(4, 0), (10, 3), (16, 16)];

pub fn theory_lemmas(task: &Task) -> Derived<Ways> {
    let lemmas = task.reserved(Reserve::Lemma);
    if lemmas.is_empty() {
        return Ok(Ways::none());
    }
    let mut chain = Chain::new(task, &lemmas)?;
    for _ in 0..ROUNDS {
        chain.round(&lemmas)?;
    }
    if let Some(Some(theorem)) = chain.proofs.get(&task.goal.alpha_normal()) {
        return Ok(Ways::one(vec![task.clone().implied_by(Term::truth(true), vec![theorem.clone()])]));
    }
    // What has most in common with the goal comes first.
    let mut near = Terms::default();
    near.add(task.goal, true);
    let closeness = |theorem: &Theorem| share(theorem.conclusion(), &near.wanted);
    chain.concluded.sort_by(|a, b| closeness(b).total_cmp(&closeness(a)));
    let (concluded, open, mut last) = (chain.concluded, chain.open, task.assumed.clone());
    Ok(Ways::some_for_each(task, WAYS, move |task, (most_concluded, most_open)| {
        let chosen = concluded.iter().take(most_concluded).chain(open.iter().take(most_open));
        let informed = task.using(chosen.map(simplified).collect::<Derived<Vec<_>>>()?);
        let is_new = std::mem::replace(&mut last, informed.assumed.clone()) != informed.assumed;
        Ok(Ways::at_hand(is_new.then(|| vec![informed])))
    }))
}

/// Applies lemmas to each other's conclusions. The solver is poor at that, as it expands each formula first.
struct Chain<'a> {
    task: &'a Task,
    terms: Terms,
    /// By a formula's form without bound names, its proof, or that typing finds none.
    proofs: FxHashMap<Term, Option<Theorem>>,
    taken: FxHashSet<(Term, Substitution)>,
    concluded: Vec<Theorem>,
    /// Instances, without those of their premises that have a proof.
    open: Vec<Theorem>,
}

impl<'a> Chain<'a> {
    fn new(task: &'a Task, lemmas: &[Term]) -> Derived<Chain<'a>> {
        let (terms, proofs, taken, concluded, open) = Default::default();
        let mut chain = Chain { task, terms, proofs, taken, concluded, open };
        chain.terms.add(task.goal, true);
        let facts =
            [Reach::Declarations, Reach::Related(1)].into_iter().flat_map(|reach| select(task, reach, true));
        for formula in task.assumed.iter().copied().chain(facts.map(|fact| fact.formula)) {
            if !lemmas.contains(&formula) {
                chain.know(Theorem::assume(formula)?);
            }
        }
        Ok(chain)
    }

    /// False if it was known.
    fn know(&mut self, theorem: Theorem) -> bool {
        self.terms.add(theorem.conclusion(), false);
        let proof = self.proofs.entry(theorem.conclusion().alpha_normal()).or_default();
        let is_new = proof.is_none();
        proof.get_or_insert(theorem);
        is_new
    }

    fn proof(&mut self, formula: Term) -> Derived<Option<Theorem>> {
        let key = formula.alpha_normal();
        if !self.proofs.contains_key(&key) {
            self.proofs.insert(key, typing::prove(self.task, formula)?);
        }
        Ok(self.proofs[&key].clone())
    }

    fn round(&mut self, lemmas: &[Term]) -> Derived<()> {
        let mut found: Vec<Instance> = lemmas.iter().flat_map(|lemma| self.terms.instances(*lemma)).collect();
        found.sort_by(|a, b| b.fit.total_cmp(&a.fit));
        found.retain(|instance| !self.taken.contains(&(instance.lemma, instance.values.clone())));
        let earlier = self.open.len();
        for Instance { lemma, values, .. } in found.into_iter().take(INSTANCES_IN_A_ROUND) {
            self.open.push(if values.is_empty() {
                Theorem::assume(lemma)?
            } else {
                instance_of(lemma, &values)?
            });
            self.taken.insert((lemma, values));
        }
        let best = self.open[earlier..].iter().take(WANTED_IN_A_ROUND);
        for premise in best.flat_map(|instance| instance.conclusion().premises().0) {
            self.terms.add(premise, true);
        }
        loop {
            let known = self.concluded.len();
            for instance in std::mem::take(&mut self.open) {
                self.resolve(instance)?;
            }
            if self.concluded.len() == known {
                return Ok(());
            }
        }
    }

    fn resolve(&mut self, instance: Theorem) -> Derived<()> {
        let (premises, conclusion) = instance.conclusion().premises();
        let (mut reasons, mut missing) = (vec![instance], Vec::new());
        for premise in premises {
            match self.proof(premise)? {
                Some(theorem) => reasons.push(theorem),
                None => missing.push(premise),
            }
        }
        if !missing.is_empty() {
            let rest = Op::Implies.of([Term::all(missing), conclusion]);
            self.open.push(if reasons.len() == 1 { reasons.remove(0) } else { follows(&reasons, rest)? });
            return Ok(());
        }
        for theorem in conjuncts(&follows(&reasons, conclusion)?)? {
            if self.know(theorem.clone()) {
                self.concluded.push(theorem);
            }
        }
        Ok(())
    }
}

struct Instance {
    lemma: Term,
    values: Substitution,
    /// How much of it is at hand already.
    fit: f64,
}

#[derive(Default)]
struct Terms {
    all: OrderedSet<Term>,
    /// Without regard to bound names: all of them, and those that are to be proved.
    known: FxHashSet<Term>,
    wanted: FxHashSet<Term>,
}

impl Terms {
    fn add(&mut self, formula: Term, is_wanted: bool) {
        for term in formula.ground_subterms() {
            self.all.insert(term);
            self.known.insert(term.alpha_normal());
            if is_wanted {
                self.wanted.insert(term.alpha_normal());
            }
        }
    }

    fn instances(&self, lemma: Term) -> Vec<Instance> {
        let (variables, body) = match lemma.view() {
            (Op::Forall, [variables @ .., body]) => (variables, *body),
            _ => (&[][..], lemma),
        };
        let (premises, conclusion) = body.premises();
        let mut instances = Vec::new();
        for values in self.bindings(variables, conclusion, &premises) {
            let conclusion = conclusion.substitute(&values);
            let premises = Term::all(premises.iter().map(|premise| premise.substitute(&values)));
            let fit = 2.0 * share(conclusion, &self.wanted)
                + share(conclusion, &self.known)
                + 2.0 * share(premises, &self.known);
            instances.push(Instance { lemma, values, fit });
        }
        instances
    }

    /// Values for all the variables. Larger parts go first, since their matches mean more.
    fn bindings(&self, variables: &[Term], conclusion: Term, premises: &[Term]) -> Vec<Substitution> {
        let is_pattern = |part: &Term| {
            let is_in_reach = |name: &Term| !name.is_bound() || variables.contains(name);
            !part.is_var() && part.mentions_any(variables) && part.free().iter().all(is_in_reach)
        };
        let parts = [conclusion].into_iter().chain(premises.iter().copied()).flat_map(Term::subterms);
        let mut patterns = Vec::from_iter(parts.filter(is_pattern).collect::<OrderedSet<Term>>());
        patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.size()));

        let mut bindings = OrderedSet::from_iter([Substitution::new()]);
        for pattern in patterns {
            let alike: Vec<Term> =
                self.all.iter().copied().filter(|term| have_one_head(pattern, *term)).collect();
            for partial in
                Vec::from_iter(bindings.iter().filter(|known| known.len() < variables.len()).cloned())
            {
                for term in &alike {
                    if bindings.len() < MOST_BINDINGS_OF_A_LEMMA {
                        bindings.extend(extended(variables, &partial, pattern, *term));
                    }
                }
            }
        }
        bindings.into_iter().filter(|values| values.len() == variables.len()).collect()
    }
}

/// The part of a formula, from 0 to 1, that lies in compound terms from the set.
fn share(formula: Term, terms: &FxHashSet<Term>) -> f64 {
    fn covered(term: Term, terms: &FxHashSet<Term>) -> usize {
        if !term.args().is_empty() && term.is_closed() && terms.contains(&term.alpha_normal()) {
            return term.size();
        }
        term.args().iter().map(|part| covered(*part, terms)).sum()
    }
    if formula.is(Op::True) { 1.0 } else { covered(formula, terms) as f64 / formula.size() as f64 }
}

/// The values, with those that make the pattern the term, in the order of the variables.
pub(super) fn extended(
    variables: &[Term],
    values: &Substitution,
    pattern: Term,
    term: Term,
) -> Option<Substitution> {
    let mut values = values.clone();
    matches(pattern, term, variables, &mut values).then_some(())?;
    values.sort_by_key(|(variable, _)| variables.iter().position(|v| v == variable));
    Some(values)
}
