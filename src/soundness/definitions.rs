//! Random specifications, many of them flawed. What the kernel writes for the others must be true of trees.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::{evaluator, seeds};
use crate::eval::{Stop, Theory};
use crate::kernel::instance;
use crate::kernel::specification::*;
use crate::term::{Op, Term, Type};

fn datatype(name: &'static str, rng: &mut Rng) -> Datatype {
    let [d, e] = ["D", "E"].map(Term::carrier_type);
    let types = [Type::Bool, Type::Bool, Type::Int, d, d, e, Type::Bool.pair(e), Type::Bool.set()];
    // Now and then two have one name.
    let fresh = |rng: &mut Rng| Term::var(&format!("c{}", rng.u8(..40)), d).name();
    let mut constructors = Vec::new();
    for _ in 0..rng.usize(1..4) {
        let (name, count) = (fresh(rng), rng.usize(..3));
        let field = |index| (fresh(rng), Term::var(&format!("x{index}"), rng.choice(types).unwrap()));
        constructors.push(Constructor { name, fields: (0..count).map(field).collect() });
    }
    Datatype { name, value: Term::var("d", Term::carrier_type(name)), constructors }
}

/// `f` and `g`, which may call each other, at any term of the right type.
fn function(name: &'static str, datatype: &Datatype, rng: &mut Rng) -> Function {
    let (a, subject) = (Term::var("a", Type::Int), datatype.value);
    let constant = |name| Constant::new(name, &[a, subject], Type::Int);
    let mut constructors: Vec<&Constructor> = datatype.constructors.iter().collect();
    constructors.extend(rng.choice(&datatype.constructors).filter(|_| rng.u8(..8) == 0));
    let mut cases = Vec::new();
    for constructor in constructors {
        let built = datatype.constant(constructor);
        let destructors =
            datatype.destructors(constructor).into_iter().map(|destructor| destructor.applied());
        let mut terms: Vec<Term> = built.arguments.iter().copied().chain(destructors).collect();
        terms.extend(rng.choice([subject, built.applied()]).filter(|_| rng.u8(..5) == 0));
        terms.retain(|term| term.ty() == subject.ty());
        let mut value = if rng.bool() { a } else { Term::number(rng.u8(..3)) };
        for _ in 0..rng.usize(1..3) {
            let Some(&operand) = rng.choice(&terms) else { break };
            let callee = rng.choice([name, name, "f", "g"]).unwrap();
            value = Op::Add.of([Term::number(1), constant(callee).at(&[value, operand])]);
        }
        cases.push(Case { constructor: constructor.name, variables: built.arguments, value });
    }
    Function { constant: constant(name), subject: 1, cases }
}

/// A closed term of the type, unless it has none with so few levels of constructors.
fn ground(ty: Type, levels: usize, datatypes: &[Datatype], rng: &mut Rng) -> Option<Term> {
    let mut of = |ty: Type| ground(ty, levels, datatypes, rng);
    match ty {
        Type::Pair(left, right) => Some(of(*left)?.maps_to(of(*right)?)),
        Type::Set(element) => Some(Op::Extension.of([of(*element)?, of(*element)?])),
        Type::Int => Some(Term::number(rng.u8(..3))),
        Type::Bool => Some(Op::Boolean(rng.bool()).of([])),
        _ => {
            let (datatype, levels) = (datatypes.iter().find(|d| d.value.ty() == ty)?, levels.checked_sub(1)?);
            let mut constants: Vec<Constant> =
                datatype.constructors.iter().map(|c| datatype.constant(c)).collect();
            rng.shuffle(&mut constants);
            constants.iter().find_map(|constant| {
                let fields =
                    constant.arguments.iter().map(|field| ground(field.ty(), levels, datatypes, rng));
                Some(constant.at(&fields.collect::<Option<Vec<Term>>>()?))
            })
        }
    }
}

/// The theory in which the datatypes' values are trees, and the first equation that fits gives a function's value.
fn trees(definitions: &Definitions) -> Theory {
    let mut theory = Theory::default();
    for Characteristic { aspect, formula, .. } in definitions.formulas() {
        match aspect {
            Aspect::Cases(constructors) => theory.add_datatype(constructors),
            Aspect::Enumeration => {
                theory.add_datatype(&Vec::from_iter(formula.args()[1..].iter().map(|part| part.arg(0))));
            }
            Aspect::Equation => theory.add_equation(*formula),
            _ => {}
        }
    }
    theory
}

#[test]
fn what_the_kernel_writes_is_true_of_trees() {
    let mut counts = BTreeMap::<String, usize>::new();
    let mut count = |what: String| {
        *counts.entry(what.chars().take_while(char::is_ascii_alphabetic).collect()).or_default() += 1
    };
    for seed in seeds(1_500) {
        let rng = &mut Rng::with_seed(seed);
        let datatypes = ["D", "E"].map(|name| datatype(name, rng));
        let functions = ["f", "g"].map(|name| Specification::Recursive(function(name, &datatypes[0], rng)));
        let all = [datatypes.clone().map(Specification::Datatype), functions].concat();
        let have_values = datatypes.iter().all(|d| ground(d.value.ty(), 2, &datatypes, rng).is_some());
        let definitions = match Definitions::new(&Vec::from_iter(&all)) {
            Ok(definitions) => definitions,
            Err(flaw) => {
                assert!(!(have_values && matches!(flaw, Flaw::NoValues(_))), "seed {seed}");
                count(format!("{flaw:?}"));
                continue;
            }
        };
        assert!(have_values, "seed {seed}");
        let theory = Arc::new(trees(&definitions));
        for Characteristic { aspect, formula, .. } in definitions.formulas() {
            let variables = if formula.is(Op::Forall) { formula.binding().0 } else { &[] };
            let value = |variable: &Term| (*variable, ground(variable.ty(), 3, &datatypes, rng).unwrap());
            let values: Vec<(Term, Term)> = variables.iter().map(value).collect();
            let claim = if values.is_empty() { *formula } else { instance(*formula, &values).unwrap() };
            let mut evaluator = evaluator(2);
            (evaluator.theory, evaluator.fuel) = (theory.clone(), 20_000);
            match evaluator.holds(claim) {
                Ok(true) => count(format!("{aspect:?}")),
                // A recursion that does not end stops in this way too.
                Err(Stop::TooLarge | Stop::OutOfFuel) if *aspect != Aspect::Equation => {}
                other => panic!("seed {seed}: {claim} is {other:?}"),
            }
        }
    }
    let wanted = "Cases Enumeration Equation Induction DefinedTwice NoValues NotStructural SecondCase Stray";
    assert!(wanted.split(' ').all(|what| counts.get(what) >= Some(&20)), "{counts:?}");
}
