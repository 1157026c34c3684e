//! What all long work needs, whatever it is about: threads, a way to stop, and a cache.

mod cache;
mod cancel;
mod memory;
mod meter;
mod parallel;

pub use cache::{Cache, write_atomically};
pub use cancel::{Cancel, Stopped, checkpoint, tick};
pub use memory::CountingAllocator;
pub use meter::{Steps, metered};
pub use parallel::{in_parallel, on_deep_stack};
