//! The meanings that a user gives to keys of their own.
//!
//! Each syntax renames such a key as it reads it: `Dauer` becomes `Dauer (as wcet)`. The vocabulary
//! knows that ending, and messages still show what the file says.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::str::FromStr;

use super::spelling::{same_key, words};
use crate::Unit;

const MEANINGS: [&str; 11] = [
    "wcet",
    "period",
    "rate",
    "deadline",
    "predecessors",
    "successors",
    "task",
    "pool",
    "jitter",
    "id",
    "delay",
];

/// `NAME=MEANING`: the files' key `NAME` is to be read as one that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyMeaning {
    name: String,
    meaning: &'static str,
}

/// A text that is no [`KeyMeaning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be NAME=MEANING, with one of the meanings {}", MEANINGS.join(", "))]
#[non_exhaustive]
pub struct KeyMeaningError;

impl FromStr for KeyMeaning {
    type Err = KeyMeaningError;

    fn from_str(text: &str) -> Result<Self, KeyMeaningError> {
        let (name, meaning) = text.rsplit_once('=').ok_or(KeyMeaningError)?;
        match MEANINGS.into_iter().find(|known| same_key(known, meaning)) {
            Some(meaning) if !name.trim().is_empty() => {
                Ok(Self { name: name.trim().into(), meaning })
            }
            _ => Err(KeyMeaningError),
        }
    }
}

impl fmt::Display for KeyMeaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.meaning)
    }
}

impl KeyMeaning {
    /// The key may add a unit to the name.
    fn matches(&self, key: &str) -> bool {
        let mut words = words(key);
        same_key(&self.name, key)
            || words.pop().is_some_and(|last| last.parse::<Unit>().is_ok())
                && same_key(&self.name, &words.concat())
    }
}

/// Each meaning, and whether a file has had its key.
#[derive(Default)]
pub(crate) struct Aliases(Vec<(KeyMeaning, Cell<bool>)>);

impl Aliases {
    pub(crate) fn new(meanings: &[KeyMeaning]) -> Self {
        Self(meanings.iter().map(|meaning| (meaning.clone(), Cell::new(false))).collect())
    }

    pub(crate) fn renamed<'a>(&self, key: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
        let key = key.into();
        let Some((alias, is_used)) = self.0.iter().find(|(alias, _)| alias.matches(&key)) else {
            return key;
        };
        is_used.set(true);
        format!("{key} (as {})", alias.meaning).into()
    }

    pub(crate) fn unused(&self) -> impl Iterator<Item = &KeyMeaning> {
        self.0.iter().filter(|(_, is_used)| !is_used.get()).map(|(alias, _)| alias)
    }
}

/// The name and the meaning in a key that has been renamed.
pub(crate) fn aliased(key: &str) -> Option<(&str, &str)> {
    key.strip_suffix(')')?.rsplit_once(" (as ").filter(|(_, meaning)| MEANINGS.contains(meaning))
}

pub(crate) fn has_alias(key: &str, meaning: &str) -> bool {
    aliased(key).is_some_and(|(_, given)| given == meaning)
}

pub(crate) fn offer_to_ignore(key: &str) -> String {
    format!("if it does not matter, pass --ignore-key {}", shell_word(key))
}

pub(crate) fn offer_to_read(key: &str, meaning: &str) -> String {
    format!("to read it as such, pass --key {}", shell_word(&format!("{key}={meaning}")))
}

fn shell_word(text: &str) -> String {
    let text: String = text.chars().take(200).collect();
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "_-.=".contains(c));
    if is_plain && !text.is_empty() { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
