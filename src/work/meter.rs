//! A budget that is counted in steps, so that it ends at the same point on any machine.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

struct Spent;

/// The result of `work`, unless it takes more than this many [`tick`](super::tick)s. An enclosing meter
/// stands still meanwhile, so that it does not matter whether a result was remembered or is made anew.
pub fn metered<T>(steps: u64, work: impl FnOnce() -> T) -> Option<T> {
    Steps(steps).spend(work)
}

/// A budget that several pieces of work draw on.
pub struct Steps(pub u64);

impl Steps {
    /// As [`metered`], with the steps that are left.
    pub fn spend<T>(&mut self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = STEPS_LEFT.replace(self.0);
        let result = panic::catch_unwind(AssertUnwindSafe(work));
        self.0 = STEPS_LEFT.replace(outer);
        match result {
            Ok(value) => Some(value),
            Err(payload) if payload.is::<Spent>() => None,
            Err(payload) => panic::resume_unwind(payload),
        }
    }
}

#[inline]
pub(super) fn count_step() {
    match STEPS_LEFT.get().checked_sub(1) {
        Some(left) => STEPS_LEFT.set(left),
        None if std::thread::panicking() => {}
        None => panic::resume_unwind(Box::new(Spent)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::work::tick;

    #[test]
    fn work_ends_at_its_own_budget_and_inner_work_is_not_charged_to_it() {
        let work = |steps: u64| (0..steps).for_each(|_| tick());
        assert_eq!(metered(10, || work(10)), Some(()));
        assert_eq!(metered(10, || work(11)), None);
        assert_eq!(metered(10, || (metered(50, || work(99)), work(10))), Some((None, ())));
        let mut shared = Steps(10);
        assert_eq!([6, 6].map(|steps| shared.spend(|| work(steps))), [Some(()), None]);
    }
}
