//! Builds the sets and functions that an `∃` goal specifies, as the feasibility of `:∣` asks for.

use super::{Task, Ways};
use crate::simplify::normalise;
use crate::term::{Op, OrderedSet, Term};

const MOST_BRANCHES: usize = 32;

/// `s ≠ ∅` as `∃x · x ∈ s`; any other goal as it is.
pub fn as_existence(goal: Term) -> Term {
    match goal.view() {
        (Op::Not, &[inner]) if inner.is(Op::Eq) && inner.arg(1).is(Op::Empty) => {
            let x = Term::fresh("x", inner.arg(0).ty().element(), &[inner]);
            Term::exists(&[x], x.member_of(inner.arg(0)))
        }
        _ => goal,
    }
}

pub fn construct(task: &Task) -> Ways {
    let parts = constructed(task.clone());
    if parts.len() == 1 && parts[0].goal == task.goal { Vec::new() } else { vec![parts] }
}

fn constructed(task: Task) -> Vec<Task> {
    let goal = as_existence(task.goal);
    let mut room = MOST_BRANCHES;
    let by_branches = || Some(branches(goal, &mut room)).filter(|changed| *changed != goal);
    match pointwise(goal).or_else(by_branches) {
        Some(stronger) if stronger.is(Op::Or) => vec![task.with_goal(stronger)],
        Some(stronger) => task.with_goal(stronger).conjuncts().into_iter().flat_map(constructed).collect(),
        None => vec![task],
    }
}

/// Where the branches of a conditional each define a set: the goal under one branch's equations, or
/// under another's. The one-point rule then removes the set.
fn branches(goal: Term, room: &mut usize) -> Term {
    let (Op::Exists, [variables @ .., body]) = goal.view() else { return goal };
    let mut groups = OrderedSet::default();
    equations(*body, variables, &mut groups);
    let defines = |group: &Term, set: Term| group.conjuncts().iter().any(|part| part.defines(set).is_some());
    let mut sets = variables.iter().filter(|variable| variable.ty().is_set());
    let Some(&set) = sets.find(|set| groups.iter().any(|group| defines(group, **set))) else { return goal };
    groups.retain(|group| defines(group, set));
    let Some(left) = room.checked_sub(groups.len()) else { return goal };
    *room = left;
    Term::any(groups.iter().map(|group| branches(normalise(Term::exists(variables, group.and(*body))), room)))
}

/// Collects, for each conjunction that the formula may demand, its equations for `variables`.
fn equations(formula: Term, variables: &[Term], groups: &mut OrderedSet<Term>) {
    let parts = formula.conjuncts();
    let defining = |part: &Term| variables.iter().any(|variable| part.defines(*variable).is_some());
    groups.insert(Term::all(parts.iter().map(|part| as_equation(*part)).filter(defining)));
    for part in parts {
        match part.view() {
            (Op::Or, alternatives) | (Op::Implies, [_, alternatives @ ..]) => {
                alternatives.iter().for_each(|inner| equations(*inner, variables, groups))
            }
            _ => {}
        }
    }
}

/// `∀x · x ∈ s ⇔ P` as `s = {x ∣ P}`.
fn as_equation(formula: Term) -> Term {
    if let (Op::Forall, [variables @ .., body]) = formula.view()
        && let (Op::Iff, &[member, condition]) = body.view()
        && let (Op::In, &[pattern, set]) = member.view()
        && !set.mentions_any(variables)
    {
        return set.equals(Op::SetOf.of([variables, &[condition, pattern]].concat()));
    }
    formula
}

/// A function that is constrained one argument at a time exists if each argument has a value.
fn pointwise(goal: Term) -> Option<Term> {
    let (Op::Exists, [variables @ .., body]) = goal.view() else { return None };
    let parts = body.conjuncts();
    parts.iter().find_map(|declaration| {
        let (Op::In, &[f, space]) = declaration.view() else { return None };
        let (Op::Arrow(arrow), &[source, target]) = space.view() else { return None };
        if !variables.contains(&f) || space.mentions(f) || arrow.injective || arrow.surjective || !arrow.total
        {
            return None;
        }
        let x = Term::fresh("argument", f.ty().source(), &[*body]);
        let y = Term::fresh("value", f.ty().target(), &[*body]);
        let others = parts.iter().copied().filter(|part| part != declaration);
        let (about, rest): (Vec<Term>, Vec<Term>) = others.partition(|part| part.mentions(f));
        let demands = about.iter().map(|part| demand(*part, f, source, x, y)).collect::<Option<Vec<_>>>()?;
        let (demands, inside) = (Term::all(demands), x.member_of(source));
        // Outside its domain the function's value is unknown, so every value must do.
        let at_x = inside
            .implies(Term::exists(&[y], y.member_of(target).and(demands)))
            .and((!inside).implies(Term::forall(&[y], demands)));
        let remaining: Vec<Term> = variables.iter().copied().filter(|variable| *variable != f).collect();
        Some(normalise(Term::exists(&remaining, Term::all(rest).and(Term::forall(&[x], at_x)))))
    })
}

/// What `formula` asks of `y` as the value of `f` at `x`, if it never relates two values of `f`.
fn demand(formula: Term, f: Term, source: Term, x: Term, y: Term) -> Option<Term> {
    let result = match formula.view() {
        (Op::Subset, &[left, relation]) if left == f => {
            x.member_of(source).implies(x.maps_to(y).member_of(relation))
        }
        (Op::Forall, &[each, body]) if each.ty() == x.ty() => {
            body.substitute(&[(each, x)]).replace(f.apply(x), y)
        }
        _ => {
            let at_f = |term: &Term| term.is(Op::Apply) && term.arg(0) == f;
            let application = formula.ground_subterms().into_iter().find(at_f)?;
            x.equals(application.arg(1)).implies(formula.replace(application, y))
        }
    };
    (!result.mentions(f)).then_some(result)
}
