//! Proofs that rest on nothing unproved.
//!
//! An obligation's proof may assume earlier theorems and well-definedness conditions, and the report lists
//! those. A finding or a cure has no such list, so what it assumes is proved here.

use crate::obligation::{Hypothesis, Kind, Sequent};
use crate::prove::{Proof, Prover, Tier};
use crate::term::{Op, Term};

/// Whether the kernel proves the sequent outright. `name` selects the hints.
pub fn follows(prover: &Prover, sequent: &Sequent, subject: Option<Term>, name: &str, tier: Tier) -> bool {
    let attempt = |sequent: &Sequent| {
        let mut proof = Proof::new(prover, sequent, subject, prover.hints(name));
        proof.advance(tier);
        proof.proved().map(|proved| proved.used.clone())
    };
    let key = ("follows", sequent.fingerprint(), subject, prover.hints(name), tier as u8);
    *prover.recall(key, || support(prover, sequent, attempt).is_some())
}

/// Repeats `attempt`, which gives the positions of the hypotheses that a proof used, without what is not
/// proved. The result is the sequent that was left, and the positions in it.
pub fn support(
    prover: &Prover,
    sequent: &Sequent,
    attempt: impl Fn(&Sequent) -> Option<Vec<usize>>,
) -> Option<(Sequent, Vec<usize>)> {
    let mut sequent = sequent.clone();
    loop {
        let used = attempt(&sequent)?;
        let weakened: Vec<(usize, Hypothesis)> =
            used.iter().filter_map(|at| Some((*at, weakened(prover, &sequent, *at)?))).collect();
        if weakened.is_empty() {
            return Some((sequent, used));
        }
        let mut hypotheses: Vec<Hypothesis> = sequent.hypotheses().cloned().collect();
        for (at, weaker) in weakened {
            hypotheses[at] = weaker;
        }
        let local = hypotheses.split_off(sequent.depth);
        sequent = Sequent { local, ..Sequent::of(hypotheses, sequent.goal) };
    }
}

/// The hypothesis without what is not proved of it; `None` if all is.
fn weakened(prover: &Prover, sequent: &Sequent, position: usize) -> Option<Hypothesis> {
    let used = sequent.hypothesis(position);
    let holds = |claim: Term, kind: &str| {
        let name = format!("{}/{}/{kind}", used.component, used.label);
        claim.is(Op::True) || follows(prover, &sequent.prefix(position, claim), None, &name, Tier::Thorough)
    };
    // A theory's theorem and an abstract action's feasibility are proved from other hypotheses than these.
    let is_foreign = used.is_lemma() || used.rests_on.iter().any(|check| check.kind == Kind::Fis);
    if is_foreign || used.theorem && !holds(used.formula, "THM") {
        return Some(Hypothesis::new(&used.component, &used.label, used.role, Term::truth(true)));
    }
    (!holds(used.defined, "WD")).then(|| Hypothesis { defined: Term::truth(true), ..used.clone() })
}
