//! Holds the source to the layers of docs/architecture.md. Code that only tests use is exempt.

use std::path::Path;

/// A module imports only from those before it.
const LAYERS: &str = "work term kernel source model load laws obligation eval simplify encode solver oracle \
                      prove refute recheck magic explore infer config project pipeline report lsp cli";

/// What a module must not import, though it lies before it. Each is a check on the other.
const INDEPENDENT: &[(&str, &[&str])] = &[
    ("kernel", &["work"]),
    ("eval", &["kernel", "laws"]),
    ("recheck", &["laws", "eval", "refute", "simplify", "encode", "solver", "oracle", "prove"]),
];

/// The only modules in which each of these words may stand.
const CONFINED: &[(&str, &[&str])] = &[
    ("rossi::", &["load"]),
    ("egg::", &["simplify"]),
    ("z3::", &["solver"]),
    ("::by_oracle", &["oracle"]),
    ("Theorem::law", &["laws"]),
];

/// The only files, up to `prove`, that may have state which outlives a call. A failed attempt frees its terms, so
/// each of these holds none, or goes through `term::lasting`.
const STATEFUL: &str = "work/ term/ load/formula/grammar.rs load/language/generic.rs laws/mod.rs solver/mod.rs \
                        prove/profile.rs";
const STATE: [&str; 6] = ["Mutex", "RwLock", "OnceLock", "AtomicPtr", "thread_local!", "static mut"];

struct File {
    /// From `src/`.
    path: String,
    /// Without comments and tests.
    code: String,
}

impl File {
    fn new(path: &str, text: &str) -> File {
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines: Vec<&str> = product.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        File { path: path.to_owned(), code: lines.join("\n") }
    }

    fn module(&self) -> &str {
        self.path.split(['/', '.']).next().unwrap()
    }

    /// The first name of each path that begins at the crate's root.
    fn imports(&self) -> Vec<&str> {
        let depth = self.path.trim_end_matches("/mod.rs").split('/').count();
        let mut names = Vec::new();
        for root in ["crate::".to_owned(), "super::".repeat(depth)] {
            for rest in self.code.split(&root).skip(1) {
                names.extend(first_names(rest));
            }
        }
        names
    }

    fn faults(&self) -> Vec<String> {
        let (path, module) = (&self.path, self.module());
        let layer = |name: &str| LAYERS.split(' ').position(|other| other == name);
        let Some(own) = layer(module) else { return vec![format!("{path} is in none of the LAYERS")] };
        let mut faults = Vec::new();
        for import in self.imports() {
            let is_barred = INDEPENDENT.iter().any(|(from, to)| *from == module && to.contains(&import));
            if is_barred || layer(import).is_none_or(|other| other > own) {
                faults.push(format!("{path} imports {import}"));
            }
        }
        for (word, homes) in CONFINED {
            if self.code.contains(word) && !homes.contains(&module) {
                faults.push(format!("{path} uses {word}"));
            }
        }
        if Some(own) <= layer("prove") && !STATEFUL.split(' ').any(|start| path.starts_with(start)) {
            let used = STATE.iter().filter(|word| self.code.contains(*word));
            faults.extend(used.map(|word| format!("{path} uses {word}")));
        }
        faults
    }
}

/// `a` of `a::b`, and both `a` and `c` of `{a::{b, d}, c}`.
fn first_names(text: &str) -> Vec<&str> {
    let name_at =
        |at: usize| text[at..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
    if !text.starts_with('{') {
        return Vec::from_iter(name_at(0));
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (depth, c) {
            (0, _) => break,
            (1, '{' | ',') => names.extend(name_at(at + 1).filter(|name| !name.is_empty())),
            _ => {}
        }
    }
    names
}

fn is_exempt(path: &Path) -> bool {
    let is_for_tests =
        path.iter().any(|part| ["soundness", "tests", "tests.rs"].iter().any(|name| part == *name));
    is_for_tests || path == "lib.rs" || path == "main.rs"
}

#[test]
fn every_module_keeps_to_its_layer() {
    let (mut faults, mut files) = (Vec::new(), 0);
    for entry in walkdir::WalkDir::new("src").sort_by_file_name() {
        let full = entry.unwrap().into_path();
        let path = full.strip_prefix("src").unwrap();
        if path.extension().is_some_and(|extension| extension == "rs") && !is_exempt(path) {
            let text = std::fs::read_to_string(&full).unwrap();
            faults.extend(File::new(&path.to_string_lossy().replace('\\', "/"), &text).faults());
            files += 1;
        }
    }
    assert!(files > 100 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_way_to_break_the_layers_is_noticed() {
    for (path, code, fault) in [
        ("eval/sets.rs", "use crate::prove::Prover;", "imports prove"),
        ("eval/sets.rs", "use crate::{term::{Op, Term}, prove};", "imports prove"),
        ("eval/sets.rs", "super::super::prove::go()", "imports prove"),
        ("eval/mod.rs", "use super::prove;", "imports prove"),
        ("eval/mod.rs", "use crate::Project;", "imports Project"),
        ("recheck/mod.rs", "use crate::encode;", "imports encode"),
        ("prove/mod.rs", "Theorem::by_oracle(goal)", "uses ::by_oracle"),
        ("prove/mod.rs", "goals.map(Theorem::law)", "uses Theorem::law"),
        ("prove/task.rs", "seen: Mutex<Vec<Term>>", "uses Mutex"),
        ("stray.rs", "", "is in none of the LAYERS"),
    ] {
        assert_eq!(File::new(path, code).faults(), [format!("{path} {fault}")]);
    }
}
