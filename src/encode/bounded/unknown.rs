//! Values that the solver is free to choose.

use super::circuit::{FALSE, TRUE, Wire};
use super::shape::{List, Shape};
use super::{Bounded, MOST_LISTED};
use crate::term::{Op, Term, Type};

impl Bounded {
    /// The shape of a name that no quantifier binds.
    pub(super) fn named(&mut self, name: Term) -> Option<Shape> {
        if let Some(shape) = self.names.values.get(&name).and_then(Shape::of) {
            return Some(shape);
        }
        if let Some(definition) = self.names.definitions.get(&name) {
            return if definition.mentions(name) { None } else { self.unfolded(name, Self::shape) };
        }
        if self.names.values.contains_key(&name) {
            return None;
        }
        // Taking the declaration out keeps two names that are declared by each other from looping.
        let declared = self.names.declarations.remove(&name);
        let outer = std::mem::take(&mut self.bound);
        let shape = match name.ty() {
            // The members of such a set are all alike, so the nth name may as well be among the first n.
            Type::Carrier(carrier) if self.existing.contains_key(carrier) => {
                let earlier = self.unknowns.keys().filter(|other| other.ty() == name.ty()).count();
                self.unknown_element(name.ty(), earlier as u32 + 1)
            }
            ty => self.unknown(ty, declared),
        };
        self.bound = outer;
        Some(self.unknowns.entry(name).or_insert(shape).clone())
    }

    /// Every value of a type, each with when it exists, if there are few.
    pub(super) fn all_of(&mut self, ty: Type) -> Option<List> {
        match ty {
            Type::Bool => Some(vec![(TRUE, Shape::Scalar(FALSE)), (TRUE, Shape::Scalar(TRUE))]),
            Type::Carrier(_) => {
                let indices = 0..self.room.carriers.size(ty);
                Some(indices.map(|index| (self.element_exists(ty, index), Shape::Element(index))).collect())
            }
            Type::Pair(left, right) => {
                let (left, right) = (self.all_of(*left)?, self.all_of(*right)?);
                (left.len() * right.len() <= MOST_LISTED).then(|| self.product(&left, &right))
            }
            _ => None,
        }
    }

    pub(super) fn product(&mut self, left: &[(Wire, Shape)], right: &[(Wire, Shape)]) -> List {
        let mut pairs = List::new();
        for (first, a) in left {
            for (second, b) in right {
                pairs.push((self.circuit.all([*first, *second]), Shape::pair(a.clone(), b.clone())));
            }
        }
        pairs
    }

    /// `declared` is a set that the value will be required to be in.
    pub(super) fn unknown(&mut self, ty: Type, declared: Option<Term>) -> Shape {
        match ty {
            Type::Pair(left, right) => Shape::pair(self.unknown(*left, None), self.unknown(*right, None)),
            Type::Set(element) => {
                let mut members = List::new();
                for (possible, member) in self.possible_members(*element, declared) {
                    let present = self.circuit.input(true);
                    let allowed = self.circuit.implies(present, possible);
                    self.circuit.assert(allowed);
                    members.push((present, member));
                }
                Shape::Set(members.into())
            }
            Type::Carrier(_) => self.unknown_element(ty, u32::MAX),
            _ => Shape::Scalar(self.circuit.input(ty == Type::Bool)),
        }
    }

    /// One of the first `most` members.
    fn unknown_element(&mut self, ty: Type, most: u32) -> Shape {
        let size = self.room.carriers.size(ty).min(most);
        if size == 1 {
            return Shape::Element(0);
        }
        let (mut options, mut taken) = (Vec::new(), FALSE);
        for index in 0..size {
            let (flag, untaken) = (self.circuit.input(true), self.circuit.not(taken));
            let possible = self.circuit.all([untaken, self.element_exists(ty, index)]);
            let allowed = self.circuit.implies(flag, possible);
            self.circuit.assert(allowed);
            taken = self.circuit.any([taken, flag]);
            options.push((index, flag));
        }
        self.circuit.assert(taken);
        Shape::OneOf(options.into())
    }

    fn possible_members(&mut self, element: Type, declared: Option<Term>) -> List {
        let declared = declared.map(|set| self.names.definitions.get(&set).copied().unwrap_or(set));
        match declared.map(Term::view) {
            Some((Op::Arrow(arrow), &[source, target])) if arrow.functional => {
                let (from, to) = element.components();
                // Listing an interval keeps it short, which only a total function demands.
                let listed = self.all_of(from).or_else(|| self.listed(source, arrow.total));
                let sources = listed.unwrap_or_else(|| self.slots(from, None));
                let maplet = |(possible, x)| (possible, Shape::pair(x, self.unknown(to, Some(target))));
                sources.into_iter().map(maplet).collect()
            }
            Some((Op::Pow | Op::Pow1, &[base])) => {
                let listed = self
                    .all_of(element)
                    .or_else(|| self.listed(base, false))
                    .or_else(|| self.known_sets(base));
                listed.unwrap_or_else(|| self.slots(element, Some(base)))
            }
            _ => self.all_of(element).unwrap_or_else(|| self.slots(element, None)),
        }
    }

    fn slots(&mut self, ty: Type, declared: Option<Term>) -> List {
        (0..self.room.slots).map(|_| (TRUE, self.unknown(ty, declared))).collect()
    }

    /// What may be in a set, as values that `decode` can read.
    fn listed(&mut self, set: Term, however_long: bool) -> Option<List> {
        if !however_long && !set.free().iter().all(|name| self.names.values.contains_key(name)) {
            return None;
        }
        let members = self.members(set).filter(|all| however_long || all.len() <= 4 * self.room.slots)?;
        let mut listed = List::new();
        for (present, member) in members.iter() {
            let readable =
                if is_constant(member) { member.clone() } else { self.copy(member, set.ty().element())? };
            listed.push((*present, readable));
        }
        Some(listed)
    }

    /// What may be in a family of sets, if the solver only chooses among known ones. Those may be too large
    /// for slots.
    fn known_sets(&mut self, family: Term) -> Option<List> {
        let is_listed = |part: &Term| !matches!(part.op(), Op::Interval | Op::Pow | Op::Pow1 | Op::Arrow(_));
        if !family.ty().element().is_set() || !family.subterms().iter().all(is_listed) {
            return None;
        }
        let members = self.members(family)?;
        members.iter().all(|(_, member)| is_constant(member)).then(|| members.to_vec())
    }

    fn copy(&mut self, shape: &Shape, ty: Type) -> Option<Shape> {
        let copy = self.unknown(ty, None);
        let equal = self.same(&copy, shape)?;
        self.circuit.assert(equal);
        Some(copy)
    }
}

fn is_constant(shape: &Shape) -> bool {
    match shape {
        Shape::Scalar(wire) => wire.node().is_none(),
        Shape::Element(_) => true,
        Shape::OneOf(_) => false,
        Shape::Pair(pair) => is_constant(&pair.0) && is_constant(&pair.1),
        Shape::Set(members) => {
            members.iter().all(|(present, member)| *present == TRUE && is_constant(member))
        }
    }
}
