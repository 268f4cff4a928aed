//! `analyze` and `simulate`.

use serde_json::{Value, json};

use crate::{Desk, column, json, with_examples};

#[test]
fn json_has_the_documented_shape_in_the_files_unit() {
    let set = "tasks: [{ name: camera, t: 2, d: 1.8, vertices: [{ id: 0, c: 0.2 }, { id: 1, c: 0.4 }, \
               { id: 2, c: 0.3 }], edges: [{ from: 0, to: 1 }, { from: 0, to: 2 }] }]";
    let expected = json!({
        "processors": 2,
        "tick": 0.1, "unit": null, "utilization": 0.45, "schedulable": true, "outcome": "proved", "deciding_result": 0,
        "advice": [], "open": [], "assumptions": ["the times have no unit, so every event falls on a whole tick"], "changes": [], "unread": [], "advice_cut_short": false, "warnings": [],
        "tasks": [{ "name": "camera", "nodes": 3, "edges": 2, "work": 0.9, "span": 0.6, "period": 2, "deadline": 1.8 }],
        "results": [{
            "analysis": "dga", "priority": "dm", "safe": true, "schedulable": true, "processors": 2,
            "tasks": [{ "name": "camera", "response_time": 0.8, "slack": 1 }],
            "scheduler": "fp", "deadlines_cut": false, "outside_model": false, "cause": null, "failing_task": null,
        }],
    });
    assert_eq!(
        json(&Desk::with(&[("set.yaml", set)]), 0, "analyze set.yaml -m 2 --analysis dga"),
        expected
    );
}

#[test]
fn without_m_each_safe_analysis_gets_its_fewest_processors() {
    let desk = with_examples();
    let found = json(&desk, 0, "analyze robot.yaml");
    assert_eq!(
        column(&found["results"], "analysis"),
        json!(["mbb", "fonseca", "dga", "chain", "calm", "uniprocessor"])
    );
    assert_eq!(found["processors"], found["results"][3]["processors"]);
    for result in &found["results"].as_array().unwrap()[..5] {
        let (name, m) =
            (result["analysis"].as_str().unwrap(), result["processors"].as_u64().unwrap());
        desk.expect(0, &format!("analyze robot.yaml --analysis {name} -m {m}"));
        desk.expect(1, &format!("analyze robot.yaml --analysis {name} -m {}", m - 1));
    }
}

#[test]
fn a_failure_says_why() {
    let desk = with_examples();
    desk.write("long.dot", "digraph { T=4; node [c=3]; a -> b }");
    let cases = [
        ("long.dot", "longest path takes 6, so no number of processors can schedule it (a → b)"),
        ("robot.yaml -m 1", "even alone on 1 processor: its own parallel work is 15"),
        ("robot.yaml -m 2", "interferes most is that of `control`"),
    ];
    for (arguments, phrase) in cases {
        let text = desk.expect(1, &format!("analyze {arguments}")).out;
        assert!(text.contains("not proved schedulable") && text.contains(phrase), "{text}");
    }
    assert_eq!(json(&desk, 1, "analyze long.dot")["processors"], Value::Null);
}

#[test]
fn each_priority_order_sorts_by_its_own_key() {
    let task = |(name, t, d, c, priority)| {
        format!(
            "- {{ name: {name}, t: {t}, d: {d}, priority: {priority}, vertices: [{{ id: 0, c: {c} }}] }}\n"
        )
    };
    let tasks = [("a", 30, 10, 1, 3), ("b", 20, 15, 2, 2), ("c", 40, 19, 19, 1)].map(task).concat();
    let desk = Desk::with(&[("set.yaml", &format!("tasks:\n{tasks}"))]);
    let found = json(
        &desk,
        0,
        "analyze set.yaml -m 2 --analysis chain/dm,chain/rm,chain/slack,chain --priority given",
    );
    let orders: Value =
        (0..4).map(|result| column(&found["results"][result]["tasks"], "name")).collect();
    assert_eq!(orders, json!([["a", "b", "c"], ["b", "a", "c"], ["c", "a", "b"], ["c", "b", "a"]]));
    let text = desk.expect(0, "analyze set.yaml -m 2 --analysis chain/search").out;
    assert!(text.contains("priority order: c > a > b"), "{text}");
}

#[test]
fn the_printed_equations_accept_sets_that_miss_and_prove_nothing() {
    let desk = with_examples();
    for (case, printed, exact) in
        [("capped-window", [4, 7], [4, 9]), ("extra-job", [19, 34], [16, 35])]
    {
        let times = |arguments: &str| {
            let found = json(&desk, 1, &format!("{arguments} unsafe-{case}.yaml -m 2"));
            (
                found["results"][0]["schedulable"].clone(),
                column(&found["results"][0]["tasks"], "response_time"),
            )
        };
        assert_eq!(times("analyze --analysis dga-printed"), (json!(true), json!(printed)));
        assert_eq!(times("analyze --analysis dga").1[1], Value::Null);
        assert_eq!(times("simulate --exact"), (json!(false), json!(exact)));
    }
}

#[test]
fn simulate_passes_where_no_deadline_is_missed() {
    let desk = with_examples();
    let found = json(&desk, 0, "simulate nanoseconds.yaml -m 2 --runs 0");
    assert_eq!(found["results"][0]["analysis"], "simulation");
    assert_eq!(
        column(&found["results"][0]["tasks"], "response_time"),
        json!([100000000, 100000000, 100000001])
    );
    desk.refuses("simulate nanoseconds.yaml -m 2 --exact", "for tiny sets");
}

#[test]
fn bad_arguments_are_refused() {
    let desk = with_examples();
    let cases = [
        ("analyze robot.yaml -m 0", "from 1 to 4096"),
        ("analyze robot.yaml --analysis chian", "did you mean `chain`"),
        ("analyze robot.yaml --analysis simulation", "dagrta simulate"),
        ("analyze robot.yaml --tick 0", "above 0"),
        ("analyze robot.yaml --period 0", "above 0"),
        ("analyze gone.yaml", "gone.yaml: cannot be read"),
        ("simulate robot.yaml -m 2 --priority search", "needs an analysis"),
    ];
    cases.iter().for_each(|(arguments, phrase)| desk.refuses(arguments, phrase));
}

#[test]
fn warnings_reach_json_and_strict_makes_each_an_error() {
    let desk = Desk::with(&[("set.dot", "digraph { D=\"9ms\"; a [c=\"1ms\"] }")]);
    for command in ["analyze", "simulate", "headroom"] {
        let run = desk.expect(0, &format!("{command} set.dot -m 2 --json"));
        let warnings = &serde_json::from_str::<Value>(&run.out).unwrap()["warnings"];
        assert_eq!(run.err, format!("warning: {}\n", warnings[0].as_str().unwrap()));
        desk.refuses(&format!("{command} set.dot -m 2 --strict"), "no period");
    }
    assert_eq!(json(&desk, 0, "analyze set.dot")["unit"], "ms");
    desk.expect(0, "convert set.dot --out converted.yaml");
    desk.refuses("analyze converted.yaml --strict", "no period");
}

#[test]
fn list_and_completions_know_every_test() {
    let desk = Desk::with(&[]);
    for arguments in ["list", "completions bash", "completions zsh", "completions fish"] {
        let text = desk.expect(0, arguments).out;
        assert!(
            dagrta_analysis::TESTS.iter().all(|test| text.contains(test.about().name)),
            "{arguments}"
        );
    }
    assert!(desk.expect(0, "list").out.lines().all(|line| line.chars().count() <= 100));
}
