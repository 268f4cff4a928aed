//! Programs and files of earlier releases. 520d3a8 wrote everything in `first_release/`, b86694a
//! the saved sets and answers in `second_release/`, and cadcf7d all of `third_release/`.

use dagrta_formats::{NoteKind, Options};
use dagrta_model::{Dag, Task, Ticks};
use serde_json::Value;

use crate::{Desk, json, with_files_of};

#[expect(dead_code, reason = "it only has to compile")]
mod example_of_its_manual {
    include!("../first_release/extending.rs");
}

fn stored() -> Desk {
    with_files_of("crates/runner/tests/first_release")
}

/// Later releases may add fields, and reword or add sentences.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, field: &str) {
    match old {
        _ if ["warnings", "assumptions", "requirements", "cause", "text"].contains(&field) => {
            assert_eq!((new.is_array(), new.is_string()), (old.is_array(), old.is_string()));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, old)| assert_holds(&new[key], old, key))
        }
        Value::Array(results) if field == "results" => {
            for old in results {
                let is_same =
                    |new: &&Value| ["analysis", "priority"].iter().all(|key| new[key] == old[key]);
                let new = new.as_array().unwrap().iter().find(is_same).unwrap();
                // A seed gives the same sets, but need not give the same random runs.
                match old["analysis"] == "simulation" {
                    true => assert_eq!(new["schedulable"], old["schedulable"]),
                    false => assert_holds(new, old, ""),
                }
            }
        }
        // There may be more of it.
        Value::Array(advice) if field == "advice" => {
            for old in advice {
                let new = new.as_array().unwrap().iter().find(|new| new["flags"] == old["flags"]);
                assert_holds(new.unwrap(), old, "");
            }
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().unwrap().len(), items.len(), "{field}");
            for (position, old) in items.iter().enumerate() {
                assert_holds(&new[position], old, "");
            }
        }
        // Newer tests may stand before it.
        _ if field == "deciding_result" => assert!(new.is_number()),
        _ => assert_eq!(new, old, "{field}"),
    }
}

#[test]
fn the_second_releases_saved_sets_and_commands_give_its_json() {
    let desk = with_files_of("crates/runner/tests/second_release");
    for line in desk.read("answers.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let status = old["status"].as_i64().unwrap() as i32;
        let command = format!("{} --strict", old["command"].as_str().unwrap());
        assert_holds(&json(&desk, status, &command), &old["answer"], "");
    }
}

#[test]
fn the_third_releases_saved_sets_open_whole_and_stay_proved() {
    let desk = with_files_of("crates/runner/tests/third_release");
    for line in desk.read("sets.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let new = json(&desk, 0, &format!("analyze {} --strict", old["file"].as_str().unwrap()));
        for field in ["tasks", "processors", "tick"] {
            assert_eq!(new[field], old[field], "{line}");
        }
        let deciding = &new["results"][new["deciding_result"].as_u64().unwrap() as usize];
        let chains = deciding["chains"].as_array().into_iter().flatten();
        assert_eq!(chains.map(|chain| chain["name"].clone()).collect::<Value>(), old["chains"]);
        assert_eq!(new["unread"], Value::Array(Vec::new()));
    }
    assert!(desk.expect(1, "analyze unknown-locks.yaml").out.contains("locks"));
}

#[test]
fn the_third_releases_config_gives_its_row_for_each_set() {
    let desk = with_files_of("crates/runner/tests/third_release");
    desk.expect(0, "--config rows.run.toml --per-set --out again");
    assert_eq!(desk.read("again/rows.sets.csv"), desk.read("rows.sets.csv"));
}

#[test]
fn its_config_and_its_shards_give_its_results() {
    let desk = stored();
    desk.expect(0, "--config stored.run.toml --out again");
    desk.expect(0, "merge . --out merged");
    for name in ["stored.csv", "stored.run.toml"] {
        assert_eq!(desk.read(&format!("again/{name}")), desk.read(name));
    }
    assert_eq!(desk.files("merged"), desk.files("again"));
    assert!(!desk.expect(0, "plot stored.csv").err.contains("warning"));
    assert_eq!(desk.read("stored.svg"), desk.read("again/stored.svg"));
}

#[test]
fn its_seed_gives_its_set_and_that_its_json() {
    let desk = stored();
    desk.expect(
        0,
        "generate --config stored.run.toml -m 4 --utilization 2.2 --tasks 3 --count 1 --out sets",
    );
    assert_eq!(desk.read("sets/set_0000.yaml"), desk.read("set_0000.yaml"));
    for (file, arguments) in [
        ("analyze.json", "analyze set_0000.yaml --analysis mbb,fonseca,dga/rm,chain/search"),
        ("simulate.json", "simulate set_0000.yaml -m 3"),
    ] {
        let old: Value = serde_json::from_str(&desk.read(file)).unwrap();
        assert_holds(
            &json(&desk, i32::from(old["results"][0]["schedulable"] == false), arguments),
            &old,
            "",
        );
    }
}

#[test]
fn the_library_keeps_deadlines_within_periods_unless_it_is_asked() {
    let dag = Dag::new([Ticks::new(1)], []).unwrap();
    assert!(Task::new("t", dag, Ticks::new(2), Ticks::new(3)).is_err());
    let text = b"tasks: [{ t: 2, d: 3, vertices: [{ id: 0, c: 1 }] }]";
    let loaded = dagrta_formats::read_bytes("set", text, &Options::default()).unwrap();
    assert_eq!(
        (loaded.set().tasks()[0].deadline().get(), loaded.notes_of(NoteKind::Warning).count()),
        (2, 1)
    );
}
