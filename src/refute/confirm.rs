//! The last word on an instance: every original hypothesis, and the negated goal.

use super::definition::Definition;
use super::{Instance, PATIENCE, Problem, carriers_in, theory};
use crate::eval::{Evaluator, Stop};
use crate::obligation::Basis;
use crate::obligation::{Hypothesis, Role, Sequent};
use crate::prove::Care;
use crate::term::{Op, Substitution, Term, Type};

/// The largest formula, with the instance's values put in, that the prover is asked about.
const LARGEST_AT_VALUES: usize = 2_000;

/// What `eval` could not decide of one hypothesis.
struct Doubt {
    position: usize,
    defined: Vec<Term>,
    formula: Vec<Term>,
}

/// A name for a member of a carrier set. No model can spell it.
fn element(ty: Type, index: u32) -> Term {
    Term::var(&format!("§{ty} {index}"), ty)
}

impl Problem<'_> {
    /// `None` if something is false or ill defined under the instance.
    ///
    /// A proof may assume that each hypothesis is well defined, so the instance must satisfy that too.
    pub fn confirm(&self, mut instance: Instance) -> Option<Instance> {
        let mut evaluator = self.evaluator_at(&instance, u64::MAX);
        evaluator.patience = Some(50 * PATIENCE);
        let demands = self.definitions.iter().flat_map(|definition| &definition.demands);
        if !self.keeps_what_is_given(&mut evaluator)
            || !self.denial.iter().chain(demands).all(|part| evaluator.holds_patiently(*part) == Ok(true))
        {
            return None;
        }
        let mut doubtful: Vec<Doubt> = Vec::new();
        for (position, hypothesis) in
            self.sequent.hypotheses().enumerate().filter(|(_, h)| theory::constrains(h))
        {
            evaluator.patience = Some(if hypothesis.theorem { 5 * PATIENCE } else { 50 * PATIENCE });
            let mut parts = hypothesis.formula.conjuncts();
            parts.retain(|part| self.definitions.iter().all(|definition| !definition.settles.contains(part)));
            let formula = self.undecided(&mut evaluator, parts)?;
            let defined = self.undecided(&mut evaluator, hypothesis.defined.conjuncts())?;
            if !(formula.is_empty() && defined.is_empty()) {
                doubtful.push(Doubt { position, defined, formula });
            }
        }
        instance.unchecked = self.unjustified_definitions(&instance, &doubtful);
        // In order, so that a proof counts only if it starts from hypotheses that are all known to be true.
        for doubt in doubtful {
            let is_open = match instance.unchecked.is_empty() {
                true => !self.follows_from_earlier(&instance, &doubt),
                // The instance is a candidate by now, and only what the model states is worth naming.
                false => !self.sequent.hypothesis(doubt.position).theorem && !doubt.formula.is_empty(),
            };
            if is_open {
                instance.unchecked.push(doubt.position);
            }
        }
        // Values that satisfy an axiom at the types that occur here may break it at others.
        let general =
            self.sequent.hypotheses().enumerate().filter(|(_, h)| h.basis == Some(Basis::AxiomInstance));
        instance.unchecked.extend(general.map(|(position, _)| position));
        instance.unchecked.sort();
        instance.unchecked.dedup();
        Some(instance)
    }

    /// Whether every name has a value of its type, and those that were fixed or defined have the value that was meant.
    /// What is known of them is not evaluated again.
    fn keeps_what_is_given(&self, evaluator: &mut Evaluator) -> bool {
        self.names
            .iter()
            .all(|name| evaluator.get(*name).is_some_and(|value| value.fits(name.ty(), evaluator.carriers())))
            && self
                .sizes
                .exact
                .iter()
                .all(|(name, size)| evaluator.carriers().size(Type::Carrier(name)) == *size)
            && self.fixed.values.iter().all(|(name, value)| evaluator.get(*name) == Some(value))
            && self.definitions.iter().all(|definition| evaluator.is_as_defined(definition.for_eval()))
    }

    /// The parts whose truth is not known; `None` if one is false or ill defined.
    fn undecided(&self, evaluator: &mut Evaluator, parts: Vec<Term>) -> Option<Vec<Term>> {
        let mut open = Vec::new();
        for part in parts {
            match self.fixed.truth(part).unwrap_or_else(|| evaluator.holds_patiently(part)) {
                Ok(true) => {}
                Ok(false) | Err(Stop::Undefined) => return None,
                Err(_) => open.push(part),
            }
        }
        Some(open)
    }

    fn follows_from_earlier(&self, instance: &Instance, doubt: &Doubt) -> bool {
        let hypothesis = self.sequent.hypothesis(doubt.position);
        let earlier = |goal: Term| theory::without_lemmas(self.sequent.prefix(doubt.position, goal));
        let always = |goal: Term, kind: &str| {
            self.prover
                .lemma(&earlier(goal), &format!("{}/{}/{kind}", hypothesis.component, hypothesis.label))
        };
        let here = |parts: &[Term]| self.holds_at_values(instance, earlier(Term::all(parts.iter().copied())));
        // A theorem and a well-definedness condition are meant to follow, and their hints are for the whole.
        let is_defined =
            || doubt.defined.is_empty() || always(hypothesis.defined, "WD") || here(&doubt.defined);
        let is_true = || match hypothesis.theorem {
            true => always(hypothesis.formula, "THM") || here(&doubt.formula),
            false => here(&doubt.formula) || always(Term::all(doubt.formula.clone()), "THM"),
        };
        (doubt.formula.is_empty() || is_true()) && is_defined()
    }

    /// Whether the goal, with the instance's values for its names, follows from hypotheses that the instance
    /// satisfies. A name stays if no formula spells its value.
    fn holds_at_values(&self, instance: &Instance, mut sequent: Sequent) -> bool {
        let unspelt: Vec<Term> = self.definitions.iter().filter(|d| !d.is_explicit).map(|d| d.name).collect();
        let mut values = Substitution::new();
        for (name, value) in instance.values.iter().filter(|(name, _)| sequent.goal.mentions(*name)) {
            if !unspelt.iter().any(|other| other == name || value.captures(*other)) {
                values.push((*name, value.to_term(name.ty(), &element)));
            }
        }
        sequent.goal = sequent.goal.substitute(&values);
        let carriers = carriers_in(sequent.goal);
        if values.is_empty() && carriers.is_empty() || theory::has_datatype(&self.theory, sequent.goal) {
            return false;
        }
        let mut size = sequent.goal.size();
        for ty in carriers.into_iter().map(Type::Carrier) {
            let members = (0..instance.carriers.size(ty)).map(|index| element(ty, index).singleton());
            let listing = Op::Partition.of(Vec::from_iter(std::iter::once(ty.universe()).chain(members)));
            size += listing.size();
            sequent.local.push(Hypothesis::new("", "", Role::Axiom, listing));
        }
        let proves = || self.prover.support(&sequent, &[], Care::Brief).is_some();
        size <= LARGEST_AT_VALUES && *self.prover.recall(("at values", sequent.fingerprint()), proves)
    }

    /// The positions of the axioms whose definition may not have the properties that they state.
    fn unjustified_definitions(&self, instance: &Instance, doubtful: &[Doubt]) -> Vec<usize> {
        let mut evaluator = self.evaluator_at(instance, u64::MAX);
        // A value that is listed can be checked like any other.
        let mut is_checked = |definition: &Definition| {
            evaluator.get(definition.name).is_some_and(|value| !value.is_lazy())
                && definition.settles.iter().all(|axiom| evaluator.holds_patiently(*axiom) == Ok(true))
        };
        let mut pending: Vec<&Definition> = self.definitions.iter().filter(|d| !is_checked(d)).collect();
        loop {
            let unsettled: Vec<Term> = pending.iter().map(|definition| definition.name).collect();
            let is_known = |(position, h): &(usize, &Hypothesis)| {
                h.role == Role::Axiom
                    && !h.is_lemma()
                    && !h.formula.mentions_any(&unsettled)
                    && doubtful.iter().all(|doubt| doubt.position != *position || doubt.formula.is_empty())
            };
            // The well-definedness of one of these may still be in doubt, so the proofs do without it.
            let plain =
                |(_, h): (usize, &Hypothesis)| Hypothesis::new(&h.component, &h.label, h.role, h.formula);
            let known: Vec<Hypothesis> =
                self.sequent.hypotheses().enumerate().filter(is_known).map(plain).collect();
            let is_proved = |goal: &Term| {
                let sequent = Sequent::of(known.clone(), *goal);
                goal.is(Op::True)
                    || !goal.mentions_any(&unsettled)
                        && (self.prover.lemma(&sequent, "") || self.holds_at_values(instance, sequent))
            };
            pending.retain(|definition| !definition.justifications.iter().any(is_proved));
            if pending.len() == unsettled.len() {
                break;
            }
        }
        let is_unsettled = |h: &Hypothesis| {
            pending.iter().any(|d| h.formula.conjuncts().iter().any(|part| d.settles.contains(part)))
        };
        let unsettled = self.sequent.hypotheses().enumerate().filter(|(_, h)| is_unsettled(h));
        unsettled.map(|(position, _)| position).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Value;
    use crate::load::Vocabulary;
    use crate::prove::{Options, Prover};

    #[test]
    fn a_member_that_its_carrier_set_lacks_refutes_nothing() {
        let goal = Vocabulary::of_tables().predicate("a = ∅").unwrap();
        let (prover, sequent) = (Prover::new(Options::default()), Sequent::of(Vec::new(), goal));
        let problem = Problem::new(&prover, &sequent);
        let is_confirmed = |index: u32| {
            let values = vec![(goal.arg(0), Value::set(vec![Value::Element(index)]).unwrap())];
            problem
                .confirm(Instance { carriers: problem.sizes.uniform(2), values, unchecked: Vec::new() })
                .is_some()
        };
        assert!(is_confirmed(1) && !is_confirmed(2));
    }
}
