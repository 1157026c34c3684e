//! The second path to the leaves of a proof: a plain translation, given to cvc5. It shares no code and
//! no table with egg, congruence closure, the encoder, Z3 or `eval`.

mod attempts;
mod cvc5;
mod facts;
mod hints;
mod script;
mod split;
mod unfold;

use std::sync::Arc;
use std::time::Duration;

use crate::kernel::{Rule, Theorem};
use crate::term::{Memo, Term, fingerprint};
use crate::work::Cache;
use attempts::{Attempt, BRIEF, THOROUGH};
use cvc5::Answer;
pub use cvc5::Cvc5;
#[cfg(test)]
pub use facts::statements;
use hints::Hint;

/// A large script costs cvc5 steps before it starts to search.
const STEPS_FOR_A_BYTE: f64 = 2.0;

/// What the second path makes of a leaf.
#[derive(Clone, PartialEq, Debug)]
pub enum Opinion {
    Confirmed,
    /// cvc5 has proved its negation, or has a model of a translation that leaves nothing out.
    False,
    /// With the reason.
    Open(String),
}

/// A leaf that was not confirmed.
#[derive(Clone)]
pub struct Doubt {
    pub leaf: Theorem,
    pub opinion: Opinion,
}

/// Asks a leaf's own oracle for the same conclusion from fewer of its hypotheses.
pub type Narrow<'a> = &'a dyn Fn(&Theorem) -> Theorem;

pub struct Rechecker {
    pub cvc5: Cvc5,
    budget: f64,
    patience: Duration,
    cache: Arc<Cache>,
    doubts: Memo<u128, Option<Doubt>>,
}

impl Rechecker {
    pub fn new(cvc5: Cvc5, budget: f64, patience: Duration, cache: Arc<Cache>) -> Rechecker {
        Rechecker { cvc5, budget, patience, cache, doubts: Memo::default() }
    }

    /// The steps of a proof that the kernel took on trust and that are not confirmed.
    pub fn doubts(&self, theorem: &Theorem, narrow: Narrow) -> Vec<Doubt> {
        let inferences = theorem.steps().into_iter().filter(|step| step.rule() != Rule::Instance);
        let mut doubts = Vec::new();
        for step in inferences.flat_map(Theorem::premises).chain([theorem]) {
            doubts.extend(match step.rule() {
                Rule::Oracle(_) | Rule::Law(_) => self.doubt(step, narrow),
                // A law that is confirmed vouches for all its instances.
                Rule::Instance => match self.doubt(&step.premises()[0], narrow) {
                    Some(Doubt { opinion: Opinion::Open(_), .. }) => self.doubt(step, narrow),
                    settled => settled,
                },
                _ => None,
            });
        }
        doubts
    }

    fn doubt(&self, leaf: &Theorem, narrow: Narrow) -> Option<Doubt> {
        let key = fingerprint(("recheck", &self.cvc5.version, leaf.hypotheses(), leaf.conclusion()));
        self.doubts.get_or(key, || {
            if self.cache.get(key) == Some(true) {
                return None;
            }
            let doubt = self.examine(leaf, narrow);
            if doubt.is_none() {
                self.cache.put(key, &true);
            }
            doubt
        })
    }

    fn examine(&self, whole: &Theorem, narrow: Narrow) -> Option<Doubt> {
        let (goal, changes) = (whole.conclusion(), split::changes(whole.conclusion()));
        // Only a proof of the changes counts, as they may be false where the goal is true.
        if changes
            .iter()
            .any(|changes| self.opinion(whole.hypotheses(), *changes, BRIEF) == Opinion::Confirmed)
        {
            return None;
        }
        match self.opinion(whole.hypotheses(), goal, BRIEF) {
            Opinion::Confirmed => return None,
            Opinion::False => return Some(Doubt { leaf: whole.clone(), opinion: Opinion::False }),
            Opinion::Open(_) => {}
        }
        // `narrow` is not trusted: it can only choose among the leaf's own hypotheses.
        let leaf = narrow(whole);
        let mut needed = whole.hypotheses().to_vec();
        needed.retain(|hypothesis| leaf.hypotheses().contains(hypothesis));
        if changes.iter().any(|changes| self.opinion_by_parts(&needed, *changes) == Opinion::Confirmed) {
            return None;
        }
        let opinion = match self.opinion_by_parts(&needed, goal) {
            Opinion::Confirmed => return None,
            _ if needed.is_empty() && self.opinion(&[], !goal, BRIEF) == Opinion::Confirmed => Opinion::False,
            opinion => opinion,
        };
        Some(Doubt { leaf, opinion })
    }

    fn opinion_by_parts(&self, hypotheses: &[Term], goal: Term) -> Opinion {
        let parts = split::parts(hypotheses, goal).into_iter();
        let mut opinions = parts.map(|part| self.opinion(hypotheses, part, THOROUGH));
        opinions.find(|opinion| *opinion != Opinion::Confirmed).unwrap_or(Opinion::Confirmed)
    }

    fn opinion(&self, hypotheses: &[Term], goal: Term, attempts: &[Attempt]) -> Opinion {
        if goal == Term::truth(true) {
            return Opinion::Confirmed;
        }
        let formulas = [&[!goal], hypotheses].concat();
        let mut reason = "cvc5 found no proof within its budget".to_owned();
        for attempt in attempts {
            let Some(script) = translation(&formulas, attempt) else {
                reason = "its translation is too large".to_owned();
                continue;
            };
            let steps = f64::from(attempt.budget) * 1000.0 + STEPS_FOR_A_BYTE * script.len() as f64;
            let steps = (steps * self.budget).max(1.0) as u64;
            match self.cvc5.check(script, attempt.flags, steps, self.patience) {
                Answer::Unsat => return Opinion::Confirmed,
                Answer::Sat if script::is_exact(&formulas) => return Opinion::False,
                Answer::Sat | Answer::Unknown => {}
                Answer::Failed(why) => reason = why,
            }
        }
        Opinion::Open(reason)
    }
}

/// A script that is unsatisfiable only if the formulas are.
fn translation(given: &[Term], attempt: &Attempt) -> Option<String> {
    let mut formulas = given.to_vec();
    formulas.extend(given.iter().flat_map(|formula| hints::rows(*formula)));
    formulas.extend(script::subterms(given).filter_map(hints::preimage));
    if attempt.hints.contains(&Hint::Definitions) {
        formulas = hints::with_definitions(&formulas);
    }
    formulas.extend(facts::facts(&formulas, attempt.counting));
    script::script(&formulas, attempt.hints)
}
