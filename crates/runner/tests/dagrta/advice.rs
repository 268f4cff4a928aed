//! Advice and headroom. Whatever they report must be proved when it is applied.

use dagrta_formats::LoadedSet;
use dagrta_generator::{Generator, Point, Settings, Shape, Utilization};
use dagrta_model::Processors;
use serde_json::Value;

use crate::{Desk, with_examples};

const M: u32 = 4;

/// Small sets of every kind, of which about half are proved.
fn desk_with_set(seed: u64) -> Desk {
    let mut settings =
        Settings::for_shape([Shape::Gnp, Shape::Layered, Shape::Conditional][seed as usize % 3]);
    settings.nodes = 4..=12;
    settings.branches = 2..=3;
    settings.wcet = 100..=9_000;
    settings.min_utilization = Utilization::from_billionths(300_000_000);
    settings.deadline_ratio = seed.is_multiple_of(4).then_some(0.7..=1.5);
    let point = Point::new(
        Processors::new(M).unwrap(),
        Utilization::from_billionths(1_600_000_000 + seed % 7 * 200_000_000),
    );
    let set = Generator::new(settings, seed).unwrap().task_set(point, 0).unwrap();
    Desk::with(&[("set.yaml", &LoadedSet::from(set).to_yaml())])
}

fn any_json(desk: &Desk, arguments: &str) -> Value {
    serde_json::from_str(&desk.run(&format!("{arguments} --json")).out).unwrap()
}

fn items<'a>(value: &'a Value, key: &str) -> &'a [Value] {
    value[key].as_array().unwrap()
}

#[test]
fn each_piece_of_advice_holds_when_its_flags_are_used() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in 0..90 {
        let desk = desk_with_set(seed);
        let asked = [
            "",
            "--analysis mbb",
            "--analysis mbb-edf",
            "--wcet task_0 1 9000",
            "--priority search",
        ][seed as usize % 5];
        let answer = any_json(&desk, &format!("analyze set.yaml -m {M} {asked}"));
        assert_eq!(
            answer["schedulable"] == true,
            items(&answer, "advice").is_empty(),
            "seed {seed}"
        );
        for advice in items(&answer, "advice") {
            let flags: Vec<_> =
                items(advice, "flags").iter().map(|flag| flag.as_str().unwrap()).collect();
            let command = advice["command"].as_str().unwrap();
            desk.expect(
                (advice["kind"] == "miss").into(),
                &format!("{command} set.yaml {}", flags.join(" ")),
            );
            kinds.insert(advice["kind"].to_string());
        }
    }
    assert_eq!(kinds.len(), 9, "{kinds:?}");
}

#[test]
fn each_value_of_headroom_is_proved_and_two_percent_more_seldom_is() {
    let mut with_more_proved = 0;
    for seed in 0..40 {
        let desk = desk_with_set(seed);
        let test = ["chain", "chain", "calm/rm", "calm"][seed as usize % 4];
        let room = any_json(&desk, &format!("headroom set.yaml -m {M} --analysis {test}"));
        let status = |change: String| {
            desk.run(&format!("analyze set.yaml -m {M} --analysis {test} --no-advice {change}"))
                .status
        };
        assert_eq!(status(String::new()) == 0, room["schedulable"]);
        assert_eq!(status(format!("--scale {}", room["factor"])), 0);
        let name = |value: &Value| value.as_str().unwrap().to_owned();
        for task in items(&room, "tasks").iter().filter(|task| !task["factor"].is_null()) {
            assert_eq!(
                status(format!("--scale-task {} {}", name(&task["name"]), task["factor"])),
                0
            );
        }
        for node in items(&room, "nodes").iter().filter(|node| !node["largest_wcet"].is_null()) {
            assert_eq!(
                status(format!(
                    "--wcet {} {} {}",
                    name(&node["task"]),
                    name(&node["node"]),
                    node["largest_wcet"]
                )),
                0
            );
        }
        let more = format!("--scale {:.3}", room["factor"].as_f64().unwrap() * 1.02);
        with_more_proved += u32::from(test == "chain" && status(more) == 0);
    }
    assert!(with_more_proved <= 1, "{with_more_proved} of 20");
}

#[test]
fn the_verdict_comes_first_and_names_stay_text_in_flags() {
    let desk = with_examples();
    assert!(
        desk.expect(0, "analyze robot.yaml -m 4")
            .out
            .starts_with("The set is schedulable on 4 processors: calm")
    );
    desk.write("odd.yaml", desk.read("robot.yaml").replace("vision", "\"$(it's)\""));
    let text = desk.expect(1, "analyze odd.yaml -m 3").out;
    assert_eq!(text.matches("has no bound").count(), 1);
    assert!(text.contains(r"--scale-task '$(it'\''s)' 0.5"), "{text}");
}
