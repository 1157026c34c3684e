//! Carrier sets that have to be large because the invariants name many members that differ.
//!
//! This is found out once for a machine, so that no obligation tries sizes at which there is no state at all.

use super::guess::Guess;
use super::parts::Part;
use super::search::{MIDDLING, ROOMY, SMALL};
use super::{Depth, Instance, Problem};
use crate::eval::Value;
use crate::term::{OrderedMap, OrderedSet, Term, Type};

/// The sizes that are tried in turn.
const SIZES: [u32; 3] = [7, 12, 18];
/// How many members a step is given that the state does not need.
const MOST_SPARE: usize = 3;

impl Problem<'_> {
    /// The sizes at which a state was found, with room for the step's names. `None` if small ones may do.
    pub(super) fn sizes_for_a_step(&self, part: &Part) -> Option<OrderedMap<&'static str, u32>> {
        // Axioms without a small instance mostly need an infinite one, and Z3 is slow to rule out each size.
        if part.carriers.is_empty() || self.is_of_axioms() {
            return None;
        }
        // A set of numbers may lack room too, which larger carrier sets would not cure.
        let has_numbers = |formula: Term| {
            let mut leaves = formula.subterms().into_iter().filter(|part| part.args().is_empty());
            leaves.any(|leaf| leaf.ty().atoms().contains(&Type::Int))
        };
        let whole = self.sequent.prefix(self.sequent.depth, Term::truth(false));
        let find = || {
            let state = whole.without(|_, h| h.theorem || has_numbers(h.formula));
            Problem::new(self.prover, &state).crowded_sizes()
        };
        let mut sizes = (*self.prover.recall(("crowded", whole.fingerprint()), find)).clone();
        sizes.retain(|carrier, _| part.carriers.contains(carrier));
        let is_of_step = |name: &&Term| !whole.hypotheses().any(|h| h.formula.mentions(**name));
        for (carrier, size) in &mut sizes {
            let names = part.names.iter().filter(|name| name.ty() == Type::Carrier(carrier));
            *size += (1 + names.filter(is_of_step).count()).min(MOST_SPARE) as u32;
        }
        (!sizes.is_empty()).then_some(sizes)
    }

    /// The sizes that suffice for each part that has no small one.
    fn crowded_sizes(&self) -> OrderedMap<&'static str, u32> {
        let mut sizes = OrderedMap::default();
        for part in self.parts().iter().filter(|part| !part.carriers.is_empty()) {
            let is_ruled_out = |carriers, attempt| {
                matches!(self.guess_part(part, carriers, None, attempt), Guess::Impossible)
            };
            let is_crowded = self.solve(part, Depth::Glance).is_none()
                && is_ruled_out(self.sizes.uniform(3), SMALL)
                && is_ruled_out(self.sizes.roomy(4), MIDDLING);
            let at_size = |size| self.guess_part(part, self.sizes.uniform(size), None, ROOMY).found();
            if is_crowded && let Some(found) = SIZES.into_iter().find_map(at_size) {
                sizes.extend(part.carriers.iter().map(|name| (*name, members_in_use(&found, name))));
            }
        }
        sizes
    }
}

/// How many members of the carrier set occur in the values. Z3 often makes it larger than that.
fn members_in_use(instance: &Instance, carrier: &'static str) -> u32 {
    let mut pending: Vec<(Type, &Value)> =
        instance.values.iter().map(|(name, value)| (name.ty(), value)).collect();
    let mut used = OrderedSet::default();
    while let Some((ty, value)) = pending.pop() {
        match value {
            Value::Element(index) if ty == Type::Carrier(carrier) => _ = used.insert(*index),
            Value::Pair(pair) => pending.extend([(ty.components().0, &pair.0), (ty.components().1, &pair.1)]),
            Value::Set(members) => pending.extend(members.iter().map(|member| (ty.element(), member))),
            _ => {}
        }
    }
    used.len() as u32
}
