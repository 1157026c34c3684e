//! Hints: sound steps that the user asks for. A wrong one can only lose a proof.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::task::Task;
use super::transform;
use crate::load::Vocabulary;
use crate::obligation::Sequent;
use crate::simplify::normalise;
use crate::term::{Op, Term};

/// Formulas in a hint may use the sequent's names and the variables of the goal's leading `∀`.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub enum Hint {
    /// Use only these axioms and invariants, the declarations, and the event's own hypotheses.
    Use(Vec<String>),
    /// Add an instance of the `∀` with this label.
    Instantiate(String, BTreeMap<String, String>),
    /// The same, but prove the instance's premises one by one and then assume its conclusion.
    Apply(String, BTreeMap<String, String>),
    /// Prove an `∃` goal for these values.
    Witness(BTreeMap<String, String>),
    /// Prove the goal where this holds, and where it does not.
    Split(String),
    /// Prove this first, then assume it.
    Have(String),
    Induct(String),
    /// Multiply the solver's budget.
    Budget(u32),
}

/// The tasks that prove `task`, given the hints; and a message for each hint that does not fit.
pub fn apply(hints: &[Hint], sequent: &Sequent, task: Task) -> (Vec<Task>, Vec<String>) {
    let (mut lemmas, mut tasks, mut problems) = (Vec::new(), vec![task.introduce()], Vec::new());
    for hint in hints {
        let mut side = Vec::new();
        match tasks.iter().map(|task| step(hint, sequent, task, &mut side)).collect::<Result<Vec<_>, _>>() {
            Ok(next) => {
                tasks = next.concat();
                lemmas.extend(side);
            }
            Err(why) => problems
                .push(format!("the hint {} does not match: {why}", ron::to_string(hint).unwrap_or_default())),
        }
    }
    ([lemmas, tasks].concat(), problems)
}

fn position(sequent: &Sequent, label: &str) -> Result<usize, String> {
    let named = |position: &usize| {
        let hypothesis = sequent.hypothesis(*position);
        format!("/{}/{}", hypothesis.component, hypothesis.label).ends_with(&format!("/{label}"))
    };
    (0..sequent.hypotheses().count()).rfind(named).ok_or(format!("there is no hypothesis `{label}`"))
}

fn step(hint: &Hint, sequent: &Sequent, task: &Task, lemmas: &mut Vec<Task>) -> Result<Vec<Task>, String> {
    let names = sequent
        .hypotheses()
        .map(|h| h.formula)
        .chain([sequent.goal])
        .flat_map(|formula| formula.ground_subterms());
    let words =
        Vocabulary::new(names.filter(|term| term.args().is_empty()).chain(task.fixed.iter().copied()));
    let predicate =
        |text: &str| words.predicate(text).map(normalise).map_err(|why| format!("`{text}`: {why}"));
    let instance = |formula: Term, op: Op, values: &BTreeMap<String, String>| {
        let (variables, body) = formula.binding();
        let mut replacements = Vec::new();
        for (name, text) in values {
            let variable = variables.iter().find(|v| formula.is(op) && v.name() == name);
            let variable =
                *variable.ok_or(format!("`{name}` is not quantified at the top of `{formula}`"))?;
            replacements.push((
                variable,
                words.expression(text, Some(variable.ty())).map_err(|why| format!("`{text}`: {why}"))?,
            ));
        }
        let rest: Vec<Term> =
            variables.iter().copied().filter(|v| replacements.iter().all(|r| r.0 != *v)).collect();
        let remaining = if formula.is(op) { Term::quantify(op, &rest, body[0]) } else { formula };
        Ok::<Term, String>(normalise(remaining.substitute(&replacements)))
    };
    Ok(match hint {
        Hint::Budget(_) => vec![task.clone()],
        Hint::Use(labels) => {
            let only = labels.iter().map(|label| position(sequent, label)).collect::<Result<_, _>>()?;
            vec![Task { only: Some(only), ..task.clone() }]
        }
        Hint::Instantiate(label, values) => {
            let position = position(sequent, label)?;
            let mut task = task.assuming(instance(sequent.hypothesis(position).formula, Op::Forall, values)?);
            task.relies_on.push(position);
            vec![task]
        }
        Hint::Apply(label, values) => {
            let position = position(sequent, label)?;
            let (premises, conclusion) =
                instance(sequent.hypothesis(position).formula, Op::Forall, values)?.premises();
            lemmas.push(task.with_goal(Term::all(premises)));
            let mut task = task.assuming(conclusion);
            task.relies_on.push(position);
            vec![task]
        }
        Hint::Witness(values) => vec![task.with_goal(instance(task.goal, Op::Exists, values)?)],
        Hint::Split(text) => transform::on_condition(task, predicate(text)?),
        Hint::Have(text) => {
            lemmas.push(task.with_goal(predicate(text)?));
            vec![task.assuming(predicate(text)?)]
        }
        Hint::Induct(name) => {
            let variable = task.fixed.iter().find(|variable| variable.name() == name);
            let ways = transform::on_variable(
                task,
                *variable.ok_or(format!("the goal does not quantify `{name}`"))?,
            );
            ways.into_iter()
                .next()
                .ok_or(format!("`{name}` is neither a bounded integer nor a finite set"))?
        }
    })
}
