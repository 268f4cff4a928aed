//! Pools, jitter, delays and pipelines, from the command line.

use serde_json::{Value, json};

use crate::{Desk, column, json, with_examples};

const OVERLAPPING: &str = "tasks: [{ name: belt, t: 10, d: 30, vertices: { a: 8, b: 8, c: 8 }, edges: [[a, b], [b, c]] }]";

#[test]
fn relay_proves_what_the_other_tests_say_they_do_not_cover() {
    let desk = with_examples();
    let found = json(&desk, 0, "analyze vehicle.yaml --strict");
    assert_eq!(
        (&found["processors"], column(&found["pools"], "preemptive")),
        (&json!(5), json!([true, false]))
    );
    let (relay, others) = found["results"].as_array().unwrap().split_last().unwrap();
    assert!(
        others
            .iter()
            .all(|result| result["outside_model"] == true && result["schedulable"] == false)
    );
    let seen = json(&desk, 0, "simulate vehicle.yaml --gantt gantt.svg");
    let times =
        |result: &Value| column(&result["tasks"], "response_time").as_array().unwrap().clone();
    assert!(
        times(&seen["results"][0])
            .iter()
            .zip(times(relay))
            .all(|(seen, bound)| seen.as_f64() <= bound.as_f64())
    );
    assert!(
        ["gpu: processor 4", "Time (ms)"].iter().all(|text| desk.read("gantt.svg").contains(text))
    );
    desk.refuses("analyze vehicle.yaml -m 5", "--pool NAME=COUNT");
    desk.expect(0, "headroom vehicle.yaml");
    desk.expect(0, "batch vehicle.yaml --out out");
    assert!(desk.read("out/sets.csv").contains(",relay,true,"));
}

#[test]
fn the_parts_of_a_breakdown_add_up_to_the_bound() {
    let found = json(&with_examples(), 0, "analyze vehicle.yaml --analysis relay");
    let parts = &found["results"][0]["breakdown"];
    let tenths = |time: &Value| (time.as_f64().unwrap() * 10.0).round() as i64;
    let waits: i64 =
        parts["waits"].as_array().unwrap().iter().map(|wait| tenths(&wait["time"])).sum();
    let rest: i64 = ["jitter", "earlier_job", "running", "delay", "other_paths"]
        .iter()
        .map(|part| tenths(&parts[part]))
        .sum();
    let tasks = found["results"][0]["tasks"].as_array().unwrap();
    let task = tasks.iter().min_by_key(|task| tenths(&task["slack"])).unwrap();
    assert_eq!((&parts["task"], waits + rest), (&task["name"], tenths(&task["response_time"])));
}

#[test]
fn advice_offers_a_pipeline_or_a_larger_pool() {
    let desk = with_examples();
    desk.write("belt.yaml", OVERLAPPING);
    for (set, asked, kind) in
        [("belt.yaml", "-m 3", "pipeline"), ("vehicle.yaml", "--pool cpu=3", "pool")]
    {
        let found = json(&desk, 1, &format!("analyze {set} {asked}"));
        let advice = found["advice"]
            .as_array()
            .unwrap()
            .iter()
            .find(|advice| advice["kind"] == kind)
            .unwrap();
        let flags: Vec<_> =
            advice["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()).collect();
        desk.expect(0, &format!("analyze {set} {} {}", asked.replace("-m 3", ""), flags.join(" ")));
    }
}

#[test]
fn flags_declare_the_machine() {
    let pinned =
        "tasks: [{ t: 10, vertices: [{ id: a, c: 6, core: 0 }, { id: b, c: 6, core: 0 }] }]";
    let desk = Desk::with(&[("belt.yaml", OVERLAPPING), ("pinned.yaml", pinned)]);
    desk.expect(1, "analyze pinned.yaml -m 2");
    desk.expect(0, "analyze pinned.yaml -m 2 --ignore-key core");
    desk.expect(1, "analyze pinned.yaml -m 2 --pinned");
    desk.expect(1, "simulate pinned.yaml -m 2 --exact");
    let bound = |flags: &str| {
        let found =
            json(&desk, 0, &format!("analyze belt.yaml --analysis relay --pipeline {flags}"));
        found["results"][0]["tasks"][0]["response_time"].clone()
    };
    assert_eq!(bound("-m 3"), 24);
    assert_eq!(bound("--pool cpu=3,non-preemptive --overhead 0.5"), 25.5);
}
