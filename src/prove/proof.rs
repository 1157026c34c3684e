//! A proof under way, which goes on tier by tier.

use std::collections::VecDeque;

use super::effort::{Effort, Request};
use super::hint::{self, Hint};
use super::portfolio::{INDUCTION, Tier, WHOLE};
use super::task::Task;
use super::trail::{Trail, assemble};
use super::{Prover, transform};
use crate::kernel::{Refusal, Theorem, normalise};
use crate::obligation::{Obligation, Sequent};
use crate::oracle::Question;
use crate::solver::remembered;
use crate::term::{Term, fingerprint};

pub struct Proof<'a> {
    sequent: Sequent,
    /// The tasks that the hints have left, each with its conjuncts.
    stages: VecDeque<Stage>,
    /// Those of the tasks that are finished.
    closed: Vec<(Trail, Theorem)>,
    task: Task,
    effort: Effort<'a>,
    proved: Option<Proved>,
    pub hint_problems: Vec<String>,
}

struct Stage {
    whole: Task,
    open: VecDeque<Task>,
    closed: Vec<(Trail, Theorem)>,
}

/// A theorem of an obligation's own sequent.
pub struct Proved {
    pub theorem: Theorem,
    /// The positions of the hypotheses that it rests on.
    pub used: Vec<usize>,
    /// The costliest strategy that it needed.
    pub strategy: &'static str,
}

impl Prover {
    /// The last step of every proof, and the only way to a [`Proved`].
    pub(super) fn conclude(
        &self,
        sequent: &Sequent,
        task: &Task,
        closed: &[(Trail, Theorem)],
        effort: &mut Effort,
    ) -> Option<Proved> {
        let refusal = Refusal::DoesNotFollow(sequent.goal);
        let theorem =
            assemble(closed).and_then(|theorem| self.for_sequent(sequent, task, &theorem.ok_or(refusal)?));
        let theorem = effort.accept(theorem)?;
        let used = effort.accept(sequent.support(&theorem).ok_or(refusal))?;
        Some(Proved { theorem, used, strategy: effort.strategy() })
    }
}

impl<'a> Proof<'a> {
    pub fn new(prover: &'a Prover, sequent: &Sequent, subject: Option<Term>, hints: &[Hint]) -> Proof<'a> {
        let (task, _) = prover.task(sequent, subject);
        let (tasks, hint_problems) = hint::apply(hints, sequent, task.clone());
        let mut effort = Effort::new(prover);
        for hint in hints {
            if let Hint::Budget(factor) = hint {
                effort.budget *= f64::from(*factor);
            }
        }
        let stages = tasks.into_iter().map(Stage::new).collect();
        Proof {
            sequent: sequent.clone(),
            stages,
            closed: Vec::new(),
            task,
            effort,
            proved: None,
            hint_problems,
        }
    }

    /// Works on the open parts with every strategy up to `tier`; says whether the sequent is proved.
    pub fn advance(&mut self, tier: Tier) -> bool {
        while let Some(stage) = self.stages.front_mut() {
            if !stage.advance(tier, &mut self.effort) {
                return false;
            }
            self.closed.append(&mut stage.closed);
            self.stages.pop_front();
        }
        if self.proved.is_none() {
            self.proved =
                self.effort.prover.conclude(&self.sequent, &self.task, &self.closed, &mut self.effort);
        }
        self.proved.is_some()
    }

    pub fn proved(&self) -> Option<&Proved> {
        self.proved.as_ref()
    }

    /// The last crash, timeout or refused step.
    pub fn failure(&self) -> Option<&str> {
        self.effort.failure.as_deref()
    }

    /// The first open part, split as far as it goes.
    pub fn stuck(&self) -> Option<Task> {
        let part = self.stages.front()?.open.front()?;
        let mut pieces = transform::split_goal(part).into_iter().flatten().flatten().flatten();
        let mut scratch = Effort::new(self.effort.prover);
        Some(
            pieces
                .find(|piece| scratch.by_tiers(Tier::Quick, piece).is_none())
                .unwrap_or_else(|| part.clone()),
        )
    }
}

impl Stage {
    fn new(whole: Task) -> Stage {
        let cases = |part: Task| transform::by_conditionals(part.clone()).unwrap_or_else(|_| vec![part]);
        let open = whole.clone().conjuncts().into_iter().flat_map(cases).collect();
        Stage { whole, open, closed: Vec::new() }
    }

    fn advance(&mut self, tier: Tier, effort: &mut Effort) -> bool {
        while let Some(part) = self.open.front() {
            if let Some(theorem) = effort.by_tiers(tier, part) {
                self.closed.push((part.trail.clone(), theorem));
                self.open.pop_front();
                continue;
            }
            // Conjuncts may need each other's induction hypothesis.
            let may_help = tier == Tier::Thorough && self.whole.goal != part.goal;
            let Some(theorem) = may_help.then(|| effort.by(&INDUCTION, &self.whole)).flatten() else {
                return false;
            };
            self.closed = vec![(self.whole.trail.clone(), theorem)];
            self.open.clear();
        }
        true
    }
}

impl Prover {
    pub fn hints(&self, name: &str) -> &[Hint] {
        self.options.hints.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether a sequent can be proved, with the hints under `name`.
    pub fn lemma(&self, sequent: &Sequent, name: &str) -> bool {
        let key = fingerprint((sequent.fingerprint(), self.hints(name)));
        remembered(&self.lemmas, key, || {
            Proof::new(self, sequent, None, self.hints(name)).advance(Tier::Thorough)
        })
    }

    pub fn proof(&self, obligation: &Obligation) -> Proof<'_> {
        Proof::new(self, &obligation.sequent, obligation.subject, self.hints(&obligation.full_name()))
    }

    /// The queries that the proof came down to. Where it needed none or was not found, the whole
    /// sequent as one query, with no rewriting.
    pub fn smt_lib(&self, obligation: &Obligation) -> String {
        let mut proof = self.proof(obligation);
        proof.effort.scripts = Some(Vec::new());
        let proved = proof.advance(Tier::Thorough);
        let mut scripts = proof.effort.scripts.filter(|_| proved).unwrap_or_default();
        if scripts.is_empty() {
            let goal = normalise(obligation.sequent.goal);
            let task = Task { goal, ..self.plain_task(&obligation.sequent, None) };
            let Request { hypotheses, options, .. } = Request::new(&task, &WHOLE);
            scripts.push(Question { hypotheses: &hypotheses, goal }.script(&self.encoder, options));
        }
        let queries: Vec<String> =
            scripts.iter().map(|script| format!("(set-logic ALL)\n{script}(check-sat)\n")).collect();
        format!("; {}\n{}", obligation.full_name(), queries.join("(reset)\n"))
    }
}
