//! Components as they were written, before their formulas are parsed.

use std::ops::Range;
use std::rc::Rc;

use super::theory::written;
use crate::model::Convergence;
use crate::source::{Code, Diagnostic, Place, Source, printable};

/// Where a name or a formula was written.
#[derive(Clone)]
pub struct Origin {
    pub source: Rc<Source>,
    /// In XML, the element's opening tag.
    pub span: Range<usize>,
    pub attribute: Option<Rc<Attribute>>,
}

/// What messages show in place of a line of XML.
pub struct Attribute {
    /// Such as "guard grd1 of event open".
    pub element: String,
    pub value: String,
}

impl Origin {
    pub fn place(&self) -> Place {
        self.source.place(self.span.start)
    }

    pub fn text(&self) -> &str {
        match &self.attribute {
            Some(attribute) => &attribute.value,
            None => &self.source.text[self.span.clone()],
        }
    }

    /// The same XML element, as if this were its attribute's value.
    pub fn reading(&self, value: &str) -> Origin {
        let element = self.attribute.as_ref().map_or(String::new(), |attribute| attribute.element.clone());
        Origin { attribute: Some(Rc::new(Attribute { element, value: value.to_owned() })), ..self.clone() }
    }

    pub fn is_xml(&self) -> bool {
        self.attribute.is_some()
    }

    pub fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        self.error_at(code, 0..self.text().len(), message)
    }

    /// An error about a part of `text()`.
    pub fn error_at(&self, code: Code, part: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let Some(attribute) = &self.attribute else {
            let within = |offset: usize| (self.span.start + offset).min(self.span.end);
            return self.source.error(code, within(part.start)..within(part.end), message);
        };
        let tag = self.source.error(code, self.span.clone(), message);
        let error = Diagnostic { element: Some(printable(&attribute.element)), excerpt: None, ..tag };
        if attribute.value.is_empty() {
            error
        } else {
            error.showing(&attribute.value.replace('\n', " "), part)
        }
    }

    /// The first place in `text()` where `word` stands by itself, or else all of it.
    pub fn find_word(&self, word: &str) -> Range<usize> {
        let (text, in_word) = (self.text(), |c: char| c.is_alphanumeric() && c != 'λ' || "_'".contains(c));
        let alone = |span: &Range<usize>| {
            !text[..span.start].ends_with(in_word) && !text[span.end..].starts_with(in_word)
        };
        text.match_indices(word).map(|(at, _)| at..at + word.len()).find(alone).unwrap_or(0..text.len())
    }
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub origin: Origin,
}

impl Name {
    /// Names go into every report, so this is where they lose their control characters.
    pub fn new(text: &str, origin: Origin) -> Name {
        Name { text: printable(&text.trim().replace(['\n', '\r'], " ")), origin }
    }

    pub fn error(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        self.origin.error(code, message)
    }
}

#[derive(Clone)]
pub struct Labelled {
    /// Empty for an action that was written without one.
    pub label: Name,
    pub theorem: bool,
    pub formula: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Context,
    Machine,
    Theory,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Kind::Context => "context",
            Kind::Machine => "machine",
            Kind::Theory => "theory",
        }
    }
}

/// A context, a machine or a theory; each leaves the others' fields empty.
#[derive(Clone)]
pub struct Component {
    pub name: Name,
    pub kind: Kind,
    /// What a context extends, or a machine sees.
    pub contexts: Vec<Name>,
    pub refines: Option<Name>,
    pub includes: Vec<Inclusion>,
    pub sets: Vec<Name>,
    /// Constants or variables.
    pub declared: Vec<Name>,
    /// Axioms or invariants.
    pub predicates: Vec<Labelled>,
    pub variants: Vec<Labelled>,
    pub events: Vec<Event>,
    pub theory: written::Theory,
    /// What the reader found to say about it.
    pub diagnostics: Vec<Diagnostic>,
}

impl Component {
    pub fn new(name: Name, kind: Kind) -> Component {
        Component {
            name,
            kind,
            contexts: Vec::new(),
            refines: None,
            includes: Vec::new(),
            sets: Vec::new(),
            declared: Vec::new(),
            predicates: Vec::new(),
            variants: Vec::new(),
            events: Vec::new(),
            theory: written::Theory::default(),
            diagnostics: Vec::new(),
        }
    }

    /// Those of a context or a machine.
    pub fn formulas(&self) -> impl Iterator<Item = &Origin> {
        let in_events =
            self.events.iter().flat_map(|event| [&event.guards, &event.witnesses, &event.actions]);
        [&self.predicates, &self.variants].into_iter().chain(in_events).flatten().map(|part| &part.formula)
    }
}

/// `includes machine as prefixes`
#[derive(Clone)]
pub struct Inclusion {
    pub project: Option<Name>,
    pub machine: Name,
    pub prefixes: Vec<Name>,
}

/// `synchronises prefix.event`
#[derive(Clone)]
pub struct Synchronisation {
    pub prefix: Option<Name>,
    pub event: Name,
}

#[derive(Clone)]
pub struct Event {
    pub name: Name,
    pub convergence: Convergence,
    pub extended: bool,
    /// Whether what it inherits may be written out again, as Rodin's editor shows it.
    pub repeats_inherited: bool,
    pub refines: Vec<Name>,
    pub synchronises: Vec<Synchronisation>,
    pub parameters: Vec<Name>,
    pub guards: Vec<Labelled>,
    pub witnesses: Vec<Labelled>,
    pub actions: Vec<Labelled>,
}

impl Event {
    pub fn new(name: Name) -> Event {
        Event {
            name,
            convergence: Convergence::Ordinary,
            extended: false,
            repeats_inherited: false,
            refines: Vec::new(),
            synchronises: Vec::new(),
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
    /// Those that belong to no component.
    pub errors: Vec<Diagnostic>,
    /// Whether it is the Prolog that ProB saves under the ending `.eventb`.
    pub is_from_prob: bool,
}
