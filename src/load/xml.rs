//! Reads Rodin's `.bum` and `.buc` files, with the line of every element.

use std::rc::Rc;

use rossi::{ActionBody, Expression, ParseError, Predicate};
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use super::notation::Respelled;
use super::raw::{Component, Event, File, Labelled, Name, Origin};
use super::source::Source;
use crate::model::{Convergence, Diagnostic};

const CORE: &str = "org.eventb.core.";

/// Parts of the names of plug-in elements that change what a model means.
const UNSUPPORTED: [(&str, &str); 4] = [
    ("org.eventb.theory", "the Theory plug-in"),
    ("inclusion", "machine inclusion"),
    ("ch.ethz.eventb.modularisation", "the modularisation plug-in"),
    ("ac.soton.eventb.records", "the Records plug-in"),
];

type Parsed<T> = FxHashMap<String, (Rc<Respelled>, Rc<Result<T, ParseError>>)>;

/// Refinements repeat most of their formulas, so each text is parsed once.
#[derive(Default)]
pub struct FormulaCache {
    predicates: Parsed<Predicate>,
    expressions: Parsed<Expression>,
    actions: Parsed<ActionBody>,
}

pub fn parse(source: Source, name: &str, cache: &mut FormulaCache) -> File {
    let source = Rc::new(source);
    let mut reader = Reader { source: source.clone(), errors: Vec::new() };
    let components = match Document::parse(&source.text) {
        Ok(document) => reader.component(document.root_element(), name, cache).into_iter().collect(),
        Err(error) => {
            let line = error.pos().row as usize;
            let offset = source.text.split_inclusive('\n').take(line - 1).map(str::len).sum();
            reader.errors.push(source.error(offset, format!("malformed XML: {error}")));
            Vec::new()
        }
    };
    File { components, errors: reader.errors }
}

struct Reader {
    source: Rc<Source>,
    errors: Vec<Diagnostic>,
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|a| a.name().strip_prefix(CORE) == Some(name)).map(|a| a.value())
}

impl Reader {
    fn origin(&self, node: Node) -> Origin {
        Origin { source: self.source.clone(), offset: node.range().start, parsed: None, attribute: false }
    }

    fn complain(&mut self, node: Node, message: String) {
        self.errors.push(self.origin(node).error(message));
    }

    fn name(&mut self, node: Node, key: &str) -> Option<Name> {
        let Some(text) = attribute(node, key) else {
            self.complain(node, format!("this element has no `{CORE}{key}`"));
            return None;
        };
        Some(Name { text: text.trim().replace(['\n', '\r'], " "), origin: self.origin(node) })
    }

    fn formula<T: Clone>(
        &mut self,
        node: Node,
        key: &str,
        cache: &mut Parsed<T>,
        parse: fn(&str) -> Result<T, ParseError>,
    ) -> Option<Labelled<T>> {
        let text = self.name(node, key)?;
        let (parsed, result) = cache.entry(text.text).or_insert_with(|| {
            let respelled = Respelled::formula(attribute(node, key).unwrap_or_default());
            let result = parse(&respelled.text);
            (Rc::new(respelled), Rc::new(result))
        });
        let origin = Origin { parsed: Some(parsed.clone()), attribute: true, ..text.origin };
        let label = match attribute(node, "label") {
            None if key == "expression" => rossi::DEFAULT_VARIANT_LABEL.to_owned(),
            _ => self.name(node, "label")?.text,
        };
        match &**result {
            Ok(formula) => {
                let theorem = attribute(node, "theorem") == Some("true");
                Some(Labelled { label: Name { text: label, origin }, theorem, formula: formula.clone() })
            }
            Err(error) => {
                self.errors.push(origin.syntax_error(error));
                None
            }
        }
    }

    fn predicate(&mut self, node: Node, cache: &mut FormulaCache) -> Option<Labelled<Predicate>> {
        self.formula(node, "predicate", &mut cache.predicates, rossi::parse_predicate_str)
    }

    /// Diagrams and animation settings of plug-ins are passed over; nothing else is.
    fn foreign(&mut self, node: Node) {
        let tag = node.tag_name().name();
        let extension =
            node.attributes().find(|a| a.name().ends_with(".ePackageURI")).map_or("", |a| a.value());
        match UNSUPPORTED.iter().find(|(mark, _)| tag.contains(mark) || extension.contains(mark)) {
            Some((_, feature)) => {
                self.complain(node, format!("this model needs {feature}, which obligo does not support"));
            }
            None if tag.starts_with(CORE) => self.complain(node, format!("`{tag}` is not expected here")),
            None => {}
        }
    }

    fn component(&mut self, root: Node, name: &str, cache: &mut FormulaCache) -> Option<Component> {
        let is_machine = match root.tag_name().name().strip_prefix(CORE) {
            Some("machineFile") => true,
            Some("contextFile") => false,
            _ => {
                self.complain(root, "this is neither a Rodin machine nor a Rodin context".into());
                return None;
            }
        };
        let mut read = Component::new(Name { text: name.to_owned(), origin: self.origin(root) }, is_machine);
        for node in root.children().filter(Node::is_element) {
            match (node.tag_name().name().strip_prefix(CORE).unwrap_or_default(), is_machine) {
                ("extendsContext", false) | ("seesContext", true) => {
                    read.contexts.extend(self.name(node, "target"))
                }
                ("refinesMachine", true) if read.refines.is_none() => {
                    read.refines = self.name(node, "target")
                }
                ("carrierSet", false) => read.sets.extend(self.name(node, "identifier")),
                ("constant", false) | ("variable", true) => {
                    read.declared.extend(self.name(node, "identifier"))
                }
                ("axiom", false) | ("invariant", true) => read.predicates.extend(self.predicate(node, cache)),
                // Files from before Rodin 1.0 have an element of their own for theorems.
                ("theorem", _) => {
                    read.predicates
                        .extend(self.predicate(node, cache).map(|p| Labelled { theorem: true, ..p }));
                }
                ("variant", true) => {
                    let parse = rossi::parse_expression_str;
                    read.variants.extend(self.formula(node, "expression", &mut cache.expressions, parse));
                }
                ("event", true) => read.events.extend(self.event(node, cache)),
                _ => self.foreign(node),
            }
        }
        Some(read)
    }

    fn event(&mut self, element: Node, cache: &mut FormulaCache) -> Option<Event> {
        let mut event = Event::new(self.name(element, "label")?);
        event.extended = ["extended", "inherited"].iter().any(|key| attribute(element, key) == Some("true"));
        match attribute(element, "convergence") {
            None | Some("0") => {}
            Some("1") => event.convergence = Convergence::Convergent,
            Some("2") => event.convergence = Convergence::Anticipated,
            Some(other) => self.complain(element, format!("`{other}` is not a convergence status")),
        }
        for node in element.children().filter(Node::is_element) {
            match node.tag_name().name().strip_prefix(CORE).unwrap_or_default() {
                "refinesEvent" => event.refines.extend(self.name(node, "target")),
                "parameter" | "variable" => event.parameters.extend(self.name(node, "identifier")),
                "guard" => event.guards.extend(self.predicate(node, cache)),
                "witness" => event.witnesses.extend(self.predicate(node, cache)),
                "action" => {
                    event.actions.extend(self.formula(
                        node,
                        "assignment",
                        &mut cache.actions,
                        rossi::parse_action_str,
                    ));
                }
                _ => self.foreign(node),
            }
        }
        Some(event)
    }
}
