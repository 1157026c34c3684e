//! Formulas over a small instance as a quantifier-free script, whose models are guesses.
//!
//! Nothing here has to be exact, because `eval` checks every guess. A part that does not fit is left
//! out, and a quantifier over all integers covers a few.

mod circuit;
mod formula;
mod quantifier;
mod set;
mod shape;
mod unknown;

use rustc_hash::FxHashMap;

use crate::eval::{Carriers, Value};
use crate::term::{OrderedMap, Term, Type};
use circuit::{Circuit, TRUE, Wire};
use shape::Shape;

/// No type or interval with more values than this is listed, unless it is a carrier set.
const MOST_LISTED: usize = 600;
/// How many steps of encoding may go into one gate, on average.
const STEPS_PER_GATE: usize = 60;

/// How large an instance may be.
#[derive(Clone)]
pub struct Room {
    pub carriers: Carriers,
    /// The carrier sets that the solver may make smaller.
    pub elastic: Vec<&'static str>,
    /// The most members of a set whose type has too many values to give each a flag.
    pub slots: usize,
}

/// What is known of names before the solver chooses.
#[derive(Default)]
pub struct Known {
    pub values: FxHashMap<Term, Value>,
    /// Expressions that names stand for. Only a function may lead back to itself.
    pub definitions: FxHashMap<Term, Term>,
    /// A set that the name belongs to.
    pub declarations: FxHashMap<Term, Term>,
}

pub struct Bounded {
    circuit: Circuit,
    room: Room,
    names: Known,
    /// For each elastic carrier set, when each member exists.
    existing: OrderedMap<&'static str, Vec<Wire>>,
    /// The names whose values the solver chooses.
    unknowns: OrderedMap<Term, Shape>,
    /// The variables in scope, innermost last.
    bound: Vec<(Term, Shape)>,
    /// Shapes of terms without those variables; `None` for a set that cannot be listed.
    shapes: FxHashMap<Term, Option<Shape>>,
    /// The definitions that are being unfolded.
    unfolding: Vec<Term>,
    /// Whether a part of some formula was passed over.
    has_gaps: bool,
    steps: usize,
    /// Z3's budget does not cover reading a script, so its length needs a bound of its own.
    most_gates: usize,
}

/// The assertions, and the inputs to read from a model.
pub struct Script {
    pub text: String,
    inputs: Vec<Wire>,
}

impl Script {
    pub fn has_numbers(&self) -> bool {
        self.inputs.iter().any(|input| matches!(input, Wire::Number(_)))
    }

    pub fn inputs(&self) -> Vec<String> {
        self.inputs.iter().map(Wire::to_string).collect()
    }
}

impl Bounded {
    pub fn new(room: Room, names: Known) -> Bounded {
        let (mut circuit, mut existing) = (Circuit::default(), OrderedMap::default());
        for &carrier in &room.elastic {
            let mut flags = vec![TRUE];
            for index in 1..room.carriers.size(Type::Carrier(carrier)) as usize {
                flags.push(circuit.input(true));
                let no_gap = circuit.implies(flags[index], flags[index - 1]);
                circuit.assert(no_gap);
            }
            existing.insert(carrier, flags);
        }
        let (unknowns, bound, shapes, unfolding) = Default::default();
        Bounded {
            circuit,
            room,
            names,
            existing,
            unknowns,
            bound,
            shapes,
            unfolding,
            has_gaps: false,
            steps: 0,
            most_gates: 0,
        }
    }

    /// Asserts a formula, unless that takes more than `gates` new gates. `at` gives values to some of its names.
    pub fn require(&mut self, formula: Term, at: &[(Term, Value)], gates: usize) -> bool {
        (self.steps, self.most_gates) = (gates * STEPS_PER_GATE, self.circuit.size() + gates);
        let shapes: Option<Vec<_>> =
            at.iter().map(|(name, value)| Some((*name, Shape::of(value)?))).collect();
        let Some(shapes) = shapes else { return false };
        // The values say nothing of an instance that lacks one of their members.
        let existing: Vec<Wire> = at.iter().map(|(name, value)| self.exists(value, name.ty())).collect();
        let existing = self.circuit.all(existing);
        self.bound = shapes;
        let Some(met) = self.met(formula, true) else { return false };
        let demand = self.circuit.implies(existing, met);
        self.circuit.assert(demand);
        true
    }

    pub fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    pub fn gates(&self) -> usize {
        self.circuit.size()
    }

    pub fn assertions(&self) -> usize {
        self.circuit.assertions()
    }

    /// `None` if the assertions are false on their face.
    pub fn script(&self) -> Option<Script> {
        let (text, inputs) = (!self.circuit.is_plainly_false()).then(|| self.circuit.script())?;
        Some(Script { text, inputs })
    }

    /// The sizes of the carrier sets and the values of the names, given those of a script's inputs.
    pub fn decode(&self, script: &Script, inputs: &[i64]) -> Option<(Carriers, Vec<(Term, Value)>)> {
        let inputs: FxHashMap<Wire, i64> =
            script.inputs.iter().copied().zip(inputs.iter().copied()).collect();
        let mut carriers = self.room.carriers.clone();
        for (carrier, flags) in &self.existing {
            let size = 1 + flags.iter().filter(|flag| inputs.get(flag) == Some(&1)).count();
            carriers.sizes.insert(carrier, size as u32);
        }
        let value = |(name, shape): (&Term, &Shape)| Some((*name, shape.decode(name.ty(), &inputs)?));
        Some((carriers, self.unknowns.iter().map(value).collect::<Option<_>>()?))
    }

    fn step(&mut self, cost: usize) -> Option<()> {
        crate::work::tick();
        self.steps = if self.circuit.size() > self.most_gates { 0 } else { self.steps.saturating_sub(cost) };
        (self.steps > 0).then_some(())
    }

    /// When all the members of carrier sets in a value exist.
    fn exists(&mut self, value: &Value, ty: Type) -> Wire {
        let parts: Vec<Wire> = match value {
            Value::Element(index) => return self.element_exists(ty, *index),
            Value::Pair(pair) => {
                vec![self.exists(&pair.0, ty.components().0), self.exists(&pair.1, ty.components().1)]
            }
            Value::Set(members) => members.iter().map(|member| self.exists(member, ty.element())).collect(),
            _ => Vec::new(),
        };
        self.circuit.all(parts)
    }

    fn element_exists(&self, ty: Type, index: u32) -> Wire {
        match ty {
            Type::Carrier(name) if let Some(flags) = self.existing.get(name) => flags[index as usize],
            _ => TRUE,
        }
    }

    /// Runs `body` on the expression that `name` stands for, if it has one and is not nested too deeply.
    fn unfolded<T>(&mut self, name: Term, body: impl FnOnce(&mut Self, Term) -> Option<T>) -> Option<T> {
        let definition = *self.names.definitions.get(&name)?;
        if self.unfolding.iter().filter(|outer| **outer == name).count() > self.room.slots + 1 {
            return None;
        }
        self.unfolding.push(name);
        let result = body(self, definition);
        self.unfolding.pop();
        result
    }

    /// Whether the name stands for an expression, and has no listed value.
    fn is_defined(&mut self, name: Term) -> bool {
        self.names.definitions.contains_key(&name) && self.shape(name).is_none()
    }
}
