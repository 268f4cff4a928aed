//! The first stage: a parser for each syntax, and the one list of them.

mod dot;
mod format;
mod gml;
pub(crate) mod graph;
mod graphml;

pub(crate) mod limit;
mod node_table;
mod stg;
mod table;
mod tgff;
mod tokens;
pub(crate) mod value;
mod yaml;

use std::collections::HashMap;
use std::path::Path;

use dagrta_plumbing::quoted;

pub use self::format::Format;
use self::format::Sink;
use self::graph::{Document, Graph};
pub(crate) use self::table::COMMENT;
use self::value::Attribute;
use crate::Error;
use crate::vocabulary::{Aliases, Role, Scope, has_alias, id_list};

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
        let first_line = text.trim_start().lines().next().unwrap_or_default();
        let is_table =
            first_line.contains([',', ';', '\t']) && !first_line.contains([':', '#', '=']);
        let by_default = if is_table { &table::FORMAT } else { &yaml::FORMAT };
        Self::by_content(path, text).or_else(|| Self::by_extension(path)).unwrap_or(by_default)
    }

    pub(crate) fn is_table(&self) -> bool {
        std::ptr::eq(self, &table::FORMAT)
    }

    pub(crate) fn is_yaml(&self) -> bool {
        std::ptr::eq(self, &yaml::FORMAT)
    }

    pub(crate) fn read(&self, text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
        (self.read)(text, aliases, &mut |mut document| {
            let of_graphs = document.graphs.iter().flat_map(|graph| &graph.attributes);
            take_dismissals(document.outer.iter().chain(of_graphs), aliases);
            if let [only] = &document.graphs[..]
                && let Some(key) = task_key(only)
            {
                let mut tasks = split_by_task(document.graphs.remove(0), &key)?;
                tasks.outer.append(&mut document.outer);
                return sink(tasks);
            }
            sink(document)
        })
    }
}

/// From `ignore: [NAME, …]`.
fn take_dismissals<'a>(attributes: impl Iterator<Item = &'a Attribute<'a>>, aliases: &Aliases) {
    for attribute in
        attributes.filter(|attribute| Scope::File.role(&attribute.key) == Some(Role::Ignore))
    {
        attribute.value.each_scalar(&mut |text| {
            let has_no_comma = |name: &str| !name.contains([',', ';', '[']);
            id_list(text, &has_no_comma).iter().for_each(|name| aliases.dismiss_in_this_file(name));
        });
    }
}

fn task_key(graph: &Graph) -> Option<String> {
    let mut attributes = graph.nodes.first()?.attributes.all();
    attributes
        .find(|attribute| has_alias(&attribute.key, "task"))
        .map(|found| found.key.to_string())
}

/// For `--key NAME=task`, where nodes have that key.
fn split_by_task<'a>(graph: Graph<'a>, key: &str) -> Result<Document<'a>, Error> {
    let mut parts = Vec::new();
    let mut by_name = HashMap::new();
    let mut part_of = Vec::new();
    for node in &graph.nodes {
        let task = node.attributes.all().find(|attribute| attribute.key == key);
        let missing = || Error::invalid(node.line, format!("each node needs {}", quoted(key)));
        let name = task.ok_or_else(missing)?.text().to_owned();
        part_of.push(*by_name.entry(name).or_insert_with_key(|name| {
            parts.push(vec![Attribute::new("name", name.clone(), node.line)]);
            parts.len() - 1
        }));
    }
    graph.split(&part_of, parts)
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
