//! Chooses the facts that an attempt hands to the solver.

use super::task::{Fact, Task};
use crate::term::{Op, OrderedSet, Term};

/// Each reach takes in the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Debug)]
pub enum Reach {
    /// The event's own hypotheses, and the facts without quantifiers that say what their names are.
    Declarations,
    /// Also the facts that are mainly about the goal's names, and so on for this many rounds.
    Related(usize),
    /// Also every fact that mentions a name of the goal.
    Touching,
    Everything,
}

/// Whether `formula` says what `name` is, as `name ∈ S`, `name = E` or a partition does.
fn declares(formula: Term, name: Term) -> bool {
    match formula.view() {
        (Op::In | Op::Subset | Op::Finite, &[subject, ..]) => subject.mentions(name) && subject.size() <= 2,
        (Op::Partition, _) => true,
        (Op::Eq, sides) if sides[0].is(Op::Universe) => true,
        (Op::Eq | Op::Le | Op::Lt, sides) => sides.iter().any(|side| side.mentions(name) && side.size() <= 2),
        (Op::Not, &[inner]) => declares(inner, name),
        _ => false,
    }
}

pub fn select(task: &Task, reach: Reach, definedness: bool) -> Vec<Fact> {
    let wanted = |fact: &&Fact| definedness || !fact.definedness;
    if let Some(only) = &task.only {
        let mut chosen = gather(task, Reach::Declarations);
        chosen.extend((0..task.facts[0].all.len()).filter(|at| only.contains(&task.facts[0].all[*at].origin)));
        return chosen.iter().map(|at| &task.facts[0].all[*at]).chain(&task.facts[1].all).filter(wanted).copied().collect();
    }
    if reach == Reach::Everything {
        return task.all_facts().filter(wanted).copied().collect();
    }
    let mut chosen = gather(task, reach);
    chosen.sort();
    chosen.iter().map(|at| &task.facts[0].all[*at]).chain(&task.facts[1].all).filter(wanted).copied().collect()
}

/// Positions among the shared facts.
fn gather(task: &Task, reach: Reach) -> OrderedSet<usize> {
    let shared = &task.facts[0];
    let about = |name: Term| shared.mentions.get(&name).into_iter().flatten().copied();
    let frequency = |name: &Term| shared.mentions.get(name).map_or(0, Vec::len);
    let mut names: OrderedSet<Term> = task.focus().flat_map(|formula| formula.free()).copied().collect();
    // Facts without names, such as `finite(S)`, are few.
    let mut chosen: OrderedSet<usize> = shared.nameless.iter().copied().collect();
    let rounds = match reach {
        Reach::Related(rounds) => rounds,
        Reach::Touching => 1,
        _ => 0,
    };
    for _ in 0..rounds {
        for &name in &names {
            // A fact is mainly about the rarest of its names.
            let mainly = |at: &usize| shared.all[*at].formula.free().iter().all(|other| frequency(&name) <= 2 * frequency(other));
            chosen.extend(about(name).filter(mainly));
        }
        let covered = |at: &usize| shared.all[*at].formula.free().iter().all(|other| names.contains(other));
        chosen.extend(names.iter().flat_map(|name| about(*name)).filter(covered));
        names.extend(chosen.iter().flat_map(|at| shared.all[*at].formula.free()));
    }
    if reach == Reach::Touching {
        chosen.extend(task.goal.free().iter().flat_map(|name| about(*name)));
        names.extend(chosen.iter().flat_map(|at| shared.all[*at].formula.free()));
    }
    let mut next = 0;
    while let Some(&name) = names.get_index(next) {
        for at in about(name).filter(|at| !shared.all[*at].definedness && declares(shared.all[*at].formula, name)) {
            chosen.insert(at);
            names.extend(shared.all[at].formula.free());
        }
        next += 1;
    }
    chosen
}
