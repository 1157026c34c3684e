//! Relates the sizes of a few sets of one type by the regions of their Venn diagram.
//!
//! Each size is a sum of those of regions, and a region has the size 0 just if it has no member. That is all
//! there is to know of the sizes, so the rest is arithmetic and the meaning of the sets.

use super::counted::{counted_in, counted_near};
use super::{Task, Ways};
use crate::kernel::{Derived, Theorem};
use crate::laws;
use crate::prove::derive::{at, normalised};
use crate::term::{Op, OrderedMap, Term, Type};

/// The regions double with each set.
const MOST_SETS: usize = 4;

/// The sets that a region lies in, one bit for each.
type Region = usize;

pub fn by_regions(task: &Task) -> Derived<Ways> {
    let mut groups: OrderedMap<Type, Vec<Term>> = OrderedMap::default();
    for set in counted_near(task) {
        groups.entry(set.ty()).or_default().push(set);
    }
    let lemmas = add_sides(&mut groups)?;
    let own = counted_in(task.goal);
    let bears = |sets: &[Term]| own.is_empty() || sets.iter().any(|set| own.contains(set));
    let group = groups.into_values().find(|sets| sets.len() > 1 && bears(sets));
    Ok(Ways::for_each(task, group, move |task, mut sets| {
        sets.truncate(MOST_SETS);
        let mut task = task.using(sets.iter().filter_map(|set| lemmas.get(set).cloned()));
        let (diagram, proof) = diagram(&mut task, sets.len(), sets[0].ty())?;
        let mut way = task.apply(&at(&Theorem::assume(diagram)?, &sets)?)?.conjuncts();
        way.extend([task, proof]);
        Ok(way)
    }))
}

/// Puts the domain and the range of each counted relation with the counted sets of their types. Gives for each
/// the law that compares it with its relation.
fn add_sides(groups: &mut OrderedMap<Type, Vec<Term>>) -> Derived<OrderedMap<Term, Theorem>> {
    let relations = Vec::from_iter(groups.values().flatten().copied().filter(|set| set.ty().is_relation()));
    let mut lemmas = OrderedMap::default();
    for r in relations {
        for (side, law) in [(r.dom(), "domain"), (r.ran(), "range")] {
            if let Some(sets) = groups.get_mut(&side.ty()) {
                lemmas.insert(side, normalised(&laws::named(law).at(&[("r", r)])?)?);
                sets.extend((!sets.contains(&side)).then_some(side));
            }
        }
    }
    Ok(lemmas)
}

/// The lemma for any finite sets, and the task to prove it. That is the same query for every obligation.
fn diagram(task: &mut Task, count: usize, ty: Type) -> Derived<(Term, Task)> {
    let sets = Vec::from_iter((0..count).map(|at| Term::var(&format!("§set {at}"), ty)));
    let regions = 1..1 << count;
    let size = |region: Region| Term::var(&format!("§size {region}"), Type::Int);
    let x = Term::var("§member", ty.element());
    let mut claims = Vec::new();
    for (at, set) in sets.iter().enumerate() {
        let parts = regions.clone().filter(|region| region >> at & 1 == 1).map(size);
        claims.extend(
            parts.reduce(|sum, part| Op::Add.of([sum, part])).map(|sum| Op::Card.of([*set]).equals(sum)),
        );
    }
    for region in regions.clone() {
        let side = |(at, set): (usize, &Term)| {
            if region >> at & 1 == 1 { x.member_of(*set) } else { !x.member_of(*set) }
        };
        let is_empty = Term::forall(&[x], !Term::all(sets.iter().enumerate().map(side)));
        let zero = Term::number(0);
        claims.extend([zero.at_most(size(region)), size(region).equals(zero).iff(is_empty)]);
    }
    let finite = Term::all(sets.iter().map(|set| Op::Finite.of([*set])));
    let lemma = Term::forall(
        &sets,
        finite.implies(Term::exists(&Vec::from_iter(regions.map(size)), Term::all(claims))),
    );
    let alone =
        Task { assumed: Vec::new(), fixed: Vec::new(), ..task.lemma(lemma) }.without_facts().introduce();
    Ok((lemma, with_sizes(alone)?))
}

/// Cuts each set by all the others, and takes the first piece that is a region for its size.
fn with_sizes(task: Task) -> Derived<Task> {
    let (mut lemmas, mut first) = (Vec::new(), OrderedMap::<Region, Term>::default());
    for (at, &set) in task.fixed.iter().enumerate() {
        let mut pieces = vec![(1 << at, set)];
        for (other, &knife) in task.fixed.iter().enumerate().filter(|(other, _)| *other != at) {
            for (region, piece) in std::mem::take(&mut pieces) {
                lemmas.push(laws::named("cut-in-two").at(&[("a", piece), ("b", knife)])?);
                pieces.push((region | 1 << other, Op::Inter.of([piece, knife])));
                pieces.push((region, Op::Minus.of([piece, knife])));
            }
        }
        for (region, piece) in pieces {
            lemmas.push(match *first.entry(region).or_insert(piece) {
                earlier if earlier != piece => {
                    laws::named("same-size").at(&[("a", earlier), ("b", piece)])?
                }
                _ => normalised(&laws::named("card-natural").at(&[("a", piece)])?)?,
            });
        }
    }
    first.sort_keys();
    let sizes = first.values().map(|piece| Op::Card.of([*piece]));
    let values = Vec::from_iter(task.goal.binding().0.iter().copied().zip(sizes));
    task.using(lemmas).witnessed(&values)
}
