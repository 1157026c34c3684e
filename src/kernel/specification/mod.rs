//! The principles of definition. Only this module can make [`Definitions`].
//!
//! A list of specifications gives meaning to some carrier sets and some free names. The kernel checks the list
//! and writes the formulas that characterise them. Whatever non-empty sets the other carriers are, the defined
//! ones and the names have values that satisfy all of these formulas. So a mistake in a specification can
//! define the wrong thing, but cannot make `⊥` follow.
//!
//! The formulas are hypotheses, and no theorems. A theorem that needs one keeps it on its left side, where it
//! stops every rule that would take the defined name for an arbitrary one.
//!
//! There are no type parameters here: `List(ℤ)` and `List(BOOL)` are two carrier sets, and the `cons` of each is
//! a name of its own, since a name includes its type.

mod datatype;
mod function;
mod membership;
#[cfg(test)]
mod tests;

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Arrow, Op, Term, Type};
pub use datatype::{Constructor, Datatype};
pub use function::{Case, Function};

#[derive(Clone, PartialEq, Debug)]
pub enum Specification {
    /// The datatypes of a list are defined all at once, and before everything else.
    Datatype(Datatype),
    /// It calls itself only on the parts of its subject.
    Recursive(Function),
    /// It says whether its subject is built from members of its other arguments.
    Membership(Function),
    /// Any value, or any total function.
    Unspecified(Constant),
}

/// A value, or a total function of a maplet of its arguments. A predicate is a function into `BOOL`.
#[derive(Clone, PartialEq, Debug)]
pub struct Constant {
    pub name: &'static str,
    /// A variable for each argument.
    pub arguments: Vec<Term>,
    pub result: Type,
}

impl Constant {
    pub fn new(name: &'static str, arguments: &[Term], result: Type) -> Constant {
        Constant { name, arguments: arguments.to_vec(), result }
    }

    /// The free name that stands for it.
    pub fn symbol(&self) -> Term {
        let value = if self.result == Type::Predicate { Type::Bool } else { self.result };
        Term::var(self.name, tuple(&self.arguments).map_or(value, |all| all.ty().relation(value)))
    }

    pub fn at(&self, operands: &[Term]) -> Term {
        let value = tuple(operands).map_or(self.symbol(), |all| self.symbol().apply(all));
        if self.result == Type::Predicate { value.equals(Op::Boolean(true).of([])) } else { value }
    }

    /// At its own variables.
    pub fn applied(&self) -> Term {
        self.at(&self.arguments)
    }
}

/// `a ↦ b ↦ c`, unless there is nothing.
fn tuple(parts: &[Term]) -> Option<Term> {
    parts.iter().copied().reduce(Term::maps_to)
}

/// The operands of an application of a constant with `count` arguments.
pub fn operands(application: Term, count: usize) -> Vec<Term> {
    if count == 0 {
        return Vec::new();
    }
    let (mut rest, mut later) = (application.arg(1), Vec::new());
    for _ in 1..count {
        let (first, last) = rest.halves();
        later.push(last);
        rest = first;
    }
    [rest].into_iter().chain(later.into_iter().rev()).collect()
}

/// The formulas that characterise a list of specifications, in the order of that list. They hold together; those
/// of two lists need not.
#[derive(Clone, Default)]
pub struct Definitions(Vec<Characteristic>);

#[derive(Clone)]
pub struct Characteristic {
    /// The position of its specification.
    pub source: usize,
    /// The name of the constant or the datatype that it is about.
    pub about: &'static str,
    pub aspect: Aspect,
    pub formula: Term,
}

/// What a characteristic formula says.
#[derive(Clone, PartialEq, Hash, Debug)]
pub enum Aspect {
    /// `partition(D, {a}, {b}, …)`, which is all there is to say where no constructor has a field.
    Enumeration,
    /// These constructors build every value of their datatype.
    Cases(Vec<Term>),
    /// `∀s, d · … ⇒ d ∈ s`: a set that the constructors never lead out of has every value.
    Induction,
    /// `∀… · f(pattern) = E`, or `∀… · f(pattern) = TRUE ⇔ P`. The patterns of one `f` do not overlap.
    Equation,
    /// A constructor, or a function with equations, is total.
    Total,
    /// An unspecified function is total.
    Unspecified,
}

/// Why specifications are refused. A `case` is a position among those of the function.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Flaw {
    /// Its variables are not distinct new ones, its types do not fit, or it is a function without a case.
    Malformed(&'static str),
    DefinedTwice(&'static str),
    NoValues(&'static str),
    OwnSets {
        datatype: &'static str,
        destructor: &'static str,
    },
    SecondCase {
        constructor: &'static str,
        case: usize,
    },
    /// The name is no variable of the case, and is not defined before the function.
    Stray {
        name: Term,
        case: usize,
    },
    NotStructural {
        function: &'static str,
        case: usize,
    },
    NotMonotone {
        function: &'static str,
        case: usize,
    },
}

type Checked<T = ()> = Result<T, Flaw>;

fn require(condition: bool, otherwise: Flaw) -> Checked {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// Whether they are distinct free names, so that binding any of them captures no other.
fn are_distinct_names(names: &[Term]) -> bool {
    let mut seen = FxHashSet::default();
    names.iter().all(|name| name.is_var() && !name.is_bound() && seen.insert(*name))
}

/// What has been defined so far.
#[derive(Default)]
struct Known<'s> {
    symbols: FxHashSet<Term>,
    datatypes: FxHashMap<Type, &'s Datatype>,
    /// With the number of their arguments.
    memberships: FxHashMap<Term, usize>,
}

impl Known<'_> {
    fn declare(&mut self, constant: &Constant) -> Checked {
        require(are_distinct_names(&constant.arguments), Flaw::Malformed(constant.name))?;
        require(self.symbols.insert(constant.symbol()), Flaw::DefinedTwice(constant.name))
    }
}

/// The formulas, as they are written.
#[derive(Default)]
struct Writer {
    source: usize,
    written: Vec<Characteristic>,
}

impl Writer {
    fn state(&mut self, about: &'static str, aspect: Aspect, formula: Term) {
        self.written.push(Characteristic { source: self.source, about, aspect, formula });
    }

    /// `f ∈ A → B`, for the types of a constant that has arguments.
    fn total(&mut self, constant: &Constant, aspect: Aspect) {
        if !constant.arguments.is_empty() {
            let symbol = constant.symbol();
            let sides = [symbol.ty().source().universe(), symbol.ty().target().universe()];
            let functions = Op::Arrow(Arrow::PARTIAL_FUNCTION.total()).of(sides);
            self.state(constant.name, aspect, symbol.member_of(functions));
        }
    }
}

impl Definitions {
    pub fn new(specifications: &[&Specification]) -> Result<Definitions, Flaw> {
        let mut known = Known::default();
        let datatypes = specifications.iter().filter_map(|specification| match specification {
            Specification::Datatype(datatype) => Some(datatype),
            _ => None,
        });
        known.admit_datatypes(datatypes.collect())?;

        let mut writer = Writer::default();
        for specification in specifications {
            match specification {
                Specification::Datatype(datatype) => writer.datatype(datatype),
                Specification::Recursive(function) => {
                    writer.function(function, &known.admit_recursive(function)?)
                }
                Specification::Membership(function) => {
                    writer.function(function, &known.admit_membership(function)?);
                }
                Specification::Unspecified(constant) => {
                    known.declare(constant)?;
                    writer.total(constant, Aspect::Unspecified);
                }
            }
            writer.source += 1;
        }
        Ok(Definitions(writer.written))
    }

    pub fn formulas(&self) -> &[Characteristic] {
        &self.0
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Flaw::Malformed(name) => write!(f, "the definition of `{name}` is malformed"),
            Flaw::DefinedTwice(name) => write!(f, "`{name}` is defined twice at one type"),
            Flaw::NoValues(name) => write!(f, "`{name}` has no values: each constructor needs one already"),
            Flaw::OwnSets { datatype, .. } => {
                write!(f, "`{datatype}` cannot hold a set of its own values: there are more sets than values")
            }
            Flaw::SecondCase { constructor, .. } => write!(f, "`{constructor}` has a case already"),
            Flaw::Stray { name, .. } => write!(f, "`{name}` is used before it is defined"),
            Flaw::NotStructural { function, .. } => {
                write!(f, "`{function}` may call itself only on a part of the pattern, at the same type")
            }
            Flaw::NotMonotone { function, .. } => write!(f, "`{function}` must only grow with its sets"),
        }
    }
}
