//! An operator that is defined by cases on a datatype, and may call itself on the parts of its argument.

use super::operator::Head;
use super::written::Case;
use super::{Builder, Constant, generally, same};
use crate::load::formula::{self, Checked, Sort};
use crate::load::language::{Nature, Symbol};
use crate::load::raw::{Name, Origin};
use crate::load::scope::Role;
use crate::term::{Op, Term, Type};

/// A constructor applied to distinct new variables.
struct Pattern {
    term: Term,
    constructor: Term,
    variables: Vec<Term>,
}

impl Builder<'_, '_> {
    /// The symbol, and the claim that its cases are well defined if that needs a proof.
    pub(super) fn recursive(
        &mut self,
        mut head: Head,
        argument: &Name,
        cases: &[Case],
    ) -> Option<(Symbol, Option<Term>)> {
        let Some(position) = head.arguments.iter().position(|known| known.name() == argument.text) else {
            return self.refuse(
                &argument.origin,
                format!("`{}` is not an argument of `{}`", argument.text, head.name),
            );
        };
        let subject = head.arguments[position];
        let Some(count) = self.scope.language.datatype(subject.ty()).map(|(symbol, _)| symbol.fields().len())
        else {
            return self.refuse(&argument.origin, format!("the type of `{subject}` is not a datatype"));
        };
        if cases.is_empty() {
            return self.refuse(&argument.origin, "a recursive definition needs a case");
        }
        let mut patterns: Vec<Pattern> = Vec::new();
        for case in cases {
            let pattern = self.pattern(&case.pattern, subject.ty())?;
            if patterns.iter().any(|other| other.constructor == pattern.constructor) {
                return self.refuse(&case.pattern, format!("`{}` has a case already", pattern.constructor));
            }
            patterns.push(pattern);
        }
        if patterns.len() < count {
            let fits = |pattern: &Pattern| Term::exists(&pattern.variables, subject.equals(pattern.term));
            head.condition = head.condition.and(Term::any(patterns.iter().map(fits)));
        }

        let result = self.result_type(&head, cases, &patterns)?;
        let function = Constant::new(head.name, &head.arguments, result);
        let symbol = self.operator_symbol(&head, Nature::Defined, function.at(&head.arguments))?;
        self.define(symbol.clone());
        let (mut equations, mut claims) = (Vec::new(), Vec::new());
        for (case, pattern) in cases.iter().zip(&patterns) {
            let body =
                self.case_body(&head, case, pattern, Some(result).filter(|ty| *ty != Type::Predicate))?;
            let is_smaller =
                |call: Term| self.is_part(operand(call, position, head.arguments.len()), subject, pattern);
            if !calls(body.formula(), head.name)
                .all(|call| call.is_some_and(|c| c.arg(0) == function.name && is_smaller(c)))
            {
                let message = format!(
                    "`{}` may call itself only on a part of the pattern, at the same type",
                    head.name
                );
                return self.refuse(&case.formula, message);
            }
            let here = |term: Term| term.substitute(&[(subject, pattern.term)]);
            let variables = [&head.arguments[..], &pattern.variables].concat();
            equations.push((head.name, Term::forall(&variables, here(same(symbol.value, body.formula())))));
            if !body.defined.is(Op::True) {
                claims.push(generally(&variables, here(head.condition), here(body.defined)));
            }
        }
        let defined = (!claims.is_empty()).then(|| Term::all(claims));
        Some((Symbol { definitions: self.defining(function, equations), ..symbol }, defined))
    }

    /// Whether the term is a variable of the pattern, or takes one out of the subject with its destructor.
    fn is_part(&self, term: Term, subject: Term, pattern: &Pattern) -> bool {
        let (Op::Apply, &[function, whole]) = term.view() else { return pattern.variables.contains(&term) };
        let own = Nature::Destructor(pattern.constructor.name());
        whole == subject
            && function.is_var()
            && !function.is_bound()
            && self.scope.language.symbol(function.name()).is_some_and(|symbol| symbol.nature == own)
    }

    fn pattern(&mut self, origin: &Origin, ty: Type) -> Option<Pattern> {
        let mut names: Vec<&str> = formula::words(origin.text()).map(|(_, word)| word).collect();
        names.retain(|name| self.scope.add(name, Role::Parameter, None));
        let checked = self.scope.check_as(origin, Sort::Expression, Some(ty));
        names.iter().for_each(|name| self.scope.remove(name));
        let term = checked?.formula();

        let constructor = if term.is(Op::Apply) { term.arg(0) } else { term };
        let symbol = Some(constructor)
            .filter(|name| name.is_var())
            .and_then(|name| self.scope.language.symbol(name.name()));
        if let Some(symbol) = symbol.filter(|symbol| symbol.nature == Nature::Constructor) {
            let count = symbol.arguments.len();
            let variables: Vec<Term> = (0..count).map(|index| operand(term, index, count)).collect();
            let is_new = |(index, variable): (usize, &Term)| {
                variable.is_var()
                    && names.contains(&variable.name())
                    && !variables[..index].contains(variable)
            };
            if variables.iter().enumerate().all(is_new) {
                return Some(Pattern { term, constructor, variables });
            }
        }
        self.refuse(origin, "a case must be a constructor, with a new name for each of its arguments")
    }

    fn case_body(
        &mut self,
        head: &Head,
        case: &Case,
        pattern: &Pattern,
        wanted: Option<Type>,
    ) -> Option<Checked> {
        for variable in &pattern.variables {
            self.scope.add(variable.name(), Role::Parameter, Some(variable.ty()));
        }
        let body = self.scope.check_as(&case.formula, head.sort(), wanted);
        pattern.variables.iter().for_each(|variable| self.scope.remove(variable.name()));
        body
    }

    /// That of the first case which has one by itself.
    fn result_type(&mut self, head: &Head, cases: &[Case], patterns: &[Pattern]) -> Option<Type> {
        if head.written.is_predicate {
            return Some(Type::Predicate);
        }
        let mut plain =
            cases.iter().zip(patterns).filter(|(case, _)| !formula::mentions(case.formula.text(), head.name));
        if plain.clone().next().is_none() {
            return self.refuse(
                &head.written.name.origin,
                "a recursive operator needs a case in which it does not call itself",
            );
        }
        let reported = self.scope.diagnostics.len();
        let body = plain.find_map(|(case, pattern)| self.case_body(head, case, pattern, None))?;
        // Each case is checked again, now that the type is known.
        self.scope.diagnostics.truncate(reported);
        Some(body.formula().ty())
    }
}

/// One of the `count` operands of an application, which are nested maplets.
fn operand(application: Term, position: usize, count: usize) -> Term {
    let mut rest = application.arg(1);
    for _ in position + 1..count {
        rest = rest.halves().0;
    }
    if position == 0 { rest } else { rest.halves().1 }
}

/// Each use of the name in a term: an application of it, or `None` for any other use.
fn calls(term: Term, name: &'static str) -> impl Iterator<Item = Option<Term>> {
    let is_named = move |part: &Term| part.is_var() && !part.is_bound() && part.name() == name;
    let uses = move |parent: Term| {
        let places = parent.args().iter().enumerate().filter(move |(_, part)| is_named(part));
        places.map(move |(index, _)| (parent.is(Op::Apply) && index == 0).then_some(parent))
    };
    term.subterms().into_iter().flat_map(uses).chain(is_named(&term).then_some(None))
}
