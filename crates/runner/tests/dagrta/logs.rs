//! `deploy --logs`, on logs as rt-app writes them.

use serde_json::{Value, json};

use crate::{Desk, column, json};

const SET: &str = "unit: ms\nprocessors: 1\ntasks: [{ name: a, t: 500, d: 20, vertices: { read: 2, act: 3 }, edges: [[read, act]] }]";
const HEADER: &str = "# Policy : SCHED_FIFO priority : 1\n#idx perf run period start end rel_st slack c_duration c_period wu_lat\n";

/// Two jobs, which arrive at 1 s and 1.5 s. The last node of the second ends `late` microseconds after that.
fn desk_with_logs(late: u64) -> (Desk, String) {
    let desk = Desk::with(&[("set.yaml", SET)]);
    desk.expect(0, "deploy set.yaml --rt-app workload.json --seconds 1");
    let workload: Value = serde_json::from_str(&desk.read("workload.json")).unwrap();
    assert!(workload["tasks"].as_object().unwrap().keys().all(|name| name.len() <= 15));
    let base = format!("logs/{}", workload["global"]["log_basename"].as_str().unwrap());
    let run = |work: u64, took: u64, end: u64| {
        format!("0 9 {took} {took} {} {end} 0 0 {work} 0 0\n", end - took)
    };
    let timer =
        |start: u64, due: u64| format!("0 0 0 0 {start} {due} 0 {} 0 500000 0\n", due - start);
    desk.write(
        &format!("{base}-timer_0-3.log"),
        [
            HEADER,
            &timer(900_000, 1_000_000),
            &timer(1_005_000, 1_500_000),
            &timer(1_600_000, 2_000_000),
        ]
        .concat(),
    );
    desk.write(
        &format!("{base}-read.0.1-4.log"),
        [HEADER, &run(2_000, 900, 1_001_000), &run(2_000, 900, 1_501_000)].concat(),
    );
    desk.write(
        &format!("{base}-act.0.0-5.log"),
        [HEADER, &run(3_000, 3_000, 1_004_000), &run(3_000, 3_000, 1_500_000 + late)].concat(),
    );
    (desk, base)
}

#[test]
fn measurements_stand_beside_the_bounds() {
    let answer = json(&desk_with_logs(4_500).0, 0, "deploy set.yaml --logs logs");
    let task = &answer["measured"][0];
    assert_eq!(
        [&task["jobs"], &task["response_time"], &task["bound"]],
        [&json!(2), &json!(4.5), &json!(5)]
    );
    assert_eq!(column(&task["nodes"], "node"), json!(["act", "read"]));
    assert_eq!(column(&task["nodes"], "response_time"), json!([4.5, 1]));
    assert!(answer["remarks"][0].as_str().unwrap().contains("node `read` of `a` (45%)"));

    let (desk, _) = desk_with_logs(7_000);
    assert!(desk.expect(0, "deploy set.yaml --logs logs").out.contains("1000us"));
    assert!(
        !desk
            .expect(0, "deploy set.yaml --logs logs --overhead 1000us")
            .out
            .contains("A bound was passed")
    );
    assert!(
        desk_with_logs(20_001)
            .0
            .expect(1, "deploy set.yaml --logs logs")
            .out
            .contains("missed by `a`")
    );
}

#[test]
fn logs_that_say_nothing_of_this_set_are_refused() {
    let (desk, base) = desk_with_logs(4_500);
    let command = "deploy set.yaml --logs logs";
    desk.refuses(&format!("{command} --scale 0.5"), "another set");
    desk.refuses("deploy set.yaml --logs .", "no logs");
    let path = format!("{base}-act.0.0-5.log");
    let whole = desk.read(&path);
    let one_job = whole.trim_end().rsplit_once('\n').unwrap().0;
    for (text, phrase) in
        [("", "empty"), (&whole[..whole.len() - 12], "cut short"), (one_job, "cut short")]
    {
        desk.write(&path, text);
        desk.refuses(command, phrase);
    }
}
