//! Smaller goals in place of a large one.

use super::unfold::unfold;
use crate::kernel::normalise;
use crate::term::{Op, Substitution, Term, Type};

/// Each part costs a process, so a goal with more stays whole.
const MOST_PARTS: usize = 24;
const DEEPEST: u32 = 8;

/// Goals that all follow from the hypotheses exactly if `goal` does.
pub fn parts(hypotheses: &[Term], goal: Term) -> Vec<Term> {
    let at_depth = |depth| split(goal, depth, &mut [hypotheses, &[goal]].concat());
    (1..=DEEPEST).rev().map(at_depth).find(|parts| parts.len() <= MOST_PARTS).unwrap_or(vec![goal])
}

/// The variables of a `∀` become names that are new to `taken`, and join it.
fn split(goal: Term, depth: u32, taken: &mut Vec<Term>) -> Vec<Term> {
    if depth == 0 {
        return vec![goal];
    }
    let known = taken.len();
    let parts: Vec<Term> = match (goal.view(), unfold(goal)) {
        (_, Some(meaning)) => split(meaning, depth - 1, taken),
        ((Op::And, all), _) => all.iter().flat_map(|part| split(*part, depth - 1, taken)).collect(),
        ((Op::Implies, &[premise, rest]), _) => {
            split(rest, depth, taken).into_iter().map(|part| premise.implies(part)).collect()
        }
        ((Op::Forall, [variables @ .., body]), _) => {
            let mut renaming = Substitution::new();
            for &variable in variables {
                let name = Term::fresh(variable.name(), variable.ty(), taken);
                taken.push(name);
                renaming.push((variable, name));
            }
            split(body.substitute(&renaming), depth, taken)
        }
        _ => vec![goal],
    };
    if parts.len() > 1 || taken.len() > known { parts } else { vec![goal] }
}

/// If `goal` is an equivalence, simpler formulas that each imply it: that its sides are the same in each
/// place where they differ, down to their atoms and down to the expressions in those.
pub fn changes(goal: Term) -> Vec<Term> {
    let (Op::Iff, &[p, q]) = goal.view() else { return Vec::new() };
    let [p, q] = [p, q].map(|side| normalise(without_types(side)));
    let mut all = vec![differences(p, q, Term::iff), differences(p, q, equations)];
    all.dedup();
    all.retain(|changes| *changes != goal);
    all
}

/// A formula that implies that two terms of one type are the same: the same operator, on equal operands.
fn equations(a: Term, b: Term) -> Term {
    let types = |term: Term| Vec::from_iter(term.args().iter().map(|arg| arg.ty()));
    let is_compound = !a.args().is_empty() && a.op().binder_arity().is_none();
    if a == b {
        Term::truth(true)
    } else if is_compound && a.op() == b.op() && types(a) == types(b) {
        Term::all(a.args().iter().zip(b.args()).map(|(a, b)| equations(*a, *b)))
    } else if a.ty() == Type::Predicate {
        a.iff(b)
    } else {
        a.equals(b)
    }
}

/// With `⊤` for each predicate that only states a type.
fn without_types(term: Term) -> Term {
    match term.view() {
        (Op::In | Op::Subset, &[_, set]) if set.is_universe() => Term::truth(true),
        _ => term.map_args(without_types),
    }
}

/// A formula that implies `p ⇔ q`. `of_atoms` makes one where no connective is left to take apart.
fn differences(p: Term, q: Term, of_atoms: fn(Term, Term) -> Term) -> Term {
    let pairwise =
        |ps: &[Term], qs: &[Term]| Term::all(ps.iter().zip(qs).map(|(p, q)| differences(*p, *q, of_atoms)));
    match (p.op(), q.op()) {
        _ if p == q => Term::truth(true),
        (Op::Not, Op::Not) | (Op::Implies, Op::Implies) | (Op::Iff, Op::Iff) => pairwise(p.args(), q.args()),
        (Op::Forall, Op::Forall) | (Op::Exists, Op::Exists) if have_same_variables(p, q) => {
            Term::forall(p.binding().0, pairwise(p.binding().1, q.binding().1))
        }
        (op @ (Op::And | Op::Or), _) => {
            let (ps, qs) = (operands(op, p), operands(op, q));
            let own = |these: &[Term], others: &[Term]| -> (Vec<Term>, Vec<Term>) {
                these.iter().filter(|part| !others.contains(part)).partition(|part| is_compound(**part))
            };
            let ((p_compound, p_simple), (q_compound, q_simple)) = (own(&ps, &qs), own(&qs, &ps));
            let join = if op == Op::And { Term::all } else { Term::any };
            if p_compound.len() == q_compound.len() {
                of_atoms(join(p_simple), join(q_simple)).and(pairwise(&p_compound, &q_compound))
            } else {
                join([p_simple, p_compound].concat()).iff(join([q_simple, q_compound].concat()))
            }
        }
        _ => of_atoms(p, q),
    }
}

fn have_same_variables(p: Term, q: Term) -> bool {
    let (ours, theirs) = (p.binding().0, q.binding().0);
    ours.len() == theirs.len() && ours.iter().all(|variable| theirs.contains(variable))
}

fn operands(op: Op, formula: Term) -> Vec<Term> {
    if formula.is(op) {
        formula.args().iter().flat_map(|part| operands(op, *part)).collect()
    } else {
        vec![formula]
    }
}

fn is_compound(formula: Term) -> bool {
    matches!(formula.op(), Op::And | Op::Or | Op::Implies | Op::Iff | Op::Forall | Op::Exists)
}
