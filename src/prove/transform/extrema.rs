//! Goals that hold because a set of integers has a greatest or a least member.

use super::guess::at_own_names;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{convert, flipped, follows, normalised};
use crate::prove::select::{Reach, select};
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Term};

const MOST_EXTREMA: usize = 4;

/// A set is bounded if it is finite. The well-definedness of `min` and `max` asks for this.
pub fn bounded(task: &Task) -> Derived<Ways> {
    let (Op::Exists, &[bound, body]) = task.goal.view() else { return Ok(Ways::none()) };
    let Some((op, values, _)) = comparison(body, &[bound]).filter(|(.., other)| *other == bound) else {
        return Ok(Ways::none());
    };
    let law =
        laws::named(if op == Op::Max { "bounded-above" } else { "bounded-below" }).at(&[("z", values)])?;
    let mut task = task.clone();
    if law.conclusion().arg(1).alpha_equals(task.goal) {
        return Ok(Ways::one(vec![task.strengthened(law)]));
    }
    let finite = task.apply(&law)?;
    let named = task.fixed[task.fixed.len() - 1];
    Ok(Ways::one(vec![finite, task.witnessed(&[(bound, named)])?.introduce()]))
}

/// Names the `min` and `max` that the goal has or, as an `∃`, describes; then also those of the facts.
pub fn extrema(task: &Task) -> Derived<Ways> {
    let is_extremum = |term: &Term| matches!(term.op(), Op::Min | Op::Max);
    let mut own: OrderedSet<Term> = task.goal.ground_subterms().into_iter().filter(is_extremum).collect();
    if let (Op::Exists, [variables @ .., body]) = task.goal.view() {
        let described = body.conjuncts().into_iter().filter_map(|part| comparison(part, variables));
        own.extend(described.map(|(op, values, _)| op.of([values])));
    }
    let facts = select(task, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
    let near = task.assumed.iter().copied().chain(facts).filter(|fact| fact.mentions_any(task.goal.free()));
    let near = near.flat_map(Term::subterms).filter(is_extremum).flat_map(|term| at_own_names(task, term));
    let all: OrderedSet<Term> = own.iter().copied().chain(near.take(2)).collect();
    let mut choices = vec![own, all];
    choices.dedup();
    choices.retain(|extrema| (1..=MOST_EXTREMA).contains(&extrema.len()));
    Ok(Ways::for_each(task, choices, |task, extrema| named(task, Vec::from_iter(extrema))))
}

/// Tasks that the extrema exist, and the goal with a variable for each. The lemma is put in at the set
/// itself, where the solver sees the set's form; without `min` and `max` the goal needs no other lemma.
fn named(mut task: Task, mut extrema: Vec<Term>) -> Derived<Vec<Task>> {
    extrema.sort_by_key(|extremum| extremum.size());
    let mut tasks = Vec::new();
    for extremum in &extrema {
        let finite = typing::prove(&task, Op::Finite.of(extremum.args()))?.is_some();
        let law = laws::named(match (extremum.op(), finite) {
            (Op::Min, true) => "min-finite",
            (Op::Min, false) => "min",
            (_, true) => "max-finite",
            (_, false) => "max",
        });
        let lemma =
            known_inhabited(&task, normalised(&law.at(&[("z", extremum.arg(0))])?)?, extremum.arg(0))?;
        tasks.extend(task.apply(&lemma)?.conjuncts());
    }
    for &extremum in extrema.iter().rev() {
        task.learn(laws::named("has-name").at(&[("x", extremum)])?);
        let name = task.fixed[task.fixed.len() - 1];
        task = task.replaced(&[flipped(&Theorem::assume(name.equals(extremum))?)?])?;
    }
    tasks.push(task);
    Ok(tasks)
}

/// A lemma without its premise `∃i · i ∈ set`, if the set is known not to be empty, as it is wherever a
/// hypothesis has its extremum. In a comprehension the solver has no term to match that premise with.
pub fn known_inhabited(task: &Task, lemma: Theorem, set: Term) -> Derived {
    let law = laws::named("has-member").at(&[("a", set)])?;
    let Some(known) = typing::prove(task, law.conclusion().arg(0))? else { return Ok(lemma) };
    let inhabited = convert(&known, &law)?;
    let (mut premises, conclusion) = lemma.conclusion().premises();
    premises.retain(|premise| !premise.alpha_equals(inhabited.conclusion()));
    follows(&[lemma, inhabited], Term::all(premises).implies(conclusion))
}

/// Reads `∀y · P ⇒ E ≤ F` as `Max`, `{y · P ∣ E}` and `F`, and `∀y · P ⇒ F ≤ E` likewise with `Min`.
/// `F` is free of `y`, and the set is free of `sought`.
fn comparison(formula: Term, sought: &[Term]) -> Option<(Op, Term, Term)> {
    let (Op::Forall, [variables @ .., body]) = formula.view() else { return None };
    let (premises, conclusion) = body.premises();
    let (Op::Le, &[low, high]) = conclusion.view() else { return None };
    let (op, each, other) =
        if high.mentions_any(variables) { (Op::Min, high, low) } else { (Op::Max, low, high) };
    let values = match (variables, &premises[..]) {
        (&[y], &[only]) if y == each && only.is(Op::In) && only.arg(0) == y && !only.arg(1).mentions(y) => {
            only.arg(1)
        }
        _ => Op::SetOf.of([variables, &[Term::all(premises), each]].concat()),
    };
    let hidden = sought.iter().any(|variable| variables.contains(variable));
    (!hidden && !other.mentions_any(variables) && !values.mentions_any(sought)).then_some((op, values, other))
}
