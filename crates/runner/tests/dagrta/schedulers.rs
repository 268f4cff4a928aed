//! Other schedulers, conditional branches and long deadlines, through the command.

use serde_json::{Value, json};

use crate::{Desk, column, json, with_examples};

#[test]
fn all_tests_are_shown_by_scheduler_within_100_columns() {
    let desk = with_examples();
    for arguments in ["robot.yaml -m 3", "robot.yaml", "nanoseconds.yaml -m 2 --priority search"] {
        let text = desk.run(&format!("analyze {arguments} --analysis all")).out;
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
        assert_eq!(text.matches("\nScheduler ").count(), 10, "{text}");
    }
    let found = json(&desk, 0, "analyze robot.yaml -m 4 --analysis all");
    assert_eq!(column(&found["results"], "safe"), json!([true; 26].to_vec()));
    let text = desk.expect(1, "analyze robot.yaml -m 64 --analysis li14-edf").out;
    assert!(
        text.contains("under the edf scheduler") && text.contains("only deadlines equal"),
        "{text}"
    );
    assert_eq!(
        column(&json(&desk, 0, "analyze robot.yaml")["results"], "scheduler"),
        json!(["fp"; 6].to_vec())
    );
}

#[test]
fn a_verdict_gives_what_it_needs_of_the_system() {
    let fan = "tasks: [{ t: 2, vertices: [{ id: a, c: 1 }, { id: b, c: 1 }, { id: c, c: 2 }] }]";
    let desk = Desk::with(&[("fan.yaml", fan)]);
    let ranked = &json(&desk, 0, "analyze fan.yaml -m 2 --analysis ranked")["results"][0];
    assert_eq!(
        (&ranked["scheduler"], column(&ranked["tasks"][0]["ranks"], "node")),
        (&json!("ranked"), json!(["c", "a", "b"]))
    );
    assert!(desk.expect(0, "analyze fan.yaml -m 2 --analysis ranked").out.contains("c=0 a=1 b=2"));
    desk.expect(1, "analyze fan.yaml -m 2");
    desk.expect(1, "simulate fan.yaml -m 2 --exact");
    desk.expect(0, "simulate fan.yaml -m 2 --exact --scheduler ranked --gantt fan.svg");
    assert!(desk.read("fan.svg").contains("under the ranked scheduler"));
    let federated = json(&desk, 0, "analyze fan.yaml --analysis federated-paths --priority search");
    assert_eq!(federated["results"][0]["tasks"][0]["processors"], json!([0, 1, 2]));
    assert_eq!(federated["results"][0]["priority"], Value::Null);
    desk.refuses("simulate fan.yaml -m 2 --scheduler federated", "cannot be simulated");
    desk.refuses("simulate fan.yaml -m 2 --scheduler edf --exact", "leave out --exact");
}

#[test]
fn a_deadline_above_the_period_is_kept_or_said_to_be_cut() {
    let set = "tasks: [{ t: 70, vertices: [{ id: 0, c: 26 }] }, { t: 100, d: 120, vertices: [{ id: 0, c: 62 }] }]";
    let desk = Desk::with(&[("set.yaml", set)]);
    let found = json(&desk, 0, "analyze set.yaml -m 1 --strict");
    assert_eq!(found["tasks"][1]["deadline"], 120);
    assert_eq!(
        column(&found["results"], "deadlines_cut"),
        json!([false, true, false, false, false, false])
    );
    assert!(desk.expect(0, "analyze set.yaml -m 1").out.contains("fonseca: the period stood in"));
    for result in
        [&found["results"][4], &json(&desk, 0, "simulate set.yaml -m 1 --periods 8")["results"][0]]
    {
        assert_eq!(column(&result["tasks"], "response_time"), json!([26, 118]));
    }
}

#[test]
fn generated_conditional_sets_are_read_back_and_drawn() {
    let desk = Desk::with(&[]);
    desk.expect(0, "generate --config conditional -m 8 --utilization 3 --count 1 --out .");
    assert!(desk.read("set_0000.yaml").contains("conditionals:"));
    let found = json(&desk, 0, "analyze set_0000.yaml --strict --analysis mbb,calm/slack");
    assert!((2.9..=3.0).contains(&found["utilization"].as_f64().unwrap()));
    desk.expect(0, "draw set_0000.yaml --out out");
    assert!(desk.files("out").keys().any(|name| name.ends_with("svg")
        && desk.read(&format!("out/{name}")).contains("one dashed edge")));
}
