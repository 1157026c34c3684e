//! Induction on an integer that has a lower or an upper bound, on a finite set, and on a measure.

use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{at, follows, normalised};
use crate::prove::facts::Fact;
use crate::prove::select::{Reach, select};
use crate::term::{Op, Term, Type};

const MOST_WAYS: usize = 6;

pub fn induction(task: &Task) -> Derived<Ways> {
    let ways = on_each(task, &task.fixed).then(task, on_pieces);
    Ok(ways.then(task, |task| Ok(on_argument(task)?.at_most(1))))
}

/// `ℕ ⊆ s` has a variable only once it is split.
fn on_pieces(task: &Task) -> Derived<Ways> {
    let parts = pieces(task.clone())?;
    let mut inner = Vec::from_iter(parts.iter().map(|part| on_each(part, &part.fixed[task.fixed.len()..])));
    let ways = std::iter::from_fn(move || {
        let next = Vec::from_iter(inner.iter_mut().map(Ways::next));
        if next.iter().all(Option::is_none) {
            return None;
        }
        let each =
            next.into_iter().zip(&parts).map(|(way, part)| way.unwrap_or_else(|| Ok(vec![part.clone()])));
        Some(each.collect::<Derived<Vec<_>>>().map(|all| all.concat()))
    });
    Ok(Ways::lazily(ways.take(2)))
}

/// Strong induction on a number that the goal computes from its variables, such as `depth(v)` or `card(s)`.
pub fn on_measure(task: &Task) -> Derived<Ways> {
    let is_measure = |term: &Term| {
        matches!(term.op(), Op::Apply | Op::Card)
            && term.ty() == Type::Int
            && term.args().last().is_some_and(|argument| task.fixed.contains(argument))
    };
    let measures = Vec::from_iter(claim(task).1.ground_subterms().into_iter().filter(is_measure).take(2));
    Ok(Ways::for_each(task, measures, |task, measure| {
        let (mut step, induction) = Induction::begin(&task, measure)?;
        step.learn(normalised(&Theorem::assume(induction.hypothesis)?)?);
        Ok(vec![step])
    }))
}

/// A claim about any set, such as freedom from cycles, by a member of least rank.
pub fn on_rank(task: &Task) -> Derived<Ways> {
    let is_subject = |set: &&Term| set.ty().is_set() && claim(task).1.mentions(**set);
    let Some(&set) = task.fixed.iter().find(is_subject) else { return Ok(Ways::none()) };
    let facts = select(task, Reach::Touching, false).into_iter().rev().map(|fact| fact.formula);
    let mut ranks =
        facts.filter(|fact| fact.is(Op::Forall)).flat_map(Term::subterms).filter_map(falling_rank);
    let Some(rank) = ranks.find(|rank| rank.ty().source() == set.ty().element()) else {
        return Ok(Ways::none());
    };
    let mut task = task.clone();
    task.learn(laws::named("some-member").at(&[("a", set)])?);
    // The set stays as it is, so the hypothesis has no quantifier over sets.
    let member = task.fixed[task.fixed.len() - 1];
    let (mut step, induction) =
        Induction::begin(&Task { fixed: vec![member], ..task.clone() }, rank.apply(member))?;
    step.fixed = task.fixed;
    step.learn(normalised(&Theorem::assume(induction.hypothesis)?)?);
    Ok(Ways::one(vec![step]))
}

/// The `d` of `d(x) < d(y)`, or of the same with a sum such as `d(y) = d(x) + 1`.
fn falling_rank(comparison: Term) -> Option<Term> {
    let (op @ (Op::Lt | Op::Le | Op::Eq), &[left, right]) = comparison.view() else { return None };
    let is_sum = |side: Term| side.is(Op::Add) || side.is(Op::Sub);
    let [a, b] = [left, right].map(|side| if is_sum(side) { side.arg(0) } else { side });
    let is_strict = op == Op::Lt || is_sum(left) || is_sum(right);
    let is_ranked = a.is(Op::Apply) && b.is(Op::Apply) && a != b && a.arg(0) == b.arg(0);
    (is_strict && is_ranked && a.arg(0).is_closed()).then(|| a.arg(0))
}

fn on_each(task: &Task, variables: &[Term]) -> Ways {
    Ways::some_for_each(task, Vec::from_iter(variables.iter().rev().copied()), on_variable).at_most(MOST_WAYS)
}

/// Proves the goal for all values within the bounds of a name that it applies a function to.
fn on_argument(task: &Task) -> Derived<Ways> {
    let applications = task.goal.ground_subterms().into_iter().filter(|term| term.is(Op::Apply));
    let bounded = applications.map(|term| term.arg(1)).filter(|n| n.is_var()).find_map(|n| {
        let declared = |fact: &&Fact| fact.formula.is(Op::In) && !bounds(fact.formula, n).is_empty();
        Some((n, task.all_facts().find(declared)?.formula))
    });
    let Some((n, declaration)) = bounded else { return Ok(Ways::none()) };
    let goal = task.goal;
    let back = move |general: Theorem| follows(&[at(&general, &[n])?, Theorem::assume(declaration)?], goal);
    let general =
        task.clone().suffices(Term::forall(&[n], Op::Implies.of([declaration, goal])), back).introduce();
    on_variable(&general, general.fixed[task.fixed.len()])
}

/// An induction over all the fixed variables of a task.
struct Induction {
    fixed: Vec<Term>,
    measure: Term,
    /// The facts hold whatever the fixed variables are, so the claim has just the assumptions about those.
    claim: Term,
    hypothesis: Term,
}

fn claim(task: &Task) -> (Vec<Term>, Term) {
    let premises: Vec<Term> = task.assumed.iter().copied().filter(|p| p.mentions_any(&task.fixed)).collect();
    (premises.clone(), Term::all(premises).implies(task.goal))
}

impl Induction {
    /// The task, whose steps may now rest on the induction hypothesis.
    fn begin(task: &Task, measure: Term) -> Derived<(Task, Induction)> {
        let ((premises, claim), fixed, goal) = (claim(task), task.fixed.clone(), task.goal);
        let hypothesis = Theorem::induction_hypothesis(&fixed, measure, claim)?;
        let induction = Induction { fixed: fixed.clone(), measure, claim, hypothesis };
        let back = move |mut step: Theorem| {
            let mut reasons = Vec::new();
            for &premise in &premises {
                step = step.discharge(premise)?;
                reasons.push(Theorem::assume(premise)?);
            }
            reasons.push(follows(&[step], claim)?.induction(&fixed, measure)?);
            Theorem::tautology(&reasons, goal)
        };
        Ok((task.clone().suffices(goal, back), induction))
    }

    /// `A ⇒` the claim with `value` for `variable`: for these values of the other variables, and for all.
    /// `falls` says that under `A` the measure is then a smaller natural number.
    fn step(&self, variable: Term, value: Term, falls: &Theorem) -> Derived {
        let (measured, others): (Vec<Term>, Vec<Term>) =
            self.fixed.iter().partition(|v| self.measure.mentions(**v));
        let values: Vec<Term> = measured.into_iter().map(|v| if v == variable { value } else { v }).collect();
        let others: Vec<Term> = others.into_iter().filter(|other| self.claim.mentions(*other)).collect();
        let condition = falls.conclusion().arg(0);
        let smaller = at(&Theorem::assume(self.hypothesis)?, &values)?;
        let general = Term::forall(&others, self.claim).substitute(&[(variable, value)]);
        let general = follows(&[smaller, falls.clone(), Theorem::assume(condition)?], general)?;
        let both = [general.clone(), at(&general, &others)?];
        normalised(&follows(&both, both[0].conclusion().and(both[1].conclusion()))?)?.discharge(condition)
    }
}

/// The task with an induction hypothesis, once for each way to form one.
pub fn on_variable(task: &Task, variable: Term) -> Derived<Ways> {
    let claim = claim(task).1;
    if !task.fixed.contains(&variable) || !claim.mentions(variable) {
        return Ok(Ways::none());
    }
    if variable.ty().is_set() {
        let is_finite = claim.subterms().contains(&Op::Finite.of([variable]));
        return Ok(if is_finite { Ways::one(vec![on_set(task, variable)?]) } else { Ways::none() });
    }
    let mut limits: Vec<(Term, bool)> =
        task.assumed.iter().flat_map(|premise| bounds(*premise, variable)).collect();
    limits.retain(|(limit, _)| !limit.mentions(variable));
    limits.sort_by_key(|(_, lower)| !lower);
    Ok(Ways::for_each(task, limits, move |task, (limit, lower)| on_integer(&task, variable, limit, lower)))
}

fn on_set(task: &Task, set: Term) -> Derived<Task> {
    let (mut step, induction) = Induction::begin(task, Op::Card.of([set]))?;
    step.learn(laws::named("some-member").at(&[("a", set)])?);
    let member = step.fixed[step.fixed.len() - 1];
    let falls = laws::named("step-smaller").at(&[("a", set), ("x", member)])?;
    step.learn(induction.step(set, Op::Minus.of([set, member.singleton()]), &falls)?);
    Ok(step)
}

fn on_integer(task: &Task, n: Term, limit: Term, lower: bool) -> Derived<Vec<Task>> {
    let (law, measure, towards) = match lower {
        true => ("step-down", Op::Sub.of([n, limit]), Op::Sub),
        false => ("step-up", Op::Sub.of([limit, n]), Op::Add),
    };
    let falls = laws::named(law).at(&[("n", n), ("i", limit)])?;
    let inside = falls.conclusion().arg(0);
    let (task, induction) = Induction::begin(task, measure)?;
    let step = induction.step(n, towards.of([n, Term::number(1)]), &falls)?;
    let mut cases = task.cases(&[!inside])?;
    cases[1].learn(follows(&[Theorem::assume(inside)?, step.clone()], step.conclusion().arg(1))?);
    Ok(cases)
}

/// The bounds that a premise puts on `n`, each with whether it is a lower one.
pub fn bounds(premise: Term, n: Term) -> Vec<(Term, bool)> {
    match premise.view() {
        _ if n.ty() != Type::Int => Vec::new(),
        (Op::In, &[x, set]) if x == n => match set.view() {
            (Op::Nat, _) => vec![(Term::number(0), true)],
            (Op::Nat1, _) => vec![(Term::number(1), true)],
            (Op::Interval, &[low, high]) => vec![(low, true), (high, false)],
            _ => Vec::new(),
        },
        (Op::Le | Op::Lt, &[low, x]) if x == n => vec![(low, true)],
        (Op::Le | Op::Lt, &[x, high]) if x == n => vec![(high, false)],
        _ => Vec::new(),
    }
}
