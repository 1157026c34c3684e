//! Predicates and scalar expressions over a small instance.

use super::Bounded;
use super::circuit::{FALSE, TRUE, Wire};
use super::shape::{List, Shape};
use crate::eval::{conditions, summands};
use crate::term::{Op, Term};

impl Bounded {
    pub(super) fn holds(&mut self, term: Term) -> Option<Wire> {
        self.step(1)?;
        let wires: Vec<Wire> = match term.view() {
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, parts) => {
                parts.iter().map(|part| self.holds(*part)).collect::<Option<_>>()?
            }
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, sides) => {
                vec![self.shape(sides[0])?.wire()?, self.shape(sides[1])?.wire()?]
            }
            _ => Vec::new(),
        };
        Some(match term.view() {
            (Op::True, _) => TRUE,
            (Op::False, _) => FALSE,
            (Op::Not, _) => self.circuit.not(wires[0]),
            (Op::And, _) => self.circuit.all(wires),
            (Op::Or, _) => self.circuit.any(wires),
            (Op::Implies, _) => self.circuit.implies(wires[0], wires[1]),
            (Op::Iff, _) => self.circuit.equal(wires[0], wires[1]),
            (Op::Le, _) => self.circuit.at_most(wires[0], wires[1]),
            (Op::Ge, _) => self.circuit.at_most(wires[1], wires[0]),
            (Op::Lt, sides) => self.holds(!sides[1].at_most(sides[0]))?,
            (Op::Gt, sides) => self.holds(!sides[0].at_most(sides[1]))?,
            (Op::Ne, sides) => self.holds(!Op::Eq.of(sides))?,
            (Op::NotIn, sides) => self.holds(!Op::In.of(sides))?,
            (Op::NotSubset, sides) => self.holds(!Op::Subset.of(sides))?,
            (Op::ProperSubset, &[a, b]) => self.holds(a.subset_of(b).and(!b.subset_of(a)))?,
            (Op::NotProperSubset, sides) => self.holds(!Op::ProperSubset.of(sides))?,
            (Op::Exists, [variables @ .., body]) => self.some_binding(variables, &conditions(*body, true))?,
            (Op::Forall, [variables @ .., body]) => {
                let exception = self.some_binding(variables, &conditions(*body, false))?;
                self.circuit.not(exception)
            }
            (Op::Eq, &[interval, other]) | (Op::Eq, &[other, interval])
                if self.open_ends(interval).is_some() && self.is_plain_list(other) =>
            {
                self.holds(other.subset_of(interval).and(interval.subset_of(other)))?
            }
            (Op::Eq, &[left, right]) => match (self.shape(left), self.shape(right)) {
                (Some(left), Some(right)) => self.same(&left, &right)?,
                _ => return None,
            },
            (Op::In, &[x, set]) => match self.shape(x) {
                Some(x) => self.member(&x, set)?,
                // A relation that cannot be listed has a definition, which mostly fits its declaration.
                None if x.is_var() && matches!(set.op(), Op::Arrow(_)) => TRUE,
                None => return None,
            },
            (Op::Subset, &[left, right]) => self.subset(left, right)?,
            (Op::Finite, &[set]) if set.is(Op::Interval) => TRUE,
            (Op::Finite, &[set]) => self.members(set).map(|_| TRUE)?,
            (Op::Partition, [whole, parts @ ..]) => self.partition(*whole, parts)?,
            _ => return None,
        })
    }

    fn subset(&mut self, left: Term, right: Term) -> Option<Wire> {
        let meaning = |this: &Self, set: Term| this.names.definitions.get(&set).copied().unwrap_or(set);
        // Going by the ends leaves an interval free to be long.
        match (meaning(self, left).view(), meaning(self, right).op()) {
            _ if right.is_universe() => Some(TRUE),
            ((Op::Interval, &[low, high]), Op::Interval | Op::Nat | Op::Nat1) => {
                self.holds(low.at_most(high).implies(low.member_of(right).and(high.member_of(right))))
            }
            ((Op::Union, &[a, b]), _) if !a.mentions(left) && !b.mentions(left) => {
                self.holds(a.subset_of(right).and(b.subset_of(right)))
            }
            _ if self.is_plain_list(right)
                && let Some((low, high)) = self.open_ends(left) =>
            {
                let members = self.members(right)?;
                self.covers(&members, low, high)
            }
            _ => {
                let members = self.members(left)?;
                self.every(&members, |this, x| this.member(x, right))
            }
        }
    }

    /// The ends of an interval whose length the solver chooses.
    fn open_ends(&mut self, set: Term) -> Option<(Wire, Wire)> {
        let (Op::Interval, &[low, high]) = set.view() else { return None };
        let (low, high) = (self.shape(low)?.wire()?, self.shape(high)?.wire()?);
        low.node().or(high.node()).map(|_| (low, high))
    }

    /// Whether a test for membership would list the set anyway.
    fn is_plain_list(&self, set: Term) -> bool {
        match set.op() {
            Op::Var(_) => !self.names.definitions.contains_key(&set),
            op => matches!(op, Op::UnionAll | Op::Apply | Op::Ran | Op::Image),
        }
    }

    /// When the members include `low‥high`, however long: they have its start, and no gap before its end.
    fn covers(&mut self, members: &[(Wire, Shape)], low: Wire, high: Wire) -> Option<Wire> {
        let starts = self.among(&Shape::Scalar(low), members)?;
        let continues = self.every(members, |this, member| {
            let next = this.circuit.arithmetic("+", member.wire()?, Wire::Int(1));
            let is_due = [this.circuit.at_most(low, next), this.circuit.at_most(next, high)];
            let (is_due, is_there) = (this.circuit.all(is_due), this.among(&Shape::Scalar(next), members)?);
            Some(this.circuit.implies(is_due, is_there))
        })?;
        let (is_inhabited, is_whole) =
            (self.circuit.at_most(low, high), self.circuit.all([starts, continues]));
        Some(self.circuit.implies(is_inhabited, is_whole))
    }

    fn partition(&mut self, whole: Term, parts: &[Term]) -> Option<Wire> {
        let (mut union, mut demands) = (List::new(), Vec::new());
        for &part in parts {
            let members = self.members(part)?;
            demands.push(self.every(&members, |this, x| {
                let repeated = this.among(x, &union)?;
                Some(this.circuit.not(repeated))
            })?);
            union.extend(members.iter().cloned());
            union = self.merged(union)?;
        }
        let whole = self.shape(whole)?;
        demands.push(self.same(&whole, &Shape::Set(union.into()))?);
        Some(self.circuit.all(demands))
    }

    pub(super) fn shape(&mut self, term: Term) -> Option<Shape> {
        self.step(1)?;
        if term.is_var()
            && let Some((_, value)) = self.bound.iter().rfind(|(name, _)| *name == term)
        {
            return Some(value.clone());
        }
        let closed = self.is_closed(term);
        if closed && let Some(known) = self.shapes.get(&term) {
            return known.clone();
        }
        let shape = self.build(term);
        if closed && (shape.is_some() || self.steps > 0) {
            self.shapes.insert(term, shape.clone());
        }
        shape
    }

    pub(super) fn is_closed(&self, term: Term) -> bool {
        !self.bound.iter().any(|(name, _)| term.mentions(*name))
    }

    fn build(&mut self, term: Term) -> Option<Shape> {
        Some(match term.view() {
            (Op::Var(_), _) => self.named(term)?,
            (Op::Pair, &[left, right]) => Shape::pair(self.shape(left)?, self.shape(right)?),
            (Op::Apply, &[f, x]) => {
                let x = self.shape(x)?;
                let images = self.images(f, &x)?;
                if images.is_empty() { self.unknown(term.ty(), None) } else { self.one_of(&images)? }
            }
            _ if term.ty().is_set() => {
                Shape::Set(self.build_set(term)?.into_iter().filter(|member| member.0 != FALSE).collect())
            }
            _ => Shape::Scalar(self.scalar(term)?),
        })
    }

    fn scalar(&mut self, term: Term) -> Option<Wire> {
        let wires: Vec<Wire> = match term.op() {
            Op::BoolOf | Op::Card | Op::Min | Op::Max => Vec::new(),
            _ => term.args().iter().map(|arg| self.shape(*arg)?.wire()).collect::<Option<_>>()?,
        };
        let circuit = &mut self.circuit;
        Some(match (term.op(), &wires[..]) {
            (Op::Number(value), _) => Wire::Int(value.try_into().ok()?),
            (Op::Boolean(value), _) => Wire::Bool(value),
            (Op::BoolOf, _) => self.holds(term.arg(0))?,
            (Op::Neg, &[a]) => circuit.arithmetic("-", Wire::Int(0), a),
            (Op::Add, &[a, b]) => circuit.arithmetic("+", a, b),
            (Op::Sub, &[a, b]) => circuit.arithmetic("-", a, b),
            (Op::Mul, &[a, b]) => circuit.arithmetic("*", a, b),
            (Op::Mod, &[a, b]) => circuit.arithmetic("mod", a, b),
            (Op::Div, &[a, b]) => {
                let (natural, negated) =
                    (circuit.at_most(Wire::Int(0), a), circuit.arithmetic("-", Wire::Int(0), a));
                let (plain, mirrored) =
                    (circuit.arithmetic("div", a, b), circuit.arithmetic("div", negated, b));
                let mirrored = circuit.arithmetic("-", Wire::Int(0), mirrored);
                circuit.choose(natural, plain, mirrored)
            }
            (Op::Power, &[base, exponent]) => self.power(base, exponent)?,
            (Op::Card, _) => self.count(term.arg(0))?,
            (op @ (Op::Min | Op::Max), _) => self.extreme(op, term.arg(0))?,
            _ => return None,
        })
    }

    /// An exponent that is not known is taken to be small.
    fn power(&mut self, base: Wire, exponent: Wire) -> Option<Wire> {
        let most = match exponent {
            Wire::Int(known) => Some(known).filter(|known| *known < 63)?,
            _ => self.room.slots as i64 + 2,
        };
        let mut product = Wire::Int(1);
        for factors in 1..=most {
            let (due, next) = (
                self.circuit.at_most(Wire::Int(factors), exponent),
                self.circuit.arithmetic("*", product, base),
            );
            product = self.circuit.choose(due, next, product);
        }
        Some(product)
    }

    fn count(&mut self, set: Term) -> Option<Wire> {
        let (set, weight) = match summands(set) {
            Some((member, members, weight)) => (members, Some((member, weight))),
            None => (set, None),
        };
        let (members, mut sum) = (self.members(set)?, Wire::Int(0));
        for (index, (present, member)) in members.iter().enumerate() {
            let weight = match weight {
                Some((name, weight)) => self.with(name, member, |this| this.shape(weight))?.wire()?,
                None => Wire::Int(1),
            };
            let repeated = self.among(member, &members[..index])?;
            let counts = [*present, self.circuit.not(repeated), self.circuit.at_most(Wire::Int(0), weight)];
            let counts = self.circuit.all(counts);
            let added = self.circuit.choose(counts, weight, Wire::Int(0));
            sum = self.circuit.arithmetic("+", sum, added);
        }
        Some(sum)
    }

    fn extreme(&mut self, op: Op, set: Term) -> Option<Wire> {
        let members = self.members(set)?;
        let mut best = self.one_of(&members)?.wire()?;
        for (present, member) in members.iter() {
            let n = member.wire()?;
            let better =
                if op == Op::Min { self.circuit.at_most(n, best) } else { self.circuit.at_most(best, n) };
            let taken = self.circuit.all([*present, better]);
            best = self.circuit.choose(taken, n, best);
        }
        Some(best)
    }
}
