//! Bounds on input, far above any real model, past which loading is refused.

/// The depth of a formula's tree, in which a chain such as `a+b+c` counts one for each operator.
pub const FORMULA_DEPTH: usize = 2_000;
/// The length of a chain of `extends`, `sees`, `refines`, `includes` and imports.
pub const DEPENDENCY_DEPTH: usize = 1_000;
/// The nesting of XML elements.
pub const XML_DEPTH: usize = 200;
/// The folders that one search below a folder visits.
pub const FOLDERS: usize = 20_000;
/// The errors after which the rest of a text is not read.
pub const ERRORS_IN_A_FILE: usize = 200;
/// The variables and invariants that a machine has by inclusion, and the guards that an event has.
pub const INCLUDED_ELEMENTS: usize = 2_000;
/// The types, constructors and operators of all the theories that one component uses.
pub const THEORY_SYMBOLS: usize = 1_000;
/// The type instances of those symbols that one component needs.
pub const THEORY_INSTANCES: usize = 5_000;
/// The parts of a type in a formula, where there are theories.
pub const TYPE_SIZE: usize = 300;
/// The bytes of a type in such an instance, written out.
pub const TYPE_LENGTH: usize = 2_000;
/// The operators of one application of a theory's operator, once its definition has replaced it.
pub const EXPANDED_SIZE: usize = 100_000;
