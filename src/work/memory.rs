//! How much memory each thread, and the whole process, has taken and not given back.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

/// The system's allocator, with a count. Under any other, the counts stay 0 and no limit is reached.
pub struct CountingAllocator;

thread_local! {
    /// Less what this thread has freed, which other threads may have allocated.
    static OWN: Cell<isize> = const { Cell::new(0) };
    /// The part of `OWN` that is in `TOTAL`. An atomic step for each allocation would be too slow.
    static SHARED: Cell<isize> = const { Cell::new(0) };
}

static TOTAL: AtomicIsize = AtomicIsize::new(0);

fn count(gained: usize, lost: usize) {
    OWN.set(OWN.get().wrapping_add_unsigned(gained).wrapping_sub_unsigned(lost));
}

// SAFETY: each method hands its arguments to `System` unchanged, and counting neither allocates nor panics.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size(), 0);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(0, layout.size());
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size, layout.size());
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[cfg(test)]
#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// The bytes that the process holds, as far as each thread has told by calling this.
pub(super) fn total() -> isize {
    let change = OWN.get() - SHARED.replace(OWN.get());
    TOTAL.fetch_add(change, Ordering::Relaxed) + change
}

/// What one piece of work on one thread may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// For the whole process.
    limit: isize,
    /// The thread's count when the work began.
    start: isize,
    share: isize,
}

impl Allowance {
    /// Work that stays below this is never the one that is stopped.
    const LEAST: isize = 2 << 20;

    /// A quarter of what is left: not all formulas are freed, and later work needs room too.
    pub fn new(megabytes: usize) -> Allowance {
        let limit = isize::try_from(megabytes.saturating_mul(1 << 20)).unwrap_or(isize::MAX);
        Allowance { limit, start: OWN.get(), share: (limit - total().max(0)) / 4 }
    }

    pub fn is_spent(&self) -> bool {
        let taken = OWN.get() - self.start;
        taken > Allowance::LEAST && (taken > self.share || total() > self.limit)
    }
}
