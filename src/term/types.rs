//! Event-B's types.

use std::fmt;

use super::{Op, Term, intern};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Type {
    Predicate,
    Bool,
    Int,
    Carrier(&'static str),
    Set(&'static Type),
    Pair(&'static Type, &'static Type),
}

/// The types that stand for the carrier sets of a rule or lemma.
pub type TypeBinding = Vec<(&'static str, Type)>;

impl Type {
    pub fn set(self) -> Type {
        Type::Set(intern::ty(self))
    }

    pub fn pair(self, right: Type) -> Type {
        Type::Pair(intern::ty(self), intern::ty(right))
    }

    pub fn relation(self, target: Type) -> Type {
        self.pair(target).set()
    }

    pub fn is_set(self) -> bool {
        matches!(self, Type::Set(_))
    }

    pub fn is_relation(self) -> bool {
        matches!(self, Type::Set(Type::Pair(..)))
    }

    pub fn element(self) -> Type {
        match self {
            Type::Set(element) => *element,
            other => unreachable!("{other} is not a set type"),
        }
    }

    pub fn components(self) -> (Type, Type) {
        match self {
            Type::Pair(left, right) => (*left, *right),
            other => unreachable!("{other} is not a pair type"),
        }
    }

    pub fn source(self) -> Type {
        self.element().components().0
    }

    pub fn target(self) -> Type {
        self.element().components().1
    }

    /// The set of all values of this type.
    pub fn universe(self) -> Term {
        match self {
            Type::Set(element) => Op::Pow.of([element.universe()]),
            Type::Pair(left, right) => Op::Product.of([left.universe(), right.universe()]),
            _ => Term::constant(Op::Universe, self.set()),
        }
    }

    /// The types from which this one is built, left to right.
    pub fn atoms(self) -> Vec<Type> {
        match self {
            Type::Set(element) => element.atoms(),
            Type::Pair(left, right) => [left.atoms(), right.atoms()].concat(),
            atom => vec![atom],
        }
    }

    /// Extends `binding` so that this type, its carriers read as variables, equals `actual`.
    pub fn unify(self, actual: Type, binding: &mut TypeBinding) -> bool {
        match (self, actual) {
            (Type::Carrier(name), _) => match binding.iter().find(|(bound, _)| *bound == name) {
                Some((_, ty)) => *ty == actual,
                None => {
                    binding.push((name, actual));
                    true
                }
            },
            (Type::Set(a), Type::Set(b)) => a.unify(*b, binding),
            (Type::Pair(a, b), Type::Pair(c, d)) => a.unify(*c, binding) && b.unify(*d, binding),
            _ => self == actual,
        }
    }

    pub fn instantiate(self, binding: &TypeBinding) -> Type {
        match self {
            Type::Carrier(name) => binding.iter().find(|(bound, _)| *bound == name).map_or(self, |b| b.1),
            Type::Set(element) => element.instantiate(binding).set(),
            Type::Pair(left, right) => left.instantiate(binding).pair(right.instantiate(binding)),
            _ => self,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Predicate => f.write_str("predicate"),
            Type::Bool => f.write_str("BOOL"),
            Type::Int => f.write_str("ℤ"),
            Type::Carrier(name) => f.write_str(name),
            Type::Set(element) => write!(f, "ℙ({element})"),
            Type::Pair(left, right @ Type::Pair(..)) => write!(f, "{left}×({right})"),
            Type::Pair(left, right) => write!(f, "{left}×{right}"),
        }
    }
}
