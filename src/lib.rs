#![allow(dead_code)]
mod eval; mod simplify; mod encode; mod solver; mod load; mod model; mod obligation; mod term; mod prove;
pub fn tmp() {
    let a: Vec<String> = std::env::args().collect();
    if a[1] == "z3-worker" { solver::serve().unwrap(); return }
    let m = load::load(&[a[3].clone().into()], &[]).unwrap();
    let mut v: Vec<_> = m.components.iter().flat_map(|c| obligation::generate(c, Default::default(), false)).collect();
    v.retain(|o| std::env::var("ONLY").map_or(true, |p| format!("{}/{}", o.component, o.name).contains(&p)));
    let p = prove::Prover::new(prove::Options{ worker: std::env::current_exe().ok(), ..Default::default()});
    let out = prove::in_parallel(&v, 2, |o| { let d = p.run(o);
        serde_json::json!({"component": &*o.component, "name": o.name, "verdict": d.outcome.verdict, "strategy": d.outcome.strategy, "ms": d.time.unwrap().as_secs_f64()*1e3})});
    println!("{}", serde_json::json!({"obligations": out}));
}
