//! Checks a theory, adds its symbols and statements to the language, and states what it must prove.
//!
//! A datatype or an operator with equations becomes a specification. The kernel checks it here, with the type
//! parameters as carrier sets, so that a flaw is reported where it is written. It checks it again at the types of
//! each use, and only then writes hypotheses.

mod datatype;
mod find;
mod operator;
mod placeholders;
mod read;
mod recursion;
mod rules;
pub mod written;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::formula::{self, Checked, Sort};
use super::language::{Nature, Notation, Signature, Statement, Symbol, Uses, generic};
use super::limits;
use super::raw::{self, Name, Origin};
use super::scope::{Role, Scope};
use crate::kernel::specification::{Definitions, Flaw, Specification};
use crate::model::{Claim, ClaimKind, ClaimName, Given, Givens, Specified, Standing, Theory, is_trivial};
use crate::source::Code;
use crate::term::{Op, Term, Type};
pub use find::{PROJECT_FILE, TheoryPath};
use written::Definition;

struct Builder<'s, 'a> {
    scope: &'s mut Scope<'a>,
    name: Arc<str>,
    parameters: Vec<&'static str>,
    claims: Vec<Claim>,
    /// What the operators claim. These may use the axioms, and so come after them.
    postponed: Vec<Proposition>,
}

/// A formula to prove, which is a lemma from then on.
struct Proposition {
    name: ClaimName,
    origin: Origin,
    goal: Term,
    uses: Uses,
}

pub fn check(scope: &mut Scope, raw: &raw::Component, name: String) -> Theory {
    let written = &raw.theory;
    scope.losses.lose_symbols(written.lost.iter().cloned());
    let mut parameters = Vec::new();
    for set in &raw.sets {
        if scope.declare(set, Role::Set, Some(Term::carrier_type(&set.text).set())) {
            parameters.push(generic::interned(&set.text));
        }
    }
    let (claims, postponed) = Default::default();
    let mut builder = Builder { scope, name: name.as_str().into(), parameters, claims, postponed };
    for name in &written.types {
        builder.axiomatic_type(name);
    }
    builder.definitions(&written.definitions);

    let mut labels = FxHashSet::default();
    let mut assumed = Uses::default();
    for axiom in builder.scope.uniquely_labelled(&mut labels, &written.axioms) {
        assumed.extend(builder.axiom(axiom));
    }
    let origin = &raw.name.origin;
    let givens = if written.axioms.is_empty() { Givens::default() } else { builder.givens(&assumed, origin) };
    for proposition in std::mem::take(&mut builder.postponed) {
        builder.propose(proposition);
    }
    for theorem in builder.scope.uniquely_labelled(&mut labels, &raw.predicates) {
        builder.theorem(theorem);
    }
    let mut labels = FxHashSet::default();
    for block in &written.blocks {
        let block = placeholders::as_booleans(block, |name| builder.scope.role(name).is_some());
        builder.block(&block, &mut labels);
    }
    let imports = written.imports.iter().map(|import| import.theory.text.clone()).collect();
    Theory { name, place: origin.place(), imports, givens, claims: builder.claims }
}

/// `left = right` or `left ⇔ right`, even where the two are the same.
fn same(left: Term, right: Term) -> Term {
    if left.ty() == Type::Predicate { Op::Iff.of([left, right]) } else { left.equals(right) }
}

/// `∀variables · premise ⇒ conclusion`. It never folds to `⊤`, since Rodin has the obligation all the same.
fn generally(variables: &[Term], premise: Term, conclusion: Term) -> Term {
    let is_plain = premise.is(Op::True) && !is_trivial(conclusion);
    Term::forall(variables, if is_plain { conclusion } else { Op::Implies.of([premise, conclusion]) })
}

impl Builder<'_, '_> {
    /// Rodin's files keep definitions in any order, so each waits for those that it mentions.
    fn definitions(&mut self, all: &[Definition]) {
        let mentions = |user: &Definition, other: &Definition| {
            let is_in =
                |name: &&Name| user.formulas().iter().any(|f| formula::mentions(f.text(), &name.text));
            !std::ptr::eq(user, other)
                && other.names().iter().filter(|name| !user.has_argument(name)).any(is_in)
        };
        if let Some(excess) = all.get(limits::THEORY_SYMBOLS) {
            let message = format!("a theory has more than {} definitions", limits::THEORY_SYMBOLS);
            self.scope.error(&excess.names()[0].origin, Code::Limit, message);
            self.scope.losses.lose_language();
            return;
        }
        let needs: Vec<Vec<usize>> =
            all.iter().map(|user| (0..all.len()).filter(|at| mentions(user, &all[*at])).collect()).collect();
        let mut is_done = vec![false; all.len()];
        while let Some(first) = is_done.iter().position(|done| !done) {
            let is_ready = |at: &usize| !is_done[*at] && needs[*at].iter().all(|needed| is_done[*needed]);
            // In a cycle the first one fails, on a name that is not yet declared.
            let next = (first..all.len()).find(is_ready).unwrap_or(first);
            is_done[next] = true;
            self.definition(&all[next]);
        }
    }

    /// Defines all of its symbols, or none.
    fn definition(&mut self, definition: &Definition) {
        let before = self.scope.language.clone();
        self.scope.uses.clear();
        let defined = match definition {
            Definition::Datatype(datatype) => self.datatype(datatype),
            Definition::Operator(operator) => self.operator(operator),
        };
        self.scope.remove_all(Role::Parameter);
        if defined.is_none() {
            self.scope.language = before;
            self.scope.losses.lose_symbols(definition.names().into_iter().map(|name| name.text.clone()));
        }
    }

    fn axiomatic_type(&mut self, name: &Name) {
        let Some(name) = self.new_word(name) else {
            return self.scope.losses.lose_symbols([name.text.clone()]);
        };
        let all = Type::Carrier(name).universe();
        self.define(self.symbol(name, Notation::Type, Nature::Axiomatic, &[], all));
    }

    fn refuse<T>(&mut self, origin: &Origin, message: impl Into<String>) -> Option<T> {
        self.scope.error(origin, Code::Definition, message);
        None
    }

    /// The name, if it is free to become a symbol.
    fn new_symbol(&mut self, name: &Name) -> Option<&'static str> {
        let (code, why) = if self.scope.role(&name.text).is_some() {
            (Code::Duplicate, "is already declared".to_owned())
        } else if !formula::can_be_symbol(&name.text) {
            (Code::InvalidName, "cannot be the name of an operator or a type".to_owned())
        } else if self.scope.language.symbols().len() >= limits::THEORY_SYMBOLS {
            (Code::Limit, format!("is past the limit of {} symbols", limits::THEORY_SYMBOLS))
        } else {
            return Some(generic::interned(&name.text));
        };
        self.scope.error(&name.origin, code, format!("`{}` {why}", name.text));
        None
    }

    fn new_word(&mut self, name: &Name) -> Option<&'static str> {
        if !formula::is_word(&name.text) {
            self.scope.error(&name.origin, Code::InvalidName, format!("`{}` is not a valid name", name.text));
            return None;
        }
        self.new_symbol(name)
    }

    /// The theory's type parameters that occur among these carrier sets.
    fn parameters_in(&self, carriers: impl IntoIterator<Item = &'static str>) -> Vec<&'static str> {
        carriers.into_iter().filter(|name| self.parameters.contains(name)).collect()
    }

    /// A symbol that is always well defined, and is built on nothing.
    fn symbol(
        &self,
        name: &str,
        notation: Notation,
        nature: Nature,
        arguments: &[Term],
        value: Term,
    ) -> Symbol {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty()).collect();
        let parameters = self.parameters_in(generic::carriers(types.iter().copied().chain([value.ty()])));
        let name = generic::interned(name);
        Symbol {
            signature: Signature { name, notation, parameters, arguments: types, result: value.ty() },
            theory: self.name.clone(),
            nature,
            arguments: arguments.to_vec(),
            condition: Term::truth(true),
            value,
            specification: None,
            uses: Uses::default(),
        }
    }

    fn define(&mut self, symbol: Symbol) {
        Rc::make_mut(&mut self.scope.language).define(symbol);
    }

    /// The kernel's answer on the specification of the symbol `name`, among those of the other symbols that have
    /// been used. `None` past the limits.
    fn ask_kernel(&mut self, name: &Name, own: &Specification) -> Option<Result<(), Flaw>> {
        let without_own = |uses: Uses| uses.into_iter().filter(|used| used.symbol != name.text).collect();
        let others = without_own(self.scope.closure(&without_own(self.scope.uses.clone()), &name.origin)?);
        let others: Vec<Specified> = self.scope.language.specifications(&others);
        let mut all: Vec<&Specification> = others.iter().map(|other| &other.specification).collect();
        // A function follows what it uses. Of datatypes that lead to each other, the kernel blames the first.
        all.insert(if matches!(own, Specification::Datatype(_)) { 0 } else { all.len() }, own);
        Some(Definitions::new(&all).map(drop))
    }

    fn given(&self, label: &str, formula: Term, standing: Standing) -> Given {
        let (theory, label) = (self.name.clone(), label.to_owned());
        Given { theory, label, formula, defined: Term::truth(true), standing, rests_on: Vec::new() }
    }

    fn formula(&mut self, origin: &Origin, sort: Sort) -> Option<Checked> {
        self.scope.check(origin, sort, &[])
    }

    fn set(&mut self, origin: &Origin) -> Option<Checked> {
        let set = self.formula(origin, Sort::Expression)?;
        if set.formula().ty().is_set() { Some(set) } else { self.refuse(origin, "expected a set or a type") }
    }

    fn ty(&mut self, origin: &Origin) -> Option<Type> {
        let set = self.set(origin)?.formula();
        if set.is_universe() {
            Some(set.ty().element())
        } else {
            self.refuse(origin, "expected a type, found a set")
        }
    }

    /// A name that lasts until the end of the definition or the block.
    fn local(&mut self, name: &Name, ty: Type) -> Option<Term> {
        self.scope.declare(name, Role::Parameter, Some(ty)).then(|| Term::var(&name.text, ty))
    }

    fn givens(&mut self, uses: &Uses, origin: &Origin) -> Givens {
        let types: Vec<Type> = self.parameters.iter().map(|name| Type::Carrier(name)).collect();
        self.scope.givens(uses, &types, origin)
    }

    /// Adds an obligation, unless Rodin omits it as trivial. It may assume all that has been stated so far.
    fn claim(&mut self, proposition: &Proposition, rests_on: Option<ClaimName>) -> Option<ClaimName> {
        let Proposition { name, origin, goal, uses } = proposition;
        if is_trivial(*goal) {
            return None;
        }
        let givens = self.givens(uses, origin);
        self.claims.push(Claim { name: name.clone(), place: origin.place(), givens, goal: *goal, rests_on });
        Some(name.clone())
    }

    fn propose(&mut self, proposition: Proposition) {
        let rests_on = Vec::from_iter(self.claim(&proposition, None));
        let lemma = self.given(&proposition.name.to_string(), proposition.goal, Standing::Lemma);
        self.state(Given { rests_on, ..lemma }, &proposition.uses, &proposition.origin);
    }

    /// Makes it a hypothesis of all that follows, at the types that are needed there.
    fn state(&mut self, mut given: Given, uses: &Uses, origin: &Origin) {
        let Some(uses) = self.scope.closure(uses, origin) else { return };
        let mut carriers = generic::carriers_of(given.formula);
        carriers.extend(generic::carriers_of(given.defined));
        carriers.extend(generic::carriers(uses.iter().flat_map(|used| used.types.iter().copied())));
        let parameters = self.parameters_in(carriers);
        if given.standing == Standing::Axiom && !parameters.is_empty() {
            given.standing = Standing::AxiomInstance;
        }
        Rc::make_mut(&mut self.scope.language).state(Statement { given, parameters, uses });
    }
}

impl Proposition {
    fn new(label: &Name, kind: ClaimKind, goal: Term, uses: &Uses) -> Proposition {
        let name = ClaimName { label: label.text.as_str().into(), kind };
        Proposition { name, origin: label.origin.clone(), goal, uses: uses.clone() }
    }
}
