//! Keeps one node for each term, and frees those that only a failed attempt has needed.
//!
//! A node that is first made during an [`attempt`] is a *draft* of that attempt. It stops being one when the
//! attempt succeeds, when another thread makes the same term, or when it is put into a shared table. So only
//! its own attempt holds a draft, and the arguments of a node that is no draft are no drafts.
#![expect(clippy::disallowed_types, reason = "an empty table is made without a checkpoint")]

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard};

use rustc_hash::FxHashMap;

use super::{Node, Term};

/// In place of the number of an attempt.
const NOBODY: u64 = 0;

thread_local! {
    static ATTEMPT: Cell<u64> = const { Cell::new(NOBODY) };
    /// What the attempt has made, arguments first. Some may have stopped being drafts.
    static MADE: RefCell<Vec<*mut Node>> = const { RefCell::new(Vec::new()) };
}

/// The attempt whose draft a node is.
pub(super) struct Owner(AtomicU64);

impl Owner {
    pub fn current() -> Owner {
        Owner(AtomicU64::new(ATTEMPT.get()))
    }

    fn get(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }

    fn is_another(&self) -> bool {
        ![NOBODY, ATTEMPT.get()].contains(&self.get())
    }

    fn clear(&self) {
        self.0.store(NOBODY, Ordering::Release);
    }
}

type Shard = FxHashMap<u128, &'static Node>;

fn shard(fingerprint: u128) -> MutexGuard<'static, Shard> {
    static SHARDS: LazyLock<[Mutex<Shard>; 32]> = LazyLock::new(Default::default);
    SHARDS[(fingerprint >> 123) as usize].lock().unwrap()
}

/// The caller holds the node's arguments, so no other attempt has those as drafts.
pub(super) fn node(fingerprint: u128, make: impl FnOnce() -> Node) -> &'static Node {
    crate::work::tick();
    if let Some(known) = take_up(&shard(fingerprint), fingerprint) {
        return known;
    }
    // Outside the lock, which a failed type check would otherwise poison.
    let node = Box::new(make());
    let mut shard = shard(fingerprint);
    take_up(&shard, fingerprint).unwrap_or_else(|| {
        let pointer = Box::into_raw(node);
        if ATTEMPT.get() != NOBODY {
            MADE.with_borrow_mut(|made| made.push(pointer));
        }
        // SAFETY: it comes from a box, and `discard_drafts` frees it only when nobody holds it.
        let node = unsafe { &*pointer };
        shard.insert(fingerprint, node);
        node
    })
}

/// A node of the shard, which its owner cannot free while the shard is locked, nor afterwards.
fn take_up(shard: &Shard, fingerprint: u128) -> Option<&'static Node> {
    let node = *shard.get(&fingerprint)?;
    if node.owner.is_another() {
        node.owner.clear();
    }
    Some(node)
}

/// The term with this fingerprint, unless it is gone or the draft of another attempt.
pub(super) fn find(fingerprint: u128) -> Option<Term> {
    let shard = shard(fingerprint);
    shard.get(&fingerprint).filter(|node| !node.owner.is_another()).map(|node| Term(node))
}

impl Term {
    pub(super) fn is_draft(self) -> bool {
        self.0.owner.get() != NOBODY
    }

    /// Lets this term outlive the attempt.
    pub(super) fn keep(self) {
        if self.is_draft() {
            self.args().iter().for_each(|arg| arg.keep());
            self.0.owner.clear();
        }
    }
}

/// Readies a value for a shared table: all terms that this thread has made so far will stay.
pub fn lasting<T>(value: T) -> T {
    for pointer in MADE.take() {
        // SAFETY: a node is freed only after it has left the list.
        unsafe { &*pointer }.owner.clear();
    }
    value
}

/// Runs `work`. If that gives `None` or unwinds, frees the terms that only it has needed.
///
/// # Safety
///
/// Work that fails must leave no term behind, except in a [`Memo`](super::Memo), in a [`Lazy`](super::Lazy),
/// or through [`lasting`]. It must hand no term to another thread.
pub unsafe fn attempt<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    struct End;
    impl Drop for End {
        fn drop(&mut self) {
            discard_drafts();
            ATTEMPT.set(NOBODY);
        }
    }

    static NEXT: AtomicU64 = AtomicU64::new(NOBODY + 1);
    if ATTEMPT.get() != NOBODY {
        return work();
    }
    ATTEMPT.set(NEXT.fetch_add(1, Ordering::Relaxed));
    let _end = End;
    work().map(lasting)
}

fn discard_drafts() {
    // A node goes before its arguments, or another thread could find it without them.
    for pointer in MADE.take().into_iter().rev() {
        // SAFETY: only this function frees a node, once, for it is in one list.
        let node = unsafe { &*pointer };
        let mut shard = shard(node.fingerprint);
        if node.owner.get() != NOBODY {
            shard.remove(&node.fingerprint);
            drop(shard);
            // SAFETY: only its attempt held the draft, that has ended, and nobody can find it any more.
            drop(unsafe { Box::from_raw(pointer) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Lazy, Memo, Op, Type};

    /// A term that no other test makes.
    fn sum(name: &str) -> Term {
        Op::Add.of([Term::var(&format!("store {name}"), Type::Int), Term::number(1)])
    }

    /// Whether the term that `work` makes in a failing attempt is still there afterwards, and its first argument.
    fn survives(work: impl FnOnce() -> Term) -> [bool; 2] {
        let mut fingerprints = [0; 2];
        let fail = || {
            let term = work();
            fingerprints = [term, term.arg(0)].map(|term| term.0.fingerprint);
            None::<()>
        };
        unsafe { attempt(fail) };
        fingerprints.map(|fingerprint| shard(fingerprint).contains_key(&fingerprint))
    }

    #[test]
    fn a_failed_attempt_frees_what_only_it_has_made() {
        assert_eq!(survives(|| sum("new")), [false, false]);
        let old = sum("old");
        assert_eq!(survives(|| Op::Neg.of([old])), [false, true]);
        assert_eq!(survives(|| sum("old")), [true, true]);
    }

    #[test]
    fn an_attempt_that_is_stopped_frees_its_terms_too() {
        let mut fingerprint = 0;
        let endless = || -> Option<()> {
            fingerprint = sum("stopped").0.fingerprint;
            loop {
                crate::work::tick();
            }
        };
        assert_eq!(crate::work::metered(100, || unsafe { attempt(endless) }), None);
        assert!(fingerprint != 0 && !shard(fingerprint).contains_key(&fingerprint));
    }

    #[test]
    fn the_terms_of_a_successful_attempt_stay() {
        let term = unsafe { attempt(|| Some(sum("won"))) }.unwrap();
        assert!(!term.is_draft() && term == sum("won"));
    }

    #[test]
    fn a_term_in_a_shared_table_stays() {
        static TABLE: Lazy<Term> = Lazy::new(|| sum("lazy"));
        let (memo, sparing) = (Memo::default(), Memo::default());
        assert_eq!(survives(|| *TABLE), [true, true]);
        assert_eq!(survives(|| memo.get_or(0, || sum("memo"))), [true, true]);
        assert_eq!(survives(|| sparing.get_or_sparingly(0u128, || sum("value"))), [true, true]);
    }

    #[test]
    fn a_sparing_table_keeps_nothing_else_and_nothing_about_a_draft() {
        let (memo, key) = (Memo::default(), sum("key"));
        let aside = || (sum("aside"), memo.get_or_sparingly(key, || key)).0;
        assert_eq!(survives(aside), [false, false]);
        assert_eq!(survives(|| memo.get_or_sparingly(sum("draft"), || sum("about"))), [false, false]);
    }

    #[test]
    fn a_term_that_another_thread_makes_meanwhile_stays() {
        let both = || (sum("both"), std::thread::spawn(|| sum("both")).join().unwrap()).0;
        assert_eq!(survives(both), [true, true]);
    }

    #[test]
    fn a_normal_form_that_was_freed_is_made_again() {
        let x = Term::var("store bound", Type::Int);
        let all = Term::forall(&[x], x.at_most(sum("normal")));
        assert_eq!(survives(|| Op::Not.of([all.alpha_normal()])), [false, false]);
        assert!(all.alpha_normal().arg(1).arg(1) == sum("normal") && all.alpha_normal() != all);
    }

    #[test]
    fn threads_that_make_and_drop_the_same_terms_always_find_them_whole() {
        let build = |round: usize| (0..20).fold(sum(&format!("race {}", round / 50)), |t, _| Op::Neg.of([t]));
        let fail = |round: usize| {
            assert_eq!(build(round).subterms().len(), 23);
            None::<()>
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..5_000).for_each(|round| _ = unsafe { attempt(|| fail(round)) }));
            }
        });
    }
}
