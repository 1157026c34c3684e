//! Places in the user's files, and messages about them.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A position in a source file. Lines and columns count from 1; line 0 means the whole file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub file: Arc<str>,
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub fn whole(file: &str) -> Place {
        Place { file: file.into(), line: 0, column: 0 }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.file),
            line => write!(f, "{}:{line}:{}", self.file, self.column),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// An error or a warning about a model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Diagnostic {
    pub place: Place,
    pub severity: Severity,
    pub message: String,
    /// The offending text, and the position in it (in characters) that the message is about.
    pub excerpt: Option<(String, usize)>,
}

impl Diagnostic {
    pub fn about_file(file: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&Place::whole(file), message)
    }

    pub fn at(place: &Place, message: impl Into<String>) -> Diagnostic {
        Diagnostic { place: place.clone(), severity: Severity::Error, message: message.into(), excerpt: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{}: {severity}: {}", self.place, self.message)?;
        if let Some((text, position)) = &self.excerpt {
            // A window keeps a very long line from burying the message.
            let skipped = position.saturating_sub(100);
            let blank = |c: char| if c.is_control() { ' ' } else { c };
            let shown: String = text.chars().skip(skipped).take(200).map(blank).collect();
            write!(f, "\n  | {}\n  | {}^", shown.trim_end(), " ".repeat(position - skipped))?;
        }
        Ok(())
    }
}
