//! Sums, counts and their like, which axioms define by adding one member to a set or a function.
//!
//! Two such values are compared by taking the members in which their sets differ out of both.

use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{congruence, instance_of, normalised};
use crate::prove::select::{Reach, select};
use crate::term::{Op, OrderedSet, Substitution, Term};

const MOST_POINTS: usize = 3;
const MOST_CALLS: usize = 3;

/// An axiom that relates `F(… X …)` to `F(… X ∪ {member} …)`, or to `X` with another operator.
struct Step {
    axiom: Term,
    function: Term,
    /// The position of the set among the arguments.
    place: usize,
    set: Term,
    changed: Term,
    member: Term,
    /// The arguments of the call on `changed`.
    arguments: Vec<Term>,
}

pub fn peel(task: &Task) -> Derived<Ways> {
    let called: Vec<Term> = calls(task.goal).into_iter().map(|call| call.arg(0)).collect();
    if called.is_empty() {
        return Ok(Ways::none());
    }
    let facts: Vec<Term> = select(task, Reach::Touching, false).iter().map(|fact| fact.formula).collect();
    let near: OrderedSet<Term> = task.focus().chain(facts.iter().rev().copied()).flat_map(calls).collect();
    let steps = facts.iter().filter_map(|fact| Step::read(*fact)).filter(|s| called.contains(&s.function));
    Ok(Ways::some_for_each(task, Vec::from_iter(steps.take(2)), move |task, step| {
        let is_call = |call: &&Term| call.arg(0) == step.function && step.set_of(**call).is_some();
        let own: Vec<Term> = near.iter().filter(is_call).take(MOST_CALLS).copied().collect();
        let lemmas = step.lemmas(&own)?;
        Ok(Ways::at_hand((!lemmas.is_empty()).then(|| vec![task.using(lemmas)])))
    }))
}

fn is_call(term: &Term) -> bool {
    let has_set = |argument: Term| argument.maplet_leaves().iter().any(|leaf| leaf.ty().is_set());
    term.is(Op::Apply) && term.arg(0).is_var() && has_set(term.arg(1))
}

fn calls(formula: Term) -> Vec<Term> {
    formula.ground_subterms().into_iter().filter(is_call).collect()
}

/// The set and the members of `X ∪ {…}`, `X <+ {…}`, `X ∖ {…}` or `{…} ⩤ X`.
fn update(set: Term) -> Option<(Term, &'static [Term])> {
    match set.view() {
        (Op::Union | Op::Override | Op::Minus, &[old, new]) if new.is(Op::Extension) => {
            Some((old, new.args()))
        }
        (Op::Union | Op::DomSubtract, &[new, old]) if new.is(Op::Extension) => Some((old, new.args())),
        _ => None,
    }
}

impl Step {
    fn read(axiom: Term) -> Option<Step> {
        let (Op::Forall, [variables @ .., body]) = axiom.view() else { return None };
        body.subterms().into_iter().filter(is_call).find_map(|call| {
            let arguments = call.arg(1).maplet_leaves();
            let (place, (set, members)) =
                arguments.iter().enumerate().find_map(|(place, leaf)| Some((place, update(*leaf)?)))?;
            let &[member] = members else { return None };
            let (function, changed) = (call.arg(0), arguments[place]);
            let is_general = member.maplet_leaves().iter().chain([&set]).all(|v| variables.contains(v));
            is_general.then_some(Step { axiom, function, place, set, changed, member, arguments })
        })
    }

    fn set_of(&self, call: Term) -> Option<Term> {
        let arguments = call.arg(1).maplet_leaves();
        (arguments.len() == self.arguments.len()).then(|| arguments[self.place])
    }

    /// Whether the axiom speaks of a function's arguments, and not of a set's members.
    fn is_keyed(&self) -> bool {
        self.changed.is(Op::DomSubtract) || self.member.is(Op::Pair) && self.member.arg(1).is_var()
    }

    /// The members, or the keys, at which a set has been updated.
    fn points(&self, set: Term, found: &mut OrderedSet<Term>) {
        let (old, members) = match update(set) {
            Some((old, members)) => (Some(old), members),
            None if set.is(Op::Extension) => (None, set.args()),
            None => return,
        };
        let takes_key = self.is_keyed() && !set.is(Op::DomSubtract);
        let points = members.iter().map(|member| if takes_key { member.halves().0 } else { *member });
        let wanted = if self.is_keyed() { set.ty().source() } else { set.ty().element() };
        found.extend(points.filter(|point| point.ty() == wanted));
        if let Some(old) = old {
            self.points(old, found);
        }
    }

    fn lemmas(&self, calls: &[Term]) -> Derived<Vec<Theorem>> {
        let mut points = OrderedSet::default();
        for set in calls.iter().filter_map(|call| self.set_of(*call)) {
            self.points(set, &mut points);
        }
        let (mut lemmas, mut cores) = (Vec::new(), Vec::<(Term, Term)>::new());
        for &call in calls.iter().filter(|_| !points.is_empty()) {
            let Some(mut set) = self.set_of(call) else { continue };
            for &point in points.iter().take(MOST_POINTS) {
                set = self.take_out(call, set, point, &mut lemmas)?;
            }
            for other in cores.iter().map(|core| core.1).chain([Term::empty(set.ty())]) {
                lemmas.push(self.same_value(call, set, other)?);
            }
            cores.push((call, set));
        }
        Ok(lemmas)
    }

    /// Adds what the axiom says of `set` with and without `point`, and returns it without.
    fn take_out(&self, call: Term, set: Term, point: Term, lemmas: &mut Vec<Theorem>) -> Derived<Term> {
        let (rest, member) = match self.is_keyed() {
            true => (Op::DomSubtract.of([point.singleton(), set]), point.maps_to(set.apply(point))),
            false => (Op::Minus.of([set, point.singleton()]), point),
        };
        let adds = matches!(self.changed.op(), Op::Union | Op::Override);
        let mut values: Substitution = vec![(self.set, if adds { rest } else { set })];
        values.extend(self.member.destructure(if self.changed.is(Op::DomSubtract) { point } else { member }));
        let others = self.arguments.iter().copied().zip(call.arg(1).maplet_leaves());
        values.extend(others.filter(|(pattern, _)| pattern.is_bound()));
        lemmas.push(normalised(&instance_of(self.axiom, &values)?)?);
        let changed = self.changed.substitute(&values);
        lemmas.push(self.same_value(call, changed, if adds { set } else { rest })?);
        lemmas.push(self.same_value(call, set, rest)?);
        Ok(rest)
    }

    /// That the call has one value at two sets if they are equal, which the solver does not look for.
    fn same_value(&self, call: Term, left: Term, right: Term) -> Derived {
        let hole = Term::fresh("hole", left.ty(), &[call, left, right]);
        let argument = with_leaf(call.arg(1), self.place, hole);
        normalised(&congruence(self.function.apply(argument), hole, left, right)?)
    }
}

fn with_leaf(maplet: Term, place: usize, leaf: Term) -> Term {
    let (Op::Pair, &[left, right]) = maplet.view() else { return leaf };
    match place.checked_sub(left.maplet_leaves().len()) {
        None => with_leaf(left, place, leaf).maps_to(right),
        Some(place) => left.maps_to(with_leaf(right, place, leaf)),
    }
}
