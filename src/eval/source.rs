//! Which variable a search binds next, and where its values come from.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::sets::{MOST_SETS, subset};
use super::solve::tolerate;
use super::{Evaluated, Evaluator, Stop, Value};
use crate::term::{Op, Term, Type};

/// A quantifier ranges over all subsets of at most this many members.
const MOST_SUBSET_MEMBERS: usize = 16;
/// A quantifier ranges over at most this many integers, and only if it has the fuel for them.
const MOST_COUNTED: usize = 2_000_000;
/// The fuel that one round of a quantifier is expected to take.
const FUEL_PER_ROUND: u64 = 16;

/// Values to try for a pattern of variables.
pub struct Source {
    pub pattern: Term,
    pub values: Values,
    pub complete: bool,
}

impl Source {
    fn single(pattern: Term, value: Value, complete: bool) -> Source {
        Source { pattern, values: Values::Listed(Arc::new([value])), complete }
    }

    /// Less is better.
    fn rank(&self) -> (bool, usize) {
        (!self.complete, if self.complete { self.values.len() } else { 0 })
    }
}

pub enum Values {
    Listed(Arc<[Value]>),
    /// All subsets of these, which are too many to store.
    Subsets(Arc<[Value]>),
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Values::Listed(values) => values.len(),
            Values::Subsets(members) => 1 << members.len(),
        }
    }

    pub fn get(&self, index: usize) -> Value {
        match self {
            Values::Listed(values) => values[index].clone(),
            Values::Subsets(members) => subset(members, index),
        }
    }
}

/// Whether a value of this term tells the values of its unbound variables.
pub(super) fn is_pattern(term: Term, unbound: &[Term]) -> bool {
    match term.view() {
        _ if !term.mentions_any(unbound) => true,
        (Op::Pair, &[left, right]) => is_pattern(left, unbound) && is_pattern(right, unbound),
        (Op::Add | Op::Sub, &[inner, step]) => step.as_number().is_some() && is_pattern(inner, unbound),
        _ => term.is_var(),
    }
}

/// The variables that a condition will confine once other variables are known.
fn waiting(unbound: &[Term], conditions: &[Term]) -> FxHashSet<Term> {
    let confines = |c: &&Term| matches!(c.op(), Op::In | Op::Subset | Op::Eq) && c.arg(0).is_var();
    let waits = |c: &&Term| c.arg(1).mentions_any(unbound) && !c.arg(1).mentions(c.arg(0));
    conditions.iter().filter(confines).filter(waits).map(|condition| condition.arg(0)).collect()
}

impl Evaluator {
    /// The complete source with the fewest values, or else a sample.
    pub(super) fn best_source(&mut self, unbound: &[Term], conditions: &[Term]) -> Evaluated<Source> {
        let mut defined = Vec::new();
        let open = self.definitions.iter().copied().filter(|definition| unbound.contains(&definition.name));
        for definition in Vec::from_iter(open) {
            let name = definition.name;
            if definition.value.free().iter().all(|other| *other == name || !unbound.contains(other)) {
                return Ok(Source::single(name, self.define(definition), false));
            }
            defined.push(name);
        }
        let usable = |pattern: Term, known: Term| {
            let open = pattern.mentions_any(unbound) && !pattern.mentions_any(&defined);
            open && !known.mentions_any(unbound) && is_pattern(pattern, unbound)
        };
        let mut domains: Vec<(Term, Term)> = Vec::new();
        for condition in conditions {
            match condition.view() {
                (Op::Eq, &[left, right]) => {
                    for (pattern, known) in [(left, right), (right, left)] {
                        if !pattern.mentions_any(&defined)
                            && let Some(source) = self.unbuilt(pattern, known, unbound)?
                        {
                            return Ok(source);
                        }
                        if usable(pattern, known)
                            && let Some(value) = tolerate(self.value(known))?
                        {
                            return Ok(Source::single(pattern, value, true));
                        }
                    }
                }
                (Op::In, &[pattern, set]) if usable(pattern, set) => domains.push((pattern, set)),
                (Op::Subset | Op::ProperSubset, &[pattern, set]) if usable(pattern, set) => {
                    domains.push((pattern, Op::Pow.of([set])));
                }
                (Op::Partition, [whole, parts @ ..]) => {
                    let open = parts.iter().filter(|part| usable(**part, *whole));
                    domains.extend(open.map(|part| (*part, Op::Pow.of([*whole]))));
                }
                _ => {}
            }
        }
        let undefined = || unbound.iter().copied().filter(|variable| !defined.contains(variable));
        let waiting = waiting(unbound, conditions);
        let mut ready: Vec<Term> = undefined().filter(|name| !waiting.contains(name)).collect();
        if ready.is_empty() {
            ready.extend(undefined().next());
        }
        // An integer's bounds come from all the conditions together.
        ready.retain(|name| name.ty() == Type::Int || domains.iter().all(|(pattern, _)| pattern != name));
        domains.retain(|(pattern, _)| !ready.contains(pattern));
        domains.extend(ready.into_iter().map(|variable| (variable, variable.ty().universe())));
        domains.sort_by_cached_key(|(pattern, _)| (pattern.ty().is_set(), waiting.contains(pattern)));
        self.smallest(domains, unbound, conditions)
    }

    fn smallest(
        &mut self,
        domains: Vec<(Term, Term)>,
        unbound: &[Term],
        conditions: &[Term],
    ) -> Evaluated<Source> {
        let mut best: Option<Source> = None;
        for (pattern, set) in domains {
            if let Some(known) = &best {
                // Sets of sets are costly to list, so they come last and only the first of them is tried.
                let costly = pattern.ty().is_set() && (known.complete || known.pattern.ty().is_set());
                if costly || known.rank() <= (false, 1) {
                    break;
                }
            }
            let source = self.source(pattern, set, unbound, conditions)?;
            if best.as_ref().is_none_or(|known| source.rank() < known.rank()) {
                best = Some(source);
            }
        }
        best.ok_or(Stop::TooLarge)
    }

    fn source(
        &mut self,
        pattern: Term,
        set: Term,
        unbound: &[Term],
        conditions: &[Term],
    ) -> Evaluated<Source> {
        if let Some(row) = self.row(pattern, set, unbound)? {
            return Ok(row);
        }
        let found = match pattern.ty() == Type::Int && pattern.is_var() && set.is_universe() {
            true => Some(Value::of_ranges(self.bounds(pattern, conditions, unbound)?.0)),
            false => tolerate(self.value(set))?,
        };
        let set = found.map_or_else(|| self.value(pattern.ty().universe()), Ok)?;
        let (values, complete) = self.values_in(&set)?;
        Ok(Source { pattern, values, complete })
    }

    /// For `a ↦ b ∈ relation` with one side known, the other side's values, without a pass over the table.
    fn row(&mut self, pattern: Term, relation: Term, unbound: &[Term]) -> Evaluated<Option<Source>> {
        let (known, pattern, relation) = match pattern.view() {
            (Op::Pair, &[left, right]) if !left.mentions_any(unbound) => (left, right, relation),
            (Op::Pair, &[left, right]) if !right.mentions_any(unbound) => (right, left, relation.inverse()),
            _ => return Ok(None),
        };
        let images = tolerate(self.value(known).and_then(|known| self.images(relation, &known)))?;
        Ok(images.map(|images| Source { pattern, values: Values::Listed(images.into()), complete: true }))
    }

    /// Members of `set` to try, and whether they are all of them.
    fn values_in(&mut self, set: &Value) -> Evaluated<(Values, bool)> {
        let rounds = usize::try_from(self.fuel / FUEL_PER_ROUND).unwrap_or(usize::MAX).min(MOST_COUNTED);
        let counted = || set.members_up_to(if self.deciding { rounds } else { 0 });
        if let Ok(all) = set.members().or_else(|_| counted()) {
            self.spend(all.len() / 16)?;
            return Ok((Values::Listed(all), true));
        }
        if let Value::Lazy(lazy) = set
            && self.deciding
            && lazy.term.is(Op::Pow)
            && let Some(base) = tolerate(self.resume(lazy, |this, term| this.members(term.arg(0))))?
            && base.len() <= MOST_SUBSET_MEMBERS
            && (1 << base.len()).max(MOST_SETS as u64) * 50 < self.fuel
        {
            return Ok((Values::Subsets(base), true));
        }
        Ok((Values::Listed(self.some_members(set)?.0.into()), false))
    }
}
