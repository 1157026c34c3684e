//! The axioms that give meaning to a set which stays a term, as in `card(a ∪ b)` or `a ∪ b ∈ w`.

use super::expand::{
    Expander, Polarity, SHORT_LIST, all_different, generic, is_opaque, is_scalar, triggered,
};
use crate::term::{HoldsTerms, Op, OrderedSet, Term, Type};

/// How a set occurs, which decides the axioms that it needs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    /// It is applied, or its domain is tested.
    Applied,
    /// It is said to be a function.
    Functional,
    /// It is a value like any other.
    Whole,
}

/// A use of a set, for all values of `parameters`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Need {
    pub set: Term,
    pub parameters: Vec<Term>,
    pub usage: Use,
}

// SAFETY: the pattern names every field, and a `Use` holds no term.
unsafe impl HoldsTerms for Need {
    fn terms(&self) -> impl Iterator<Item = Term> {
        let Need { set, parameters, usage: _ } = self;
        set.terms().chain(parameters.iter().copied())
    }
}

/// The subterms that the symbol of a set takes as arguments. For a comprehension these are the
/// largest that are free of its variables, so that `{x · x ∈ a ∣ x}` is a function of `a`.
pub fn operands(set: Term) -> Vec<Term> {
    fn collect(term: Term, bound: &mut Vec<Term>, found: &mut OrderedSet<Term>) {
        if term.ty() != Type::Predicate && !term.is(Op::Pair) && !term.mentions_any(bound) {
            found.extend((!term.free().is_empty()).then_some(term));
            return;
        }
        let (variables, body) = term.binding();
        bound.extend(variables);
        body.iter().for_each(|part| collect(*part, bound, found));
        bound.truncate(bound.len() - variables.len());
    }
    let (variables, body) = set.binding();
    if variables.is_empty() {
        return body.iter().flat_map(|arg| arg.maplet_leaves()).collect();
    }
    let mut found = OrderedSet::default();
    body.iter().for_each(|part| collect(*part, &mut variables.to_vec(), &mut found));
    found.into_iter().collect()
}

/// `set` with the operands that `chosen` picks replaced by new variables, and those variables.
pub fn generalise(set: Term, chosen: impl Fn(Term) -> bool) -> (Term, Vec<Term>) {
    fn rebuild(term: Term, bound: &mut Vec<Term>, replace: &mut impl FnMut(Term) -> Option<Term>) -> Term {
        if let Some(variable) = (!term.mentions_any(bound)).then(|| replace(term)).flatten() {
            return variable;
        }
        let variables = term.binding().0;
        bound.extend(variables);
        let rebuilt = term.map_args(|arg| rebuild(arg, bound, replace));
        bound.truncate(bound.len() - variables.len());
        rebuilt
    }
    let operands = if set.is_var() { vec![set] } else { operands(set) };
    let picked: OrderedSet<Term> = operands.iter().copied().filter(|operand| chosen(*operand)).collect();
    let variables: Vec<Term> =
        picked.iter().enumerate().map(|(i, operand)| Term::var(&format!("¶{i}"), operand.ty())).collect();
    let mut replace = |term: Term| match picked.get_index_of(&term) {
        Some(index) => Some(variables[index]),
        None => operands.contains(&term).then_some(term),
    };
    (rebuild(set, &mut Vec::new(), &mut replace), variables)
}

impl Expander<'_> {
    /// The result is already expanded.
    pub fn axioms(&self, need: &Need) -> Vec<Term> {
        let &Need { set, ref parameters, usage } = need;
        let assume = |formula: Term| self.predicate(formula, Polarity::Assumed);
        // Axioms whose trigger holds the set bind its parameters too; the others wait for the set.
        let on = |variables: &[Term], trigger: Term, body: Term| {
            Term::forall(&[parameters, variables].concat(), triggered(body, &[trigger]))
        };
        let on_set = |body: Term| if parameters.is_empty() { body } else { on(&[], set, body) };
        let both_ways = |atom: Term, element: &[Term]| {
            let plain = Op::In.of(atom.args());
            let (meaning, to_prove) = (assume(plain), self.predicate(plain, Polarity::ToProve));
            let body = if meaning == to_prove {
                atom.iff(meaning)
            } else {
                atom.implies(meaning).and(to_prove.implies(atom))
            };
            on_set(Term::forall(element, body))
        };
        let (element, variables) = generic(set.ty().element(), &[set]);
        let mut axioms = Vec::new();
        if usage == Use::Whole && !is_opaque(set) {
            axioms.push(both_ways(Op::OpaqueIn.of([element, set]), &variables));
            axioms.extend(self.options.counting.then(|| on_set(size_of_listed(set))));
        }
        if !set.ty().is_relation() {
            return axioms;
        }
        let (x, y) = element.halves();
        let sources = x.maplet_leaves();
        let (related, has, value) =
            (element.member_of(set), x.member_of(set.dom()), Op::OpaqueApply.of([set, x]));
        let linked = [
            on(&variables, related, related.implies(has)),
            on(&sources, has, has.implies(x.maps_to(value).member_of(set))),
        ];
        let single_valued = |when: Term| on(&variables, related, when.and(related).implies(same(y, value)));
        match (usage, is_opaque(set), self.is_function(set)) {
            (Use::Applied, true, false) => axioms.extend(linked),
            (Use::Functional, _, false) => {
                axioms.extend(linked);
                axioms.push(single_valued(set.is_functional()));
            }
            (Use::Whole, true, true) => {
                axioms.extend(linked);
                axioms.extend([set.is_functional(), single_valued(Term::truth(true))]);
            }
            (Use::Whole, false, true) => {
                let inside =
                    self.predicate(has, Polarity::ToProve).implies(same(value, self.value_inside(set, x)));
                axioms.extend([
                    on_set(set.is_functional()),
                    both_ways(has, &sources),
                    on(&sources, value, inside),
                ]);
            }
            (Use::Applied, false, _) => {
                axioms.push(on(&sources, value, assume(has.implies(x.maps_to(value).member_of(set)))))
            }
            _ => {}
        }
        axioms
    }
}

/// The solver's own equality, which takes no pairs.
fn same(left: Term, right: Term) -> Term {
    if !matches!(left.ty(), Type::Pair(..)) {
        return left.equals(right);
    }
    same(left.halves().0, right.halves().0).and(same(left.halves().1, right.halves().1))
}

/// The size of `{a, b, …}`, which no lemma of fixed length can state.
fn size_of_listed(set: Term) -> Term {
    let (Op::Extension, members) = set.view() else { return Term::truth(true) };
    let (size, inhabited) = (Op::Card.of([set]), members.iter().map(|member| member.member_of(set)));
    let plain = Term::all(inhabited).and(Op::Finite.of([set]));
    if members.len() > SHORT_LIST && is_scalar(members[0]) {
        let length = Term::number(members.len());
        return Term::all([plain, size.at_most(length), all_different(members).iff(size.equals(length))]);
    }
    let counted = members.iter().enumerate().map(|(index, member)| {
        let repeated = Term::any(members[..index].iter().map(|earlier| member.equals(*earlier)));
        Op::If.of([repeated, Term::number(0), Term::number(1)])
    });
    plain.and(size.equals(counted.fold(Term::number(0), |sum, one| Op::Add.of([sum, one]))))
}
