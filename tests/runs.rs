//! `explore`'s checks of traces and progress, on small machines.

mod support;

use support::{Run, Scratch};

/// Callers take turns; `Eager` may skip the wait.
const TURNS: &str = "
machine Turns variables busy ready invariants @b busy ⊆ 1‥2 @r ready ⊆ busy events
  event INITIALISATION then @a busy, ready ≔ ∅, ∅ end
  event call any p where @g p ∈ 1‥2 ∖ busy then @a busy ≔ busy ∪ {p} end
  event wait any p where @g p ∈ busy ∧ ready = ∅ then @a ready ≔ {p} end
  event done any p where @g p ∈ ready then @a busy, ready ≔ busy ∖ {p}, ∅ end
end
machine Eager variables busy invariants @b busy ⊆ 1‥2 events
  event INITIALISATION then @a busy ≔ ∅ end
  event call any p where @g p ∈ 1‥2 ∖ busy then @a busy ≔ busy ∪ {p} end
  event done any p where @g p ∈ busy then @a busy ≔ busy ∖ {p} end
end
machine Anyone variables busy invariants @b busy ⊆ 1‥2 events
  event INITIALISATION then @a busy ≔ ∅ end
  event call any p where @g p ∈ 1‥2 ∖ busy then @a busy ≔ busy ∪ {p} end
  event done any p q where @g p ∈ 1‥2 ∧ q ∈ busy then @a busy ≔ busy ∖ {q} end
end
machine Counting variables n invariants @n n ∈ ℕ events
  event INITIALISATION then @a n ≔ 0 end
  event call any p where @g p ∈ 1‥2 then @a n ≔ n + 1 end
  event done any p k where @g p ∈ 1‥2 ∧ k ∈ ℕ ∧ k ∗ k = 1000000 end
end
machine Flags events event call any p where @g p ∈ BOOL end end";

fn explore(machine: &str, options: &str, settings: &str) -> Run {
    let scratch = Scratch::with(TURNS);
    scratch.write("obligo.ron", format!("(\n  explore: {{\n    \"{machine}\": ({settings}),\n  }},\n)"));
    scratch.run(format!("explore p --machine {machine} {options}").trim_end())
}

#[test]
fn hidden_steps_are_free_and_parameters_are_seen() {
    explore("Eager", "--traces-of Turns", "").exits(0).says("traces of Turns: holds on this instance");
    explore("Anyone", "--traces-of Turns", "").exits(1).says("2. done(p = 2, q = 1)");
    explore("Anyone", "--traces-of Turns --visible call", "").exits(0);
}

#[test]
fn a_mapping_allows_one_step_or_none() {
    explore("Turns", "", r#"traces: (of: "Eager", mapping: [("all", "busy"), ("busy", "all")])"#).exits(0);
    explore("Turns", "", r#"traces: (of: "Eager", mapping: [("busy", "busy ∖ ready")])"#)
        .exits(1)
        .says("the last step is no step of Eager");
    explore("Eager", "", r#"traces: (of: "Turns", mapping: [("ready", "∅")])"#).exits(1).says("2. done");
}

#[test]
fn an_unfinished_search_decides_nothing() {
    // The specification can match `done`, but only with a value that sampling misses.
    explore("Eager", "--traces-of Counting", "").exits(3).says("traces of Counting: undecided");
    explore("Turns", "--process p --operation call=done --progress=weakly-wait-free --max-states 3", "")
        .exits(3);
}

#[test]
fn an_undefined_mapping_is_a_fault() {
    explore("Turns", "", r#"traces: (of: "Eager", mapping: [("busy", "{min(busy)}")])"#)
        .exits(1)
        .says("the mapping to Eager is undefined");
}

#[test]
fn two_forms_of_an_infinite_set_are_no_mismatch() {
    let machine = |name: &str, set: &str| {
        format!(
            "machine {name} variables s invariants @s s ⊆ ℤ events event INITIALISATION then @s s ≔ {set} end
             event show any p where @g p = s end end\n"
        )
    };
    let scratch = Scratch::with(
        &(machine("C", "{x ∣ x > 0 ∧ x mod 2 = 0}") + &machine("A", "{x ∣ x > 1 ∧ x mod 2 = 0}")),
    );
    scratch.run("explore p --machine C --traces-of A").exits(3).says("traces of A: undecided");
    scratch.write("obligo.ron", r#"(explore: {"C": (traces: (of: "A", mapping: [("s", "s")]))})"#);
    scratch.run("explore p --machine C").exits(3).says("mapping to A: undecided");
}

#[test]
fn a_bound_makes_no_deadlock() {
    explore("Eager", "", r#"only: {"call": "p = 1", "done": "⊥"}"#)
        .exits(0)
        .says("call was taken only where p = 1");
}

#[test]
fn progress_is_set_by_flags_alone() {
    let options = "--process p --operation call=done";
    explore("Eager", options, "").exits(0).says("wait-free: holds on this instance");
    explore("Turns", options, "").exits(1).says("forever     nothing more happens");
    explore("Turns", &format!("{options} --progress=wait-free --no-failures"), "").exits(0);
    explore("Turns", &format!("{options} --progress=weakly-wait-free --fairness weak"), "")
        .exits(1)
        .says("forever     2. call");
}

#[test]
fn settings_that_do_not_fit_are_errors() {
    let progress = r#"progress: (process: "p", operations: {"call": ["done"]})"#;
    for (machine, settings, message) in [
        ("Eager", r#"traces: (of: "Turns", visible: ["wait"])"#.into(), "Eager has no event `wait`"),
        ("Eager", r#"traces: (of: "Turns", mapping: [("busy", "busy")])"#.into(), "gives `ready` no value"),
        ("Eager", r#"traces: (of: "Turns", visible: ["INITIALISATION"])"#.into(), "begins every trace"),
        ("Eager", r#"traces: (of: "Flags")"#.into(), "call: `p` has a different type"),
        ("Eager", r#"only: {"call": "x = 1"}"#.into(), "`x` is not in scope"),
        ("Eager", format!(r#"only: {{"done": "p = 1"}}, {progress}"#), "only events that begin an operation"),
        ("Eager", progress.replace(r#""p""#, r#""t""#), "has no parameter `t`"),
        ("Anyone", progress.to_owned(), "done outside the operations"),
        ("Counting", progress.to_owned(), "call during another operation"),
    ] {
        explore(machine, "", &settings).exits(2).says("obligo.ron:3:").says(message);
    }
    explore("Eager", "", r#"sizes: {"PROCS": 2}"#).exits(0).says("`PROCS` is set, but is not in scope");
    explore("Eager", "--traces-of Nowhere", "").exits(2).says("cannot find `Nowhere`");
    explore("Eager", "--progress", "").exits(2).says("progress needs the parameter");
}
