//! Chains across tasks, and graphs with several periods.

use serde_json::json;

use crate::{Desk, column, json, with_examples, with_files_of};

#[test]
fn a_late_chain_is_the_cause_and_binds_every_command() {
    let desk = with_examples();
    desk.write("tight.yaml", desk.read("rover.yaml").replace("deadline: 250", "deadline: 225"));
    let answer = json(&desk, 1, "analyze tight.yaml --save saved.yaml");
    let result = &answer["results"][answer["deciding_result"].as_u64().unwrap() as usize];
    assert!(result["cause"].as_str().unwrap().contains("the chain `brake`"));
    assert_eq!(column(&result["chains"][0]["stages"], "time"), json!([66, 155, 12]));
    assert!(!answer["advice"].as_array().unwrap().is_empty() && !desk.path("saved.yaml").exists());
    assert!(json(&desk, 1, "headroom tight.yaml")["factor"].as_f64().unwrap() < 1.0);
    desk.expect(1, "deploy tight.yaml");
    desk.expect(0, "batch tight.yaml --analysis relay --out batch");
    assert!(desk.read("batch/sets.csv").contains("relay,false"));
    desk.expect(1, "simulate rover.yaml --chain camera,detect,fuse=100");
    desk.expect(0, "analyze rover.yaml --certificate proof");
    assert!(desk.read("proof/README.txt").contains("latencies were added up outside"));
}

#[test]
fn a_node_that_two_rates_would_fire_is_refused_with_its_flag() {
    let desk = with_examples();
    desk.write("open.yaml", desk.read("rover.yaml").replace(", trigger: cluster", ""));
    desk.refuses("analyze open.yaml", "--trigger NODE=INPUT");
    desk.expect(0, "analyze open.yaml --trigger fuse=cluster");
}

#[test]
fn bad_chains_and_offsets_name_their_place() {
    for (text, phrase) in [
        (
            "tasks: [{ name: a, t: 9, c: 1 }]\nchains: [{ name: c, path: [a, b] }]",
            "line 2: in the chain `c`, the step `b`",
        ),
        ("tasks: [{ name: a, t: 9, c: 1 }]\nchains: [{ name: c, deadline: 4 }]", "line 2"),
        ("tasks:\n- { name: a, t: 9, c: 1, offset: -1 }", "line 2"),
    ] {
        Desk::with(&[("set.yaml", text)]).refuses("analyze set.yaml", phrase);
    }
}

#[test]
fn a_miss_that_offsets_rule_out_is_not_real() {
    let desk = with_files_of("crates/runner/tests/cases");
    assert!(!desk.expect(1, "analyze offsets.yaml -m 1").out.contains("real miss"));
    desk.expect(0, "simulate offsets.yaml -m 1");
    assert!(
        desk.expect(1, "simulate offsets.yaml -m 1 --exact")
            .out
            .contains("If the offsets are ignored")
    );
}

#[test]
fn pictures_mark_the_chain_and_keep_every_name() {
    let desk = with_examples();
    desk.expect(0, "simulate rover.yaml --gantt chart.svg --gantt-chain brake");
    assert!(
        ["The chain brake takes", "control.wheels"]
            .iter()
            .all(|text| desk.read("chart.svg").contains(text))
    );
    desk.refuses("simulate rover.yaml --gantt chart.svg --gantt-chain steer", "`brake`");
    desk.expect(0, "simulate rover.yaml --runs 0 --gantt chart.svg --window 0..30ms");
    desk.refuses("simulate rover.yaml --gantt chart.svg --window 90s..91s", "nothing runs");
    desk.expect(0, "draw rover.yaml --out pictures");
    assert!(desk.read("pictures/whole.system.svg").contains("Chain 1 (bold): brake"));
}
