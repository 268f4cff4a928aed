//! GML, as networkx writes it for dag-gen-rnd.

use std::borrow::Cow;

use winnow::Parser;
use winnow::combinator::{alt, delimited, opt, repeat};
use winnow::token::{one_of, take_till, take_while};

use super::Sink;
use super::tokens::{Parsed, blank, check_depth, expect, parse, token};
use crate::Error;
use crate::fields::{Field, Scope, is_one_of};
use crate::graph::{Attribute, Edge, Graph, NESTED, Node, undirected};
use crate::text::Lines;

struct Entry<'a> {
    key: &'a str,
    /// The length of the text from here on, which gives the line.
    rest: usize,
    value: &'a str,
    entries: Vec<Entry<'a>>,
}

/// Whether `graph [` comes first, or after entries such as `Creator "…"`.
pub(super) fn begins(mut text: &str) -> bool {
    let preamble = repeat::<_, _, (), _, _>(0.., (key, scalar));
    let graph = key.verify(|key: &str| is_one_of(key, &["graph"]));
    (blank, preamble, graph, '[').parse_next(&mut text).is_ok()
}

pub(super) fn read(text: &str, sink: &mut dyn Sink) -> Result<(), Error> {
    let lines = Lines::new(text);
    let document = parse("GML", text, |input: &mut _| entries(input, 0))?;
    let mut graphs = document.iter().filter(|entry| is_one_of(entry.key, &["graph"]));
    graphs.try_for_each(|entry| sink.graph(graph(entry, &lines)?))
}

fn key<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let rest = take_while(0.., |c: char| c.is_alphanumeric() || c == '_');
    token((one_of(char::is_alphabetic), rest).take()).parse_next(input)
}

fn scalar<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let bare = take_till(1.., |c: char| c.is_whitespace() || "[]\"#".contains(c));
    token(alt((delimited('"', take_till(0.., '"'), '"'), bare))).parse_next(input)
}

fn entries<'a>(input: &mut &'a str, depth: usize) -> Parsed<Vec<Entry<'a>>> {
    check_depth(input, depth)?;
    let entry = |input: &mut &'a str| {
        let (rest, key) = (input.len(), key(input)?);
        if opt(token('[')).parse_next(input)?.is_none() {
            let value = expect("a value", scalar).parse_next(input)?;
            return Ok(Entry { key, rest, value, entries: Vec::new() });
        }
        let entries = entries(input, depth + 1)?;
        expect("a key or `]`", token(']')).parse_next(input)?;
        Ok(Entry { key, rest, value: NESTED, entries })
    };
    repeat(0.., entry).parse_next(input)
}

fn graph<'a>(block: &Entry<'a>, lines: &Lines) -> Result<Graph<'a>, Error> {
    let attribute = |entry: &Entry<'a>| {
        Attribute::new(entry.key, unescape(entry.value), lines.before_last(entry.rest))
    };
    let mut graph = Graph { line: lines.before_last(block.rest), ..Graph::default() };
    let mut is_directed = false;
    for entry in &block.entries {
        let line = lines.before_last(entry.rest);
        let attributes = entry.entries.iter().map(attribute).collect();
        let required = |key: &str| {
            let mut found = entry.entries.iter().filter(|inner| is_one_of(inner.key, &[key]));
            match (found.next(), found.next()) {
                (Some(only), None) => Ok(unescape(only.value)),
                _ => Err(Error::invalid(line, format!("each {} needs one `{key}`", entry.key))),
            }
        };
        if is_one_of(entry.key, &["node"]) {
            graph.nodes.push(Node { id: required("id")?, line, attributes });
        } else if is_one_of(entry.key, &["edge"]) {
            let (from, to) = (required("source")?, required("target")?);
            graph.edges.push(Edge { from, to, line, attributes });
        } else if is_one_of(entry.key, &["directed"]) {
            is_directed = entry.value != "0";
        } else if !means_no_period(entry) {
            graph.attributes.push(attribute(entry));
        }
    }
    if is_directed { Ok(graph) } else { Err(undirected(graph.line, "write `directed 1`")) }
}

/// dag-gen-rnd writes `T -1` for a graph without a period.
fn means_no_period(entry: &Entry) -> bool {
    Scope::Graph.field(entry.key) == Some(Field::Period) && entry.value.parse() == Ok(-1.0)
}

/// networkx writes quotes, `&` and all beyond ASCII as `&#N;`.
fn unescape(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once("&#") else { return text.into() };
    let decoded = rest.split("&#").map(|part| {
        let decode = |(code, after): (&str, &str)| {
            Some(format!("{}{after}", char::from_u32(code.parse().ok()?)?))
        };
        part.split_once(';').and_then(decode).unwrap_or_else(|| format!("&#{part}"))
    });
    (first.to_owned() + &decoded.collect::<String>()).into()
}
