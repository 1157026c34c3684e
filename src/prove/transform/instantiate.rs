//! Instances for quantifiers over sets.

use std::ops::Range;

use super::construct::as_existence;
use super::guess::{Guess, guesses, nearby};
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::oracle::declared_function;
use crate::prove::derive::{at, follows, normalised, simplified};
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

const MOST_WAYS: usize = 16;
const MOST_SINGLE_WAYS: usize = 12;
const LIKELIEST: usize = 8;

/// Proves an `∃` goal by naming its sets, or a number in a product; the solver finds the other values.
pub fn witnesses(task: &Task) -> Derived<Ways> {
    let (mut near, task) = (nearby(task), as_existence(task.clone())?);
    near.extend(declared_functions(&task));
    let ways = Ways::some_for_each(&task, existential_alternatives(task.goal), move |task, goal| {
        Ok(Ways::for_each(task, guesses(goal, &near, MOST_WAYS)?, move |task, guess| {
            let mut instance = task.implied_by(goal, Vec::new());
            for value in guess {
                instance = instance.witnessed(&[value])?.normalised()?;
            }
            Ok(instance.simplified()?.conjuncts())
        }))
    });
    Ok(ways.at_most(MOST_WAYS))
}

/// The functions that the model declares at a type that is sought. An axiom may give one just to show that it exists.
fn declared_functions(task: &Task) -> Vec<Term> {
    let is_sought = |f: &Term| task.goal.binding().0.iter().any(|variable| variable.ty() == f.ty());
    let declared = task.all_facts().filter_map(|fact| declared_function(fact.formula));
    declared.filter(|f| is_sought(f) && !task.goal.mentions(*f)).take(2).collect()
}

fn existential_alternatives(goal: Term) -> Vec<Term> {
    let alternatives = if goal.is(Op::Or) { goal.args() } else { std::slice::from_ref(&goal) };
    alternatives.iter().copied().filter(|goal| goal.is(Op::Exists)).collect()
}

/// A way for each of the first two `∃` among the goal's alternatives for which `suggest` has values.
pub fn suggested_witnesses(
    task: &Task,
    suggest: fn(&Task, Term) -> Option<Substitution>,
    tidy: fn(Task) -> Derived<Task>,
) -> Ways {
    let ways = Ways::some_for_each(task, existential_alternatives(task.goal), move |task, goal| {
        let Some(values) = suggest(task, goal) else { return Ok(Ways::none()) };
        Ok(Ways::one(tidy(task.clone().implied_by(goal, Vec::new()).witnessed(&values)?)?.conjuncts()))
    });
    ways.at_most(2)
}

/// The hypotheses over all sets that pass `wanted`, nearest first.
pub fn over_sets(task: &Task, reach: Reach, wanted: impl Fn(Term) -> bool) -> Vec<Term> {
    let facts = select(task, reach, false);
    let mut general: Vec<Term> =
        task.assumed.iter().copied().chain(facts.iter().rev().map(|fact| fact.formula)).collect();
    general.retain(|formula| formula.is(Op::Forall) && wanted(*formula));
    general.retain(|formula| formula.subterms().iter().any(|term| combines_set(*term, formula.binding().0)));
    general.retain(|formula| !ranges_over_named_set(*formula));
    general.sort_by_key(|formula| {
        std::cmp::Reverse(formula.free().iter().filter(|name| task.goal.mentions(**name)).count())
    });
    general
}

/// Whether each set that `formula` quantifies is a member of a named family. Matching finds those.
fn ranges_over_named_set(formula: Term) -> bool {
    let (variables, body) = formula.binding();
    let premises = body[0].premises().0;
    let is_member = |set: &Term| {
        premises.iter().any(|p| p.is(Op::In) && p.arg(1).is_var() && p.arg(0).maplet_leaves().contains(set))
    };
    variables.iter().filter(|variable| variable.ty().is_set()).all(is_member)
}

/// Whether `formula` quantifies over sets that are made of types which the task speaks of.
pub fn shares_type(formula: Term, task: &Task) -> bool {
    let mut sets = formula.binding().0.iter().map(|variable| variable.ty()).filter(|ty| ty.is_set());
    let terms = task.assumed.iter().chain([&task.goal]).flat_map(|formula| formula.subterms());
    let atoms: OrderedSet<Type> = terms.flat_map(|term| term.ty().atoms()).collect();
    sets.any(|ty| ty.atoms().iter().all(|atom| atoms.contains(atom)))
}

/// Instantiates hypotheses over all sets, such as freedom from cycles, with one set at a time.
pub fn set_instances(task: &Task) -> Derived<Ways> {
    instantiate(
        task,
        std::iter::once(0..LIKELIEST).chain((0..MOST_SINGLE_WAYS).map(|at| at..at + 1)).collect(),
    )
}

/// Only the likeliest instances, all at once.
pub fn first_set_instances(task: &Task) -> Derived<Ways> {
    instantiate(task, Vec::from_iter(std::iter::once(0..LIKELIEST)))
}

/// One way for each range of guesses.
fn instantiate(task: &Task, ranges: Vec<Range<usize>>) -> Derived<Ways> {
    let general = over_sets(task, Reach::Related(1), |formula| {
        task.goal.free().is_empty() && task.assumed.is_empty()
            || task.assumed.iter().chain([&task.goal]).any(|near| formula.mentions_any(near.free()))
            || task.assumed.contains(&formula)
            || formula.free().is_empty() && shares_type(formula, task)
            || task.goal.is(Op::False)
    });
    if general.is_empty() {
        return Ok(Ways::none());
    }
    let most = ranges.iter().map(|range| range.end).max().unwrap_or(0);
    let tasks = pieces(task.clone())?;
    // For each piece, the guesses with their positions.
    let mut found: Vec<Vec<(usize, Term, Guess)>> = Vec::new();
    for task in &tasks {
        let (near, mut own) = (nearby(task), Vec::new());
        for &formula in general.iter().take(3) {
            let all = guesses(formula, &near, most)?.into_iter().enumerate();
            own.extend(all.map(|(position, guess)| (position, formula, guess)));
        }
        found.push(own);
    }
    let count = found.iter().flatten().map(|(position, ..)| position + 1).max().unwrap_or(0);
    let way = move |range: Range<usize>| {
        let extended = |(task, own): (&Task, &Vec<(usize, Term, Guess)>)| {
            let due = own.iter().filter(|(position, ..)| range.contains(position));
            let instances = due.map(|(_, formula, guess)| instantiated(*formula, guess));
            Ok(task.using(instances.collect::<Derived<Vec<_>>>()?))
        };
        tasks.iter().zip(&found).map(extended).collect()
    };
    Ok(Ways::lazily(ranges.into_iter().filter(move |range| range.start < count).map(way)))
}

/// Whether `term` looks inside one of the sets. One that is only passed around is found by matching.
fn combines_set(term: Term, variables: &[Term]) -> bool {
    let operands = match term.op() {
        Op::In if !matches!(term.arg(1).op(), Op::Arrow(_)) => &term.args()[1..],
        Op::Apply | Op::Pair | Op::Extension | Op::Forall | Op::Exists => &[],
        _ => term.args(),
    };
    operands.iter().any(|operand| operand.ty().is_set() && variables.contains(operand))
}

/// A hypothesis at a guess.
fn instantiated(general: Term, guess: &Guess) -> Derived {
    let mut instance = Theorem::assume(general)?;
    for value in guess {
        instance = normalised(&instance.specialise(&[*value])?)?;
    }
    let is_short_list = |(_, value): &(Term, Term)| value.free().is_empty() && value.is(Op::Extension);
    if guess.last().is_some_and(is_short_list) { at_small_numbers(instance) } else { Ok(instance) }
}

/// A `∀` over one or two integers as its instances at 1 and 2, to go with a sequence that short.
fn at_small_numbers(general: Theorem) -> Derived {
    let (Op::Forall, [variables @ .., _]) = general.conclusion().view() else { return Ok(general) };
    if variables.len() > 2 || variables.iter().any(|variable| variable.ty() != Type::Int) {
        return Ok(general);
    }
    let instance = |choice: usize| {
        let numbers = (0..variables.len()).map(|place| Term::number(1 + (choice >> place & 1)));
        simplified(&at(&general, &Vec::from_iter(numbers))?)
    };
    let instances: Vec<Theorem> = (0..1 << variables.len()).map(instance).collect::<Derived<_>>()?;
    follows(&instances, Term::all(instances.iter().map(Theorem::conclusion)))
}
