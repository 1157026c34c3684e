//! Reads the structure of `.eventb` text, of CamilleX's dialects, and of text copied from Rodin.

mod elements;
mod events;
mod reader;
mod tokens;

use std::rc::Rc;

use super::raw::{Component, File, Inclusion, Kind, Name};
use crate::source::{Code, Source, suggestion};
use elements::Element;
use reader::Reader;
pub use tokens::comment;

const CONTEXT_CLAUSES: &[&str] = &["extends", "sets", "constants", "axioms", "theorems", "end"];
const MACHINE_CLAUSES: &[&str] =
    &["refines", "sees", "variables", "invariants", "theorems", "variant", "events", "end"];
/// Keywords of CamilleX. Elsewhere they may be names, so in a list of names they count only before a label.
const CAMILLEX_CLAUSES: &[&str] =
    &["set", "constant", "axiom", "variable", "invariant", "theorem", "variants", "records", "record"];

pub fn parse(source: Source, is_camillex: bool) -> File {
    if source.text.trim_start().starts_with("package(load_event_b_project(") {
        return File { is_from_prob: true, ..File::default() };
    }
    let source = Rc::new(source);
    let (mut reader, mut file) = (Reader::new(&source, is_camillex), File::default());
    loop {
        match reader.component() {
            Some(component) => file
                .components
                .push(Component { diagnostics: std::mem::take(&mut reader.diagnostics), ..component }),
            // Stray text may be the rest of a component that ended too early.
            None => match file.components.last_mut() {
                Some(last) => last.diagnostics.append(&mut reader.diagnostics),
                None => file.errors.append(&mut reader.diagnostics),
            },
        }
        reader.skip_decorations();
        if reader.at_end() {
            return file;
        }
    }
}

impl Reader<'_> {
    fn misspelt(&self, keywords: &[&str]) -> Option<String> {
        suggestion(self.peek(0).text, keywords)
    }

    fn component(&mut self) -> Option<Component> {
        let Some(kind) = [Kind::Context, Kind::Machine].into_iter().find(|kind| self.eat(kind.word())) else {
            let keywords = ["context", "machine"];
            let help =
                self.peek(0).is("theory").then(|| "theories are read from Rodin's `.tuf` files".into());
            self.report(self.expected("`context` or `machine`").with_help(help.or(self.misspelt(&keywords))));
            self.skip_to(&keywords);
            return None;
        };
        let mut component = Component::new(self.name(&format!("the {}", kind.word()))?, kind);
        loop {
            self.skip_decorations();
            if self.eat("end") {
                return Some(component);
            }
            if self.at_end() || self.peek(0).is_any(&["context", "machine"]) {
                if !self.is_camillex {
                    let message = format!("the {} `{}` has no `end`", kind.word(), component.name.text);
                    self.report(self.error(Code::MissingEnd, message).with_help("put `end` here".to_owned()));
                }
                return Some(component);
            }
            let (was_read, clauses) = match kind {
                Kind::Context => (self.context_clause(&mut component), CONTEXT_CLAUSES),
                _ => (self.machine_clause(&mut component), MACHINE_CLAUSES),
            };
            if !was_read {
                self.stray_clause(clauses);
            }
        }
    }

    fn stray_clause(&mut self, clauses: &[&str]) {
        if self.peek(0).is_any(&["records", "record"]) {
            self.report(
                self.error(Code::Unsupported, "this model needs records, which obligo does not support"),
            );
        } else {
            let expected = format!("`{}` or `end`", clauses[..clauses.len() - 1].join("`, `"));
            self.report(self.expected(&expected).with_help(self.misspelt(clauses)));
        }
        self.skip_to(&[clauses, &["event"]].concat());
    }

    /// Whether the next word ends a list of names.
    fn at_clause(&self, clauses: &[&str]) -> bool {
        let (word, after) = (self.peek(0), self.peek(1));
        let starts_line = word.starts_line && !after.starts_line && after.kind == tokens::Kind::Word;
        let is_camillex_clause = word.is_any(CAMILLEX_CLAUSES)
            && (after.kind == tokens::Kind::Label
                || self.is_camillex && !self.used_as_names.contains(word.text));
        let is_inclusion = word.is("includes") && (self.is_camillex || starts_line);
        word.is_any(clauses) || is_camillex_clause || is_inclusion || self.at_event_with_clause()
    }

    fn list(&mut self, clauses: &[&str]) -> Vec<Name> {
        self.names(|next| next.at_clause(clauses))
    }

    /// Axioms or invariants, which may start with a theorem and no keyword.
    fn predicates(&mut self, component: &mut Component, keywords: [&str; 2]) -> bool {
        let kind = if self.eat("theorems") {
            Element::Theorem
        } else if keywords.iter().any(|word| self.eat(word))
            || self.peek(0).is("theorem") && self.label_length(1) > 0
        {
            Element::Predicate
        } else {
            return false;
        };
        component.predicates.extend(self.elements(kind));
        true
    }

    fn context_clause(&mut self, context: &mut Component) -> bool {
        if self.peek(0).is("extends") {
            context.contexts.extend(self.references("a context", |next| next.at_clause(CONTEXT_CLAUSES)));
        } else if self.eat("sets") || self.eat("set") {
            context.sets.extend(self.list(CONTEXT_CLAUSES));
            while self.peek(0).text == "=" && self.peek(1).text == "{" {
                self.enumerated_set(context);
                context.sets.extend(self.list(CONTEXT_CLAUSES));
            }
        } else if self.eat("constants") || self.eat("constant") {
            context.declared.extend(self.list(CONTEXT_CLAUSES));
        } else {
            return self.predicates(context, ["axioms", "axiom"]);
        }
        true
    }

    /// `COLOR = {red, green}` is classical B.
    fn enumerated_set(&mut self, context: &Component) {
        let error = self.error(Code::Syntax, "syntax error: Event-B has no enumerated sets");
        let mut members = Vec::new();
        self.advance(1);
        while ["{", ","].contains(&self.peek(0).text) && self.peek(1).kind == tokens::Kind::Word {
            members.push(self.peek(1).text);
            self.advance(2);
        }
        self.eat("}");
        self.eat(";");
        let set = context.sets.last().map_or("S", |set| &set.text);
        let (constants, parts) = (members.join(" "), members.join("}, {"));
        self.report(error.with_help(format!(
            "write `constants {constants}`, and the axiom `partition({set}, {{{parts}}})`"
        )));
    }

    fn machine_clause(&mut self, machine: &mut Component) -> bool {
        if self.peek(0).is("refines") && machine.refines.is_some() {
            self.report(self.error(Code::Duplicate, "a machine refines only one other"));
            self.advance(2);
        } else if self.eat("refines") {
            machine.refines = self.name("the abstract machine");
        } else if self.peek(0).is("sees") {
            machine.contexts.extend(self.references("a context", |next| next.at_clause(MACHINE_CLAUSES)));
        } else if self.eat("includes") {
            machine.includes.extend(self.inclusion());
        } else if self.eat("variables") || self.eat("variable") {
            machine.declared.extend(self.list(MACHINE_CLAUSES));
        } else if self.eat("variant") || self.eat("variants") {
            machine.variants.extend(self.elements(Element::Variant));
        } else if self.at_event() || self.at_rodin_event() {
            machine.events.extend(self.event());
        } else {
            return self.eat("events") || self.predicates(machine, ["invariants", "invariant"]);
        }
        true
    }

    fn inclusion(&mut self) -> Option<Inclusion> {
        let first = self.name("the included machine")?;
        let (project, machine) =
            if self.eat(".") { (Some(first), self.name("the included machine")?) } else { (None, first) };
        let prefixes = if self.eat("as") { self.list(MACHINE_CLAUSES) } else { Vec::new() };
        Some(Inclusion { project, machine, prefixes })
    }
}
