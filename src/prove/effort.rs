//! Runs strategies on tasks.

use rustc_hash::FxHashMap;

use super::portfolio::{Attempt, Counting, PORTFOLIO, Strategy, Tier};
use super::select::{Reach, is_long, select};
use super::task::Task;
use super::trail::{Trail, assemble};
use super::{Prover, typing};
use crate::encode;
use crate::kernel::{Derived, Refusal, Theorem};
use crate::oracle::Question;
use crate::solver::{Search, Settings};
use crate::term::{self, Op, Term, fingerprint};
use crate::work::Steps;

/// A step is the making of one term, or one step of `eval`.
const STEPS_FOR_A_STRATEGY: f64 = 2e7;
/// With more, congruence closure seldom succeeds, and a failure costs as much as a query to Z3.
const MOST_FACTS_FOR_CONGRUENCE: usize = 40;

/// How a task was closed, from the cheapest way to the costliest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Method {
    Rewriting,
    Typing,
    Congruence,
    /// With its position in the portfolio.
    Strategy(usize, &'static str),
}

/// What the attempts on one sequent have done so far. It must hold no term, since a failed attempt frees its own.
pub struct Effort<'a> {
    pub prover: &'a Prover,
    costliest: Method,
    /// The scripts that Z3 found unsatisfiable, where they are wanted.
    pub scripts: Option<Vec<String>>,
    /// The last crash, timeout or refused step.
    pub failure: Option<String>,
    pub budget: f64,
    /// Whether Z3 has overrun its budget on this sequent. It does that in its model search, and would again.
    has_overrun: bool,
    /// For each task that stayed open, the last tier that was tried on it.
    failed: FxHashMap<u128, Tier>,
}

/// What one run of the solver is asked.
pub struct Request {
    pub hypotheses: Vec<Term>,
    /// Theorems for those hypotheses that are neither facts nor assumptions.
    pub lemmas: Vec<Theorem>,
    pub options: encode::Options,
}

impl<'a> Effort<'a> {
    pub fn new(prover: &'a Prover) -> Effort<'a> {
        let (scripts, failure, failed) = Default::default();
        Effort {
            prover,
            costliest: Method::Rewriting,
            scripts,
            failure,
            budget: prover.options.budget,
            failed,
            has_overrun: false,
        }
    }

    /// The name of the costliest method that was needed.
    pub fn strategy(&self) -> &'static str {
        match self.costliest {
            Method::Rewriting => "rewriting",
            Method::Typing => "typing",
            Method::Congruence => "congruence",
            Method::Strategy(_, name) => name,
        }
    }

    fn credit(&mut self, method: Method, theorem: Theorem) -> Option<Theorem> {
        self.costliest = self.costliest.max(method);
        Some(theorem)
    }

    /// A refusal means a mistake in a strategy. It costs that attempt, and becomes the reason for an `unknown`.
    pub fn accept<T>(&mut self, derived: Derived<T>) -> Option<T> {
        derived.inspect_err(|refusal| self.failure = Some(refusal.to_string())).ok()
    }

    fn steps(&self) -> Steps {
        Steps((STEPS_FOR_A_STRATEGY * self.budget.max(1.0)) as u64)
    }

    fn within_budget<T>(&mut self, name: &str, steps: &mut Steps, work: impl FnOnce() -> T) -> Option<T> {
        let result = steps.spend(work);
        if result.is_none() {
            self.failure =
                Some(format!("the strategy `{name}` used up its budget, and no other found a proof"));
        }
        result
    }

    /// By rewriting or typing, which need no solver.
    pub fn evidently(&mut self, task: &Task) -> Option<Theorem> {
        if task.goal.is(Op::True) {
            return Theorem::tautology(&[], task.goal).ok();
        }
        let theorem = self.accept(typing::prove(task, task.goal))??;
        self.credit(Method::Typing, theorem)
    }

    /// Whether the nearest facts, instantiated a little, contradict the goal's negation in an e-graph.
    pub fn by_congruence(&mut self, task: &Task) -> Option<Theorem> {
        // Where scripts are wanted, another solver is to check this part too.
        if !self.prover.options.simplify || self.scripts.is_some() {
            return None;
        }
        for reach in [Reach::Declarations, Reach::Related(1)] {
            let facts = select(task, reach, false);
            if facts.len() > MOST_FACTS_FOR_CONGRUENCE {
                break;
            }
            let nearest_first = task.assumed.iter().copied().chain(facts.iter().rev().map(|f| f.formula));
            let question = Question { hypotheses: &Vec::from_iter(nearest_first), goal: task.goal };
            let ask = || question.by_congruence(&self.prover.encoder);
            if let Some(theorem) = self.within_budget("congruence", &mut self.steps(), ask)? {
                return self.credit(Method::Congruence, theorem);
            }
        }
        None
    }

    /// Tries the strategies up to `tier` that have not yet failed on this task.
    pub fn by_tiers(&mut self, tier: Tier, task: &Task) -> Option<Theorem> {
        let key = fingerprint((task.goal, &task.assumed, &task.only));
        let (failed, costs) = (self.failed.get(&key).copied(), &self.prover.costs);
        if failed.is_none() {
            let typed = costs.measure("typing", || self.evidently(task));
            let congruence = || self.or_nothing_left(|effort| effort.by_congruence(task));
            if let Some(theorem) = typed.or_else(|| costs.measure("congruence", congruence)) {
                return Some(theorem);
            }
        }
        let may_rewrite = self.prover.options.simplify;
        let mut due = PORTFOLIO
            .iter()
            .filter(|s| may_rewrite || !s.is_rewriting)
            .filter(|s| s.tier <= tier && failed.is_none_or(|failed| s.tier > failed));
        let theorem = due.find_map(|strategy| costs.measure(strategy.name, || self.by(strategy, task)));
        if theorem.is_none() {
            self.failed.insert(key, tier);
        }
        theorem
    }

    /// A theorem that closes the task, by the first of the strategy's ways that works.
    pub fn by(&mut self, strategy: &Strategy, task: &Task) -> Option<Theorem> {
        self.or_nothing_left(|effort| effort.by_steps(strategy, task, &mut { strategy.repeats }))
    }

    /// Frees the terms that `work` has made, unless it finds a theorem.
    fn or_nothing_left(&mut self, work: impl Fn(&mut Self) -> Option<Theorem> + Sync) -> Option<Theorem> {
        // SAFETY: an effort holds no term. Work that is `Fn + Sync` can change nothing else but through a lock
        // or a static, and `tests/layering.rs` lists those. No strategy starts a thread.
        unsafe { term::attempt(|| work(self)) }
    }

    fn by_steps(&mut self, strategy: &Strategy, task: &Task, repeats: &mut u32) -> Option<Theorem> {
        let start = Task { trail: Trail::default(), ..task.clone() };
        let mut steps = self.steps();
        let ways = self.within_budget(strategy.name, &mut steps, || (strategy.transformation)(&start))?;
        let mut ways = self.accept(ways)?;
        while let Some(way) = self.within_budget(strategy.name, &mut steps, || ways.next())? {
            let way = self.accept(way)?;
            let scripts = self.scripts.as_ref().map_or(0, Vec::len);
            if let Some(theorem) = self.follow(way, strategy, task, repeats) {
                let rank = PORTFOLIO.iter().take_while(|other| other.name != strategy.name).count();
                return self.credit(Method::Strategy(rank, strategy.name), theorem);
            }
            if let Some(all) = &mut self.scripts {
                all.truncate(scripts);
            }
        }
        None
    }

    fn follow(
        &mut self,
        way: Vec<Task>,
        strategy: &Strategy,
        task: &Task,
        repeats: &mut u32,
    ) -> Option<Theorem> {
        let mut proved = Vec::new();
        for part in way {
            let evident = self.evidently(&part);
            let theorem =
                evident.or_else(|| strategy.attempts.iter().find_map(|attempt| self.attempt(&part, attempt)));
            let theorem = theorem.or_else(|| {
                *repeats = repeats.checked_sub(1)?;
                self.by_steps(strategy, &part, repeats)
            })?;
            proved.push((part.trail, theorem));
        }
        let closing = self.accept(assemble(&proved))?.filter(|theorem| task.is_closed_by(theorem));
        self.accept(closing.ok_or(Refusal::DoesNotFollow(task.goal)))
    }

    fn attempt(&mut self, task: &Task, attempt: &Attempt) -> Option<Theorem> {
        let Request { hypotheses, lemmas, options } = Request::new(task, attempt);
        let question = Question { hypotheses: &hypotheses, goal: task.goal };
        let search = if self.has_overrun { Search::Matching } else { attempt.search };
        let settings = Settings { search, ..attempt.settings(self.budget) };
        let Prover { encoder, solver, .. } = self.prover;
        let answer = question.by_solver((encoder, options), (solver, settings));
        self.has_overrun |= answer.is_err();
        let theorem = answer.map_err(|reason| self.failure = Some(reason)).ok()??;
        if let Some(scripts) = &mut self.scripts {
            scripts.push(question.script(encoder, options));
        }
        self.accept(theorem.cut(&lemmas))
    }
}

impl Request {
    pub fn new(task: &Task, attempt: &Attempt) -> Request {
        // Typing finds at once that a set is finite, where the lemmas would take several steps.
        let counted = task
            .goal
            .ground_subterms()
            .into_iter()
            .filter(|t| matches!(t.op(), Op::Card | Op::Min | Op::Max) && encode::is_counting(*t));
        let lemmas: Vec<Theorem> =
            counted.filter_map(|term| typing::prove(task, Op::Finite.of(term.args())).ok()?).collect();
        let facts = select(task, attempt.reach, attempt.thorough).into_iter().map(|fact| fact.formula);
        let facts = facts.filter(|fact| !(attempt.is_lean && is_long(task, *fact)));
        let given = facts.chain(task.assumed.iter().copied()).filter(|formula| (attempt.keeps)(*formula));
        let hypotheses: Vec<Term> = given.chain(lemmas.iter().map(Theorem::conclusion)).collect();
        Request { options: encoding(&hypotheses, task.goal, attempt), hypotheses, lemmas }
    }
}

pub fn encoding(hypotheses: &[Term], goal: Term, attempt: &Attempt) -> encode::Options {
    let goal_counts = encode::is_counting(goal);
    let counting = match attempt.counting {
        Counting::Never => false,
        Counting::ForGoal => goal_counts,
        Counting::ForAll => goal_counts || hypotheses.iter().any(|h| encode::is_counting(*h)),
    };
    // A goal that counts nothing can only gain from the lemmas through a pigeonhole argument.
    let sizes = counting && (!goal_counts || hypotheses.iter().chain([&goal]).any(|h| encode::has_card(*h)));
    encode::Options { counting, sizes, naming: attempt.thorough, extensional: attempt.thorough }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::{Derived, instance};
    use crate::load::Vocabulary;
    use crate::prove::portfolio::INDUCTION;
    use crate::prove::transform::{Transformation, Ways};
    use crate::prove::{Options, derive};

    /// A `∀` over integers at 1 and 2, which is weaker and so no substitute for a goal.
    fn at_small_numbers(goal: Term) -> Derived<Term> {
        let at = |number: u8| instance(goal, &[(goal.arg(0), Term::number(number))]);
        Ok(at(1)?.and(at(2)?))
    }

    #[test]
    fn no_way_is_made_after_the_one_that_works() {
        let transformation: Transformation =
            |task| Ok(Ways::one(vec![task.clone()]).then(task, |_| panic!("the second way was made")));
        let prover = Prover::new(Options::default());
        let task = Task::bare(Term::truth(true));
        assert!(Effort::new(&prover).by(&Strategy { transformation, ..INDUCTION }, &task).is_some());
    }

    #[test]
    fn an_unsound_strategy_proves_nothing() {
        let unsound: [Transformation; 7] = [
            |task| Ok(Ways::one(vec![Task { goal: at_small_numbers(task.goal)?, ..task.clone() }])),
            |task| Ok(Ways::one(vec![task.clone().implied_by(at_small_numbers(task.goal)?, Vec::new())])),
            |task| Ok(Ways::one(vec![Task { assumed: vec![Term::truth(false)], ..task.clone() }])),
            |task| {
                Ok(Ways::one(vec![task.using([derive::normalised(&Theorem::assume(Term::truth(false))?)?])]))
            },
            |_| Ok(Ways::one(Vec::new())),
            // Leaves out the lemma.
            |task| {
                let mut task = task.clone();
                task.have(task.goal);
                Ok(Ways::one(vec![task]))
            },
            // Takes a name of the assumptions for an arbitrary one.
            |task| {
                let (variables, body) = task.goal.opened();
                Ok(Ways::one(vec![task.clone().suffices(body, move |proved| proved.generalise(&variables))]))
            },
        ];
        let [assumed, goal] =
            ["0 < i", "∀i · 0 < i"].map(|text| Vocabulary::of_tables().predicate(text).unwrap());
        let (prover, task) =
            (Prover::new(Options::default()), Task { assumed: vec![assumed], ..Task::bare(goal) });
        for (position, transformation) in unsound.into_iter().enumerate() {
            let mut effort = Effort::new(&prover);
            let theorem = effort.by(&Strategy { transformation, ..INDUCTION }, &task);
            assert!(theorem.is_none(), "strategy {position} proved {theorem:?}");
            assert!(
                effort.failure.is_some_and(|why| why.starts_with("the kernel refused")),
                "strategy {position}"
            );
        }
    }
}
