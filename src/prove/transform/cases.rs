//! Case splits: on whether an update hits, and over enumerations.

use super::{Task, Ways};
use crate::simplify::{normalise, simplify};
use crate::term::{Op, OrderedSet, Term};

const MOST_CASES: usize = 16;

pub fn cases(task: &Task) -> Ways {
    let mut splits: OrderedSet<Vec<Term>> = OrderedSet::default();
    for term in task.focus().take(1 + task.assumed.len()).flat_map(|formula| formula.ground_subterms()) {
        if let (Op::Apply, &[f, x]) = term.view()
            && let (Op::Override, &[_, new]) = f.view()
        {
            let hit = if let (Op::Extension, &[maplet]) = new.view() {
                x.equals(maplet.halves().0)
            } else {
                x.member_of(new.dom())
            };
            splits.insert(vec![hit, !hit]);
        }
    }
    let relevant = task.focus().chain(task.facts[0].all.iter().map(|fact| fact.formula));
    for formula in relevant.skip(1).filter(|formula| formula.mentions_any(task.goal.free())) {
        if let Some(alternatives) = enumeration(formula).filter(|all| (2..=MOST_CASES).contains(&all.len())) {
            // The last case is empty; proving that keeps this step from relying on the fact.
            let none = !Term::any(alternatives.iter().copied());
            splits.insert([alternatives, vec![none]].concat());
        }
    }
    splits
        .iter()
        .take(3)
        .map(|conditions| conditions.iter().map(|condition| given(task, *condition)).collect())
        .collect()
}

pub fn on_condition(task: &Task, condition: Term) -> Vec<Task> {
    vec![given(task, condition), given(task, !condition)]
}

fn enumeration(formula: Term) -> Option<Vec<Term>> {
    let (Op::In, &[x, set]) = formula.view() else {
        return formula.is(Op::Or).then(|| formula.args().to_vec());
    };
    match set.view() {
        (Op::Extension, members) => Some(members.iter().map(|member| x.equals(*member)).collect()),
        (Op::Interval, &[low, high]) => {
            let (low, high) = (i64::try_from(low.as_number()?).ok()?, i64::try_from(high.as_number()?).ok()?);
            Some((low..=high).take(MOST_CASES + 1).map(|value| x.equals(Term::number(value))).collect())
        }
        _ => None,
    }
}

/// The task under a condition; a variable that it fixes is replaced in the goal.
fn given(task: &Task, condition: Term) -> Task {
    let mut case = task.assuming(normalise(condition));
    if let (Op::Eq, &[variable, value]) = condition.view()
        && variable.is_var()
    {
        case.goal = simplify(task.goal.substitute(&[(variable, value)]), &[]).formula;
    }
    case
}
