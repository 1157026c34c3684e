//! The sizes that axioms fix for carrier sets.

use crate::eval::Carriers;
use crate::term::{Op, OrderedMap, OrderedSet, Term, Type};

const LARGEST: u32 = 20_000;

#[derive(Default)]
pub struct Sizes {
    pub exact: OrderedMap<&'static str, u32>,
    /// The constants that enumerate a carrier set. Its members have no order, so any numbering will do.
    pub enumerated: Vec<(Term, u32)>,
    /// Upper bounds, from `S = {a, b, …}` where the members may coincide.
    most: OrderedMap<&'static str, u32>,
    /// How many names there are of each carrier's type.
    names: OrderedMap<&'static str, u32>,
}

fn carrier(set: Term) -> Option<&'static str> {
    match set.ty() {
        Type::Set(Type::Carrier(name)) if set.is(Op::Universe) => Some(name),
        _ => None,
    }
}

/// Whether the members that `listing` names are stated to be distinct.
fn differ(members: &[Term], listing: Term, stated: &OrderedSet<Term>) -> bool {
    if members.iter().collect::<OrderedSet<_>>().len() < members.len() {
        return false;
    }
    if listing.is(Op::Partition) && listing.args().len() == members.len() + 1 {
        return true;
    }
    let apart = |a: Term, b: Term| stated.contains(&Op::Ne.of([a, b])) || stated.contains(&!a.equals(b));
    let size = Op::Card.of([members[0].ty().universe()]);
    stated.contains(&size.equals(Term::number(members.len())))
        || members
            .iter()
            .enumerate()
            .all(|(i, a)| members[..i].iter().all(|b| apart(*a, *b) || apart(*b, *a)))
}

impl Sizes {
    pub fn of(conditions: &[Term], names: &[Term]) -> Sizes {
        let mut sizes = Sizes::default();
        let stated: OrderedSet<Term> = conditions.iter().copied().collect();
        for condition in conditions {
            let (set, members): (Term, Vec<Term>) = match condition.view() {
                (Op::Partition, [set, parts @ ..]) if parts.iter().all(|p| p.is(Op::Extension)) => {
                    (*set, parts.iter().flat_map(|part| part.args()).copied().collect())
                }
                (Op::Eq, &[set, listed]) | (Op::Eq, &[listed, set]) if listed.is(Op::Extension) => {
                    (set, listed.args().to_vec())
                }
                (Op::Eq, &[size, number]) | (Op::Eq, &[number, size]) if size.is(Op::Card) => {
                    let defined = conditions
                        .iter()
                        .filter(|_| number.is_var())
                        .find_map(|c| c.defines(number)?.as_number());
                    let count = number.as_number().or(defined).and_then(|count| u32::try_from(count).ok());
                    if let (Some(name), Some(count @ 1..=LARGEST)) = (carrier(size.arg(0)), count) {
                        sizes.exact.entry(name).or_insert(count);
                    }
                    continue;
                }
                _ => continue,
            };
            let Some(name) =
                carrier(set).filter(|name| !members.is_empty() && !sizes.exact.contains_key(name))
            else {
                continue;
            };
            if members.iter().all(|member| member.is_var()) && differ(&members, *condition, &stated) {
                sizes.exact.insert(name, members.len() as u32);
                sizes.enumerated.extend(members.into_iter().zip(0..));
            } else {
                sizes.most.insert(name, members.len() as u32);
            }
        }
        for name in names {
            if let Type::Carrier(carrier) = name.ty() {
                *sizes.names.entry(carrier).or_default() += 1;
            }
        }
        sizes
    }

    /// `size` members wherever the axioms leave that open.
    pub fn uniform(&self, size: u32) -> Carriers {
        let bounded = self.most.iter().map(|(name, most)| (*name, size.min(*most)));
        Carriers { default: size, sizes: bounded.chain(self.exact.clone()).collect() }
    }

    /// Enough members for all names to differ, and at least `spare`.
    pub fn roomy(&self, spare: u32) -> Carriers {
        let sizes = self.most.clone().into_iter().chain(self.exact.clone()).collect();
        let mut carriers = Carriers { default: spare, sizes };
        for (name, count) in &self.names {
            carriers.sizes.entry(name).or_insert((count + spare - 2).max(spare));
        }
        carriers
    }

    /// At least these sizes, wherever the axioms leave that open.
    pub fn roomy_with(&self, least: OrderedMap<&'static str, u32>) -> Carriers {
        let mut carriers = self.roomy(4);
        for (name, size) in least {
            if !self.exact.contains_key(name) && !self.most.contains_key(name) {
                carriers.sizes.insert(name, size.max(carriers.size(Type::Carrier(name))));
            }
        }
        carriers
    }
}

/// The carrier sets that a term's meaning depends on.
pub fn carriers_in(term: Term) -> Vec<&'static str> {
    let leaves = term.subterms().into_iter().filter(|part| part.args().is_empty());
    let types: OrderedSet<Type> = leaves.map(Term::ty).collect();
    let carriers = types.into_iter().flat_map(Type::atoms).filter_map(|atom| match atom {
        Type::Carrier(name) => Some(name),
        _ => None,
    });
    Vec::from_iter(carriers.collect::<OrderedSet<_>>())
}
