//! Results through the cache.

use std::any::{Any, type_name};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Prover;
use crate::solver::{remembered, watched};
use crate::term::fingerprint;

impl Prover {
    /// A cache key for anything that depends on `what` and on the options.
    pub fn key(&self, what: impl std::hash::Hash) -> u128 {
        fingerprint((what, self.options.budget.to_bits(), self.options.simplify))
    }

    /// `compute`, once in this run; `what` must hold all that it depends on.
    pub fn recall<T: Any + Send + Sync>(
        &self,
        what: impl std::hash::Hash,
        compute: impl FnOnce() -> T,
    ) -> Arc<T> {
        let known = remembered(&self.memory, fingerprint((what, type_name::<T>())), || Arc::new(compute()));
        known.downcast().expect("the key holds the type")
    }

    /// `compute`, through the cache; `what` must hold all that it depends on.
    pub fn remember<T: Serialize + DeserializeOwned>(
        &self,
        what: impl std::hash::Hash,
        compute: impl FnOnce() -> T,
    ) -> T {
        let key = self.key(what);
        self.options.cache.get(key).unwrap_or_else(|| {
            let (value, repeatable) = watched(compute);
            if repeatable {
                self.options.cache.put(key, &value);
            }
            value
        })
    }
}
