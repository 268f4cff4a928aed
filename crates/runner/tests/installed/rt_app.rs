//! rt-app runs an exported set. The load is light, and no timing is asserted.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{dagrta, run, succeed};

const SET: &str = "
unit: ms
tasks:
  - name: fan
    t: 100
    offset: 20
    vertices:
      - { id: fork, c: 1 }
      - { id: left, c: 2, locks: [{ name: bus, hold: 1 }] }
      - { id: right, c: 1, lock: bus }
      - { id: gate, c: 0 }
      - { id: join, c: 1 }
      - { id: log, c: 1 }
    edges: [[fork, left], [fork, right], [left, gate], [right, gate], [gate, join], [gate, log]]
  - { name: belt, t: 50, d: 150, pipeline: true, vertices: { load: 1, lift: 1 }, edges: [[load, lift]] }
";

/// As far as this machine allows, with its policy and its CPU.
fn run_workload(folder: &Path) {
    // rt-app takes events in the order of the file, so this edits the text.
    let mut workload =
        fs::read_to_string(folder.join("workload.json")).unwrap().replace("\"CPU0\"", "100");
    if !run("chrt", "--fifo 10 true", folder).status.success() {
        println!("SCHED_FIFO is not allowed here, so the threads run under the default policy");
        let parts = workload.split("\"policy\": \"SCHED_FIFO\", \"priority\": ");
        workload = parts
            .map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ','))
            .collect();
    }
    if !run("taskset", "--cpu-list 0 true", folder).status.success() {
        workload = workload.replace("\"cpus\": [0],", "");
    }
    fs::write(folder.join("workload.json"), workload).unwrap();
    succeed("timeout", "--kill-after 1 30 rt-app workload.json", folder);
}

#[test]
fn each_node_runs_once_a_job_and_after_its_predecessors() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("set.yaml"), SET).unwrap();
    dagrta("deploy set.yaml -m 1 --rt-app workload.json --seconds 1", folder);
    assert_eq!(
        serde_json::from_str::<Value>(&fs::read_to_string(folder.join("workload.json")).unwrap())
            .unwrap()["tasks"]["join.0.2"]["cpus"],
        json!([0])
    );
    run_workload(folder);

    let runs = |node: &str| -> Vec<(u64, u64)> {
        let mut logs = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let log = logs.find(|path| path.to_string_lossy().contains(&format!("-{node}."))).unwrap();
        let text = fs::read_to_string(log).unwrap();
        let rows = text.lines().filter(|line| !line.starts_with('#')).map(|line| {
            line.split_whitespace().map(|cell| cell.parse().unwrap_or(0)).collect::<Vec<u64>>()
        });
        // The columns are: index, loops, run time, period, start, end, and more.
        rows.filter(|row| row[1] > 0).map(|row| (row[4], row[5])).collect()
    };
    let edges = [
        ("fork", "left"),
        ("fork", "right"),
        ("left", "join"),
        ("right", "join"),
        ("left", "log"),
        ("right", "log"),
    ];
    let edges = edges.map(|(from, to)| (from, to, 10)).into_iter().chain([("load", "lift", 20)]);
    for (from, to, jobs) in edges {
        let [earlier, later] = [from, to].map(runs);
        assert_eq!((earlier.len(), later.len()), (jobs, jobs), "{from} → {to}");
        assert!(
            earlier.iter().zip(&later).all(|(earlier, later)| earlier.1 <= later.0),
            "{from} → {to}"
        );
    }
    assert!(runs("join").iter().zip(&runs("fork")[1..]).all(|(sink, next)| sink.1 <= next.0));

    // A busy machine may miss a deadline, so the status is not asserted.
    let output = run(env!("CARGO_BIN_EXE_dagrta"), "deploy set.yaml -m 1 --logs . --json", folder);
    let answer: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert_eq!([0, 1].map(|task| &answer["measured"][task]["jobs"]), [10, 20]);
}

#[test]
fn a_mapping_runs_on_its_timers_alone() {
    let set = "unit: ms
tasks:
- { name: line, t: 100, vertices: { a: 1, b: 2, c: 1 }, edges: [{ from: a, to: b, delay: 30 }, [b, c]] }
- { name: tick, t: 50, c: 1 }";
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("set.yaml"), set).unwrap();
    dagrta("map set.yaml -m 1 --save mapped.yaml", folder);
    dagrta("deploy mapped.yaml --rt-app workload.json --seconds 1", folder);
    run_workload(folder);
    let output = run(env!("CARGO_BIN_EXE_dagrta"), "deploy mapped.yaml --logs . --json", folder);
    let answer: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert_eq!([0, 1].map(|task| &answer["measured"][task]["jobs"]), [10, 20]);
    // However fast the machine is, the last step waits for its release.
    let threads = answer["threads"].as_array().unwrap();
    let line = threads.iter().find(|thread| thread["task"] == "line").unwrap();
    let [release, measured] =
        [&line["steps"][2]["release"], &answer["measured"][0]["response_time"]];
    assert!(threads.len() == 2 && measured.as_f64() >= release.as_f64(), "{answer}");
}
