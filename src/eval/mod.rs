//! Values, and the meaning of every operator on them. Shares no logic with the provers.
//!
//! An answer is exact or it is a [`Stop`]; a part that stops does not matter where the other
//! parts decide, as in `⊥ ∧ 1÷0=0`.

mod candidates;
mod expression;
mod member;
mod predicate;
mod ranges;
mod relation;
mod sets;
mod solve;
mod value;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::term::{OrderedMap, Term, Type};
pub use solve::{Flow, Search};
use value::Lazy;
pub use value::Value;

/// No set with more members than this is listed.
const MOST_MEMBERS: usize = 20_000;
const DEEPEST_RECURSION: usize = 200;

/// Why a formula has no known value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    /// A partial operator is used outside its domain.
    Undefined,
    /// The answer needs all of a set, or a number, that is infinite or too large.
    TooLarge,
    OutOfFuel,
}

pub type Evaluated<T = Value> = Result<T, Stop>;

/// The size of each carrier set.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Carriers {
    pub default: u32,
    pub sizes: OrderedMap<&'static str, u32>,
}

impl Carriers {
    pub fn size(&self, ty: Type) -> u32 {
        match ty {
            Type::Carrier(name) => self.sizes.get(name).copied().unwrap_or(self.default),
            other => unreachable!("{other} is not a carrier"),
        }
    }
}

/// A finite instance of the carrier sets, values for names, and a budget of work.
pub struct Evaluator {
    pub carriers: Carriers,
    values: FxHashMap<Term, Value>,
    /// Steps left; counted, not timed, so that results do not depend on the machine.
    pub fuel: u64,
    /// Names that a search gives a set expression as their value, unevaluated; it may use the name.
    pub definitions: Vec<(Term, Term)>,
    /// Functions `g(…, n)`, each with the position of its `n`, whose value at `n+1` depends on
    /// `n` only through their value at `n`, from 0 on.
    pub iterations: Vec<(Term, usize)>,
    /// How many values to try for a name that has too many to try all.
    pub breadth: usize,
    /// Set to try values in a random order.
    pub shuffle: Option<fastrand::Rng>,
    /// The fuel that one condition of the outermost search may take before it counts as too large.
    pub patience: Option<u64>,
    depth: usize,
}

impl Evaluator {
    pub fn new(carriers: Carriers, fuel: u64) -> Evaluator {
        Evaluator {
            carriers,
            values: FxHashMap::default(),
            fuel,
            definitions: Vec::new(),
            iterations: Vec::new(),
            breadth: 8,
            shuffle: None,
            patience: None,
            depth: 0,
        }
    }

    pub fn bind(&mut self, name: Term, value: Value) {
        self.values.insert(name, value);
    }

    pub fn get(&self, name: Term) -> Option<&Value> {
        self.values.get(&name)
    }

    fn spend(&mut self, steps: usize) -> Evaluated<()> {
        self.fuel = self.fuel.saturating_sub(steps as u64);
        if self.fuel == 0 { Err(Stop::OutOfFuel) } else { Ok(()) }
    }

    /// The truth of a predicate, with `patience` as a limit on this one evaluation.
    pub fn holds_patiently(&mut self, predicate: Term) -> Evaluated<bool> {
        let Some(patience) = self.patience.take() else { return self.holds(predicate) };
        let reserve = self.fuel.saturating_sub(patience);
        self.fuel -= reserve;
        let result = self.holds(predicate);
        (self.fuel, self.patience) = (self.fuel + reserve, Some(patience));
        result.map_err(|stop| if stop == Stop::OutOfFuel && reserve > 0 { Stop::TooLarge } else { stop })
    }

    /// Runs `body`, then gives `names` back the values that they had.
    fn scoped<T>(&mut self, names: impl Iterator<Item = Term>, body: impl FnOnce(&mut Self) -> T) -> T {
        let saved: Vec<(Term, Option<Value>)> = names.map(|name| (name, self.values.remove(&name))).collect();
        let result = body(self);
        for (name, value) in saved {
            match value {
                Some(value) => self.values.insert(name, value),
                None => self.values.remove(&name),
            };
        }
        result
    }

    fn suspend(&self, term: Term) -> Value {
        let captured =
            term.free().iter().filter_map(|name| Some((*name, self.get(*name)?.clone()))).collect();
        Value::Lazy(Rc::new(Lazy { term, captured }))
    }

    /// Runs `body` on a lazy set's expression, among the values that it captured.
    fn resume<T>(&mut self, lazy: &Lazy, body: impl FnOnce(&mut Self, Term) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth >= DEEPEST_RECURSION {
            return Err(Stop::TooLarge);
        }
        self.depth += 1;
        let result = self.scoped(lazy.captured.iter().map(|(name, _)| *name), |this| {
            this.values.extend(lazy.captured.iter().cloned());
            body(this, lazy.term)
        });
        self.depth -= 1;
        result
    }

    /// Three-valued `∀` over a list: one false item decides, whatever the others do.
    fn every<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        let mut verdict = Ok(true);
        for item in items {
            match test(self, item) {
                Ok(true) => {}
                decisive @ (Ok(false) | Err(Stop::OutOfFuel)) => return decisive,
                Err(stop) => verdict = verdict.and(Err(stop)),
            }
        }
        verdict
    }

    fn some<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        self.every(items, |this, item| test(this, item).map(|holds| !holds)).map(|none| !none)
    }
}
