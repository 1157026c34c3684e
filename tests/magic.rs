//! Magic, the search of states, and explanations.

mod support;

use serde_json::json;
use support::{COUNTER, Run, Scratch, UNKNOWN, bundled, prove};

fn magic(model: &str) -> Run {
    Scratch::with(model).run("magic p --format json")
}

#[test]
fn an_empty_choice_keeps_its_invariant_vacuously_and_cannot_be_refined() {
    let run = bundled("prove machines/magic/EmptyChoiceR.eventb --format json").exits(1);
    assert_eq!(run.entry("EmptyChoice/Choose/inv1/INV")["vacuous"], true);
    assert_eq!(run.with_verdict("refuted"), ["EmptyChoice/Choose/act1/FIS", "EmptyChoiceR/Choose/act1/SIM"]);
    assert_eq!(run.findings(), ["magic-action EmptyChoice Choose"]);
}

#[test]
fn magic_refines_a_feasible_machine() {
    let run = bundled("prove machines/magic/ChoiceToMagic.eventb --format json").exits(1);
    assert_eq!(run.entry("ChoiceToMagic/Choose/act1/SIM")["verdict"], "proved");
    assert_eq!(run.findings(), ["magic-action ChoiceToMagic Choose"]);
}

#[test]
fn no_finding_rests_on_a_refuted_condition_of_definedness() {
    let model = |axiom: &str| {
        format!(
            "context C constants c axioms @c {axiom} @d 10 ÷ c = 10 ÷ c end
             machine M sees C variables y invariants @t y ∈ ℤ events event INITIALISATION then @a y ≔ 0 end
               event e where @g c ≠ 0 end event h where @g c = 0 ∧ y = 0 end
               event pick then @a y :∣ y' = 1 ∧ c ≠ 0 end
             end"
        )
    };
    let claims = ["some event is always enabled", "is always feasible", "dead-event"];
    let (defined, ill_defined) = (model("c > 0"), model("c ≥ 0"));
    for claim in claims {
        magic(&defined).says(claim);
    }
    let run = magic(&ill_defined.replace("event pick then", "event pick where @g y = 7 then"));
    assert!(claims.iter().all(|claim| !run.out.contains(claim)), "{}", run.out);
    assert!(!magic(&model("c = 0")).out.contains("contradictory"));
}

#[test]
fn fermat_is_enabled_by_zero_and_undecided_without_it() {
    let run = bundled("magic machines/magic/Fermat.eventb --format json").exits(0);
    let enabled = run.list("examples").into_iter().find(|example| example["element"] == "Fermat").unwrap();
    assert_eq!(enabled["example"]["parameters"][1], json!({"name": "x", "value": "0"}));
    let positive = bundled("magic machines/magic/FermatPositive.eventb --format json")
        .exits(3)
        .says("feasibility is unshown");
    assert!(positive.findings().contains(&"undecided FermatPositive Fermat".to_owned()));
}

#[test]
fn the_delete_axioms_contradict_each_other() {
    let run = bundled("magic contexts/magic/Delete_ctx.eventb --format json").exits(1);
    assert_eq!(run.findings(), ["contradictory-axioms Delete_ctx"]);
    assert_eq!(run.list("findings")[0]["labels"], json!(["Delete_ctx/axm9", "Delete_ctx/axm10"]));
}

#[test]
fn prove_finds_contradictions_across_components() {
    let contexts = [
        (
            "context A sets S constants a b c k axioms @p partition(S, {a}, {b}, {c}) @k k ∈ ℕ end context B extends A axioms @small card(S) = 2 theorem @t k = 9 end",
            json!(["A/p", "B/small"]),
        ),
        (
            "context A sets S constants k axioms @k k ∈ ℕ end context B extends A axioms @all ∀s · s ⊆ S ⇒ (∃x · x ∈ s) theorem @t k = 9 end",
            json!(["B/all"]),
        ),
    ];
    for (model, core) in contexts {
        let run = prove(model).exits(1);
        assert_eq!(
            (run.findings(), &run.list("findings")[0]["labels"]),
            (vec!["contradictory-axioms B".to_owned()], &core)
        );
    }
    let joined = "context K constants k axioms @k k ∈ ℤ end context L extends K axioms @l k < 0 end context G extends K axioms @g k > 0 end
                  machine M sees L G variables x invariants @i x = 5 events event INITIALISATION then @a x ≔ k end end";
    let run = prove(joined).exits(1);
    assert_eq!(
        (run.findings(), &run.entry("M/INITIALISATION/i/INV")["vacuous"]),
        (vec!["contradictory-axioms M".to_owned()], &json!(true))
    );
    let refined = format!(
        "{COUNTER} machine R refines Counter variables n invariants @big n > 5 events event INITIALISATION extends INITIALISATION end end"
    );
    assert_eq!(prove(&refined).exits(1).findings(), ["contradictory-invariants R"]);
}

#[test]
fn dead_events_warn_and_partial_actions_and_deadlocks_show_a_state() {
    assert_eq!(prove(&COUNTER.replace("n > 0", "n > 7")).exits(0).findings(), ["dead-event Counter down"]);
    let run = magic(&COUNTER.replace("n > 0", "n = 1").replace("n ≔ n + 1", "n :∈ 1‥n")).exits(1);
    assert_eq!(run.findings(), ["partial-action Counter up", "deadlock Counter"]);
    let state = |index: usize| run.list("findings")[index]["example"]["before"][0]["value"].clone();
    assert_eq!((state(0), state(1)), (json!("0"), json!("3")));
}

#[test]
fn a_failed_small_search_raises_no_alarm() {
    let infinite = magic("context C sets S constants f z axioms @f f ∈ S ↣ S @z z ∈ S ∖ ran(f) end");
    assert_eq!(infinite.exits(3).findings(), ["undecided C"]);
    let large = "machine M variables n invariants @i n ∈ ℕ events event INITIALISATION then @a n ≔ 0 end
                   event far where @g n > 987654321 end event up then @a n ≔ n + 1 end end";
    assert_eq!(magic(large).exits(0).says("987654322").findings(), [""; 0]);
}

#[test]
fn explore_reports_each_fault_once_with_a_shortest_trace() {
    let faulty = COUNTER
        .replace("n < 3", "n < 5")
        .replace("n > 0", "n > 7")
        .replace("  event down", "  event odd where @g 6 ÷ (n − 2) > 99 end\n  event down");
    let run = Scratch::with(&faulty).run("explore p --format json").exits(1);
    let expected = [
        "ill-defined Counter odd",
        "invariant-violation Counter up",
        "deadlock Counter up",
        "never-taken Counter odd",
        "never-taken Counter down",
    ];
    assert_eq!(run.findings(), expected);
    let lengths: Vec<usize> =
        run.list("findings").iter().map(|finding| finding["trace"].as_array().unwrap().len()).collect();
    assert_eq!(lengths, [3, 5, 6, 0, 0]);
    let endless = Scratch::with(&COUNTER.replace("0‥3", "ℕ").replace("n < 3", "n ≥ 0"));
    endless.run("explore p --max-states 50").exits(0).says("50 states, state limit");
    endless.run("explore p --max-memory 1").exits(0).says("memory limit");
    endless.run("explore p --size NONE=2").exits(2).says("no carrier set `NONE`");
}

#[test]
fn explain_tells_how_an_obligation_arose_and_ended() {
    let run = bundled("explain machines/CoinFlipR.eventb Flip/REF --refinement conjugate")
        .exits(0)
        .says("CoinFlipR.eventb:");
    run.says("[abstract] ¬I  =  ∀coinA'").says("¬[abstract] ¬I  =  ∃coinA'").says("proved by");
    let scratch = Scratch::with(&format!("{COUNTER}{UNKNOWN}"));
    let explained = scratch.run("explain p up/inv1/INV --format json").exits(0).json();
    assert_eq!(explained["used"], json!(["Counter/inv1: n ∈ 0‥3", "Counter/up/grd1: n < 3"]));
    scratch.run("explain p open/THM").exits(3).says("Budget(10)");
    scratch.run("explain p up/INV").exits(2).says("Counter/up/inv1/INV");
    let script = scratch.run("explain p up/inv1/INV --smt").exits(0).says("(check-sat)").out;
    let solver = z3::Solver::new();
    solver.from_string(script);
    assert_eq!(solver.check(), z3::SatResult::Unsat);
}

#[test]
fn an_inherited_event_that_a_new_axiom_disables_is_dead() {
    let start = "variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end";
    let run = prove(&format!(
        "context C constants c axioms @a c ∈ ℕ end context D extends C axioms @b c = 0 end
         machine A sees C {start} event e where @g c > 0 then @a x ≔ 1 end end
         machine B refines A sees D {start} event e extends e end end"
    ));
    assert_eq!(run.findings(), ["dead-event B e"]);
}
