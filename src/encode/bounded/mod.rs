//! Formulas over a small instance as a quantifier-free script, whose models are guesses.
//!
//! Nothing here has to be exact, because `eval` checks every guess. A formula that does not fit is
//! left out, and a quantifier over all integers covers a few.

mod circuit;
mod formula;
mod set;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::eval::{Carriers, Value};
use crate::term::{Op, Term, Type};
use circuit::{Circuit, Wire};

const MOST_LISTED: usize = 150;

/// A value that depends on the inputs. A set is a list of values, each with when it is a member.
#[derive(Clone, PartialEq)]
enum Shape {
    Scalar(Wire),
    Pair(Rc<(Shape, Shape)>),
    Set(Members),
}

type Members = Rc<[(Wire, Shape)]>;

impl Shape {
    fn pair(left: Shape, right: Shape) -> Shape {
        Shape::Pair(Rc::new((left, right)))
    }

    fn halves(&self) -> Option<(&Shape, &Shape)> {
        if let Shape::Pair(pair) = self { Some((&pair.0, &pair.1)) } else { None }
    }

    fn wire(&self) -> Option<Wire> {
        if let Shape::Scalar(wire) = self { Some(*wire) } else { None }
    }

    fn members(&self) -> Option<Members> {
        if let Shape::Set(members) = self { Some(members.clone()) } else { None }
    }
}

pub struct Bounded {
    circuit: Circuit,
    carriers: Carriers,
    /// The most members of a set whose type has too many values to give each a flag.
    slots: usize,
    values: FxHashMap<Term, Shape>,
    /// Shapes of terms without bound variables.
    known: FxHashMap<Term, Shape>,
    bound: Vec<Term>,
    steps: usize,
    /// Z3's budget does not cover reading a script, so its length needs a bound of its own.
    most_gates: usize,
    unknowns: Vec<Term>,
}

impl Bounded {
    /// `given` are members of carrier sets whose values are settled. Formulas must be in normal form.
    pub fn new(
        formulas: &[Term],
        given: &[(Term, u32)],
        carriers: Carriers,
        slots: usize,
        steps: usize,
    ) -> Option<Bounded> {
        let values =
            given.iter().map(|(name, index)| (*name, Shape::Scalar(Wire::Int(i64::from(*index))))).collect();
        let (circuit, known, bound, unknowns) = Default::default();
        let mut this = Bounded {
            circuit,
            carriers,
            slots,
            values,
            known,
            bound,
            steps,
            most_gates: steps / 100,
            unknowns,
        };
        for &name in formulas.iter().flat_map(|formula| formula.free()) {
            if !this.values.contains_key(&name) {
                let declared =
                    formulas.iter().filter(|f| f.is(Op::In) && f.arg(0) == name).map(|f| f.arg(1)).next();
                let shape = this.unknown(name.ty(), declared);
                this.values.insert(name, shape);
                this.unknowns.push(name);
            }
        }
        for &formula in formulas {
            match this.holds(formula) {
                Some(wire) => this.circuit.assert(wire),
                None if this.steps == 0 => return None,
                None => {}
            }
        }
        Some(this)
    }

    pub fn script(&self) -> String {
        self.circuit.script.clone()
    }

    pub fn inputs(&self) -> Vec<String> {
        self.circuit.inputs.iter().map(Wire::to_string).collect()
    }

    /// The values of the names, given those of the inputs.
    pub fn decode(&self, inputs: &[i64]) -> Option<Vec<(Term, Value)>> {
        let inputs: FxHashMap<Wire, i64> =
            self.circuit.inputs.iter().copied().zip(inputs.iter().copied()).collect();
        self.unknowns
            .iter()
            .map(|name| Some((*name, decode(&self.values[name], name.ty(), &inputs)?)))
            .collect()
    }

    fn step(&mut self, cost: usize) -> Option<()> {
        self.steps = if self.circuit.size() > self.most_gates { 0 } else { self.steps.saturating_sub(cost) };
        (self.steps > 0).then_some(())
    }

    /// Every value of a type, if there are few.
    fn all_of(&self, ty: Type) -> Option<Vec<Shape>> {
        let all: Vec<Shape> = match ty {
            Type::Bool => vec![Shape::Scalar(circuit::FALSE), Shape::Scalar(circuit::TRUE)],
            Type::Carrier(_) => {
                (0..self.carriers.size(ty)).map(|i| Shape::Scalar(Wire::Int(i.into()))).collect()
            }
            Type::Pair(left, right) => {
                let (left, right) = (self.all_of(*left)?, self.all_of(*right)?);
                left.iter().flat_map(|a| right.iter().map(|b| Shape::pair(a.clone(), b.clone()))).collect()
            }
            _ => return None,
        };
        (all.len() <= MOST_LISTED).then_some(all)
    }

    /// A value that the solver is free to choose; `declared` is a set that it is in.
    fn unknown(&mut self, ty: Type, declared: Option<Term>) -> Shape {
        let arrow = declared.filter(|set| matches!(set.op(), Op::Arrow(arrow) if arrow.functional));
        match ty {
            Type::Pair(left, right) => Shape::pair(self.unknown(*left, None), self.unknown(*right, None)),
            Type::Set(element) => {
                let sources =
                    arrow.and_then(|arrow| self.all_of(ty.source()).or_else(|| self.settled(arrow.arg(0))));
                let members: Vec<Shape> = match (sources, self.all_of(*element)) {
                    (Some(sources), _) => {
                        let target = arrow.map(|arrow| arrow.arg(1));
                        sources
                            .into_iter()
                            .map(|x| Shape::pair(x, self.unknown(ty.target(), target)))
                            .collect()
                    }
                    (_, Some(all)) => all,
                    _ => (0..self.slots).map(|_| self.unknown(*element, None)).collect(),
                };
                Shape::Set(members.into_iter().map(|member| (self.circuit.input(true), member)).collect())
            }
            _ => {
                let wire = self.circuit.input(ty == Type::Bool);
                if let Type::Carrier(_) = ty {
                    let options =
                        (0..self.carriers.size(ty)).map(|i| self.circuit.equal(wire, Wire::Int(i.into())));
                    let options: Vec<Wire> = options.collect();
                    let inside = self.circuit.any(options);
                    self.circuit.assert(inside);
                }
                Shape::Scalar(wire)
            }
        }
    }

    /// The members of a set that depends on no name.
    fn settled(&mut self, set: Term) -> Option<Vec<Shape>> {
        let members = set.free().is_empty().then(|| self.members(set))??;
        Some(members.iter().map(|(_, member)| member.clone()).collect())
    }
}

fn decode(shape: &Shape, ty: Type, inputs: &FxHashMap<Wire, i64>) -> Option<Value> {
    let read = |wire: &Wire| match wire {
        Wire::Bool(value) => Some(i64::from(*value)),
        Wire::Int(value) => Some(*value),
        _ => inputs.get(wire).copied(),
    };
    Some(match (shape, ty) {
        (Shape::Scalar(wire), Type::Bool) => Value::Bool(read(wire)? != 0),
        (Shape::Scalar(wire), Type::Int) => Value::int(read(wire)?),
        (Shape::Scalar(wire), _) => Value::Element(read(wire)?.try_into().ok()?),
        (Shape::Pair(pair), _) => Value::pair(
            decode(&pair.0, ty.components().0, inputs)?,
            decode(&pair.1, ty.components().1, inputs)?,
        ),
        (Shape::Set(members), _) => {
            let present = members.iter().filter(|(flag, _)| read(flag) == Some(1));
            Value::set(
                present.map(|(_, member)| decode(member, ty.element(), inputs)).collect::<Option<_>>()?,
            )
            .ok()?
        }
    })
}
