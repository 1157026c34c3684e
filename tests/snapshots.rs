//! The obligations of every bundled model, and the `snapshot` subcommand.

mod support;

use support::{COUNTER, Scratch};

#[test]
fn obligations_of_the_bundled_models() {
    for folder in ["contexts", "machines"]
        .iter()
        .flat_map(|top| ["", "/as-printed", "/magic", "/concurrent"].map(|sub| format!("{top}{sub}")))
        .chain(["machines/concurrent/broken".to_owned()])
    {
        for file in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
            if file.extension().is_some_and(|extension| extension == "eventb") {
                let name = format!("{}.{}", folder.replace('/', "."), file.file_stem().unwrap().display());
                let text = obligo::Project::load([&file]).unwrap().snapshot();
                insta::with_settings!({snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
                    insta::assert_snapshot!(name, text);
                });
            }
        }
    }
}

#[test]
fn differences_are_named_until_they_are_stored() {
    let scratch = Scratch::with(COUNTER);
    scratch.run("snapshot p").exits(1).says("3 added");
    scratch.run("snapshot p --update").exits(0);
    scratch.run("snapshot p").exits(0);
    scratch.write("p/m.eventb", COUNTER.replace("n < 3", "n < 2").replace("down", "less"));
    let run = scratch
        .run("snapshot p")
        .exits(1)
        .says("changed Counter/up/inv1/INV")
        .says("-  up/grd1: n < 3")
        .says("+  up/grd1: n < 2");
    run.says("added Counter/less/inv1/INV")
        .says("removed Counter/down/inv1/INV")
        .says("1 added, 1 removed, 1 changed");
    scratch.run("snapshot p --update").exits(0);
    scratch.run("snapshot p").exits(0);
}

#[test]
fn a_changed_hypothesis_changes_each_obligation_that_has_it() {
    let model = "context C constants k axioms @a k > 1 theorem @t k > 0 end";
    let scratch = Scratch::with(model);
    scratch.run("snapshot p --update").exits(0);
    scratch.write("p/m.eventb", model.replace("k > 1", "k > 2"));
    scratch.run("snapshot p").exits(1).says("changed C/t/THM");
    scratch.write("p/m.eventb", model.replace("context C", "context D"));
    scratch.run("snapshot p").exits(1).says("removed C/t/THM");
}

#[test]
fn format_1_still_opens_and_other_files_are_left_alone() {
    let scratch = Scratch::with("context C constants k axioms @a k > 1 theorem @t k > 0 end");
    let stored = "// obligo snapshot, format 1\ncomponent C\n  C/a: k > 1\n\nobligation t/THM\n  given C/a and all before it\n  ⊢ k > 0\n";
    scratch.write("snapshots/C.obligations", stored.replace('\n', "\r\n"));
    scratch.run("snapshot p").exits(0);
    for (text, message) in
        [("my notes", "not an obligo snapshot"), (&stored.replace("format 1", "format 2"), "format 2")]
    {
        scratch.write("snapshots/C.obligations", text);
        scratch.run("snapshot p --update").exits(2).says(message);
        assert_eq!(scratch.read("snapshots/C.obligations"), text);
    }
}

#[test]
fn a_stored_feasibility_of_a_free_choice_is_no_difference() {
    let scratch = Scratch::with("machine M variables x invariants @i x ∈ ℤ end");
    let stored = |goal: &str| {
        format!(
            "// obligo snapshot, format 1\ncomponent M\n\nobligation INITIALISATION/GEN/FIS\n  ⊢ {goal}\n"
        )
    };
    scratch.run("snapshot p --dir s --update").exits(0);
    let file = std::fs::read_dir(scratch.path("s")).unwrap().next().unwrap().unwrap().path();
    std::fs::write(&file, stored("⊤")).unwrap();
    scratch.run("snapshot p --dir s").exits(0);
    std::fs::write(&file, stored("ℕ ≠ ∅")).unwrap();
    scratch.run("snapshot p --dir s").exits(1).says("1 removed");
}
