//! A machine on one finite instance: its states, and the steps between them.

use crate::eval::{Evaluator, Flow, Search, Stop, Value};
use crate::magic::Step;
use crate::model::{Event, Machine};
use crate::obligation::{Command, dropped_after};
use crate::prove::Notation;
use crate::term::{OrderedSet, Term};

/// The fuel for all the steps of one event from one state, or for one invariant.
const FUEL: u64 = 2_000_000;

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
    /// By the position of the variable.
    updates: Vec<(usize, Term)>,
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
    let dropped: Vec<Term> = all.into_iter().filter(|variable| !machine.variables.contains(variable)).collect();
    let mut followed = dropped.clone();
    loop {
        let lost: Vec<Term> = dropped.iter().copied().filter(|variable| !followed.contains(variable)).collect();
        let determined = |variable: &Term| {
            machine.events.iter().all(|event| dropped_after(machine, event, *variable).is_some_and(|value| !value.mentions_any(&lost)))
        };
        followed.retain(determined);
        if followed.len() + lost.len() == dropped.len() {
            return [machine.variables.clone(), followed].concat();
        }
    }
}

fn transition(machine: &Machine, event: &Event, variables: &[Term]) -> Transition {
    let guards: Vec<Term> = event.guards.iter().filter(|guard| !guard.theorem).map(|guard| guard.formula).collect();
    let command = Command::parallel(&event.actions).guarded(&event.parameters, &guards);
    let after = |variable: Term| match machine.variables.contains(&variable) {
        true => command.after(variable),
        false => dropped_after(machine, event, variable).unwrap_or(variable),
    };
    Transition {
        updates: variables.iter().map(|v| after(*v)).enumerate().filter(|(at, value)| *value != variables[*at]).collect(),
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
    pub fn new(machine: &'a Machine, variables: Vec<Term>, mut evaluator: Evaluator, notation: &'a Notation) -> System<'a> {
        evaluator.patience = None;
        let transitions = machine.events.iter().map(|event| transition(machine, event, &variables)).collect();
        System { machine, variables, evaluator, notation, transitions, values: OrderedSet::default(), value_bytes: 0 }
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
        let mut result = Moves::default();
        for event in if from.is_some() { 1..transitions.len() } else { 0..1 } {
            let Transition { choices, conditions, updates } = &transitions[event];
            let parameters = &self.machine.events[event].parameters;
            let mut take = |this: &mut Evaluator, doubts: &[(Term, Stop)]| {
                let mut stopped = doubts.first().copied();
                let mut target: State = from.map_or_else(|| vec![0; variables.len()].into(), State::from);
                for (position, term) in updates.iter().filter(|_| doubts.is_empty()) {
                    match this.value(*term) {
                        Ok(value) => {
                            let (index, new) = values.insert_full(value);
                            *value_bytes += if new { 16 + bytes(&values[index]) } else { 0 };
                            target[*position] = index as u32;
                        }
                        Err(stop) => stopped = stopped.or(Some((*term, stop))),
                    }
                }
                match stopped {
                    Some((term, Stop::Undefined)) => result.ill_defined.push((event, term)),
                    Some(_) => result.partial = true,
                    None => {
                        let parameters = parameters.iter().filter_map(|name| this.get(*name).cloned()).collect();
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
            parameters: event.parameters.iter().zip(&taken.parameters).map(|(name, value)| self.notation.binding(*name, value)).collect(),
            state: self.notation.bindings(self.variables.iter().copied(), &self.evaluator),
        }
    }
}
