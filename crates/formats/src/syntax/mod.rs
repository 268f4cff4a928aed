//! One reader for each syntax, and the one list of them.

mod dot;
mod gml;
mod graphml;
mod node_table;
mod stg;
mod table;
mod tgff;
mod tokens;
mod yaml;

use std::path::Path;

use crate::Error;
use crate::graph::Document;

/// Takes each document of a file as it is read.
type Sink<'a> = &'a mut dyn FnMut(Document) -> Result<(), Error>;

/// A syntax of task-set files.
#[derive(Debug)]
pub struct Format {
    name: &'static str,
    extensions: &'static [&'static str],
    summary: &'static str,
    /// Whether a text is plainly of this format.
    recognises: fn(&str) -> bool,
    read: fn(&str, Sink) -> Result<(), Error>,
}

/// Every format that is read. The first that recognises a file's content reads it.
pub static FORMATS: &[&Format] = &[
    &graphml::FORMAT,
    &dot::FORMAT,
    &gml::FORMAT,
    &tgff::FORMAT,
    &stg::FORMAT,
    &yaml::FORMAT,
    &table::FORMAT,
];

impl Format {
    /// Its usual name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The endings of its files, without the dot.
    pub fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    /// Which tools write it.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub(crate) fn by_extension(path: &Path) -> Option<&'static Self> {
        let extension = extension(path);
        FORMATS.iter().copied().find(|format| format.extensions.contains(&&*extension))
    }

    /// The extension only settles a tie, as for a table whose title looks like YAML.
    pub(crate) fn by_content(path: &Path, text: &str) -> Option<&'static Self> {
        Self::by_extension(path)
            .filter(|format| format.is_table())
            .into_iter()
            .chain(FORMATS.iter().copied())
            .find(|format| (format.recognises)(text))
    }

    pub(crate) fn of(path: &Path, text: &str) -> &'static Self {
        Self::by_content(path, text).or_else(|| Self::by_extension(path)).unwrap_or(&yaml::FORMAT)
    }

    pub(crate) fn is_table(&self) -> bool {
        self.name == table::FORMAT.name
    }

    pub(crate) fn is_yaml(&self) -> bool {
        self.name == yaml::FORMAT.name
    }

    pub(crate) fn read(&self, text: &str, sink: Sink) -> Result<(), Error> {
        (self.read)(text, sink)
    }
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
