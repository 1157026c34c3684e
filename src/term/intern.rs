//! Tables that keep one copy of each value for the life of the process.
#![expect(clippy::disallowed_types, reason = "an empty table is made without a checkpoint")]

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{LazyLock, Mutex};

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::Type;

type Table<T> = LazyLock<Mutex<FxHashSet<&'static T>>>;

fn intern<T>(table: &Table<T>, value: &T, own: impl FnOnce() -> Box<T>) -> &'static T
where
    T: Eq + Hash + ?Sized,
    &'static T: Borrow<T>,
{
    let mut table = table.lock().unwrap();
    table.get(value).copied().unwrap_or_else(|| {
        let kept: &'static T = Box::leak(own());
        table.insert(kept);
        kept
    })
}

pub fn name(text: &str) -> &'static str {
    static NAMES: Table<str> = LazyLock::new(Mutex::default);
    intern(&NAMES, text, || text.into())
}

pub(super) fn number(value: &IBig) -> &'static IBig {
    static NUMBERS: Table<IBig> = LazyLock::new(Mutex::default);
    intern(&NUMBERS, value, || Box::new(value.clone()))
}

pub(super) fn ty(value: Type) -> &'static Type {
    static TYPES: Table<Type> = LazyLock::new(Mutex::default);
    intern(&TYPES, &value, || Box::new(value))
}
