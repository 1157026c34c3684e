//! Hints: steps that the user asks for. The kernel checks them, so a wrong one can only lose a proof.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::derive::{instance_of, normalised};
use super::task::Task;
use super::transform;
use crate::kernel::{Refusal, Theorem, normalise};
use crate::load::Vocabulary;
use crate::obligation::Sequent;
use crate::term::{Op, Substitution, Term};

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
            Err(Misfit(why)) => problems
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

/// Why a hint does not fit.
struct Misfit(String);

impl From<String> for Misfit {
    fn from(why: String) -> Misfit {
        Misfit(why)
    }
}

impl From<Refusal> for Misfit {
    fn from(refusal: Refusal) -> Misfit {
        Misfit(refusal.to_string())
    }
}

/// Reads the formulas of hints for one task.
struct Reader(Vocabulary);

impl Reader {
    fn new(sequent: &Sequent, task: &Task) -> Reader {
        let formulas = sequent.hypotheses().map(|h| h.formula).chain([sequent.goal]);
        let leaves = formulas.flat_map(Term::ground_subterms).filter(|term| term.args().is_empty());
        Reader(Vocabulary::new(leaves.chain(task.fixed.iter().copied())))
    }

    fn predicate(&self, text: &str) -> Result<Term, String> {
        self.0.predicate(text).map(normalise).map_err(|why| format!("`{text}`: {why}"))
    }

    /// Values for the variables of `formula`, which must be quantified by `op` if there are any.
    fn values(
        &self,
        formula: Term,
        op: Op,
        texts: &BTreeMap<String, String>,
    ) -> Result<Substitution, String> {
        let mut values = Substitution::new();
        for (name, text) in texts {
            let variable = formula.binding().0.iter().find(|v| formula.is(op) && v.name() == name);
            let variable =
                *variable.ok_or(format!("`{name}` is not quantified at the top of `{formula}`"))?;
            let value = self.0.expression(text, Some(variable.ty()));
            values.push((variable, value.map_err(|why| format!("`{text}`: {why}"))?));
        }
        Ok(values)
    }

    fn instance(&self, general: Term, texts: &BTreeMap<String, String>) -> Result<Theorem, Misfit> {
        let values = self.values(general, Op::Forall, texts)?;
        let instance =
            if values.is_empty() { Theorem::assume(general) } else { instance_of(general, &values) };
        Ok(normalised(&instance?)?)
    }
}

fn step(hint: &Hint, sequent: &Sequent, task: &Task, lemmas: &mut Vec<Task>) -> Result<Vec<Task>, Misfit> {
    let (reader, mut task) = (Reader::new(sequent, task), task.clone());
    let labelled = |label: &str| position(sequent, label).map(|at| sequent.hypothesis(at).formula);
    match hint {
        Hint::Budget(_) => {}
        Hint::Use(labels) => {
            task.only = Some(labels.iter().map(|label| position(sequent, label)).collect::<Result<_, _>>()?);
        }
        Hint::Instantiate(label, texts) => task.learn(reader.instance(labelled(label)?, texts)?),
        Hint::Apply(label, texts) => lemmas.push(task.apply(&reader.instance(labelled(label)?, texts)?)?),
        Hint::Witness(texts) => {
            let values = reader.values(task.goal, Op::Exists, texts)?;
            if !values.is_empty() {
                task = task.witnessed(&values)?.normalised()?;
            }
        }
        Hint::Split(text) => return Ok(transform::by_conditions(&task, &[reader.predicate(text)?])?),
        Hint::Have(text) => lemmas.push(task.have(reader.predicate(text)?)),
        Hint::Induct(name) => {
            let variable = task.fixed.iter().find(|variable| variable.name() == name);
            let variable = *variable.ok_or(format!("the goal does not quantify `{name}`"))?;
            let first = transform::on_variable(&task, variable)?.next().transpose()?;
            return Ok(first.ok_or(format!("`{name}` is neither a bounded integer nor a finite set"))?);
        }
    }
    Ok(vec![task])
}
