//! A static that is made on first use.

use std::ops::Deref;
use std::sync::OnceLock;

use super::lasting;

/// As `LazyLock`, but if the work that makes the value is cancelled, the next use begins it again.
/// A `LazyLock` would stay poisoned, and fail every later proof of the process.
pub struct Lazy<T> {
    value: OnceLock<T>,
    make: fn() -> T,
}

impl<T> Lazy<T> {
    pub const fn new(make: fn() -> T) -> Lazy<T> {
        Lazy { value: OnceLock::new(), make }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.get_or_init(|| lasting((self.make)()))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering;

    use super::*;
    use crate::work::{Cancel, Stopped, checkpoint};

    #[test]
    fn a_value_whose_making_was_cancelled_is_made_again() {
        static TABLE: Lazy<u32> = Lazy::new(|| {
            checkpoint();
            7
        });
        let cancel = Cancel::default();
        let interrupted = cancel.guard(|| {
            cancel.flag().store(true, Ordering::Relaxed);
            *TABLE
        });
        assert_eq!((interrupted, *TABLE), (Err(Stopped::Interrupted), 7));
    }
}
