//! GML.

use std::borrow::Cow;

use winnow::Parser;
use winnow::combinator::{alt, delimited, opt, repeat};
use winnow::token::{one_of, take_till, take_while};

use super::format::{Format, Sink};
use super::tokens::{Cursor, Parsed, blank, expect, token};
use crate::Error;
use crate::syntax::graph::{Document, Edge, Graph, Node, undirected};
use crate::syntax::limit::Limit;
use crate::syntax::value::{Attribute, Content};
use crate::vocabulary::Layout;
use crate::vocabulary::{Aliases, Role, Scope, is_one_of};

pub(super) static FORMAT: Format = Format {
    name: "GML",
    extensions: &["gml"],
    summary: "dag-gen-rnd and networkx",
    layout: Layout::Editors,
    recognises,
    read,
};

/// Whether `graph [` comes first, or after entries such as `Creator "…"`.
fn recognises(mut text: &str) -> bool {
    let preamble = repeat::<_, _, (), _, _>(0.., (key, scalar));
    let graph = key.verify(|key: &str| is_one_of(key, &["graph"]));
    (blank, preamble, graph, '[').parse_next(&mut text).is_ok()
}

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let mut cursor = Cursor::new("GML", text)?;
    let mut document = Document::default();
    while !cursor.is_at_end() {
        let line = cursor.line();
        let key = cursor.take(expect("a key", key))?;
        if is_one_of(key, &["graph"]) {
            document.graphs.push(graph(&mut cursor, aliases, line)?);
            Limit::TASKS.check(document.graphs.len(), line)?;
        } else if is_one_of(key, &["node"]) {
            return Err(Error::invalid(line, "a node stands outside `graph [ … ]`"));
        } else {
            document.outer.push(value(&mut cursor, aliases, key, line, 1)?);
        }
    }
    sink(document)
}

fn key<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let rest = take_while(0.., |c: char| c.is_alphanumeric() || c == '_');
    token((one_of(char::is_alphabetic), rest).take()).parse_next(input)
}

fn scalar<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let bare = take_till(1.., |c: char| c.is_whitespace() || "[]\"#".contains(c));
    token(alt((delimited('"', take_till(0.., '"'), '"'), bare))).parse_next(input)
}

fn value<'a>(
    cursor: &mut Cursor<'a>,
    aliases: &Aliases,
    key: &'a str,
    line: usize,
    depth: usize,
) -> Result<Attribute<'a>, Error> {
    let key = aliases.renamed(key);
    if cursor.take(opt(token('[')))?.is_none() {
        let text = cursor.take(expect("a value", scalar))?;
        return Ok(Attribute::new(key, html_escape::decode_html_entities(text), line));
    }
    Limit::NESTING.check(depth, line)?;
    let mut entries = Vec::new();
    while let Some(entry) = next_entry(cursor, aliases, depth)? {
        entries.push(entry);
    }
    Ok(Attribute::group(key, entries, line))
}

/// `None` at the end of the block.
fn next_entry<'a>(
    cursor: &mut Cursor<'a>,
    aliases: &Aliases,
    depth: usize,
) -> Result<Option<Attribute<'a>>, Error> {
    let line = cursor.line();
    let key = cursor.take(expect("a key or `]`", alt((key.map(Some), token(']').value(None)))))?;
    key.map(|key| value(cursor, aliases, key, line, depth + 1)).transpose()
}

fn graph<'a>(cursor: &mut Cursor<'a>, aliases: &Aliases, line: usize) -> Result<Graph<'a>, Error> {
    cursor.take(expect("`[`", token('[')))?;
    let mut graph = Graph { line, labels_are_names: true, ..Graph::default() };
    while let Some(entry) = next_entry(cursor, aliases, 1)? {
        let line = entry.line;
        let mut attributes = entry.value.entries().to_vec();
        if is_one_of(&entry.key, &["node"]) {
            // Without an id, the label stands for it.
            let has_id = attributes.iter().any(|attribute| is_one_of(&attribute.key, &["id"]));
            let id = take_only(&mut attributes, if has_id { "id" } else { "label" }, &entry)?;
            graph.nodes.push(Node::new(id, line, attributes));
            Limit::NODES.check(graph.nodes.len(), line)?;
        } else if is_one_of(&entry.key, &["edge"]) {
            let from = take_only(&mut attributes, "source", &entry)?;
            let to = take_only(&mut attributes, "target", &entry)?;
            graph
                .edges
                .push(Edge { attributes: attributes.into(), ..Edge::between(from, to, line) });
            Limit::EDGES.check(graph.edges.len(), line)?;
        } else if !means_no_period(&entry) {
            graph.attributes.push(entry);
        }
    }
    if graph
        .attributes
        .iter()
        .any(|entry| entry.key == "Creator" && entry.text().starts_with("Gephi"))
    {
        graph.drop_gephi_layout();
    }
    let mut stated =
        graph.attributes.iter().filter(|attribute| is_one_of(&attribute.key, &["directed"]));
    if stated.next_back().is_some_and(|directed| directed.text() != "0") {
        Ok(graph)
    } else {
        Err(undirected(line, "write `directed 1`"))
    }
}

fn take_only<'a>(
    attributes: &mut Vec<Attribute<'a>>,
    key: &str,
    owner: &Attribute,
) -> Result<Cow<'a, str>, Error> {
    let mut found = attributes.extract_if(.., |attribute| is_one_of(&attribute.key, &[key]));
    match (found.next().map(|only| only.value.content), found.next()) {
        (Some(Content::Scalar(text)), None) => Ok(text),
        _ => {
            let key = if key == "label" { "id" } else { key };
            Err(Error::invalid(owner.line, format!("each {} needs one `{key}`", owner.key)))
        }
    }
}

/// dag-gen-rnd writes `T -1` for a graph without a period.
fn means_no_period(entry: &Attribute) -> bool {
    Scope::Graph.role(&entry.key) == Some(Role::Period) && entry.text().parse() == Ok(-1.0)
}
