//! The rows that a comprehension over indices has at one index. The solver neither solves `i + n = j` for `i`,
//! nor finds a value that is defined by cases.

use super::Task;
use super::spans::{is_sequence, solved};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::follows;
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

/// Whether a sequence has its members at other indices than the one that it is made from.
pub fn is_rearranged(term: Term) -> bool {
    is_sequence(term)
        && match term.op() {
            Op::Compose => matches!(term.arg(0).op(), Op::Succ | Op::Pred | Op::Lambda),
            Op::Lambda | Op::SetOf => moves(term, Term::number(0)).iter().any(|i| *i != Term::number(0)),
            _ => false,
        }
}

/// The task with the rows that its goal's comprehensions have at the index, or for the member, in question.
pub fn with_rows(mut task: Task) -> Derived<Task> {
    let (Op::In, &[member, set]) = task.goal.view() else { return Ok(task) };
    let is_moved =
        |term: &Term| !term.is(Op::Compose) && is_rearranged(*term) && term.binding().1[1].is(Op::Pair);
    let comprehensions = Vec::from_iter(set.ground_subterms().into_iter().filter(is_moved));
    if comprehensions.is_empty() || !task.noted.insert(!task.goal) {
        return Ok(task);
    }
    let mut indices = Vec::from_iter((member.ty() == Type::Int).then_some(member));
    let given = task.assumed.iter().filter(|formula| formula.is(Op::In) && formula.arg(0) == member);
    let is_range = |term: &Term| term.is(Op::Ran) && is_sequence(term.arg(0)) && term.ty() == set.ty();
    for range in Vec::from_iter(given.flat_map(|formula| formula.ground_subterms()).filter(is_range)) {
        task.learn(laws::named("some-index").at(&[("s", range.arg(0)), ("y", member)])?);
        indices.push(task.fixed[task.fixed.len() - 1]);
    }
    for comprehension in comprehensions {
        for i in indices.iter().flat_map(|index| moves(comprehension, *index)) {
            for values in completed(comprehension, i) {
                task.learn(row_at(comprehension, &values)?);
                if set.is(Op::Ran) && set.arg(0) != comprehension && set.arg(0).ty() == comprehension.ty() {
                    let row = part_at(comprehension, 1, &values);
                    task.learn(in_sides(set.arg(0), row)?);
                }
            }
        }
    }
    Ok(task)
}

/// The values of a comprehension's first variable at which it writes or reads the index `target`.
fn moves(comprehension: Term, target: Term) -> OrderedSet<Term> {
    let (variables, parts) = comprehension.binding();
    let reads = parts.iter().flat_map(|part| part.subterms()).filter(|term| term.is(Op::Apply));
    let written = parts[1].is(Op::Pair).then(|| parts[1].arg(0));
    let indices = written.into_iter().chain(reads.map(|read| read.arg(1)));
    indices.filter_map(|index| solved(index, variables[0], target)).collect()
}

/// Values for all variables, where the first is `i`. A second takes each that the condition offers it.
fn completed(comprehension: Term, i: Term) -> Vec<Vec<Term>> {
    let (index, value, condition) = match comprehension.args() {
        [_, _, _] => return vec![vec![i]],
        &[index, value, condition, _] => (index, value, condition),
        _ => return Vec::new(),
    };
    let offered = |part: Term| match part.view() {
        (Op::In, &[row, source]) if row.is(Op::Pair) && row.arg(1) == value => Some(source.apply(row.arg(0))),
        _ => part.defines(value),
    };
    let values = condition.subterms().into_iter().filter_map(offered).map(|v| v.substitute(&[(index, i)]));
    values.filter(|value| value.is_closed()).map(|value| vec![i, value]).collect()
}

/// That a comprehension has the row for these values, if they meet its condition.
fn row_at(comprehension: Term, values: &[Term]) -> Derived {
    let [condition, row] = [0, 1].map(|at| part_at(comprehension, at, values));
    let meaning = Theorem::definition(row.member_of(comprehension))?;
    let exists = meaning.conclusion().arg(1);
    let met = [Theorem::assume(condition)?, Theorem::definition(row.equals(row))?];
    let exists = follows(&met, condition.and(row.equals(row)))?.witness(exists, &assigned(exists, values))?;
    let sides = in_sides(comprehension, row)?;
    follows(&[exists, meaning, sides.clone()], sides.conclusion().arg(1))?.discharge(condition)
}

/// That a row of a relation has its halves in the domain and the range.
fn in_sides(relation: Term, row: Term) -> Derived {
    laws::named("row").at(&[("r", relation), ("x", row.arg(0)), ("y", row.arg(1))])
}

fn part_at(binder: Term, at: usize, values: &[Term]) -> Term {
    binder.binding().1[at].substitute(&assigned(binder, values))
}

fn assigned(binder: Term, values: &[Term]) -> Substitution {
    binder.binding().0.iter().copied().zip(values.iter().copied()).collect()
}
