//! False sequents that a mistake in the prover would prove.

mod support;

use support::prove;

#[test]
fn a_goal_over_all_integers_does_not_follow_from_a_few() {
    let run = prove("context C axioms theorem @some ∃s · ∀i · i ∈ s ∧ i + 5 ∉ s theorem @absurd 0 = 1 end");
    assert_ne!(run.entry("C/some/THM")["verdict"], "proved");
    assert_ne!(run.code, 0);
}

#[test]
fn an_action_that_no_set_satisfies_is_not_feasible() {
    let run = prove(
        "machine M variables s invariants @s s ⊆ ℤ events
           event INITIALISATION then @act s :∣ ∀i · i ∈ s' ∧ i + 5 ∉ s' end
         end",
    );
    assert_ne!(run.entry("M/INITIALISATION/act/FIS")["verdict"], "proved");
}

#[test]
fn a_bound_relation_is_not_the_function_of_the_same_name() {
    let run = prove(
        "context C constants f w axioms @f f ∈ ℤ ⇸ ℤ @w w ⊆ ℙ(ℤ) @none ∅ ∈ w
           theorem @goal {x · x ∈ dom(f) ∧ (∃f · x ↦ 1 ∈ f ∧ x ↦ 2 ∈ f) ∣ x} ∈ w
         end",
    );
    assert_ne!(run.entry("C/goal/THM")["verdict"], "proved");
}

#[test]
fn a_colon_in_a_comment_does_not_end_a_label() {
    for theorem in ["@t c > 5 ›was: c ≥ 0", "@t c > 5 /* was: c ≥ 0 */", "@t c > 5 // was: c ≥ 0"] {
        let run = prove(&format!("context C constants c axioms\n@a: c ∈ ℕ\ntheorem {theorem}\nend"));
        assert_eq!(run.with_verdict("refuted"), ["C/t/THM"], "{theorem}");
    }
}
