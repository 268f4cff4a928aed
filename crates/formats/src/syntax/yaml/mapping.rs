//! Takes the keys of a mapping that make up the structure.

use dagrta_plumbing::quoted;

use crate::Error;
use crate::syntax::value::{Attribute, Content, Value};
use crate::vocabulary::{aliased, is_misspelling_of, is_one_of};

pub(super) fn list<'a, 'b>(entry: &'b Attribute<'a>) -> Result<&'b [Value<'a>], Error> {
    match &entry.value.content {
        Content::List(items) => Ok(items),
        Content::Scalar(text) if text.is_empty() => Ok(&[]),
        _ => Err(Error::invalid(entry.line, format!("{} must be a list", quoted(&entry.key)))),
    }
}

/// The entries of a mapping that have not been taken yet.
pub(super) struct Keys<'a> {
    pub what: &'static str,
    pub line: usize,
    pub entries: Vec<Attribute<'a>>,
}

impl<'a> Keys<'a> {
    pub(super) fn of(value: &Value<'a>, what: &'static str) -> Result<Self, Error> {
        let Content::Mapping(entries) = &value.content else {
            let problem = format!("{what} has keys and values, not {}", quoted(value.text()));
            return Err(Error::invalid(value.line, problem));
        };
        Ok(Self { what, line: value.line, entries: entries.to_vec() })
    }

    pub(super) fn has(&self, names: &[&str]) -> bool {
        self.entries.iter().any(|entry| is_named(entry, names))
    }

    pub(super) fn take(&mut self, names: &[&str]) -> Result<Option<Attribute<'a>>, Error> {
        let mut found = self.entries.extract_if(.., |entry| is_named(entry, names));
        match (found.next(), found.next()) {
            (_, Some(again)) => {
                Err(Error::invalid(again.line, format!("{} is given twice", quoted(&again.key))))
            }
            (first, None) => Ok(first),
        }
    }

    pub(super) fn missing(&self, wanted: &str, name: &str) -> Error {
        let slip = self.entries.iter().find(|entry| is_misspelling_of(&entry.key, name));
        let found = slip.map(|entry| format!(", not {}", quoted(&entry.key))).unwrap_or_default();
        let line = slip.map_or(self.line, |entry| entry.line);
        Error::invalid(line, format!("{} needs {wanted}{found}", self.what))
    }
}

/// By its own key, or by the meaning that the user has given that.
fn is_named(entry: &Attribute, names: &[&str]) -> bool {
    is_one_of(aliased(&entry.key).map_or(&entry.key, |(_, meaning)| meaning), names)
}
