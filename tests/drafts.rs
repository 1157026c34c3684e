//! Projects as people leave them: with errors, shared names, exports, inclusion and other dialects of text.

mod support;

use support::{COUNTER, Scratch, prove, rodin_context, zip};

#[test]
fn a_faulty_element_is_dropped_and_what_depends_on_it_is_provisional() {
    let scratch = Scratch::with(COUNTER);
    scratch.write("p/Draft.buc", rodin_context(&[], &["k"], &["k ∈ ℕ", "k ≥"], &["k + 1 > 0"]));
    scratch.write("p/User.eventb", "context User extends Draft axioms theorem @t k ≥ 0 end");
    let run = scratch.run("prove p --format json").exits(2).says("axiom axm1");
    assert!(!run.err.contains("org.eventb"), "{}", run.err);
    for (name, provisional) in
        [("Draft/thm0/THM", true), ("User/t/THM", true), ("Counter/up/inv1/INV", false)]
    {
        assert_eq!(run.entry(name)["verdict"], "proved");
        assert_eq!(run.entry(name)["provisional"] == true, provisional, "{name}");
    }
}

#[test]
fn one_projects_error_stops_no_other_in_a_workspace_or_an_archive() {
    let files: [(&str, &[u8]); 2] = [("good/m.eventb", COUNTER.as_bytes()), ("bad/M.bum", b"<oops")];
    let scratch = Scratch::new();
    for (name, bytes) in files {
        scratch.write(&format!("w/{name}"), bytes);
    }
    scratch.write("a.zip", zip(&files));
    for path in ["w", "a.zip"] {
        let run = scratch.run(&format!("prove {path} --format json")).exits(2).says("malformed XML");
        assert_eq!(run.with_verdict("proved").len(), 3);
    }
}

#[test]
fn a_namesake_an_export_of_prob_and_empty_settings_are_no_errors() {
    let scratch = Scratch::with(&COUNTER.replace("machine Counter", "machine Counter sees Counter"));
    scratch.write("p/Counter.buc", rodin_context(&["S"], &[], &[], &["S ≠ ∅"]));
    scratch.write("p/Counter_mch.eventb", "package(load_event_b_project([],[],[],_Error)).");
    let utf16: Vec<u8> = "\u{feff}(budget: 2.0)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for settings in [&[][..], &utf16] {
        scratch.write("p/obligo.ron", settings);
        scratch.run("prove p --deny-warnings").exits(0).says("Prolog that ProB saved").says("4 proved");
    }
}

#[test]
fn an_included_machine_is_copied_under_each_prefix() {
    let whole = |guard: &str| {
        format!(
            "{COUNTER} machine Pair includes Counter as a b invariants @same a_n ≥ b_n events
               event INITIALISATION synchronises a.INITIALISATION synchronises b.INITIALISATION end
               event first synchronises a.up end
               event second synchronises b.up where @g {guard} end end"
        )
    };
    let run = prove(&whole("b_n < a_n")).exits(0);
    assert!(run.names().contains(&"Pair/second/b_inv1/INV".to_owned()));
    assert_eq!(prove(&whole("b_n ≤ a_n")).exits(1).with_verdict("refuted"), ["Pair/second/same/INV"]);
    Scratch::with(&whole("⊤").replace("a.up", "a.upp")).run("check p").exits(2).says("did you mean `up`?");
}

#[test]
fn damaged_inclusions_and_dialects_never_cause_a_panic() {
    let sample = "context C set S constant k axiom @k: k ∈ S end
        machine Part sees C variable n invariant @i: n ∈ ℕ theorem @t: n ≥ 0
          event INITIALISATION begin @a: n ≔ 0 end event up any p when @g: p ∈ S begin @a: n :∈ ℕ1 end end
        machine Pair includes Part as a b invariant @same: a_n ≥ b_n variants @v: a_n
          event INITIALISATION synchronises a.INITIALISATION synchronises b.INITIALISATION end
          event both synchronises a.up synchronises b.up when @g: a_p = b_p end end
        machine Top includes Pair as c refines Part sees C invariant @glue: n = c_a_n
          event INITIALISATION synchronises c.INITIALISATION end
          event up refines up synchronises c.both with @p: p = c_a_p @n': n' = c_a_n' end end";
    let words: Vec<&str> = sample.split_inclusive([' ', '.']).filter(|word| *word != " ").collect();
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..1_000 {
        // Whole words are moved, so that most texts get past the reader.
        let mut damaged = words.clone();
        for _ in 0..round.min(rng.usize(1..3)) {
            let at = rng.usize(..damaged.len());
            damaged.splice(at..at + rng.usize(..2), rng.bool().then(|| words[rng.usize(..words.len())]));
        }
        let scratch = Scratch::new();
        scratch.write("m.bumx", damaged.concat());
        match obligo::Project::load([scratch.path("m.bumx")]) {
            Ok(project) => _ = project.snapshot(),
            Err(error) => {
                assert!(round > 0 && error.to_string().contains("m.bumx"), "{error}");
                refused += 1;
            }
        }
    }
    assert!((300..950).contains(&refused), "{refused}");
}

#[test]
fn inclusions_that_double_at_each_level_are_refused() {
    let level = |n: usize| format!("machine M{} includes M{n} as a b end\n", n + 1);
    let model = COUNTER.replace("Counter", "M0") + "\n" + &(0..30).map(level).collect::<String>();
    Scratch::with(&model).shell("ulimit -v 4000000; ulimit -t 60; $OBLIGO check p").exits(2).says("[limit]");
}

#[test]
fn each_dialect_of_text_gives_the_same_obligations() {
    let plain = "machine L variables n invariants @i n ∈ ℕ theorem @t n ≥ 0 events
        event INITIALISATION then @act1 n ≔ 0 end end";
    let obligations = |name: &str, text: &str| {
        let scratch = Scratch::new();
        scratch.write(name, text);
        scratch.run(&format!("obligations {name}")).exits(0).out
    };
    for (name, text) in [
        ("m.eventb", plain.replace("@act1", "").as_str()),
        (
            "L.bumx",
            "machine L variable n invariant @i: n ∈ ℕ theorem @t: n ≥ 0\nevent INITIALISATION begin @act1:n ≔ 0 end",
        ),
        (
            "m.eventb",
            "MACHINE\n L ›\nVARIABLES\n⚬ n ›\nINVARIANTS\n⚬ i: n ∈ ℕ not theorem ›\n⚬ t: n ≥ 0 theorem ›\nEVENTS\n\
             ⚬ INITIALISATION: not extended ordinary ›\nTHEN\n⚬ act1: n ≔ 0 ›\nEND\nEND",
        ),
        (
            "m.eventb",
            "MACHINE\n L\nVARIABLES\n n\nINVARIANTS\n i : n ∈ ℕ\nTHEOREMS\n t : n ≥ 0\nEVENTS\n\
             INITIALISATION ≙\n STATUS ordinary\n BEGIN\n act1 : n ≔ 0\n END\nEND",
        ),
    ] {
        assert_eq!(obligations(name, text), obligations("m.eventb", plain), "{text}");
    }
}

#[test]
fn an_error_names_its_fix() {
    for (axioms, fix) in [
        ("@b b = true", "write `TRUE`"),
        ("@b n != 3", "write `≠`"),
        ("@b n > 0 and n < 3", "write `∧`"),
        ("@b n = bb", "did you mean `b`?"),
        ("@b n ∪ {1} = ∅", "expected `ℙ(_)`, found `ℤ`"),
    ] {
        let model = format!("context C constants n b axioms @a n ∈ ℕ ∧ b ∈ BOOL {axioms} end");
        Scratch::with(&model).run("check p").exits(2).says(fix).says("1 error");
    }
    Scratch::with("context C sets K = {a, b} end").run("check p").exits(2).says("partition(K, {a}, {b})");
    Scratch::with("context C sets K").run("check p").exits(2).says("put `end` here");
}

#[test]
fn rodins_warnings_are_given() {
    let abstraction =
        format!("context K end {}", COUNTER.replace("machine Counter", "machine Counter sees K"));
    let model = format!(
        "{abstraction} machine R refines Counter variables n variant n events
           event INITIALISATION extends INITIALISATION end event up end end"
    );
    let run = Scratch::with(&model).run("check p --format json").exits(0);
    let mut codes: Vec<String> =
        run.list("warnings").iter().map(|w| w["code"].as_str().unwrap().into()).collect();
    codes.sort();
    assert_eq!(codes, ["forgotten-refines", "unrefined-event", "unseen-context", "unused-variant"]);
}

#[test]
fn no_control_character_of_a_model_reaches_the_terminal() {
    let scratch = Scratch::with("context C axioms theorem @t\u{1b}[31m 1 = 2 end");
    scratch.write("q/m.eventb", "context C axioms @a 1 = \u{1b}[2J end");
    for command in ["prove p", "obligations p", "explain p t", "snapshot p --dir s", "check q", "magic q"] {
        let run = scratch.run(command);
        assert!(!(run.out + &run.err).contains('\u{1b}'), "{command}");
    }
}

#[test]
fn the_limit_on_a_chain_of_dependencies_holds_from_either_end() {
    for (length, code) in [(1_000, 0), (1_001, 2)] {
        let mut chain: Vec<String> =
            (1..length).map(|n| format!("context C{n} extends C{} end", n - 1)).collect();
        chain.insert(0, "context C0 end".into());
        Scratch::with(&chain.join("\n")).run("check p").exits(code);
        chain.reverse();
        Scratch::with(&chain.join("\n")).run("check p").exits(code);
    }
}
