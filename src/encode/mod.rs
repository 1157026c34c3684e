//! Sequents to first-order SMT.

mod bounded;
mod define;
mod expand;
mod function;
mod ground;
mod integers;
mod member;
mod smt;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::kernel::normalise;
use crate::laws::{LEMMAS, Law};
use crate::term::{HoldsTerms, Memo, Op, OrderedSet, Term, Type, TypeBinding};
use crate::work::metered;
pub use bounded::{Bounded, Known, Room};
use define::Need;
use expand::{Expander, Polarity, triggered};
pub use function::few_compared;
pub use smt::SEARCHED_QUANTIFIERS;
use smt::{Feature, Fragment, Writer};

/// Lemmas speak of new terms, which call for more lemmas; this many rounds are made.
const LEMMA_ROUNDS: usize = 3;
const MOST_DEFINITIONS: usize = 2_000;
/// A formula that takes more to unfold is left out, which can only lose a proof.
const STEPS_FOR_A_FORMULA: u64 = 3_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Options {
    /// Gives `finite`, `card`, `min` and `max` their meaning; without it they are opaque.
    pub counting: bool,
    /// With `counting`, also gives the parts of the lemmas that speak of `card`.
    pub sizes: bool,
    /// Lets `x = E` for sets be used wherever `x` is a value, at the cost of defining `E`.
    pub naming: bool,
    /// Says that sets which stand as values are equal when their members are.
    pub extensional: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Piece {
    Formula(Term),
    Definition(Need),
    Lemma(usize, TypeBinding),
    Extensionality(Term, Term),
}

/// All that a fragment depends on.
#[derive(PartialEq, Eq, Hash)]
struct Wanted {
    piece: Piece,
    options: Options,
    functions: Vec<Term>,
}

// SAFETY: the patterns name every field, and those that they pass over hold no term.
unsafe impl HoldsTerms for Wanted {
    fn terms(&self) -> impl Iterator<Item = Term> {
        let Wanted { piece, options: _, functions } = self;
        let own = match piece {
            Piece::Formula(formula) => vec![*formula],
            Piece::Definition(need) => need.terms().collect(),
            Piece::Lemma(_, _) => Vec::new(),
            Piece::Extensionality(left, right) => vec![*left, *right],
        };
        own.into_iter().chain(functions.iter().copied())
    }
}

/// Encodes each formula once, however many obligations assume it.
#[derive(Default)]
pub struct Encoder {
    fragments: Memo<Wanted, Arc<Fragment>>,
    expanded: Memo<(Term, Vec<Term>), Term>,
}

pub fn is_counting(term: Term) -> bool {
    matches!(term.op(), Op::Finite | Op::Card | Op::Min | Op::Max) && few_compared(term).is_none()
        || term.args().iter().any(|arg| is_counting(*arg))
}

pub fn has_card(term: Term) -> bool {
    term.is(Op::Card) || term.args().iter().any(|arg| has_card(*arg))
}

/// A weaker statement, without the conclusions that involve `card`.
fn without_sizes(statement: Term) -> Term {
    match statement.view() {
        (Op::And, parts) => Term::all(parts.iter().map(|part| without_sizes(*part))),
        (Op::Implies, &[premise, conclusion]) if !has_card(premise) => {
            premise.implies(without_sizes(conclusion))
        }
        _ if has_card(statement) => Term::truth(true),
        _ => statement,
    }
}

impl Encoder {
    /// A script that is unsatisfiable only if the formulas are, given that `functions` are functions.
    /// The formulas must be in normal form.
    pub fn script(&self, formulas: &[Term], functions: &FxHashSet<Term>, options: Options) -> String {
        let mut pieces: OrderedSet<Piece> = formulas.iter().map(|formula| Piece::Formula(*formula)).collect();
        let (mut fragments, mut features) = (Vec::<Arc<Fragment>>::new(), OrderedSet::<Feature>::default());
        for round in 0..=LEMMA_ROUNDS {
            while let Some(piece) = pieces.get_index(fragments.len()) {
                let fragment = self.fragment(piece, functions, options);
                if pieces.len() < formulas.len() + MOST_DEFINITIONS {
                    pieces.extend(fragment.needs.iter().cloned().map(Piece::Definition));
                }
                features.extend(fragment.features.iter().cloned());
                fragments.push(fragment);
            }
            if round == 0 && options.extensional {
                pieces.extend(extensionality(formulas));
            }
            if round < LEMMA_ROUNDS && (options.counting || features.iter().any(|(op, _)| *op == Op::Power)) {
                pieces.extend(applicable_lemmas(&features, options));
            }
        }
        let declarations: OrderedSet<&str> =
            fragments.iter().flat_map(|f| f.declarations.iter().map(|d| &**d)).collect();
        declarations.into_iter().chain(fragments.iter().map(|fragment| fragment.text.as_str())).collect()
    }

    /// Formulas without quantifiers that contradict each other only if `formulas` do.
    pub fn ground(&self, formulas: &[Term], functions: &FxHashSet<Term>) -> Vec<Term> {
        let options = Options { counting: false, sizes: false, naming: false, extensional: false };
        let among = |formula: Term| -> Vec<Term> {
            formula.free().iter().copied().filter(|name| functions.contains(name)).collect()
        };
        let expand = |&formula: &Term| {
            self.expanded.get_or_sparingly((formula, among(formula)), || {
                let functions = among(formula);
                let expand = || {
                    Expander::new(options, &functions).predicate(formula.alpha_normal(), Polarity::Assumed)
                };
                metered(STEPS_FOR_A_FORMULA, expand).unwrap_or(Term::truth(true))
            })
        };
        let expanded: Vec<Term> = formulas.iter().map(expand).collect();
        ground::ground(&Expander::new(options, &among(Term::all(expanded.clone()))), &expanded)
    }

    fn fragment(&self, piece: &Piece, functions: &FxHashSet<Term>, options: Options) -> Arc<Fragment> {
        let mentioned = match piece {
            Piece::Formula(term) | Piece::Definition(Need { set: term, .. }) => term.free(),
            Piece::Extensionality(left, right) => left.maps_to(*right).free(),
            Piece::Lemma(..) => &[],
        };
        let functions: Vec<Term> =
            mentioned.iter().copied().filter(|name| functions.contains(name)).collect();
        let wanted = Wanted { piece: piece.clone(), options, functions: functions.clone() };
        self.fragments.get_or_sparingly(wanted, || {
            let write = || piece.written(&Expander::new(options, &functions));
            Arc::new(metered(STEPS_FOR_A_FORMULA, write).unwrap_or_default())
        })
    }
}

impl Piece {
    fn written(&self, expander: &Expander) -> Fragment {
        // Renamed, so that formulas which differ only in bound names get the same text.
        let assume = |formula: Term| expander.predicate(formula.alpha_normal(), Polarity::Assumed);
        let formulas = match self {
            Piece::Formula(formula) => vec![assume(*formula)],
            Piece::Definition(need) => expander.axioms(need),
            Piece::Lemma(index, types) => {
                let Law { statement, trigger, .. } = &LEMMAS[*index];
                let statement = if expander.options.sizes { *statement } else { without_sizes(*statement) };
                let statement = triggered(normalise(statement), trigger).instantiate_types(types);
                vec![assume(Term::forall(statement.free(), statement))]
            }
            Piece::Extensionality(left, right) => {
                let alike = left.subset_of(*right).and(right.subset_of(*left)).alpha_normal();
                vec![expander.predicate(alike, Polarity::ToProve).implies(left.equals(*right).alpha_normal())]
            }
        };
        Writer::assertions(expander, &formulas)
    }
}

/// One piece for each two sets of a type that are members, or arguments, of something.
fn extensionality(formulas: &[Term]) -> Vec<Piece> {
    const MOST_SETS_OF_A_TYPE: usize = 8;
    let mut sets: OrderedSet<Term> = OrderedSet::default();
    for term in formulas.iter().rev().flat_map(|formula| formula.ground_subterms()) {
        let values = match term.view() {
            (Op::In, &[value, set]) if !matches!(set.op(), Op::Arrow(_) | Op::Pow | Op::Pow1) => &[value][..],
            (Op::Apply, &[_, value]) | (Op::Card | Op::Min | Op::Max, &[value]) => &[value],
            (Op::Extension, values) => values,
            _ => &[],
        };
        sets.extend(
            values.iter().flat_map(|value| value.maplet_leaves()).filter(|value| value.ty().is_set()),
        );
    }
    let mut pieces = Vec::new();
    for ty in sets.iter().map(|set| set.ty()).collect::<OrderedSet<Type>>() {
        let alike: Vec<Term> =
            sets.iter().copied().filter(|set| set.ty() == ty).take(MOST_SETS_OF_A_TYPE).collect();
        for (index, left) in alike.iter().enumerate() {
            pieces.extend(alike[..index].iter().map(|right| Piece::Extensionality(*left, *right)));
        }
    }
    pieces
}

/// Each lemma at each type at which all the operators of its trigger occur.
fn applicable_lemmas(present: &OrderedSet<Feature>, options: Options) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, lemma) in
        LEMMAS.iter().enumerate().filter(|(_, l)| options.counting || l.trigger[0].is(Op::Power))
    {
        let mut bindings = vec![TypeBinding::new()];
        for part in lemma.trigger.iter().flat_map(|part| part.subterms()).filter(|part| !part.is_var()) {
            let (op, wanted) = smt::feature(part);
            let extend = |binding: &TypeBinding, actual: &[Type]| {
                let mut binding = binding.clone();
                wanted
                    .iter()
                    .zip(actual)
                    .all(|(ty, actual)| ty.unify(*actual, &mut binding))
                    .then_some(binding)
            };
            let candidates =
                || present.iter().filter(|(found, types)| *found == op && types.len() == wanted.len());
            bindings = bindings
                .iter()
                .flat_map(|b| candidates().filter_map(|(_, actual)| extend(b, actual)))
                .collect();
        }
        pieces.extend(bindings.into_iter().map(|binding| Piece::Lemma(index, binding)));
    }
    pieces
}
