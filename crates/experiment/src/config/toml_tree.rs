//! TOML values as people type them: keys in any case, and numbers with or without quotes.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use dagrta_plumbing::{choose, same_word, shortened};
use toml::de::{DeTable, DeValue};

use super::schema::{self, SECTIONS};
use crate::Error;
use crate::numbers::whole;

pub(super) const MAX_FILE_MIB: u32 = 1;

pub(super) struct Source<'a> {
    path: &'a Path,
    text: &'a str,
    root: DeTable<'a>,
}

impl<'a> Source<'a> {
    pub(super) fn new(path: &'a Path, text: &'a str) -> Result<Self, Error> {
        let mut source = Self { path, text, root: DeTable::new() };
        match DeTable::parse(text) {
            Ok(root) => source.root = root.into_inner(),
            Err(cause) => {
                let offset = cause.span().map(|span| span.start);
                let line = offset.and_then(|at| text.lines().nth(source.line_of(at) - 1));
                let shown = line.map(|line| format!(" in `{}`", shortened(line.trim(), 60)));
                let problem =
                    format!("is not valid TOML{}: {}", shown.unwrap_or_default(), cause.message());
                return Err(source.refuse(offset, problem));
            }
        }
        Ok(source)
    }

    pub(super) fn top(&self) -> Result<Section<'_>, Error> {
        Section::new(self, "", &self.root, &schema::keys_of(""))
    }

    fn line_of(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    fn refuse(&self, offset: Option<usize>, problem: impl Display) -> Error {
        Error::input(self.path, offset.map(|offset| self.line_of(offset)), problem)
    }
}

/// A table whose keys are all known.
pub(super) struct Section<'a> {
    source: &'a Source<'a>,
    entries: Vec<(&'static str, Entry<'a>)>,
}

impl<'a> Section<'a> {
    fn new(
        source: &'a Source<'a>,
        prefix: &str,
        table: &'a DeTable<'a>,
        known: &[&'static str],
    ) -> Result<Self, Error> {
        let mut section = Self { source, entries: Vec::new() };
        for (typed, value) in table {
            let offset = typed.span().start;
            let key = match choose("key", typed.get_ref(), known) {
                Ok(position) => known[position],
                Err(problem) => {
                    return Err(
                        source.refuse(Some(offset), misplaced(typed.get_ref()).unwrap_or(problem))
                    );
                }
            };
            if section.get(key).is_some() {
                return Err(source.refuse(Some(offset), format!("`{key}` is given twice")));
            }
            let name = format!("{prefix}{key}");
            section.entries.push((key, Entry { source, name, offset, value: value.get_ref() }));
        }
        Ok(section)
    }

    pub(super) fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|(known, _)| *known == key).map(|(_, entry)| entry)
    }

    /// A missing section is an empty one.
    pub(super) fn section(&self, key: &str) -> Result<Self, Error> {
        match self.get(key) {
            None => Ok(Self { source: self.source, entries: Vec::new() }),
            Some(Entry { value: DeValue::Table(table), .. }) => {
                Self::new(self.source, "", table, &schema::keys_of(key))
            }
            Some(entry) => Err(entry.refuse(format!("must be a section, [{key}]"))),
        }
    }

    pub(super) fn whole(
        &self,
        key: &str,
        range: RangeInclusive<u64>,
    ) -> Result<Option<u64>, Error> {
        self.get(key).map(|entry| entry.read(|text| whole(text, range.clone()))).transpose()
    }

    /// An error on the line of `key`, if the section has it.
    pub(super) fn refuse(&self, key: &str, problem: impl Display) -> Error {
        self.source.refuse(self.get(key).map(|entry| entry.offset), problem)
    }
}

fn misplaced(key: &str) -> Option<String> {
    if ["period", "periods"].iter().any(|periods| same_word(key, periods)) {
        return Some(format!(
            "`{key}` is no key here. The generator derives each period from a task's work and utilization, so set `wcet` and `min_utilization`, or draw your own sets with `generator=` in Python. `periods` under [simulation] is only the length of a simulated run"
        ));
    }
    let has_key =
        |section: &str| schema::keys_of(section).iter().any(|known| same_word(key, known));
    match SECTIONS.iter().find(|section| has_key(section)) {
        Some(section) => Some(format!("`{key}` belongs directly under [{section}]")),
        None => has_key("").then(|| format!("`{key}` belongs at the top, before any [section]")),
    }
}

#[derive(Clone)]
pub(super) struct Entry<'a> {
    source: &'a Source<'a>,
    name: String,
    offset: usize,
    value: &'a DeValue<'a>,
}

impl<'a> Entry<'a> {
    pub(super) fn text(&self) -> Result<String, Error> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::Integer(number) => Ok(i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |number| number.to_string())),
            other => {
                Err(self
                    .refuse(format!("must be one number or text, not this {}", other.type_str())))
            }
        }
    }

    pub(super) fn read<T>(&self, parse: impl Fn(&str) -> Result<T, String>) -> Result<T, Error> {
        let text = self.text()?;
        parse(&text)
            .map_err(|problem| self.refuse(format!("{problem}, not `{}`", shortened(&text, 60))))
    }

    pub(super) fn yes_or_no(&self) -> Result<bool, Error> {
        match self.value {
            DeValue::Boolean(value) => Ok(*value),
            _ => self.read(|text| {
                text.trim().to_lowercase().parse().map_err(|_| "must be true or false".into())
            }),
        }
    }

    /// A single value is a list of one.
    pub(super) fn items(&self) -> Result<Vec<Self>, Error> {
        match self.value {
            DeValue::Array(items) if items.is_empty() => {
                Err(self.refuse("is empty; give at least one value"))
            }
            DeValue::Array(items) => Ok(items
                .iter()
                .map(|item| Self { value: item.get_ref(), ..self.clone() })
                .collect()),
            _ => Ok(vec![self.clone()]),
        }
    }

    /// A table of any names.
    pub(super) fn texts_by_name(&self) -> Result<BTreeMap<String, String>, Error> {
        let DeValue::Table(table) = self.value else {
            return Err(self.refuse(r#"must be a table, such as { dga = "DGA-RTA [12]" }"#));
        };
        let mut texts = BTreeMap::<String, String>::new();
        for (name, value) in table {
            let name = name.get_ref().to_string();
            if texts.keys().any(|earlier| same_word(earlier, &name)) {
                return Err(self.refuse(format!("has `{}` twice", shortened(&name, 60))));
            }
            texts.insert(name, Self { value: value.get_ref(), ..self.clone() }.text()?);
        }
        Ok(texts)
    }

    /// `None` if the value is not a table.
    pub(super) fn table(&self, known: &[&'static str]) -> Result<Option<Section<'a>>, Error> {
        let DeValue::Table(table) = self.value else { return Ok(None) };
        Section::new(self.source, &format!("{}.", self.name), table, known).map(Some)
    }

    pub(super) fn refuse(&self, problem: impl Display) -> Error {
        self.source.refuse(Some(self.offset), format!("`{}` {problem}", self.name))
    }
}
