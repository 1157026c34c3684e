//! Names and hypotheses of each kind of obligation.

mod support;

use support::{Scratch, prove};

fn names(model: &str, component: &str) -> String {
    let all = Scratch::with(model).run("obligations p --format json").exits(0).names();
    all.iter().filter_map(|name| name.strip_prefix(&format!("{component}/"))).collect::<Vec<_>>().join(" ")
}

const ABSTRACT: &str = "
machine A variables x y invariants @i x ∈ ℕ ∧ y ∈ ℕ events
  event INITIALISATION then @a x, y ≔ 0, 0 end
  event one any p where @g p ∈ 1‥5 then @a y :∈ 0‥p end
  event left where @g x < 3 then @a x ≔ x + 1 end
  event right where @g x > 7 then @a x ≔ x + 1 end
end";

fn refining(events: &str) -> String {
    format!(
        "{ABSTRACT} machine C refines A variables x z invariants @z z = y events event INITIALISATION then @a x, z ≔ 0, 0 end {events} end"
    )
}

#[test]
fn witnesses_merges_and_frames() {
    let model = refining(
        "event one refines one any q where @g q ∈ 2‥4 theorem @t 8 ÷ q > 1 with @p p ∈ {8 ÷ q} @y' y' = z' then @a z :∣ z' ∈ 0‥2 @b x ≔ x end
         event both refines left right where @g x = 1 ∨ x = 9 then @a x ≔ x + 1 end",
    );
    let expected = "INITIALISATION/z/INV INITIALISATION/a/SIM one/t/WD one/t/THM one/p/WWD one/p/WFIS one/z/INV one/g/GRD one/a/SIM one/x/EQL one/a/FIS both/MRG";
    assert_eq!(names(&model, "C"), expected);
    prove(&model).exits(0);
}

#[test]
fn parts_without_a_witness_stay_together() {
    let good = refining("event one refines one then @a z ≔ 4 end");
    assert_eq!(names(&good, "C"), "INITIALISATION/z/INV INITIALISATION/a/SIM one/REF");
    prove(&good).exits(0);
    assert_eq!(prove(&good.replace("z ≔ 4", "z ≔ 6")).exits(1).with_verdict("refuted"), ["C/one/REF"]);
}

#[test]
fn variants_of_each_kind() {
    let machine = |variant: &str| {
        format!(
            "machine M variables m n s invariants @i m ∈ ℕ ∧ n ∈ ℕ ∧ s ⊆ 1‥9 variant {variant} events
               event INITIALISATION then @a m, n, s ≔ 5, 5, 1‥9 end
               convergent event c any k where @g k ∈ s ∧ m > 0 then @a m, n, s ≔ m − 1, n + 1, s ∖ {{k}} end
               anticipated event w where @g n > 0 then @a n ≔ n − 1 end
             end"
        )
    };
    let own = |variant: &str| {
        names(&machine(variant), "M")
            .split(' ')
            .filter(|name| !name.ends_with("INV"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(own("card(s)"), "VWD c/NAT c/VAR");
    assert_eq!(own("s"), "FIN c/VAR");
    assert_eq!(
        own("@major m @minor 2 ∗ m + n"),
        "c/major/NAT c/major/VAR c/minor/NAT c/minor/VAR w/minor/VAR"
    );
    for variant in ["card(s)", "s", "@major m @minor n"] {
        prove(&machine(variant)).exits(0);
    }
    assert_eq!(prove(&machine("@major n @minor m")).exits(1).with_verdict("refuted"), ["M/c/major/VAR"]);
}

#[test]
fn a_theorem_sees_only_what_precedes_it() {
    let run =
        prove("context C constants k axioms @a k ∈ ℕ theorem @early k > 4 @b k = 7 theorem @late k > 5 end");
    assert_eq!(
        (run.with_verdict("refuted"), run.with_verdict("proved")),
        (vec!["C/early/THM".into()], vec!["C/late/THM".into()])
    );
}

#[test]
fn initialisation_assumes_no_invariant() {
    let run = prove(
        "context K constants k axioms @a k ∈ ℤ end machine M sees K variables x invariants @i x = 1 ∧ k > 0 events event INITIALISATION then @a x ≔ 1 end end",
    );
    assert_eq!(run.with_verdict("refuted"), ["M/INITIALISATION/i/INV"]);
}

#[test]
fn wd_and_fis_assume_no_after_value() {
    let abstraction =
        "machine A variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end
                         event e then @a x :∈ {1} end event f any p where @g p > 0 then @a x :∈ {p} end end";
    let run = prove(&format!(
        "{abstraction} machine C refines A variables x events event INITIALISATION extends INITIALISATION end
           event e refines e then @b x :∣ 1 ÷ x' = 1 end
           event f refines f with @p p ∈ {{x'}} ∧ p > 0 then @b x :∣ x' > 0 ∧ x' < 1 end end"
    ));
    assert_eq!(run.with_verdict("refuted"), ["C/e/b/WD", "C/f/b/FIS"]);
}

#[test]
fn a_trivially_feasible_witness_keeps_its_wwd() {
    let run = prove(&refining("event one refines one with @p p = 5 ÷ x @y' y' = 0 then @a z ≔ 0 end"));
    assert!(run.with_verdict("refuted").contains(&"C/one/p/WWD".to_owned()));
}

#[test]
fn witnesses_that_contradict_each_other_are_infeasible() {
    let run = prove(&refining(
        "event one refines one with @p p = y' + 1 @y' y' ∈ 0‥9 ∧ y' = p + 1 then @a z ≔ 99 end",
    ));
    assert!(run.with_verdict("refuted").iter().any(|name| name.ends_with("/WFIS")), "{}", run.out);
}

#[test]
fn a_copied_action_whose_guard_is_only_under_ref_keeps_its_fis() {
    let scratch = Scratch::with(
        "machine A variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end event e where @g x > 0 then @a x :∈ 1‥x end end
         machine C refines A variables x events event INITIALISATION extends INITIALISATION end event e refines e then @a x :∈ 1‥x end end",
    );
    assert_eq!(
        scratch.run("prove p --refinement conjugate --format json").exits(1).with_verdict("refuted"),
        ["C/e/a/FIS"]
    );
}

#[test]
fn an_action_that_follows_a_dropped_one_is_still_simulated() {
    let run = prove(
        "machine A variables d x y invariants @i d ∈ ℤ ∧ x ∈ ℤ ∧ y ∈ ℤ events event INITIALISATION then @d d ≔ 0 @x x ≔ 0 @y y ≔ 0 end end
         machine C refines A variables x y events event INITIALISATION then @x x ≔ 0 @y y ≔ 1 end end",
    );
    assert_eq!(run.with_verdict("refuted"), ["C/INITIALISATION/y/SIM"]);
}

#[test]
fn proofs_list_the_unproved_theorems_that_they_rest_on() {
    let run = prove(
        "context C constants k m axioms @a k ∈ ℕ ∧ m = 2 theorem @wrong k > 4 theorem @next k > 3 theorem @apart m > 1 end",
    );
    assert_eq!(run.entry("C/next/THM")["assumes"], serde_json::json!(["C/wrong/THM"]));
    assert_eq!(
        run.json()["summary"]["proved_assuming"].as_u64().unwrap()
            + run.json()["summary"]["proved"].as_u64().unwrap(),
        2
    );
}

#[test]
fn simplified_sequents_and_the_typed_tree_can_be_printed() {
    let scratch =
        Scratch::with("context C sets S constants a axioms @a a ⊆ S theorem @t card(a ∪ ∅) ≥ 1 + 1 end");
    scratch.run("obligations p --simplified --only THM").says("⊢ 2 ≤ card(a)");
    assert_eq!(
        scratch.run("check p --format json").json()["components"][0]["context"]["constants"][0]["type"],
        "ℙ(S)"
    );
    ron::from_str::<ron::Value>(&scratch.run("check p --format ron").exits(0).out).unwrap();
}

#[test]
fn feasibility_never_leans_on_a_witness_that_is_linked_to_an_after_value() {
    for action in ["z :∈ 1‥z", "z :∈ 1‥z + 0"] {
        let run = prove(&format!(
            "machine A variables x z invariants @i x ∈ ℤ ∧ z ∈ ℤ events event INITIALISATION then @a x, z ≔ 0, 0 end
               event e any p where @g p ∈ 1‥z then @a x :∈ ℤ @b z :∈ 1‥z end end
             machine B refines A variables z events event INITIALISATION then @a z ≔ 0 end
               event e refines e with @p p ∈ 1‥z @x' x' ≥ p + z' then @b {action} end end"
        ));
        assert_eq!(run.exits(1).with_verdict("refuted"), ["B/e/b/FIS"]);
    }
}

#[test]
fn a_union_of_iterates_stops_at_a_repeat_only_over_the_counter() {
    let run = prove(
        "context C constants f p axioms @f f ∈ BOOL × ℕ × ℕ → ℙ(ℤ)
           @base ∀a, b · a ∈ BOOL ∧ b ∈ ℕ ⇒ f(a ↦ 0 ↦ b) = {b ÷ 20}
           @step ∀a, n, b · a ∈ BOOL ∧ n ∈ ℕ ∧ b ∈ ℕ ⇒ f(a ↦ n + 1 ↦ b) = f(a ↦ n ↦ b)
           @p p = TRUE ↦ 0
           theorem @true card((⋃n · n ∈ ℕ ∣ f(p ↦ n)) ∩ (0‥5)) = 6 end",
    );
    assert_eq!(run.with_verdict("refuted"), [""; 0]);
}
