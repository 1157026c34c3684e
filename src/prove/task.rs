//! What the strategies work on: the facts of a sequent, what has been assumed since, and a goal.
//!
//! A theorem *closes* a task if it concludes the goal from facts and assumptions. Each method that
//! changes a task notes on its trail how to get back, so none of them needs to be trusted.

use std::sync::Arc;

use super::derive::{self, follows, resting_on, rests_on};
use super::facts::{Fact, Facts, Reserve};
use super::trail::Trail;
use crate::kernel::{Derived, Theorem, instance};
use crate::oracle::by_rewriting;
use crate::term::{Op, OrderedSet, Term};

#[derive(Clone)]
pub struct Task {
    /// The axioms and invariants, which many obligations share.
    pub shared: Arc<Facts>,
    /// The event's own hypotheses.
    pub local: Arc<Facts>,
    /// Variables that came out of quantifiers; no fact mentions them.
    pub fixed: Vec<Term>,
    pub assumed: Vec<Term>,
    pub goal: Term,
    /// What has been learnt once, so that its `∃` is not named again.
    pub noted: OrderedSet<Term>,
    /// The only hypotheses to use, by position, where a hint says so.
    pub only: Option<Arc<[usize]>>,
    pub trail: Trail,
}

/// What has been assumed, and the goal.
impl std::fmt::Display for Task {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let assumed: Vec<String> = self.assumed.iter().map(Term::to_string).collect();
        write!(f, "{}{}⊢ {}", assumed.join(" ;; "), if assumed.is_empty() { "" } else { " " }, self.goal)
    }
}

impl Task {
    pub fn new(shared: Arc<Facts>, local: Arc<Facts>, goal: Term) -> Task {
        let (fixed, assumed, noted, only, trail) = Default::default();
        Task { shared, local, fixed, assumed, goal, noted, only, trail }
    }

    #[cfg(test)]
    pub fn bare(goal: Term) -> Task {
        Task::new(Arc::default(), Arc::default(), goal)
    }

    pub fn all_facts(&self) -> impl Iterator<Item = &Fact> {
        self.shared.all.iter().chain(&self.local.all).filter(|fact| !fact.is_held_back())
    }

    pub fn reserved(&self, reserve: Reserve) -> Vec<Term> {
        let facts = self.shared.all.iter().filter(|fact| fact.reserve == Some(reserve));
        facts.map(|fact| fact.formula).collect()
    }

    pub fn fact(&self, formula: Term) -> Option<Fact> {
        let found = [&self.shared, &self.local].into_iter().filter_map(|facts| facts.find(formula));
        found.min_by_key(|fact| fact.definedness)
    }

    /// The goal and the formulas nearest to it.
    pub fn focus(&self) -> impl Iterator<Item = Term> {
        let local = self.local.all.iter().filter(|fact| !fact.definedness).map(|fact| fact.formula);
        std::iter::once(self.goal).chain(self.assumed.iter().copied()).chain(local)
    }

    pub fn is_closed_by(&self, theorem: &Theorem) -> bool {
        let is_given = |formula: &Term| self.fact(*formula).is_some() || self.assumed.contains(formula);
        theorem.conclusion().alpha_equals(self.goal) && theorem.hypotheses().iter().all(is_given)
    }

    /// Another goal, and how this one follows from it.
    pub fn suffices(mut self, goal: Term, step: impl Fn(Theorem) -> Derived + Send + Sync + 'static) -> Task {
        self.trail.then(step);
        Task { goal, ..self }
    }

    /// Another goal, from which this one follows by the reasons and a propositional step.
    pub fn implied_by(self, goal: Term, reasons: Vec<Theorem>) -> Task {
        let old = self.goal;
        if goal == old {
            return self;
        }
        self.suffices(goal, move |theorem| follows(&[&[theorem], &reasons[..]].concat(), old))
    }

    /// The goal `Q`, by a theorem `goal ⇔ Q`.
    pub fn converted(self, equivalence: Theorem) -> Task {
        self.implied_by(equivalence.conclusion().arg(1), vec![equivalence])
    }

    /// The goal `Q`, by a theorem `Q ⇒ goal`.
    pub fn strengthened(self, implication: Theorem) -> Task {
        self.implied_by(implication.conclusion().arg(0), vec![implication])
    }

    pub fn normalised(self) -> Derived<Task> {
        let equivalence = Theorem::normal_form(self.goal)?;
        Ok(self.converted(equivalence))
    }

    pub fn simplified(self) -> Derived<Task> {
        let equivalence = by_rewriting(self.goal, &[])?.equivalence;
        Ok(self.converted(equivalence))
    }

    /// The goal with the right side of each equation in place of its left.
    pub fn replaced(self, equations: &[Theorem]) -> Derived<Task> {
        let equivalence = Theorem::replace(equations, self.goal)?;
        Ok(self.converted(equivalence))
    }

    /// The same in the assumptions too.
    pub fn replaced_throughout(self, equations: &[Theorem]) -> Derived<Task> {
        let assumed =
            self.assumed.iter().map(|formula| derive::replaced(&Theorem::assume(*formula)?, equations));
        let assumed: Vec<Theorem> = assumed.collect::<Derived<_>>()?;
        self.replaced(equations)?.restated(&assumed)
    }

    /// An `∃` goal at these values.
    pub fn witnessed(self, values: &[(Term, Term)]) -> Derived<Task> {
        let (goal, values) = (self.goal, values.to_vec());
        Ok(self.suffices(instance(goal, &values)?, move |theorem| theorem.witness(goal, &values)))
    }

    /// Assumes what a theorem concludes from the facts and assumptions.
    pub fn learn(&mut self, theorem: Theorem) {
        let formula = theorem.conclusion();
        self.trail.then(move |proved| proved.cut(std::slice::from_ref(&theorem)));
        self.assume(formula);
    }

    pub fn using(&self, theorems: impl IntoIterator<Item = Theorem>) -> Task {
        let mut task = self.clone();
        for theorem in theorems {
            task.learn(theorem);
        }
        task
    }

    /// The task to prove `formula`. From here on, the reasons for this task's steps may rest on it.
    pub fn lemma(&mut self, formula: Term) -> Task {
        Task { goal: formula, trail: self.trail.branch(), ..self.clone() }
    }

    /// The task to prove `formula`, which this one then assumes.
    pub fn have(&mut self, formula: Term) -> Task {
        let lemma = self.lemma(formula);
        self.assume(formula);
        lemma
    }

    /// The task to prove the premises of a theorem, whose conclusion this one then assumes.
    pub fn apply(&mut self, theorem: &Theorem) -> Derived<Task> {
        let (premises, conclusion) = theorem.conclusion().premises();
        let lemma = self.lemma(Term::all(premises));
        self.learn(follows(&[theorem.clone(), Theorem::assume(lemma.goal)?], conclusion)?);
        Ok(lemma)
    }

    /// A task under each condition, and a last one where none holds.
    pub fn cases(mut self, conditions: &[Term]) -> Derived<Vec<Task>> {
        let (goal, mut tasks, mut claims) = (self.goal, Vec::new(), Vec::new());
        for &condition in conditions {
            let claim = Op::Implies.of([condition, goal]);
            tasks.push(self.lemma(claim).suppose());
            claims.push(Theorem::assume(claim)?);
        }
        let none = !Term::any(conditions.iter().copied());
        tasks.push(self.implied_by(Op::Implies.of([none, goal]), claims).suppose());
        Ok(tasks)
    }

    /// The task with no assumptions but the conjuncts of these theorems.
    pub fn restated(mut self, theorems: &[Theorem]) -> Derived<Task> {
        let parts = theorems.iter().map(derive::conjuncts).collect::<Derived<Vec<_>>>()?.concat();
        self.assumed = parts.iter().map(Theorem::conclusion).collect();
        self.trail.then(move |proved| proved.cut(&parts));
        Ok(self)
    }

    /// The task with nothing to go on but its assumptions.
    pub fn without_facts(self) -> Task {
        Task { shared: Arc::default(), local: Arc::default(), only: None, ..self }
    }

    /// Adds a formula's conjuncts, naming what it says exists. The trail must go on to justify the formula.
    fn assume(&mut self, formula: Term) {
        let mut pending = vec![formula];
        while let Some(next) = pending.pop() {
            match next.view() {
                (Op::True, _) => {}
                (Op::And, parts) => {
                    self.trail.then(move |proved| resting_on(proved, parts, &[Theorem::assume(next)?]));
                    pending.extend(parts.iter().rev());
                }
                (Op::Exists, _) => {
                    let (variables, body) = self.open(next, formula);
                    self.trail.then(move |proved| match rests_on(&proved, body) {
                        true => proved.unname(&variables, body),
                        false => Ok(proved),
                    });
                    pending.push(body);
                }
                (Op::Not, &[inner]) if inner.is(Op::Or) => {
                    let parts: Vec<Term> = inner.args().iter().map(|part| !*part).collect();
                    pending.extend(&parts);
                    self.trail.then(move |proved| resting_on(proved, &parts, &[Theorem::assume(next)?]));
                }
                (Op::Not, &[inner]) if inner.is(Op::Forall) || inner.is(Op::Implies) => {
                    self.trail.then(move |proved| {
                        resting_on(
                            proved,
                            &[inner.negated()],
                            &[Theorem::assume(next)?, Theorem::definition(next)?],
                        )
                    });
                    pending.push(inner.negated());
                }
                _ if self.assumed.contains(&next) => {}
                _ => self.assumed.push(next),
            }
        }
    }

    /// A new variable that nothing here mentions, called `like` if that name is free.
    pub fn fix(&mut self, like: Term, avoid: Term) -> Term {
        let used = |name: &str| {
            let candidate = Term::var(name, like.ty());
            [&self.shared, &self.local].iter().any(|facts| facts.mentions.contains_key(&candidate))
                || self.fixed.iter().any(|variable| variable.name() == name)
                || self.assumed.iter().chain([&self.goal, &avoid]).any(|formula| formula.mentions(candidate))
        };
        let variable = Term::fresh_unless(like.name(), like.ty(), used);
        self.fixed.push(variable);
        variable
    }

    /// Variables for a quantifier that are new to the task and to `around`, and its body over those.
    fn open(&mut self, quantified: Term, around: Term) -> (Vec<Term>, Term) {
        let (variables, body) = quantified.binding();
        let renaming: Vec<_> =
            variables.iter().map(|variable| (*variable, self.fix(*variable, around))).collect();
        (renaming.iter().map(|(_, fixed)| *fixed).collect(), body[0].substitute(&renaming))
    }

    /// Assumes the premise of a goal that is an implication.
    fn suppose(self) -> Task {
        let (premise, conclusion) = (self.goal.arg(0), self.goal.arg(1));
        let mut task = self.suffices(conclusion, move |proved| proved.discharge(premise));
        task.assume(premise);
        task
    }

    /// Moves the goal's leading `∀`, `⇒` and `¬∃` into the assumptions.
    pub fn introduce(mut self) -> Task {
        loop {
            self = match self.goal.view() {
                (Op::Forall, _) => {
                    let (variables, body) = self.open(self.goal, self.goal);
                    self.suffices(body, move |proved| proved.generalise(&variables))
                }
                (Op::Implies, _) => self.suppose(),
                (Op::Not, &[inner]) if inner.is(Op::Exists) => {
                    self.implied_by(Op::Implies.of([inner, Term::truth(false)]), Vec::new())
                }
                _ => return self,
            };
        }
    }

    /// One task for each conjunct of the goal, which may assume those before it.
    pub fn conjuncts(self) -> Vec<Task> {
        let mut task = self.introduce();
        let goal = task.goal;
        let (Op::And, [earlier @ .., last]) = goal.view() else { return vec![task] };
        let mut parts: Vec<Task> = earlier.iter().flat_map(|part| task.have(*part).conjuncts()).collect();
        let join = move |proved: Theorem| {
            let all = earlier.iter().map(|part| Theorem::assume(*part)).chain([Ok(proved)]);
            Theorem::tautology(&all.collect::<Derived<Vec<_>>>()?, goal)
        };
        parts.extend(task.suffices(*last, join).conjuncts());
        parts
    }
}
