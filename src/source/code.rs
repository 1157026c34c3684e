//! What a diagnostic is about.

use std::fmt;

use serde::Serialize;

/// The names are part of the JSON report, so a code is never renamed. `docs/errors.md` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    // Files
    Unreadable,
    Encoding,
    Limit,
    MalformedXml,
    Unsupported,
    PassedOver,
    // Text
    Syntax,
    MissingEnd,
    MissingLabel,
    TrailingTheorem,
    Ambiguous,
    // Names
    Undeclared,
    Duplicate,
    InvalidName,
    ReservedName,
    OutOfReach,
    MissingComponent,
    Cycle,
    // Types
    TypeMismatch,
    Untyped,
    // Events
    Assignment,
    Initialisation,
    Refinement,
    Inclusion,
    Uninitialised,
    UnusedWitness,
    Convergence,
    ForgottenRefines,
    UnrefinedEvent,
    UnusedVariant,
    UnseenContext,
    VacuousExists,
    // Theories
    Definition,
    UnlistedTheory,
    // obligo.ron
    Setting,
    UnmatchedSetting,
    Link,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
