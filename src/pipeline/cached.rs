//! What the outcome of an obligation depends on, and so under which key it is cached.

use super::{Outcome, Verdict};
use crate::obligation::Obligation;
use crate::prove::Prover;
use crate::recheck::Rechecker;
use crate::term::fingerprint;

fn labels(obligation: &Obligation) -> Vec<(&str, &str)> {
    obligation.sequent.hypotheses().map(|hypothesis| (&*hypothesis.component, &*hypothesis.label)).collect()
}

/// One obligation's place in the cache.
pub struct Slot<'a> {
    prover: &'a Prover,
    obligation: &'a Obligation,
    proof_key: u128,
}

impl<'a> Slot<'a> {
    pub fn new(prover: &'a Prover, rechecker: Option<&Rechecker>, obligation: &'a Obligation) -> Slot<'a> {
        let hints = prover.hints(&obligation.full_name());
        // Hints name hypotheses by their labels.
        let labels = if hints.is_empty() { Vec::new() } else { labels(obligation) };
        let cvc5 = rechecker.map(|rechecker| &rechecker.cvc5.version);
        let proof_key =
            prover.key((obligation.sequent.fingerprint(), obligation.subject, hints, labels, cvc5));
        Slot { prover, obligation, proof_key }
    }

    /// A counterexample also shows the event's effect, and may lean on the hints of theorems.
    fn other_key(&self) -> u128 {
        let Obligation { machine, event, .. } = self.obligation;
        let actions = event.iter().flat_map(|event| &event.actions);
        let effects: Vec<_> = actions.map(|action| (&action.variables, action.before_after())).collect();
        let variables = machine.as_ref().map(|machine| &machine.variables);
        let parameters = event.as_ref().map(|event| &event.parameters);
        let hints = &self.prover.options.hints;
        fingerprint((self.proof_key, effects, variables, parameters, labels(self.obligation), hints))
    }

    pub fn get(&self) -> Option<Outcome> {
        let cache = &self.prover.options.cache;
        cache.get(self.proof_key).or_else(|| cache.get(self.other_key()))
    }

    /// An unknown that is not `repeatable`, as a crash or the clock had a part in it, is not kept.
    /// Nor is a recheck that failed, in which they may have had one too.
    pub fn put(&self, outcome: &Outcome, repeatable: bool) {
        let key = match outcome.verdict {
            _ if outcome.rechecked == Some(false) => return,
            Verdict::Proved => self.proof_key,
            Verdict::Unknown if !repeatable => return,
            Verdict::Unknown | Verdict::Refuted => self.other_key(),
        };
        self.prover.options.cache.put(key, outcome);
    }
}
