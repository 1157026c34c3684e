//! An array stays a permutation of another when its members change places: the old permutation changes with it.

use super::matching::{completions, largest_first};
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::select::{Reach, select};
use crate::term::{Op, Term};

pub fn rearranged_witness(task: &Task) -> Derived<Ways> {
    let (Op::Exists, &[sought, body]) = task.goal.view() else { return Ok(Ways::none()) };
    let fits = |update: &Term| {
        let indices = update.ty().source();
        sought.ty() == indices.relation(indices)
    };
    let Some(update) = body.ground_subterms().into_iter().filter(|term| is_rearrangement(*term)).find(fits)
    else {
        return Ok(Ways::none());
    };
    let (array, mut task) = (updated(update), task.clone());
    let facts = Vec::from_iter(select(&task, Reach::Touching, false).into_iter().map(|fact| fact.formula));
    let is_old_claim = |fact: &&Term| {
        fact.is(Op::Exists) && fact.arg(0).ty() == sought.ty() && fact.mentions_any(array.free())
    };
    if let Some(old) = facts.iter().rfind(is_old_claim) {
        task.learn(Theorem::assume(*old)?);
    }
    let patterns = largest_first(body.replace(update, array).conjuncts());
    let known = [task.assumed.clone(), facts].concat();
    let Some(values) = completions(Vec::new(), &[sought], &patterns, &known).into_iter().next() else {
        return Ok(Ways::none());
    };
    // The permutation either gives the array's members their old places, or the old members their places in it.
    let (old, identity) = (values[0].1, Term::constant(Op::Id, sought.ty()));
    let witnesses = [repeated_on(update, old), Op::Compose.of([old, repeated_on(update, identity)])];
    Ok(Ways::for_each(&task, witnesses, move |task, witness| pieces(task.witnessed(&[(sought, witness)])?)))
}

/// What a chain of overrides starts from.
fn updated(term: Term) -> Term {
    if term.is(Op::Override) { updated(term.arg(0)) } else { term }
}

/// Whether a chain of overrides puts in only values that it reads from the same array.
fn is_rearrangement(term: Term) -> bool {
    let (Op::Override, &[old, rows]) = term.view() else { return false };
    let is_read =
        |row: &Term| row.is(Op::Pair) && row.arg(1).is(Op::Apply) && row.arg(1).arg(0) == updated(old);
    rows.is(Op::Extension)
        && rows.args().iter().all(is_read)
        && (!old.is(Op::Override) || is_rearrangement(old))
}

/// The same rearrangement of another array.
fn repeated_on(update: Term, array: Term) -> Term {
    let (Op::Override, &[old, rows]) = update.view() else { return array };
    let rows = rows.map_args(|row| row.arg(0).maps_to(array.apply(row.arg(1).arg(1))));
    Op::Override.of([repeated_on(old, array), rows])
}
