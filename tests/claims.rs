//! Every refutation, example, fault and proposal rests on something that was checked.

mod support;

use support::{Run, Scratch, prove};

/// `f(k) = c + k`
const RECURSIVE: &str = "@f f ∈ ℕ → ℤ @base f(0) = c @step ∀n · n ∈ ℕ ⇒ f(n + 1) = f(n) + 1";

fn run(command: &str, model: &str) -> Run {
    Scratch::with(model).run(&format!("{command} p --format json"))
}

#[track_caller]
fn assert_unrefuted(model: &str) {
    assert_ne!(prove(model).entry("C/goal/THM")["verdict"], "refuted", "{model}");
}

#[test]
fn a_recursive_call_sees_no_binder_of_its_caller() {
    for goal in [
        "(∃f, c · c ∈ {0, 1} ∧ 0 ↦ c ∈ f ∧ (f = ∅ ∨ g(30) ≠ 35)) ⇔ c = 6",
        "(∃c, n · c ∈ {0, 1} ∧ n ∈ {2, 3} ∧ g(n + 28) ≠ n + 33) ⇔ c = 6",
        "{f · f ⊆ {1 ↦ 1} ∣ g(30)} = {35}",
    ] {
        assert_unrefuted(&format!(
            "context C constants f g c axioms @c c = 5 {RECURSIVE} @g g = f theorem @goal {goal} end"
        ));
    }
}

#[test]
fn a_recursive_function_forgets_the_constants_that_were_tried_before() {
    assert_unrefuted(&format!(
        "context C constants c f axioms @c c ∈ ℕ {RECURSIVE} theorem @goal ∀k · k ∈ ℕ ⇒ f(k) = c + k end"
    ));
    let absurd = format!("context C constants c f axioms @c c ∈ 0‥1 {RECURSIVE} @other f(1) ≠ c + 1 end");
    assert!(run("magic", &absurd).list("examples").is_empty());
}

#[test]
fn a_part_that_may_be_guarded_is_not_called_undefined() {
    let odd = "(∃k · x = 2 ∗ k + 1)";
    for (invariant, guard) in [
        (format!("∀x · x ∈ s ∧ {odd} ⇒ 1 ÷ x = 1"), "x = 0".to_owned()),
        (format!("{{x · x ∈ s ∧ {odd} ∧ 1 ÷ x = 1 ∣ x}} ⊆ s"), "x = 0".to_owned()),
        (
            "s ≠ ∅".to_owned(),
            "x ∈ s ∧ (∃k · k ∈ s ∧ x = 2 ∗ k + 1 ∧ (∃j · j ∗ j = k)) ∧ 1 ÷ x = 1".to_owned(),
        ),
        ("s ≠ ∅".to_owned(), format!("x ∈ s ∧ {odd} ∧ 1 ÷ x = 1")),
    ] {
        let model = format!(
            "machine M variables s invariants @s s ⊆ 0‥1 @i {invariant} events
               event INITIALISATION then @a s ≔ {{0}} end event idle end event e any x where @g {guard} end
             end"
        );
        assert_ne!(run("explore", &model).code, 1, "{model}");
    }
}

#[test]
fn a_counterexample_keeps_every_hypothesis_well_defined() {
    for axioms in [
        "@ab a ÷ b = 1 ∨ a = 0",
        "@ab a ≠ a ÷ b ⇒ a = 0",
        "@ab ∀n · n ∈ ℕ ⇒ n ÷ b = n ∨ a = 0",
        "@f f ∈ ℕ → ℤ @ab ∀n · n ∈ ℕ ⇒ f(n) = n ÷ b",
    ] {
        let f = if axioms.starts_with("@f") { "f" } else { "" };
        assert_unrefuted(&format!(
            "context C constants a b {f} axioms @a a ∈ ℤ @b b ∈ ℤ {axioms} theorem @goal b ∗ b > 0 end"
        ));
    }
}

#[test]
fn an_axiom_that_cannot_be_evaluated_is_not_taken_to_hold() {
    assert_unrefuted(
        "context C constants c axioms @c c ∈ ℤ @never ∃s · ∀i · i ∈ ℕ1 ⇒ i ∈ s ∧ finite(s)
           theorem @goal c = 7
         end",
    );
}

#[test]
fn a_false_theorem_hides_no_deadlock() {
    for (axiom, invariant) in [("", "theorem @t x > 0"), ("theorem @t low > 0", "")] {
        let model = format!(
            "context C constants low axioms @low low ∈ 0‥1 {axiom} end
             machine M sees C variables x invariants @x x ∈ low‥1 {invariant} events
               event INITIALISATION then @a x ≔ 1 end event down where @g x > 0 then @a x ≔ x − 1 end
             end"
        );
        assert_eq!(run("magic", &model).findings(), ["deadlock M"]);
    }
}

#[test]
fn only_an_instance_of_the_axioms_is_searched() {
    let model = "context C constants c axioms @c c ∈ ℕ @even ∃k · k > 50 ∧ c = 2 ∗ k end
                 machine M sees C variables x y invariants @x x ≤ c @y y ≤ c events
                   event INITIALISATION then @a x, y ≔ 100, 100 end event idle end
                 end";
    assert_ne!(run("explore", model).code, 1);
}

#[test]
fn a_trace_belongs_to_the_invariant_that_it_breaks() {
    let run = prove(
        "machine Lift0 variables a invariants @inv1 a ≤ 0 events
           event INITIALISATION then @a a ≔ 0 end event up then @a a ≔ 1 end
         end
         machine Lift refines Lift0 variables a x y invariants @inv1 x ≤ 0 @inv2 y ∈ ℤ events
           event INITIALISATION then @a a ≔ 0 @b x, y ≔ 0, 0 end
           event up extends up end event floor0 then @a x ≔ y end
         end",
    );
    assert_eq!(run.entry("Lift0/up/inv1/INV")["diagnosis"]["reachable"], true);
    assert_eq!(run.entry("Lift/floor0/inv1/INV")["diagnosis"]["reachable"], false);
}

#[test]
fn no_proposal_rests_on_a_false_theorem() {
    for (invariant, guard) in [("theorem @t x ≤ 5000", ""), ("", "where theorem @t x ≤ 5000")] {
        let model = format!(
            "machine M variables x y z invariants @x x ∈ ℕ @y y ∈ ℕ @z z ≤ 5000 {invariant} events
               event INITIALISATION then @a x, y, z ≔ 0, 0, 0 end
               event up {guard} then @a x, y ≔ x + 1, x end event copy then @a z ≔ y end
             end"
        );
        assert_eq!(prove(&model).entry("M/copy/z/INV")["diagnosis"]["proposals"], serde_json::json!([]));
    }
}

#[test]
fn a_constant_is_not_the_variable_that_an_included_machine_refined_away() {
    let model = "machine P0 variables y invariants @i y ∈ ℕ events event INITIALISATION then @a y ≔ 0 end end
        machine P refines P0 variables z invariants @g z = y events event INITIALISATION then @a z ≔ 0 end end
        context C constants y axioms @a y = −1 end
        machine T sees C
        includes P
        events event INITIALISATION synchronises INITIALISATION end end";
    prove(model).exits(0);
}

#[test]
fn a_cached_cause_does_not_outlive_a_change_to_the_assigned_variables() {
    let model = |assigned: &str| {
        format!(
            "machine M variables x y z invariants @x x ∈ 0‥5 @y y ∈ ℤ @z z ∈ ℤ events
               event INITIALISATION then @a x, y, z ≔ 0, 0, 0 end
               event e where @g y > 0 then @a x ≔ 6 end
               event f then @a {assigned} :∣ z' = 1 end end"
        )
    };
    let scratch = Scratch::new();
    for (assigned, is_reached) in [("z", false), ("z, y", true)] {
        scratch.write("p/m.eventb", model(assigned));
        let entry = scratch.run("prove p --format json").exits(1).entry("M/e/x/INV");
        assert_eq!(entry["diagnosis"]["reachable"], is_reached, "{assigned}");
    }
}
