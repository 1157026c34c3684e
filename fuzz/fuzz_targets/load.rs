//! Loads the input as the kind of file that it looks like, and generates its obligations.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const LEDGER: [(&str, &str); 4] = [
    ("Lists.tuf", include_str!("../../machines/ledger/Lists.tuf")),
    ("TheoryPath.tul", include_str!("../../machines/ledger/TheoryPath.tul")),
    ("Ledger.eventb", include_str!("../../machines/ledger/Ledger.eventb")),
    ("LedgerR.eventb", include_str!("../../machines/ledger/LedgerR.eventb")),
];

fn file_name(bytes: &[u8]) -> &'static str {
    let has = |text: &str| bytes.windows(text.len()).any(|part| part == text.as_bytes());
    match bytes.first() {
        Some(b'<') if has("theoryLanguageRoot") => "TheoryPath.tul",
        Some(b'<') if has("org.eventb.theory") => "Lists.tuf",
        Some(b'<') => "M.bum",
        Some(b'P') => "a.zip",
        Some(b'(') => "obligo.ron",
        Some(b'\t') => "m.bumx",
        Some(b' ') => "LedgerR.eventb",
        _ => "m.eventb",
    }
}

fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let name = file_name(bytes);
    let mut path = folder.path().join(name);
    // These take effect through the rest of a project.
    if name == "obligo.ron" || LEDGER.iter().any(|(known, _)| *known == name) {
        for (name, text) in LEDGER {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        path.pop();
    }
    std::fs::write(folder.path().join(name), bytes).unwrap();
    if let Ok(project) = obligo::Project::load([path]).inspect_err(|error| _ = error.to_string()) {
        project.snapshot();
        project.obligations(obligo::Refinement::Conjugate);
    }
});

// Nearly any change to XML makes it malformed, so most are kept within the value of one attribute.
fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    let mut parts: Vec<Vec<u8>> = data[..size].split(|byte| *byte == b'"').map(Vec::from).collect();
    let values = (parts.len() - 1) / 2;
    if !data.starts_with(b"<") || values == 0 || rng.usize(..5) == 0 {
        return fuzzer_mutate(data, size, most);
    }
    let [changed, other] = [(); 2].map(|()| 2 * rng.usize(..values) + 1);
    let mut value = parts[if rng.bool() { changed } else { other }].clone();
    if changed == other || value == parts[changed] {
        let (length, room) = (value.len(), value.len() + 40);
        value.resize(room, 0);
        let length = fuzzer_mutate(&mut value, length, room);
        value.truncate(length);
    }
    parts[changed] = value;
    let whole = parts.join(&b'"');
    let size = whole.len().min(most);
    data[..size].copy_from_slice(&whole[..size]);
    size
});
