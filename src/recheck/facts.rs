//! What first-order definitions cannot say: facts about `finite`, `card`, `min`, `max` and `^`.
//!
//! The second path takes these on trust. They are a table of their own, so that a wrong entry of `laws`
//! cannot confirm itself, and `soundness/tables.rs` holds each against `eval`.

use super::script::subterms;
use crate::load::Vocabulary;
use crate::term::{Lazy, Op, OrderedSet, Substitution, Term, Type, TypeBinding};

/// Each fact is stated of every term that matches its pattern.
#[rustfmt::skip]
const OF_NUMBERS: &[(&str, &str)] = &[
    ("m^n",    "0 ≤ m ∧ n = 0 ⇒ m^n = 1"),
    ("m^n",    "0 ≤ m ∧ n = 1 ⇒ m^n = m"),
    ("m^n",    "0 ≤ m ∧ 0 < n ⇒ m^n = m^(n − 1) ∗ m ∧ 0 ≤ m^(n − 1) ∧ (0 < m ⇒ 0 < m^(n − 1))"),
    ("m^n",    "0 ≤ n ⇒ (m = 1 ⇒ m^n = 1) ∧ (1 < m ⇒ n < m^n)"),
    ("min(z)", "z ≠ ∅ ∧ (finite(z) ∨ z ⊆ ℕ ∨ (∃i · ∀j · j ∈ z ⇒ i ≤ j)) ⇒ min(z) ∈ z ∧ (∀j · j ∈ z ⇒ min(z) ≤ j)"),
    ("max(z)", "z ≠ ∅ ∧ (finite(z) ∨ (∃i · ∀j · j ∈ z ⇒ j ≤ i)) ⇒ max(z) ∈ z ∧ (∀j · j ∈ z ⇒ j ≤ max(z))"),
];

#[rustfmt::skip]
const OF_OPERATORS: &[(&str, &str)] = &[
    ("BOOL",       "finite(BOOL)"),
    ("BOOL",       "card(BOOL) = 2"),
    ("i‥j",        "finite(i‥j)"),
    ("i‥j",        "(j < i ⇒ card(i‥j) = 0) ∧ (i ≤ j ⇒ card(i‥j) = j + 1 − i)"),
    ("a ∪ b",      "finite(a) ∧ finite(b) ⇔ finite(a ∪ b)"),
    ("a ∪ b",      "finite(a) ∧ finite(b) ⇒ finite(a ∩ b) ∧ card(a ∪ b) = card(a) + card(b) − card(a ∩ b)"),
    ("a ∖ b",      "finite(a ∩ b) ∧ finite(a ∖ b) ⇔ finite(a)"),
    ("a ∖ b",      "finite(a) ⇒ card(a) = card(a ∩ b) + card(a ∖ b)"),
    ("a × d",      "finite(a) ∧ finite(d) ⇒ finite(a × d)"),
    ("a × d",      "finite(a) ∧ finite(d) ⇒ card(a × d) = card(a) ∗ card(d)"),
    ("ℙ(a)",       "finite(a) ⇔ finite(ℙ(a))"),
    ("ℙ(a)",       "finite(a) ⇒ card(ℙ(a)) = 2^card(a)"),
    ("union(w)",   "finite(w) ∧ (∀b · b ∈ w ⇒ finite(b)) ⇔ finite(union(w))"),
    ("a ↔ d",      "finite(a) ∧ finite(d) ⇒ finite(a ↔ d)"),
    ("a ⇸ d",      "finite(a) ∧ finite(d) ⇒ finite(a ⇸ d)"),
    ("a → d",      "finite(a) ∧ finite(d) ⇒ finite(a → d)"),
    ("a → d",      "finite(a) ∧ finite(d) ⇒ card(a → d) = card(d)^card(a)"),
    ("dom(a ⩤ r)", "finite(a) ⇒ (finite(dom(a ⩤ r)) ⇔ finite(dom(r)))"),
    ("ran(r ⩥ d)", "finite(d) ⇒ (finite(ran(r ⩥ d)) ⇔ finite(ran(r)))"),
    ("r∼",         "finite(r) ⇒ card(r∼) = card(r)"),
    ("r <+ q",     "finite(r) ∧ finite(q) ⇒ finite(r <+ q)"),
    ("r <+ q",     "finite(r) ∧ finite(q) ⇒ card(r <+ q) ≤ card(r) + card(q)"),
    ("r[a]",       "finite(a) ∧ r ∈ S ⇸ T ⇒ finite(r[a])"),
    ("r[a]",       "finite(a) ∧ r ∈ S ⇸ T ⇒ card(r[a]) ≤ card(a) ∧ (r ∈ S ⤔ T ∧ a ⊆ dom(r) ⇒ card(r[a]) = card(a))"),
];

#[rustfmt::skip]
const OF_RELATIONS: &[(&str, &str)] = &[
    ("r", "finite(dom(r)) ∧ finite(ran(r)) ⇔ finite(r)"),
    ("r", "(r ∈ S ⇸ T ∧ finite(dom(r))) ∨ (r∼ ∈ T ⇸ S ∧ finite(ran(r))) ⇒ finite(r)"),
    ("r", "finite(r) ⇒ card(dom(r)) ≤ card(r) ∧ (card(dom(r)) = card(r) ⇔ r ∈ S ⇸ T)"),
    ("r", "finite(r) ⇒ card(ran(r)) ≤ card(r) ∧ (card(ran(r)) = card(r) ⇔ r∼ ∈ T ⇸ S)"),
];

/// These go with every set that the formulas or the facts above count.
#[rustfmt::skip]
const OF_COUNTED: &[(&str, &str)] = &[
    ("a",     "(∀x, x2 · x ∈ a ∧ x2 ∈ a ⇒ x = x2) ⇒ finite(a)"),
    ("a",     "finite(a) ⇒ 0 ≤ card(a) ∧ (card(a) = 0 ⇔ a = ∅)"),
    ("a",     "finite(a) ⇒ (card(a) ≤ 1 ⇔ (∀x, x2 · x ∈ a ∧ x2 ∈ a ⇒ x = x2))"),
    ("z",     "finite(z) ⇔ (∃i, j · z ⊆ i‥j)"),
    ("flags", "finite(flags)"),
];

/// And these with every two of them.
#[rustfmt::skip]
const OF_TWO_COUNTED: &[(&str, &str)] = &[
    ("a ⊆ b", "a ⊆ b ∧ finite(b) ⇒ finite(a)"),
    ("a ⊆ b", "a ⊆ b ∧ finite(b) ⇒ card(a) ≤ card(b) ∧ (card(a) = card(b) ⇔ b ⊆ a)"),
];

/// The facts about two sets grow with the square of this.
const MOST_COMPARED_SETS: usize = 16;

struct Fact {
    pattern: Term,
    statement: Term,
}

static NUMBERS: Lazy<Vec<Fact>> = Lazy::new(|| read(OF_NUMBERS));
static OPERATORS: Lazy<Vec<Fact>> = Lazy::new(|| read(OF_OPERATORS));
static RELATIONS: Lazy<Vec<Fact>> = Lazy::new(|| read(OF_RELATIONS));
static COUNTED: Lazy<Vec<Fact>> = Lazy::new(|| read(OF_COUNTED));
static TWO_COUNTED: Lazy<Vec<Fact>> = Lazy::new(|| read(OF_TWO_COUNTED));

fn read(table: &[(&str, &str)]) -> Vec<Fact> {
    let letters = Vocabulary::of_tables();
    let term = |text: &str| {
        let term = letters.predicate(text).or_else(|_| letters.expression(text, None));
        term.unwrap_or_else(|_| panic!("{text} is not well typed"))
    };
    table.iter().map(|(pattern, fact)| Fact { pattern: term(pattern), statement: term(fact) }).collect()
}

#[cfg(test)]
pub fn statements() -> Vec<(&'static str, Term)> {
    let table = [OF_NUMBERS, OF_OPERATORS, OF_RELATIONS, OF_COUNTED, OF_TWO_COUNTED].concat();
    table.iter().zip(read(&table)).map(|((_, text), fact)| (*text, fact.statement)).collect()
}

/// No letter occurs twice in a pattern.
fn matches(pattern: Term, term: Term, types: &mut TypeBinding, values: &mut Substitution) -> bool {
    if term.ty() == Type::Predicate && pattern.is_var() || !pattern.ty().unify(term.ty(), types) {
        return false;
    }
    if pattern.is_var() {
        values.push((pattern.instantiate_types(types), term));
        return true;
    }
    let mut parts = pattern.args().iter().zip(term.args());
    pattern.op() == term.op() && parts.all(|(pattern, part)| matches(*pattern, *part, types, values))
}

fn instances(table: &[Fact], term: Term) -> impl Iterator<Item = Term> {
    table.iter().filter_map(move |fact| {
        let (mut types, mut values) = Default::default();
        matches(fact.pattern, term, &mut types, &mut values)
            .then(|| fact.statement.instantiate_types(&types).substitute(&values))
    })
}

/// Which sets get the facts about their size.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    /// As `Counted` if the goal counts a set, and none otherwise.
    IfInGoal,
    /// Each set, but only the facts about its outermost operator.
    Few,
    /// Those under `finite`, `card`, `min` and `max`.
    Counted,
    All,
}

fn counted(term: Term) -> Option<Term> {
    matches!(term.op(), Op::Finite | Op::Card | Op::Min | Op::Max).then(|| term.arg(0))
}

/// True formulas about the terms that occur in `formulas`, of which the first is the negated goal.
pub fn facts(formulas: &[Term], counting: Counting) -> Vec<Term> {
    let terms: OrderedSet<Term> = subterms(formulas).collect();
    let mut facts = match counting {
        Counting::IfInGoal if subterms(&formulas[..1]).all(|term| counted(term).is_none()) => Vec::new(),
        _ => sizes(&terms, counting),
    };
    for term in terms.iter().copied().chain(subterms(&facts)).collect::<OrderedSet<Term>>() {
        facts.extend(instances(&NUMBERS, term).chain(small_power(term)));
    }
    // A fact about a term under a binder holds for all values of the binder's variables.
    let close = |fact: Term| {
        let bound: Vec<Term> = fact.free().iter().copied().filter(|name| name.is_bound()).collect();
        Term::forall(&bound, fact)
    };
    facts.into_iter().map(close).collect::<OrderedSet<Term>>().into_iter().collect()
}

fn sizes(terms: &OrderedSet<Term>, counting: Counting) -> Vec<Term> {
    let measured: Vec<Term> = terms.iter().filter_map(|term| counted(*term)).collect();
    let mut sets: OrderedSet<Term> = subterms(&measured).collect();
    if matches!(counting, Counting::Few | Counting::All) && !measured.is_empty() {
        sets.extend(terms.iter().filter(|term| term.is_closed()));
    }
    let has_card = terms.iter().any(|term| term.is(Op::Card));
    let is_wanted = |fact: &Term| has_card || !fact.subterms().iter().any(|term| term.is(Op::Card));

    let mut facts: Vec<Term> = Vec::new();
    for &set in &sets {
        facts.extend(instances(&OPERATORS, set).chain(enumeration(set)).filter(is_wanted));
    }
    for &partition in terms.iter().filter(|term| term.is(Op::Partition)) {
        facts.extend(parts(partition).into_iter().filter(is_wanted));
    }
    if counting == Counting::Few {
        facts.extend(measured.iter().flat_map(|set| instances(&COUNTED, *set)).filter(is_wanted));
        return facts;
    }
    facts.extend(sets.iter().flat_map(|set| instances(&RELATIONS, *set)).filter(is_wanted));
    sets.extend(subterms(&facts).filter_map(counted).filter(|set| set.is_closed()));
    sets.retain(|set| set.ty().is_set());

    let mut compared: Vec<Term> = Vec::new();
    for &set in &sets {
        facts.extend(instances(&COUNTED, set).filter(is_wanted));
        let others: Vec<Term> = compared.iter().copied().filter(|other| other.ty() == set.ty()).collect();
        if others.len() < MOST_COMPARED_SETS {
            let inclusions = others.iter().flat_map(|&other| [set.subset_of(other), other.subset_of(set)]);
            facts.extend(inclusions.flat_map(|both| instances(&TWO_COUNTED, both)).filter(is_wanted));
            compared.extend(set.is_closed().then_some(set));
        }
    }
    facts
}

fn sum(numbers: impl Iterator<Item = Term>) -> Term {
    numbers.fold(Term::number(0), |sum, number| Op::Add.of([sum, number]))
}

/// `{x, y, …}` is finite, and each member counts where it is first written.
fn enumeration(set: Term) -> Vec<Term> {
    let (Op::Extension, members) = set.view() else { return Vec::new() };
    let count = |(index, member): (usize, &Term)| {
        let is_repeated = Term::any(members[..index].iter().map(|earlier| earlier.equals(*member)));
        Op::If.of([is_repeated, Term::number(0), Term::number(1)])
    };
    vec![Op::Finite.of([set]), Op::Card.of([set]).equals(sum(members.iter().enumerate().map(count)))]
}

fn parts(partition: Term) -> Vec<Term> {
    let (whole, parts) = (partition.arg(0), &partition.args()[1..]);
    let is_finite =
        |set: &Term| if set.is(Op::Extension) { Term::truth(true) } else { Op::Finite.of([*set]) };
    let size = |set: &Term| match set.view() {
        (Op::Extension, [_]) => Term::number(1),
        _ => Op::Card.of([*set]),
    };
    vec![
        partition.implies(is_finite(&whole).iff(Term::all(parts.iter().map(is_finite)))),
        partition.and(is_finite(&whole)).implies(size(&whole).equals(sum(parts.iter().map(size)))),
    ]
}

/// `m^3 = m ∗ m ∗ m`
fn small_power(term: Term) -> Option<Term> {
    let (Op::Power, &[base, exponent]) = term.view() else { return None };
    let factors = u8::try_from(exponent.as_number()?).ok()?;
    let product = (0..factors).fold(Term::number(1), |product, _| Op::Mul.of([product, base]));
    Some(Term::number(0).at_most(base).implies(term.equals(product)))
}
