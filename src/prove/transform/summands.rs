//! Compares two sums of sizes, as a variant asks for, set by set.

use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{at, convert, follows};
use crate::term::{Op, OrderedSet, Term, Type};

/// It is enough that no set grows and, for `<`, that one of them loses a member.
pub fn sums_of_sizes(task: &Task) -> Derived<Ways> {
    let (op @ (Op::Lt | Op::Le), &[low, high]) = task.goal.view() else { return Ok(Ways::none()) };
    let mut pairs = OrderedSet::default();
    facing_sizes(low, high, &mut pairs);
    if pairs.is_empty() {
        return Ok(Ways::none());
    }
    let (mut task, mut way, mut reasons) = (task.clone(), Vec::new(), Vec::new());
    for &(new, old) in &pairs {
        let law = laws::named("size-of-subset").at(&[("a", new.arg(0)), ("b", old.arg(0))])?;
        let premises = law.conclusion().arg(0);
        way.extend(task.lemma(premises).conjuncts());
        reasons.push(convert(&Theorem::assume(premises)?, &law)?);
    }
    let mut compared = Term::all(pairs.iter().map(|(new, old)| new.at_most(*old)));
    if op == Op::Lt {
        let none_lost = Term::all(pairs.iter().map(|(new, old)| old.arg(0).subset_of(new.arg(0))));
        way.push(task.lemma(!none_lost));
        reasons.push(Theorem::assume(!none_lost)?);
        compared = compared.and(Term::any(pairs.iter().map(|(new, old)| Op::Lt.of([*new, *old]))));
    }
    let (goal, compared) = (task.goal, follows(&reasons, compared)?);
    let (arithmetic, sizes) = for_all_sizes(Op::Implies.of([compared.conclusion(), goal]));
    way.push(task.suffices(arithmetic, move |proved| convert(&compared, &at(&proved, &sizes)?)).introduce());
    Ok(Ways::one(way))
}

/// The different sizes that stand at the same place in two expressions.
fn facing_sizes(left: Term, right: Term, pairs: &mut OrderedSet<(Term, Term)>) {
    match (left.view(), right.view()) {
        _ if left == right => {}
        ((Op::Card, [a]), (Op::Card, [b])) if a.ty() == b.ty() => _ = pairs.insert((left, right)),
        ((op @ (Op::Add | Op::Mul), lefts), (other, rights)) if op == other => {
            lefts.iter().zip(rights).for_each(|(left, right)| facing_sizes(*left, *right, pairs))
        }
        _ => {}
    }
}

/// The formula for any numbers in place of its sizes, and those sizes.
fn for_all_sizes(formula: Term) -> (Term, Vec<Term>) {
    let mut sizes: Vec<Term> = formula.ground_subterms().into_iter().filter(|t| t.is(Op::Card)).collect();
    sizes.sort_by_key(|size| std::cmp::Reverse(size.size()));
    let (mut general, mut variables) = (formula, Vec::new());
    for &size in &sizes {
        let variable = Term::fresh("size", Type::Int, &[&[formula], &variables[..]].concat());
        general = general.replace(size, variable);
        variables.push(variable);
    }
    (Op::Forall.of([variables, vec![general]].concat()), sizes)
}
