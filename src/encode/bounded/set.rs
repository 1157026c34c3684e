//! Sets and relations over a small instance.

use super::circuit::{FALSE, TRUE, Wire};
use super::{Bounded, MOST_LISTED, Members, Shape};
use crate::term::{Arrow, Op, Term};

type List = Vec<(Wire, Shape)>;

impl Bounded {
    pub(super) fn members(&mut self, set: Term) -> Option<Members> {
        self.shape(set)?.members()
    }

    /// Joins the entries for one value, so that lists stay as short as the type allows.
    fn merged(&mut self, list: List) -> Option<List> {
        let mut merged = List::new();
        self.step(list.len() * list.len() / 64)?;
        for (present, member) in list {
            match merged.iter().position(|(_, known)| *known == member) {
                Some(index) => merged[index].0 = self.circuit.any([merged[index].0, present]),
                None => merged.push((present, member)),
            }
        }
        Some(merged)
    }

    /// The union of those of the sets that are present.
    pub(super) fn flatten(&mut self, sets: &[(Wire, Shape)]) -> Option<List> {
        let mut all = List::new();
        for (outer, set) in sets {
            all.extend(
                set.members()?
                    .iter()
                    .map(|(inner, member)| (self.circuit.all([*outer, *inner]), member.clone())),
            );
        }
        self.merged(all)
    }

    /// For each member of `set`, the values that `each` gives, present when both are.
    fn flat_map(
        &mut self,
        set: Term,
        mut each: impl FnMut(&mut Self, &Shape) -> Option<List>,
    ) -> Option<List> {
        let members = self.members(set)?;
        let sets: Option<List> =
            members.iter().map(|(w, member)| Some((*w, Shape::Set(each(self, member)?.into())))).collect();
        self.flatten(&sets?)
    }

    fn filter(
        &mut self,
        set: Term,
        keep: bool,
        mut test: impl FnMut(&mut Self, &Shape) -> Option<Wire>,
    ) -> Option<List> {
        self.flat_map(set, |this, member| {
            let passes = test(this, member)?;
            Some(vec![(if keep { passes } else { this.circuit.not(passes) }, member.clone())])
        })
    }

    fn paired(x: &Shape, images: List) -> List {
        images.into_iter().map(|(when, y)| (when, Shape::pair(x.clone(), y))).collect()
    }

    pub(super) fn build_set(&mut self, term: Term) -> Option<List> {
        let one = |shape: &Shape| Some(vec![(TRUE, shape.clone())]);
        match term.view() {
            (Op::Empty, _) => Some(List::new()),
            (Op::Universe, _) => {
                Some(self.all_of(term.ty().element())?.into_iter().map(|value| (TRUE, value)).collect())
            }
            (Op::Extension, members) => {
                members.iter().map(|member| Some((TRUE, self.shape(*member)?))).collect()
            }
            (Op::Interval, &[low, high]) => {
                let (low, high) = (self.shape(low)?.wire()?, self.shape(high)?.wire()?);
                let length = match self.circuit.arithmetic("-", high, low) {
                    Wire::Int(span) => {
                        Some(span.saturating_add(1)).filter(|length| *length <= MOST_LISTED as i64)?
                    }
                    span => {
                        let short = self.circuit.at_most(span, Wire::Int(self.slots as i64));
                        self.circuit.assert(short);
                        self.slots as i64 + 1
                    }
                };
                let member = |offset: i64| {
                    let n = self.circuit.arithmetic("+", low, Wire::Int(offset));
                    (self.circuit.at_most(n, high), Shape::Scalar(n))
                };
                Some((0..length).map(member).collect())
            }
            (Op::Union, &[a, b]) => {
                let both = [self.members(a)?, self.members(b)?].concat();
                self.merged(both)
            }
            (Op::Inter, &[a, b]) if self.members(a).is_none() => {
                self.filter(b, true, |this, x| this.member(x, a))
            }
            (op @ (Op::Inter | Op::Minus), &[a, b]) => {
                self.filter(a, op == Op::Inter, |this, x| this.member(x, b))
            }
            (Op::Product, &[a, b]) => {
                self.flat_map(a, |this, x| Some(Self::paired(x, this.members(b)?.to_vec())))
            }
            (Op::Pow, &[base]) => {
                let members = self.members(base).filter(|members| members.len() <= 6)?;
                let subset = |mask: usize| {
                    members
                        .iter()
                        .enumerate()
                        .filter(move |(i, _)| mask >> i & 1 == 1)
                        .map(|(_, m)| m.clone())
                };
                Some((0..1 << members.len()).map(|mask| (TRUE, Shape::Set(subset(mask).collect()))).collect())
            }
            (Op::UnionAll, &[family]) => self.flat_map(family, |_, set| Some(set.members()?.to_vec())),
            (op @ (Op::SetOf | Op::Lambda | Op::UnionOf), [variables @ .., guard, body]) => {
                let mut values = List::new();
                self.bindings(variables, &guard.conjuncts(), TRUE, &mut |this, when| {
                    values.push((when, this.shape(*body)?));
                    Some(())
                })?;
                if op == Op::UnionOf { self.flatten(&values) } else { self.merged(values) }
            }
            (Op::Dom, &[r]) => self.flat_map(r, |_, pair| one(pair.halves()?.0)),
            (Op::Ran, &[r]) => self.flat_map(r, |_, pair| one(pair.halves()?.1)),
            (Op::Inverse, &[r]) => self.flat_map(r, |_, pair| {
                pair.halves().and_then(|(x, y)| one(&Shape::pair(y.clone(), x.clone())))
            }),
            (Op::Image, &[r, s]) => self.build_set(Op::DomRestrict.of([s, r]).ran()),
            (Op::DomRestrict, &[s, r]) if self.members(r).is_none() => {
                self.flat_map(s, |this, x| Some(Self::paired(x, this.images(r, x)?)))
            }
            (op @ (Op::DomRestrict | Op::DomSubtract), &[s, r]) => {
                self.filter(r, op == Op::DomRestrict, |this, pair| this.member(pair.halves()?.0, s))
            }
            (op @ (Op::RanRestrict | Op::RanSubtract), &[r, s]) => {
                self.filter(r, op == Op::RanRestrict, |this, pair| this.member(pair.halves()?.1, s))
            }
            (Op::Override, &[r, q]) => self.build_set(Op::Union.of([Op::DomSubtract.of([q.dom(), r]), q])),
            (Op::Compose, &[r, q]) => self.flat_map(r, |this, pair| {
                let (x, y) = pair.halves()?;
                Some(Self::paired(x, this.images(q, y)?))
            }),
            (Op::Direct, &[r, q]) => self.flat_map(r, |this, pair| {
                let (x, y) = pair.halves()?;
                Some(Self::paired(x, Self::paired(y, this.images(q, x)?)))
            }),
            (Op::Id | Op::Prj1 | Op::Prj2, _) => self.flat_map(term.ty().source().universe(), |this, x| {
                Some(Self::paired(x, this.images(term, x)?))
            }),
            _ => None,
        }
    }

    pub(super) fn images(&mut self, relation: Term, x: &Shape) -> Option<List> {
        match relation.view() {
            (Op::Id, _) => Some(vec![(TRUE, x.clone())]),
            (Op::Prj1, _) => Some(vec![(TRUE, x.halves()?.0.clone())]),
            (Op::Prj2, _) => Some(vec![(TRUE, x.halves()?.1.clone())]),
            (Op::Lambda, [.., guard, maplet]) => self.with(maplet.arg(0), x, &mut |this| {
                Some(vec![(this.holds(*guard)?, this.shape(maplet.arg(1))?)])
            }),
            _ => self.flat_map(relation, |this, pair| {
                let (source, target) = pair.halves()?;
                let hit = this.same(x, source)?;
                Some(if hit == FALSE { List::new() } else { vec![(hit, target.clone())] })
            }),
        }
    }

    pub(super) fn member(&mut self, x: &Shape, set: Term) -> Option<Wire> {
        self.step(1)?;
        let name = Term::var("§member", set.ty().element());
        let is_in = |set: Term| name.member_of(set);
        let meaning = match set.view() {
            _ if set.is_universe() => return Some(TRUE),
            (Op::Nat, _) => Term::number(0).at_most(name),
            (Op::Nat1, _) => Term::number(1).at_most(name),
            (Op::Interval, &[low, high]) => low.at_most(name).and(name.at_most(high)),
            (Op::Union, &[a, b]) => is_in(a).or(is_in(b)),
            (Op::Inter, &[a, b]) => is_in(a).and(is_in(b)),
            (Op::Minus, &[a, b]) => is_in(a).and(!is_in(b)),
            (Op::Pow, &[base]) => name.subset_of(base),
            (Op::Pow1, &[base]) => name.subset_of(base).and(!name.equals(Term::empty(base.ty()))),
            (Op::Product, &[a, b]) => {
                let both = [self.member(x.halves()?.0, a)?, self.member(x.halves()?.1, b)?];
                return Some(self.circuit.all(both));
            }
            (Op::Arrow(arrow), &[source, target]) => return self.relation(x, name, arrow, source, target),
            (Op::SetOf, &[variable, guard, body]) if body == variable => {
                return self.with(variable, x, &mut |this| this.holds(guard));
            }
            (Op::Id | Op::Lambda, _) => {
                let images = self.images(set, x.halves()?.0)?;
                return self.among(x.halves()?.1, &images.into());
            }
            _ => return self.members(set).and_then(|members| self.among(x, &members)),
        };
        self.with(name, x, &mut |this| this.holds(meaning))
    }

    fn relation(&mut self, x: &Shape, name: Term, arrow: Arrow, source: Term, target: Term) -> Option<Wire> {
        let demands = [
            (true, name.subset_of(Op::Product.of([source, target]))),
            (arrow.total, source.subset_of(name.dom())),
            (arrow.surjective, target.subset_of(name.ran())),
        ];
        let demanded = Term::all(demands.into_iter().filter(|(due, _)| *due).map(|(_, demand)| demand));
        let mut wires = vec![self.with(name, x, &mut |this| this.holds(demanded))?];
        let pairs = x.members()?;
        for (index, (present, pair)) in pairs.iter().enumerate().filter(|_| arrow.functional) {
            let agrees = self.every(&pairs[..index].into(), |this, other| {
                let ((a, b), (c, d)) = (pair.halves()?, other.halves()?);
                let sources = this.same(a, c)?;
                if sources == FALSE && !arrow.injective {
                    return Some(TRUE);
                }
                let targets = this.same(b, d)?;
                Some(if arrow.injective {
                    this.circuit.equal(sources, targets)
                } else {
                    this.circuit.implies(sources, targets)
                })
            })?;
            wires.push(self.circuit.implies(*present, agrees));
        }
        Some(self.circuit.all(wires))
    }
}
