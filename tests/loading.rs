//! Files as people save them, and errors that say where they are.

mod support;

use support::{COUNTER, Scratch, zip};

fn obligations(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let scratch = Scratch::new();
    scratch.write(name, bytes);
    support::Run::of(scratch.command(support::BINARY).args(["obligations", name])).exits(0).out
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

const MACHINE_XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<org.eventb.core.machineFile version="5">
<org.eventb.core.variable org.eventb.core.identifier="n" org.eventb.core.comment="é"/>
<org.eventb.core.invariant org.eventb.core.label="inv1" org.eventb.core.predicate="n &#8712; 0&#8229;3"/>
<org.eventb.core.event org.eventb.core.label="INITIALISATION">
<org.eventb.core.action org.eventb.core.label="act1" org.eventb.core.assignment="n := 0"/>
</org.eventb.core.event>
<ac.soton.diagram name="a drawing"/>
</org.eventb.core.machineFile>"#;

#[test]
fn encodings_and_layouts_give_the_same_obligations() {
    let marked = format!("\u{feff}{COUNTER}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(COUNTER, u16::to_le_bytes),
        COUNTER.replace('\n', "\r\n").into(),
        COUNTER.trim_end().replace("  ", "\t").into(),
        COUNTER.replace(' ', "\u{a0}").into(),
        COUNTER.replace("machine", "MACHINE").replace("where", "WHEN").replace("then", "Begin").into(),
        COUNTER.replace('∈', ":").replace('‥', "..").replace('≔', ":=").replace('−', "-").into(),
        COUNTER
            .replace("@inv1", "inv1:")
            .replace("@grd1", "grd1 :")
            .replace("@act1", "act1:")
            .replace("event up", "event up ≙")
            .into(),
    ];
    let clean = obligations("m.eventb", COUNTER);
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(obligations("m.eventb", variant), clean, "variant {index}");
    }
    assert_eq!(obligations("my modèles/Counter.bumx", COUNTER), clean);
}

#[test]
fn the_notation_of_papers_is_read() {
    let clean = "context C constants f axioms @a f ∈ ℕ1 ⤔ ℙ1(ℕ) theorem @t f ≠ ∅ ⇒ f∼ ≠ ∅ end";
    let printed = "CONTEXT C CONSTANTS f\nAXIOMS\n a: f ∈ ℕ₁ ⤔ ℙ₁(ℕ)\nTHEOREMS\n t: f ≠ ∅ ⟹ f⁻¹ ≠ ∅\nEND";
    assert_eq!(obligations("c.eventb", printed), obligations("c.eventb", clean));
    Scratch::with(&printed.replace("f⁻¹ ≠ ∅", "f⁻¹ ≠ oops"))
        .run("check p")
        .exits(2)
        .says("m.eventb:5:19: error: `oops`");
    Scratch::with("context C sets S constants r axioms @a r = id(S) ∩ (S × S) end")
        .run("check p")
        .exits(2)
        .says("S ◁ id");
}

#[test]
fn rodin_files_load_in_their_declared_encoding_and_from_archives() {
    let clean = obligations("M.bum", MACHINE_XML);
    assert!(clean.contains("⊢ 0 ∈ 0‥3"));
    let latin: Vec<u8> = MACHINE_XML.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
    assert_eq!(obligations("M.bum", latin), clean);
    let xml = MACHINE_XML.as_bytes();
    assert_eq!(obligations("a.zip", zip(&[("P/M.bum", xml), ("__MACOSX/P/._M.bum", b"\0\x05junk")])), clean);
    let both = obligations("a.zip", zip(&[("P/M.bum", xml), ("Q/M.bum", xml)]));
    assert!(both.contains("component M\n") && both.contains("component Q/M\n"));
    assert!(
        obligations("M.bum", MACHINE_XML.replace("\"inv1\"", "\"in range&#10;\""))
            .contains("INITIALISATION/in range/INV")
    );
}

#[test]
fn what_changes_the_meaning_is_refused_by_name() {
    let scratch = Scratch::new();
    let elements = [
        ("org.eventb.theory.core.useTheory", "Theory plug-in"),
        ("ac.soton.eventb.emf.inclusion.machineInclusion", "machine inclusion"),
    ];
    for (element, message) in elements {
        scratch.write("p/M.bum", MACHINE_XML.replace("ac.soton.diagram", element));
        scratch.run("check p").exits(2).says("M.bum:8:1").says(message);
    }
    scratch.write("q/M.bumx", "machine M\nrecord Point\nend");
    scratch.run("check q").exits(2).says("M.bumx:2:1").says("needs records");
    scratch.write("r/m.eventb", b"context C // caf\xe9\nend");
    scratch.run("check r").exits(2).says("m.eventb:1:17").says("not valid UTF-8");
}

#[test]
fn an_inclusion_in_xml_counts_as_written_out_only_if_camillex_wrote_the_file() {
    let extensions =
        r#"<ac.soton.eventb.emf.inclusion.machineInclusion/><ac.soton.diagram x.extensionId="states""#;
    let machine = MACHINE_XML.replace("<ac.soton.diagram", extensions);
    for (element, marks, code) in [
        (
            "machineFile",
            r#"org.eventb.core.configuration="org.eventb.core.fwd;ac.soton.xeventb.xmachine.base""#,
            0,
        ),
        ("machineFile", r#"org.eventb.core.generated="true" x.generator_ID="M""#, 0),
        ("machineFile", r#"org.eventb.core.configuration="org.eventb.core.fwd""#, 2),
        ("variable", r#"org.eventb.core.generated="true" x.generator_ID="states""#, 2),
    ] {
        let (scratch, start) = (Scratch::new(), format!("<org.eventb.core.{element}"));
        scratch.write("M.bum", machine.replace(&start, &format!("{start} {marks}")));
        let run = scratch.run("check M.bum").exits(code);
        assert_eq!(run.err.contains("never written out"), code == 2, "{marks}");
    }
}

#[test]
fn the_output_of_a_nested_diagram_is_no_written_out_inclusion() {
    let extensions = r#"<ac.soton.eventb.emf.inclusion.machineInclusion/>
        <ac.soton.outer><ac.soton.inner x.extensionId="states"/></ac.soton.outer><ac.soton.diagram"#;
    let marked = r#"<org.eventb.core.variable org.eventb.core.generated="true" x.generator_ID="states""#;
    let machine = MACHINE_XML.replace("<ac.soton.diagram", extensions);
    let scratch = Scratch::new();
    scratch.write("M.bum", machine.replace("<org.eventb.core.variable", marked));
    scratch.run("check M.bum").exits(2).says("never written out");
}

#[test]
fn every_error_of_a_file_is_reported_with_its_line_and_text() {
    let faulty = COUNTER
        .replace("n < 3", "n < TRUE")
        .replace("n > 0", "m > 0")
        .replace("n ≔ n + 1", "n ≔ n + 1 @act2 n ≔ 2")
        .replace("@act1 n ≔ n − 1", "@grd1 n ≔ n − 1");
    let run = Scratch::with(&faulty)
        .run("prove p")
        .exits(2)
        .says("m.eventb:12:")
        .says("type error")
        .says("@grd1 n < TRUE");
    let run = run
        .says("m.eventb:14:27: error: `n` is assigned twice")
        .says("m.eventb:18:11: error: `m` is not declared");
    run.says("m.eventb:20:5: error: duplicate label `grd1`").says("4 errors");
    let syntax = COUNTER.replace("n < 3", "n < < 3").replace("n > 0", "n > TRUE").replace("n − 1", "n −");
    Scratch::with(&syntax)
        .run("check p")
        .exits(2)
        .says("m.eventb:12:")
        .says("m.eventb:18:")
        .says("syntax error");
    let scratch = Scratch::new();
    scratch.write("M.bum", MACHINE_XML.replace("n := 0", "n := TRUE"));
    scratch.run("check M.bum").exits(2).says("M.bum:6:1").says("n := TRUE");
}

#[test]
fn dependencies_are_found_nearest_first_and_faults_elsewhere_stop_nothing() {
    let scratch = Scratch::new();
    let context = |value: u8| format!("context K constants k axioms @a k = {value} end");
    scratch.write(
        "machines/sub/M.eventb",
        "machine M sees K variables x invariants @i x = k events event INITIALISATION then @a x ≔ 0 end end",
    );
    scratch.write("machines/sub/broken.eventb", "context Broken K ∈ ∈");
    scratch.run("check machines/sub/M.eventb").exits(2).says("M.eventb:1:16: error: cannot find `K`");
    scratch.write("obligo.ron", r#"(version: 1, search_paths: ["library"])"#);
    for (value, file) in
        (1..).zip(["library/K", "contexts/K", "machines/K", "contexts/sub/several", "machines/sub/K"])
    {
        scratch.write(&format!("{file}.eventb"), context(value));
        scratch.run("obligations machines/sub/M.eventb --format json").exits(0).says(&format!("k = {value}"));
    }
    Scratch::with("context A extends B end\ncontext B extends A end")
        .run("check p")
        .exits(2)
        .says("m.eventb:2:19")
        .says("A → B → A");
    Scratch::with("machine M refines M end").run("check p").exits(2).says("cyclic");
}

#[test]
fn doubtful_models_load_with_a_warning() {
    Scratch::with("context C axioms theorem @t ∃x · x > 0 ⇒ x < 0 end")
        .run("check p")
        .exits(0)
        .says("was `∃x·P ∧ Q` meant?");
    Scratch::with("machine M variables x invariants @i x ∈ ℤ end")
        .run("check p")
        .exits(0)
        .says("not initialised");
    Scratch::with("machine M variables x invariants @i x ∈ ℤ end").run("prove p").says("no obligations");
    Scratch::with("context C sets S end").run("prove p").exits(0).says("no obligations");
}

/// Under a cap on memory and processor time.
#[test]
fn input_past_the_limits_is_refused() {
    let scratch = Scratch::new();
    let capped = |path: &str| {
        scratch.shell(&format!("ulimit -v 4000000; ulimit -t 60; $OBLIGO prove {path} --jobs 1"))
    };
    std::fs::File::create(scratch.path("big.eventb")).unwrap().set_len(65 << 20).unwrap();
    capped("big.eventb").exits(2).says("too large");
    scratch.write("bomb.zip", zip(&[("M.bum", &vec![b' '; 65 << 20])]));
    capped("bomb.zip").exits(2).says("too large");
    let theorem = |formula: String| format!("context C constants k axioms @k k ∈ ℕ theorem @t {formula} end");
    scratch.write("deep.eventb", theorem(format!("{}1{} = 1", "(".repeat(50_000), ")".repeat(50_000))));
    capped("deep.eventb").exits(2).says("nest");
    scratch.write("long.eventb", theorem(format!("k{} = 1", " + k".repeat(50_000))));
    capped("long.eventb").exits(2).says("nest");
    let (uses, value) = (["x"; 1_500].join(", "), format!("max({{{}}})", ["x"; 1_500].join(", ")));
    scratch.write("wide.eventb", format!("machine M variables x invariants @i 0 ∈ {{{uses}}} events event INITIALISATION then @a x ≔ 0 end event e then @a x ≔ {value} end end"));
    capped("wide.eventb").exits(2).says("e/i/INV is too large");
    scratch.write("huge.eventb", theorem("2^(10^9) > k ∨ card(ℙ(1‥100)) = k".into()));
    assert!([1, 3].contains(&capped("huge.eventb").code));
}

#[test]
fn only_elements_count_towards_the_depth_of_xml() {
    let scratch = Scratch::new();
    let nested = |open: &str, close: &str, depth: usize| {
        let inner = open.repeat(depth) + &close.repeat(depth);
        scratch.write("M.bum", MACHINE_XML.replace("<ac.soton.diagram name=\"a drawing\"/>", &inner));
        scratch.shell("ulimit -v 4000000; ulimit -t 60; $OBLIGO check M.bum")
    };
    for open in ["<a>", "<a b=\"/>\">", "<a>/>", "<a><!-- </a> -->"] {
        // The machine is the first level.
        nested(open, "</a>", 199).exits(0);
        nested(open, "</a>", 200).exits(2).says("M.bum:8:").says("nested more than 200 deep");
        nested(open, "</a>", 300_000).exits(2).says("nested more than 200 deep");
    }
    nested("<!-- <a> -->", "", 300).exits(0);
}

#[test]
fn damaged_files_never_cause_a_panic() {
    let config = r#"(version: 1, budget: 2.0, hints: {"Counter/up/inv1/INV": [Split("n = 0")]}, explore: {"*": (sizes: {"S": 2})})"#;
    let archive = zip(&[("P/M.bum", MACHINE_XML.as_bytes())]);
    let samples = [
        ("m.eventb", include_bytes!("../machines/magic/Choice.eventb").as_slice()),
        ("M.bum", MACHINE_XML.as_bytes()),
        ("a.zip", &archive),
        ("obligo.ron", config.as_bytes()),
    ];
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..2_000 {
        let (name, sample) = samples[round % samples.len()];
        let mut bytes = sample.to_vec();
        for _ in 0..rng.usize(1..4) {
            let (at, from) = (rng.usize(..bytes.len()), rng.usize(..sample.len()));
            let (removed, added) =
                (at..bytes.len().min(at + rng.usize(..6)), from..sample.len().min(from + rng.usize(..12)));
            bytes.splice(removed, sample[added].iter().copied());
        }
        let scratch = Scratch::with(COUNTER);
        scratch.write(&format!("p/{name}"), bytes);
        match obligo::Project::load([
            scratch.path(if name == "obligo.ron" { "p".into() } else { format!("p/{name}") }.as_str())
        ]) {
            Ok(project) => _ = project.snapshot(),
            Err(error) => {
                assert!(error.to_string().contains(name), "{error}");
                refused += 1;
            }
        }
    }
    assert!((1_000..2_000).contains(&refused), "{refused}");
}

#[test]
fn nothing_written_twice_is_dropped_in_silence() {
    let repeats = [
        (
            "  event up",
            "  event INITIALISATION then @a n ≔ 9 end\n  event up",
            "m.eventb:10:9: error: duplicate label",
        ),
        ("  event up", "  convergent event up status ordinary", "already has a status"),
    ];
    let second_clause = COUNTER.replace("events", "invariants @inv2 n = 9\nevents");
    Scratch::with(&second_clause).run("obligations p").exits(0).says("up/inv1/INV").says("up/inv2/INV");
    for (old, new, message) in repeats {
        Scratch::with(&COUNTER.replace(old, new)).run("check p").exits(2).says(message);
    }
}

#[test]
fn only_a_carrier_set_can_be_a_type() {
    for axioms in ["@a ∀x ⦂ T · x ∈ T ∨ x ∉ T", "@a T = (∅ ⦂ ℙ(T))"] {
        let model = format!("context C constants T axioms {axioms} theorem @t T ≠ ∅ end");
        Scratch::with(&model).run("prove p").exits(2).says("`T` is used as a type");
    }
}
