//! A datatype as a carrier set, with a constant for each constructor and destructor.

use super::Builder;
use super::written::{self, Datatype};
use crate::kernel::specification::{self, Case, Constant, Constructor, Flaw, Function, Specification};
use crate::load::language::{Nature, Notation, Symbol, Use, Uses, generic, members_of};
use crate::load::raw::Origin;
use crate::term::{Op, OrderedSet, Term, Type};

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
        self.define(self.type_symbol(&shape));
        let mut field_types = Vec::new();
        for constructor in &written.constructors {
            let types = constructor.fields.iter().map(|field| self.field_type(&shape, &field.set));
            field_types.push(types.collect::<Option<Vec<Type>>>()?);
        }
        let mut datatype =
            specification::Datatype { name: shape.name, value: shape.value, constructors: Vec::new() };
        for (constructor, types) in written.constructors.iter().zip(field_types) {
            let variables = self.variables("x", types, written);
            let constructor = self.constructor(&shape, &datatype, constructor, variables)?;
            datatype.constructors.push(constructor);
        }

        let specification = Specification::Datatype(datatype.clone());
        if let Err(flaw) = self.ask_kernel(&written.name, &specification)? {
            let is_blamed = |field: &&written::Typed| matches!(flaw, Flaw::OwnSets { destructor, .. } if destructor == field.name.text);
            let field =
                written.constructors.iter().flat_map(|constructor| &constructor.fields).find(is_blamed);
            return self.refuse(field.map_or(&written.name.origin, |field| &field.set), flaw.to_string());
        }
        let uses = std::mem::take(&mut self.scope.uses);
        self.define(Symbol { specification: Some(specification), uses, ..self.type_symbol(&shape) });
        if !shape.parameters.is_empty() {
            self.membership(&shape, &datatype);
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

    fn type_symbol(&self, shape: &Shape) -> Symbol {
        let nature = Nature::Datatype;
        if shape.parameters.is_empty() {
            return self.symbol(shape.name, Notation::Type, nature, &[], shape.ty.universe());
        }
        let members = Op::SetOf.of([shape.value, shape.has().applied(), shape.value]);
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
        Some(ty)
    }

    /// Gives a constructor and its destructors their symbols.
    fn constructor(
        &mut self,
        shape: &Shape,
        datatype: &specification::Datatype,
        written: &written::Constructor,
        variables: Vec<Term>,
    ) -> Option<Constructor> {
        let destructors = written.fields.iter().map(|field| generic::interned(&field.name.text));
        let constructor =
            Constructor { name: self.new_word(&written.name)?, fields: destructors.zip(variables).collect() };
        let symbol = |builder: &Self, nature, constant: &Constant| Symbol {
            uses: Uses::from_iter([shape.used_as(shape.name)]),
            ..builder.symbol(constant.name, Notation::Prefix, nature, &constant.arguments, constant.applied())
        };
        self.define(symbol(self, Nature::Constructor, &datatype.constant(&constructor)));
        for (field, destructor) in written.fields.iter().zip(datatype.destructors(&constructor)) {
            self.new_word(&field.name)?;
            let condition = datatype.is_built_by(&constructor);
            self.define(Symbol { condition, ..symbol(self, Nature::Defined, &destructor) });
        }
        Some(constructor)
    }

    /// What `List(S)` means where `S` is a set and no type.
    fn membership(&mut self, shape: &Shape, datatype: &specification::Datatype) {
        let has = shape.has();
        let mut uses = Uses::from_iter([shape.used_as(shape.name)]);
        let mut cases = Vec::new();
        for constructor in &datatype.constructors {
            let (variables, mut parts) = (datatype.constant(constructor).arguments, Vec::new());
            for field in variables.iter().copied() {
                let set = self.members(shape, field.ty(), &mut uses);
                if field.ty() == shape.ty {
                    parts.push(has.at(&shape.with_sets(field)));
                } else if !set.is_universe() {
                    parts.push(field.member_of(set));
                }
            }
            cases.push(Case { constructor: constructor.name, variables, value: Term::all(parts) });
        }
        let symbol = self.symbol(has.name, Notation::Hidden, Nature::Defined, &has.arguments, has.applied());
        let function = Function { constant: has, subject: shape.sets.len(), cases };
        self.define(Symbol { specification: Some(Specification::Membership(function)), uses, ..symbol });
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
