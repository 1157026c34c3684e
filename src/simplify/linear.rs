//! Finds linear inequalities over the integers contradictory, by Fourier–Motzkin elimination.

use std::collections::{BTreeMap, BTreeSet};

use egg::Id;

use crate::term::{Op, Term};

const MOST_ROWS: usize = 200;

/// `constant + Σ factor ∗ class ≥ 0`. Where a number overflows the row is dropped, which only weakens.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    factors: BTreeMap<Id, i64>,
    constant: i64,
}

impl Row {
    /// `low + gap ≤ high`, in which each term that is not linear stands for its class.
    pub fn at_most(low: Term, gap: i64, high: Term, class: &impl Fn(Term) -> Id) -> Option<Row> {
        let mut row = Row { constant: -gap, ..Row::default() };
        row.add(high, 1, class)?;
        row.add(low, -1, class)?;
        row.tightened()
    }

    fn add(&mut self, term: Term, times: i64, class: &impl Fn(Term) -> Id) -> Option<()> {
        let scaled = |number: Term| i64::try_from(number.as_number()?).ok()?.checked_mul(times);
        match term.view() {
            (Op::Number(_), _) => self.constant = self.constant.checked_add(scaled(term)?)?,
            (Op::Add, &[a, b]) => self.add(a, times, class).and(self.add(b, times, class))?,
            (Op::Sub, &[a, b]) => self.add(a, times, class).and(self.add(b, times.checked_neg()?, class))?,
            (Op::Neg, &[a]) => self.add(a, times.checked_neg()?, class)?,
            (Op::Mul, &[a, b]) if a.as_number().is_some() => self.add(b, scaled(a)?, class)?,
            (Op::Mul, &[a, b]) if b.as_number().is_some() => self.add(a, scaled(b)?, class)?,
            _ => self.add_class(class(term), times)?,
        }
        Some(())
    }

    fn add_class(&mut self, class: Id, times: i64) -> Option<()> {
        let factor = self.factors.entry(class).or_default();
        *factor = factor.checked_add(times)?;
        Some(())
    }

    /// Divided by the factors' common divisor. The sum is whole, so the constant rounds down.
    fn tightened(mut self) -> Option<Row> {
        self.factors.retain(|_, factor| *factor != 0);
        let mut divisor = 0;
        for factor in self.factors.values() {
            let mut other = factor.checked_abs()?;
            while other != 0 {
                (divisor, other) = (other, divisor % other);
            }
        }
        self.factors.values_mut().for_each(|factor| *factor /= divisor);
        self.constant = self.constant.div_euclid(divisor.max(1));
        Some(self)
    }

    /// The sum in which `class` cancels; its factor is positive here and negative in `upper`.
    fn without(&self, class: Id, upper: &Row) -> Option<Row> {
        let mut sum = Row::default();
        for (row, times) in [(self, upper.factors[&class].checked_neg()?), (upper, self.factors[&class])] {
            sum.constant = sum.constant.checked_add(row.constant.checked_mul(times)?)?;
            for (class, factor) in &row.factors {
                sum.add_class(*class, factor.checked_mul(times)?)?;
            }
        }
        sum.tightened()
    }
}

/// If this is false, there may still be no solution.
pub fn is_contradictory(mut rows: BTreeSet<Row>) -> bool {
    while !rows.iter().any(|row| row.factors.is_empty() && row.constant < 0) {
        let mut bounds: BTreeMap<Id, [Vec<&Row>; 2]> = BTreeMap::new();
        for row in &rows {
            for (class, factor) in &row.factors {
                bounds.entry(*class).or_default()[usize::from(*factor < 0)].push(row);
            }
        }
        let cheapest = bounds.iter().min_by_key(|(_, [lower, upper])| lower.len() * upper.len());
        let Some((class, [lower, upper])) = cheapest.filter(|_| rows.len() <= MOST_ROWS) else {
            return false;
        };
        let sums = lower.iter().flat_map(|low| upper.iter().filter_map(|high| low.without(*class, high)));
        rows = rows.iter().filter(|row| !row.factors.contains_key(class)).cloned().chain(sums).collect();
    }
    true
}
