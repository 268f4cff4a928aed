//! The files of `tests/cases`, each with its reading, its warning or its error in `expected.json`.

use std::path::{Path, PathBuf};

use dagrta_formats::{Options, read};
use serde_json::{Map, Value};

use crate::{numbers, warnings};

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

#[test]
fn each_case_reads_as_expected_and_with_no_other_warning() {
    let cases: Map<String, Value> =
        serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    assert_eq!(cases.len() + 1, folder().read_dir().unwrap().count());
    for (name, expected) in cases {
        let mut options = Options::default();
        options.period = expected["period"].as_str().map(|period| period.parse().unwrap());
        let (messages, wanted) = match read(&[folder().join(&name)], &options) {
            Ok(loaded) => {
                assert!(expected["error"].is_null(), "{name} was read");
                assert!(
                    expected["tasks"].is_null()
                        || expected["tasks"] == Value::from(numbers(&loaded)),
                    "{name}: {:?}",
                    numbers(&loaded)
                );
                (warnings(&loaded), &expected["warning"])
            }
            Err(error) => {
                // A file that has a right reading gets it from the refusal's own guesses.
                assert_eq!(
                    error.likely_settings().is_empty(),
                    expected["tasks"].is_null(),
                    "{name}: {error}"
                );
                options.key_meanings = error
                    .likely_settings()
                    .iter()
                    .map(|guess| guess.value.as_ref().unwrap().parse().unwrap())
                    .collect();
                if !expected["tasks"].is_null() {
                    let loaded = read(&[folder().join(&name)], &options).unwrap();
                    assert_eq!(expected["tasks"], Value::from(numbers(&loaded)), "{name}: {error}");
                }
                (vec![error.to_string()], &expected["error"])
            }
        };
        match (&messages[..], wanted[0].as_str()) {
            ([], None) => {}
            ([message], Some(phrase)) if message.replace(&name, "").contains(phrase) => {}
            _ => panic!("{name}: {messages:?}"),
        }
    }
}
