//! Guesses the first and last index of a sequence from the way that it is built.

use crate::kernel::literal;
use crate::term::{Arrow, Op, OrderedMap, Term, Type};

#[derive(Clone, Copy)]
pub struct Span {
    pub first: Term,
    pub last: Term,
}

/// The sequences whose spans have been declared.
#[derive(Default)]
pub struct Spans(pub OrderedMap<Term, Span>);

pub fn is_sequence(term: Term) -> bool {
    term.ty().is_relation() && term.ty().source() == Type::Int
}

/// `left + right` or `left − right`, worked out if both are numerals.
fn sum(op: Op, left: Term, right: Term) -> Term {
    let term = op.of([left, right]);
    literal(term).filter(|value| *value >= 0.into()).map_or(term, Term::number)
}

/// The value of `i` at which `index` is `target`, where `index` only adds to `i` or subtracts.
pub fn solved(index: Term, i: Term, target: Term) -> Option<Term> {
    match index.view() {
        _ if index == i => Some(target),
        (Op::Add, &[rest, c]) | (Op::Add, &[c, rest]) if c.is_closed() => {
            solved(rest, i, sum(Op::Sub, target, c))
        }
        (Op::Sub, &[rest, c]) if c.is_closed() => solved(rest, i, sum(Op::Add, target, c)),
        (Op::Sub, &[c, rest]) if c.is_closed() => solved(rest, i, sum(Op::Sub, c, target)),
        _ => None,
    }
}

impl Span {
    pub fn of_interval(set: Term) -> Option<Span> {
        match set.view() {
            (Op::Interval, &[first, last]) => Some(Span { first, last }),
            (Op::Extension, &[only]) => Some(Span { first: only, last: only }),
            _ => None,
        }
    }

    /// `sequence ∈ first‥last → T`, for the whole type `T`.
    pub fn claim(self, sequence: Term) -> Term {
        let sides = [Op::Interval.of([self.first, self.last]), sequence.ty().target().universe()];
        sequence.member_of(Op::Arrow(Arrow::PARTIAL_FUNCTION.total()).of(sides))
    }

    /// The span of two parts side by side. The one that starts at the smaller numeral comes first.
    fn joined(self, other: Span) -> Span {
        let is_second = match (literal(self.first), literal(other.first)) {
            (Some(own), Some(others)) => others < own,
            (own, others) => own.is_none() && others.is_some(),
        };
        let (front, back) = if is_second { (other, self) } else { (self, other) };
        Span { first: front.first, last: back.last }
    }

    /// The span with one end cut off.
    fn without(self, cut: Span) -> Span {
        let one = Term::number(1);
        match cut.first == self.first {
            true => Span { first: sum(Op::Add, cut.last, one), ..self },
            false => Span { last: sum(Op::Sub, cut.first, one), ..self },
        }
    }

    fn mapped(self, change: impl Fn(Term) -> Option<Term>) -> Option<Span> {
        Some(Span { first: change(self.first)?, last: change(self.last)? })
    }

    /// The ends in their order, after `index` has taken them to others.
    fn ordered_by(self, index: Term) -> Span {
        if falls(index) { Span { first: self.last, last: self.first } } else { self }
    }
}

/// Whether a sum gets smaller as its bound variable grows.
fn falls(index: Term) -> bool {
    match index.view() {
        (Op::Sub, &[c, rest]) if c.is_closed() => !falls(rest),
        (Op::Add | Op::Sub, parts) => parts.iter().any(|part| !part.is_closed() && falls(*part)),
        _ => false,
    }
}

impl Spans {
    pub fn of(&self, sequence: Term) -> Option<Span> {
        if let Some(declared) = self.0.get(&sequence) {
            return Some(*declared);
        }
        let point = |row: Term| row.is(Op::Pair).then(|| row.arg(0));
        match sequence.view() {
            (Op::Extension, rows) => Some(Span { first: point(rows[0])?, last: point(*rows.last()?)? }),
            (Op::Union, &[left, right]) => Some(self.of(left)?.joined(self.of(right)?)),
            (Op::Override, &[old, new]) => {
                let (old, new) = (self.of(old)?, self.of(new)?);
                let is_beyond = |end: Term| end.is(Op::Add) || end.is(Op::Card) && old.last.is(Op::Sub);
                Some(if is_beyond(new.last) || literal(old.last).is_some() { old.joined(new) } else { old })
            }
            (Op::DomRestrict, &[kept, inner]) if kept.is(Op::Nat) || kept.is(Op::Nat1) => {
                Some(Span { first: Term::number(u8::from(kept.is(Op::Nat1))), ..self.of(inner)? })
            }
            (Op::DomRestrict, &[kept, inner]) => self.of(inner).and(self.of_set(kept)),
            (Op::DomSubtract, &[cut, inner]) => Some(self.of(inner)?.without(self.of_set(cut)?)),
            (Op::Minus, &[inner, cut]) => Some(self.of(inner)?.without(self.of(cut)?)),
            (Op::Compose, &[shift, inner]) if matches!(shift.op(), Op::Succ | Op::Pred) => {
                let back = if shift.is(Op::Succ) { Op::Sub } else { Op::Add };
                self.of(inner)?.mapped(|end| Some(sum(back, end, Term::number(1))))
            }
            (Op::Compose, &[inner, _]) => self.of(inner).or_else(|| self.of_moved(sequence)),
            (Op::Lambda | Op::SetOf, [variables @ .., condition, row]) => {
                let index = point(*row)?;
                let i = *variables.iter().find(|i| solved(index, **i, index).is_some())?;
                let range = self.allowed(&condition.conjuncts(), i)?;
                Some(range.mapped(|end| Some(index.substitute(&[(i, end)])))?.ordered_by(index))
            }
            _ => None,
        }
    }

    /// The span of `(λi · P ∣ i + c) ; s`, where `P` names no interval.
    fn of_moved(&self, sequence: Term) -> Option<Span> {
        let (Op::Lambda, &[i, _, row]) = sequence.arg(0).view() else { return None };
        let inner = is_sequence(sequence.arg(1)).then(|| self.of(sequence.arg(1)))??;
        Some(inner.mapped(|end| solved(row.arg(1), i, end))?.ordered_by(row.arg(1)))
    }

    fn of_set(&self, set: Term) -> Option<Span> {
        match set.view() {
            (Op::Dom, &[sequence]) => self.of(sequence),
            (Op::Minus, &[whole, cut]) => Some(self.of_set(whole)?.without(self.of_set(cut)?)),
            _ => Span::of_interval(set),
        }
    }

    /// The values of `i` that the conditions allow. A comparison narrows the set that `i` is taken from.
    fn allowed(&self, conditions: &[Term], i: Term) -> Option<Span> {
        let whole = conditions.iter().find_map(|condition| self.confining(*condition, i));
        let (mut first, mut last) = (whole.map(|span| span.first), whole.map(|span| span.last));
        for condition in conditions {
            let (op @ (Op::Le | Op::Lt), &[low, high]) = condition.view() else { continue };
            let inwards = |step, end| if op == Op::Lt { sum(step, end, Term::number(1)) } else { end };
            if high == i && low.is_closed() {
                first = Some(inwards(Op::Add, low));
            } else if low == i && high.is_closed() {
                last = Some(inwards(Op::Sub, high));
            }
        }
        Some(Span { first: first?, last: last? })
    }

    /// The span to which a condition confines `i`.
    fn confining(&self, condition: Term, i: Term) -> Option<Span> {
        let (Op::In, &[member, set]) = condition.view() else { return None };
        match member.view() {
            _ if !set.is_closed() => None,
            (Op::Pair, &[index, _]) if index == i => self.of(set),
            _ if member == i => self.of_set(set),
            _ => None,
        }
    }
}
