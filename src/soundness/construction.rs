//! The goals that `construct` puts in place of an `∃`, against `eval`.

use super::random::{Generator, carriers};
use super::seeds;
use crate::prove::{Task, construct};
use crate::simplify::normalise;
use crate::term::{Op, Term};

/// An `∃` over a function and a set, with random demands of the forms that are taken apart.
fn specification(random: &mut Generator) -> Term {
    let [s, t] = carriers();
    // These hide the instance's names, so any random formula may mention them.
    let [f, a, x, y] =
        [("f", s.relation(t)), ("a", s.set()), ("x", s), ("y", t)].map(|(n, ty)| Term::var(n, ty));
    let mut parts = vec![f.member_of(random.relations(f.ty(), 0))];
    for _ in 0..random.rng.usize(1..4) {
        let (condition, argument) = (random.predicate(0), random.expression(s, 0));
        let at = |argument: Term, random: &mut Generator| {
            let demand = y.member_of(random.expression(t.set(), 1));
            demand.substitute(&[(y, f.apply(argument))])
        };
        parts.push(match random.rng.u8(..6) {
            0 => Term::forall(&[x], condition.implies(at(x, random))),
            1 => Term::forall(&[x], at(x, random).or(at(argument, random))),
            2 => at(argument, random),
            3 => f.subset_of(random.expression(f.ty(), 1)),
            4 => Term::forall(&[x], x.member_of(a).iff(condition)),
            _ => condition.implies(a.equals(random.expression(a.ty(), 1))),
        });
    }
    normalise(Term::exists(&[f, a], Term::all(parts)))
}

#[test]
fn no_instance_satisfies_the_new_goals_and_falsifies_the_old() {
    let mut falsified = 0;
    for seed in seeds(6_000) {
        let mut random = Generator { total: true, ..Generator::new(seed) };
        let goal = specification(&mut random);
        let mut evaluator = random.instance(&random.names.clone());
        for way in construct(&Task::bare(goal)).unwrap().map(Result::unwrap).filter(|_| goal.is(Op::Exists)) {
            let claim =
                |task: &Task| Term::forall(&task.fixed, Term::all(task.assumed.clone()).implies(task.goal));
            let stronger = Term::all(way.iter().map(claim));
            if evaluator.holds(goal) == Ok(false) {
                assert_ne!(evaluator.holds(stronger), Ok(true), "seed {seed}: {goal} from {stronger}");
                falsified += 1;
            }
        }
    }
    assert!(falsified > 200, "only {falsified} false goals");
}
