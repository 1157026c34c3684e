#![allow(dead_code)]
mod eval; mod simplify; mod encode; mod solver; mod load; mod model; mod obligation; mod term; mod prove;
pub fn tmp() {
    let a: Vec<String> = std::env::args().collect();
    if a[1] == "z3-worker" { solver::serve().unwrap(); return }
    let m = load::load(&[a[3].clone().into()], &[]).unwrap();
    let mut v: Vec<_> = m.components.iter().flat_map(|c| obligation::generate(c, Default::default(), false)).collect();
    let skip = std::fs::read_to_string(format!("{}/../rodin.csv", a[3])).unwrap_or_default();
    v.retain(|o| !skip.contains(&format!("{},{},open", o.component, o.name)) && std::env::var("ONLY").map_or(true, |p| format!("{}/{}", o.component, o.name).contains(&p)));
    let p = prove::Prover::new(prove::Options{ worker: std::env::current_exe().ok(), timeout: std::time::Duration::from_secs(5), budget: 1.0, simplify: true});
    let n = std::sync::atomic::AtomicUsize::new(0); let out = std::sync::Mutex::new(vec![]);
    std::thread::scope(|s| for _ in 0..2 { s.spawn(|| while let Some(o) = v.get(n.fetch_add(1, std::sync::atomic::Ordering::SeqCst)) {
        let t = std::time::Instant::now();
        let (ok, st) = prove::tmp(&p, o);
        out.lock().unwrap().push(serde_json::json!({"component": &*o.component, "name": o.name, "verdict": if ok {"proved"} else {"unknown"}, "strategy": st, "ms": t.elapsed().as_secs_f64()*1e3}));
    }); });
    println!("{}", serde_json::json!({"obligations": *out.lock().unwrap()}));
}
