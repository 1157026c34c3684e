//! Goals about constants that the hypotheses fix, such as tables, or confine to a finite set.

use super::{Task, Ways};
use crate::kernel::{Derived, Theorem, literal};
use crate::oracle::{Question, carriers, enumeration};
use crate::prove::select::is_bulky;
use crate::term::{Arrow, Op, OrderedMap, OrderedSet, Term, Type};

/// For any goal, and more for each node of the data.
const FUEL: u64 = 30_000;
const FUEL_FOR_A_NODE: u64 = 200;
const LONGEST_CHAIN: usize = 24;
/// With fewer nodes than this, the solver is tried first.
const MUCH_DATA: usize = 120;

/// Evaluates a goal about much data.
pub fn large_data(task: &Task) -> Derived<Ways> {
    let is_large = |formula: &Term| formula.size() >= MUCH_DATA && is_data(*formula);
    if !is_large(&task.goal) && !task.all_facts().any(|fact| is_large(&fact.formula)) {
        return Ok(Ways::none());
    }
    Ok(closing(task, evaluated(task, task.goal, MUCH_DATA)))
}

pub fn any_data(task: &Task) -> Derived<Ways> {
    Ok(closing(task, evaluated(task, task.goal, 0)))
}

fn is_data(formula: Term) -> bool {
    let is_list = |term: &Term| term.is(Op::Extension);
    matches!(formula.op(), Op::Partition | Op::Eq | Op::In | Op::Subset) && formula.args().iter().any(is_list)
}

fn closing(task: &Task, theorem: Option<Theorem>) -> Ways {
    Ways::at_hand(theorem.map(|theorem| vec![task.clone().implied_by(Term::truth(true), vec![theorem])]))
}

/// `goal` by evaluation, if its names are all settled by hypotheses of at least `least` nodes.
fn evaluated(task: &Task, goal: Term, least: usize) -> Option<Theorem> {
    let mut settled = Settled { task, names: OrderedMap::default(), hypotheses: OrderedSet::default() };
    if !settled.settle_all(goal, &mut Vec::new()) {
        return None;
    }
    settled.add_conditions();
    let hypotheses = Vec::from_iter(settled.hypotheses);
    let size: usize = hypotheses.iter().chain([&goal]).map(|formula| formula.size()).sum();
    let fuel = FUEL + FUEL_FOR_A_NODE * size as u64;
    (size >= least).then(|| Question { hypotheses: &hypotheses, goal }.by_evaluation(fuel))?
}

#[derive(Clone, Copy, PartialEq)]
enum Values {
    One,
    Several,
}

/// Names that have finitely many values, and the hypotheses that say so.
struct Settled<'a> {
    task: &'a Task,
    /// An enumerated carrier set counts as a name.
    names: OrderedMap<Term, Values>,
    hypotheses: OrderedSet<Term>,
}

/// The assumptions and facts that mention a name, or that list a carrier set.
fn about(task: &Task, name: Term) -> Vec<Term> {
    let mut found: Vec<Term> =
        task.assumed.iter().copied().filter(|formula| formula.mentions(name)).collect();
    for facts in [&task.local, &task.shared] {
        let mentioning = facts.mentions.get(&name).into_iter().flatten().map(|at| facts.all[*at]);
        found.extend(mentioning.filter(|fact| !fact.definedness).map(|fact| fact.formula));
    }
    found
}

impl Settled<'_> {
    /// `pending` holds the names that wait for this formula.
    fn settle_all(&mut self, formula: Term, pending: &mut Vec<Term>) -> bool {
        carriers(formula).into_iter().all(|carrier| self.enumerate(carrier))
            && formula.free().iter().all(|name| self.settle(*name, pending))
    }

    fn enumerate(&mut self, carrier: &'static str) -> bool {
        let whole = Type::Carrier(carrier).universe();
        if self.names.contains_key(&whole) {
            return true;
        }
        let listing = |fact: Term| Some((fact, enumeration(fact)?.1));
        let Some((fact, members)) = about(self.task, whole).into_iter().find_map(listing) else {
            return false;
        };
        self.names.extend(members.into_iter().chain([whole]).map(|name| (name, Values::One)));
        self.hypotheses.insert(fact);
        true
    }

    fn settle(&mut self, name: Term, pending: &mut Vec<Term>) -> bool {
        if self.names.contains_key(&name) {
            return true;
        }
        if pending.contains(&name) || pending.len() == LONGEST_CHAIN {
            return false;
        }
        let facts = about(self.task, name);
        let definition = facts.iter().find_map(|fact| Some((*fact, fact.defines(name)?)));
        let limit = facts.iter().find_map(|fact| Some((*fact, limit(*fact, name)?)));
        pending.push(name);
        let reason = definition.into_iter().chain(limit).find(|(_, part)| self.settle_all(*part, pending));
        pending.pop();
        if reason.is_none() && name.ty().atoms().contains(&Type::Int) {
            return false;
        }
        let is_fixed = |(_, value): (Term, Term)| value.free().iter().all(|n| self.names[n] == Values::One);
        let has_one = reason == definition && reason.is_some_and(is_fixed);
        self.names.insert(name, if has_one { Values::One } else { Values::Several });
        self.hypotheses.extend(reason.map(|(fact, _)| fact));
        true
    }

    /// Adds the hypotheses that narrow the values of these names, and speak of no others.
    fn add_conditions(&mut self) {
        let varying = self.names.iter().filter(|(_, values)| **values == Values::Several);
        for fact in varying.flat_map(|(name, _)| about(self.task, *name)) {
            let is_listed = |carrier| self.names.contains_key(&Type::Carrier(carrier).universe());
            if fact.free().iter().all(|name| self.names.contains_key(name))
                && carriers(fact).into_iter().all(is_listed)
            {
                self.hypotheses.insert(fact);
            }
        }
    }
}

/// The set or the upper bound by which a fact may confine `name` to finitely many values.
fn limit(fact: Term, name: Term) -> Option<Term> {
    let (Op::In | Op::Subset | Op::Le | Op::Lt, &[inner, outer]) = fact.view() else { return None };
    let is_endless = |term: &Term| matches!(term.op(), Op::Nat | Op::Nat1) || *term == Type::Int.universe();
    (inner.maplet_leaves().contains(&name) && !outer.subterms().iter().any(is_endless)).then_some(outer)
}

/// Tells the solver what it needs to know of the tables that are too large to hand to it.
pub fn summaries(task: &Task) -> Derived<Ways> {
    let names: OrderedSet<Term> = task.focus().flat_map(|formula| formula.free()).copied().collect();
    let mut claims = Vec::new();
    for table in names {
        let value = about(task, table).into_iter().filter(|f| is_bulky(*f)).find_map(|f| f.defines(table));
        if let Some((Op::Extension, rows)) = value.map(Term::view) {
            claims.extend(likely_properties(table, rows));
            claims.extend(rows_in_use(task, table, rows));
        }
    }
    let known: Vec<Theorem> = claims.into_iter().filter_map(|claim| evaluated(task, claim, 0)).collect();
    Ok(if known.is_empty() { Ways::none() } else { Ways::one(vec![task.using(known)]) })
}

fn likely_properties(table: Term, rows: &[Term]) -> Vec<Term> {
    let count = Op::Card.of([table]).equals(Term::number(rows.len()));
    let mut claims = vec![Op::Finite.of([table]), count];
    let mut columns = vec![(table, rows.to_vec())];
    if table.ty().is_relation() {
        let sides = [table.ty().source().universe(), table.ty().target().universe()];
        claims
            .extend([table.is_functional(), table.member_of(Op::Arrow(Arrow::PARTIAL_INJECTION).of(sides))]);
        let (keys, values) = rows.iter().map(|row| row.halves()).unzip();
        columns = vec![(table.dom(), keys), (table.ran(), values)];
    }
    for (column, entries) in columns {
        let numbers: Vec<_> = entries.into_iter().filter_map(literal).collect();
        if let (Some(low), Some(high)) = (numbers.iter().min(), numbers.iter().max()) {
            let span = Op::Interval.of([low, high].map(|end| Term::number(end.clone())));
            claims.extend([column.subset_of(span), span.subset_of(column)]);
        } else {
            claims.push(column.ty().element().universe().subset_of(column));
        }
    }
    claims
}

/// The rows whose keys stand near the goal.
fn rows_in_use(task: &Task, table: Term, rows: &[Term]) -> Vec<Term> {
    let small = task.focus().filter(|formula| !is_bulky(*formula));
    let near: OrderedSet<Term> = small.flat_map(|formula| formula.ground_subterms()).collect();
    let key = |row: &Term| if row.is(Op::Pair) { row.arg(0) } else { *row };
    rows.iter().filter(|row| near.contains(&key(row))).take(16).map(|row| row.member_of(table)).collect()
}
