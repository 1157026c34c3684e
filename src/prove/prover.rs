//! Turns a sequent into a task, and a theorem for that task into one for the sequent.

use std::sync::Arc;

use super::Options;
use super::derive::follows;
use super::facts::{Fact, Facts, Reserve};
use super::profile::Costs;
use super::task::Task;
use crate::encode::Encoder;
use crate::kernel::{Derived, Theorem, normalise};
use crate::obligation::{Hypothesis, Sequent};
use crate::oracle::{Rewritten, by_rewriting, declared_function};
use crate::solver::Solver;
use crate::term::{Memo, Op, Term};

/// Holding the list keeps its address, which is the key, from being used again.
type SharedFacts = (Arc<[Hypothesis]>, Arc<Facts>);

pub struct Prover {
    pub options: Options,
    pub solver: Solver,
    pub(super) lemmas: Memo<u128, (bool, bool)>,
    /// What searches have worked out that no file can hold.
    pub(super) memory: Memo<u128, (Arc<dyn std::any::Any + Send + Sync>, bool)>,
    pub(super) encoder: Encoder,
    pub(super) costs: Costs,
    /// For each conjunct of a hypothesis, that it is equivalent to the form that the strategies see.
    prepared: Memo<Term, Option<Theorem>>,
    /// The facts of each shared list at its full length, which nearly all obligations use.
    shared: Memo<(usize, usize), SharedFacts>,
}

impl Prover {
    pub fn new(options: Options) -> Prover {
        let solver = Solver::new(options.worker.clone(), options.timeout);
        let (lemmas, memory, encoder, costs, prepared, shared) = Default::default();
        Prover { options, solver, lemmas, memory, encoder, costs, prepared, shared }
    }

    fn rewritten(&self, formula: Term, declarations: &[Term]) -> Derived<Rewritten> {
        if self.options.simplify {
            return by_rewriting(formula, declarations);
        }
        Ok(Rewritten { equivalence: Theorem::normal_form(formula)?, rules: Vec::new() })
    }

    fn prepared(&self, stated: Term) -> Option<Theorem> {
        self.prepared.get_or(stated, || match declared_function(stated) {
            // Declarations keep their form: it is what tells functions from relations.
            Some(_) => Theorem::normal_form(stated).ok(),
            None => self.rewritten(stated, &[]).ok().map(|rewritten| rewritten.equivalence),
        })
    }

    /// A hypothesis as the conjuncts that the strategies see.
    pub fn prepare(&self, formula: Term) -> Vec<Term> {
        let equivalences = formula.conjuncts().into_iter().filter_map(|stated| self.prepared(stated));
        equivalences.flat_map(|equivalence| equivalence.conclusion().arg(1).conjuncts()).collect()
    }

    fn facts<'a>(&self, hypotheses: impl Iterator<Item = (usize, &'a Hypothesis)>) -> Arc<Facts> {
        let mut all = Vec::new();
        for (origin, hypothesis) in hypotheses {
            let reserve = Reserve::of(hypothesis);
            for stated in hypothesis.formula.conjuncts() {
                let fact = |formula| Fact { formula, stated, origin, definedness: false, reserve };
                all.extend(self.prepare(stated).into_iter().map(fact));
            }
            for stated in hypothesis.defined.conjuncts() {
                all.push(Fact { formula: normalise(stated), stated, origin, definedness: true, reserve });
            }
        }
        Arc::new(Facts::new(all))
    }

    fn shared_facts(&self, sequent: &Sequent) -> Arc<Facts> {
        let (all, depth) = (&sequent.shared, sequent.depth);
        let facts = || self.facts(all[..depth].iter().enumerate());
        // A list that ends among the axioms or the invariants serves one clause only.
        if depth > 0 && all.get(depth).is_some_and(|next| next.role == all[depth - 1].role) {
            return facts();
        }
        self.shared.get_or((all.as_ptr() as usize, depth), || (all.clone(), facts())).1
    }

    /// The sequent as a task with its goal as it stands. `subject` is the invariant to keep.
    pub(super) fn plain_task(&self, sequent: &Sequent, subject: Option<Term>) -> Task {
        let kept =
            sequent.shared[..sequent.depth].iter().enumerate().rfind(|(_, h)| Some(h.formula) == subject);
        let local = self.facts(kept.into_iter().chain((sequent.depth..).zip(&sequent.local)));
        Task::new(self.shared_facts(sequent), local, sequent.goal)
    }

    /// The same with the goal simplified, and the rules that did that.
    pub fn task(&self, sequent: &Sequent, subject: Option<Term>) -> (Task, Vec<&'static str>) {
        let task = self.plain_task(sequent, subject);
        let declaration = |name: &Term| {
            let entries = [&task.shared, &task.local].into_iter().flat_map(|f| f.index.about(Op::In, *name));
            entries.map(|entry| entry.fact).find(|fact| declared_function(*fact).is_some())
        };
        let declarations: Vec<Term> = sequent.goal.free().iter().filter_map(declaration).collect();
        match self.rewritten(sequent.goal, &declarations) {
            Ok(Rewritten { equivalence, rules }) => (task.converted(equivalence), rules),
            Err(_) => (task, Vec::new()),
        }
    }

    /// Derives the facts that a theorem for the sequent's task rests on from the hypotheses as stated.
    pub(super) fn for_sequent(&self, sequent: &Sequent, task: &Task, theorem: &Theorem) -> Derived {
        let mut lemmas = Vec::new();
        for fact in theorem.hypotheses().iter().filter_map(|formula| task.fact(*formula)) {
            let hypothesis = sequent.hypothesis(fact.origin);
            let whole = if fact.definedness { hypothesis.defined } else { hypothesis.formula };
            if whole == fact.formula {
                continue;
            }
            let mut reasons = vec![Theorem::assume(whole)?];
            if fact.stated != fact.formula {
                let normal = || Theorem::normal_form(fact.stated).ok();
                reasons.extend(if fact.definedness { normal() } else { self.prepared(fact.stated) });
            }
            lemmas.push(follows(&reasons, fact.formula)?);
        }
        theorem.cut(&lemmas)
    }
}
