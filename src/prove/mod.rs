mod portfolio; mod prover; mod select; mod task; mod transform; mod typing;
pub use prover::Prover;
pub struct Options { pub worker: Option<std::path::PathBuf>, pub timeout: std::time::Duration, pub budget: f64, pub simplify: bool }
pub fn tmp(p: &Prover, o: &crate::obligation::Obligation) -> (bool, &'static str) {
    let mut e = p.effort();
    let (task, _) = p.task(&o.sequent, o.subject);
    let ok = task.conjuncts().iter().all(|t| p.quickly(t, &mut e) || p.thoroughly(t, &mut e));
    if let Some(f) = e.failure { eprintln!("FAIL {} {f}", o.name); }
    (ok, e.strategy.1)
}
