//! Components as they were written, before names and types are checked.

use std::rc::Rc;

use rossi::formula::Span;
use rossi::{ActionBody, Expression, ParseError, Predicate};

use super::notation::Respelled;
use super::source::Source;
use crate::model::{Convergence, Diagnostic, Place};

/// Where an element was written, and how to find the parts of its formula.
#[derive(Clone)]
pub struct Origin {
    pub source: Rc<Source>,
    pub offset: usize,
    /// The text that the parser saw, which spans refer to.
    pub parsed: Option<Rc<Respelled>>,
    /// Whether that text is one XML attribute, not the whole file.
    pub attribute: bool,
}

impl Origin {
    pub fn place(&self) -> Place {
        self.source.place(self.offset)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.error_at(None, message)
    }

    pub fn error_at(&self, span: Option<Span>, message: impl Into<String>) -> Diagnostic {
        match (&self.parsed, span) {
            (Some(parsed), _) if self.attribute => {
                let start = parsed.text.floor_char_boundary(span.map_or(0, |span| span.start));
                let excerpt = Some((parsed.text.clone(), parsed.text[..start].chars().count()));
                Diagnostic { excerpt, ..self.source.error(self.offset, message) }
            }
            (Some(parsed), Some(span)) => self.source.error(parsed.original_offset(span.start), message),
            _ => self.source.error(self.offset, message),
        }
    }

    /// The first place in this element's formula where `word` stands by itself.
    pub fn find_word(&self, word: &str) -> Option<Span> {
        let parsed = self.parsed.as_ref()?;
        let from = if self.attribute { 0 } else { parsed.new_offset(self.offset) };
        let in_word = |c: char| c.is_alphanumeric() || "_@'".contains(c);
        let text = parsed.text.get(from..)?;
        let next_label = text.match_indices('@').nth(1).map_or(text.len(), |(at, _)| at);
        let alone = |at: &usize| {
            !text[..*at].ends_with(in_word)
                && (word.ends_with('(') || !text[at + word.len()..].starts_with(in_word))
        };
        let start = from + text[..next_label].match_indices(word).map(|(at, _)| at).find(alone)?;
        Some(Span { start, end: start + word.len() })
    }

    pub fn syntax_error(&self, error: &ParseError) -> Diagnostic {
        let span = error.span().or_else(|| {
            let ((line, column), text) = (error.position()?, &self.parsed.as_ref()?.text);
            let line_start: usize =
                text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
            let start =
                line_start + text[line_start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>();
            Some(Span { start, end: start })
        });
        self.error_at(span, format!("syntax error: {}", describe(error)))
    }
}

fn describe(error: &ParseError) -> String {
    match error {
        ParseError::PestError { message, .. } => {
            let last = message.lines().next_back().unwrap_or_default();
            last.trim().trim_start_matches("= ").to_owned()
        }
        ParseError::RecoverableError { source: Some(cause), .. } => describe(cause),
        ParseError::RecoverableError { message, .. } | ParseError::ClauseError { message, .. } => {
            message.clone()
        }
        ParseError::UnknownInfixOperator { name, .. } => {
            format!("expected an operator or a label before `{name}`")
        }
        other => other.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
    }
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub origin: Origin,
}

pub struct Labelled<T> {
    pub label: Name,
    pub theorem: bool,
    pub formula: T,
}

/// A context or a machine; each leaves the other's fields empty.
pub struct Component {
    pub name: Name,
    pub is_machine: bool,
    /// What a context extends, or a machine sees.
    pub contexts: Vec<Name>,
    pub refines: Option<Name>,
    pub sets: Vec<Name>,
    /// Constants or variables.
    pub declared: Vec<Name>,
    /// Axioms or invariants.
    pub predicates: Vec<Labelled<Predicate>>,
    pub variants: Vec<Labelled<Expression>>,
    pub events: Vec<Event>,
}

impl Component {
    pub fn new(name: Name, is_machine: bool) -> Component {
        Component {
            name,
            is_machine,
            contexts: Vec::new(),
            refines: None,
            sets: Vec::new(),
            declared: Vec::new(),
            predicates: Vec::new(),
            variants: Vec::new(),
            events: Vec::new(),
        }
    }
}

pub struct Event {
    pub name: Name,
    pub convergence: Convergence,
    pub extended: bool,
    pub refines: Vec<Name>,
    pub parameters: Vec<Name>,
    pub guards: Vec<Labelled<Predicate>>,
    pub witnesses: Vec<Labelled<Predicate>>,
    pub actions: Vec<Labelled<ActionBody>>,
}

impl Event {
    pub fn new(name: Name) -> Event {
        Event {
            name,
            convergence: Convergence::Ordinary,
            extended: false,
            refines: Vec::new(),
            parameters: Vec::new(),
            guards: Vec::new(),
            witnesses: Vec::new(),
            actions: Vec::new(),
        }
    }
}

/// All that could be read from one file.
#[derive(Default)]
pub struct File {
    pub components: Vec<Component>,
    pub errors: Vec<Diagnostic>,
}
