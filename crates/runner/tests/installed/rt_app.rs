//! rt-app runs an exported set. The load is light, and no timing is asserted.

use std::fs;

use serde_json::{Value, json};

use crate::{dagrta, run, succeed};

const SET: &str = "
unit: ms
tasks:
  - name: fan
    t: 100
    vertices: { fork: 1, left: 2, right: 1, gate: 0, join: 1, log: 1 }
    edges: [[fork, left], [fork, right], [left, gate], [right, gate], [gate, join], [gate, log]]
  - { name: belt, t: 50, d: 150, pipeline: true, vertices: { load: 1, lift: 1 }, edges: [[load, lift]] }
";

#[test]
fn each_node_runs_once_a_job_and_after_its_predecessors() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("set.yaml"), SET).unwrap();
    dagrta("deploy set.yaml -m 1 --rt-app workload.json --seconds 1", folder);
    // rt-app takes events in the order of the file, so this edits the text.
    let mut workload =
        fs::read_to_string(folder.join("workload.json")).unwrap().replace("\"CPU0\"", "100");
    assert_eq!(
        serde_json::from_str::<Value>(&workload).unwrap()["tasks"]["fan.join.0.2"]["cpus"],
        json!([0])
    );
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

    let runs = |node: &str| -> Vec<(u64, u64)> {
        let mut logs = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let log =
            logs.find(|path| path.to_string_lossy().contains(&format!("dagrta-{node}."))).unwrap();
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
    let edges = edges
        .map(|(from, to)| ("fan", from, to, 10))
        .into_iter()
        .chain([("belt", "load", "lift", 20)]);
    for (task, from, to, jobs) in edges {
        let [earlier, later] = [from, to].map(|node| runs(&format!("{task}.{node}")));
        assert_eq!((earlier.len(), later.len()), (jobs, jobs), "{from} → {to}");
        assert!(
            earlier.iter().zip(&later).all(|(earlier, later)| earlier.1 <= later.0),
            "{from} → {to}"
        );
    }
    assert!(
        runs("fan.join").iter().zip(&runs("fan.fork")[1..]).all(|(sink, next)| sink.1 <= next.0)
    );
}
