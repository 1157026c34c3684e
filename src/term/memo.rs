//! A table of results that threads share.

use std::hash::Hash;
use std::sync::RwLock;

use rustc_hash::FxHashMap;

/// Remembers a pure function. Two threads may compute one entry twice; neither waits.
pub struct Memo<K, V>(RwLock<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RwLock::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.read().unwrap().get(&key) {
            return known.clone();
        }
        let value = compute();
        self.0.write().unwrap().insert(key, value.clone());
        value
    }
}
