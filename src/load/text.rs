//! Reads `.eventb` text, and CamilleX's dialect of it.

use std::rc::Rc;

use rossi::formula::Span;
use rossi::{EventStatus, LabeledAction, LabeledPredicate, NamedElement, ParseError};

use super::notation::Respelled;
use super::raw::{Component, Event, File, Labelled, Name, Origin};
use super::source::Source;
use crate::model::{Convergence, Diagnostic, INITIALISATION};

pub fn parse(source: Source) -> File {
    let parsed = Rc::new(Respelled::file(&source.text));
    let origin =
        Origin { source: Rc::new(source), offset: 0, parsed: Some(parsed.clone()), attribute: false };
    let reader = Reader { origin, parsed };
    if let Some(refusal) = reader.refuse_extensions() {
        return refusal;
    }
    let result = rossi::parse_components_with_recovery(&reader.parsed.text);
    let mut errors = Vec::new();
    for error in &result.errors {
        match error {
            ParseError::MultipleErrors(all) => {
                errors.extend(all.iter().map(|e| reader.origin.syntax_error(e)))
            }
            one => errors.push(reader.origin.syntax_error(one)),
        }
    }
    errors.extend(reader.overridden_headers());
    errors.dedup_by_key(|error| error.place.line);
    let components = result.component.into_iter().flatten().map(|c| reader.component(c)).collect();
    File { components, errors }
}

struct Reader {
    origin: Origin,
    parsed: Rc<Respelled>,
}

impl Reader {
    /// `includes M` would otherwise be read as two more contexts to see.
    fn refuse_extensions(&self) -> Option<File> {
        let mut start = 0;
        for line in self.parsed.text.split_inclusive('\n') {
            let mut words = line.split_whitespace().map(str::to_lowercase);
            let feature = match words.next().as_deref() {
                Some("includes" | "synchronises") => Some("machine inclusion"),
                Some("theory") => Some("the Theory plug-in"),
                _ => None,
            };
            if let Some(feature) = feature
                && words.next().is_some_and(|word| word.starts_with(char::is_alphabetic))
            {
                let message = format!("this model needs {feature}, which obligo does not support");
                let error = self.origin.error_at(Some(Span { start, end: start }), message);
                return Some(File { components: Vec::new(), errors: vec![error] });
            }
            start += line.len();
        }
        None
    }

    /// The parser keeps only the last of two INITIALISATIONs, and of two statuses for one event.
    fn overridden_headers(&self) -> Vec<Diagnostic> {
        let text = &self.parsed.text;
        let words: Vec<&str> = text.split_whitespace().collect();
        let is = |at: usize, options: &[&str]| {
            words.get(at).is_some_and(|word| options.iter().any(|o| word.eq_ignore_ascii_case(o)))
        };
        let statuses = ["ordinary", "convergent", "anticipated"];
        let (mut errors, mut initialised, mut has_status) = (Vec::new(), false, false);
        for (at, word) in words.iter().enumerate() {
            let mut fault = None;
            if is(at, &["machine"]) && (at == 0 || is(at - 1, &["end"])) {
                initialised = false;
            } else if is(at, &["event"]) {
                has_status = at > 0 && is(at - 1, &statuses);
                let repeated = is(at + 1, &[INITIALISATION]) && std::mem::replace(&mut initialised, true);
                fault = repeated.then_some("duplicate label `INITIALISATION`");
            } else if is(at, &["status"]) && is(at + 1, &statuses) && has_status {
                fault = Some("this event already has a status");
            }
            let start = word.as_ptr() as usize - text.as_ptr() as usize;
            errors
                .extend(fault.map(|message| self.origin.error_at(Some(Span { start, end: start }), message)));
        }
        errors
    }

    fn name(&self, text: &str, span: Option<Span>) -> Name {
        let offset = self.parsed.original_offset(span.map_or(0, |span| span.start));
        Name { text: text.to_owned(), origin: Origin { offset, ..self.origin.clone() } }
    }

    /// The parser keeps no position for a reference, so look for it after the component's name.
    fn reference(&self, text: &str, after: Option<Span>) -> Name {
        let from = after.map_or(0, |span| span.end);
        let found = self.parsed.text.get(from..).and_then(|rest| rest.find(text));
        self.name(text, found.map(|at| Span { start: from + at, end: from + at }))
    }

    fn names(&self, elements: &[NamedElement]) -> Vec<Name> {
        elements.iter().map(|element| self.name(&element.name, element.span)).collect()
    }

    fn label(&self, label: Option<&str>, span: Option<Span>) -> Name {
        self.name(label.unwrap_or_default().trim_end_matches(':'), span)
    }

    fn predicates(&self, all: Vec<LabeledPredicate>) -> Vec<Labelled<rossi::Predicate>> {
        let convert = |p: LabeledPredicate| Labelled {
            label: self.label(p.label.as_deref(), p.span),
            theorem: p.is_theorem,
            formula: p.predicate,
        };
        all.into_iter().map(convert).collect()
    }

    fn actions(&self, all: Vec<LabeledAction>) -> Vec<Labelled<rossi::ActionBody>> {
        let convert = |a: LabeledAction| Labelled {
            label: self.label(a.label.as_deref(), a.span),
            theorem: false,
            formula: a.action,
        };
        all.into_iter().map(convert).collect()
    }

    fn component(&self, component: rossi::Component) -> Component {
        let at = component.name_span();
        let name = self.name(component.name(), at);
        let references = |names: &[String]| names.iter().map(|name| self.reference(name, at)).collect();
        match component {
            rossi::Component::Context(context) => Component {
                contexts: references(&context.extends),
                sets: self.names(&context.sets),
                declared: self.names(&context.constants),
                predicates: self.predicates(context.axioms),
                ..Component::new(name, false)
            },
            rossi::Component::Machine(machine) => {
                let initialisation = machine.initialisation.map(|event| Event {
                    extended: event.extended,
                    witnesses: self.predicates([event.with, event.witnesses].concat()),
                    actions: self.actions(event.actions),
                    ..Event::new(self.name(INITIALISATION, event.name_span.or(event.span)))
                });
                let variant = |v: &rossi::Variant| Labelled {
                    label: self.label(Some(v.effective_label()), v.span),
                    theorem: false,
                    formula: v.expression.clone(),
                };
                Component {
                    contexts: references(&machine.sees),
                    refines: machine.refines.map(|name| self.reference(&name, at)),
                    declared: self.names(&machine.variables),
                    predicates: self.predicates(machine.invariants),
                    variants: machine.variants.iter().map(variant).collect(),
                    events: initialisation
                        .into_iter()
                        .chain(machine.events.into_iter().map(|event| self.event(event)))
                        .collect(),
                    ..Component::new(name, true)
                }
            }
        }
    }

    fn event(&self, event: rossi::Event) -> Event {
        let initialises = event.name.eq_ignore_ascii_case(INITIALISATION);
        Event {
            name: self.name(if initialises { INITIALISATION } else { &event.name }, event.name_span),
            convergence: match event.status {
                Some(EventStatus::Convergent) => Convergence::Convergent,
                Some(EventStatus::Anticipated) => Convergence::Anticipated,
                _ => Convergence::Ordinary,
            },
            extended: event.extended,
            refines: event.refines.iter().map(|r| self.name(&r.name, r.span.or(event.name_span))).collect(),
            parameters: self.names(&event.parameters),
            guards: self.predicates(event.guards),
            witnesses: self.predicates([event.with, event.witnesses].concat()),
            actions: self.actions(event.actions),
        }
    }
}
