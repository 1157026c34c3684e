//! The lecture's models, corrected and as printed.

mod support;

use support::bundled;

#[test]
fn every_corrected_model_proves_without_assumptions() {
    let run = bundled("prove machines contexts --format json").exits(0);
    assert_eq!(run.json()["summary"]["proved"], run.names().len());
    assert_eq!((run.findings(), run.list("warnings")), (vec![], vec![]));
    for machine in
        ["Queue/absolute", "QueueR/absolute", "QueueR/relative", "QueueRR/absolute", "QueueRR/relative"]
    {
        assert_eq!(run.entry(&format!("{machine}/DLF"))["verdict"], "proved");
    }
    assert!(
        run.entry("QueueRR/Unqueue3S/VAR")["goal"].as_str().unwrap().contains("closure1(qnext)[{qprev}]")
    );
}

#[test]
fn the_coin_refines_itself_except_by_the_naive_formula() {
    for file in ["CoinFlipR", "CoinFlipGlued"] {
        let prove =
            |mode| bundled(&format!("prove machines/{file}.eventb --refinement {mode} --format json"));
        prove("split").exits(0);
        assert_eq!(prove("conjugate").exits(0).entry(&format!("{file}/Flip/REF"))["verdict"], "proved");
        let naive = prove("naive").exits(1).says("no valid test of refinement");
        assert_eq!(naive.entry(&format!("{file}/Flip/REF"))["verdict"], "refuted");
    }
}

#[test]
fn a_missing_witness_is_found_and_shown() {
    let run = bundled("prove machines/CoinFlipGlued.eventb --format json");
    assert_eq!(run.entry("CoinFlipGlued/Flip/REF")["witnesses"][0], "coin' = coinC'");
}

#[test]
fn function_r_as_printed_forgets_fun_and_outgrows_maxdom() {
    let run = bundled("prove machines/as-printed/FunctionR.eventb --format json").exits(1);
    let refuted = run.with_verdict("refuted");
    for name in ["Update1/inv1/INV", "Update1/act1/SIM", "Update2/act1/SIM"] {
        assert!(refuted.contains(&format!("FunctionR/{name}")), "{name}");
    }
    let outgrown = run.entry("FunctionR/Update1/inv1/INV");
    assert_eq!(outgrown["diagnosis"]["reachable"], true);
    for part in ["before", "parameters", "after"] {
        assert!(!outgrown["counterexample"][part].as_array().unwrap().is_empty());
    }
}

#[test]
fn each_erratum_of_queue_r_is_refuted() {
    let errata =
        ["Enqueue0/act4/SIM", "Enqueue1/act4/SIM", "Unqueue1/act4/WD", "Unqueue3/inv7/INV", "inv9/WD"];
    let only: String = errata.iter().map(|name| format!(" --only QueueR/{name}")).collect();
    let run = bundled(&format!("prove machines/as-printed/QueueR.eventb --format json{only}")).exits(1);
    assert_eq!(run.with_verdict("refuted").len(), errata.len());
}

#[test]
fn the_false_theorems_are_refuted() {
    let run =
        bundled("prove contexts/as-printed machines/as-printed/QueueR_thm4.eventb --format json").exits(1);
    assert_eq!(
        run.with_verdict("refuted"),
        ["List_thm3/thm3/THM", "Queue_axm9/axm9/THM", "QueueR_thm4/thm4/THM"]
    );
}

#[test]
fn the_search_of_queue_rr_as_printed_runs_past_its_target() {
    let run = bundled("explore machines/as-printed/QueueRR.eventb --format json").exits(1);
    let overrun =
        |finding: &serde_json::Value| finding["kind"] == "deadlock" && finding["element"] == "Unqueue3S";
    let trace = run.list("findings").into_iter().find(overrun).unwrap()["trace"].clone();
    let events: Vec<&str> =
        trace.as_array().unwrap().iter().map(|step| step["event"].as_str().unwrap()).collect();
    assert_eq!(events[..6], ["INITIALISATION", "Enqueue0", "Enqueue1", "Enqueue1", "Enqueue1", "Unqueue3I"]);
    assert!(events[6..].iter().all(|event| *event == "Unqueue3S"));
}

#[test]
fn the_corrected_queue_has_no_fault_in_a_small_instance() {
    let run = bundled("explore machines/QueueRR.eventb --size QUEUE=4 --size ITEM=1 --constant maxqueue=4")
        .exits(0);
    assert!(
        run.out.contains("0 faults") && run.out.contains("complete") && !run.out.contains("proved"),
        "{}",
        run.out
    );
}
