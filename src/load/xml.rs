//! Reads Rodin's XML files, with the line of every element.

use std::rc::Rc;

use roxmltree::{Document, Node};
use rustc_hash::FxHashSet;

use super::limits;
use super::raw::{Attribute, Component, Event, File, Kind, Labelled, Name, Origin};
use crate::model::Convergence;
use crate::source::{Code, Diagnostic, Source};

const CORE: &str = "org.eventb.core.";

/// Parts of the names of plug-in elements that change what a model means.
const UNSUPPORTED: [(&str, &str); 4] = [
    ("org.eventb.theory", "an early version of the Theory plug-in"),
    ("ch.ethz.eventb.modularisation", "the modularisation plug-in"),
    ("ac.soton.eventb.records", "the Records plug-in"),
    (".timedeventb.", "the Timed Event-B plug-in"),
];

pub fn parse(source: Source, name: &str) -> File {
    let source = Rc::new(source);
    let read = document(&source).and_then(|document| {
        Reader { source: source.clone(), errors: Vec::new() }.component(document.root_element(), name)
    });
    match read {
        Ok(component) => File { components: vec![component], ..File::default() },
        Err(error) => File { errors: vec![*error], ..File::default() },
    }
}

pub fn document(source: &Source) -> Result<Document<'_>, Box<Diagnostic>> {
    let fail = |code, at: usize, message| Box::new(Diagnostic::new(code, &source.place(at), message));
    let document = Document::parse(&source.text).map_err(|error| {
        let at = source.offset(error.pos().row as usize, error.pos().col as usize);
        fail(Code::MalformedXml, at, format!("malformed XML: {error}"))
    })?;
    // The parser does not recur on nested elements, so the limit can wait for its tree.
    let is_too_deep =
        |node: &Node| node.is_element() && node.ancestors().nth(limits::XML_DEPTH + 1).is_some();
    if let Some(node) = document.descendants().find(is_too_deep) {
        let message = format!("elements are nested more than {} deep", limits::XML_DEPTH);
        return Err(fail(Code::Limit, node.range().start, message));
    }
    Ok(document)
}

/// The last part of a dotted name.
pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name().rsplit('.').next().unwrap_or_default()
}

/// An attribute of Rodin's core or of the Theory plug-in.
pub fn attribute<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let is_key =
        |name: &str| [CORE, "org.eventb.theory.core."].iter().any(|p| name.strip_prefix(p) == Some(key));
    node.attributes().find(|attribute| is_key(attribute.name())).map(|attribute| attribute.value())
}

/// "guard grd1 of event open"
fn describe(node: Node) -> String {
    let one = |node: Node| {
        let spaced = |c: char| if c.is_uppercase() { format!(" {}", c.to_lowercase()) } else { c.into() };
        let kind: String = tag(node).chars().map(spaced).collect();
        match ["label", "identifier", "target"].iter().find_map(|key| attribute(node, key)) {
            Some(name) => format!("{kind} {}", name.trim()),
            None => kind,
        }
    };
    let owners = node.ancestors().skip(1).filter(|owner| owner.parent_element().is_some());
    std::iter::once(node).chain(owners).map(one).collect::<Vec<_>>().join(" of ")
}

pub struct Reader {
    pub source: Rc<Source>,
    pub errors: Vec<Diagnostic>,
}

impl Reader {
    pub fn origin(&self, node: Node, value: &str) -> Origin {
        let attribute = Attribute { element: describe(node), value: value.to_owned() };
        let start = node.range().start;
        let end = node.attributes().next_back().map_or(start, |last| last.range().end);
        Origin { source: self.source.clone(), span: start..end, attribute: Some(Rc::new(attribute)) }
    }

    pub fn complain(&mut self, node: Node, code: Code, message: String) {
        self.errors.push(self.origin(node, "").error(code, message));
    }

    pub fn value(&mut self, node: Node, key: &str) -> Option<Origin> {
        let value = attribute(node, key).map(|value| self.origin(node, value));
        if value.is_none() {
            self.complain(node, Code::MalformedXml, format!("this element has no {key}"));
        }
        value
    }

    pub fn name(&mut self, node: Node, key: &str) -> Option<Name> {
        self.value(node, key).map(|origin| Name::new(origin.text(), origin.clone()))
    }

    /// False if it is absent.
    fn flag(&mut self, node: Node, key: &str) -> bool {
        let value = attribute(node, key).unwrap_or_default().trim().to_ascii_lowercase();
        if !["true", "false", ""].contains(&value.as_str()) {
            self.complain(node, Code::MalformedXml, format!("`{key}` must be `true` or `false`"));
        }
        value == "true"
    }

    pub fn labelled(&mut self, node: Node, key: &str) -> Option<Labelled> {
        let formula = self.value(node, key)?;
        let label = match attribute(node, "label").map(str::trim) {
            None if key == "expression" => rossi::DEFAULT_VARIANT_LABEL,
            None | Some("") => {
                self.errors.push(formula.error(Code::MissingLabel, "this needs a label"));
                return None;
            }
            Some(label) => label,
        };
        let theorem = self.flag(node, "theorem");
        Some(Labelled { label: Name::new(label, formula.clone()), theorem, formula })
    }

    /// Diagrams and animation settings of plug-ins are passed over; nothing else is.
    fn foreign(&mut self, node: Node) {
        let tag = node.tag_name().name();
        if let Some((_, feature)) = UNSUPPORTED.iter().find(|(mark, _)| is_from(node, mark)) {
            self.complain(
                node,
                Code::Unsupported,
                format!("this model needs {feature}, which obligo does not support"),
            );
        } else if is_from(node, "inclusion") && !is_flattened(node) {
            let message = "this machine inclusion was never written out; give obligo the `.bumx` file";
            self.complain(node, Code::Inclusion, message.into());
        } else if tag.starts_with(CORE) {
            self.complain(node, Code::MalformedXml, "this element is not expected here".into());
        }
    }

    fn component(mut self, root: Node, name: &str) -> Result<Component, Box<Diagnostic>> {
        let name = Name::new(name, self.origin(root, ""));
        if ["theoryRoot", "deployedTheoryRoot"].contains(&tag(root)) {
            return Ok(self.theory(root, name));
        }
        let kind = match root.tag_name().name().strip_prefix(CORE) {
            Some("machineFile") => Kind::Machine,
            Some("contextFile") => Kind::Context,
            _ => {
                return Err(name
                    .error(Code::MalformedXml, "this is not a machine, a context or a theory of Rodin's")
                    .into());
            }
        };
        let mut read = Component::new(name, kind);
        for node in root.children().filter(Node::is_element) {
            match (node.tag_name().name().strip_prefix(CORE).unwrap_or_default(), kind) {
                ("extendsContext", Kind::Context) | ("seesContext", Kind::Machine) => {
                    read.contexts.extend(self.name(node, "target"))
                }
                ("refinesMachine", Kind::Machine) if read.refines.is_none() => {
                    read.refines = self.name(node, "target")
                }
                ("carrierSet", Kind::Context) => read.sets.extend(self.name(node, "identifier")),
                ("constant", Kind::Context) | ("variable", Kind::Machine) => {
                    read.declared.extend(self.name(node, "identifier"))
                }
                ("axiom", Kind::Context) | ("invariant", Kind::Machine) => {
                    read.predicates.extend(self.labelled(node, "predicate"))
                }
                // Files from before Rodin 1.0 have an element of their own for theorems.
                ("theorem", _) => read
                    .predicates
                    .extend(self.labelled(node, "predicate").map(|p| Labelled { theorem: true, ..p })),
                ("variant", Kind::Machine) => read.variants.extend(self.labelled(node, "expression")),
                ("event", Kind::Machine) => read.events.extend(self.event(node)),
                _ => self.foreign(node),
            }
        }
        Ok(Component { diagnostics: self.errors, ..read })
    }

    fn event(&mut self, element: Node) -> Option<Event> {
        let mut event = Event::new(self.name(element, "label")?);
        event.extended = self.flag(element, "extended") || self.flag(element, "inherited");
        match attribute(element, "convergence") {
            None | Some("0") => {}
            Some("1") => event.convergence = Convergence::Convergent,
            Some("2") => event.convergence = Convergence::Anticipated,
            Some(other) => {
                self.complain(element, Code::MalformedXml, format!("`{other}` is not a convergence status"))
            }
        }
        for node in element.children().filter(Node::is_element) {
            match node.tag_name().name().strip_prefix(CORE).unwrap_or_default() {
                "refinesEvent" => event.refines.extend(self.name(node, "target")),
                "parameter" | "variable" => event.parameters.extend(self.name(node, "identifier")),
                "guard" => event.guards.extend(self.labelled(node, "predicate")),
                "witness" => event.witnesses.extend(self.labelled(node, "predicate")),
                "action" => event.actions.extend(self.labelled(node, "assignment")),
                _ => self.foreign(node),
            }
        }
        Some(event)
    }
}

/// An attribute of a plug-in, by the last part of its name.
fn plug_in_attribute<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let found = node.attributes().find(|attribute| attribute.name().rsplit('.').next() == Some(key));
    found.map(|attribute| attribute.value())
}

/// Whether the element is of a plug-in that has this in its name.
fn is_from(node: Node, mark: &str) -> bool {
    let package = plug_in_attribute(node, "ePackageURI").unwrap_or_default();
    node.tag_name().name().contains(mark) || package.contains(mark)
}

/// CamilleX copies what a machine includes whenever it writes the file, and puts no mark on the copies. It names
/// itself in the machine's configuration or, in early versions, marks what it wrote as generated. A diagram's
/// generator leaves that mark too, but with the diagram's identifier.
fn is_flattened(inclusion: Node) -> bool {
    let root = inclusion.document().root_element();
    let others = root.descendants().filter(|node| !is_from(*node, "inclusion"));
    let diagrams: FxHashSet<&str> =
        others.filter_map(|node| plug_in_attribute(node, "extensionId")).collect();
    let is_generated = |node: Node| {
        node.tag_name().name().starts_with(CORE)
            && attribute(node, "generated") == Some("true")
            && plug_in_attribute(node, "generator_ID").is_none_or(|id| !diagrams.contains(id))
    };
    attribute(root, "configuration").is_some_and(|all| all.contains("ac.soton.xeventb."))
        || root.descendants().any(is_generated)
}
