//! Sequences that a goal builds from declared ones: front, tail, cons, concatenation, reverse.
//!
//! Each is shown to be a function on the interval that `spans` guesses. That gives its size, and the length
//! that puts it in a model's set of sequences.

use super::operators::length_ending_at;
use super::rows::{is_rearranged, with_rows};
use super::spans::{Span, Spans, is_sequence};
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{convert, follows, normalised};
use crate::prove::select::is_definition;
use crate::prove::typing;
use crate::term::{Op, OrderedSet, Term, Type};

const MOST_SEQUENCES: usize = 6;

pub fn built_sequences(task: &Task) -> Derived<Ways> {
    let terms = task.goal.ground_subterms();
    let is_counted = |term: &Term| term.is(Op::Card) && is_sequence(term.arg(0));
    if !terms.iter().any(|term| is_counted(term) || is_rearranged(*term)) {
        return Ok(Ways::none());
    }
    let (mut task, mut spans, mut way) = (task.clone(), Spans::default(), Vec::new());
    let is_given = |term: &&Term| is_sequence(**term) && matches!(term.op(), Op::Var(_) | Op::Apply);
    for &sequence in terms.iter().filter(is_given).take(MOST_SEQUENCES) {
        if let Some(span) = declared(&mut task, sequence)? {
            way.extend(measured(&mut task, sequence, span)?);
            spans.0.insert(sequence, span);
        }
    }
    let is_telling = |term: &Term| match is_counted(term) {
        true => spans.of(term.arg(0)).is_some(),
        false => is_rearranged(*term) && spans.of(*term).is_some(),
    };
    if spans.0.is_empty() || !terms.iter().any(is_telling) {
        return Ok(Ways::none());
    }
    way.extend(stored(&mut task, &spans)?);
    let mut task = with_length(task, &spans)?;
    for sequence in counted(task.goal).into_iter().filter(|sequence| !spans.0.contains_key(sequence)) {
        if let Some(span) = spans.of(sequence) {
            way.extend(measured(&mut task, sequence, span)?);
        }
    }
    way.push(task);
    let mut all = Vec::new();
    for part in way {
        match typing::prove(&part, part.goal)? {
            Some(_) => all.push(part),
            None => all.extend(pieces(part)?.into_iter().map(with_rows).collect::<Derived<Vec<_>>>()?),
        }
    }
    Ok(Ways::one(all))
}

/// The sequences whose size or finiteness a formula speaks of, the smallest first.
fn counted(formula: Term) -> Vec<Term> {
    let measures = formula.ground_subterms().into_iter().filter(|t| t.is(Op::Card) || t.is(Op::Finite));
    let sets = measures.map(|term| term.arg(0)).map(|set| if set.is(Op::Dom) { set.arg(0) } else { set });
    let mut sequences: OrderedSet<Term> = sets.filter(|set| is_sequence(*set)).collect();
    sequences.sort_by_key(|sequence| sequence.size());
    sequences.into_iter().take(MOST_SEQUENCES).collect()
}

/// The span that the hypotheses give a sequence. The task learns what its set of sequences says of it.
fn declared(task: &mut Task, sequence: Term) -> Derived<Option<Span>> {
    let facts = task.all_facts().map(|fact| fact.formula).chain(task.assumed.iter().copied());
    let near = Vec::from_iter(facts.filter(|fact| fact.mentions_any(sequence.free())));
    if let Some(span) = near.iter().find_map(|fact| stated_span(*fact, sequence)) {
        return Ok(Some(span));
    }
    let declarations =
        near.iter().filter(|fact| fact.is(Op::In) && fact.arg(0).mentions_any(sequence.free()));
    let sets = declarations.flat_map(|fact| fact.arg(1).ground_subterms());
    for set in sets.filter(|set| set.ty() == sequence.ty().set()).collect::<OrderedSet<_>>() {
        let membership = sequence.member_of(set);
        let Some(known) = typing::prove(task, membership)? else { continue };
        let meaning = match unfolding(task, membership)? {
            Some(equivalence) => normalised(&convert(&known, &equivalence)?)?,
            None => known,
        };
        let mut informed = task.clone();
        informed.learn(meaning);
        if let Some(span) = informed.assumed.iter().find_map(|formula| stated_span(*formula, sequence)) {
            *task = informed;
            return Ok(Some(span));
        }
    }
    Ok(None)
}

/// The span in `sequence ∈ a‥b → A` or in `dom(sequence) = a‥b`.
fn stated_span(formula: Term, sequence: Term) -> Option<Span> {
    let indices = match formula.view() {
        (Op::In, &[subject, space]) if subject == sequence => {
            matches!(space.op(), Op::Arrow(arrow) if arrow.total && arrow.functional).then(|| space.arg(0))?
        }
        (Op::Eq, &[domain, indices]) if domain == sequence.dom() => indices,
        _ => return None,
    };
    Span::of_interval(indices)
}

/// `x ∈ set ⇔ …`, where the set is a comprehension, is defined by one, or is a call that yields one.
fn unfolding(task: &Task, membership: Term) -> Derived<Option<Theorem>> {
    let (Op::In, &[x, set]) = membership.view() else { return Ok(None) };
    let name = if set.is(Op::Apply) { set.arg(0) } else { set };
    let mut facts = task.all_facts().map(|fact| fact.formula);
    let definition = facts.find(|fact| is_definition(*fact) && fact.arg(0) == name);
    let mut equations = Vec::from_iter(definition.map(Theorem::assume).transpose()?);
    let mut value = definition.map_or(set, |definition| set.replace(name, definition.arg(1)));
    if value.is(Op::Apply) && value.arg(0).is(Op::Lambda) {
        let beta = Theorem::beta(value)?;
        let Some(guard) = typing::prove(task, beta.conclusion().arg(0))? else { return Ok(None) };
        equations.push(convert(&guard, &beta)?);
        value = beta.conclusion().arg(1).arg(1);
    }
    if !matches!(value.op(), Op::SetOf | Op::UnionOf) || x.mentions_any(name.free()) && definition.is_some() {
        return Ok(None);
    }
    let steps = [Theorem::replace(&equations, membership)?, Theorem::definition(x.member_of(value))?];
    follows(&steps, Op::Iff.of([membership, steps[1].conclusion().arg(1)])).map(Some)
}

/// The tasks to show that a sequence has this span. The task learns its size.
fn measured(task: &mut Task, sequence: Term, span: Span) -> Derived<Vec<Task>> {
    let law = laws::named("indexed").at(&[("s", sequence), ("i", span.first), ("j", span.last)])?;
    let claim = task.lemma(span.claim(sequence));
    task.learn(convert(&Theorem::assume(claim.goal)?, &law)?);
    Ok(vec![claim])
}

/// A goal that a sequence is in a set of sequences, or has some length, with the length put in.
fn with_length(mut task: Task, spans: &Spans) -> Derived<Task> {
    if task.goal.is(Op::In)
        && is_sequence(task.goal.arg(0))
        && let Some(equivalence) = unfolding(&task, task.goal)?
    {
        task = task.converted(equivalence).normalised()?.normalised()?;
    }
    let (Op::Exists, &[length, body]) = task.goal.view() else { return Ok(task) };
    let subject = |part: Term| match part.view() {
        (Op::In, &[sequence, space]) if space.mentions(length) => Some(sequence),
        (Op::Eq, &[domain, _]) if domain.is(Op::Dom) => Some(domain.arg(0)),
        _ => None,
    };
    let mut sequences = body.conjuncts().into_iter().filter_map(subject);
    match sequences.find_map(|s| (s.is_closed() && is_sequence(s)).then(|| spans.of(s))?) {
        Some(span) if length.ty() == Type::Int => {
            task.witnessed(&[(length, length_ending_at(span.last, length, body))])
        }
        _ => Ok(task),
    }
}

/// The tasks to show that each new value of a function lies in the set of sequences that the goal asks for.
fn stored(task: &mut Task, spans: &Spans) -> Derived<Vec<Task>> {
    let (Op::In, &[function, space]) = task.goal.view() else { return Ok(Vec::new()) };
    let (Op::Arrow(_), &[_, target]) = space.view() else { return Ok(Vec::new()) };
    let values = function.ground_subterms().into_iter().filter(|row| row.is(Op::Pair)).map(|row| row.arg(1));
    let is_built =
        |value: &Term| is_sequence(*value) && !spans.0.contains_key(value) && spans.of(*value).is_some();
    let built = values.filter(|value| value.ty().set() == target.ty()).filter(is_built);
    built.map(|value| with_length(task.have(value.member_of(target)), spans)).collect()
}
