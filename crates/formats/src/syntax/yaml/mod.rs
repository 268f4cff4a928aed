//! YAML and JSON: the native list of `tasks`, the node-link data of networkx, and node tables.
//!
//! They differ only in their words, so any may use another's.

mod json;
mod mapping;
mod rtdag;
mod tree;

use std::borrow::Cow;

use dagrta_plumbing::{Argument, listed, message, quoted};

use self::mapping::{Keys, list};
use self::tree::Tree;
use super::node_table::{self, NodeTable, is_id_key, is_task_key};

use super::format::{Format, Sink};
use crate::Error;
use crate::syntax::graph::{Document, Graph, Node, job_set};
use crate::syntax::limit::Limit;
use crate::syntax::value::{Attribute, Content, NESTED, Value};
use crate::vocabulary::Layout;
use crate::vocabulary::{Aliases, Role, Scope, as_written, is_misspelling_of, is_one_of};

pub(super) static FORMAT: Format = Format {
    name: "YAML and JSON",
    extensions: &["yaml", "yml", "json"],
    summary: "ours, DAG-scheduling, RD-Gen, networkx, rtdag, node tables",
    layout: Layout::None,
    recognises,
    read,
};

const TASKS: &[&str] = &["tasks", "dags"];
/// DAG-scheduling's first revisions had the second spelling.
const VERTICES: &[&str] = &["vertices", "vetices"];
const NODES: &[&str] = &["vertices", "vetices", "nodes"];
/// Inside a task, these are its nodes.
const STEPS: &[&str] = &["tasks", "subtasks", "steps"];
const ROWS: &[&str] = &["vertexset"];

/// Whether the text is JSON, or has a line such as `tasks:` or `nodes:`.
fn recognises(text: &str) -> bool {
    let mut keys = text.lines().filter_map(|line| Some(line.split_once(':')?.0));
    let start = text.trim_start().trim_start_matches("---").trim_start();
    ["{", "[", "\"{", "//", "/*"].iter().any(|opening| start.starts_with(opening))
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

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let text = json::without_comments(text, limit_of)?;
    let tree = Tree::new(&text, aliases, limit_of)?;
    for root in &tree.roots {
        super::take_dismissals(root.entries().iter(), aliases);
        match &root.content {
            // RD-Gen encodes its JSON twice.
            Content::Scalar(inner) if inner.trim_start().starts_with('{') => {
                read(inner, aliases, sink)?
            }
            Content::Scalar(text) if text.is_empty() => {}
            _ => sink(document(root, &tree)?)?,
        }
    }
    Ok(())
}

fn document<'a>(root: &Value<'a>, tree: &Tree) -> Result<Document<'a>, Error> {
    if let Content::List(items) = &root.content {
        return Ok(Document { outer: Vec::new(), graphs: tasks(rows(items)?, false)? });
    }
    let mut keys = Keys::of(root, "a task set")?;
    let has_edges = keys
        .entries
        .iter()
        .any(|entry| Scope::Graph.role(&entry.key).is_some_and(Role::is_precedence));
    let graphs = if let Some(entry) = keys.take(TASKS)? {
        let rows = match &entry.value.content {
            Content::Mapping(entries) => entries.iter().map(named_row).collect(),
            _ => rows(list(&entry)?)?,
        };
        let mut graphs = tasks(rows, has_edges)?;
        // The name above a list of steps is that of their task.
        if let [only] = &mut graphs[..]
            && only.nodes.len() > 1
        {
            only.attributes.extend(
                keys.take(&["name"])?.filter(|name| name.text() != NESTED && !only.is_native),
            );
        }
        graphs
    } else if keys.has(NODES) || keys.has(STEPS) {
        let is_native = keys.has(VERTICES);
        return Ok(graph(keys, is_native)?.into());
    } else if let Some(entry) = keys.take(ROWS)? {
        let mut table = NodeTable::default();
        for row in list(&entry)? {
            table.add_row(Keys::of(row, "a row")?.entries, row.line)?;
        }
        table.into_graphs()?
    } else if keys.has(rtdag::WCETS) {
        return Ok(rtdag::graph(keys.entries, keys.line)?.into());
    } else if keys.has(&["jobset"]) {
        return Err(job_set(keys.line));
    } else {
        return unwrapped(keys, tree);
    };
    // Templates are told by their lines, so not in a document of one line.
    let is_template = |entry: &Attribute| {
        root.entries().last().is_some_and(|last| last.line > root.entries()[0].line)
            && Scope::File.role(&entry.key).is_none_or(|role| role == Role::Group)
            && tree.is_template(entry)
    };
    keys.entries.retain(|entry| !is_template(entry));
    Ok(Document { outer: keys.entries, graphs })
}

/// The tasks under a key of any name, or a task under each of several.
fn unwrapped<'a>(mut keys: Keys<'a>, tree: &Tree) -> Result<Document<'a>, Error> {
    let missing = keys.missing("`tasks` or `nodes`", "tasks").then(message![
        format!("; it has {}, and ", listed(keys.entries.iter().map(|entry| quoted(&entry.key)))),
        Argument::Key.with("NAME=tasks"),
        " reads one as the tasks"
    ]);
    let is_group = |entry: &Attribute| {
        Scope::Node.role(&entry.key) == Some(Role::Group) && has_wcet(entry.value.entries())
    };
    let mut wrappers: Vec<_> = keys
        .entries
        .extract_if(.., |entry| holds_tasks(&entry.value) && !is_group(entry))
        .collect();
    // With no known WCET anywhere, the only list of mappings is read, so that the error can name its keys.
    let is_only_list = keys.entries.iter().filter(|entry| lists_mappings(entry)).count() == 1;
    if wrappers.is_empty() && is_only_list && !has_wcet(&keys.entries) {
        wrappers.extend(keys.entries.extract_if(.., |entry| lists_mappings(entry)));
    }
    let mut document = match &wrappers[..] {
        [] if is_in_columns(&keys.entries) => {
            let problem = "has a list for each key, and so a column for each task; give each task a mapping of its own, under `tasks`";
            return Err(Error::invalid(keys.line, problem));
        }
        [] if has_wcet(&keys.entries) => {
            return Ok(Document { outer: Vec::new(), graphs: tasks(vec![keys], false)? });
        }
        [] => return Err(missing),
        [only] if !has_wcet(only.value.entries()) => document(&only.value, tree)?,
        several if several.iter().any(lists_mappings) => {
            let names = listed(several.iter().map(|entry| quoted(&entry.key)));
            let problem = format!("has tasks under {names}; list them all under `tasks`");
            return Err(Error::invalid(keys.line, problem));
        }
        _ => Document {
            outer: Vec::new(),
            graphs: tasks(wrappers.iter().map(named_row).collect(), false)?,
        },
    };
    document.outer.append(&mut keys.entries);
    Ok(document)
}

fn is_in_columns(entries: &[Attribute]) -> bool {
    let is_list = |entry: &&Attribute| matches!(entry.value.content, Content::List(_));
    let has_list = |wanted: fn(Role) -> bool, scope: Scope| {
        entries.iter().filter(is_list).any(|entry| scope.role(&entry.key).is_some_and(wanted))
    };
    has_list(Role::is_wcet, Scope::Node) && has_list(|role| role == Role::Period, Scope::Graph)
}

fn has_wcet(entries: &[Attribute]) -> bool {
    entries.iter().any(|entry| match Scope::Node.role(&entry.key) {
        Some(Role::Group) => has_wcet(entry.value.entries()),
        role => role.is_some_and(Role::is_wcet),
    })
}

fn lists_mappings(entry: &Attribute) -> bool {
    let is_list =
        matches!(entry.value.content, Content::List(_)) && Scope::Graph.role(&entry.key).is_none();
    is_list && entry.value.children().any(|item| !item.entries().is_empty())
}

fn holds_nodes(value: &Value) -> bool {
    value.entries().iter().any(|entry| {
        entry.text() == NESTED
            && [TASKS, NODES, STEPS, ROWS].iter().any(|names| is_one_of(&entry.key, names))
    })
}

fn holds_tasks(value: &Value) -> bool {
    holds_nodes(value) || has_wcet(value.entries()) || value.children().any(holds_tasks)
}

fn rows<'a>(items: &[Value<'a>]) -> Result<Vec<Keys<'a>>, Error> {
    items.iter().map(|item| Keys::of(item, "a task")).collect()
}

/// `camera: { … }`, or for a step just `read: 2`.
fn named_row<'a>(entry: &Attribute<'a>) -> Keys<'a> {
    let mut entries = node_by_key(entry).attributes.own;
    entries.insert(0, Attribute::new("name", as_written(&entry.key).to_owned(), entry.line));
    Keys { what: "a task", line: entry.line, entries }
}

/// A task without nodes runs in one piece, unless edges make it a step of one DAG with the others.
fn tasks(rows: Vec<Keys<'_>>, has_edges: bool) -> Result<Vec<Graph<'_>>, Error> {
    let may_hold_nodes =
        |entry: &Attribute| lists_mappings(entry) || is_misspelling_of(&entry.key, "vertices");
    let is_plain = |row: &Keys| {
        !row.has(NODES)
            && !row.has(STEPS)
            && (has_wcet(&row.entries) || !row.entries.iter().any(may_hold_nodes))
    };
    let table = |rows: Vec<_>, first_number: usize| {
        let mut table = NodeTable::default();
        table.lists_tasks = true;
        table.has_edge_list = has_edges;
        for (number, Keys { mut entries, line, .. }) in (first_number..).zip(rows) {
            if !entries.iter().any(|entry| is_id_key(&entry.key) || is_task_key(&entry.key)) {
                entries.push(Attribute::new("id", number.to_string(), line));
            }
            table.add_row(entries, line)?;
        }
        table.into_graphs()
    };
    if !rows.is_empty() && rows.iter().all(is_plain) {
        return table(rows, 0);
    }
    let is_task = |item: &Value| item.entries().iter().any(|entry| is_one_of(&entry.key, &["t"]));
    let is_set = |row: &Keys| {
        let mut lists = row.entries.iter().filter(|entry| is_one_of(&entry.key, TASKS));
        lists.any(|entry| entry.value.children().any(|item| is_task(item) || holds_nodes(item)))
    };
    if let Some(set) = rows.iter().find(|row| is_set(row)) {
        let problem = "lists several task sets, each with its own `tasks`; give each a file, and run `dagrta batch` on those";
        return Err(Error::invalid(set.line, problem));
    }
    let mut graphs = Vec::with_capacity(rows.len());
    for row in rows {
        if is_plain(&row) {
            graphs.extend(table(vec![row], graphs.len())?);
        } else {
            graphs.push(graph(row, true)?);
        }
    }
    Ok(graphs)
}

fn graph(mut keys: Keys<'_>, is_native: bool) -> Result<Graph<'_>, Error> {
    let nodes = if keys.has(NODES) { keys.take(NODES)? } else { keys.take(STEPS)? };
    let nodes = nodes.ok_or_else(|| {
        let error = keys.missing("`vertices`, or a WCET as `c`", "vertices");
        error.then(message![
            "; ",
            Argument::Key.with("NAME=nodes"),
            " reads another key as the nodes"
        ])
    })?;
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
    let id = match node_table::take_first(&mut keys.entries, "id", &[]) {
        None => name.map(|name| keys.take(&[name])).transpose()?.flatten(),
        chosen => chosen,
    };
    match id.map(|entry| entry.value.content) {
        Some(Content::Scalar(id)) if !id.is_empty() && id != NESTED => {
            Ok(Node::new(id, value.line, keys.entries))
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
    Node::new(as_written(&entry.key).to_owned(), entry.line, attributes)
}
