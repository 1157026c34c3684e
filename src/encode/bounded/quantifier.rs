//! Quantifiers over a small instance: one case for each value that a variable may take.

use super::Bounded;
use super::circuit::{FALSE, TRUE, Wire};
use super::shape::{Members, Shape};
use crate::eval::conditions;
use crate::term::{Op, Term, Type};

/// Called for each binding of some variables, with when that binding meets the conditions.
type Visit<'a> = dyn FnMut(&mut Bounded, Wire) -> Option<()> + 'a;

/// Whether a value of this term tells the values of its unbound variables.
fn is_pattern(term: Term, unbound: &[Term]) -> bool {
    match term.view() {
        _ if !term.mentions_any(unbound) => true,
        (Op::Pair, &[left, right]) => {
            let repeats = left.free().iter().any(|name| unbound.contains(name) && right.mentions(*name));
            !repeats && is_pattern(left, unbound) && is_pattern(right, unbound)
        }
        (Op::Add | Op::Sub, &[inner, step]) => !step.mentions_any(unbound) && is_pattern(inner, unbound),
        _ => term.is_var(),
    }
}

/// A pattern and a set such that the condition says that the one is in the other.
fn as_membership(condition: Term, unbound: &[Term]) -> Option<(Term, Term)> {
    let (pattern, set) = match condition.view() {
        (Op::In, &[pattern, set]) => (pattern, set),
        (Op::Subset, &[pattern, set]) => (pattern, Op::Pow.of([set])),
        (Op::Eq, &[pattern, value]) if !value.mentions_any(unbound) => (pattern, value.singleton()),
        (Op::Eq, &[value, pattern]) => (pattern, value.singleton()),
        _ => return None,
    };
    (is_pattern(pattern, unbound) && !set.mentions_any(unbound)).then_some((pattern, set))
}

impl Bounded {
    /// When the solver may take `formula` to have the truth `sense`. Unlike `holds`, this lets the solver
    /// choose the witness of an `∃`, and passes over the parts that do not fit.
    pub(super) fn met(&mut self, formula: Term, sense: bool) -> Option<Wire> {
        let (parts, needs_all): (Vec<(Term, bool)>, bool) = match formula.view() {
            (Op::Not, &[inner]) => return self.met(inner, !sense),
            (op @ (Op::And | Op::Or), parts) => {
                (parts.iter().map(|part| (*part, sense)).collect(), (op == Op::And) == sense)
            }
            (Op::Implies, &[premise, conclusion]) => (vec![(premise, !sense), (conclusion, sense)], !sense),
            (op @ (Op::Forall | Op::Exists), [variables @ .., body]) => {
                let wire = match (op == Op::Exists) == sense {
                    true => self.met_by_some(variables, *body, sense),
                    false => self.met_by_all(variables, *body, sense),
                };
                return wire.or_else(|| self.pass_over());
            }
            _ => {
                let Some(holds) = self.holds(formula) else { return self.pass_over() };
                return Some(if sense { holds } else { self.circuit.not(holds) });
            }
        };
        let wires: Vec<Wire> =
            parts.into_iter().map(|(part, sense)| self.met(part, sense)).collect::<Option<_>>()?;
        Some(if needs_all { self.circuit.all(wires) } else { self.circuit.any(wires) })
    }

    /// What stands for a part that cannot be encoded; `None` if that is for lack of budget.
    fn pass_over(&mut self) -> Option<Wire> {
        self.has_gaps = true;
        self.step(1).map(|()| TRUE)
    }

    fn met_by_some(&mut self, variables: &[Term], body: Term, sense: bool) -> Option<Wire> {
        let (depth, wanted) = (self.bound.len(), conditions(body, sense));
        let wire = if variables.iter().all(|v| matches!(v.ty(), Type::Carrier(_) | Type::Bool))
            && variables.len() == 1
        {
            self.some_binding(variables, &wanted)
        } else {
            for &variable in variables {
                let declared = wanted.iter().find(|c| c.is(Op::In) && c.arg(0) == variable).map(|c| c.arg(1));
                let witness = self.unknown(variable.ty(), declared.filter(|set| set.is_closed()));
                self.bound.push((variable, witness));
            }
            self.met(body, sense)
        };
        self.bound.truncate(depth);
        wire
    }

    fn met_by_all(&mut self, variables: &[Term], body: Term, sense: bool) -> Option<Wire> {
        let mut exceptions = conditions(body, !sense);
        let quantifies =
            |last: &mut Term| last.subterms().iter().any(|t| matches!(t.op(), Op::Forall | Op::Exists));
        let last = exceptions.pop_if(quantifies).unwrap_or(Term::truth(true));
        let mut cases = Vec::new();
        self.bindings(variables, &exceptions, TRUE, &mut |this, when| {
            let avoided = this.met(last, false)?;
            cases.push(this.circuit.implies(when, avoided));
            Some(())
        })?;
        Some(self.circuit.all(cases))
    }

    pub(super) fn some_binding(&mut self, variables: &[Term], conditions: &[Term]) -> Option<Wire> {
        let mut ways = Vec::new();
        self.bindings(variables, conditions, TRUE, &mut |_, when| {
            ways.push(when);
            Some(())
        })?;
        Some(self.circuit.any(ways))
    }

    pub(super) fn with<T>(&mut self, name: Term, value: &Shape, body: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push((name, value.clone()));
        let result = body(self);
        self.bound.pop();
        result
    }

    /// Binds a pattern's variables, and says when its other parts match.
    fn bind(&mut self, pattern: Term, value: &Shape, unbound: &[Term]) -> Option<Wire> {
        match pattern.view() {
            _ if !pattern.mentions_any(unbound) => {
                let known = self.shape(pattern)?;
                self.same(&known, value)
            }
            (Op::Pair, &[left, right]) => {
                let (a, b) = value.halves()?;
                let both = [self.bind(left, a, unbound)?, self.bind(right, b, unbound)?];
                Some(self.circuit.all(both))
            }
            (op @ (Op::Add | Op::Sub), &[inner, step]) => {
                let step = self.shape(step)?.wire()?;
                let original =
                    self.circuit.arithmetic(if op == Op::Add { "-" } else { "+" }, value.wire()?, step);
                self.bind(inner, &Shape::Scalar(original), unbound)
            }
            _ => {
                self.bound.push((pattern, value.clone()));
                Some(TRUE)
            }
        }
    }

    /// A pattern and its values, from an equation if there is one. Takes out the condition that they cover.
    fn generator(&mut self, unbound: &[Term], pending: &mut Vec<Term>) -> Option<(Term, Members)> {
        let mut order: Vec<usize> = (0..pending.len()).collect();
        order.sort_by_key(|at| !pending[*at].is(Op::Eq));
        for at in order {
            if let Some((pattern, set)) = as_membership(pending[at], unbound)
                && let Some(members) = self.members(set)
            {
                pending.remove(at);
                return Some((pattern, members));
            }
        }
        let first =
            unbound.iter().copied().min_by_key(|variable| variable.ty().atoms().contains(&Type::Int))?;
        if first.ty() == Type::Int {
            let few = -2..=self.room.slots as i64 + 2;
            return Some((first, few.map(|n| (TRUE, Shape::Scalar(Wire::Int(n)))).collect()));
        }
        Some((first, self.members(first.ty().universe())?))
    }

    pub(super) fn bindings(
        &mut self,
        unbound: &[Term],
        conditions: &[Term],
        mut when: Wire,
        visit: &mut Visit,
    ) -> Option<()> {
        let (mut pending, ready): (Vec<Term>, Vec<Term>) =
            conditions.iter().partition(|c| c.mentions_any(unbound));
        for condition in ready {
            if when != FALSE {
                let holds = self.holds(condition)?;
                when = self.circuit.all([when, holds]);
            }
        }
        if when == FALSE {
            return Some(());
        }
        if unbound.is_empty() {
            return visit(self, when);
        }
        let (pattern, members) = self.generator(unbound, &mut pending)?;
        let rest: Vec<Term> =
            unbound.iter().copied().filter(|variable| !pattern.mentions(*variable)).collect();
        let depth = self.bound.len();
        for (present, member) in members.iter() {
            self.step(1)?;
            let visited = self.bind(pattern, member, unbound).and_then(|matches| {
                let when = self.circuit.all([when, *present, matches]);
                self.bindings(&rest, &pending, when, visit)
            });
            self.bound.truncate(depth);
            visited?;
        }
        Some(())
    }
}
