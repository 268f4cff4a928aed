//! Headroom and advice hold in the order and with the ranks that were shown, by exact simulation.

use dagrta_check::{Change, Reading, Subject};
use dagrta_model::{Processors, Scheduler};
use dagrta_simulator::Simulator;
use serde_json::Value;

use crate::{Desk, json, with_files_of};

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Whether any schedule of the changed file misses a deadline, with `tasks` set up as listed.
fn can_miss(desk: &Desk, file: &str, m: u32, tasks: &Value, change: Option<Change>) -> bool {
    let mut reading = Reading::default();
    reading.changes.extend(change);
    let subject = Subject::read(&[desk.path(file)], &reading).unwrap();
    let set_up = |listed: &Value| {
        let position =
            subject.set().tasks().iter().position(|task| task.name() == listed["name"]).unwrap();
        let ids = &subject.loaded().node_ids()[position];
        let rank = |id: &String| {
            items(&listed["ranks"])
                .iter()
                .find(|node| node["node"] == **id)
                .map(|node| node["rank"].as_u64().unwrap())
        };
        // Without ranks, all nodes tie and run in any order.
        subject.set().tasks()[position]
            .clone()
            .with_ranks(|node| rank(&ids[node.index()]).unwrap_or(0) as u32)
    };
    let tasks: Vec<_> = items(tasks).iter().map(set_up).collect();
    let simulator =
        Simulator::new(&tasks, Processors::new(m).unwrap()).with_scheduler(Scheduler::Ranked);
    let outcome = simulator.explore().unwrap();
    tasks.iter().zip(outcome.responses()).any(|(task, response)| response.exceeds(task.deadline()))
}

/// Checks every row and every piece of advice, and counts them.
fn check(desk: &Desk, file: &str, m: u32, test: &str) -> usize {
    let run = |command: &str| -> Value {
        serde_json::from_str(
            &desk.run(&format!("{command} {file} -m {m} --analysis {test} --json")).out,
        )
        .unwrap()
    };
    let (answer, room) = (run("analyze"), run("headroom"));
    let shown = &answer["results"][0]["tasks"];
    assert_eq!(shown, &room["setup"]);
    let factor = |value: &Value| text(value).parse().ok();
    let mut changes = Vec::from_iter(factor(&room["factor"]).map(Change::Scale));
    for task in items(&room["tasks"]) {
        changes.extend(
            factor(&task["factor"]).map(|factor| Change::ScaleTask(text(&task["name"]), factor)),
        );
    }
    for node in items(&room["nodes"]) {
        let wcet = text(&node["largest_wcet"]).parse().ok();
        changes
            .extend(wcet.map(|wcet| Change::Wcet(text(&node["task"]), text(&node["node"]), wcet)));
    }
    let mut count = changes.len();
    for change in changes {
        assert!(
            !can_miss(desk, file, m, shown, Some(change.clone())),
            "{test} {change:?}\n{}",
            desk.read(file)
        );
    }
    for advice in items(&answer["advice"]).iter().filter(|advice| advice["kind"] != "miss") {
        let flags: Vec<String> = items(&advice["flags"]).iter().map(text).collect();
        let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
        let change = match flags[..] {
            [.., "--scale", by] => Some(Change::Scale(by.parse().unwrap())),
            [.., "--scale-task", task, by] => {
                Some(Change::ScaleTask(task.into(), by.parse().unwrap()))
            }
            [.., "--wcet", task, node, to] => {
                Some(Change::Wcet(task.into(), node.into(), to.parse().unwrap()))
            }
            _ => None,
        };
        if ["calm", "ranked", "he"].contains(&flags[3]) {
            let tasks = advice.get("tasks").unwrap_or(shown);
            assert!(
                !can_miss(desk, file, flags[1].parse().unwrap(), tasks, change),
                "{advice}\n{}",
                desk.read(file)
            );
            count += 1;
        }
    }
    count
}

#[test]
fn rows_and_advice_that_once_led_to_a_miss_no_longer_do() {
    let desk = with_files_of("crates/runner/tests/cases");
    assert!(check(&desk, "ranks.yaml", 2, "ranked") > 0);
    assert!(check(&desk, "order.yaml", 2, "calm/slack") > 0);
    assert!(check(&desk, "advice-order.json", 3, "calm/slack") > 0);
    let shown = &json(&desk, 0, "analyze ranks.yaml -m 2 --analysis ranked")["results"][0]["tasks"];
    let too_long = Change::Wcet("t".into(), "c".into(), "7".parse().unwrap());
    assert!(can_miss(&desk, "ranks.yaml", 2, shown, Some(too_long)));
}

#[test]
fn no_row_and_no_advice_on_tiny_sets_leads_to_a_miss() {
    let mut checked = 0;
    for seed in 0..40_u32 {
        let number =
            |salt: u32, below: u32| crc32fast::hash(&[seed as u8, salt as u8, 7]) / 64 % below;
        let task = |task: u32| {
            let [a, b, c] = [0, 1, 2].map(|node| 1 + number(4 * task + node, 3));
            let (t, edges) = (
                5 + number(4 * task + 3, 5),
                if number(20 + task, 2) == 0 { "[a, b]" } else { "" },
            );
            format!("- {{ t: {t}, vertices: {{ a: {a}, b: {b}, c: {c} }}, edges: [{edges}] }}\n")
        };
        let desk = Desk::with(&[("set.yaml", &format!("tasks:\n{}{}", task(0), task(1)))]);
        let test = ["calm/slack", "ranked/slack", "ranked/search", "he/slack"][seed as usize % 4];
        checked += check(&desk, "set.yaml", 2 + seed % 3 / 2, test);
    }
    assert!(checked > 200, "{checked}");
}
