//! A datatype as a carrier set, with a constant for each constructor and destructor.

use super::written::{self, Datatype};
use super::{Builder, Constant, same};
use crate::load::language::{Language, Nature, Notation, Symbol, Use, Uses, generic, members_of};
use crate::load::raw::Origin;
use crate::model::{Basis, Given};
use crate::term::{Op, OrderedSet, Term, Type};

/// A constructor, and a variable for each of its fields.
struct Variant {
    constant: Constant,
    fields: Vec<Term>,
}

impl Variant {
    fn pattern(&self) -> Term {
        self.constant.at(&self.fields)
    }

    fn builds(&self, value: Term) -> Term {
        Term::exists(&self.fields, value.equals(self.pattern()))
    }
}

/// The datatype that is being defined.
struct Shape {
    name: &'static str,
    parameters: Vec<&'static str>,
    ty: Type,
    /// Any value of the type.
    value: Term,
    /// Any set for each parameter.
    sets: Vec<Term>,
}

impl Shape {
    fn used_as(&self, symbol: &'static str) -> Use {
        Use { symbol, types: self.parameters.iter().map(|name| Type::Carrier(name)).collect() }
    }

    /// Whether a value is built from members of the sets.
    fn has(&self) -> Constant {
        Constant::new(members_of(self.name), &self.with_sets(self.value), Type::Predicate)
    }

    fn with_sets(&self, value: Term) -> Vec<Term> {
        [&self.sets[..], &[value]].concat()
    }
}

impl Builder<'_, '_> {
    pub(super) fn datatype(&mut self, written: &Datatype) -> Option<()> {
        let shape = self.shape(written)?;
        // The fields may speak of the type.
        self.define(self.type_symbol(&shape, Vec::new()));
        let mut field_types = Vec::new();
        for constructor in &written.constructors {
            let types = constructor.fields.iter().map(|field| self.field_type(&shape, &field.set));
            field_types.push(types.collect::<Option<Vec<Type>>>()?);
        }
        let language = &self.scope.language;
        if !field_types.iter().any(|types| types.iter().all(|ty| has_value(*ty, shape.ty, language))) {
            let message = format!("`{}` has no values: each constructor needs one already", shape.name);
            return self.refuse(&written.name.origin, message);
        }

        let (mut variants, mut equations) = (Vec::new(), Vec::new());
        for (constructor, types) in written.constructors.iter().zip(&field_types) {
            let fields = self.variables("x", types.iter().copied(), written);
            let variant =
                Variant { constant: Constant::new(&constructor.name.text, &fields, shape.ty), fields };
            equations.extend(self.variant(&shape, constructor, &variant)?);
            variants.push(variant);
        }
        let mut symbol = self.type_symbol(&shape, field_types);
        symbol.definitions = [self.structure(&shape, &variants), equations].concat();
        symbol.uses = std::mem::take(&mut self.scope.uses);
        self.define(symbol);
        if !shape.parameters.is_empty() {
            self.membership(&shape, &variants);
        }
        Some(())
    }

    /// Distinct variables whose names are those of no symbol, so that binding them captures none.
    fn variables(&self, hint: &str, types: impl IntoIterator<Item = Type>, written: &Datatype) -> Vec<Term> {
        let mut taken: OrderedSet<&str> =
            written.names().into_iter().map(|name| name.text.as_str()).collect();
        let mut variables = Vec::new();
        for ty in types {
            let variable =
                Term::fresh_unless(hint, ty, |name| taken.contains(name) || self.scope.role(name).is_some());
            taken.insert(variable.name());
            variables.push(variable);
        }
        variables
    }

    fn shape(&mut self, written: &Datatype) -> Option<Shape> {
        let name = self.new_word(&written.name)?;
        let mut parameters = Vec::new();
        for parameter in &written.parameters {
            match self.parameters.iter().find(|known| **known == parameter.text) {
                Some(known) if !parameters.contains(known) => parameters.push(*known),
                Some(_) => return self.refuse(&parameter.origin, "this type parameter is listed twice"),
                None => return self.refuse(&parameter.origin, "this is not a type parameter of the theory"),
            }
        }
        let ty = generic::applied(name, parameters.iter().map(|name| Type::Carrier(name)).collect());
        let sets = self.variables("s", parameters.iter().map(|name| Type::Carrier(name).set()), written);
        Some(Shape { name, parameters, ty, value: self.variables("d", [ty], written)[0], sets })
    }

    fn type_symbol(&self, shape: &Shape, fields: Vec<Vec<Type>>) -> Symbol {
        let nature = Nature::Datatype(fields);
        if shape.parameters.is_empty() {
            return self.symbol(shape.name, Notation::Type, nature, &[], shape.ty.universe());
        }
        let members = Op::SetOf.of([shape.value, shape.has().at(&shape.with_sets(shape.value)), shape.value]);
        self.symbol(shape.name, Notation::Datatype, nature, &shape.sets, members)
    }

    fn field_type(&mut self, shape: &Shape, origin: &Origin) -> Option<Type> {
        // A deployed theory leaves out the parameters here.
        let ty = if origin.text().trim() == shape.name { shape.ty } else { self.ty(origin)? };
        let carriers = generic::carriers([ty]);
        if let Some(stray) =
            self.parameters_in(carriers.clone()).iter().find(|p| !shape.parameters.contains(p))
        {
            return self.refuse(origin, format!("`{stray}` is not a parameter of `{}`", shape.name));
        }
        if carriers.iter().any(|name| generic::parts(name).0 == shape.name && Type::Carrier(name) != shape.ty)
        {
            return self.refuse(
                origin,
                format!("within its own definition, `{}` must be `{}`", shape.name, shape.ty),
            );
        }
        if is_under_powerset(shape.ty, ty, &self.scope.language) {
            let message = format!(
                "`{}` cannot hold a set of its own values: there are more sets than values",
                shape.name
            );
            return self.refuse(origin, message);
        }
        Some(ty)
    }

    /// Defines a constructor and its destructors, and gives the equations of those.
    fn variant(
        &mut self,
        shape: &Shape,
        written: &written::Constructor,
        variant: &Variant,
    ) -> Option<Vec<Given>> {
        let uses = Uses::from_iter([shape.used_as(shape.name)]);
        let name = self.new_word(&written.name)?;
        let symbol =
            self.symbol(name, Notation::Prefix, Nature::Constructor, &variant.fields, variant.pattern());
        self.define(Symbol { uses: uses.clone(), ..symbol });
        let (nature, mut equations) = (Nature::Destructor(name), Vec::new());
        for (field, variable) in written.fields.iter().zip(&variant.fields) {
            let name = self.new_word(&field.name)?;
            let destructor = Constant::new(name, &[shape.value], variable.ty());
            let value = destructor.at(&[shape.value]);
            let symbol = self.symbol(name, Notation::Prefix, nature.clone(), &[shape.value], value);
            self.define(Symbol { condition: variant.builds(shape.value), uses: uses.clone(), ..symbol });
            let equation =
                Term::forall(&variant.fields, destructor.at(&[variant.pattern()]).equals(*variable));
            equations.extend(self.defining(destructor, [(name, equation)]));
        }
        Some(equations)
    }

    /// A function's declaration, and its equations with their labels.
    pub(super) fn defining<'l>(
        &self,
        function: Constant,
        equations: impl IntoIterator<Item = (&'l str, Term)>,
    ) -> Vec<Given> {
        let label = format!("{}.type", function.name);
        let declaration = function.declaration().map(|formula| self.given(&label, formula, Basis::Structure));
        let equations =
            equations.into_iter().map(|(label, formula)| self.given(label, formula, Basis::Equation));
        declaration.into_iter().chain(equations).collect()
    }

    /// The constructors build every value, no two build the same, and induction holds.
    fn structure(&self, shape: &Shape, variants: &[Variant]) -> Vec<Given> {
        let label = |part: &str| format!("{}.{part}", shape.name);
        if variants.iter().all(|variant| variant.fields.is_empty()) {
            let parts = variants.iter().map(|variant| variant.pattern().singleton());
            let partition = Op::Partition.of(Vec::from_iter([shape.ty.universe()].into_iter().chain(parts)));
            return vec![self.given(&label("cases"), partition, Basis::Axiom)];
        }
        let mut givens: Vec<Given> = variants.iter().flat_map(|v| self.defining(v.constant, [])).collect();
        let cases = Term::forall(&[shape.value], Term::any(variants.iter().map(|v| v.builds(shape.value))));
        let constructors = variants.iter().map(|variant| variant.constant.name).collect();
        givens.push(self.given(&label("cases"), cases, Basis::Constructors(constructors)));

        if variants.len() > 1 {
            let name = label("kind");
            let kind = Constant::new(&name, &[shape.value], Type::Int);
            let equation = |(index, variant): (usize, &Variant)| {
                (
                    name.as_str(),
                    Term::forall(&variant.fields, kind.at(&[variant.pattern()]).equals(Term::number(index))),
                )
            };
            givens.extend(self.defining(kind, variants.iter().enumerate().map(equation)));
        }
        if variants.iter().flat_map(|variant| &variant.fields).any(|field| field.ty() == shape.ty) {
            let set = Term::fresh("s", shape.ty.set(), &[cases]);
            let step = |variant: &Variant| {
                let smaller = variant.fields.iter().filter(|field| field.ty() == shape.ty);
                let assumed = Term::all(smaller.map(|field| field.member_of(set)));
                Term::forall(&variant.fields, assumed.implies(variant.pattern().member_of(set)))
            };
            let schema = Term::all(variants.iter().map(step)).implies(shape.value.member_of(set));
            givens.push(self.given(
                &label("induction"),
                Term::forall(&[set, shape.value], schema),
                Basis::Induction,
            ));
        }
        givens
    }

    /// What `List(S)` means where `S` is a set and no type.
    fn membership(&mut self, shape: &Shape, variants: &[Variant]) {
        let (has, name) = (shape.has(), members_of(shape.name));
        let mut uses = Uses::from_iter([shape.used_as(shape.name)]);
        let mut equations = Vec::new();
        for variant in variants {
            let mut parts = Vec::new();
            for field in variant.fields.iter().copied() {
                let set = self.members(shape, field.ty(), &mut uses);
                if field.ty() == shape.ty {
                    parts.push(has.at(&shape.with_sets(field)));
                } else if !set.is_universe() {
                    parts.push(field.member_of(set));
                }
            }
            let equation = same(has.at(&shape.with_sets(variant.pattern())), Term::all(parts));
            equations.push((name, Term::forall(&[&shape.sets[..], &variant.fields].concat(), equation)));
        }
        let arguments = shape.with_sets(shape.value);
        let symbol = self.symbol(name, Notation::Hidden, Nature::Defined, &arguments, has.at(&arguments));
        self.define(Symbol { definitions: self.defining(has, equations), uses, ..symbol });
    }

    /// The type as a set, with the shape's sets in place of its parameters.
    fn members(&self, shape: &Shape, ty: Type, uses: &mut Uses) -> Term {
        match ty {
            _ if self.parameters_in(generic::carriers([ty])).is_empty() => ty.universe(),
            Type::Set(element) => Op::Pow.of([self.members(shape, *element, uses)]),
            Type::Pair(left, right) => {
                Op::Product.of([left, right].map(|half| self.members(shape, *half, uses)))
            }
            Type::Carrier(name) if let Some(at) = shape.parameters.iter().position(|p| *p == name) => {
                shape.sets[at]
            }
            _ => {
                let (symbol, types) =
                    self.scope.language.datatype(ty).expect("no other type has a parameter");
                let sets: Vec<Term> = types.iter().map(|inner| self.members(shape, *inner, uses)).collect();
                let binding =
                    symbol.signature.parameters.iter().copied().zip(types.iter().copied()).collect();
                uses.insert(Use { symbol: members_of(symbol.signature.name), types });
                symbol.at(symbol.value, &binding, &sets)
            }
        }
    }
}

fn holds(ty: Type, inner: Type) -> bool {
    generic::carriers([ty]).iter().any(|name| Type::Carrier(name) == inner)
}

/// Whether the carrier `inner` may occur within a set in a value of `ty`, however deep in other datatypes.
fn is_under_powerset(inner: Type, ty: Type, language: &Language) -> bool {
    match ty {
        _ if ty == inner || !holds(ty, inner) => false,
        Type::Pair(left, right) => {
            [left, right].iter().any(|half| is_under_powerset(inner, **half, language))
        }
        _ => match language.datatype(ty) {
            Some((symbol, types)) => {
                let is_at_risk = |argument: &Type| {
                    has_sets(symbol, language) || is_under_powerset(inner, *argument, language)
                };
                types.iter().filter(|argument| holds(**argument, inner)).any(is_at_risk)
            }
            None => true,
        },
    }
}

/// Whether a field of the datatype has a set anywhere in it.
fn has_sets(datatype: &Symbol, language: &Language) -> bool {
    let (mut pending, mut seen) = (datatype.fields().concat(), vec![datatype.signature.name]);
    while let Some(ty) = pending.pop() {
        match (ty, language.datatype(ty)) {
            (Type::Set(_), _) => return true,
            (Type::Pair(left, right), _) => pending.extend([*left, *right]),
            (_, Some((other, types))) => {
                pending.extend(types);
                if !seen.contains(&other.signature.name) {
                    seen.push(other.signature.name);
                    pending.extend(other.fields().concat());
                }
            }
            _ => {}
        }
    }
    false
}

/// Whether `ty` surely has a value that needs none of the type `new`.
fn has_value(ty: Type, new: Type, language: &Language) -> bool {
    match ty {
        Type::Pair(left, right) => has_value(*left, new, language) && has_value(*right, new, language),
        _ if !holds(ty, new) => true,
        _ => {
            ty != new
                && language.datatype(ty).is_some_and(|(other, _)| other.fields().iter().any(Vec::is_empty))
        }
    }
}
