//! Chains typing facts without unfolding any set: from `f ∈ A → B` and `x ∈ A`, `f(x) ∈ B`.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::task::Task;
use crate::term::{Arrow, Op, Term, Type};

const DEEPEST: usize = 10;
const STEPS: usize = 2_000;

/// The position of a hypothesis; `None` for what a task has assumed.
type Origin = Option<usize>;

/// Facts by their form.
#[derive(Default)]
pub struct Index {
    known: FxHashMap<Term, Origin>,
    /// For `(In, x)` the sets that hold `x`; likewise `Subset`, `Eq`, `Le` and `Ge`.
    related: FxHashMap<(Op, Term), Vec<(Term, Origin)>>,
}

impl Index {
    pub fn add(&mut self, fact: Term, origin: Origin) {
        self.known.entry(fact).or_insert(origin);
        let mut relate = |op, left, right| self.related.entry((op, left)).or_default().push((right, origin));
        match fact.view() {
            (op @ (Op::In | Op::Subset), &[left, right]) => relate(op, left, right),
            (Op::Eq, &[left, right]) if left.as_number().is_none() => {
                relate(Op::Eq, left, right);
                if right.is_var() && !left.is_var() {
                    relate(Op::Eq, right, left);
                }
            }
            (Op::Le | Op::Lt, &[left, right]) => {
                relate(Op::Le, left, right);
                relate(Op::Ge, right, left);
            }
            (Op::Partition, [whole, parts @ ..]) => parts.iter().for_each(|part| match part.view() {
                (Op::Extension, members) => members.iter().for_each(|member| relate(Op::In, *member, *whole)),
                _ => relate(Op::Subset, *part, *whole),
            }),
            _ => {}
        }
    }

    pub fn related(&self, op: Op, term: Term) -> &[(Term, Origin)] {
        self.related.get(&(op, term)).map_or(&[], Vec::as_slice)
    }
}

/// The hypotheses from which the goal follows by typing, if it does.
pub fn prove(task: &Task) -> Option<Vec<usize>> {
    let mut assumed = Index::default();
    task.assumed.iter().for_each(|formula| assumed.add(*formula, None));
    let indices = [&assumed, &task.facts[1].index, &task.facts[0].index];
    let mut chain = Chain { indices, used: Vec::new(), depth: 0, steps: STEPS };
    (chain.holds(task.goal) || chain.is_known(Term::truth(false))).then_some(chain.used)
}

struct Chain<'a> {
    indices: [&'a Index; 3],
    used: Vec<usize>,
    depth: usize,
    steps: usize,
}

/// A set of relations that a relation is known to be in.
type Typing = (Arrow, Term, Term);

impl<'a> Chain<'a> {
    /// Runs one bounded step, and forgets the facts that it used if it fails.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= DEEPEST || self.steps == 0 {
            return None;
        }
        let before = self.used.len();
        (self.depth, self.steps) = (self.depth + 1, self.steps - 1);
        let result = step(self);
        self.depth -= 1;
        if result.is_none() {
            self.used.truncate(before);
        }
        result
    }

    fn related(&self, op: Op, term: Term) -> impl Iterator<Item = (Term, Origin)> + use<'a> {
        self.indices.into_iter().flat_map(move |index| index.related(op, term).iter().copied())
    }

    fn via(&mut self, op: Op, term: Term, test: &mut dyn FnMut(&mut Self, Term) -> bool) -> bool {
        self.related(op, term).any(|(other, origin)| {
            self.attempt(|this| test(this, other).then(|| this.used.extend(origin))).is_some()
        })
    }

    fn is_known(&mut self, formula: Term) -> bool {
        let origin = self.indices.iter().find_map(|index| index.known.get(&formula));
        origin.inspect(|origin| self.used.extend(**origin)).is_some()
    }

    fn holds(&mut self, goal: Term) -> bool {
        self.is_known(goal)
            || match goal.view() {
                (Op::True, _) => true,
                (Op::And, parts) => parts.iter().all(|part| self.holds(*part)),
                (Op::Or, parts) => parts.iter().any(|part| self.holds(*part)),
                (Op::In, &[x, set]) => self.member(x, set),
                (Op::Subset, &[left, right]) => self.subset(left, right),
                (Op::Eq, &[left, right]) => left == right || self.is_known(right.equals(left)),
                (Op::Le, &[left, right]) => self.gap(left, right, 0),
                (Op::Lt, &[left, right]) => self.gap(left, right, 1),
                (Op::Finite, &[set]) => self.finite(set),
                (Op::Not, &[inner]) => match inner.view() {
                    (Op::Eq, &[a, b]) if a.ty() == Type::Int => self.gap(a, b, 1) || self.gap(b, a, 1),
                    (Op::Eq, &[a, b]) => self.is_known(!b.equals(a)),
                    _ => false,
                },
                _ => false,
            }
    }

    /// Whether some set that `x` is known to be in passes the test.
    fn in_some(&mut self, x: Term, test: &mut dyn FnMut(&mut Self, Term) -> bool) -> bool {
        self.via(Op::In, x, test)
            || match x.view() {
                (Op::Apply, &[f, argument]) => self.typed(f, &mut |this, (_, _, target)| {
                    test(this, target) && this.member(argument, f.dom())
                }),
                _ => false,
            }
            || self.via(Op::Eq, x, &mut |this, equal| this.in_some(equal, test))
    }

    /// Whether some set of relations that `f` is known to be in passes the test.
    fn typed(&mut self, f: Term, test: &mut dyn FnMut(&mut Self, Typing) -> bool) -> bool {
        self.in_some(f, &mut |this, set| this.as_arrow(set, test))
    }

    fn as_arrow(&mut self, set: Term, test: &mut dyn FnMut(&mut Self, Typing) -> bool) -> bool {
        match set.view() {
            (Op::Arrow(arrow), &[source, target]) => test(self, (arrow, source, target)),
            _ => [Op::Eq, Op::Subset]
                .into_iter()
                .any(|op| self.via(op, set, &mut |this, wider| this.as_arrow(wider, test))),
        }
    }

    fn member(&mut self, x: Term, set: Term) -> bool {
        if set.is_universe() || self.is_known(x.member_of(set)) {
            return true;
        }
        let by_form = |this: &mut Self| match (x.view(), set.view()) {
            (_, (Op::Nat, _)) => this.gap(Term::number(0), x, 0),
            (_, (Op::Nat1, _)) => this.gap(Term::number(1), x, 0),
            (_, (Op::Interval, &[low, high])) => this.gap(low, x, 0) && this.gap(x, high, 0),
            (_, (Op::Extension, members)) => members.contains(&x),
            (_, (Op::Union, parts)) => parts.iter().any(|part| this.member(x, *part)),
            (_, (Op::Inter, parts)) => parts.iter().all(|part| this.member(x, *part)),
            (_, (Op::Minus, &[a, b])) => {
                let absent =
                    if let (Op::Extension, &[only]) = b.view() { x.equals(only) } else { x.member_of(b) };
                this.holds(!absent) && this.member(x, a)
            }
            (_, (Op::Pow, &[base])) => this.subset(x, base),
            ((Op::Pair, &[a, b]), (Op::Product, &[s, t])) => this.member(a, s) && this.member(b, t),
            (_, (Op::Dom, &[f])) => {
                this.typed(f, &mut |this, (arrow, source, _)| arrow.total && this.member(x, source))
            }
            (_, (Op::Arrow(arrow), &[source, target])) => this.relation(x, (arrow, source, target)),
            _ => false,
        };
        self.attempt(|this| by_form(this).then_some(())).is_some()
            || self.in_some(x, &mut |this, holder| this.subset(holder, set))
            || self.via(Op::Eq, set, &mut |this, equal| this.member(x, equal))
    }

    /// `f` is in the wanted set of relations, by how it is built.
    fn relation(&mut self, f: Term, (arrow, source, target): Typing) -> bool {
        let set = Op::Arrow(arrow).of([source, target]);
        let pointwise = !arrow.injective && !arrow.surjective;
        match f.view() {
            (Op::Override, &[old, new]) if pointwise && new.is(Op::Extension) && new.args().len() == 1 => {
                self.member(old, set) && self.member(new.arg(0), Op::Product.of([source, target]))
            }
            (Op::DomSubtract | Op::DomRestrict, &[_, old])
            | (Op::Minus | Op::RanSubtract | Op::RanRestrict, &[old, _]) => {
                !arrow.total && !arrow.surjective && self.member(old, set)
            }
            _ => false,
        }
    }

    fn subset(&mut self, left: Term, right: Term) -> bool {
        if left == right || right.is_universe() || left.is(Op::Empty) {
            return true;
        }
        let by_form = |this: &mut Self| match (left.view(), right.view()) {
            ((Op::Extension, members), _) => members.iter().all(|member| this.member(*member, right)),
            ((Op::Union, parts), _) => parts.iter().all(|part| this.subset(*part, right)),
            ((Op::Minus, &[a, _]), _) if this.subset(a, right) => true,
            ((Op::Inter, parts), _) if parts.iter().any(|part| this.subset(*part, right)) => true,
            ((Op::Dom, &[f]), _) if this.typed(f, &mut |this, (_, source, _)| this.subset(source, right)) => {
                true
            }
            ((Op::Ran, &[f]), _) if this.typed(f, &mut |this, (_, _, target)| this.subset(target, right)) => {
                true
            }
            (_, (Op::Union, parts)) => parts.iter().any(|part| this.subset(left, *part)),
            (_, (Op::Dom, &[f])) => {
                this.typed(f, &mut |this, (arrow, source, _)| arrow.total && this.subset(left, source))
            }
            ((Op::Interval, &[a, b]), (Op::Interval, &[c, d])) => this.gap(c, a, 0) && this.gap(b, d, 0),
            ((Op::Interval, &[low, _]), (Op::Nat | Op::Nat1, _)) => this.member(low, right),
            ((Op::Product, a), (Op::Product, b)) | ((Op::Pow, a), (Op::Pow, b)) => {
                a.iter().zip(b).all(|(a, b)| this.subset(*a, *b))
            }
            ((Op::Arrow(has), &[a, b]), (Op::Arrow(wants), &[c, d])) => {
                (has.functional || !wants.functional)
                    && (has.injective || !wants.injective)
                    && if wants.total { has.total && a == c } else { this.subset(a, c) }
                    && if wants.surjective { has.surjective && b == d } else { this.subset(b, d) }
            }
            _ => false,
        };
        self.attempt(|this| by_form(this).then_some(())).is_some()
            || [Op::Subset, Op::Eq]
                .into_iter()
                .any(|op| self.via(op, left, &mut |this, wider| this.subset(wider, right)))
            || self.via(Op::Eq, right, &mut |this, equal| this.subset(left, equal))
            || self.in_some(left, &mut |this, family| family.is(Op::Pow) && this.subset(family.arg(0), right))
    }

    fn finite(&mut self, set: Term) -> bool {
        let by_form = |this: &mut Self| match set.view() {
            (Op::Empty | Op::Extension | Op::Interval, _) => true,
            (Op::Union | Op::Override | Op::Product, parts) => parts.iter().all(|part| this.finite(*part)),
            (Op::Inter, parts) => parts.iter().any(|part| this.finite(*part)),
            (Op::Image, &[f, arguments]) | (Op::DomRestrict, &[arguments, f])
                if this.finite(arguments) && this.typed(f, &mut |_, (arrow, _, _)| arrow.functional) =>
            {
                true
            }
            (Op::Dom, &[r]) if this.typed(r, &mut |this, (_, source, _)| this.finite(source)) => true,
            (Op::Ran | Op::Image, &[r, ..])
                if this.typed(r, &mut |this, (_, _, target)| this.finite(target)) =>
            {
                true
            }
            (
                Op::Minus | Op::Dom | Op::Ran | Op::Inverse | Op::Image | Op::RanRestrict | Op::RanSubtract,
                &[inner, ..],
            )
            | (Op::DomRestrict | Op::DomSubtract, &[_, inner]) => this.finite(inner),
            (Op::Pow | Op::Pow1, &[base]) => this.finite(base),
            (Op::SetOf | Op::Lambda, [variables @ .., condition, _]) => {
                variables.iter().all(|variable| this.confined(*variable, *condition, variables))
            }
            _ => false,
        };
        let universe = set.ty().element().universe();
        self.is_known(Op::Finite.of([set]))
            || self.is_known(Op::Finite.of([universe]))
            || self.attempt(|this| by_form(this).then_some(())).is_some()
            || [Op::Subset, Op::Eq]
                .into_iter()
                .any(|op| self.via(op, set, &mut |this, wider| this.finite(wider)))
            || self.typed(set, &mut |this, (arrow, source, target)| {
                this.finite(source) && (arrow.functional || this.finite(target))
            })
            || self.in_some(set, &mut |this, family| family.is(Op::Pow) && this.finite(family.arg(0)))
    }

    /// Whether `condition` leaves `variable`, one of the `bound` ones, finitely many values.
    fn confined(&mut self, variable: Term, condition: Term, bound: &[Term]) -> bool {
        let holders = condition.conjuncts().into_iter().filter_map(|part| match part.view() {
            (Op::In, &[x, set]) if x.maplet_leaves().contains(&variable) && !set.mentions_any(bound) => {
                Some(set)
            }
            _ => None,
        });
        holders.chain([variable.ty().universe()]).any(|set| self.finite(set))
    }

    /// `left + least ≤ right`
    fn gap(&mut self, left: Term, right: Term, least: u8) -> bool {
        least == 0 && left == right
            || self
                .attempt(|this| (this.bound(left, true)? + least <= this.bound(right, false)?).then_some(()))
                .is_some()
    }

    /// A number that `x` does not exceed, or with `upper` false does not fall below.
    fn bound(&mut self, x: Term, upper: bool) -> Option<IBig> {
        if let Some(value) = x.as_number() {
            return Some(value.clone());
        }
        let mut found: Vec<IBig> = Vec::new();
        found.extend(self.attempt(|this| match x.view() {
            (Op::Add, &[a, b]) => Some(this.bound(a, upper)? + this.bound(b, upper)?),
            (Op::Sub, &[a, b]) => Some(this.bound(a, upper)? - this.bound(b, !upper)?),
            (Op::Mul, &[a, b])
                if [a, b].iter().all(|f| this.bound(*f, false).is_some_and(|low| low >= IBig::ZERO)) =>
            {
                Some(this.bound(a, upper)? * this.bound(b, upper)?)
            }
            _ => None,
        }));
        for (other, origin) in
            self.related(Op::Eq, x).chain(self.related(if upper { Op::Le } else { Op::Ge }, x))
        {
            found.extend(self.attempt(|this| this.bound(other, upper).inspect(|_| this.used.extend(origin))));
        }
        for (set, origin) in self.related(Op::In, x) {
            found.extend(self.attempt(|this| this.end(set, upper).inspect(|_| this.used.extend(origin))));
        }
        if let (Op::Apply, &[f, argument]) = x.view() {
            self.typed(f, &mut |this, (_, _, target)| {
                let end = this.end(target, upper).filter(|_| this.member(argument, f.dom()));
                end.map(|end| found.push(end)).is_some()
            });
        }
        if upper { found.into_iter().min() } else { found.into_iter().max() }
    }

    /// A bound on all the members of a set.
    fn end(&mut self, set: Term, upper: bool) -> Option<IBig> {
        match set.view() {
            (Op::Nat, _) if !upper => Some(IBig::ZERO),
            (Op::Nat1, _) if !upper => Some(IBig::ONE),
            (Op::Interval, ends) => self.bound(ends[usize::from(upper)], upper),
            _ => {
                self.related(Op::Eq, set).chain(self.related(Op::Subset, set)).find_map(|(wider, origin)| {
                    self.attempt(|this| this.end(wider, upper).inspect(|_| this.used.extend(origin)))
                })
            }
        }
    }
}
