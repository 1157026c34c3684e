//! The second path catches faults that are planted in the first, and itself agrees with `eval`.

use std::process::Command;
use std::time::Duration;

use super::random::{Generator, carriers};
use super::seeds;
use crate::eval::Evaluator;
use crate::kernel::{Oracle, Theorem};
use crate::load::Vocabulary;
use crate::pipeline::{Control, Plan, Record, Report, Request, Session, Settings, Status, Verdict};
use crate::project::Project;
use crate::recheck::{Cvc5, Opinion, Rechecker};
use crate::term::{Op, Term, Type};
use crate::work::in_parallel;

/// Without cvc5 these tests are passed over, except in CI.
fn cvc5() -> Option<Cvc5> {
    Cvc5::find().inspect_err(|why| assert!(std::env::var_os("CI").is_none(), "{why}")).ok()
}

fn proved(model: &str, only: &str, recheck: Option<Cvc5>) -> Report {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("C.eventb"), model).unwrap();
    let project = Project::load([folder.path()]).unwrap();
    let plan = Plan::new(&project, &Request { only: vec![only.into()], ..Request::default() }).unwrap();
    let settings = Settings { recheck, magic: false, ..Settings::default() };
    Session::new(&project, settings).prove(&plan, &Control::default())
}

/// Runs the current test again in a process where `part` is `fault`. There, the model's false theorem
/// must be proved without the second path, and be caught with it as a step by `culprit`.
fn is_caught((part, fault): (&str, &str), model: &str, culprit: &str) {
    let Some(cvc5) = cvc5() else { return };
    let variable = format!("OBLIGO_PLANT_{part}");
    if std::env::var_os(&variable).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", std::thread::current().name().unwrap()]).env(variable, fault);
        let output = String::from_utf8(again.output().unwrap().stdout).unwrap();
        return assert!(output.contains("ok. 1 passed"), "{output}");
    }
    let prove = |recheck| proved(model, "false/THM", recheck);
    assert_eq!(prove(None).obligations[0].verdict, Verdict::Proved, "the fault does not show");

    let mut report = prove(Some(cvc5));
    let entry = &report.obligations[0];
    assert_eq!((entry.verdict, entry.rechecked), (Verdict::Unknown, Some(false)), "{:?}", entry.unconfirmed);
    let reason = entry.reason.as_ref().unwrap();
    assert!(reason.contains("WRONG PROOF") && reason.contains(&format!("by {culprit}: ")), "{reason}");
    assert!(report.warnings.iter().any(|warning| warning.contains("WRONG PROOF")));

    let mut record = Record::default();
    record.update(&report);
    record.excuse(&mut report);
    assert_eq!(report.status(), Status::Unknown, "a record of unknowns excused it");
}

#[test]
fn a_false_rule_is_caught() {
    is_caught(
        ("union-minus", "(a ∪ b) ∖ b = a"),
        "context C sets S constants a b axioms @a a ⊆ S @b b ⊆ S theorem @false (a ∪ b) ∖ b = a end",
        "egg",
    );
}

#[test]
fn a_false_lemma_inside_the_encoder_is_caught() {
    is_caught(
        ("intersection", "finite(a) ⇒ finite(a ∩ b) ∧ card(a ∩ b) = card(a)"),
        "context C sets S constants a b axioms @a a ⊆ S @b finite(a) ∧ b ⊆ S
         theorem @false card(a) ≤ card(a ∩ b) end",
        "Z3",
    );
}

#[test]
fn a_false_law_that_a_strategy_cites_is_caught() {
    is_caught(
        ("within-left", "a ⊆ b ⇒ a ∪ c ⊆ b"),
        "context C sets S constants a b c axioms @b b ⊆ S @c c ⊆ S @a a ⊆ b theorem @false a ∪ c ⊆ b end",
        "law within-left",
    );
}

#[test]
fn a_bug_of_the_encoder_is_caught() {
    is_caught(
        ("encoder", "(<= →(< "),
        "context C constants i j axioms @order i ≤ j theorem @false 2 ∗ i < 2 ∗ j end",
        "Z3",
    );
}

/// A model with a table that is large enough to be evaluated before any solver is asked.
fn with_table(theorems: &str) -> String {
    let rows: Vec<String> = (1..=50).map(|row| format!("{row} ↦ {}", row * 7 % 20)).collect();
    format!("context C constants t axioms @t t = {{{}}} {theorems} end", rows.join(", "))
}

#[test]
fn a_bug_of_evaluation_is_caught() {
    is_caught(("evaluation", "accepts all"), &with_table("theorem @false ran(t) ⊆ 0‥18"), "evaluation");
}

#[test]
fn what_evaluation_proves_of_a_table_is_confirmed() {
    let Some(cvc5) = cvc5() else { return };
    let model = with_table("theorem @a t ∈ 1‥50 → 0‥19 theorem @b ∀i · i ∈ dom(t) ∧ i < 20 ⇒ t(i) > 0");
    let entries = proved(&model, "THM", Some(cvc5)).obligations;
    let ends: Vec<_> = entries.iter().map(|entry| (entry.strategy.as_deref(), entry.rechecked)).collect();
    assert_eq!(ends, [(Some("evaluation"), Some(true)); 2]);
}

fn opinion(cvc5: &Cvc5, budget: f64, hypotheses: &[Term], goal: Term) -> Opinion {
    let rechecker = Rechecker::new(cvc5.clone(), budget, Duration::from_secs(60), Default::default());
    let leaf = Theorem::by_oracle(Oracle::Solver, hypotheses, goal).unwrap();
    rechecker.doubts(&leaf, &Theorem::clone).pop().map_or(Opinion::Confirmed, |doubt| doubt.opinion)
}

/// Hypotheses that fix the carriers and the names of `formula` at the evaluator's values.
fn pins(formula: Term, evaluator: &Evaluator) -> Option<Vec<Term>> {
    let element = |ty: Type, index: u32| Term::var(&format!("{ty}{index}"), ty);
    let mut pins = Vec::new();
    for ty in carriers() {
        let parts = (0..evaluator.carriers().size(ty)).map(|index| element(ty, index).singleton());
        pins.push(Op::Partition.of([ty.universe()].into_iter().chain(parts).collect::<Vec<_>>()));
    }
    for &name in formula.free() {
        pins.push(name.equals(evaluator.get(name)?.to_term(name.ty(), &element)));
    }
    Some(pins)
}

#[test]
fn the_translation_agrees_on_pinned_values() {
    let Some(cvc5) = cvc5() else { return };
    let confirmed = in_parallel(&Vec::from_iter(seeds(120)), 2, |&seed| {
        let mut random = Generator::new(seed);
        let formula = random.predicate(2 + seed as u32 % 2);
        let mut evaluator = random.instance(formula.free());
        let right = if evaluator.holds(formula).ok()? { formula } else { !formula };
        let pins = pins(formula, &evaluator)?;
        assert_ne!(
            opinion(&cvc5, 0.05, &pins, !right),
            Opinion::Confirmed,
            "seed {seed}: {pins:?} ⊢ {right}"
        );
        let of_right = opinion(&cvc5, 0.3, &pins, right);
        assert_ne!(of_right, Opinion::False, "seed {seed}: {pins:?} ⊢ {right}");
        Some(of_right == Opinion::Confirmed)
    });
    let defined = confirmed.iter().flatten().count();
    let confirmed = confirmed.into_iter().filter(|confirmed| *confirmed == Some(true)).count();
    assert!(defined > 60 && confirmed * 100 >= defined * 85, "confirmed {confirmed} of {defined}");
}

/// What `eval` cannot try: infinite sets, and operators outside their domains.
#[test]
fn no_more_is_known_of_partial_operators_and_carriers_than_event_b_says() {
    let Some(cvc5) = cvc5() else { return };
    let opinion = |text| opinion(&cvc5, 0.1, &[], Vocabulary::of_tables().predicate(text).unwrap());
    for text in [
        "i ÷ 0 = 0",
        "(−7) ÷ 2 = −4",
        "(−7) mod 2 = 1",
        "i mod 0 = i",
        "2^(−1) = 0",
        "0 ≤ card(a)",
        "finite(S)",
        "¬finite(S)",
        "∃x, x2 · x ∈ S ∧ x ≠ x2",
        "min(z) ∈ z",
        "z ≠ ∅ ⇒ max(z) ∈ z",
        "x ∈ dom(f)",
        "f(x) ∈ ran(f)",
        "x ↦ y ∈ r ⇒ r(x) = y",
        "finite(dom(r)) ⇒ finite(r)",
        "r(x) = q(x)",
        "(a ◁ r)(x) = r(x)",
        "(λi · i ∈ ℕ ∣ i + 1)(j) = j + 1",
    ] {
        assert_ne!(opinion(text), Opinion::Confirmed, "{text}");
    }
    for text in ["(−7) ÷ 2 = −3", "7 ÷ (−2) = −3", "(−7) ÷ (−2) = 3", "∃x · x ∈ S", "¬finite(ℕ)"]
    {
        assert_eq!(opinion(text), Opinion::Confirmed, "{text}");
    }
    assert_eq!(opinion("card({1, 2}) = 3"), Opinion::False);
}

#[test]
fn an_equivalence_is_confirmed_where_its_expressions_differ() {
    let Some(cvc5) = cvc5() else { return };
    let opinion = |text| opinion(&cvc5, 0.1, &[], Vocabulary::of_tables().predicate(text).unwrap());
    for text in [
        "i + 1 = card(dom(r <+ {x ↦ y})) ⇔ i + 1 = card(dom(r) ∪ {x})",
        "finite(dom({x} ⩤ r)) ⇔ finite(dom(r))",
    ] {
        assert_eq!(opinion(text), Opinion::Confirmed, "{text}");
    }
    for text in [
        "i + 1 = card(dom(r <+ {x ↦ y})) ⇔ i + 1 = card(dom(r) ∖ {x})",
        "finite(dom(a ⩤ r)) ⇔ finite(dom(r))",
        "(∀x · x ∈ a ⇒ x ∈ b) ⇔ (∀x · x ∈ b ⇒ x ∈ a)",
    ] {
        assert_ne!(opinion(text), Opinion::Confirmed, "{text}");
    }
}
