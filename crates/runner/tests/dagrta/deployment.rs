//! From a proof to a saved set, and to threads.

use serde_json::{Value, json};

use crate::{Desk, column, json, with_examples};

/// No global order proves it on two processors.
const TWO_CLUSTERS: &str = "unit: ms\ntasks: [{ name: a, t: 4, c: 2 }, { name: b, t: 4, c: 2 }, { name: c, t: 6, c: 3 }, { name: d, t: 6, c: 3 }]";

fn bounds(answer: &Value) -> Vec<String> {
    let tasks = answer["results"][0]["tasks"].as_array().unwrap();
    let mut bounds: Vec<_> = tasks
        .iter()
        .map(|task| format!("{} {} {}", task["name"], task["response_time"], task["processors"]))
        .collect();
    bounds.sort();
    bounds
}

#[test]
fn a_saved_set_is_proved_again_with_no_search_and_can_be_simulated() {
    let desk = with_examples();
    desk.write("two.yaml", TWO_CLUSTERS);
    assert!(desk.expect(1, "analyze two.yaml -m 2").out.contains("--analysis clustered"));
    for (set, test, scheduler) in [
        ("two.yaml -m 2", "clustered", "fp"),
        ("two.yaml -m 2", "clustered-ranked", "ranked"),
        ("robot.yaml -m 4 --overhead 0.1", "ranked", "ranked"),
        ("vehicle.yaml", "relay", "fp"),
    ] {
        let first = json(
            &desk,
            0,
            &format!("analyze {set} --analysis {test} --priority search --save saved.yaml"),
        );
        let again = json(
            &desk,
            0,
            &format!("analyze saved.yaml --analysis {test} --priority given --strict"),
        );
        assert_eq!((bounds(&first), &first["unit"]), (bounds(&again), &again["unit"]), "{test}");
        desk.expect(0, &format!("simulate saved.yaml --priority given --scheduler {scheduler}"));
    }
    desk.expect(1, "analyze robot.yaml -m 1 --save none.yaml");
    assert!(!desk.path("none.yaml").exists());
    desk.refuses("analyze robot.yaml --save robot.yaml", "one of the input files");
}

#[test]
fn ranks_from_the_file_bind_the_test_and_the_simulator() {
    let fan = |rank| {
        format!(
            "tasks: [{{ t: 2, vertices: [{{ id: a, c: 1, rank: 1 }}, {{ id: b, c: 1, rank: 1 }}, {{ id: c, c: 2, rank: {rank} }}] }}]"
        )
    };
    for (rank, status) in [(0, 0), (1, 1), (2, 1)] {
        let desk = Desk::with(&[("fan.yaml", &fan(rank))]);
        desk.expect(status, "analyze fan.yaml -m 2 --analysis ranked");
        desk.expect(status, "simulate fan.yaml -m 2 --scheduler ranked --exact");
    }
}

#[test]
fn threads_take_as_few_levels_as_will_do() {
    let diamond = "tasks: [{ t: 20, vertices: { a: 1, b: 2, c: 3, d: 1, e: 0 }, edges: [[a, b], [a, c], [b, d], [c, d], [d, e]] }]";
    let desk = Desk::with(&[("two.yaml", TWO_CLUSTERS), ("diamond.yaml", diamond)]);
    let threads = &json(&desk, 0, "deploy diamond.yaml -m 2 --analysis ranked")["threads"];
    let level = |node: &str| {
        threads
            .as_array()
            .unwrap()
            .iter()
            .find(|thread| thread["node"] == node)
            .map(|thread| thread["priority"].as_u64().unwrap())
    };
    assert_eq!((level("b"), level("c"), level("e")), (Some(1), Some(2), None));
    assert!(level("a") <= Some(2) && level("d") <= Some(2));
    let threads = &json(&desk, 0, "deploy two.yaml -m 2 --analysis clustered")["threads"];
    assert_eq!(column(threads, "policy"), json!(["SCHED_FIFO"; 4].to_vec()));
    let mut places: Vec<_> = threads
        .as_array()
        .unwrap()
        .iter()
        .map(|thread| format!("{} {}", thread["cpus"], thread["priority"]))
        .collect();
    places.sort();
    assert_eq!(places, ["[0] 1", "[0] 2", "[1] 1", "[1] 2"]);
}

#[test]
fn what_linux_cannot_carry_out_is_refused() {
    let desk = with_examples();
    desk.write("many.yaml", format!("tasks: [{}]", ["{ t: 1000, c: 1 }"; 100].join(", ")));
    desk.refuses("deploy many.yaml -m 1 --analysis uniprocessor", "99");
    desk.refuses("deploy vehicle.yaml --rt-app workload.json", "`gpu` is a device");
    desk.refuses("deploy robot.yaml -m 64 --analysis mbb-edf", "SCHED_FIFO");
    desk.refuses("deploy robot.yaml -m 4 --rt-app workload.json", "units");
    desk.refuses("deploy robot.yaml -m 4 --cpus 2-4", "needs 4 CPUs");
    desk.refuses("deploy robot.yaml -m 4 --cpus 2-4,3", "twice");
    desk.expect(1, "deploy robot.yaml -m 1");
}

#[test]
fn devices_workers_ties_and_kept_processors_are_deployed() {
    let desk = with_examples();
    let vehicle = json(&desk, 0, "deploy vehicle.yaml --cpus 2-4,8");
    assert_eq!(vehicle["threads"][0]["cpus"], serde_json::json!([2, 3, 4, 8]));
    assert_eq!(
        vehicle["queues"][0]["places"][1],
        serde_json::json!([{ "task": "lidar", "node": "segment" }])
    );
    assert_eq!(vehicle["queues"][0]["workers"], serde_json::json!([]));

    desk.write("set.yaml", "unit: us\ntasks: [{ t: 9, c: 1, priority: 1 }, { t: 9, c: 1, priority: 1 }, { t: 9, c: 0.1, priority: 2, preemptive: false }]");
    let threads = &json(&desk, 0, "deploy set.yaml -m 2 --priority given")["threads"];
    assert_eq!(column(threads, "priority"), serde_json::json!([2, 2, 1]));
    assert_eq!(column(threads, "running_priority"), serde_json::json!([null, null, 3]));
    desk.refuses("deploy set.yaml -m 2 --rt-app workload.json", "cannot change its priority");
    let workers = &json(&desk, 0, "deploy set.yaml -m 2 --analysis relay-np --cpus 5,7")["queues"]
        [0]["workers"];
    assert_eq!(column(workers, "cpu"), serde_json::json!([5, 7]));
    let rounded =
        desk.expect(0, "deploy set.yaml -m 2 --ignore-key preemptive --rt-app workload.json");
    assert!(rounded.err.contains("from 0.233 to 0.333"), "{}", rounded.err);
}
