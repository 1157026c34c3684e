//! Likely values for the sets of a quantifier, built from the terms of the sequent.

use super::Task;
use crate::kernel::{Derived, instance, normalise};
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

/// Values to put in one after the other, each followed by `normalise`.
pub type Guess = Substitution;

const MOST_CANDIDATES: usize = 16;

/// The expressions around the goal, names first and the task's own variables before all.
pub fn nearby(task: &Task) -> Vec<Term> {
    let mut all: OrderedSet<Term> =
        task.fixed.iter().copied().chain(task.focus().flat_map(|f| f.ground_subterms())).collect();
    let pairs = task.fixed.iter().filter(|variable| matches!(variable.ty(), Type::Pair(..)));
    all.extend(pairs.flat_map(|pair| <[Term; 2]>::from(pair.halves())));
    let mut terms: Vec<Term> = all.into_iter().filter(|term| term.ty() != Type::Predicate).collect();
    terms.sort_by_key(|term| (!task.fixed.contains(term), !term.is_var()));
    terms
}

/// A part of a hypothesis as it stands, or, if one variable is bound around it, at the task's first names.
pub fn at_own_names(task: &Task, term: Term) -> Vec<Term> {
    const MOST_NAMES: usize = 2;
    match Vec::from_iter(term.free().iter().filter(|name| name.is_bound()))[..] {
        [] => vec![term],
        [&variable] => {
            let names = OrderedSet::from_iter(task.fixed.iter().chain(task.goal.free()).copied());
            let names = names.into_iter().filter(|name| name.ty() == variable.ty()).take(MOST_NAMES);
            names.map(|name| term.substitute(&[(variable, name)])).collect()
        }
        _ => Vec::new(),
    }
}

/// At most `most` guesses. The work is linear in that and in the number of variables.
pub fn guesses(quantified: Term, near: &[Term], most: usize) -> Derived<Vec<Guess>> {
    let (variables, &[body]) = quantified.binding() else { return Ok(Vec::new()) };
    let existential = quantified.is(Op::Exists);
    let Some(&set) = variables.iter().find(|variable| variable.ty().is_set()) else {
        let numbers = numbers(quantified, near).filter(|_| existential).into_iter();
        return Ok(numbers
            .flat_map(|(n, values)| values.into_iter().map(move |value| vec![(n, value)]))
            .collect());
    };
    let conditions = if existential { body.conjuncts() } else { body.premises().0 };
    let has_more_sets = variables.iter().any(|variable| *variable != set && variable.ty().is_set());
    // A triangle, so that no variable uses up the guesses while the others stay at their first value.
    let side = (1..).find(|side| side * (side + 1) / 2 >= most).unwrap_or(most);
    let mut ranked: Vec<(usize, Guess)> = Vec::new();
    for (row, value) in candidates(set, &conditions, variables, near, existential).into_iter().enumerate() {
        if ranked.len() >= most {
            break;
        }
        let rest = normalise(instance(quantified, &[(set, value)])?);
        let mut deeper = Vec::new();
        if has_more_sets && rest.is(quantified.op()) {
            deeper = guesses(rest, near, side.saturating_sub(row).max(1))?;
        }
        deeper.resize(deeper.len().max(1), Guess::new());
        let extended = deeper.into_iter().map(|later| [vec![(set, value)], later].concat());
        ranked.extend((row..).zip(extended));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    Ok(ranked.into_iter().take(most).map(|(_, guess)| guess).collect())
}

/// Where a product of unknowns keeps the solver from finding a number: small ones, and nearby ones.
fn numbers(quantified: Term, near: &[Term]) -> Option<(Term, Vec<Term>)> {
    let (variables, body) = quantified.binding();
    let in_product = |n: &&Term| {
        body[0]
            .subterms()
            .iter()
            .any(|term| matches!(term.op(), Op::Mul | Op::Power | Op::Div | Op::Mod) && term.mentions(**n))
    };
    let n = *variables.iter().filter(|variable| variable.ty() == Type::Int).find(in_product)?;
    let known = near.iter().copied().filter(|term| term.ty() == Type::Int && term.is_var()).take(3);
    let values =
        [0, 1].map(Term::number).into_iter().chain(known.flat_map(|v| [v, Op::Add.of([v, Term::number(1)])]));
    Some((n, values.collect()))
}

/// Some member of `set`, if it has one.
fn some_member(set: Term) -> Term {
    Op::Product.of([Term::number(0).singleton(), set]).apply(Term::number(0))
}

/// A value with no names in it; a pair has `number` only on its left, as a sequence would.
fn small_value(ty: Type, number: u8) -> Term {
    match ty {
        Type::Int => Term::number(number),
        Type::Pair(left, right) => small_value(*left, number).maps_to(small_value(*right, 1)),
        _ => some_member(ty.universe()),
    }
}

fn candidates(set: Term, conditions: &[Term], bound: &[Term], near: &[Term], existential: bool) -> Vec<Term> {
    let ty = set.ty();
    let of_type = |ty: Type| near.iter().copied().filter(move |term| term.ty() == ty);
    let mut limits = Vec::new();
    let mut found: OrderedSet<Term> = OrderedSet::default();
    for condition in conditions {
        match condition.view() {
            (Op::Subset, &[inner, outer]) if inner == set && !outer.mentions_any(bound) => limits.push(outer),
            (Op::Subset, &[inner, outer]) if outer == set && !inner.mentions_any(bound) => {
                _ = found.insert(inner)
            }
            (Op::In, &[f, space]) if f == set && existential && !space.mentions_any(bound) => {
                match space.view() {
                    (Op::Arrow(_), &[source, target]) => {
                        let values = std::iter::once(some_member(target)).chain(of_type(ty.target()).take(2));
                        found.extend(values.map(|value| Op::Product.of([source, value.singleton()])));
                        let known = of_type(ty).filter(|term| term.is_var()).take(2);
                        found.extend(known.map(|known| Op::DomRestrict.of([source, known])));
                        found.extend(
                            (ty.source() == ty.target())
                                .then(|| Op::DomRestrict.of([source, Term::constant(Op::Id, ty)])),
                        );
                    }
                    (Op::Pow | Op::Pow1, &[outer]) => limits.push(outer),
                    _ => _ = found.insert(some_member(space)),
                }
            }
            _ => {}
        }
    }
    let (sets, members): (Vec<Term>, Vec<Term>) =
        (of_type(ty).collect(), of_type(ty.element()).take(3).collect());
    found.extend(existential.then(|| Term::empty(ty)));
    if near.iter().all(|term| term.ty() != ty || !term.is_var()) {
        found.extend([Term::empty(ty), limits.first().copied().unwrap_or(ty.element().universe())]);
        let [one, two] = [1, 2].map(|number| small_value(ty.element(), number));
        found.extend([one.singleton(), Op::Extension.of([one, two])]);
    }
    for &main in sets.iter().take(2) {
        found.insert(main);
        found.extend(limits.iter().filter(|limit| **limit != main).map(|limit| Op::Inter.of([main, *limit])));
        for op in [Op::Minus, Op::Union] {
            found.extend(members.iter().map(|member| op.of([main, member.singleton()])));
        }
    }
    found.extend(members.iter().map(|member| member.singleton()));
    found.extend(limits.iter().chain(&sets));
    found.extend(sets.iter().take(3).flat_map(|main| {
        let outer = limits.first().copied().unwrap_or(ty.element().universe());
        [Op::Minus.of([outer, *main])]
            .into_iter()
            .chain(sets.iter().take(3).filter(move |s| *s != main).map(|s| Op::Union.of([*main, *s])))
    }));
    found.extend([Term::empty(ty), ty.element().universe()]);
    found.into_iter().take(MOST_CANDIDATES).collect()
}
