//! Datatypes, whose values are the finite trees that their constructors build.
//!
//! Take the datatypes that lead to each other through their fields as one group, and each group after those that
//! it leads to. No member of a group lies under `ℙ` in a field of the group, so a field is a tuple of members and
//! of sets that are already known, and the trees over those form sets. Each is checked to have a tree. The
//! formulas below are true of trees, where a destructor has any value on another constructor's.

use rustc_hash::FxHashSet;

use super::{Aspect, Checked, Constant, Flaw, Known, Writer, are_distinct_names, require};
use crate::term::{Op, OrderedSet, Term, Type};

#[derive(Clone, PartialEq, Debug)]
pub struct Datatype {
    pub name: &'static str,
    /// A variable, whose type is the carrier set that is defined.
    pub value: Term,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, PartialEq, Debug)]
pub struct Constructor {
    pub name: &'static str,
    /// The name of each destructor, with a variable of its field's type.
    pub fields: Vec<(&'static str, Term)>,
}

impl Constructor {
    fn field_types(&self) -> impl Iterator<Item = Type> {
        self.fields.iter().map(|(_, variable)| variable.ty())
    }
}

impl Datatype {
    fn ty(&self) -> Type {
        self.value.ty()
    }

    pub fn constant(&self, constructor: &Constructor) -> Constant {
        let variables: Vec<Term> = constructor.fields.iter().map(|(_, variable)| *variable).collect();
        Constant::new(constructor.name, &variables, self.ty())
    }

    pub fn destructors(&self, constructor: &Constructor) -> Vec<Constant> {
        let destructor =
            |&(name, field): &(&'static str, Term)| Constant::new(name, &[self.value], field.ty());
        constructor.fields.iter().map(destructor).collect()
    }

    /// The position of a value's constructor. It tells the constructors apart with one equation for each.
    fn kind(&self) -> Constant {
        Constant::new(Term::var(&format!("{}.kind", self.name), Type::Int).name(), &[self.value], Type::Int)
    }

    /// That the constructor builds `self.value`.
    pub fn is_built_by(&self, constructor: &Constructor) -> Term {
        let constant = self.constant(constructor);
        Term::exists(&constant.arguments, self.value.equals(constant.applied()))
    }
}

impl<'s> Known<'s> {
    pub(super) fn admit_datatypes(&mut self, datatypes: Vec<&'s Datatype>) -> Checked {
        for datatype in &datatypes {
            self.declare_datatype(datatype)?;
        }
        for datatype in &datatypes {
            for &(destructor, field) in datatype.constructors.iter().flat_map(|c| &c.fields) {
                let flaw = Flaw::OwnSets { datatype: datatype.name, destructor };
                require(!self.leads_to_set_of(field.ty(), datatype.ty()), flaw)?;
            }
        }
        require_values(datatypes)
    }

    fn declare_datatype(&mut self, datatype: &'s Datatype) -> Checked {
        let malformed = Flaw::Malformed(datatype.name);
        require(matches!(datatype.ty(), Type::Carrier(_)), malformed)?;
        require(self.datatypes.insert(datatype.ty(), datatype).is_none(), Flaw::DefinedTwice(datatype.name))?;
        self.declare(&datatype.kind())?;
        for constructor in &datatype.constructors {
            let constant = datatype.constant(constructor);
            // All the names that meet in a formula about this constructor.
            let mut names = [&constant.arguments[..], &[datatype.value, datatype.kind().symbol()]].concat();
            for own in [constant].into_iter().chain(datatype.destructors(constructor)) {
                self.declare(&own)?;
                names.push(own.symbol());
            }
            require(are_distinct_names(&names), malformed)?;
        }
        Ok(())
    }

    /// Whether a value of `start` can hold a set with a `datatype` in it, however deep in other datatypes.
    fn leads_to_set_of(&self, start: Type, datatype: Type) -> bool {
        let (mut reached, mut next) = (OrderedSet::from_iter([(start, false)]), 0);
        while let Some(&(ty, is_in_set)) = reached.get_index(next) {
            match ty {
                Type::Set(element) => reached.extend([(*element, true)]),
                Type::Pair(left, right) => reached.extend([(*left, is_in_set), (*right, is_in_set)]),
                _ => {
                    let constructors = self.datatypes.get(&ty).map_or(&[][..], |other| &other.constructors);
                    let fields = constructors.iter().flat_map(Constructor::field_types);
                    reached.extend(fields.map(|field| (field, is_in_set)));
                }
            }
            next += 1;
        }
        reached.contains(&(datatype, true))
    }
}

/// A datatype has a value once one of its constructors has a value for each field.
fn require_values(mut waiting: Vec<&Datatype>) -> Checked {
    let mut empty: FxHashSet<Type> = waiting.iter().map(|datatype| datatype.ty()).collect();
    while let Some(&first) = waiting.first() {
        let count = waiting.len();
        waiting.retain(|datatype| {
            let can_build = |constructor: &Constructor| {
                constructor.field_types().flat_map(Type::atoms).all(|atom| !empty.contains(&atom))
            };
            let has_value = datatype.constructors.iter().any(can_build);
            if has_value {
                empty.remove(&datatype.ty());
            }
            !has_value
        });
        require(waiting.len() < count, Flaw::NoValues(first.name))?;
    }
    Ok(())
}

impl Writer {
    pub(super) fn datatype(&mut self, datatype: &Datatype) {
        let Datatype { name, value, ref constructors } = *datatype;
        let constants: Vec<Constant> = constructors.iter().map(|c| datatype.constant(c)).collect();
        if constants.iter().all(|constant| constant.arguments.is_empty()) {
            let parts = constants.iter().map(|constant| constant.symbol().singleton());
            let sets: Vec<Term> = [value.ty().universe()].into_iter().chain(parts).collect();
            return self.state(name, Aspect::Enumeration, Op::Partition.of(sets));
        }
        for constant in &constants {
            self.total(constant, Aspect::Total);
        }
        let cases = Term::forall(&[value], Term::any(constructors.iter().map(|c| datatype.is_built_by(c))));
        self.state(name, Aspect::Cases(constants.iter().map(Constant::symbol).collect()), cases);
        if constants.len() > 1 {
            let kind = datatype.kind();
            self.total(&kind, Aspect::Total);
            for (position, constant) in constants.iter().enumerate() {
                self.value_on(&kind, constant, Term::number(position));
            }
        }
        if constructors.iter().flat_map(Constructor::field_types).any(|field| field == value.ty()) {
            self.state(name, Aspect::Induction, induction(value, &constants));
        }
        for (constructor, constant) in constructors.iter().zip(&constants) {
            for (destructor, field) in datatype.destructors(constructor).iter().zip(&constant.arguments) {
                self.total(destructor, Aspect::Total);
                self.value_on(destructor, constant, *field);
            }
        }
    }

    /// `∀fields · function(constructor(fields)) = value`
    fn value_on(&mut self, function: &Constant, constructor: &Constant, value: Term) {
        let equation = function.at(&[constructor.applied()]).equals(value);
        self.state(function.name, Aspect::Equation, Term::forall(&constructor.arguments, equation));
    }
}

/// A step may assume the claim of the fields that have the datatype itself as their type.
fn induction(value: Term, constructors: &[Constant]) -> Term {
    let taken: Vec<Term> = constructors.iter().map(Constant::applied).chain([value]).collect();
    let set = Term::fresh("s", value.ty().set(), &taken);
    let step = |constructor: &Constant| {
        let smaller = constructor.arguments.iter().filter(|field| field.ty() == value.ty());
        let assumed = Term::all(smaller.map(|field| field.member_of(set)));
        Term::forall(&constructor.arguments, assumed.implies(constructor.applied().member_of(set)))
    };
    Term::forall(&[set, value], Term::all(constructors.iter().map(step)).implies(value.member_of(set)))
}
