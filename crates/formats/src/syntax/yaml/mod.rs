//! YAML and JSON: the native list of `tasks`, and the node-link data of networkx.
//!
//! The two differ only in their words for nodes and edges, so either may use the other's.

mod tree;

use std::borrow::Cow;

use self::tree::{Content, Entry, Value, documents};
use super::Sink;
use crate::Error;
use crate::error::quoted;
use crate::fields::{is_one_of, is_slip_for};
use crate::graph::{Attribute, Edge, Graph, NESTED, Node, undirected};

const TASKS: &[&str] = &["tasks", "dags"];
/// DAG-scheduling's first revisions had the second spelling.
const VERTICES: &[&str] = &["vertices", "vetices"];
const NODES: &[&str] = &["vertices", "vetices", "nodes"];
const EDGES: &[&str] = &["edges", "links"];

/// Whether the text is JSON, or has a line such as `tasks:` or `nodes:`.
pub(super) fn begins(text: &str) -> bool {
    let mut keys = text.lines().filter_map(|line| Some(line.split_once(':')?.0));
    ["{", "[", "\"{"].iter().any(|opening| text.trim_start().starts_with(opening))
        || keys.any(|key| is_one_of(key, TASKS) || is_one_of(key, NODES))
}

pub(super) fn read(text: &str, sink: &mut dyn Sink) -> Result<(), Error> {
    for root in documents(text)? {
        match &root.content {
            // RD-Gen encodes its JSON twice.
            Content::Scalar(inner) if inner.trim_start().starts_with('{') => {
                documents(inner)?.iter().try_for_each(|root| document(root, sink))?;
            }
            _ => document(&root, sink)?,
        }
    }
    Ok(())
}

fn document(root: &Value, sink: &mut dyn Sink) -> Result<(), Error> {
    let tasks = match &root.content {
        Content::Scalar(text) if text.is_empty() => return Ok(()),
        Content::List(tasks) => tasks,
        _ => {
            let mut keys = Keys::of(root, "a task set")?;
            let Some(tasks) = keys.take(TASKS)? else {
                return if keys.has(NODES) {
                    sink.graph(graph(root, keys.has(VERTICES))?)
                } else {
                    Err(keys.missing("`tasks` or `nodes`", "tasks"))
                };
            };
            sink.stray_keys(&keys.entries.iter().map(|entry| &*entry.key).collect::<Vec<_>>());
            list(Some(tasks))?
        }
    };
    tasks.iter().try_for_each(|task| sink.graph(graph(task, true)?))
}

fn graph<'a>(value: &'a Value, is_native: bool) -> Result<Graph<'a>, Error> {
    let mut keys = Keys::of(value, "a task")?;
    let nodes = keys.take(NODES)?.ok_or_else(|| keys.missing("`vertices`", "vertices"))?;
    let edges = keys.take(EDGES)?;
    let indirect_edges = keys.take(&["indirect_edges"])?;
    keys.take(&["multigraph"])?;
    if let Some(directed) = keys.take(&["directed"])?
        && is_one_of(text(&directed.value), &["false", "no", "0"])
    {
        return Err(undirected(directed.line, "write `directed: true`"));
    }
    if let Some(Content::Mapping(inner)) = keys.take(&["graph"])?.map(|entry| &entry.value.content)
    {
        keys.entries.extend(inner.iter());
    }
    // Edges under another name would be lost, and the bounds too small.
    let could_be_edges = |entry: &&&Entry| match &entry.value.content {
        Content::List(items) => {
            edges.is_none() && items.iter().any(|item| text(item) == NESTED)
                || EDGES.iter().any(|name| is_slip_for(&entry.key, name))
        }
        _ => false,
    };
    if let Some(entry) = keys.entries.iter().find(could_be_edges) {
        let problem = format!("unknown list {}; edges go under `edges`", quoted(&entry.key));
        return Err(Error::invalid(entry.line, problem));
    }
    Ok(Graph {
        line: value.line,
        is_native,
        nodes: list(Some(nodes))?.iter().map(node).collect::<Result<_, _>>()?,
        edges: list(edges)?.iter().map(edge).collect::<Result<_, _>>()?,
        indirect_edges: list(indirect_edges)?.iter().map(edge).collect::<Result<_, _>>()?,
        attributes: keys.into_attributes(),
    })
}

fn node<'a>(value: &'a Value) -> Result<Node<'a>, Error> {
    let mut keys = Keys::of(value, "a node, such as `{ id: 0, c: 2 }`,")?;
    Ok(Node { id: keys.id(&["id"])?, line: value.line, attributes: keys.into_attributes() })
}

fn edge<'a>(value: &'a Value) -> Result<Edge<'a>, Error> {
    let line = value.line;
    if let Content::List(pair) = &value.content
        && let [from, to] = &pair[..]
    {
        return Ok(Edge { from: text(from).into(), to: text(to).into(), line, attributes: vec![] });
    }
    let mut keys = Keys::of(value, "an edge, such as `{ from: 0, to: 1 }`,")?;
    let (from, to) = (keys.id(&["from", "source"])?, keys.id(&["to", "target"])?);
    Ok(Edge { from, to, line, attributes: keys.into_attributes() })
}

fn text<'a>(value: &'a Value) -> &'a str {
    match &value.content {
        Content::Scalar(text) => text,
        Content::List(_) | Content::Mapping(_) => NESTED,
    }
}

fn list<'a>(entry: Option<&'a Entry<'a>>) -> Result<&'a [Value<'a>], Error> {
    let Some(entry) = entry else { return Ok(&[]) };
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
    entries: Vec<&'a Entry<'a>>,
}

impl<'a> Keys<'a> {
    fn of(value: &'a Value, what: &'static str) -> Result<Self, Error> {
        let Content::Mapping(entries) = &value.content else {
            let problem = format!("{what} has keys and values, not {}", quoted(text(value)));
            return Err(Error::invalid(value.line, problem));
        };
        Ok(Self { what, line: value.line, entries: entries.iter().collect() })
    }

    fn has(&self, names: &[&str]) -> bool {
        self.entries.iter().any(|entry| is_one_of(&entry.key, names))
    }

    fn take(&mut self, names: &[&str]) -> Result<Option<&'a Entry<'a>>, Error> {
        let mut found = self.entries.extract_if(.., |entry| is_one_of(&entry.key, names));
        match (found.next(), found.next()) {
            (_, Some(again)) => {
                Err(Error::invalid(again.line, format!("{} is given twice", quoted(&again.key))))
            }
            (first, None) => Ok(first),
        }
    }

    fn id(&mut self, names: &[&str]) -> Result<Cow<'a, str>, Error> {
        let id = self.take(names)?.map(|entry| text(&entry.value));
        let missing = || self.missing(&format!("a number or word as `{}`", names[0]), names[0]);
        id.filter(|&id| !id.is_empty() && id != NESTED).map(Cow::from).ok_or_else(missing)
    }

    fn missing(&self, wanted: &str, name: &str) -> Error {
        let slip = self.entries.iter().find(|entry| is_slip_for(&entry.key, name));
        let found = slip.map(|entry| format!(", not {}", quoted(&entry.key))).unwrap_or_default();
        let line = slip.map_or(self.line, |entry| entry.line);
        Error::invalid(line, format!("{} needs {wanted}{found}", self.what))
    }

    fn into_attributes(self) -> Vec<Attribute<'a>> {
        let attribute =
            |entry: &'a Entry| Attribute::new(&*entry.key, text(&entry.value), entry.line);
        self.entries.into_iter().map(attribute).collect()
    }
}
