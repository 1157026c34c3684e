//! Puts the length in for `card` of a sequence that has been extended or shifted, as a theory of sequences has it.

use super::points::at_integers;
use super::spans::is_sequence;
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem, instance, meaning};
use crate::laws;
use crate::prove::derive::{convert, normalised, replaced};
use crate::prove::select::{Reach, select};
use crate::term::{Op, Term, Type};

const MOST_SEQUENCES: usize = 4;

pub fn sequence_lengths(task: &Task) -> Derived<Ways> {
    let Some((sequence, _)) = built_sequence(task) else { return Ok(Ways::none()) };
    let first = Ways::one(with_lengths(alone(task, sequence)?)?);
    Ok(first.then(task, |task| Ok(Ways::one(with_lengths(task.clone())?))))
}

/// The task with no facts but those on what the sequence is built from. Of those, one that speaks of every index
/// is left out too: with `s(i + 1)` in it, each of its instances asks for the next.
fn alone(task: &Task, sequence: Term) -> Derived<Task> {
    let sources = Vec::from_iter(sequence.free().iter().copied().filter(|name| is_sequence(*name)));
    let is_indexed =
        |fact: &Term| fact.is(Op::Forall) && fact.binding().0.iter().any(|i| i.ty() == Type::Int);
    let facts = select(task, Reach::Touching, true).into_iter().map(|fact| fact.formula);
    let kept = facts.filter(|fact| fact.mentions_any(&sources) && !is_indexed(fact));
    let known: Vec<Theorem> =
        kept.chain(task.assumed.clone()).map(Theorem::assume).collect::<Derived<_>>()?;
    Ok(task.clone().restated(&known)?.without_facts())
}

fn with_lengths(mut task: Task) -> Derived<Vec<Task>> {
    let mut way = Vec::new();
    let facts = select(&task, Reach::Declarations, false).into_iter().map(|fact| fact.formula);
    for fact in facts.chain(task.assumed.clone()) {
        if fact.is(Op::In) && fact.arg(1).is(Op::SetOf) && is_sequence(fact.arg(0)) && meaning(fact).is_some()
        {
            let known = task.assumed.len();
            task.learn(normalised(&convert(&Theorem::assume(fact)?, &Theorem::definition(fact)?)?)?);
            let length =
                task.assumed[known..].iter().find_map(|formula| declared_length(*formula, fact.arg(0)));
            if let Some(length) = length {
                task = measured(task, fact.arg(0), length, &mut way)?;
            }
        }
    }
    for _ in 0..MOST_SEQUENCES {
        let Some((sequence, length)) = built_sequence(&task) else { break };
        task = measured(task, sequence, length, &mut way)?;
    }
    for piece in pieces(task)? {
        let own =
            piece.fixed.iter().rev().filter(|n| n.ty() == Type::Int && piece.goal.mentions(**n)).take(2);
        let points = Vec::from_iter(own.flat_map(|n| [*n, shifted(*n, Op::Add), shifted(*n, Op::Sub)]));
        way.push(with_shifts(at_integers(&piece, &points)?.unwrap_or(piece))?);
    }
    Ok(way)
}

fn shifted(index: Term, op: Op) -> Term {
    op.of([index, Term::number(1)])
}

/// The `n` of `sequence ∈ 1‥n → A`.
fn declared_length(formula: Term, sequence: Term) -> Option<Term> {
    let (Op::In, &[subject, space]) = formula.view() else { return None };
    let (Op::Arrow(_), &[indices, _]) = space.view() else { return None };
    (subject == sequence && indices.is(Op::Interval)).then(|| indices.arg(1))
}

/// The smallest compound sequence that is counted in the goal or an assumption, and a guess at its length.
fn built_sequence(task: &Task) -> Option<(Term, Term)> {
    let mut found = Vec::new();
    for formula in [task.goal].iter().chain(&task.assumed) {
        let counted = formula.ground_subterms().into_iter().filter(|term| term.is(Op::Card));
        let is_measured =
            |size: &Term| task.assumed.iter().any(|known| known.is(Op::Eq) && known.arg(0) == *size);
        let sequences = counted.filter(|size| !is_measured(size)).map(|size| size.arg(0));
        found.extend(sequences.filter(|s| is_sequence(*s)).filter_map(|s| Some((s, last_index(s)?))));
    }
    found.into_iter().filter(|(sequence, _)| !sequence.is(Op::Extension)).min_by_key(|(s, _)| s.size())
}

fn last_index(sequence: Term) -> Option<Term> {
    match sequence.view() {
        (Op::Union, &[first, second]) => {
            [second, first].into_iter().filter_map(last_index).find(|end| end.as_number().is_none())
        }
        (Op::Extension, &[.., row]) if row.is(Op::Pair) => Some(row.arg(0)),
        (Op::Lambda, &[_, condition, _]) if condition.is(Op::In) && condition.arg(1).is(Op::Interval) => {
            Some(condition.arg(1).arg(1)).filter(|end| end.is_closed())
        }
        _ => None,
    }
}

/// The task with the length for `card(sequence)`. What shows that it is the length is added to the way.
fn measured(mut task: Task, sequence: Term, length: Term, way: &mut Vec<Task>) -> Derived<Task> {
    let values = sequence.ty().target().universe();
    let law = laws::named("length").at(&[("s", sequence), ("n", length), ("d", values)])?;
    way.extend(pieces(task.apply(&law)?)?);
    let equation = Theorem::assume(Op::Card.of([sequence]).equals(length))?;
    // The facts still speak of `card`, so the equation must outlast its own use.
    let mut kept = vec![equation.clone()];
    let equations = [equation];
    for formula in task.assumed.iter().filter(|formula| **formula != equations[0].conclusion()) {
        kept.push(replaced(&Theorem::assume(*formula)?, &equations)?);
    }
    task.replaced(&equations)?.restated(&kept)
}

/// A member that was at `i` is now at `i + 1` or `i − 1`, so a goal `∃i · P` also gets those two forms.
fn with_shifts(task: Task) -> Derived<Task> {
    let (Op::Exists, &[index, _]) = task.goal.view() else { return Ok(task) };
    if index.ty() != Type::Int {
        return Ok(task);
    }
    let (mut forms, mut reasons) = (vec![task.goal], Vec::new());
    let free = Term::fresh("i", Type::Int, &[task.goal]);
    for op in [Op::Add, Op::Sub] {
        let values = [(index, shifted(free, op))];
        let body = instance(task.goal, &values)?;
        let form = Term::exists(&[free], body);
        reasons.push(
            Theorem::assume(body)?.witness(task.goal, &values)?.unname(&[free], body)?.discharge(form)?,
        );
        forms.push(form);
    }
    Ok(task.implied_by(Term::any(forms), reasons))
}
