//! Simple formulas that might be invariants.

use crate::model::Machine;
use crate::term::{Op, OrderedSet, Term, Type};

const MOST_TERMS: usize = 40;
const MOST_CONDITIONS: usize = 16;

/// Comparisons among the machine's variables, constants and numbers, then the same under a condition.
pub fn candidates(machine: &Machine) -> Vec<Term> {
    let guards =
        machine.events.iter().flat_map(|event| &event.guards).flat_map(|guard| guard.formula.conjuncts());
    let actions = machine.events.iter().flat_map(|event| &event.actions).map(|action| action.before_after());
    let text: Vec<Term> = machine.invariants.iter().map(|i| i.formula).chain(guards).chain(actions).collect();
    let is_constant = |name: &Term| machine.sees.iter().any(|context| context.constants.contains(name));
    let of_state =
        |term: &Term| term.free().iter().all(|name| machine.variables.contains(name) || is_constant(name));
    let varies = |term: &Term| term.mentions_any(&machine.variables);

    let mut terms: OrderedSet<Term> = machine.variables.iter().copied().chain([Term::number(0)]).collect();
    terms.extend(machine.variables.iter().filter(|v| v.ty().is_relation()).flat_map(|r| [r.dom(), r.ran()]));
    let leaves = text.iter().flat_map(|formula| formula.ground_subterms());
    terms.extend(leaves.filter(|term| {
        (term.is_var() || term.as_number().is_some() || term.is(Op::Boolean(true))) && of_state(term)
    }));
    terms.truncate(MOST_TERMS);

    let mut atoms: OrderedSet<Term> = OrderedSet::default();
    for (&a, &b) in terms
        .iter()
        .filter(|a| varies(a))
        .flat_map(|a| terms.iter().map(move |b| (a, b)))
        .filter(|(a, b)| a != b)
    {
        match (a.ty(), b.ty()) {
            (Type::Int, Type::Int) => {
                atoms.extend([Op::Eq, Op::Le, Op::Ge, Op::Lt, Op::Gt].map(|op| op.of([a, b])))
            }
            (Type::Set(_), other) if a.ty() == other => {
                atoms.extend([a.equals(b), a.subset_of(b), Op::Inter.of([a, b]).equals(Term::empty(other))]);
            }
            (one, other) if one == other => atoms.extend([a.equals(b), Op::Ne.of([a, b])]),
            (one, other) if one.set() == other => atoms.extend([a.member_of(b), Op::NotIn.of([a, b])]),
            (Type::Set(_), Type::Int) => _ = atoms.insert(Op::Finite.of([a]).and(Op::Card.of([a]).equals(b))),
            _ => {}
        }
    }
    let numbers: Vec<Term> = machine.variables.iter().copied().filter(|v| v.ty() == Type::Int).collect();
    for (index, &n) in numbers.iter().enumerate() {
        let remainder = Op::Mod.of([n, Term::number(2)]);
        atoms.extend(
            [0, 1].map(|parity| Term::number(0).at_most(n).and(remainder.equals(Term::number(parity)))),
        );
        for &other in &numbers[..index] {
            let totals = terms.iter().filter(|total| total.ty() == Type::Int && ![n, other].contains(total));
            atoms.extend(
                totals.flat_map(|total| [Op::Eq, Op::Le].map(|op| op.of([Op::Add.of([other, n]), *total]))),
            );
        }
    }
    atoms.extend(
        machine.variables.iter().filter(|v| v.ty().is_set()).map(|set| set.equals(Term::empty(set.ty()))),
    );

    let tests =
        machine.events.iter().flat_map(|event| &event.guards).flat_map(|guard| guard.formula.conjuncts());
    let mut conditions: OrderedSet<Term> =
        tests.filter(|test| of_state(test) && varies(test) && test.size() <= 5).collect();
    let flags = machine.variables.iter().filter(|v| v.ty() == Type::Bool);
    conditions
        .extend(flags.flat_map(|flag| [true, false].map(|value| flag.equals(Op::Boolean(value).of([])))));
    let conditional = conditions
        .iter()
        .take(MOST_CONDITIONS)
        .flat_map(|c| atoms.iter().filter(move |a| *a != c).map(|a| c.implies(*a)));
    atoms.iter().copied().chain(conditional).collect()
}
