//! Inputs whose status would be 0 if something in them were passed over. All are model-written.

use serde_json::{Map, Value, json};

use crate::{Desk, json, with_files_of};

fn readings() -> Desk {
    with_files_of("crates/runner/tests/readings")
}

/// `expected.json` says whether each is `proved`, read whole so that it `misses`, `unproved` or `refused`.
#[test]
fn each_gets_its_answer() {
    let desk = readings();
    let cases: Map<String, Value> = serde_json::from_str(&desk.read("expected.json")).unwrap();
    for (file, case) in cases {
        let run = desk.run(&format!("analyze {file} {} --json", case["args"].as_str().unwrap()));
        let is_right = match case["right"].as_str().unwrap() {
            "proved" => run.status == 0,
            "misses" => {
                let answer: Value = serde_json::from_str(&run.out).unwrap();
                run.status == 1 && answer["unread"] == json!([]) && answer["open"] == json!([])
            }
            "unproved" => run.status != 0,
            _ => run.status == 2 && run.err.contains(case["says"].as_str().unwrap()),
        };
        assert!(is_right, "{file}: {run:?}");
    }
}

#[test]
fn a_waiter_that_spins_keeps_a_processor() {
    let desk = readings();
    desk.expect(1, "analyze spin.yaml -m 2");
    desk.expect(1, "simulate spin.yaml -m 2");
}

#[test]
fn a_simulation_runs_until_an_overload_shows() {
    readings().expect(1, "simulate simulate-overload.json");
}

#[test]
fn a_proof_names_the_clock_that_it_needs() {
    let desk = readings();
    assert!(
        json(&desk, 0, "analyze node-bound-finer-clock.yaml --nodes")["finer_clock"]["excess"]
            .as_f64()
            .unwrap()
            > 0.0
    );
    assert!(
        desk.expect(0, "analyze unitless-np1.yaml -m 1")
            .out
            .contains("Assumed: the times have no unit")
    );
}

#[test]
fn chains_with_feedback_or_many_offsets_get_a_latency() {
    let desk = readings();
    for file in ["feedback.json", "many-offsets.json"] {
        let answer = json(&desk, 0, &format!("analyze {file}"));
        let deciding = &answer["results"][answer["deciding_result"].as_u64().unwrap() as usize];
        assert!(deciding["chains"][0]["latency"].is_number(), "{file}");
    }
}

#[test]
fn a_control_character_stays_out_of_a_picture() {
    let desk = readings();
    desk.expect(0, "--config control-character.toml");
    assert!(!desk.read("results/control-character.svg").contains('\u{1b}'));
}

#[test]
fn a_saved_set_is_proved_only_under_its_scheduler() {
    // Only fixed priorities spare the heavy task from the two whose deadlines are earlier.
    let tasks = "processors: 2\ntasks: [{ c: 10, t: 11, priority: 0 }, { c: 2, t: 10, priority: 1 }, { c: 2, t: 10, priority: 2 }]";
    let desk =
        Desk::with(&[("any.yaml", tasks), ("edf.yaml", &format!("proved_by: calm-edf\n{tasks}"))]);
    desk.expect(0, "analyze any.yaml --smaller-is-higher");
    for flags in ["", "--analysis calm"] {
        desk.expect(1, &format!("analyze edf.yaml --smaller-is-higher {flags}"));
    }
}

#[test]
fn a_span_above_the_deadline_is_a_miss_without_advice_too() {
    let desk = Desk::with(&[("set.yaml", "tasks: [{ c: 9, t: 20, d: 8 }]")]);
    assert_eq!(json(&desk, 1, "analyze set.yaml -m 2 --no-advice")["outcome"], "can_miss");
}

#[test]
fn a_write_removes_what_a_killed_run_left() {
    let desk =
        Desk::with(&[("set.yaml", "tasks: [{ c: 2, t: 20 }]"), (".dagrta-Ab12Cd", "half a file")]);
    desk.expect(0, "convert set.yaml --out new.yaml");
    assert_eq!(desk.files(".").into_keys().collect::<Vec<_>>(), ["new.yaml", "set.yaml"]);
}
