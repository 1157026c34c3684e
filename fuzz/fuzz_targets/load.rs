//! Loads the input as the kind of file that it starts like, and generates its obligations.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let name = match bytes.first() {
        Some(b'<') => "M.bum",
        Some(b'P') => "a.zip",
        Some(b'(') => "obligo.ron",
        _ => "m.eventb",
    };
    std::fs::write(folder.path().join(name), bytes).unwrap();
    if let Ok(project) = obligo::Project::load([folder.path().join(name)]).inspect_err(|error| _ = error.to_string()) {
        project.snapshot();
        project.obligations(obligo::Refinement::Conjugate);
    }
});
