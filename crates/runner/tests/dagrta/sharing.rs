//! Equal priorities, blocking, locks, nodes that are not preempted, and deadlines on nodes.

use serde_json::json;

use crate::{Desk, column, json, with_files_of};

fn cases() -> Desk {
    with_files_of("crates/runner/tests/cases")
}

#[test]
fn what_can_miss_as_written_is_not_proved_and_the_advice_names_it() {
    let desk = cases();
    let cases = [
        ("equal-priorities.yaml --priority given", "tie"),
        ("lock.yaml", "hold"),
        ("not-preemptive.yaml", "preemption"),
    ];
    for (arguments, kind) in cases {
        let answer = json(&desk, 1, &format!("analyze {arguments} -m 1 --strict"));
        let kinds = column(&answer["advice"], "kind");
        assert!(
            [kind, "miss"].iter().all(|kind| kinds.as_array().unwrap().contains(&json!(kind))),
            "{kinds}"
        );
        desk.expect(1, &format!("simulate {arguments} -m 1 --gantt chart.svg"));
    }
    desk.expect(1, "analyze blocking.yaml -m 1");
    assert_eq!(
        json(&desk, 0, "simulate blocking.yaml -m 1 --exact --tick 1")["results"][0]["safe"],
        false
    );
    assert!(
        desk.expect(0, "analyze blocking.yaml -m 1 --ignore-key blocking")
            .out
            .contains("Changed: `blocking`")
    );
    desk.expect(1, "analyze equal-priorities.yaml -m 1 --strict");
}

#[test]
fn a_deadline_on_a_node_binds_that_node_alone() {
    let desk = cases();
    let answer = json(&desk, 0, "analyze node-deadline.yaml -m 6");
    let task = &answer["results"][answer["deciding_result"].as_u64().unwrap() as usize]["tasks"][0];
    assert_eq!(answer["tasks"][0]["deadline"], 30);
    assert_eq!(column(&task["nodes"], "deadline"), json!([30, null, null]));
    assert!(!desk.expect(1, "analyze node-deadline.yaml -m 2").out.contains("real miss"));
    desk.expect(0, "simulate node-deadline.yaml -m 2");
    assert!(
        desk.expect(1, "simulate node-deadline.yaml -m 1").out.contains("node `brake` of `cam`")
    );
    desk.refuses("analyze node-deadline.yaml -m 6 --certificate c", "deadlines on nodes");
}

#[test]
fn the_answer_shows_loads_and_locks() {
    let set =
        "unit: ms\npools: [{ name: cpu, processors: 2 }, { name: gpu, processors: 1 }]\ntasks:
- { name: a, t: 10, d: 7, c: 2, locks: [{ name: spi, hold: 1 }] }
- { name: b, t: 50, c: 4, locks: [{ name: spi, hold: 2 }] }
- { name: c, t: 100, c: 54, pool: gpu }";
    let desk = Desk::with(&[("set.yaml", set), ("full.yaml", &set.replace("c: 54", "c: 154"))]);
    let out = desk.expect(0, "analyze set.yaml --nodes").out;
    assert!(out.contains("gpu (1) at 54%") && out.contains("the lock `spi`, held by `b`"), "{out}");
    desk.refuses("analyze set.yaml --certificate c", "locks");
    let answer = json(&desk, 1, "analyze full.yaml --analysis relay");
    assert_eq!(answer["pools"][1]["utilization"], 1.54);
    assert_eq!(
        answer["results"][0]["tasks"][0]["response_time"],
        json(&desk, 0, "analyze set.yaml --analysis relay")["results"][0]["tasks"][0]["response_time"]
    );

    desk.expect(0, "deploy set.yaml --rt-app workload.json");
    assert!(
        ["\"pi_enabled\": true", "\"lock0\": \"mutex_0\", \"run0\": 2000"]
            .iter()
            .all(|text| desk.read("workload.json").contains(text))
    );
}

#[test]
fn locks_that_no_test_covers_are_named() {
    let pools =
        "pools: { a: 1, b: 1 }\ntasks: [{ t: 9, c: 1, lock: l }, { t: 9, c: 1, lock: l, pool: b }]";
    let nested = "processors: 2\ntasks: [{ t: 9, c: 2, locks: [k, l] }]";
    for (text, phrase) in [(pools, "pools"), (nested, "nested")] {
        let desk = Desk::with(&[("set.yaml", text)]);
        let cause =
            json(&desk, 1, "analyze set.yaml --analysis relay")["results"][0]["cause"].to_string();
        assert!(cause.contains(phrase), "{cause}");
    }
}
