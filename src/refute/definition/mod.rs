//! Values for the constants that axioms describe and that no search could list.

mod least;
mod pointwise;
mod sum;

use crate::eval;
use crate::term::{Op, Term, Type};

/// A value for a name that makes some conjuncts true, provided that its demands and one justification hold.
#[derive(Clone)]
pub struct Definition {
    pub name: Term,
    pub value: Term,
    /// The conjuncts that the value satisfies.
    pub settles: Vec<Term>,
    /// Formulas for the prover, any one of which is enough.
    pub justifications: Vec<Term>,
    /// A membership for each new name in `value`, whose value the search chooses.
    pub demands: Vec<Term>,
    /// The argument that counts, if each value follows from the one before in the same way.
    pub counter: Option<usize>,
    /// Whether `value` can stand for the name in a formula. One that recurs, or is only meant where
    /// `eval` can work it out, cannot.
    pub is_explicit: bool,
    /// Whether the axioms leave the value open, so that the user needs to see it.
    pub is_guess: bool,
}

impl Definition {
    pub fn new(name: Term, value: Term, settles: Vec<Term>) -> Definition {
        let (justifications, demands) = (vec![Term::truth(true)], Vec::new());
        Definition {
            name,
            value,
            settles,
            justifications,
            demands,
            counter: None,
            is_explicit: true,
            is_guess: false,
        }
    }

    pub fn for_eval(&self) -> eval::Definition {
        eval::Definition { name: self.name, value: self.value, counter: self.counter }
    }
}

/// `name ∈ domain → range` or `name ∈ domain ⇸ range`
#[derive(Clone, Copy)]
pub struct Declaration {
    pub axiom: Term,
    pub name: Term,
    pub domain: Term,
    pub range: Term,
    pub is_total: bool,
}

impl Declaration {
    pub fn of(axiom: Term) -> Option<Declaration> {
        let (Op::In, &[name, space]) = axiom.view() else { return None };
        let (Op::Arrow(arrow), &[domain, range]) = space.view() else { return None };
        let is_plain = arrow.functional && !arrow.injective && !arrow.surjective;
        let declaration = Declaration { axiom, name, domain, range, is_total: arrow.total };
        (name.is_var() && is_plain && !space.mentions(name)).then_some(declaration)
    }
}

/// `∀variables · guard ⇒ conclusion`, where the variables are bound names.
struct Rule {
    variables: Vec<Term>,
    guard: Term,
    conclusion: Term,
}

impl Rule {
    fn of(axiom: Term) -> Rule {
        let (variables, body) = match axiom.view() {
            (Op::Forall, [variables @ .., body]) => (variables.to_vec(), *body),
            _ => (Vec::new(), axiom),
        };
        let (guards, conclusion) = body.premises();
        Rule { variables, guard: Term::all(guards), conclusion }
    }

    /// Whether `pattern` is a maplet of the variables, each once.
    fn is_spelt_by(&self, pattern: Term) -> bool {
        let leaves = pattern.maplet_leaves();
        leaves.len() == self.variables.len()
            && self.variables.iter().all(|variable| leaves.contains(variable))
    }
}

/// Whether a search can give each value of this type a turn.
fn is_listable(ty: Type) -> bool {
    match ty {
        Type::Pair(left, right) => is_listable(*left) && is_listable(*right),
        _ => matches!(ty, Type::Bool | Type::Carrier(_)),
    }
}

/// `∀x · G ⇒ (x ∈ S ⇔ P)`, which `S = {x ∣ G ∧ P}` satisfies.
fn by_members(axiom: Term) -> Option<Definition> {
    let rule = Rule::of(axiom);
    let (Op::Iff, &[left, right]) = rule.conclusion.view() else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(membership, meaning)| {
        let (Op::In, &[pattern, set]) = membership.view() else { return None };
        let guard = rule.guard.and(meaning);
        let is_plain = set.is_var() && set.is_closed() && !guard.mentions(set) && rule.is_spelt_by(pattern);
        let value = || Op::SetOf.of([&rule.variables[..], &[guard, pattern]].concat());
        (is_plain && !is_listable(pattern.ty())).then(|| Definition::new(set, value(), vec![axiom]))
    })
}

/// At most one for each constant, and none that leads back to itself through another.
pub fn definitions(axioms: &[Term]) -> Vec<Definition> {
    let of_function = |axiom: &Term| {
        let declaration =
            Declaration::of(*axiom).filter(|function| !is_listable(function.name.ty().source()))?;
        sum::definition(declaration, axioms)
            .or_else(|| pointwise::definition(declaration, axioms))
            .or_else(|| least::definition(declaration, axioms))
    };
    let has_equation = |name: Term| axioms.iter().any(|axiom| axiom.defines(name).is_some());
    let mut found: Vec<Definition> = Vec::new();
    for new in
        axioms.iter().filter_map(of_function).chain(axioms.iter().filter_map(|axiom| by_members(*axiom)))
    {
        let clashes =
            |old: &Definition| old.name == new.name || new.settles.iter().any(|s| old.settles.contains(s));
        if !found.iter().any(clashes) && !has_equation(new.name) && !is_circular(&new, &found) {
            found.push(new);
        }
    }
    found
}

fn is_circular(new: &Definition, others: &[Definition]) -> bool {
    let mut pending: Vec<&Definition> =
        others.iter().filter(|other| new.value.mentions(other.name)).collect();
    let mut next = 0;
    while let Some(used) = pending.get(next).copied() {
        for other in others.iter().filter(|other| used.value.mentions(other.name)) {
            if pending.iter().all(|known| known.name != other.name) {
                pending.push(other);
            }
        }
        next += 1;
    }
    pending.iter().any(|used| used.value.mentions(new.name))
}
