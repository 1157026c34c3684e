//! Lets Z3 choose values on a small instance. What `eval` finds wrong with a guess goes into the next query.

use rustc_hash::FxHashMap;

use super::parts::Part;
use super::{Instance, PATIENCE, Problem, carriers_in};
use crate::encode::{Bounded, Known, Room};
use crate::eval::{Carriers, Evaluator, Stop, Value};
use crate::prove::Prover;
use crate::simplify::normalise;
use crate::solver::{Answer, Query, Search, Settings};
use crate::term::{Op, OrderedSet, Term};

/// Z3's budget does not cover reading a script, so one of the full size is sent only this often.
const READINGS: usize = 6;

#[derive(Clone, Copy)]
pub struct Attempt {
    pub slots: usize,
    /// The size of the script.
    pub gates: usize,
    /// How many queries there may be, and Z3's budget for each.
    pub rounds: usize,
    pub rlimit: usize,
    /// Whether to ask only if all of the denial can be encoded. Otherwise a guess denies the goal by luck.
    pub is_strict: bool,
}

pub enum Guess {
    Found(Instance),
    /// No instance of this size exists, as far as the encoding can tell.
    Impossible,
    Failed,
}

impl Guess {
    pub fn found(self) -> Option<Instance> {
        if let Guess::Found(instance) = self { Some(instance) } else { None }
    }
}

/// Sizes and values that satisfy the script, or why there are none.
pub fn ask(
    prover: &Prover,
    bounded: &Bounded,
    rlimit: usize,
) -> Result<(Carriers, Vec<(Term, Value)>), Guess> {
    let script = bounded.script().ok_or(Guess::Impossible)?;
    let rlimit = u32::try_from(rlimit).unwrap_or(u32::MAX);
    // The circuit has folded its constants, so without equations on numbers preprocessing only costs.
    let search = if script.has_numbers() { Search::Preprocessed } else { Search::Matching };
    let settings = Settings { search, rlimit, depth: 0, seed: 0 };
    match prover.solver.check(&Query { script: script.text.clone(), settings, read: script.inputs() }) {
        Answer::Sat(inputs) => bounded.decode(&script, &inputs).ok_or(Guess::Failed),
        Answer::Unsat => Err(Guess::Impossible),
        _ => Err(Guess::Failed),
    }
}

/// Whether `name` occurs in `term` once the definitions are put in.
fn leads_to(term: Term, name: Term, definitions: &FxHashMap<Term, Term>) -> bool {
    let mut reached: OrderedSet<Term> = term.free().iter().copied().collect();
    let mut next = 0;
    while let Some(other) = reached.get_index(next) {
        reached.extend(definitions.get(other).into_iter().flat_map(|value| value.free()));
        next += 1;
    }
    reached.contains(&name)
}

/// A part of a false formula, with values for the variables of each `∀` on the way that keep it false.
fn false_instance(evaluator: &mut Evaluator, formula: Term, at: &mut Vec<(Term, Value)>) -> Term {
    match formula.view() {
        (Op::Forall, [variables @ .., body]) if let Ok(Some(values)) = evaluator.witness(formula) => {
            for (variable, value) in variables.iter().zip(values) {
                evaluator.bind(*variable, value.clone());
                at.push((*variable, value));
            }
            false_instance(evaluator, *body, at)
        }
        (Op::Implies, &[premise, conclusion]) => premise.implies(false_instance(evaluator, conclusion, at)),
        (Op::And, parts)
            if let Some(part) = parts.iter().find(|part| evaluator.holds(**part) == Ok(false)) =>
        {
            false_instance(evaluator, *part, at)
        }
        _ => formula,
    }
}

/// That the partial operators in `formula` which have no value here have one.
fn definedness(evaluator: &mut Evaluator, formula: Term) -> Term {
    let demand = |term: Term| match term.view() {
        (Op::Apply, &[f, x]) => Some(Op::Card.of([Op::Image.of([f, x.singleton()])]).equals(Term::number(1))),
        (Op::Div, &[_, divisor]) => Some(!divisor.equals(Term::number(0))),
        (Op::Mod, &[a, b]) => Some(Term::number(0).at_most(a).and(Term::number(1).at_most(b))),
        (Op::Min | Op::Max | Op::InterAll, &[set]) => Some(!set.equals(Term::empty(set.ty()))),
        _ => None,
    };
    let partial = formula.ground_subterms().into_iter().filter_map(|term| Some((term, demand(term)?)));
    Term::all(
        partial.filter(|(term, _)| evaluator.value(*term) == Err(Stop::Undefined)).map(|(_, demand)| demand),
    )
}

impl Problem<'_> {
    /// What the encoding may take as given, with the evaluator's values.
    pub fn known(&self, conditions: &[Term], evaluator: &Evaluator) -> Known {
        let mut known = Known::default();
        known.values.extend(self.instance(evaluator).values);
        known.definitions.extend(self.fixed.equations.iter().copied());
        known
            .definitions
            .extend(self.definitions.iter().map(|definition| (definition.name, definition.value)));
        for &condition in conditions.iter().filter(|condition| !self.denial.contains(condition)) {
            match condition.view() {
                (Op::In, &[name, set]) if name.is_var() => {
                    // A refinement may declare as a function what its abstraction calls a relation.
                    let is_total =
                        |set: Term| matches!(set.op(), Op::Arrow(arrow) if arrow.functional && arrow.total);
                    let declared = known.declarations.entry(name).or_insert(set);
                    if is_total(set) && !is_total(*declared) {
                        *declared = set;
                    }
                }
                (Op::Subset, &[name, set]) if name.is_var() => {
                    known.declarations.entry(name).or_insert(Op::Pow.of([set]));
                }
                (Op::Eq, &[name, value])
                    if name.is_var()
                        && name.ty().is_set()
                        && !known.definitions.contains_key(&name)
                        && !leads_to(value, name, &known.definitions) =>
                {
                    known.definitions.insert(name, value);
                }
                _ => {}
            }
        }
        known
    }

    /// With a `context`, its values and the sizes that it lists are kept.
    pub(super) fn guess_part(
        &self,
        part: &Part,
        carriers: Carriers,
        context: Option<&Instance>,
        attempt: Attempt,
    ) -> Guess {
        // The encoding knows only finite carrier sets, and no functions of a theory.
        if !self.theory.is_empty() {
            return Guess::Failed;
        }
        let start = |carriers: Carriers| {
            let mut evaluator = self.evaluator(carriers, self.scaled(50 * PATIENCE as usize) as u64);
            evaluator.patience = Some(5 * PATIENCE);
            for (name, value) in context.iter().flat_map(|context| &context.values) {
                evaluator.bind(*name, value.clone());
            }
            evaluator
        };
        let known = self.known(&part.conditions, &start(carriers.clone()));
        let equations: Vec<Term> =
            known.definitions.iter().map(|(name, value)| name.equals(*value)).collect();
        let mut elastic = part.carriers.clone();
        elastic.retain(|carrier| context.is_none_or(|context| !context.carriers.sizes.contains_key(carrier)));
        let is_settled = |condition: &Term| {
            context.is_some()
                && !self.denial.contains(condition)
                && condition.free().iter().all(|name| known.values.contains_key(name))
                && carriers_in(*condition).iter().all(|carrier| !elastic.contains(carrier))
        };
        let mut pending = part.conditions.clone();
        pending.retain(|condition| !equations.contains(condition) && !is_settled(condition));
        let bounded = Bounded::new(Room { carriers, elastic, slots: attempt.slots }, known);
        let mut script = Growing { bounded, most_gates: self.scaled(attempt.gates), whole: Vec::new() };
        if !script.begin(pending, &self.denial, attempt.is_strict) {
            return Guess::Failed;
        }
        let side_conditions = self.side_conditions(part);
        let mut gates_left = READINGS * script.most_gates;
        for _ in 0..attempt.rounds {
            let Some(left) = gates_left.checked_sub(script.bounded.gates()) else { break };
            gates_left = left;
            let (carriers, values) = match ask(self.prover, &script.bounded, self.scaled(attempt.rlimit)) {
                Ok(model) => model,
                Err(ending) => return ending,
            };
            let guessed = |freed: &[Term]| {
                let mut evaluator = start(carriers.clone());
                for (name, value) in
                    values.iter().filter(|(name, _)| !freed.iter().any(|c| c.mentions(*name)))
                {
                    evaluator.bind(*name, value.clone());
                }
                evaluator
            };
            let mut evaluator = guessed(&[]);
            let completed = self.extend(&mut evaluator, &part.names, &part.conditions);
            if !completed {
                evaluator = guessed(&[]);
                let declares = |c: &&Term| equations.contains(c) || self.declares_open(**c, &evaluator);
                let declarations: Vec<Term> = part.conditions.iter().filter(declares).copied().collect();
                self.extend(&mut evaluator, &part.names, &declarations);
            }
            let checked = if completed { side_conditions.clone() } else { part.conditions.clone() };
            let broken = broken_among(&mut evaluator, checked, completed);
            if completed && broken.is_empty() {
                return Guess::Found(self.instance(&evaluator));
            }
            if !script.exclude(&broken, &mut evaluator) {
                // Z3 cannot be told, so `eval` gets to choose again what these conditions speak of.
                let mut evaluator = guessed(&broken);
                let mended = self.extend(&mut evaluator, &part.names, &part.conditions);
                return if mended { Guess::Found(self.instance(&evaluator)) } else { Guess::Failed };
            }
        }
        Guess::Failed
    }

    fn declares_open(&self, condition: Term, evaluator: &Evaluator) -> bool {
        matches!(condition.view(), (Op::In | Op::Subset, &[name, _]) if name.is_var() && evaluator.get(name).is_none())
    }
}

/// Those that are false or ill defined. `brief` suits formulas that are expected to hold.
fn broken_among(evaluator: &mut Evaluator, mut formulas: Vec<Term>, brief: bool) -> Vec<Term> {
    evaluator.patience = Some(if brief { PATIENCE / 4 } else { 5 * PATIENCE });
    evaluator.fuel = 50 * PATIENCE;
    formulas
        .retain(|formula| matches!(evaluator.holds_patiently(*formula), Ok(false) | Err(Stop::Undefined)));
    evaluator.fuel = 50 * PATIENCE;
    formulas
}

/// A script that starts with the cheap conditions, and takes in the others once a guess breaks them.
struct Growing {
    bounded: Bounded,
    most_gates: usize,
    /// The conditions that have had their full chance to go in.
    whole: Vec<Term>,
}

impl Growing {
    /// False if the denial does not fit.
    fn begin(&mut self, mut conditions: Vec<Term>, denial: &[Term], is_strict: bool) -> bool {
        let is_quantified = |c: &Term| c.subterms().iter().any(|part| part.op().binder_arity().is_some());
        let bears = |c: &Term| c.free().iter().any(|name| denial.iter().any(|part| part.mentions(*name)));
        conditions.sort_by_cached_key(|c| (!denial.contains(c), is_quantified(c), !bears(c)));
        for condition in conditions {
            let is_denial = denial.contains(&condition);
            let share =
                if is_denial { self.left() } else { self.left().saturating_sub(self.most_gates / 2) / 4 };
            if self.bounded.require(normalise(condition), &[], share) {
                self.whole.push(condition);
            } else if is_denial {
                return false;
            }
            if is_denial && is_strict && self.bounded.has_gaps() {
                return false;
            }
        }
        true
    }

    fn left(&self) -> usize {
        self.most_gates.saturating_sub(self.bounded.gates())
    }

    /// Rules out the evaluator's values. False if no way to do so was found.
    fn exclude(&mut self, broken: &[Term], evaluator: &mut Evaluator) -> bool {
        let before = self.bounded.assertions();
        for &condition in broken {
            if !self.whole.contains(&condition) {
                self.whole.push(condition);
                self.bounded.require(normalise(condition), &[], self.left() / 2);
            }
            let mut at = Vec::new();
            let lesson = match evaluator.holds(condition) {
                Ok(false) => false_instance(evaluator, condition, &mut at),
                _ => definedness(evaluator, condition),
            };
            if lesson != condition {
                self.bounded.require(lesson, &at, self.left() / 2);
            }
        }
        self.bounded.assertions() > before
    }
}
