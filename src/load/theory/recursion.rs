//! An operator that is defined by cases on a datatype, and may call itself on the parts of its argument.

use super::operator::Head;
use super::written::Case;
use super::{Builder, generally};
use crate::kernel::specification::{self, Constant, Flaw, Function, Specification, operands};
use crate::load::formula::{self, Checked, Sort};
use crate::load::language::{Nature, Symbol};
use crate::load::raw::{Name, Origin};
use crate::load::scope::Role;
use crate::term::{Op, Term, Type};

/// A constructor applied to distinct new variables.
struct Pattern {
    term: Term,
    constructor: &'static str,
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
        let datatype = self.scope.language.datatype(subject.ty());
        let Some(Specification::Datatype(datatype)) =
            datatype.and_then(|(symbol, _)| symbol.specification.as_ref())
        else {
            return self.refuse(&argument.origin, format!("the type of `{subject}` is not a datatype"));
        };
        let count = datatype.constructors.len();
        if cases.is_empty() {
            return self.refuse(&argument.origin, "a recursive definition needs a case");
        }
        let patterns = cases.iter().map(|case| self.pattern(&case.pattern, subject.ty()));
        let patterns = patterns.collect::<Option<Vec<Pattern>>>()?;
        if patterns.len() < count {
            let fits = |pattern: &Pattern| Term::exists(&pattern.variables, subject.equals(pattern.term));
            head.condition = head.condition.and(Term::any(patterns.iter().map(fits)));
        }

        let result = self.result_type(&head, cases, &patterns)?;
        let constant = Constant::new(head.name, &head.arguments, result);
        let symbol = self.operator_symbol(&head, Nature::Defined, constant.applied())?;
        self.define(symbol.clone());
        let (mut function, mut claims) =
            (Function { constant, subject: position, cases: Vec::new() }, Vec::new());
        for (case, pattern) in cases.iter().zip(patterns) {
            let body =
                self.case_body(&head, case, &pattern, Some(result).filter(|ty| *ty != Type::Predicate))?;
            let Pattern { term, constructor, variables } = pattern;
            if !body.defined.is(Op::True) {
                let here = |formula: Term| formula.substitute(&[(subject, term)]);
                let all = [&head.arguments[..], &variables].concat();
                claims.push(generally(&all, here(head.condition), here(body.defined)));
            }
            function.cases.push(specification::Case { constructor, variables, value: body.formula() });
        }
        let specification = Specification::Recursive(function);
        if let Err(flaw) = self.ask_kernel(&head.written.name, &specification)? {
            let origin = match flaw {
                Flaw::SecondCase { case, .. } => cases.get(case).map(|case| &case.pattern),
                Flaw::NotStructural { case, .. } => cases.get(case).map(|case| &case.formula),
                _ => None,
            };
            return self.refuse(origin.unwrap_or(&head.written.name.origin), flaw.to_string());
        }
        let defined = (!claims.is_empty()).then(|| Term::all(claims));
        Some((Symbol { specification: Some(specification), ..symbol }, defined))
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
            let variables = operands(term, symbol.arguments.len());
            let is_new = |(index, variable): (usize, &Term)| {
                variable.is_var()
                    && names.contains(&variable.name())
                    && !variables[..index].contains(variable)
            };
            if variables.iter().enumerate().all(is_new) {
                return Some(Pattern { term, constructor: constructor.name(), variables });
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
