//! What theories add to the mathematical language, before their type parameters are chosen.

mod conditional;
mod definitions;
pub mod generic;
mod instances;

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::formula::Grammar;
use crate::kernel::specification::Specification;
use crate::model::Given;
use crate::term::{OrderedMap, OrderedSet, Term, Type, TypeBinding};
pub use conditional::CONDITIONAL;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Notation {
    Prefix,
    Infix {
        is_associative: bool,
    },
    /// A datatype with parameters: `List(S)` is a set, and after `⦂` a type.
    Datatype,
    /// A type without parameters, which is written as a carrier set is.
    Type,
    /// It cannot be written.
    Hidden,
}

/// How a symbol is written and typed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: &'static str,
    pub notation: Notation,
    pub parameters: Vec<&'static str>,
    pub arguments: Vec<Type>,
    pub result: Type,
}

/// An operator, a constructor, a destructor or a type.
#[derive(Clone)]
pub struct Symbol {
    pub signature: Signature,
    pub theory: Arc<str>,
    pub nature: Nature,
    pub arguments: Vec<Term>,
    /// When an application is well defined, given that its arguments are.
    pub condition: Term,
    /// What replaces an application.
    pub value: Term,
    /// What the kernel is to define for it. That of a datatype covers its constructors and destructors.
    pub specification: Option<Specification>,
    /// The symbols on which all of these are built.
    pub uses: Uses,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Nature {
    /// Nothing is left of it but its value.
    Abbreviation,
    /// A destructor, or a function with equations.
    Defined,
    /// A constant or a type of which only axioms speak.
    Axiomatic,
    Constructor,
    Datatype,
}

/// A symbol, with a type for each of its parameters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Use {
    pub symbol: &'static str,
    pub types: Vec<Type>,
}

pub type Uses = OrderedSet<Use>;

impl Use {
    fn instantiate(&self, binding: &TypeBinding) -> Use {
        let types = self.types.iter().map(|ty| generic::instantiate(*ty, binding)).collect();
        Use { symbol: self.symbol, types }
    }
}

/// The hidden operator that says whether a value of the datatype is built from members of some sets.
pub fn members_of(datatype: &str) -> &'static str {
    generic::interned(&format!("{datatype}.has"))
}

impl Symbol {
    /// The symbol at its own parameters.
    pub fn generic_use(&self) -> Use {
        let types = self.signature.parameters.iter().map(|name| Type::Carrier(name)).collect();
        Use { symbol: self.signature.name, types }
    }

    /// The value or the condition, for these types and operands.
    pub fn at(&self, part: Term, binding: &TypeBinding, operands: &[Term]) -> Term {
        let arguments = self.arguments.iter().map(|argument| generic::instantiate_term(*argument, binding));
        let values: Vec<(Term, Term)> = arguments.zip(operands.iter().copied()).collect();
        generic::instantiate_term(part, binding).substitute(&values)
    }
}

/// An axiom, a theorem or a rule.
pub struct Statement {
    pub given: Given,
    pub parameters: Vec<&'static str>,
    /// With all that those symbols are built on.
    pub uses: Uses,
}

#[derive(Clone, Default)]
pub struct Language {
    symbols: OrderedMap<&'static str, Rc<Symbol>>,
    statements: Vec<Rc<Statement>>,
    grammar: OnceCell<Rc<Grammar>>,
}

impl Language {
    pub fn symbol(&self, name: &str) -> Option<&Rc<Symbol>> {
        self.symbols.get(name)
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &Rc<Symbol>> {
        self.symbols.values()
    }

    /// The use that a carrier set stands for, if a theory defines it.
    pub fn type_use(&self, carrier: &'static str) -> Option<Use> {
        let (symbol, types) = generic::parts(carrier);
        let is_type = matches!(self.symbol(symbol)?.signature.notation, Notation::Type | Notation::Datatype);
        is_type.then_some(Use { symbol, types })
    }

    /// If the type is a datatype: its symbol, and the types that it is applied to.
    pub fn datatype(&self, ty: Type) -> Option<(&Symbol, Vec<Type>)> {
        let Type::Carrier(name) = ty else { return None };
        let (name, types) = generic::parts(name);
        let symbol = self.symbol(name).filter(|symbol| symbol.nature == Nature::Datatype)?;
        Some((symbol, types))
    }

    pub fn has_same_symbols(&self, other: &Language) -> bool {
        let is_shared =
            |(name, own): (&&str, &Rc<Symbol>)| other.symbol(name).is_some_and(|s| Rc::ptr_eq(own, s));
        self.symbols.len() == other.symbols.len() && self.symbols.iter().all(is_shared)
    }

    pub fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Rc::new(Grammar::new(self)))
    }

    /// It takes the place of a symbol of the same name.
    pub fn define(&mut self, symbol: Symbol) {
        self.symbols.insert(symbol.signature.name, Rc::new(symbol));
        self.grammar.take();
    }

    pub fn state(&mut self, statement: Statement) {
        self.statements.push(Rc::new(statement));
    }

    /// Adds all of another language or, if the two differ on a symbol, nothing.
    pub fn merge(this: &mut Rc<Language>, other: &Rc<Language>) -> Result<(), String> {
        if this.symbols.is_empty() && this.statements.is_empty() {
            this.clone_from(other);
        }
        if Rc::ptr_eq(this, other) {
            return Ok(());
        }
        let mut symbols = Vec::new();
        for (name, symbol) in &other.symbols {
            match this.symbol(name) {
                None => symbols.push((*name, symbol.clone())),
                Some(own) if Rc::ptr_eq(own, symbol) => {}
                Some(own) => {
                    return Err(format!(
                        "the theories {} and {} both define `{name}`",
                        own.theory, symbol.theory
                    ));
                }
            }
        }
        let known: OrderedSet<*const Statement> = this.statements.iter().map(Rc::as_ptr).collect();
        let mut statements = other.statements.clone();
        statements.retain(|statement| !known.contains(&Rc::as_ptr(statement)));
        if !(symbols.is_empty() && statements.is_empty()) {
            let merged = Rc::make_mut(this);
            merged.symbols.extend(symbols);
            merged.statements.extend(statements);
            merged.grammar.take();
        }
        Ok(())
    }
}
