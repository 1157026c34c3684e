//! Sets that have to be large because numbers say so: a buffer that is full at 100, an array of `n > 30`.
//!
//! Each `card` and each array's length becomes a number of its own. The conditions on numbers alone then
//! show how large these are at least, at the cost of a few tiny queries.

use super::guess::ask;
use super::parts::Part;
use super::{Instance, Problem, carriers_in};
use crate::encode::{Bounded, Room};
use crate::eval::{Carriers, Value, summands};
use crate::term::{Op, OrderedMap, Term, Type};

/// The bounds on all measures that are tried in turn. The first needs no more room than any search has.
const BOUNDS: [u32; 8] = [2, 6, 12, 24, 48, 110, 260, 520];
/// Room for the members that an event adds.
const SPARE: u32 = 3;
const GATES: usize = 5_000;
const RLIMIT: usize = 50_000;

/// The size of a set.
struct Measure {
    /// A `card`, or the length of an interval.
    size: Term,
    /// The number that stands for it.
    name: Term,
    /// The carrier sets that need as many members.
    carriers: Vec<&'static str>,
    /// Whether the set has a slot for each member, rather than a flag for each value of its type.
    has_slots: bool,
}

/// What a search needs to reach the measures.
pub struct Demand {
    pub sizes: OrderedMap<&'static str, u32>,
    pub slots: usize,
    /// Values for the ends of arrays, which make each index a known number.
    pub ends: Instance,
}

impl Problem<'_> {
    /// `None` if nothing in the part has to be large, or something has to be too large.
    pub(super) fn demand(&self, part: &Part) -> Option<Demand> {
        let measures = self.measures(part);
        if measures.is_empty() {
            return None;
        }
        let abstracted = |condition: &Term| {
            let counts = measures.iter().filter(|measure| measure.size.is(Op::Card));
            counts.fold(*condition, |formula, measure| formula.replace(measure.size, measure.name))
        };
        let mut numeric: Vec<Term> = part.conditions.iter().map(abstracted).collect();
        numeric.retain(|condition| self.is_numeric(*condition));
        let lengths = measures.iter().filter(|measure| !measure.size.is(Op::Card));
        numeric.extend(lengths.map(|length| length.name.equals(length.size)));
        let within = |bound: u32| Some((bound, self.numbers_within(bound, &measures, &numeric)?));
        let (_, values) = BOUNDS.into_iter().find_map(within).filter(|(bound, _)| *bound > BOUNDS[0])?;

        let is_end = |name: Term| measures.iter().any(|m| !m.size.is(Op::Card) && m.size.mentions(name));
        let ends = Instance {
            carriers: Carriers { default: 1, sizes: OrderedMap::default() },
            values: values.iter().filter(|(name, _)| is_end(*name)).cloned().collect(),
            unchecked: Vec::new(),
        };
        let mut demand = Demand { sizes: OrderedMap::default(), slots: 0, ends };
        for measure in &measures {
            let (_, value) = values.iter().find(|(name, _)| *name == measure.name)?;
            let size = u32::try_from(value.as_int()).ok()?;
            if measure.has_slots {
                demand.slots = demand.slots.max(size as usize + 1);
            }
            // Constant sets often share no member, while a variable is counted before and after a step.
            let is_constant = !self.denial.iter().any(|part| part.subterms().contains(&measure.size))
                && measure.size.free().iter().all(|name| self.is_constant(*name));
            for carrier in measure.carriers.iter().filter(|carrier| part.carriers.contains(carrier)) {
                let room = demand.sizes.entry(carrier).or_insert(SPARE);
                *room = if is_constant { *room + size } else { (*room).max(size + SPARE) };
            }
        }
        Some(demand)
    }

    fn is_constant(&self, name: Term) -> bool {
        super::axioms_of(self.sequent).hypotheses().any(|axiom| axiom.formula.mentions(name))
    }

    fn is_numeric(&self, formula: Term) -> bool {
        let is_number = |name: &Term| matches!(name.ty(), Type::Int | Type::Bool);
        formula.free().iter().all(|name| is_number(name) || self.fixed.values.contains_key(name))
            && formula.subterms().iter().all(|part| part.op().binder_arity().is_none())
    }

    fn numbers_within(
        &self,
        bound: u32,
        measures: &[Measure],
        numeric: &[Term],
    ) -> Option<Vec<(Term, Value)>> {
        let carriers = self.sizes.uniform(1);
        let known = self.known(&[], &self.evaluator(carriers.clone(), 0));
        let mut script = Bounded::new(Room { carriers, elastic: Vec::new(), slots: 1 }, known);
        let range = Op::Interval.of([0, bound].map(Term::number));
        for formula in numeric.iter().copied().chain(measures.iter().map(|m| m.name.member_of(range))) {
            script.require(formula, &[], GATES);
        }
        ask(self.prover, &script, RLIMIT).ok().map(|(_, values)| values)
    }

    fn measures(&self, part: &Part) -> Vec<Measure> {
        let mut sizes: OrderedMap<Term, (Vec<&'static str>, bool)> = OrderedMap::default();
        for term in part.conditions.iter().flat_map(|condition| condition.ground_subterms()) {
            match term.view() {
                (Op::Card, &[set]) if summands(set).is_none() && self.fixed.value(term).is_none() => {
                    let element = set.ty().element();
                    let has_slots = element.is_set() || element.atoms().contains(&Type::Int);
                    sizes.insert(term, (carriers_in(element.universe()), has_slots));
                }
                (Op::Arrow(arrow), &[source, target]) => {
                    for (side, is_covered) in [(source, arrow.total), (target, arrow.surjective)] {
                        let Some(length) = self.open_length(side, part).filter(|_| is_covered) else {
                            continue;
                        };
                        let (carriers, _) = sizes.entry(length).or_default();
                        if arrow.injective || arrow.surjective {
                            carriers.extend(carriers_in(term));
                        }
                    }
                }
                _ => {}
            }
        }
        let measure = |(index, (size, (carriers, has_slots))): (usize, _)| Measure {
            size,
            name: Term::var(&format!("§measure {index}"), Type::Int),
            carriers,
            has_slots,
        };
        sizes.into_iter().enumerate().map(measure).collect()
    }

    /// The length of an interval, or of a name for one, whose ends are numbers that the search chooses.
    fn open_length(&self, set: Term, part: &Part) -> Option<Term> {
        let meaning = part.conditions.iter().filter(|_| set.is_var()).find_map(|c| c.defines(set));
        let (Op::Interval, &[low, high]) = meaning.unwrap_or(set).view() else { return None };
        let length = Op::Sub.of([Op::Add.of([high, Term::number(1)]), low]);
        (self.is_numeric(length) && self.fixed.value(length).is_none()).then_some(length)
    }
}
