//! A table of results that threads share.

use std::hash::Hash;
use std::sync::{Arc, RwLock};

use rustc_hash::FxHashMap;

use super::{Term, lasting};

/// Remembers a pure function. Two threads may compute one entry twice; neither waits.
pub struct Memo<K, V>(RwLock<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RwLock::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        self.get_or_insert(key, || lasting(compute()))
    }

    /// For use within an [`attempt`](super::attempt), which can then still free its other terms.
    /// Nothing is remembered about the attempt's own terms.
    pub fn get_or_sparingly(&self, key: K, compute: impl FnOnce() -> V) -> V
    where
        K: HoldsTerms,
        V: HoldsTerms,
    {
        if key.terms().any(Term::is_draft) {
            return compute();
        }
        self.get_or_insert(key, || {
            let value = compute();
            value.terms().for_each(Term::keep);
            value
        })
    }

    fn get_or_insert(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.read().unwrap().get(&key) {
            return known.clone();
        }
        let value = compute();
        self.0.write().unwrap().insert(key, value.clone());
        value
    }
}

/// # Safety
///
/// `terms` must leave none out, or that one may be freed while a [`Memo`] holds it.
pub unsafe trait HoldsTerms {
    fn terms(&self) -> impl Iterator<Item = Term>;
}

// SAFETY: it is the term.
unsafe impl HoldsTerms for Term {
    fn terms(&self) -> impl Iterator<Item = Term> {
        std::iter::once(*self)
    }
}

// SAFETY: a fingerprint holds no term.
unsafe impl HoldsTerms for u128 {
    fn terms(&self) -> impl Iterator<Item = Term> {
        std::iter::empty()
    }
}

// SAFETY: both parts are listed.
unsafe impl HoldsTerms for (Term, Vec<Term>) {
    fn terms(&self) -> impl Iterator<Item = Term> {
        self.0.terms().chain(self.1.iter().copied())
    }
}

// SAFETY: it holds just what it points to.
unsafe impl<T: HoldsTerms> HoldsTerms for Arc<T> {
    fn terms(&self) -> impl Iterator<Item = Term> {
        T::terms(self)
    }
}
