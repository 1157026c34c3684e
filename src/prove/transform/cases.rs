//! Case splits: on whether an update hits, and over enumerations.

use super::{Task, Ways};
use crate::kernel::{Derived, Theorem, normalise};
use crate::term::{Op, OrderedSet, Term};

const MOST_CASES: usize = 16;

pub fn cases(task: &Task) -> Derived<Ways> {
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
            splits.insert(vec![hit]);
        }
    }
    let relevant = task.focus().chain(task.shared.all.iter().map(|fact| fact.formula));
    for formula in relevant.skip(1).filter(|formula| formula.mentions_any(task.goal.free())) {
        if let Some(alternatives) = enumeration(formula).filter(|all| (2..=MOST_CASES).contains(&all.len())) {
            splits.insert(alternatives);
        }
    }
    Ok(Ways::for_each(task, splits.into_iter().take(3), |task, conditions| by_conditions(&task, &conditions)))
}

/// A task under each condition, and one where none holds. A variable that a condition fixes is
/// replaced in the goal.
pub fn by_conditions(task: &Task, conditions: &[Term]) -> Derived<Vec<Task>> {
    let mut conditions: Vec<Term> = conditions.iter().copied().map(normalise).collect();
    let cases = task.clone().cases(&conditions)?;
    conditions.push(!Term::any(conditions.clone()));
    let given = |(case, condition): (Task, Term)| match condition.is(Op::Eq) && condition.arg(0).is_var() {
        true => case.replaced(&[Theorem::assume(condition)?])?.simplified(),
        false => Ok(case),
    };
    cases.into_iter().zip(conditions).map(given).collect()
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
