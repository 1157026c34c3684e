//! An operator: its arguments, its condition, its meaning, and the properties that it is declared to have.

use super::written::{Body, Operator};
use super::{Builder, Proposition, generally, same};
use crate::kernel::specification::{Constant, Specification};
use crate::load::formula::Sort;
use crate::load::language::{Nature, Notation, Symbol, Uses, generic};
use crate::model::{ClaimKind, Standing, is_trivial};
use crate::term::{Op, Term, Type};

/// All of an operator but its meaning.
pub(super) struct Head<'w> {
    pub written: &'w Operator,
    pub name: &'static str,
    pub arguments: Vec<Term>,
    pub condition: Term,
}

impl Head<'_> {
    pub fn sort(&self) -> Sort {
        if self.written.is_predicate { Sort::Predicate } else { Sort::Expression }
    }
}

impl Builder<'_, '_> {
    pub(super) fn operator(&mut self, written: &Operator) -> Option<()> {
        let head = self.head(written)?;
        // The claim that the definition is well defined, where that needs a proof.
        let (mut symbol, defined) = match &written.body {
            Body::Direct(origin) => {
                let body = self.formula(origin, head.sort())?;
                let claim = generally(&head.arguments, head.condition, body.defined);
                let symbol = self.operator_symbol(&head, Nature::Abbreviation, body.formula())?;
                (symbol, (!body.defined.is(Op::True)).then_some(claim))
            }
            Body::Recursive { argument, cases } => self.recursive(head, argument, cases)?,
            Body::Axiomatic(result) => {
                let ty = result.as_ref().map_or(Some(Type::Predicate), |origin| self.ty(origin))?;
                let constant = Constant::new(head.name, &head.arguments, ty);
                let symbol = self.operator_symbol(&head, Nature::Axiomatic, constant.applied())?;
                (Symbol { specification: Some(Specification::Unspecified(constant)), ..symbol }, None)
            }
        };
        symbol.uses = std::mem::take(&mut self.scope.uses);
        self.check_parameters(written, &symbol)?;
        let uses = Uses::from_iter([symbol.generic_use()]);
        let properties = self.properties(written, &symbol);
        self.define(symbol);
        self.postponed.extend(
            defined.map(|goal| Proposition::new(&written.name, ClaimKind::OperatorDefined, goal, &uses)),
        );
        for (kind, formula) in properties {
            let proposition = Proposition::new(&written.name, kind, formula, &uses);
            if matches!(written.body, Body::Axiomatic(_)) {
                let axiom = self.given(&proposition.name.to_string(), formula, Standing::Axiom);
                self.state(axiom, &uses, &written.name.origin);
            } else {
                self.postponed.push(proposition);
            }
        }
        Some(())
    }

    fn head<'w>(&mut self, written: &'w Operator) -> Option<Head<'w>> {
        let name = self.new_symbol(&written.name)?;
        let (mut arguments, mut conditions) = (Vec::new(), Vec::new());
        for argument in &written.arguments {
            let set = self.set(&argument.set)?;
            let variable = self.local(&argument.name, set.formula().ty().element())?;
            conditions.extend([set.defined, variable.member_of(set.formula())]);
            arguments.push(variable);
        }
        for origin in &written.conditions {
            let condition = self.formula(origin, Sort::Predicate)?;
            conditions.extend([condition.defined, condition.formula()]);
        }
        let condition = Term::all(conditions.into_iter().filter(|part| !is_trivial(*part)));
        if written.is_infix && arguments.len() != 2 {
            return self.refuse(&written.name.origin, "an infix operator needs two arguments");
        }
        if arguments.is_empty() && (written.is_predicate || !condition.is(Op::True)) {
            return self.refuse(
                &written.name.origin,
                "a predicate, or an operator with a condition, needs an argument",
            );
        }
        Some(Head { written, name, arguments, condition })
    }

    pub(super) fn operator_symbol(&mut self, head: &Head, nature: Nature, value: Term) -> Option<Symbol> {
        let Operator { is_infix, is_associative, .. } = *head.written;
        if is_associative && !matches!(head.arguments[..], [a, b] if a.ty() == b.ty() && a.ty() == value.ty())
        {
            let message = "an associative operator needs two arguments of the type of its result";
            return self.refuse(&head.written.name.origin, message);
        }
        let notation = if is_infix { Notation::Infix { is_associative } } else { Notation::Prefix };
        Some(Symbol {
            condition: head.condition,
            ..self.symbol(head.name, notation, nature, &head.arguments, value)
        })
    }

    /// An application must fix every type parameter, or one operator would stand for several different things.
    fn check_parameters(&mut self, written: &Operator, symbol: &Symbol) -> Option<()> {
        let of_arguments = generic::carriers(symbol.signature.arguments.iter().copied());
        let in_condition = self.parameters_in(generic::carriers_of(symbol.condition));
        let mut in_meaning =
            generic::carriers(symbol.uses.iter().flat_map(|used| used.types.iter().copied()));
        if let Some(Specification::Recursive(function)) = &symbol.specification {
            in_meaning.extend(function.cases.iter().flat_map(|case| generic::carriers_of(case.value)));
        }
        in_meaning.extend(generic::carriers_of(symbol.value));
        let loose = in_condition.into_iter().find(|name| !of_arguments.contains(name)).or_else(|| {
            self.parameters_in(in_meaning)
                .into_iter()
                .find(|name| !symbol.signature.parameters.contains(name))
        });
        match loose {
            Some(name) => self.refuse(
                &written.name.origin,
                format!("the operator's arguments do not fix the type `{name}`"),
            ),
            None => Some(()),
        }
    }

    fn properties(&mut self, written: &Operator, symbol: &Symbol) -> Vec<(ClaimKind, Term)> {
        let (a, b) = match symbol.arguments[..] {
            [a, b] if a.ty() == b.ty() => (a, b),
            _ if written.is_commutative => {
                let message = "a commutative operator needs two arguments of one type";
                return self.refuse(&written.name.origin, message).unwrap_or_default();
            }
            _ => return Vec::new(),
        };
        let value = |left, right| symbol.value.substitute(&[(a, left), (b, right)]);
        let condition = |(left, right)| symbol.condition.substitute(&[(a, left), (b, right)]);
        let mut properties = Vec::new();
        if written.is_associative {
            let c = Term::fresh("z", a.ty(), &[a, b, symbol.value, symbol.condition]);
            let defined = Term::all([(a, b), (b, c), (value(a, b), c), (a, value(b, c))].map(condition));
            let law = same(value(value(a, b), c), value(a, value(b, c)));
            properties.push((ClaimKind::Associative, generally(&[a, b, c], defined, law)));
        }
        if written.is_commutative {
            let defined = Term::all([(a, b), (b, a)].map(condition));
            properties
                .push((ClaimKind::Commutative, generally(&[a, b], defined, same(value(a, b), value(b, a)))));
        }
        properties
    }
}
