//! What a user says of keys: what one means, or that it does not matter.
//!
//! Each syntax renames such a key as it reads it: `Dauer` becomes `Dauer (as wcet)`. The vocabulary
//! knows that ending, and messages still show what the file says.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::str::FromStr;

use super::roles::{Role, Scope};
use super::spelling::{is_in, same_word, words};
use crate::{Options, Unit};

/// Each is also a known key.
const MEANINGS: &str = "wcet period rate deadline predecessors successors task pool jitter id delay \
    priority copies nodes edges blocking lock hold offset overhead tasks";
const DISMISSED: &str = "dismissed";

/// `NAME=MEANING`: the files' key `NAME` is to be read as one that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyMeaning {
    name: String,
    meaning: &'static str,
}

/// A text that is no [`KeyMeaning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be NAME=MEANING, with one of the meanings {}", MEANINGS.replace(' ', ", "))]
#[non_exhaustive]
pub struct KeyMeaningError;

impl FromStr for KeyMeaning {
    type Err = KeyMeaningError;

    fn from_str(text: &str) -> Result<Self, KeyMeaningError> {
        let (name, meaning) = text.rsplit_once('=').ok_or(KeyMeaningError)?;
        match MEANINGS.split(' ').find(|known| same_word(known, meaning)) {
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

/// The key may add a unit to the name.
fn names(name: &str, key: &str) -> bool {
    same_word(name, key) || {
        let mut words = words(key);
        words.pop().is_some_and(|last| last.parse::<Unit>().is_ok())
            && same_word(name, &words.concat())
    }
}

#[derive(Default)]
pub(crate) struct Aliases {
    /// Each with whether a file has had its key.
    meanings: Vec<(KeyMeaning, Cell<bool>)>,
    dismissed: Vec<String>,
    /// What the present file names under `ignore`.
    dismissed_by_file: RefCell<Vec<String>>,
}

impl Aliases {
    pub(crate) fn new(options: &Options) -> Self {
        let mut aliases = Self { dismissed: options.ignored_keys.clone(), ..Self::default() };
        for meaning in &options.key_meanings {
            if !aliases.meanings.iter().any(|(earlier, _)| earlier == meaning) {
                aliases.meanings.push((meaning.clone(), Cell::new(false)));
            }
        }
        aliases
    }

    /// A dismissed label keeps its key, since the times that it states still count.
    pub(crate) fn renamed<'a>(&self, key: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
        let key = key.into();
        if self.dismisses(&key) && Scope::Node.role(&key) != Some(Role::Caption) {
            return renamed(&key, DISMISSED).into();
        }
        let found = self.meanings.iter().find(|(alias, _)| names(&alias.name, &key));
        let Some((alias, is_used)) = found else { return key };
        is_used.set(true);
        renamed(&key, alias.meaning).into()
    }

    pub(crate) fn dismisses(&self, key: &str) -> bool {
        let by_file = self.dismissed_by_file.borrow();
        self.dismissed.iter().chain(by_file.iter()).any(|name| names(name, as_written(key)))
    }

    pub(crate) fn dismiss_in_this_file(&self, name: &str) {
        if !name.is_empty() && !self.dismisses(name) {
            self.dismissed_by_file.borrow_mut().push(name.into());
        }
    }

    pub(crate) fn count_of_this_file(&self) -> usize {
        self.dismissed_by_file.borrow().len()
    }

    pub(crate) fn end_file(&self) {
        self.dismissed_by_file.take();
    }

    pub(crate) fn unused(&self) -> impl Iterator<Item = &KeyMeaning> {
        self.meanings.iter().filter(|(_, is_used)| !is_used.get()).map(|(alias, _)| alias)
    }
}

/// The name and the meaning in a key that has been renamed.
pub(crate) fn aliased(key: &str) -> Option<(&str, &str)> {
    let is_meaning = |(_, meaning): &(&str, &str)| {
        [DISMISSED, "remark"].contains(meaning) || is_in(meaning, MEANINGS)
    };
    key.strip_suffix(')')?.rsplit_once(" (as ").filter(is_meaning)
}

pub(crate) fn as_written(key: &str) -> &str {
    aliased(key).map_or(key, |(name, _)| name)
}

pub(crate) fn has_alias(key: &str, meaning: &str) -> bool {
    aliased(key).is_some_and(|(_, given)| given == meaning)
}

pub(crate) fn renamed(key: &str, meaning: &str) -> String {
    format!("{key} (as {meaning})")
}
