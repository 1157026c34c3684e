//! Induction by a hypothesis over all sets, as models state it for trees, lists, rings and closures:
//! its set becomes that of the members for which the goal holds.

use super::instantiate::{over_sets, shares_type};
use super::pattern::{have_one_head, matches};
use super::split::pieces;
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::prove::derive::{instance_of, normalised};
use crate::prove::select::Reach;
use crate::term::{Op, OrderedSet, Substitution, Term, Type};

const MOST_WAYS: usize = 6;

pub fn by_schema(task: &Task) -> Derived<Ways> {
    let schemas = over_sets(task, Reach::Related(2), |formula| shares_type(formula, task));
    if schemas.is_empty() {
        return Ok(Ways::none());
    }
    let parts = pieces(task.clone())?;
    let for_part =
        |part: &Task| schemas.iter().flat_map(|schema| instances(*schema, part)).take(MOST_WAYS).collect();
    let found: Vec<Vec<Theorem>> = parts.iter().map(for_part).collect::<Derived<_>>()?;
    let count = found.iter().map(Vec::len).max().unwrap_or(0);
    Ok(Ways::lazily((0..count).map(move |at| {
        let informed = |(part, list): (&Task, &Vec<_>)| part.using(list.get(at).or(list.last()).cloned());
        Ok(parts.iter().zip(&found).map(informed).collect())
    })))
}

fn instances(schema: Term, task: &Task) -> Vec<Derived> {
    let (variables, &[body]) = schema.binding() else { return Vec::new() };
    let conclusion = body.premises().1;
    // `least ⊆ s` makes `s` the members that pass. Any other form says that no set of failures exists.
    let (set, least) = match conclusion.view() {
        (Op::Subset | Op::Eq, &[least, set]) | (Op::Eq, &[set, least])
            if variables.contains(&set)
                && set.ty().is_set()
                && !least.is(Op::Empty)
                && !least.mentions(set) =>
        {
            (set, Some(least))
        }
        _ => match variables.iter().find(|variable| variable.ty().is_set()) {
            Some(set) => (*set, None),
            None => return Vec::new(),
        },
    };
    let others = least.map_or(Vec::new(), |least| parameters(task, least, variables));
    let least = least.map(|least| least.substitute(&others));
    let mut claims = least.map_or(Vec::new(), |least| about_occurrences(task, least, variables));
    claims.extend(about_members(task, set.ty().element()));
    let value = |(member, claim): (Term, Term)| {
        Op::SetOf.of([member, if least.is_some() { claim } else { claim.negated() }, member])
    };
    let values: OrderedSet<Term> = claims.into_iter().map(value).collect();
    values
        .into_iter()
        .take(MOST_WAYS)
        .map(|value| normalised(&instance_of(schema, &[&others[..], &[(set, value)]].concat())?))
        .collect()
}

/// The values that make a set such as `closure(r)` one that the task speaks of, if it has one.
fn parameters(task: &Task, least: Term, variables: &[Term]) -> Substitution {
    let terms = task.assumed.iter().rev().chain([&task.goal]).flat_map(|formula| formula.ground_subterms());
    let matching = |term: Term| {
        let mut values = Substitution::new();
        (have_one_head(least, term) && matches(least, term, variables, &mut values)).then_some(values)
    };
    terms.filter_map(matching).next().unwrap_or_default()
}

/// The task's variables that are no sets. A claim for all sets would be as hard as the schema.
fn individuals(task: &Task) -> Vec<Term> {
    task.fixed.iter().copied().filter(|variable| !variable.ty().is_set()).collect()
}

fn premises_about(task: &Task, variables: &[Term]) -> Term {
    Term::all(task.assumed.iter().copied().filter(|formula| formula.mentions_any(variables)))
}

/// The task with one occurrence of `least` cut down to a single member, for each occurrence.
fn about_occurrences(task: &Task, least: Term, bound: &[Term]) -> Vec<(Term, Term)> {
    let variables = individuals(task);
    let premises = premises_about(task, &variables);
    let member = Term::fresh("member", least.ty().element(), &[premises, task.goal]);
    let is_least = |term: Term| match least.mentions_any(bound) {
        true => (term.op(), term.ty()) == (least.op(), least.ty()),
        false => term == least && !term.is_universe(),
    };
    let cut_down = replace_once(premises, &is_least, member.singleton());
    cut_down
        .into_iter()
        .map(|premises| (member, Term::forall(&variables, premises.implies(task.goal))))
        .collect()
}

/// Later occurrences come first, since closures are mostly defined by a step at the end.
fn replace_once(term: Term, wanted: &impl Fn(Term) -> bool, new: Term) -> Vec<Term> {
    if wanted(term) {
        return vec![new];
    }
    let mut results = Vec::new();
    for (at, arg) in term.args().iter().enumerate().rev().filter(|_| term.binding().0.is_empty()) {
        let rebuild =
            |changed| term.with_args(&[&term.args()[..at], &[changed], &term.args()[at + 1..]].concat());
        results.extend(replace_once(*arg, wanted, new).into_iter().map(rebuild));
    }
    results
}

/// The task as a claim about one variable of this type: for these values of the others, and for all.
fn about_members(task: &Task, ty: Type) -> Vec<(Term, Term)> {
    let variables = individuals(task);
    let whole = premises_about(task, &variables).implies(task.goal);
    let mut claims = Vec::new();
    for &variable in variables.iter().rev().filter(|variable| whole.mentions(**variable)) {
        let others: Vec<Term> = variables.iter().copied().filter(|other| *other != variable).collect();
        let general = Term::forall(&others, whole);
        if variable.ty() == ty {
            let particular = premises_about(task, &[variable]).implies(task.goal);
            claims.extend([(variable, particular), (variable, general)]);
        } else if let Type::Pair(&left, &right) = variable.ty() {
            let (a, b) = (Term::fresh("left", left, &[whole]), Term::fresh("right", right, &[whole]));
            let halved = general.substitute(&[(variable, a.maps_to(b))]);
            let each = [(a, b), (b, a)].into_iter().filter(|(half, _)| half.ty() == ty);
            claims.extend(each.map(|(half, other)| (half, Term::forall(&[other], halved))));
        }
    }
    claims
}
