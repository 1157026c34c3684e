//! An `∃` over a function that is described as a set: by what stays as it was, by an image, or by its domain.
//!
//! The description is guessed again value by value, where the axiom of choice applies. That the new one implies
//! the old is left to the solver.

use super::construct::{as_existence, construct, existence_from, from_body};
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem, normalise};
use crate::prove::derive::at;
use crate::term::{Arrow, Op, Term};

pub fn value_by_value(task: &Task) -> Derived<Ways> {
    let mut task = as_existence(task.clone())?;
    if !task.goal.is(Op::Exists) {
        return Ok(Ways::none());
    }
    let (variables, body) = task.goal.opened();
    let restated = body.conjuncts().into_iter().find_map(|part| restate(part, &variables, body));
    let Some(stronger) = restated.filter(|stronger| *stronger != body) else { return Ok(Ways::none()) };
    let implication = Op::Forall.of([&variables[..], &[Op::Implies.of([stronger, body])]].concat());
    let lemmas = task.lemma(implication).conjuncts();
    let reasons = [Theorem::assume(stronger)?, at(&Theorem::assume(implication)?, &variables)?];
    let step = existence_from(&from_body(task.goal, &reasons)?, stronger)?;
    let ways = construct(&task.strengthened(step))?;
    Ok(Ways::lazily(ways.map(move |parts| Ok([lemmas.clone(), parts?].concat()))))
}

/// The body as one about a total function and its values, if `declaration` declares a function that is sought.
fn restate(declaration: Term, variables: &[Term], body: Term) -> Option<Term> {
    let (Op::In, &[f, space]) = declaration.view() else { return None };
    let (Op::Arrow(arrow), &[source, target]) = space.view() else { return None };
    if !variables.contains(&f) || space.mentions(f) || arrow.surjective {
        return None;
    }
    let mut parts = body.conjuncts();
    parts.retain(|part| *part != declaration);
    let stated_domain = parts.iter().find_map(|part| Some((*part, equal_to(f.dom(), *part, f)?)));
    parts.retain(|part| stated_domain.is_none_or(|(stated, _)| *part != stated));
    let domain = stated_domain.map(|(_, domain)| domain).or(arrow.total.then_some(source))?;
    // Without a demand on its values, nothing would make the function injective.
    if arrow.injective && !parts.iter().any(|part| part.mentions(f)) {
        return None;
    }
    let x = Term::fresh("argument", f.ty().source(), &[body]);
    let for_each = |demand: Term| Term::forall(&[x], x.member_of(domain).implies(demand));
    let demands = parts.into_iter().map(|part| at_one_argument(part, f, x).map_or(part, for_each));
    let total = f.member_of(Op::Arrow(Arrow::PARTIAL_FUNCTION.total()).of([domain, target]));
    Some(Term::all(std::iter::once(total).chain(demands.map(normalise))))
}

/// The other side of an equation for `side`, unless that mentions `f`.
fn equal_to(side: Term, formula: Term, f: Term) -> Option<Term> {
    let (Op::Eq, &[left, right]) = formula.view() else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find(|(own, other)| *own == side && !other.mentions(f))
        .map(|(_, other)| other)
}

/// What the formula asks of `f(x)`, if it speaks of `f` as a set.
fn at_one_argument(formula: Term, f: Term, x: Term) -> Option<Term> {
    let (op @ (Op::Eq | Op::Subset), &[left, right]) = formula.view() else { return None };
    let (own, other) = if left.mentions(f) { (left, right) } else { (right, left) };
    if other.mentions(f) {
        return None;
    }
    let is_in = |member: Term| member.member_of(other);
    let (value, is_below) = (f.apply(x), op == Op::Eq || own == left);
    let agrees = value.equals(match other.view() {
        _ if other.ty() != f.ty() => value,
        (Op::DomRestrict | Op::DomSubtract, &[_, old]) => old.apply(x),
        _ => other.apply(x),
    });
    match own.view() {
        _ if own == f && !is_below => Some(x.member_of(other.dom()).implies(agrees)),
        _ if !is_below => None,
        (Op::DomRestrict, &[keys, inner]) if inner == f => Some(x.member_of(keys).implies(agrees)),
        (Op::DomSubtract, &[keys, inner]) if inner == f => Some((!x.member_of(keys)).implies(agrees)),
        (Op::Image, &[inner, keys]) if inner == f => Some(x.member_of(keys).implies(is_in(value))),
        (Op::Ran, &[inner]) if inner == f => Some(is_in(value)),
        (Op::Inverse, &[inner]) if inner == f => Some(is_in(value.maps_to(x))),
        _ => None,
    }
}
