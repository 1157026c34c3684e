//! A function that is defined by cases on one argument, its subject, and by recursion on the parts of that.
//!
//! Each value of a datatype fits one case at most, in one way. The value of the case depends only on names that
//! are defined earlier, and on the function at smaller trees. So the function exists, by induction on trees. Where
//! there is no case it has any value.
//!
//! This needs a premise about partial operators: outside its domain, each has a value that depends only on the
//! values of its operands. A case that is ill defined then still depends on nothing but the above.

use super::{Aspect, Checked, Constant, Flaw, Known, Writer, are_distinct_names, operands, require};
use crate::term::{Op, Term, Type};

#[derive(Clone, PartialEq, Debug)]
pub struct Function {
    pub constant: Constant,
    /// The position of the subject among the arguments.
    pub subject: usize,
    pub cases: Vec<Case>,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Case {
    pub constructor: &'static str,
    /// One for each field.
    pub variables: Vec<Term>,
    /// In terms of those and the function's arguments.
    pub value: Term,
}

/// What the subject is in one case.
pub(super) struct Pattern {
    /// The constructor at the case's variables.
    whole: Term,
    /// The ways to write its fields: each variable, and each destructor at the subject.
    parts: Vec<Term>,
}

impl Known<'_> {
    pub(super) fn admit_recursive(&mut self, function: &Function) -> Checked<Vec<Pattern>> {
        let patterns = self.admit_cases(function)?;
        for (case, (written, pattern)) in function.cases.iter().zip(&patterns).enumerate() {
            let flaw = Flaw::NotStructural { function: function.constant.name, case };
            require(function.is_called_only_on(&pattern.parts, written.value), flaw)?;
        }
        Ok(patterns)
    }

    /// Checks everything but how the function uses itself.
    pub(super) fn admit_cases(&mut self, function: &Function) -> Checked<Vec<Pattern>> {
        let Function { constant, cases, .. } = function;
        self.declare(constant)?;
        require(!cases.is_empty(), Flaw::Malformed(constant.name))?;
        let mut patterns = Vec::new();
        for (case, Case { constructor, variables, value }) in cases.iter().enumerate() {
            patterns.push(self.pattern(function, &cases[case]).ok_or(Flaw::Malformed(constant.name))?);
            let is_first = cases[..case].iter().all(|other| other.constructor != *constructor);
            require(is_first, Flaw::SecondCase { constructor, case })?;
            require(value.ty() == constant.result, Flaw::Malformed(constant.name))?;
            let is_known = |name: &Term| {
                constant.arguments.contains(name) || variables.contains(name) || self.symbols.contains(name)
            };
            match value.free().iter().find(|name| !is_known(name)) {
                None => {}
                // The function itself, at another type.
                Some(name) if name.name() == constant.name => {
                    return Err(Flaw::NotStructural { function: constant.name, case });
                }
                Some(&name) => return Err(Flaw::Stray { name, case }),
            }
        }
        Ok(patterns)
    }

    /// `None` unless the case has a constructor of the subject's type, and a new variable for each field.
    fn pattern(&self, function: &Function, case: &Case) -> Option<Pattern> {
        let Function { constant: head, subject, .. } = function;
        let subject = *head.arguments.get(*subject)?;
        let datatype = self.datatypes.get(&subject.ty())?;
        let constructor = datatype.constructors.iter().find(|known| known.name == case.constructor)?;
        let (constant, destructors) = (datatype.constant(constructor), datatype.destructors(constructor));

        // A variable may hide any other symbol, but none that the equation or its checks rely on.
        let variables = [&head.arguments[..], &case.variables].concat();
        let symbols = [head, &constant].into_iter().chain(&destructors).map(Constant::symbol);
        let is_new = are_distinct_names(&Vec::from_iter(symbols.chain(variables.iter().copied())))
            && !variables.iter().any(|variable| self.memberships.contains_key(variable));
        let fits = case.variables.iter().map(|v| v.ty()).eq(constant.arguments.iter().map(|v| v.ty()));
        let taken_out = destructors.iter().map(|destructor| destructor.at(&[subject]));
        (is_new && fits).then(|| Pattern {
            whole: constant.at(&case.variables),
            parts: case.variables.iter().copied().chain(taken_out).collect(),
        })
    }
}

impl Function {
    /// Whether the function occurs in the term only where it is applied, with one of `parts` as its subject.
    fn is_called_only_on(&self, parts: &[Term], term: Term) -> bool {
        let (symbol, count) = (self.constant.symbol(), self.constant.arguments.len());
        let is_allowed_in = |parent: &Term| match parent.view() {
            (Op::Apply, &[function, _]) if function == symbol => {
                parts.contains(&operands(*parent, count)[self.subject])
            }
            (_, children) => !children.contains(&symbol),
        };
        term != symbol && term.subterms().iter().all(is_allowed_in)
    }
}

impl Writer {
    pub(super) fn function(&mut self, function: &Function, patterns: &[Pattern]) {
        let constant = &function.constant;
        self.total(constant, Aspect::Total);
        for (case, pattern) in function.cases.iter().zip(patterns) {
            let same = if constant.result == Type::Predicate { Op::Iff } else { Op::Eq };
            let equation = same.of([constant.applied(), case.value]);
            let here = equation.substitute(&[(constant.arguments[function.subject], pattern.whole)]);
            let variables = [&constant.arguments[..], &case.variables].concat();
            self.state(constant.name, Aspect::Equation, Term::forall(&variables, here));
        }
    }
}
