//! A machine on one finite instance: its states, and the steps between them.

use rustc_hash::FxHashMap;

use crate::eval::{Evaluator, Flow, Search, Stop, Value};
use crate::magic::Step;
use crate::model::{Event, Machine};
use crate::obligation::{Command, dropped_after};
use crate::prove::Notation;
use crate::term::{OrderedSet, Term};

/// The fuel for all the steps of one event from one state, or for one invariant.
const FUEL: u64 = 2_000_000;
/// The size of each table of results that spares evaluations.
pub const MOST_REMEMBERED: usize = 20_000;

/// For each variable, the index of its value in the system's table.
pub type State = Box<[u32]>;

/// One way for an event to happen.
pub struct Move {
    pub event: usize,
    pub parameters: Vec<Value>,
    pub target: State,
}

/// What came of trying every event in a state.
#[derive(Default)]
pub struct Moves {
    pub moves: Vec<Move>,
    /// Events, each with a guard or an action's value that is undefined.
    pub ill_defined: Vec<(usize, Term)>,
    /// Whether some choice had too many values to try, or could not be evaluated.
    pub partial: bool,
}

struct Transition {
    choices: Vec<Term>,
    conditions: Vec<Term>,
    updates: Vec<Update>,
}

struct Update {
    position: usize,
    value: Term,
    /// The positions of the variables that the value depends on, and past those, of the choices.
    inputs: Vec<usize>,
    /// Most values depend on few inputs, which recur in many states.
    known: FxHashMap<Box<[u32]>, u32>,
}

pub struct System<'a> {
    pub machine: &'a Machine,
    /// The machine's variables, then the dropped ones that can be followed along.
    pub variables: Vec<Term>,
    pub evaluator: Evaluator,
    pub notation: &'a Notation,
    transitions: Vec<Transition>,
    values: OrderedSet<Value>,
    /// An estimate of the memory that the values take.
    pub value_bytes: usize,
}

/// The machine's variables, and each dropped one whose value every event determines.
pub fn followed_variables(machine: &Machine) -> Vec<Term> {
    let all: OrderedSet<Term> = machine.lineage().iter().flat_map(|m| m.variables.iter().copied()).collect();
    let dropped: Vec<Term> =
        all.into_iter().filter(|variable| !machine.variables.contains(variable)).collect();
    let mut followed = dropped.clone();
    loop {
        let lost: Vec<Term> =
            dropped.iter().copied().filter(|variable| !followed.contains(variable)).collect();
        let determined = |variable: &Term| {
            machine.events.iter().all(|event| {
                dropped_after(machine, event, *variable).is_some_and(|value| !value.mentions_any(&lost))
            })
        };
        followed.retain(determined);
        if followed.len() + lost.len() == dropped.len() {
            return [machine.variables.clone(), followed].concat();
        }
    }
}

fn transition(machine: &Machine, event: &Event, variables: &[Term]) -> Transition {
    let guards: Vec<Term> =
        event.guards.iter().filter(|guard| !guard.theorem).map(|guard| guard.formula).collect();
    let command = Command::parallel(&event.actions).guarded(&event.parameters, &guards);
    let after = |variable: Term| match machine.variables.contains(&variable) {
        true => command.after(variable),
        false => dropped_after(machine, event, variable).unwrap_or(variable),
    };
    let names = [variables, &command.choices].concat();
    let update = |(position, value): (usize, Term)| {
        let inputs = (0..names.len()).filter(|at| value.mentions(names[*at])).collect();
        (value != variables[position]).then(|| Update {
            position,
            value,
            inputs,
            known: FxHashMap::default(),
        })
    };
    Transition {
        updates: variables.iter().map(|v| after(*v)).enumerate().filter_map(update).collect(),
        conditions: command.conditions.iter().flat_map(|condition| condition.conjuncts()).collect(),
        choices: command.choices,
    }
}

fn bytes(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::Pair(pair) => 16 + bytes(&pair.0) + bytes(&pair.1),
            Value::Set(members) => 16 + members.iter().map(bytes).sum::<usize>(),
            _ => 0,
        }
}

impl<'a> System<'a> {
    pub fn new(
        machine: &'a Machine,
        variables: Vec<Term>,
        mut evaluator: Evaluator,
        notation: &'a Notation,
    ) -> System<'a> {
        evaluator.patience = None;
        let transitions = machine.events.iter().map(|event| transition(machine, event, &variables)).collect();
        System {
            machine,
            variables,
            evaluator,
            notation,
            transitions,
            values: OrderedSet::default(),
            value_bytes: 0,
        }
    }

    pub fn enter(&mut self, state: &[u32]) {
        for (variable, index) in self.variables.iter().zip(state) {
            self.evaluator.bind(*variable, self.values[*index as usize].clone());
        }
    }

    /// The truth of a predicate in the state last entered.
    pub fn holds(&mut self, predicate: Term) -> Result<bool, Stop> {
        self.evaluator.fuel = FUEL;
        self.evaluator.holds(predicate)
    }

    /// The moves from a state, or with `None` those of INITIALISATION.
    pub fn moves(&mut self, from: Option<&[u32]>) -> Moves {
        from.into_iter().for_each(|state| self.enter(state));
        let System { evaluator, transitions, values, value_bytes, variables, .. } = self;
        let (mut result, mut indices, mut key) = (Moves::default(), Vec::new(), Vec::new());
        for event in if from.is_some() { 1..transitions.len() } else { 0..1 } {
            let Transition { choices, conditions, updates } = &mut transitions[event];
            let parameters = &self.machine.events[event].parameters;
            let mut take = |this: &mut Evaluator, doubts: &[(Term, Stop)]| {
                let mut stopped = doubts.first().copied();
                let mut target: State = from.map_or_else(|| vec![0; variables.len()].into(), State::from);
                let mut intern = |value: Value| {
                    let (index, new) = values.insert_full(value);
                    *value_bytes += if new { 16 + bytes(&values[index]) } else { 0 };
                    index as u32
                };
                indices.clear();
                indices.extend(
                    target
                        .iter()
                        .copied()
                        .chain(choices.iter().filter_map(|c| Some(intern(this.get(*c)?.clone())))),
                );
                for update in updates.iter_mut().filter(|_| doubts.is_empty()) {
                    key.clear();
                    key.extend(update.inputs.iter().map(|at| indices[*at]));
                    if let Some(known) = update.known.get(&key[..]) {
                        target[update.position] = *known;
                        continue;
                    }
                    match this.value(update.value) {
                        Ok(value) => {
                            target[update.position] = intern(value);
                            if update.known.len() < MOST_REMEMBERED {
                                update.known.insert(key[..].into(), target[update.position]);
                            }
                        }
                        Err(stop) => stopped = stopped.or(Some((update.value, stop))),
                    }
                }
                match stopped {
                    Some((term, Stop::Undefined)) => result.ill_defined.push((event, term)),
                    Some(_) => result.partial = true,
                    None => {
                        let parameters =
                            parameters.iter().filter_map(|name| this.get(*name).cloned()).collect();
                        result.moves.push(Move { event, parameters, target });
                    }
                }
                Ok(Flow::More)
            };
            evaluator.fuel = FUEL;
            let search = evaluator.solve(choices, conditions, &mut take);
            result.partial |= search != Ok(Search::Exhausted);
        }
        result
    }

    pub fn step(&mut self, taken: &Move) -> Step {
        self.enter(&taken.target);
        let event = &self.machine.events[taken.event];
        Step {
            event: event.name.clone(),
            parameters: event
                .parameters
                .iter()
                .zip(&taken.parameters)
                .map(|(name, value)| self.notation.binding(*name, value))
                .collect(),
            state: self.notation.bindings(self.variables.iter().copied(), &self.evaluator),
        }
    }
}
