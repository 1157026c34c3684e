//! Nothing that a user asked to have checked is skipped in silence.

mod support;

use support::{COUNTER, Scratch, zip};

const STUCK: &str = "machine M variables n invariants @i n ∈ 0‥1 events
  event INITIALISATION then @a n ≔ 0 end
  event up where @g n = 0 then @a n ≔ 1 end
end";
const WANTS_DLF: &str = r#"(deadlock_freedom: ["M"])"#;

/// `Late` adds a variable that blocks `up`, so it is no history extension of `M`.
const LATE: &str = "machine Late variables n h invariants @i n ∈ 0‥1 @j h ∈ BOOL events
  event INITIALISATION then @a n ≔ 0 @b h ≔ FALSE end
  event up where @g n = 0 @h h = TRUE then @a n ≔ 1 end
end";
const LINK: &str = r#"(links: {"Late": History(of: "M")})"#;

fn refuted(scratch: &Scratch, arguments: &str) -> Vec<String> {
    scratch.run(&format!("prove {arguments} --format json")).exits(1).with_verdict("refuted")
}

#[test]
fn a_second_machine_of_one_name_keeps_its_settings() {
    let scratch = Scratch::new();
    scratch.write("a/M.eventb", STUCK.replace("n = 0", "n ≥ 0"));
    scratch.write("b/M.eventb", STUCK);
    scratch.write("b/obligo.ron", WANTS_DLF);
    assert_eq!(refuted(&scratch, "a b"), ["b/M/absolute/DLF"]);
    assert_eq!(refuted(&scratch, "b a"), ["M/absolute/DLF"]);
    assert_eq!(refuted(&scratch, "."), ["b/M/absolute/DLF"]);
}

#[test]
fn settings_count_beside_a_dependency_and_in_an_archive() {
    let scratch = Scratch::new();
    scratch.write("lib/m.eventb", format!("{STUCK}\n{LATE}"));
    scratch.write("lib/obligo.ron", LINK);
    scratch.write(
        "app/R.eventb",
        "machine R refines Late variables n h events
           event INITIALISATION extends INITIALISATION end event up extends up end end",
    );
    assert_eq!(refuted(&scratch, "app -I lib"), ["Late/up/HIS"]);
    scratch.write("a.zip", zip(&[("P/M.eventb", STUCK.as_bytes()), ("P/obligo.ron", WANTS_DLF.as_bytes())]));
    assert_eq!(refuted(&scratch, "a.zip"), ["M/absolute/DLF"]);
}

#[cfg(unix)]
#[test]
fn a_linked_file_is_governed_from_both_of_its_folders() {
    for home in ["real", "view"] {
        let scratch = Scratch::new();
        scratch.write("real/M.eventb", STUCK);
        scratch.write(&format!("{home}/obligo.ron"), WANTS_DLF);
        std::fs::create_dir_all(scratch.path("view")).unwrap();
        std::os::unix::fs::symlink(scratch.path("real/M.eventb"), scratch.path("view/M.eventb")).unwrap();
        assert_eq!(refuted(&scratch, "view"), ["M/absolute/DLF"], "{home}");
    }
}

#[test]
fn each_name_in_the_settings_that_matches_nothing_gets_the_nearest_one() {
    for (settings, nearest) in [
        (r#"(deadlock_freedom: ["Countr"])"#, "Counter"),
        (r#"(deadlock_freedom: ["Cuont*"])"#, "Counter"),
        (r#"(links: {"Conter": History(of: "Counter")})"#, "Counter"),
        (r#"(explore: {"counter": ()})"#, "Counter"),
        (r#"(explore: {"Counter": (only: {"upp": "n = 0"})})"#, "up"),
        (r#"(hints: {"Countr/up/inv1/INV": []})"#, "Counter"),
        (r#"(hints: {"Counter/up/inv2/INV": []})"#, "Counter/up/inv1/INV"),
    ] {
        let scratch = Scratch::with(COUNTER);
        scratch.write("p/obligo.ron", settings);
        scratch.run("prove p").exits(0).says("warning").says(&format!("`{nearest}`"));
        scratch.run("prove p --deny-warnings").exits(2);
    }
    Scratch::with(COUNTER).run("prove p --deny-warnings").exits(0);
}

#[test]
fn a_setting_for_a_machine_outside_the_run_is_no_mistake() {
    let scratch = Scratch::with(COUNTER);
    scratch.write("q/M.eventb", STUCK);
    scratch.write("obligo.ron", WANTS_DLF);
    scratch.run("prove p --deny-warnings").exits(0);
}

#[test]
fn a_backward_link_that_leaves_an_event_unmatched_says_so() {
    let renamed = STUCK.replace("machine M", "machine N").replace("event up", "event upp");
    let scratch = Scratch::with(&format!("{STUCK}\n{renamed}"));
    scratch.write("p/obligo.ron", r#"(links: {"N": Backward(of: "M", relation: "⊤")})"#);
    scratch.run("check p").exits(0).says("no event matches `up` of M").says(r#"{"upp": "up"}"#);
}

#[test]
fn subfolders_are_named_and_recursive_takes_them() {
    let scratch = Scratch::with(COUNTER);
    scratch.write("p/more/deep/F.eventb", "context F axioms theorem @t 1 = 2 end");
    scratch.write("p/notes/readme.txt", "");
    let run = scratch.run("prove p --deny-warnings").exits(0).says("p/more/deep; --recursive");
    assert!(!run.err.contains("notes"));
    assert_eq!(refuted(&scratch, "p --recursive"), ["F/t/THM"]);
}

#[test]
fn a_theorem_is_checked_wherever_its_keyword_stands() {
    for axioms in [
        "@a 1 = 1 @t 1 = 2 theorem",
        "@t 1 = 2 theorem\n@a 1 = 1",
        "@a 1 = 1 theorem @t 1 = 2",
        "@a 1 = 1\ntheorem\n@t 1 = 2",
        "@t theorem 1 = 2",
    ] {
        let scratch = Scratch::with(&format!("context C axioms {axioms}\nend"));
        assert_eq!(refuted(&scratch, "p"), ["C/t/THM"], "{axioms}");
    }
}

#[test]
fn a_merged_event_rests_on_the_checks_of_each_abstract_one() {
    for merged in ["one zero", "zero one"] {
        let run = support::prove(&format!(
            "machine A variables x y invariants @i x ∈ ℤ @j y ∈ ℤ events
               event INITIALISATION then @a x, y ≔ 0, 0 end
               event one where @g x = 1 then @a x :∈ 1‥x @b y ≔ 1 ÷ x end
               event zero where @g x = 0 then @b y ≔ 1 ÷ x @a x :∈ 1‥x end end
             machine B refines A variables x y invariants @k y ≥ 0 ∨ y < 0 events
               event INITIALISATION then @a x, y ≔ 0, 0 end
               event e refines {merged} where @g x ∈ {{0, 1}}
               then @a x :∣ x' ∈ 1‥x ∧ x' ≥ 0 @b y ≔ 1 ÷ x end end"
        ));
        assert!(run.entry("B/e/a/FIS")["assumes"].to_string().contains("A/zero/a/FIS"), "{merged}");
        assert!(run.entry("B/e/k/INV")["assumes"].to_string().contains("A/zero/b/WD"), "{merged}");
    }
}

#[test]
fn a_theorem_of_a_machine_does_not_stand_for_that_of_its_namesake() {
    let scratch = Scratch::new();
    scratch
        .write("p/c.eventb", "context M constants c axioms @a c ∈ ℕ theorem @t c > 5 theorem @u c > 4 end");
    scratch.write(
        "p/m.eventb",
        "machine M variables x invariants @i x ∈ ℤ theorem @s x + 2 > x theorem @t x + 1 > x end",
    );
    scratch.run("prove p --shard 2/2").says("M/t/THM was not part of this run");
    scratch.run("prove p").exits(1).says("M/t/THM is refuted");
}

#[test]
fn an_included_machine_comes_from_the_project_that_is_named() {
    let part = |start: &str| {
        format!(
            "machine P variables x invariants @i x ∈ ℤ events event INITIALISATION then @a x ≔ {start} end end"
        )
    };
    let top = |project: &str| {
        format!(
            "machine T includes {project}.P invariants @positive x > 0 events
               event INITIALISATION synchronises INITIALISATION end end"
        )
    };
    let scratch = Scratch::new();
    scratch.write("Lib/P.eventb", part("−1"));
    scratch.write("Top/P.eventb", part("1"));
    scratch.write("Top/T.eventb", top("Lib"));
    assert_eq!(refuted(&scratch, "Top/T.eventb"), ["T/INITIALISATION/positive/INV"]);
    scratch.write("Top/T.eventb", top("Top"));
    scratch.run("prove Top/T.eventb --deny-warnings").exits(0);
    scratch.write("Top/T.eventb", top("Renamed"));
    scratch.run("prove Top/T.eventb --deny-warnings").exits(2).says("no project is called `Renamed`");
}

#[test]
fn settings_for_a_search_that_an_outer_file_overrules_get_a_warning() {
    let scratch = Scratch::new();
    let never = STUCK.replace("machine M", "machine Never").replace("n = 0 then", "n = 1 then");
    scratch.write("w/p/M.eventb", [STUCK, &STUCK.replace("machine M", "machine Same"), &never].join("\n"));
    scratch.write("w/p/obligo.ron", r#"(explore: {"M": (deadlocks: false, traces: (of: "Same"))})"#);
    scratch.write("w/obligo.ron", r#"(explore: {"*": (deadlocks: false)})"#);
    scratch.run("explore w --deny-warnings").exits(2).says("these settings are not used for M");
    scratch.write(
        "w/obligo.ron",
        r#"(explore: {"*": (deadlocks: false), "M": (deadlocks: false, traces: (of: "Never"))})"#,
    );
    scratch.run("explore w").exits(1).says("traces of Never");
}

#[test]
fn a_setting_for_a_machine_that_the_file_does_not_govern_gets_a_warning() {
    let scratch = Scratch::new();
    scratch.write("w/a/Counter.eventb", COUNTER);
    scratch.write("w/a/obligo.ron", WANTS_DLF);
    scratch.write("w/b/M.eventb", STUCK);
    scratch.run("prove w --deny-warnings").exits(2).says("does not govern the machine `M`");
}

#[test]
fn a_broken_invariant_is_reported_though_it_was_beyond_evaluation_before() {
    let model = STUCK.replace("n ∈ 0‥1", "n ∈ 0‥1 @j n ≠ 1 ∧ (∀k · k ∈ ℕ ⇒ k ∗ k ≥ k)");
    let scratch = Scratch::with(&model);
    scratch.write("p/obligo.ron", r#"(explore: {"M": (deadlocks: false)})"#);
    assert_eq!(scratch.run("explore p --format json").exits(1).list("findings").len(), 1);
}

#[test]
fn a_theorem_does_not_become_an_axiom_by_the_spelling_of_its_flag() {
    let context = support::rodin_context(&[], &["c"], &["c ∈ ℤ"], &["c = 1"]);
    let scratch = Scratch::new();
    for (flag, code) in [("True", 1), ("1", 2)] {
        let spelt = context.replace("theorem=\"true\"", &format!("theorem=\"{flag}\""));
        assert_ne!(spelt, context);
        scratch.write("p/C.buc", spelt);
        scratch.run("prove p").exits(code);
    }
}

#[test]
fn an_event_that_is_spelt_like_a_keyword_is_still_refined() {
    let start = "variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end";
    for (name, list) in [("Begin", "Begin"), ("Begin", "other Begin"), ("begin", "begin"), ("ANY", "ANY")] {
        let scratch = Scratch::with(&format!(
            "machine A {start} event {name} where @g x = 0 end event other where @g x = 0 end end
             machine B refines A {start} event bad refines {list} where @h x > 0 end end"
        ));
        assert_eq!(refuted(&scratch, "p").len(), 1, "{list}");
    }
}

#[test]
fn a_context_that_is_spelt_like_a_keyword_is_still_seen() {
    let scratch = Scratch::new();
    scratch.write("Base.eventb", "context Base constants c axioms @a c ∈ ℕ end");
    scratch.write("Theorems.eventb", "context Theorems extends Base axioms theorem @t c > 5 end");
    scratch.write("M.eventb", "machine M sees Base Theorems events end");
    assert_eq!(refuted(&scratch, "M.eventb"), ["Theorems/t/THM"]);
    scratch.write("D.eventb", "context D extends Base Sets Other end");
    scratch.run("check D.eventb --deny-warnings").exits(2).says("`Sets` is read as a keyword");
    scratch.write("M.eventb", "machine M sees events end");
    scratch.run("check M.eventb").exits(2).says("expected the name of a context");
}

#[test]
fn a_label_swallows_neither_a_negation_nor_a_comment() {
    for theorem in [
        "@t:¬ c = 1",
        "@t¬ c = 1",
        "@t:not c = 1",
        "@t:− c > 0",
        "@t// c = 1 or\n c = 2",
        "@t/* ⊤ or */ c = 2",
    ] {
        let scratch =
            Scratch::with(&format!("context C constants c axioms @a c = 1\n theorem {theorem}\n end"));
        assert_eq!(refuted(&scratch, "p"), ["C/t/THM"], "{theorem}");
    }
}

#[test]
fn a_label_that_could_end_earlier_gets_a_warning() {
    for (label, formula) in
        [("t:c", "− 1 < 0"), ("t:∀c·", "c = 1"), ("t:2∗", "c = 1"), ("t-", "c > 0"), ("R1//R2", "c = 1")]
    {
        let scratch =
            Scratch::with(&format!("context C constants c axioms @a c = 1\n theorem @{label} {formula} end"));
        scratch.run("check p").exits(0).says(&format!("all of `{label}` is read as the label"));
    }
}

#[test]
fn invariants_that_an_inclusion_leaves_out_are_named() {
    let scratch = Scratch::with(
        "machine P0 variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end end
         machine P1 refines P0 variables y invariants @glue y = x events event INITIALISATION then @a y ≔ 0 end end
         machine M includes P1 events event INITIALISATION synchronises INITIALISATION end end",
    );
    scratch.run("check p --deny-warnings").exits(2).says("refined away: `P0/i`, `P1/glue`");
}

#[test]
fn an_initialisation_that_names_another_event_gets_a_warning() {
    let scratch = Scratch::with(&STUCK.replace("INITIALISATION", "INITIALISATION refines up"));
    scratch.run("check p --deny-warnings").exits(2).says("`up` is ignored");
}

#[test]
fn a_keyword_ends_a_list_in_silence_only_if_it_cannot_be_a_name() {
    let check = |text: &str| {
        let scratch = Scratch::with(&format!(
            "context Base sets EVENT constants c axioms @a c ∈ EVENT theorem @t c = c end\n{text}"
        ));
        scratch.run("check p --deny-warnings")
    };
    check("context D extends Base constants d axioms @b d = c end").exits(0);
    check("context D extends Base Axioms theorem @t c = c end").exits(0);
    check("Machine M Sees Base Theorems Events End").exits(2).says("`Theorems` is read as a keyword");
    check("machine M sees Base\nvariables\ninvariants\nevents\nend").exits(0);
}
