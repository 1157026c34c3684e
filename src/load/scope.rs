//! The names in scope, and the checking of one formula against them.
//!
//! An element with an error is dropped, as in Rodin, and checking goes on. What fails only because of that
//! is dropped too, without an error of its own.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{self, Checked, Fault, Meaning, Parsed, Parser, Sort};
use super::language::{Language, Notation, Uses};
use super::limits;
use super::raw::{Labelled, Name, Origin};
use crate::model::{Action, Clause, Givens};
use crate::source::{Code, Diagnostic, suggestion};
use crate::term::{Op, Term, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Set,
    Constant,
    Variable,
    /// A variable of the abstraction that this machine drops.
    Abstract,
    /// A variable that an earlier refinement dropped.
    Gone,
    Parameter,
    /// An operator or a constructor of a theory.
    Symbol,
}

/// Names that a formula may use in addition to sets, constants and parameters.
pub type Visible<'a> = &'a [Role];

/// What errors have cost a component and its dependencies.
#[derive(Clone, Default)]
pub struct Losses {
    /// The names that lost their declaration, or a formula that might have given them a type.
    pub names: FxHashSet<String>,
    /// Whether a part could not be found or read, so that any name may be missing.
    pub unknown_names: bool,
    /// The symbols that lost their definition, without which a formula may not even parse.
    symbols: FxHashSet<String>,
    /// Whether a theory could not be found or read, so that any symbol may be missing.
    unknown_symbols: bool,
}

impl Losses {
    pub fn may_explain(&self, name: &str) -> bool {
        self.unknown_names || self.names.contains(name.trim_end_matches('\''))
    }

    pub fn add(&mut self, other: &Losses) {
        self.names.extend(other.names.iter().cloned());
        self.unknown_names |= other.unknown_names;
        self.symbols.extend(other.symbols.iter().cloned());
        self.unknown_symbols |= other.unknown_symbols;
    }

    pub fn lose_symbols(&mut self, symbols: impl IntoIterator<Item = String>) {
        for symbol in symbols {
            self.names.insert(symbol.clone());
            self.symbols.insert(symbol);
        }
    }

    pub fn lose_language(&mut self) {
        (self.unknown_names, self.unknown_symbols) = (true, true);
    }

    fn may_garble(&self, text: &str) -> bool {
        self.unknown_symbols || self.symbols.iter().any(|symbol| formula::mentions(text, symbol))
    }
}

pub struct Scope<'a> {
    parser: &'a mut Parser,
    names: FxHashMap<String, (Role, Option<Type>)>,
    pub diagnostics: Vec<Diagnostic>,
    pub losses: Losses,
    pub language: Rc<Language>,
    /// The symbols in the formulas that were accepted.
    pub uses: Uses,
}

/// What is left of a scope once its component has been checked.
pub struct Findings {
    names: FxHashMap<String, (Role, Option<Type>)>,
    pub diagnostics: Vec<Diagnostic>,
    pub losses: Losses,
    pub language: Rc<Language>,
    pub uses: Uses,
}

impl Findings {
    pub fn knows(&self, name: &str) -> bool {
        self.names.contains_key(name) || self.language.symbol(name).is_some()
    }
}

impl<'a> Scope<'a> {
    pub fn new(parser: &'a mut Parser, losses: Losses, language: Rc<Language>, uses: Uses) -> Scope<'a> {
        Scope { parser, names: FxHashMap::default(), diagnostics: Vec::new(), losses, language, uses }
    }

    pub fn finish(self) -> Findings {
        let Scope { names, diagnostics, losses, language, uses, .. } = self;
        Findings { names, diagnostics, losses, language, uses }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, origin: &Origin, code: Code, message: impl Into<String>) {
        self.report(origin.error(code, message));
    }

    pub fn warn(&mut self, origin: &Origin, code: Code, message: impl Into<String>) {
        self.report(origin.error(code, message).warning());
    }

    /// Whether all that was written so far is in the model, so that a warning about an absence is true.
    pub fn is_whole(&self) -> bool {
        !self.losses.unknown_names
            && self.losses.names.is_empty()
            && !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn role(&self, name: &str) -> Option<Role> {
        self.entry(name).map(|(role, _)| role)
    }

    pub fn type_of(&self, name: &str) -> Option<Type> {
        self.entry(name)?.1
    }

    fn entry(&self, name: &str) -> Option<(Role, Option<Type>)> {
        match self.language.symbol(name).map(|symbol| &symbol.signature) {
            Some(signature) if signature.notation == Notation::Type => {
                Some((Role::Set, Some(signature.result)))
            }
            Some(_) => Some((Role::Symbol, None)),
            None => self.names.get(name).copied(),
        }
    }

    /// Returns false, changing nothing, if the name is taken.
    pub fn add(&mut self, name: &str, role: Role, ty: Option<Type>) -> bool {
        let free = self.role(name).is_none();
        if free {
            self.names.insert(name.to_owned(), (role, ty));
        }
        free
    }

    pub fn set_role(&mut self, name: &str, role: Role) {
        self.names.entry(name.to_owned()).and_modify(|entry| entry.0 = role);
    }

    pub fn remove(&mut self, name: &str) {
        self.names.remove(name);
    }

    pub fn remove_all(&mut self, role: Role) {
        self.names.retain(|_, entry| entry.0 != role);
    }

    pub fn declare(&mut self, name: &Name, role: Role, ty: Option<Type>) -> bool {
        let text = &name.text;
        let is_valid = rossi::names::is_valid_math_identifier(text) && !text.ends_with('\'');
        let fault = match (formula::reserved(text), self.role(text)) {
            (Some(fault), _) if !name.origin.is_xml() => fault,
            _ if !is_valid => Fault::new(Code::InvalidName, format!("`{text}` is not a valid name")),
            _ if rossi::builtins::is_reserved_word(text) => {
                Fault::new(Code::ReservedName, format!("`{text}` is a reserved word of Event-B"))
            }
            (_, Some(Role::Gone)) => Fault::new(
                Code::Duplicate,
                format!("`{text}` was dropped by an earlier refinement and cannot come back"),
            ),
            _ if let Some(symbol) = self.language.symbol(text) => Fault::new(
                Code::Duplicate,
                format!("`{text}` is already defined by the theory {}", symbol.theory),
            ),
            (_, Some(_)) => Fault::new(Code::Duplicate, format!("`{text}` is already declared")),
            (_, None) => return self.add(text, role, ty),
        };
        self.fault(&name.origin, fault);
        self.losses.names.insert(text.clone());
        false
    }

    /// The declared names as variables; `givers` says what should have given them a type. Those without one
    /// leave the scope.
    pub fn typed<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>, givers: &str) -> Vec<Term> {
        let mut variables = Vec::new();
        for name in names {
            let text = &name.text;
            if let Some(ty) = self.type_of(text) {
                variables.push(Term::var(text, ty));
                continue;
            }
            if !self.losses.may_explain(text) {
                let error = name.error(Code::Untyped, format!("no {givers} gives `{text}` a type"));
                self.report(error.with_help(format!("add one such as `{text} ∈ ℤ`")));
            }
            self.remove(text);
            self.losses.names.insert(text.clone());
        }
        variables
    }

    /// Whether the label is new, which it then no longer is.
    pub fn is_new_label(&mut self, seen: &mut FxHashSet<String>, label: &Name) -> bool {
        let is_new = seen.insert(label.text.clone());
        if !is_new {
            self.error(&label.origin, Code::Duplicate, format!("duplicate label `{}`", label.text));
        }
        is_new
    }

    /// The elements whose labels are new.
    pub fn uniquely_labelled<'e>(
        &mut self,
        seen: &mut FxHashSet<String>,
        elements: impl IntoIterator<Item = &'e Labelled>,
    ) -> Vec<&'e Labelled> {
        let mut kept = Vec::new();
        for element in elements {
            if self.is_new_label(seen, &element.label) {
                kept.push(element);
            } else {
                self.excuse_untyped(&element.formula);
            }
        }
        kept
    }

    fn fault(&mut self, origin: &Origin, fault: Fault) {
        let span = fault.span.unwrap_or(0..origin.text().len());
        self.report(origin.error_at(fault.code, span, fault.message).with_help(fault.help));
    }

    /// A formula that is dropped might have given its names their types.
    fn excuse_untyped(&mut self, origin: &Origin) {
        for (_, word) in formula::words(origin.text()) {
            if matches!(self.names.get(word), Some((_, None))) {
                self.losses.names.insert(word.to_owned());
            }
        }
    }

    fn try_parse(&mut self, origin: &Origin, sort: Sort) -> Result<Parsed, Fault> {
        let is_declared = |word: &str| {
            self.names.contains_key(word)
                || self.losses.names.contains(word)
                || self.language.symbol(word).is_some()
        };
        match origin.is_xml() {
            true => self.parser.xml(origin.text(), sort, &is_declared, self.language.grammar()),
            false => self.parser.text(origin.text(), sort, &is_declared, self.language.grammar()),
        }
    }

    /// For a formula that may be either an expression or a predicate.
    pub fn sort_of(&mut self, origin: &Origin) -> Sort {
        if self.try_parse(origin, Sort::Expression).is_ok_and(|parsed| !self.applies_a_symbol(&parsed)) {
            Sort::Expression
        } else {
            Sort::Predicate
        }
    }

    /// The parser takes a predicate of a theory for a function, where it is asked for an expression.
    fn applies_a_symbol(&self, parsed: &Parsed) -> bool {
        parsed.free_names().any(|name| self.role(&name) == Some(Role::Symbol))
    }

    /// Reports what is wrong with a formula, unless a symbol that it may need was lost.
    fn reject(&mut self, origin: &Origin, fault: Fault) {
        if !self.losses.may_garble(origin.text()) {
            self.fault(origin, fault);
        }
    }

    fn parse(&mut self, origin: &Origin, sort: Sort) -> Option<Parsed> {
        let parsed = self.try_parse(origin, sort).map_err(|fault| self.reject(origin, fault)).ok()?;
        for word in parsed.read_as_ascii.iter().filter(|word| formula::reserved(word).is_some()) {
            let message =
                format!("`{word}` is not declared, so it is read as an ASCII operator, which Rodin refuses");
            self.report(origin.error_at(Code::ReservedName, origin.find_word(word), message).warning());
        }
        Some(parsed)
    }

    fn is_usable(&mut self, name: &str, origin: &Origin, visible: Visible) -> bool {
        let reaches = |role: &Role| {
            matches!(role, Role::Set | Role::Constant | Role::Parameter) || visible.contains(role)
        };
        let (code, fault, help) = match self.role(name) {
            Some(role) if reaches(&role) => return true,
            None if self.losses.may_explain(name) => return false,
            None => {
                let usable = self.names.iter().filter(|(_, (role, _))| reaches(role)).map(|(known, _)| known);
                let help = formula::for_undeclared(name).or_else(|| suggestion(name, usable));
                (Code::Undeclared, "is not declared", help)
            }
            Some(Role::Symbol) => {
                (Code::Syntax, "is an operator of a theory, and cannot stand like this", None)
            }
            Some(Role::Variable) => (Code::Initialisation, "has no value before INITIALISATION", None),
            Some(role) => {
                let help =
                    (role == Role::Abstract).then(|| "to keep it, list it under `variables`".to_owned());
                (Code::OutOfReach, "is an abstract variable that has disappeared here", help)
            }
        };
        self.report(
            origin.error_at(code, origin.find_word(name), format!("`{name}` {fault}")).with_help(help),
        );
        false
    }

    /// Checks a formula, and learns the types that it gives.
    pub fn check(&mut self, origin: &Origin, sort: Sort, visible: Visible) -> Option<Checked> {
        self.check_wanting(origin, sort, visible, None)
    }

    /// The same where no variable is in sight, and an expression must have the type that is `wanted`.
    pub fn check_as(&mut self, origin: &Origin, sort: Sort, wanted: Option<Type>) -> Option<Checked> {
        self.check_wanting(origin, sort, &[], wanted)
    }

    fn check_wanting(
        &mut self,
        origin: &Origin,
        sort: Sort,
        visible: Visible,
        wanted: Option<Type>,
    ) -> Option<Checked> {
        if !origin.is_xml()
            && let Some(symbol) = self.language.grammar().twin_in(origin.text())
        {
            let message = format!("`{symbol}` is read as the theory's operator, and not as Event-B's own");
            self.warn(origin, Code::Ambiguous, message);
        }
        let checked =
            self.parse(origin, sort).and_then(|parsed| self.type_check(&parsed, origin, visible, wanted));
        match &checked {
            None => self.excuse_untyped(origin),
            Some(checked) => {
                self.uses.extend(checked.uses.iter().cloned());
                for (name, ty) in &checked.inferred {
                    self.names.entry(name.clone()).and_modify(|entry| entry.1 = Some(*ty));
                }
            }
        }
        checked
    }

    fn type_check(
        &mut self,
        parsed: &Parsed,
        origin: &Origin,
        visible: Visible,
        wanted: Option<Type>,
    ) -> Option<Checked> {
        let unusable = parsed.free_names().filter(|name| !self.is_usable(name, origin, visible)).count();
        if unusable > 0 {
            return None;
        }
        let lost_its_type = |name: String| self.type_of(&name).is_none() && self.losses.may_explain(&name);
        let fault = match parsed.check(&|name| self.type_of(name), wanted, &self.language) {
            Err(fault) if fault.code == Code::Untyped && parsed.free_names().any(lost_its_type) => {
                return None;
            }
            Err(fault) => fault,
            Ok(checked) => match checked.carriers.iter().find(|name| self.role(name) != Some(Role::Set)) {
                None => return Some(checked),
                Some(name) => Fault::new(
                    Code::TypeMismatch,
                    format!("type error: `{name}` is used as a type, but is not a carrier set"),
                ),
            },
        };
        self.reject(origin, fault);
        None
    }

    /// What the theories supply for formulas with these uses. See [`Language::givens`].
    pub fn givens(&mut self, uses: &Uses, types: &[Type], origin: &Origin) -> Givens {
        let givens = self.language.givens(uses, types);
        match self.within_limits(givens, origin) {
            Some(Ok(givens)) => return givens,
            Some(Err(flaw)) => {
                self.error(origin, Code::Definition, format!("at the types needed here, {flaw}"))
            }
            None => {}
        }
        Givens::default()
    }

    pub fn closure(&mut self, uses: &Uses, origin: &Origin) -> Option<Uses> {
        let closure = self.language.closure(uses.iter().cloned());
        self.within_limits(closure, origin)
    }

    fn within_limits<T>(&mut self, result: Option<T>, origin: &Origin) -> Option<T> {
        if result.is_none() {
            let message = format!(
                "this needs operators at more than {} types, or at a type of more than {} bytes",
                limits::THEORY_INSTANCES,
                limits::TYPE_LENGTH
            );
            self.error(origin, Code::Limit, message);
        }
        result
    }

    pub fn predicate(&mut self, raw: &Labelled, visible: Visible) -> Option<Clause> {
        let clause = clause(raw, &self.check(&raw.formula, Sort::Predicate, visible)?);
        let vacuous = |term: &Term| term.is(Op::Exists) && term.binding().1[0].is(Op::Implies);
        if clause.formula.subterms().iter().any(vacuous) {
            let message = "`∃x·P ⇒ Q` holds as soon as some x falsifies P; was `∃x·P ∧ Q` meant?";
            self.warn(&raw.label.origin, Code::VacuousExists, message);
        }
        Some(clause)
    }

    pub fn expression(&mut self, raw: &Labelled, visible: Visible) -> Option<Clause> {
        Some(clause(raw, &self.check(&raw.formula, Sort::Expression, visible)?))
    }

    /// `None` also for `skip`.
    pub fn action(&mut self, raw: &Labelled) -> Option<Action> {
        let checked = self.check(&raw.formula, Sort::Action, &[Role::Variable])?;
        let Meaning::Assignment(variables, effect) = checked.meaning else { return None };
        let (label, place) = (raw.label.text.clone(), raw.label.origin.place());
        let operators = checked.uses.iter().map(|used| used.symbol).collect();
        Some(Action { label, place, variables, effect, operators, defined: checked.defined })
    }
}

fn clause(raw: &Labelled, checked: &Checked) -> Clause {
    Clause {
        label: raw.label.text.clone(),
        place: raw.label.origin.place(),
        theorem: raw.theorem,
        formula: checked.formula(),
        defined: checked.defined,
    }
}
