//! A theory as it was written, before its formulas are parsed.

use crate::load::raw::{Labelled, Name, Origin};

/// Its type parameters are the component's `sets`, and its theorems the component's `predicates`.
#[derive(Clone, Default)]
pub struct Theory {
    pub imports: Vec<Reference>,
    /// The types of which only axioms speak.
    pub types: Vec<Name>,
    pub definitions: Vec<Definition>,
    pub axioms: Vec<Labelled>,
    pub blocks: Vec<Block>,
    /// The symbols whose definition lacks a part.
    pub lost: Vec<String>,
}

/// A theory of some project.
#[derive(Clone)]
pub struct Reference {
    pub project: String,
    pub theory: Name,
}

#[derive(Clone)]
pub enum Definition {
    Datatype(Datatype),
    Operator(Operator),
}

/// A name, and the set or type that it ranges over.
#[derive(Clone)]
pub struct Typed {
    pub name: Name,
    pub set: Origin,
}

#[derive(Clone)]
pub struct Datatype {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Name,
    /// Each is named by its destructor.
    pub fields: Vec<Typed>,
}

#[derive(Clone)]
pub struct Operator {
    pub name: Name,
    pub is_predicate: bool,
    pub is_infix: bool,
    pub is_associative: bool,
    pub is_commutative: bool,
    pub arguments: Vec<Typed>,
    pub conditions: Vec<Origin>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    Direct(Origin),
    Recursive {
        argument: Name,
        cases: Vec<Case>,
    },
    /// With the type of its result, unless it is a predicate.
    Axiomatic(Option<Origin>),
}

#[derive(Clone)]
pub struct Case {
    pub pattern: Origin,
    pub formula: Origin,
}

/// Rules, and the names that stand for any values in them.
#[derive(Clone, Default)]
pub struct Block {
    pub variables: Vec<Typed>,
    pub rewrites: Vec<Rewrite>,
    pub inferences: Vec<Inference>,
}

#[derive(Clone)]
pub struct Rewrite {
    pub label: Name,
    pub left: Origin,
    /// Whether one of its sides is claimed to apply always.
    pub is_complete: bool,
    pub sides: Vec<Side>,
}

#[derive(Clone)]
pub struct Side {
    pub label: Name,
    pub condition: Origin,
    pub right: Origin,
}

#[derive(Clone)]
pub struct Inference {
    pub label: Name,
    pub premises: Vec<Origin>,
    pub conclusion: Origin,
}

impl Theory {
    pub fn symbols(&self) -> impl Iterator<Item = &Name> {
        self.types.iter().chain(self.definitions.iter().flat_map(Definition::names))
    }
}

impl Datatype {
    /// Its own, and those of its constructors and destructors.
    pub fn names(&self) -> Vec<&Name> {
        let mut names = vec![&self.name];
        for constructor in &self.constructors {
            names.push(&constructor.name);
            names.extend(constructor.fields.iter().map(|field| &field.name));
        }
        names
    }
}

impl Definition {
    /// The symbols that it defines.
    pub fn names(&self) -> Vec<&Name> {
        match self {
            Definition::Operator(operator) => vec![&operator.name],
            Definition::Datatype(datatype) => datatype.names(),
        }
    }

    pub fn has_argument(&self, name: &Name) -> bool {
        matches!(self, Definition::Operator(own) if own.arguments.iter().any(|typed| typed.name.text == name.text))
    }

    pub fn formulas(&self) -> Vec<&Origin> {
        let operator = match self {
            Definition::Operator(operator) => operator,
            Definition::Datatype(datatype) => {
                let fields = datatype.constructors.iter().flat_map(|constructor| &constructor.fields);
                return fields.map(|field| &field.set).collect();
            }
        };
        let mut formulas: Vec<&Origin> = operator.arguments.iter().map(|argument| &argument.set).collect();
        formulas.extend(&operator.conditions);
        match &operator.body {
            Body::Direct(formula) => formulas.push(formula),
            Body::Recursive { cases, .. } => formulas.extend(cases.iter().map(|case| &case.formula)),
            Body::Axiomatic(result) => formulas.extend(result),
        }
        formulas
    }
}
