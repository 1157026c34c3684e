//! Bounds on input, far above any real model, past which loading is refused.

pub const FILE_BYTES: u64 = 64 << 20;
pub const ARCHIVE_BYTES: u64 = 256 << 20;
/// The depth of a formula's tree, in which a chain such as `a+b+c` counts one for each operator.
pub const FORMULA_DEPTH: usize = 2_000;
/// The length of a chain of `extends`, `sees` and `refines`.
pub const DEPENDENCY_DEPTH: usize = 500;
