//! Gives each use of a theory's operator a name, so that the solver knows only what the lemmas say of it.
//!
//! An operator such as a closure has been replaced by a definition that the solver would drown in. Here a lemma
//! is instantiated just far enough to fix those uses, and its other variables are left to the solver.

use super::lemmas::extended;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{follows, instance_of, replaced};
use crate::prove::facts::Reserve;
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_INSTANCES_OF_A_LEMMA: usize = 12;
const MOST_NAMES: usize = 24;

pub fn named_operators(task: &Task) -> Derived<Ways> {
    let lemmas = task.reserved(Reserve::Lemma);
    if lemmas.is_empty() {
        return Ok(Ways::none());
    }
    let facts = select(task, Reach::Related(1), false).into_iter().map(|fact| fact.formula);
    let near: Vec<Term> = task.assumed.iter().copied().chain(facts.filter(|f| !lemmas.contains(f))).collect();
    let present: OrderedSet<Term> =
        [task.goal].iter().chain(&near).flat_map(|formula| formula.ground_subterms()).collect();
    let present = Vec::from_iter(present.into_iter().filter(|term| is_expansion(*term)));

    let (mut instances, mut uses) = (Vec::new(), OrderedSet::default());
    for lemma in lemmas {
        let (variables, body) = match lemma.view() {
            (Op::Forall, [variables @ .., body]) => (variables, *body),
            _ => (&[][..], lemma),
        };
        let patterns = Vec::from_iter(expansions(body));
        for values in fixing(variables, &patterns, &present) {
            uses.extend(patterns.iter().map(|pattern| pattern.substitute(&values).alpha_normal()));
            instances.push(if values.is_empty() {
                Theorem::assume(lemma)?
            } else {
                instance_of(lemma, &values)?
            });
        }
    }
    if uses.is_empty() || uses.len() > MOST_NAMES {
        return Ok(Ways::none());
    }
    let mut known: Vec<Theorem> = near.into_iter().map(Theorem::assume).collect::<Derived<_>>()?;
    known.extend(instances);
    Ok(Ways::one(with_names(task.clone(), &known, uses)?.simplified()?.conjuncts()))
}

/// Whether it is an expression that is defined by a binder.
fn is_expansion(term: Term) -> bool {
    match term.op() {
        Op::InterAll | Op::UnionAll => is_expansion(term.arg(0)),
        op => op.binder_arity().is_some() && term.ty().is_set(),
    }
}

/// The outermost ones.
fn expansions(term: Term) -> OrderedSet<Term> {
    if is_expansion(term) {
        return OrderedSet::from_iter([term]);
    }
    term.args().iter().flat_map(|part| expansions(*part)).collect()
}

/// Values that make every pattern a closed term, and some of them one that is present.
fn fixing(variables: &[Term], patterns: &[Term], present: &[Term]) -> Vec<Substitution> {
    let mut matched = OrderedSet::default();
    for &pattern in patterns {
        for partial in Vec::from_iter([Substitution::new()].into_iter().chain(matched.iter().cloned())) {
            matched.extend(present.iter().filter_map(|term| extended(variables, &partial, pattern, *term)));
        }
        matched.truncate(MOST_INSTANCES_OF_A_LEMMA * MOST_INSTANCES_OF_A_LEMMA);
    }
    let fixes_all = |values: &Substitution| patterns.iter().all(|part| part.substitute(values).is_closed());
    matched.into_iter().filter(fixes_all).take(MOST_INSTANCES_OF_A_LEMMA).collect()
}

/// The task with no hypotheses but `known`, and with a new variable for each of the terms.
fn with_names(mut task: Task, known: &[Theorem], mut terms: OrderedSet<Term>) -> Derived<Task> {
    let formulas = known.iter().map(Theorem::conclusion).chain([task.goal]);
    let written: OrderedSet<Term> = formulas.flat_map(Term::ground_subterms).collect();
    let around = Term::all(known.iter().map(Theorem::conclusion));
    terms.sort_by_key(|term| std::cmp::Reverse(term.size()));
    let mut equations = Vec::new();
    for term in terms {
        let name = Term::fresh("value", term.ty(), &[term, around]);
        let exists = Op::Exists.of([name, term.equals(name)]);
        let same = follows(&[Theorem::definition(term.equals(term))?], term.equals(term))?;
        task.learn(same.witness(exists, &[(exists.arg(0), term)])?);
        let Some(&equation) = task.assumed.last() else { continue };
        // The same term may be written with other bound names.
        for spelling in written.iter().filter(|other| is_expansion(**other) && other.alpha_equals(term)) {
            equations.push(follows(&[Theorem::assume(equation)?], spelling.equals(equation.arg(1)))?);
        }
    }
    let named: Vec<Theorem> =
        known.iter().map(|theorem| replaced(theorem, &equations)).collect::<Derived<_>>()?;
    Ok(task.replaced(&equations)?.restated(&named)?.without_facts())
}
