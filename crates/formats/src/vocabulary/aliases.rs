//! The meanings that a user gives to keys of their own.
//!
//! Each syntax renames such a key as it reads it: `Dauer` becomes `Dauer (as wcet)`. The vocabulary
//! knows that ending, and messages still show what the file says.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::str::FromStr;

use dagrta_words::{Argument, Setting};

use super::spelling::{is_in, same_word, words};
use crate::Unit;

/// What a user can say that a key means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Wcet,
    Period,
    Rate,
    Deadline,
    Predecessors,
    Successors,
    Task,
    Pool,
    Jitter,
    Id,
    Delay,
    Priority,
    Copies,
    Nodes,
    Edges,
    Blocking,
    Lock,
}

/// The names of the meanings, in their order.
const NAMES: &str = "wcet period rate deadline predecessors successors task pool jitter id delay \
    priority copies nodes edges blocking lock hold offset";

impl Meaning {
    pub(crate) fn name(self) -> &'static str {
        NAMES.split(' ').nth(self as usize).unwrap_or_default()
    }

    /// The setting that gives a key this meaning.
    pub(crate) fn given_to(self, key: &str) -> Setting {
        let as_written = aliased(key).map_or(key, |(name, _)| name);
        Argument::Key.with(format!("{as_written}={}", self.name()))
    }
}

/// `NAME=MEANING`: the files' key `NAME` is to be read as one that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyMeaning {
    name: String,
    meaning: &'static str,
}

/// A text that is no [`KeyMeaning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be NAME=MEANING, with one of the meanings {}", NAMES.replace(' ', ", "))]
#[non_exhaustive]
pub struct KeyMeaningError;

impl FromStr for KeyMeaning {
    type Err = KeyMeaningError;

    fn from_str(text: &str) -> Result<Self, KeyMeaningError> {
        let (name, meaning) = text.rsplit_once('=').ok_or(KeyMeaningError)?;
        match NAMES.split(' ').find(|known| same_word(known, meaning)) {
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
        same_word(&self.name, key)
            || words.pop().is_some_and(|last| last.parse::<Unit>().is_ok())
                && same_word(&self.name, &words.concat())
    }
}

/// Each meaning, and whether a file has had its key.
#[derive(Default)]
pub(crate) struct Aliases(Vec<(KeyMeaning, Cell<bool>)>);

impl Aliases {
    pub(crate) fn new(meanings: &[KeyMeaning]) -> Self {
        let mut distinct: Vec<(KeyMeaning, Cell<bool>)> = Vec::new();
        for meaning in meanings {
            if !distinct.iter().any(|(earlier, _)| earlier == meaning) {
                distinct.push((meaning.clone(), Cell::new(false)));
            }
        }
        Self(distinct)
    }

    pub(crate) fn renamed<'a>(&self, key: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
        let key = key.into();
        let Some((alias, is_used)) = self.0.iter().find(|(alias, _)| alias.matches(&key)) else {
            return key;
        };
        is_used.set(true);
        renamed(&key, alias.meaning).into()
    }

    pub(crate) fn unused(&self) -> impl Iterator<Item = &KeyMeaning> {
        self.0.iter().filter(|(_, is_used)| !is_used.get()).map(|(alias, _)| alias)
    }
}

/// The name and the meaning in a key that has been renamed.
pub(crate) fn aliased(key: &str) -> Option<(&str, &str)> {
    key.strip_suffix(')')?.rsplit_once(" (as ").filter(|(_, meaning)| is_in(meaning, NAMES))
}

pub(crate) fn has_alias(key: &str, meaning: Meaning) -> bool {
    aliased(key).is_some_and(|(_, given)| given == meaning.name())
}

pub(crate) fn renamed(key: &str, meaning: &str) -> String {
    format!("{key} (as {meaning})")
}
