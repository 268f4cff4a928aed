//! The files of `tests/cases`, each with its reading, its notes or its error in `expected.json`.

use std::path::{Path, PathBuf};

use dagrta_formats::{NoteKind, Options, read};
use serde_json::{Map, Value, json};

use crate::{notes, numbers, open};

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

/// Each message holds its phrase, and there is no other.
fn is_told(name: &str, messages: &[String], phrases: &Value) -> bool {
    let phrases = phrases.as_array().map_or(&[][..], Vec::as_slice);
    let holds = |(message, phrase): (&String, &Value)| {
        message.replace(name, "").contains(phrase.as_str().unwrap())
    };
    messages.len() == phrases.len() && messages.iter().zip(phrases).all(holds)
}

#[test]
fn each_case_reads_as_expected_and_with_no_other_note() {
    let cases: Map<String, Value> =
        serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    assert_eq!(cases.len() + 1, folder().read_dir().unwrap().count());
    let mut wrong = Vec::new();
    for (name, expected) in cases {
        let mut options = Options::default();
        options.period = expected["period"].as_str().map(|period| period.parse().unwrap());
        let reading = |options: &Options| match read(&[folder().join(&name)], options) {
            Ok(set) => (json!(numbers(&set)), [open(&set), notes(&set, NoteKind::Warning), vec![]]),
            Err(error) => (Value::Null, [vec![], vec![], vec![error.to_string()]]),
        };
        let (mut tasks, told) = reading(&options);
        let mut is_right = told
            .iter()
            .zip(["open", "warning", "error"])
            .all(|(told, kind)| is_told(&name, told, &expected[kind]));
        // With these meanings, the file is read whole.
        if let Some(keys) = expected["keys"].as_array() {
            options.key_meanings =
                keys.iter().map(|key| key.as_str().unwrap().parse().unwrap()).collect();
            let open;
            (tasks, [open, _, _]) = reading(&options);
            is_right &= open.is_empty();
        }
        if !is_right || !expected["tasks"].is_null() && expected["tasks"] != tasks {
            wrong.push(format!("{name}: {tasks} {told:?}\n   WANT {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
