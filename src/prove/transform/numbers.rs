//! Facts about remainders and powers, instantiated on the terms that occur.

use super::points::at_integers;
use super::split::each_piece;
use super::{Task, Ways};
use crate::encode::NUMBER_LEMMAS;
use crate::prove::select::{Reach, select};
use crate::simplify::normalise;
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_INSTANCES: usize = 12;

pub fn number_lemmas(task: &Task) -> Ways {
    each_piece(task, |piece| {
        // A statement about all divisors has no term that would trigger it.
        let remainders = piece.focus().flat_map(|f| f.ground_subterms()).filter(|term| term.is(Op::Mod));
        let divisors: OrderedSet<Term> =
            remainders.map(|term| term.arg(1)).filter(|n| piece.fixed.contains(n)).collect();
        let piece = at_integers(piece, &Vec::from_iter(divisors)).unwrap_or_else(|| piece.clone());
        let facts = select(&piece, Reach::Related(1), false).into_iter().rev().map(|fact| fact.formula);
        let mut terms: OrderedSet<Term> =
            piece.focus().chain(facts).flat_map(|f| f.ground_subterms()).collect();
        terms.retain(|term| matches!(term.op(), Op::Mod | Op::Div | Op::Power));
        let found = NUMBER_LEMMAS.iter().flat_map(|lemma| {
            let instances = matches(&lemma.trigger, &terms).into_iter();
            instances.map(|values| normalise(lemma.statement.substitute(&values)))
        });
        let found: Vec<Term> = found.take(MOST_INSTANCES).collect();
        (!found.is_empty()).then(|| piece.assuming(Term::all(found)))
    })
}

/// Each way in which all the patterns occur among `terms`.
fn matches(patterns: &[Term], terms: &OrderedSet<Term>) -> Vec<Substitution> {
    patterns.iter().fold(vec![Substitution::new()], |partial, pattern| {
        let extend = |values: &Substitution, term: Term| {
            let mut values = values.clone();
            bind(*pattern, term, &mut values).then_some(values)
        };
        partial.iter().flat_map(|values| terms.iter().filter_map(|term| extend(values, *term))).collect()
    })
}

/// Operators in patterns are binary, so a longer sum or product matches as its last operand and the others.
fn bind(pattern: Term, term: Term, values: &mut Substitution) -> bool {
    match (pattern.args(), term.args()) {
        _ if pattern.is_var() => match values.iter().find(|(name, _)| *name == pattern) {
            Some((_, value)) => *value == term,
            None => {
                values.push((pattern, term));
                true
            }
        },
        (&[left, right], [others @ .., last]) if pattern.op() == term.op() && !others.is_empty() => {
            let others = if let [only] = others { *only } else { term.op().of(others) };
            bind(left, others, values) && bind(right, *last, values)
        }
        _ => pattern == term,
    }
}
