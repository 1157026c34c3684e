//! Predicates, quantifiers and scalar expressions over a small instance.

use super::circuit::{FALSE, TRUE, Wire};
use super::{Bounded, Members, Shape};
use crate::term::{Op, Term, Type};

/// Called for each binding of some variables, with when that binding meets the conditions.
type Visit<'a> = dyn FnMut(&mut Bounded, Wire) -> Option<()> + 'a;

impl Bounded {
    pub(super) fn holds(&mut self, term: Term) -> Option<Wire> {
        self.step(1)?;
        let wires = match term.view() {
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, parts) => {
                parts.iter().map(|part| self.holds(*part)).collect::<Option<_>>()?
            }
            (Op::Lt | Op::Le, sides) => vec![self.shape(sides[0])?.wire()?, self.shape(sides[1])?.wire()?],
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
            (Op::Lt, _) => {
                let reverse = self.circuit.at_most(wires[1], wires[0]);
                self.circuit.not(reverse)
            }
            (Op::Forall, _) => self.holds(!term.negated())?,
            (Op::Exists, [variables @ .., body]) => {
                let mut ways = Vec::new();
                self.bindings(variables, &body.conjuncts(), TRUE, &mut |_, when| {
                    ways.push(when);
                    Some(())
                })?;
                self.circuit.any(ways)
            }
            (Op::Eq, &[left, right]) => {
                let (left, right) = (self.shape(left)?, self.shape(right)?);
                self.same(&left, &right)?
            }
            (Op::In, &[x, set]) => {
                let x = self.shape(x)?;
                self.member(&x, set)?
            }
            (Op::Subset, &[left, right]) => {
                let members = self.members(left)?;
                self.every(&members, |this, x| this.member(x, right))?
            }
            (Op::Finite, &[set]) => self.members(set).map(|_| TRUE)?,
            (Op::Partition, [whole, parts @ ..]) => {
                let union =
                    parts.iter().fold(Term::empty(whole.ty()), |sum, part| Op::Union.of([sum, *part]));
                let overlap = |a: &Term, b: &Term| Op::Inter.of([*a, *b]).equals(Term::empty(whole.ty()));
                let pairs =
                    parts.iter().enumerate().flat_map(|(i, a)| parts[..i].iter().map(move |b| overlap(a, b)));
                self.holds(Term::all(pairs.chain([whole.equals(union)])))?
            }
            _ => return None,
        })
    }

    pub(super) fn every(
        &mut self,
        members: &Members,
        mut test: impl FnMut(&mut Self, &Shape) -> Option<Wire>,
    ) -> Option<Wire> {
        let mut wires = Vec::new();
        for (present, member) in members.iter() {
            let passes = test(self, member)?;
            wires.push(self.circuit.implies(*present, passes));
        }
        Some(self.circuit.all(wires))
    }

    pub(super) fn among(&mut self, x: &Shape, members: &Members) -> Option<Wire> {
        let mut ways = Vec::new();
        for (present, member) in members.iter() {
            let equal = self.same(x, member)?;
            ways.push(self.circuit.all([*present, equal]));
        }
        Some(self.circuit.any(ways))
    }

    pub(super) fn same(&mut self, left: &Shape, right: &Shape) -> Option<Wire> {
        self.step(1)?;
        let both = match (left, right) {
            (Shape::Scalar(a), Shape::Scalar(b)) => return Some(self.circuit.equal(*a, *b)),
            (Shape::Pair(a), Shape::Pair(b)) => match self.same(&a.0, &b.0)? {
                FALSE => return Some(FALSE),
                first => [first, self.same(&a.1, &b.1)?],
            },
            (Shape::Set(a), Shape::Set(b)) => {
                [self.every(a, |this, x| this.among(x, b))?, self.every(b, |this, x| this.among(x, a))?]
            }
            _ => return None,
        };
        Some(self.circuit.all(both))
    }

    /// Runs `body` with the variables of a maplet bound to the parts of `value`.
    pub(super) fn with<T>(
        &mut self,
        pattern: Term,
        value: &Shape,
        body: &mut dyn FnMut(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if let (Op::Pair, &[left, right]) = pattern.view() {
            let (a, b) = value.halves()?;
            return self.with(left, a, &mut |this| this.with(right, b, body));
        }
        let outer = self.values.insert(pattern, value.clone());
        self.bound.push(pattern);
        let result = body(self);
        self.bound.pop();
        match outer {
            Some(outer) => self.values.insert(pattern, outer),
            None => self.values.remove(&pattern),
        };
        result
    }

    pub(super) fn bindings(
        &mut self,
        unbound: &[Term],
        conditions: &[Term],
        when: Wire,
        visit: &mut Visit,
    ) -> Option<()> {
        let (mut pending, ready): (Vec<Term>, Vec<Term>) =
            conditions.iter().partition(|c| c.mentions_any(unbound));
        let mut when = when;
        for condition in ready {
            let holds = self.holds(condition)?;
            when = self.circuit.all([when, holds]);
            if when == FALSE {
                return Some(());
            }
        }
        let Some(&first) = unbound.first() else { return visit(self, when) };
        let generator = pending.iter().enumerate().find_map(|(index, condition)| {
            let (op @ (Op::In | Op::Subset), &[pattern, set]) = condition.view() else { return None };
            let leaves = pattern.maplet_leaves();
            let plain =
                leaves.iter().all(|leaf| unbound.contains(leaf)) && leaves.len() == pattern.free().len();
            let set = if op == Op::Subset { Op::Pow.of([set]) } else { set };
            (plain && !set.mentions_any(unbound)).then(|| Some((index, pattern, self.members(set)?)))?
        });
        let (pattern, members) = match generator {
            Some((index, pattern, members)) => {
                pending.remove(index);
                (pattern, members)
            }
            None if first.ty() == Type::Int => {
                (first, (-2..=self.slots as i64 + 2).map(|n| (TRUE, Shape::Scalar(Wire::Int(n)))).collect())
            }
            None => (first, self.members(first.ty().universe())?),
        };
        let rest: Vec<Term> =
            unbound.iter().copied().filter(|variable| !pattern.mentions(*variable)).collect();
        members.iter().try_for_each(|(present, member)| {
            let when = self.circuit.all([when, *present]);
            self.with(pattern, member, &mut |this| this.bindings(&rest, &pending, when, visit))
        })
    }

    pub(super) fn shape(&mut self, term: Term) -> Option<Shape> {
        self.step(1)?;
        if term.is_var() {
            return self.values.get(&term).cloned();
        }
        let closed = !term.mentions_any(&self.bound);
        if let Some(known) = self.known.get(&term).filter(|_| closed) {
            return Some(known.clone());
        }
        let shape = match term.view() {
            (Op::Pair, &[left, right]) => Shape::pair(self.shape(left)?, self.shape(right)?),
            (Op::Apply, &[f, x]) => {
                let x = self.shape(x)?;
                let images = self.images(f, &x)?;
                self.one_of(&images).unwrap_or_else(|| self.unknown(term.ty(), None))
            }
            _ if term.ty().is_set() => {
                Shape::Set(self.build_set(term)?.into_iter().filter(|m| m.0 != FALSE).collect())
            }
            _ => Shape::Scalar(self.scalar(term)?),
        };
        if closed {
            self.known.insert(term, shape.clone());
        }
        Some(shape)
    }

    /// The first value that is present; for sets, the union of those that are.
    fn one_of(&mut self, options: &[(Wire, Shape)]) -> Option<Shape> {
        Some(match &options.last()?.1 {
            Shape::Scalar(last) => {
                let choose = |rest, (when, value): &(Wire, Shape)| {
                    Some(self.circuit.choose(*when, value.wire()?, rest))
                };
                Shape::Scalar(options.iter().rev().try_fold(*last, choose)?)
            }
            Shape::Pair(_) => {
                let side = |second: bool| -> Option<Vec<_>> {
                    options
                        .iter()
                        .map(|(w, pair)| {
                            Some((*w, pair.halves().map(|h| if second { h.1 } else { h.0 })?.clone()))
                        })
                        .collect()
                };
                Shape::pair(self.one_of(&side(false)?)?, self.one_of(&side(true)?)?)
            }
            Shape::Set(_) => Shape::Set(self.flatten(options)?.into()),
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
            (Op::Power, &[a, Wire::Int(exponent @ 0..=8)]) => {
                (0..exponent).fold(Wire::Int(1), |p, _| circuit.arithmetic("*", p, a))
            }
            (Op::Card, _) => {
                let members = self.members(term.arg(0))?;
                let mut sum = Wire::Int(0);
                for (index, (present, member)) in members.iter().enumerate() {
                    let repeated = self.among(member, &members[..index].into())?;
                    let one = self.circuit.choose(repeated, Wire::Int(0), Wire::Int(1));
                    let counted = self.circuit.choose(*present, one, Wire::Int(0));
                    sum = self.circuit.arithmetic("+", sum, counted);
                }
                sum
            }
            (op @ (Op::Min | Op::Max), _) => {
                let members = self.members(term.arg(0))?;
                let mut best = self.one_of(&members)?.wire()?;
                for (present, member) in members.iter() {
                    let n = member.wire()?;
                    let better = if op == Op::Min {
                        self.circuit.at_most(n, best)
                    } else {
                        self.circuit.at_most(best, n)
                    };
                    let taken = self.circuit.all([*present, better]);
                    best = self.circuit.choose(taken, n, best);
                }
                best
            }
            _ => return None,
        })
    }
}
