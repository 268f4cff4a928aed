//! YAML and JSON: the native list of `tasks`, the node-link data of networkx, and node tables.
//!
//! They differ only in their words, so any may use another's.

mod json;
mod rtdag;
mod tree;

use std::borrow::Cow;

use self::tree::Tree;
use super::node_table::{self, NodeTable};
use super::table::job_set;
use super::{Format, Sink};
use crate::Error;
use crate::error::quoted;
use crate::graph::{Document, Graph, Node};
use crate::keys::{Role, Scope, is_one_of, is_slip_for};
use crate::limit::Limit;
use crate::value::{Attribute, Content, NESTED, Value};

pub(super) static FORMAT: Format = Format {
    name: "YAML and JSON",
    extensions: &["yaml", "yml", "json"],
    summary: "ours, DAG-scheduling, RD-Gen, networkx, rtdag, node tables",
    recognises,
    read,
};

const TASKS: &[&str] = &["tasks", "dags"];
/// DAG-scheduling's first revisions had the second spelling.
const VERTICES: &[&str] = &["vertices", "vetices"];
const NODES: &[&str] = &["vertices", "vetices", "nodes"];
const ROWS: &[&str] = &["vertexset"];

/// Whether the text is JSON, or has a line such as `tasks:` or `nodes:`.
fn recognises(text: &str) -> bool {
    let mut keys = text.lines().filter_map(|line| Some(line.split_once(':')?.0));
    ["{", "[", "\"{", "//", "/*"].iter().any(|opening| text.trim_start().starts_with(opening))
        || keys
            .any(|key| [TASKS, NODES, ROWS, rtdag::WCETS].iter().any(|names| is_one_of(key, names)))
}

/// The most items in a list under this key.
fn limit_of(key: &str) -> Limit {
    if is_one_of(key, TASKS) {
        Limit::TASKS
    } else if is_one_of(key, NODES) || is_one_of(key, rtdag::WCETS) {
        Limit::NODES
    } else if is_one_of(key, &["edges", "links"]) {
        Limit::EDGES
    } else {
        Limit::ITEMS
    }
}

fn read(text: &str, sink: Sink) -> Result<(), Error> {
    let text = json::without_comments(text, limit_of)?;
    let tree = Tree::new(&text, limit_of)?;
    for root in &tree.roots {
        match &root.content {
            // RD-Gen encodes its JSON twice.
            Content::Scalar(inner) if inner.trim_start().starts_with('{') => read(inner, sink)?,
            Content::Scalar(text) if text.is_empty() => {}
            _ => sink(document(root, &tree)?)?,
        }
    }
    Ok(())
}

fn document<'a>(root: &Value<'a>, tree: &Tree) -> Result<Document<'a>, Error> {
    let tasks = |tasks: &[Value<'a>]| {
        tasks.iter().map(|task| graph(Keys::of(task, "a task")?, true)).collect::<Result<_, _>>()
    };
    if let Content::List(items) = &root.content {
        return Ok(Document { outer: Vec::new(), graphs: tasks(items)? });
    }
    let mut keys = Keys::of(root, "a task set")?;
    let graphs = if let Some(entry) = keys.take(TASKS)? {
        tasks(list(&entry)?)?
    } else if keys.has(NODES) {
        let is_native = keys.has(VERTICES);
        return Ok(graph(keys, is_native)?.into());
    } else if let Some(entry) = keys.take(ROWS)? {
        let mut table = NodeTable::default();
        for row in list(&entry)? {
            table.add_row(Keys::of(row, "a row")?.entries, row.line)?;
        }
        table.into_graphs()
    } else if keys.has(rtdag::WCETS) {
        return Ok(rtdag::graph(keys.entries, keys.line)?.into());
    } else if keys.has(&["jobset"]) {
        return Err(job_set(keys.line));
    } else {
        return Err(keys.missing("`tasks` or `nodes`", "tasks"));
    };
    // Templates are told by their lines, so not in a document of one line.
    let is_template = |entry: &Attribute| {
        root.entries().last().is_some_and(|last| last.line > root.entries()[0].line)
            && !Scope::File.role(&entry.key).is_some_and(Role::is_precedence)
            && tree.is_template(entry)
    };
    keys.entries.retain(|entry| !is_template(entry));
    Ok(Document { outer: keys.entries, graphs })
}

fn graph(mut keys: Keys<'_>, is_native: bool) -> Result<Graph<'_>, Error> {
    let nodes = keys.take(NODES)?.ok_or_else(|| keys.missing("`vertices`", "vertices"))?;
    // Two lists of edges may be those of two tasks, with a `-` missing between them.
    let edges = keys.take(&["edges"])?;
    keys.entries.extend(edges);
    if let Some(inner) = keys.take(&["graph"])? {
        match inner.value.content {
            Content::Mapping(entries) => keys.entries.extend(entries.iter().cloned()),
            _ => keys.entries.push(inner),
        }
    }
    let nodes = match &nodes.value.content {
        Content::Mapping(entries) => entries.iter().map(node_by_key).collect(),
        _ => list(&nodes)?.iter().map(node).collect::<Result<_, _>>()?,
    };
    Ok(Graph { line: keys.line, is_native, nodes, attributes: keys.entries, ..Graph::default() })
}

fn node<'a>(value: &Value<'a>) -> Result<Node<'a>, Error> {
    let mut keys = Keys::of(value, "a node, such as `{ id: 0, c: 2 }`,")?;
    let name = ["id"].iter().chain(node_table::ID).find(|name| keys.has(&[name]));
    let id =
        name.map(|name| keys.take(&[name])).transpose()?.flatten().map(|entry| entry.value.content);
    match id {
        Some(Content::Scalar(id)) if !id.is_empty() && id != NESTED => {
            Ok(Node { id, line: value.line, attributes: keys.entries.into() })
        }
        _ => Err(keys.missing("a number or word as `id`", "id")),
    }
}

/// `a: { c: 2 }`, or just `a: 2`.
fn node_by_key<'a>(entry: &Attribute<'a>) -> Node<'a> {
    let attributes = match &entry.value.content {
        Content::Mapping(entries) => entries.to_vec(),
        _ => vec![Attribute { key: Cow::from("wcet"), ..entry.clone() }],
    };
    Node { id: entry.key.clone(), line: entry.line, attributes: attributes.into() }
}

fn list<'a, 'b>(entry: &'b Attribute<'a>) -> Result<&'b [Value<'a>], Error> {
    match &entry.value.content {
        Content::List(items) => Ok(items),
        Content::Scalar(text) if text.is_empty() => Ok(&[]),
        _ => Err(Error::invalid(entry.line, format!("{} must be a list", quoted(&entry.key)))),
    }
}

/// The entries of a mapping that have not been taken yet.
struct Keys<'a> {
    what: &'static str,
    line: usize,
    entries: Vec<Attribute<'a>>,
}

impl<'a> Keys<'a> {
    fn of(value: &Value<'a>, what: &'static str) -> Result<Self, Error> {
        let Content::Mapping(entries) = &value.content else {
            let problem = format!("{what} has keys and values, not {}", quoted(value.text()));
            return Err(Error::invalid(value.line, problem));
        };
        Ok(Self { what, line: value.line, entries: entries.to_vec() })
    }

    fn has(&self, names: &[&str]) -> bool {
        self.entries.iter().any(|entry| is_one_of(&entry.key, names))
    }

    fn take(&mut self, names: &[&str]) -> Result<Option<Attribute<'a>>, Error> {
        let mut found = self.entries.extract_if(.., |entry| is_one_of(&entry.key, names));
        match (found.next(), found.next()) {
            (_, Some(again)) => {
                Err(Error::invalid(again.line, format!("{} is given twice", quoted(&again.key))))
            }
            (first, None) => Ok(first),
        }
    }

    fn missing(&self, wanted: &str, name: &str) -> Error {
        let slip = self.entries.iter().find(|entry| is_slip_for(&entry.key, name));
        let found = slip.map(|entry| format!(", not {}", quoted(&entry.key))).unwrap_or_default();
        let line = slip.map_or(self.line, |entry| entry.line);
        Error::invalid(line, format!("{} needs {wanted}{found}", self.what))
    }
}
