//! Counterexamples, causes and cures.

mod support;

use serde_json::{Value, json};
use support::{COUNTER, Run, Scratch, prove};

fn run(command: &str, model: &str) -> Run {
    Scratch::with(model).run(&format!("{command} p --format json"))
}

/// The events of the trace in an obligation's diagnosis, or in a finding.
fn events(traced: &Value) -> String {
    let steps = traced["trace"].as_array().unwrap().iter();
    steps.map(|step| step["event"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// `B` refines `A`, whose `x` goes up to 3. `events` are its own, after INITIALISATION.
fn refinement(clauses: &str, events: &str) -> String {
    format!(
        "machine A variables x invariants @i x ∈ 0‥5 events event INITIALISATION then @a x ≔ 0 end
           event inc where @g x < 3 then @a x ≔ x + 1 end
           event low where @g x = 0 end event one where @g x = 1 end
           event pick any p where @g p ∈ x‥1 then @a x ≔ p end
         end
         machine B refines A variables x {clauses} events event INITIALISATION then @a x ≔ 0 end
           event up refines inc where @g x < 3 then @a x ≔ x + 1 end {events}
         end"
    )
}

#[test]
fn every_kind_gets_a_shortest_trace_and_explore_finds_it_too() {
    let refines = "refinement-violation";
    for (clauses, event, name, trace, finding) in [
        ("", "event e refines inc where @g x < 5 then @a x ≔ x + 1 end", "e/g/GRD", "up up up e", refines),
        ("", "event e refines inc where @g x < 3 then @a x ≔ 1 end", "e/a/SIM", "up e", refines),
        ("", "event e then @a x ≔ 0 end", "e/x/EQL", "up e", refines),
        ("", "event e refines low one where @g x < 3 end", "e/MRG", "up up e", refines),
        ("", "event e refines pick then @a x ≔ x end", "e/REF", "up up e", refines),
        ("", "event e refines pick with @p p ∈ x‥1 then @a x ≔ x end", "e/p/WFIS", "up up e", refines),
        ("variant x", "convergent event e where @g x = 2 end", "e/VAR", "up up e", "variant-violation"),
        ("variant 1 − x", "convergent event e end", "e/NAT", "up up e", "variant-violation"),
        ("", "event e then @a x :∈ {x} ∖ {2} end", "e/a/FIS", "up up e", "partial-action"),
        ("", "event e where @g 4 ÷ (x − 1) = 9 end", "e/g/WD", "up e", "ill-defined"),
    ] {
        let model = refinement(clauses, event);
        let diagnosis = &prove(&model).entry(&format!("B/{name}"))["diagnosis"];
        assert_eq!(events(diagnosis), format!("INITIALISATION {trace}"), "{name}");
        let explored = run("explore --machine B --no-deadlocks", &model).exits(1);
        assert!(explored.findings().contains(&format!("{finding} B e")), "{name}: {}", explored.out);
    }
    let stuck = run("prove --dlf", &refinement("", "")).entry("B/absolute/DLF");
    assert_eq!(events(&stuck["diagnosis"]), "INITIALISATION up up up");
    run("explore --machine B --no-deadlocks", &refinement("", "")).exits(0);
}

#[test]
fn a_wrong_refinement_shows_the_abstract_side_and_the_event_to_edit() {
    let wrong = refinement("", "\nevent e refines inc where @g x < 5 then @a x ≔ 1 end");
    let run = prove(&wrong);
    assert_eq!(run.entry("B/e/a/SIM")["diagnosis"]["expected"], json!([{"name": "x", "value": "2"}]));
    let guard = run.entry("B/e/g/GRD");
    assert_eq!((&guard["place"]["line"], &guard["diagnosis"]["edit"]["line"]), (&json!(2), &json!(8)));
    assert_eq!(guard["cures"][0]["additions"][0]["formula"], "x < 3");
}

#[test]
fn a_dropped_variable_is_followed_through_a_witness_that_leaves_a_choice() {
    let model = "machine A variables y invariants @y y ∈ ℕ events event INITIALISATION then @a y ≔ 0 end
                   event add any p where @g p ∈ ℕ then @a y ≔ y + p end event small where @g y < 2 end
                 end
                 machine B refines A events event INITIALISATION end
                   event add refines add with @p p ∈ 0‥2 end event small refines small end
                 end";
    Scratch::with(model).run("prove p").exits(1).says("1. add; abstract y = 2").says("2. small");
}

#[test]
fn a_far_failure_is_reached_by_a_walk_and_one_with_rare_values_by_z3() {
    let far = "machine M variables n a b c invariants @t a ∈ ℕ ∧ b ∈ ℕ ∧ c ∈ ℕ @n n ≤ 25 events
                 event INITIALISATION then @a n, a, b, c ≔ 0, 0, 0, 0 end event up then @a n ≔ n + 1 end
                 event ea then @a a ≔ a + 1 end event eb then @a b ≔ b + 1 end event ec then @a c ≔ c + 1 end
               end";
    let diagnosis = &prove(far).entry("M/up/n/INV")["diagnosis"];
    assert_eq!(diagnosis["found_by"], "random-walk");
    assert_eq!(events(diagnosis), format!("INITIALISATION{}", " up".repeat(26)));

    let rare = "machine M variables x y invariants @x x ∈ ℤ @y y ≠ 7654321 events
                  event INITIALISATION then @a x, y ≔ 0, 0 end
                  event set any v where @g v ∈ ℕ ∧ x = 0 then @a x ≔ v end event copy then @a y ≔ x end
                end";
    let diagnosis = &prove(rare).entry("M/copy/y/INV")["diagnosis"];
    assert_eq!(diagnosis["found_by"], "bounded-model-checking");
    assert_eq!(events(diagnosis), "INITIALISATION set copy");
    assert_eq!(diagnosis["trace"][1]["parameters"][0]["value"], "7654321");

    let explored = run("explore --max-states 100", far).exits(1);
    assert_eq!(explored.findings(), ["invariant-violation M up"]);
}

#[test]
fn a_reached_state_refutes_where_no_small_one_satisfies_the_invariants() {
    let model = "machine M variables s n invariants @s s ⊆ ℕ ∧ finite(s) @n n ∈ ℕ ∧ card(s) = n + 40 @max n ≤ 2 events
                   event INITIALISATION then @a s, n ≔ {i · i ∈ 1‥40 ∣ 3 ∗ i}, 0 end
                   event add any x where @g x ∈ ℕ ∖ s then @a s, n ≔ s ∪ {x}, n + 1 end
                 end";
    let entry = run("prove --only add/max", model).exits(1).entry("M/add/max/INV");
    assert_eq!((&entry["verdict"], &entry["reason"]), (&json!("refuted"), &Value::Null));
    assert_eq!(events(&entry["diagnosis"]), "INITIALISATION add add add");
}

#[test]
fn explore_names_the_axiom_that_it_cannot_satisfy() {
    let model = format!(
        "context C sets S constants f z axioms @f f ∈ S ↣ S @more z ∈ S ∖ ran(f) end {}",
        COUNTER.replace("machine Counter", "machine Counter sees C")
    );
    run("explore", &model).exits(3).says("no values were found for C/more");

    // The machine does not depend on that axiom, so its fault is shown all the same.
    let wrong = Scratch::with(&model.replace("n < 3", "n < 4"));
    wrong.run("prove p").exits(3).says("unchecked   C/more").says("1 unknown but probably false");
}

#[test]
fn explore_calls_a_search_complete_only_if_it_tried_every_choice() {
    let ending = |guard: &str| {
        let model = format!(
            "machine M variables x invariants @i x ∈ 0‥1 events event INITIALISATION then @a x ≔ 0 end
               event stay then @a x ≔ x end event e any p where @g {guard} then @a x ≔ 1 end end"
        );
        run("explore", &model).list("explored")[0]["instances"][0]["ending"].clone()
    };
    assert_eq!(ending("p ∈ 0‥9"), "complete");
    assert_eq!(ending("p ∈ ℕ ∧ p ∗ p = 1522756"), "partial");
    assert_eq!(ending("p = 0 ∧ (∀n · n ∗ n ≠ 2)"), "partial");
}

#[test]
fn sums_and_large_tables_get_values_and_only_the_needed_row_is_shown() {
    let rows: Vec<String> = (1..=400).map(|row| format!("{row} ↦ {}", 1000 - row)).collect();
    let model = format!(
        "context C sets A constants sum t axioms @a finite(A) @t t = {{{}}} @s sum ∈ (A ⇸ ℤ) → ℤ @none sum(∅) = 0
           @step ∀f, a, n · f ∈ A ⇸ ℤ ∧ a ∉ dom(f) ⇒ sum(f ∪ {{a ↦ n}}) = sum(f) + n
           theorem @row ∀i · i ∈ dom(t) ⇒ t(i) ≠ 700
         end",
        rows.join(", ")
    );
    Scratch::with(&model).run("prove p --only row/THM").exits(1).says("t = {300 ↦ 700, … 399 more}");
}

#[test]
fn a_function_that_copies_a_defined_one_gets_its_values() {
    let model = "context C constants n a p axioms @n n > 5 @a a ∈ 0‥n → ℕ @square ∀k · k ∈ 0‥n ⇒ a(k) = k ∗ k
                   @p p ∈ ℕ → ℕ @copy ∀k · k ∈ 0‥n ⇒ p(k) = a(k) theorem @t p(3) = 8 end";
    assert_eq!(prove(model).entry("C/t/THM")["verdict"], "refuted");
}

/// The verdict on a theorem that follows these declarations and axioms.
fn verdict(context: &str, theorem: &str) -> Value {
    let model = format!("context C {context} theorem @t {theorem} end");
    run("prove --only t/THM", &model).entry("C/t/THM")["verdict"].clone()
}

#[test]
fn sets_are_made_as_large_as_the_numbers_demand() {
    for (context, theorem) in [
        ("sets S constants s axioms @f finite(S) @s s ⊆ S @c card(s) ≤ 40", "card(s) ≠ 40"),
        ("constants s axioms @s s ⊆ ℕ @f finite(s) @c card(s) ≤ 15", "card(s) ≠ 15"),
        ("sets S constants n f axioms @n n ≥ 14 @f f ∈ S ⤖ 1‥n", "∀x · f(x) < n"),
        (
            "sets S constants A B axioms @f finite(S) @p partition(S, A, B) @a card(A) = 6 @b card(B) = 5",
            "S ⊆ A",
        ),
        (
            "constants n f axioms @n n > 40 @f f ∈ 1‥n → ℕ @up ∀i, j · i ∈ 1‥n ∧ j ∈ 1‥n ∧ i < j ⇒ f(i) < f(j)",
            "f(n) = f(1)",
        ),
    ] {
        assert_eq!(verdict(context, theorem), "refuted", "{context}");
    }
}

#[test]
fn a_trace_fills_a_set_to_its_capacity() {
    let model = "context C sets CAR axioms @f finite(CAR) end
        machine M sees C variables parked invariants @t parked ⊆ CAR @room card(parked) ≤ 20 events
          event INITIALISATION then @a parked ≔ ∅ end
          event enter any c where @g c ∈ CAR then @a parked ≔ parked ∪ {c} end
        end";
    let entry = prove(model).exits(1).entry("M/enter/room/INV");
    assert_eq!(events(&entry["diagnosis"]), format!("INITIALISATION{}", " enter".repeat(21)));
}

#[test]
fn carrier_sets_are_made_as_large_as_the_invariants_demand() {
    let model = "context C sets USER KEY constants a b c d e f g h staff
          axioms @p partition(staff, {a}, {b}, {c}, {d}, {e}, {f}, {g}, {h}) @t staff ⊆ USER end
        machine M sees C variables users key invariants @s staff ⊆ users @k key ∈ users ↣ KEY events
          event INITIALISATION then @a users, key :∣ users' = staff ∧ key' ∈ staff ↣ KEY end
          event join any u where @g u ∉ users then @a users ≔ users ∪ {u} end
        end";
    assert_eq!(run("prove --only join/k", model).entry("M/join/k/INV")["verdict"], "refuted");
}

#[test]
fn a_long_interval_can_be_made_of_the_sections_of_a_track() {
    let model = "context C constants SECTION axioms @s SECTION = {0‥19, 20‥39, 40‥59} end
        machine M sees C variables free at invariants @f free ∈ SECTION → BOOL @at at ∈ 0‥59 events
          event INITIALISATION then @a free, at :∣ free' ∈ SECTION → BOOL ∧ at' = 0 end
          event go any route p q n where @r route ⊆ free∼[{TRUE}] @u union(route) = p‥q @from at ∈ p‥q
            @far q − p > 30 @n n ∈ 0‥30 then @a at ≔ at + n end
        end";
    assert_eq!(run("prove --only go/at", model).entry("M/go/at/INV")["verdict"], "refuted");
}

#[test]
fn a_function_on_all_numbers_that_cannot_be_constant_is_a_shift() {
    let rising = "constants f axioms @f f ∈ ℕ → ℕ @up ∀x, y · x ∈ ℕ ∧ y ∈ ℕ ∧ x < y ⇒ f(x) < f(y)";
    assert_eq!(verdict(rising, "f(1) = f(0)"), "refuted");
    assert_eq!(verdict("constants f axioms @f f ∈ ℕ ↣ ℕ", "f(3) = 0"), "refuted");
    // No shift is onto ℤ, or has an upper bound, so none may count as a counterexample.
    assert_ne!(verdict("constants f axioms @f f ∈ ℕ ↠ ℤ", "ran(f) ∩ {−5} ≠ ∅"), "refuted");
    assert_ne!(verdict(&format!("{rising} @low ∀x · x ∈ ℕ ⇒ f(x) < 5000000"), "f(0) = 7"), "refuted");
}

#[test]
fn a_goal_that_needs_a_finite_set_names_just_that_set() {
    let model = "context C sets CAR SPACE end machine M sees C variables at invariants @t at ∈ CAR ⇸ SPACE
                   @room card(dom(at)) ≤ 3 events event INITIALISATION then @a at ≔ ∅ end end";
    let entry = prove(model).exits(3).entry("M/room/WD");
    assert_eq!(entry["cures"][0]["reason"], "it can be false only if CAR is infinite");
    let addition = &entry["cures"][0]["additions"][0];
    prove(
        &model.replace(
            "SPACE end",
            &format!("SPACE axioms @new {} end", addition["formula"].as_str().unwrap()),
        ),
    )
    .exits(0);

    let infinite = model.replace("SPACE end", "SPACE axioms @many ¬finite(CAR) end");
    assert_eq!(prove(&infinite).entry("M/room/WD")["cures"], Value::Null);
}

/// Pastes what `infer` finds for the model's `// new`, after which everything must be proved.
#[track_caller]
fn inferred(model: &str) -> Vec<Value> {
    let found = run("infer", model).exits(0).list("components");
    let additions = found[0]["additions"].as_array().unwrap();
    let line = |addition: &Value| {
        format!("@{} {}\n", addition["label"].as_str().unwrap(), addition["formula"].as_str().unwrap())
    };
    let lines: String = additions.iter().map(line).collect();
    prove(&model.replace("// new", &lines)).exits(0);
    additions.clone()
}

#[test]
fn a_linear_invariant_is_proposed_by_prove() {
    let model = "machine M variables a b invariants @t a ∈ ℕ ∧ b ∈ ℕ @i b ≤ 6 // new
                   events event INITIALISATION then @a a, b ≔ 0, 0 end
                   event e where @g a < 3 then @a a, b ≔ a + 1, b + 2 end end";
    let diagnosis = &prove(model).entry("M/e/i/INV")["diagnosis"];
    assert_eq!((&diagnosis["reachable"], &diagnosis["proposals"]), (&json!(false), &json!(["b = 2 ∗ a"])));
    assert_eq!(inferred(model).len(), 1);
}

#[test]
fn invariants_that_are_only_inductive_together_are_found() {
    let commit = "context C sets NODE end
        machine M sees C variables yes no committed aborted decided invariants
          @t yes ⊆ NODE ∧ no ⊆ NODE ∧ committed ⊆ NODE ∧ aborted ⊆ NODE ∧ decided ∈ BOOL
          @safe committed ≠ ∅ ⇒ aborted = ∅ // new
        events
          event INITIALISATION then @a yes, no, committed, aborted, decided ≔ ∅, ∅, ∅, ∅, FALSE end
          event agree any n where @g n ∉ no then @a yes ≔ yes ∪ {n} end
          event refuse any n where @g n ∉ yes then @a no ≔ no ∪ {n} end
          event decide where @g yes = NODE then @a decided ≔ TRUE end
          event commit any n where @g n ∈ NODE ∧ decided = TRUE then @a committed ≔ committed ∪ {n} end
          event abort any n where @g n ∈ NODE ∧ no ≠ ∅ then @a aborted ≔ aborted ∪ {n} end
        end";
    assert!(inferred(commit).len() > 1);
}

#[test]
fn a_quantified_invariant_goes_before_the_theorem_that_needs_it() {
    let model = "context C sets P end
        machine M sees C variables waiting ticket next invariants
          @t waiting ⊆ P ∧ ticket ∈ P → ℕ ∧ next ∈ ℕ // new
          theorem @fresh next ∉ ticket[waiting]
        events
          event INITIALISATION then @a waiting, ticket, next ≔ ∅, P × {0}, 0 end
          event take any p where @g p ∉ waiting then @a waiting, next ≔ waiting ∪ {p}, next + 1 @b ticket(p) ≔ next end
          event leave any p where @g p ∈ waiting then @a waiting ≔ waiting ∖ {p} end
        end";
    assert!(inferred(model).iter().all(|addition| addition["before"] == "fresh"));
}

#[test]
fn what_an_event_establishes_and_that_a_set_is_finite_are_candidates() {
    let halving =
        "machine M variables low mid high invariants @t low ∈ ℕ ∧ mid ∈ ℕ ∧ high ∈ ℕ @i low < high // new
        events event INITIALISATION then @a low, mid, high ≔ 0, 50, 100 end
          event up where @g low + 1 ≠ high then @a low, mid ≔ mid, (mid + high) ÷ 2 end
          event down where @g low + 1 ≠ high then @a high, mid ≔ mid, (low + mid) ÷ 2 end
        end";
    assert_eq!(inferred(halving).len(), 1);
    let counting = "context C sets S end machine M sees C variables s n invariants @t s ⊆ S ∧ n ∈ ℤ // new
        events event INITIALISATION then @a s, n ≔ ∅, 0 end
          event add any x where @g x ∈ S then @a s ≔ s ∪ {x} end event count then @a n ≔ card(s) end
        end";
    assert_eq!(inferred(counting)[0]["formula"], "finite(s)");
}

#[test]
fn infer_proposes_nothing_for_a_wrong_model_or_a_proved_one() {
    let wrong = run("infer", &COUNTER.replace("n < 3", "n < 4")).exits(1);
    assert!(wrong.list("components").is_empty());
    assert_eq!(events(&wrong.entry("Counter/up/inv1/INV")["diagnosis"]), "INITIALISATION up up up up");
    Scratch::with(COUNTER).run("infer p").exits(0).says("everything is proved as it stands");
}

#[test]
fn infer_does_not_call_a_model_with_errors_proved() {
    let project = Scratch::with(&COUNTER.replace("invariants", "invariants @lost n = nowhere"));
    let run = project.run("infer p").exits(2).says("1 error, so this is provisional");
    assert!(!run.out.contains("everything is proved"), "{}", run.out);
    assert_eq!(project.run("infer p --format json").list("errors").len(), 1);
}

#[test]
fn no_proposed_invariant_rests_on_a_false_one() {
    // `z = 0` follows from `x = 0`, which `e` breaks for one value of `c` that no search tries.
    let context = |theorem: &str| format!("context C constants c axioms @a c ∈ ℕ {theorem} end");
    let breaks = "where @g c ∗ c = 1522756 ∧ c > 0 then @a x ≔ 1 end";
    let machine = |refines: &str, invariant: &str, event: &str| {
        format!(
            "machine M {refines} sees C variables x y z invariants {invariant} @t y ∈ ℤ ∧ z ∈ ℤ @j y = 0 events
            event INITIALISATION then @a x, y, z ≔ 0, 0, 0 end event {event} {breaks}
            event h then @a z ≔ x end event g then @a y ≔ z end end"
        )
    };
    let abstraction = |event: &str| {
        format!(
            "machine A sees C variables x invariants @k x = 0 events
            event INITIALISATION then @a x ≔ 0 end event e {event} end"
        )
    };
    let never = "where @g c < 0 then @a x ≔ 1 end";
    for (model, only) in [
        ([context("theorem @t c ≠ 1234"), machine("", "@k x = 0", "e")].join(" "), ""),
        ([context(""), machine("", "@k x = 0", "e")].join(" "), " --only g/j/INV"),
        ([context(""), abstraction(breaks), machine("refines A", "", "e refines e")].join(" "), ""),
        ([context(""), abstraction(never), machine("refines A", "", "e refines e")].join(" "), ""),
    ] {
        let entry = Scratch::with(&model).run(&format!("prove p --format json{only}")).entry("M/g/j/INV");
        assert_eq!(entry["verdict"], "refuted");
        assert!(entry["cures"].as_array().is_none_or(Vec::is_empty), "{model}");
    }
}

/// `bad` breaks `safe` after 5,001 steps of `inc`, so no invariant can be a cure for it.
#[track_caller]
fn has_no_cure_past_the_bound(abstraction: &str, invariant: &str, witness: &str) {
    let model = format!(
        "{abstraction} machine B refines A variables x flag z invariants
           @t x ∈ ℕ ∧ flag ∈ BOOL ∧ z ∈ ℕ @i {invariant} @safe z = 0 events
           event INITIALISATION then @a x, flag, z ≔ 0, FALSE, 0 end
           event inc refines inc {witness} then @a x ≔ x + 1 end
           event look then @a flag ≔ bool(x > 5000) end event bad where @g flag = TRUE then @a z ≔ 1 end
         end"
    );
    let entry = prove(&model).entry("B/bad/safe/INV");
    assert_eq!(entry["verdict"], "refuted");
    assert!(entry["cures"].as_array().is_none_or(Vec::is_empty), "{entry}");
}

#[test]
fn a_false_invariant_does_not_vouch_for_the_abstract_guard_that_it_spells() {
    let abstraction = "machine A variables x invariants @t x ∈ ℕ @bound x ≤ 5000 events
        event INITIALISATION then @a x ≔ 0 end event inc where @g x < 5000 then @a x ≔ x + 1 end end";
    has_no_cure_past_the_bound(abstraction, "x < 5000", "");
}

#[test]
fn no_proposed_invariant_rests_on_a_witness_without_a_value() {
    let abstraction = "machine A variables a invariants @t a ∈ ℕ events
        event INITIALISATION then @a a ≔ 0 end event inc then @a a :∈ ℕ end end";
    has_no_cure_past_the_bound(abstraction, "a = x ∧ x ≤ 5000", "with @a' a' = x + 1 ∧ x < 5000");
}

#[test]
fn no_proposed_invariant_rests_on_a_refuted_condition_of_definedness() {
    // Only the axiom's being well defined keeps `e` from breaking `z = 0`.
    let model = "context C constants c axioms @a c ∈ ℕ @w 1 ÷ (c − 1234) ∈ ℤ end
        machine M sees C variables y z invariants @t y ∈ ℤ ∧ z ∈ ℤ @j y = 0 events
          event INITIALISATION then @a y, z ≔ 0, 0 end
          event e where @g c = 1234 then @a z ≔ 1 end event g then @a y ≔ z end end";
    let entry = prove(model).entry("M/g/j/INV");
    assert_eq!(entry["verdict"], "refuted");
    assert!(entry["cures"].as_array().is_none_or(Vec::is_empty));
}

#[test]
fn no_trace_ends_in_a_step_that_has_no_outcome() {
    let is_reached = |initial: &str, limit: u32, name: &str| {
        let model = format!(
            "machine M variables x y invariants @i x ∈ 0‥1 @t y ∈ ℕ events event INITIALISATION then {initial} end
               event e then @a x ≔ x + 1 @b y :∣ y' ∈ ℕ ∧ y' < {limit} − x end end"
        );
        prove(&model).entry(name)["diagnosis"]["reachable"] == true
    };
    assert!(is_reached("@a x, y ≔ 0, 0", 2, "M/e/i/INV"));
    assert!(!is_reached("@a x, y ≔ 0, 0", 1, "M/e/i/INV"));
    assert!(is_reached("@a x ≔ 2 @b y :∈ 1‥1", 0, "M/INITIALISATION/i/INV"));
    assert!(!is_reached("@a x ≔ 2 @b y :∈ 1‥0", 0, "M/INITIALISATION/i/INV"));
}

#[test]
fn a_candidate_does_not_show_that_the_invariants_are_too_weak() {
    let model = "machine M variables x y invariants @x x ∈ 0‥5 @y y ∈ ℕ
          @never y = 0 ∨ (∃a, b · a > 0 ∧ b > 0 ∧ a ∗ a = 2 ∗ b ∗ b)
        events event INITIALISATION then @a x, y ≔ 0, 0 end event e where @g y > 0 then @a x ≔ 6 end end";
    let entry = prove(model).entry("M/e/x/INV");
    assert_eq!(entry["verdict"], "unknown");
    assert!(entry["diagnosis"]["cause"].as_str().unwrap().contains("may be too weak"));
}

#[test]
fn no_axiom_is_offered_that_contradicts_the_others() {
    for (context, whole) in [
        ("sets S constants f z axioms @f f ∈ ℕ ↣ S @z z ⊆ S", "S"),
        ("constants z axioms @z z = {n · n ∈ ℕ ∣ 2 ∗ n}", "z"),
    ] {
        let model = format!(
            "context C {context} end machine M sees C variables x invariants @t x ⊆ {whole} @i finite(x) events
               event INITIALISATION then @a x ≔ ∅ end event e then @a x ≔ z end end"
        );
        let entry = prove(&model).entry("M/e/i/INV");
        assert_ne!(entry["verdict"], "proved");
        assert_eq!(entry["cures"][0]["additions"][0], Value::Null, "{context}");
    }
}

#[test]
fn a_guard_is_offered_only_where_it_is_well_defined() {
    let offered = |guard: &str| {
        let machine = |head: &str, event: &str| {
            format!(
                "machine {head} variables x invariants @i x ∈ 0‥3 events event INITIALISATION then @a x ≔ 0 end
                   event e {event} then @a x ≔ p end end"
            )
        };
        let abstraction = machine("A", "any p where @t p ∈ 0‥3 @g1 p ≠ 0 @g2 6 ÷ p = 3");
        let concrete = machine("B refines A", &format!("refines e any p where @t p ∈ 0‥3 {guard}"));
        prove(&format!("{abstraction} {concrete}")).entry("B/e/g2/GRD")["cures"][0]["additions"][0]["formula"]
            .clone()
    };
    assert_eq!(offered("@g1 p ≠ 0"), "6 ÷ p = 3");
    assert_eq!(offered(""), Value::Null);
}
