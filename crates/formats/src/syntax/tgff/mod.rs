//! TGFF, and the E3S benchmarks. A node has a type, and tables give each type's time.

mod blocks;
mod tables;

use std::collections::HashMap;

use dagrta_plumbing::quoted;

use self::blocks::{Block, Line, blocks};
use self::tables::Times;
use super::format::{Format, Sink};
use crate::syntax::graph::{Attributes, Document, Edge, Graph, Node};
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::vocabulary::Aliases;
use crate::vocabulary::Layout;
use crate::{Error, Note, NoteKind};

pub(super) static FORMAT: Format = Format {
    name: "TGFF",
    extensions: &["tgff"],
    summary: "Task Graphs For Free, and the E3S benchmarks",
    layout: Layout::None,
    recognises: |text| {
        let mut lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.next().is_some_and(|line| line.starts_with('@'))
    },
    read,
};

fn read(text: &str, aliases: &Aliases, sink: Sink) -> Result<(), Error> {
    let (blocks, mut outer) = blocks(text)?;
    let (graphs, tables): (Vec<_>, Vec<_>) = blocks.iter().partition(|block| block.is_graph());
    let times = Times::new(&tables, aliases)?;
    let mut graphs: Vec<Graph> =
        graphs.into_iter().map(|block| graph(block, &times, aliases)).collect::<Result<_, _>>()?;
    // A table that has no times, and is not that of the arcs' data sizes, is unknown.
    let (mut bookkeeping, unknown): (Vec<_>, Vec<_>) =
        times.unread_lines.into_iter().partition(|line| {
            line.key.starts_with("COMMUN_QUANT")
                || times.tables_with_times.iter().any(|name| *name == line.key)
        });
    outer.extend(unknown);
    if let Some(first) = graphs.first_mut() {
        first.bookkeeping.append(&mut bookkeeping);
    }
    sink(Document { outer, graphs })
}

fn graph<'a>(block: &Block<'a>, times: &Times<'a>, aliases: &Aliases) -> Result<Graph<'a>, Error> {
    let attributes = vec![Attribute::new("name", block.name.clone(), block.line)];
    let mut graph = Graph { line: block.line, attributes, ..Graph::default() };
    let mut deadlines = Vec::new();
    let mut has_choice = false;
    for &Line { number: line, text, .. } in &block.lines {
        let words: Vec<&str> = text.split_whitespace().collect();
        let Some((keyword, rest)) = words.split_first() else { continue };
        let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
        let form = |form: &str| {
            Err(Error::invalid(line, format!("expected `{form}`, found {}", quoted(text))))
        };
        match (keyword.to_ascii_uppercase().as_str(), rest) {
            ("TASK", &[name, word, kind, ref more @ ..]) if is(word, "TYPE") => {
                let time = times.of(kind, line)?;
                has_choice |= time.has_others;
                let attributes = Attributes {
                    own: pairs(more, line, aliases),
                    shared: Some(time.columns.clone()),
                };
                graph.nodes.push(Node::new(name, line, attributes));
            }
            ("TASK", _) => return form("TASK name TYPE number"),
            ("ARC", &[_, from_word, from, to_word, to, ref more @ ..])
                if is(from_word, "FROM") && is(to_word, "TO") =>
            {
                let mut extras = pairs(more, line, aliases);
                // An arc's type is a row of a table of data sizes, and no time.
                let kind = extras.extract_if(.., |extra| is(&extra.key, "TYPE")).last();
                graph.bookkeeping.extend(kind.filter(|_| graph.edges.is_empty()));
                graph
                    .edges
                    .push(Edge { attributes: extras.into(), ..Edge::between(from, to, line) });
            }
            ("ARC", _) => return form("ARC name FROM node TO node"),
            ("HARD_DEADLINE", &[_, on, node, at, ref time @ ..])
                if is(on, "ON") && is(at, "AT") && !time.is_empty() =>
            {
                deadlines.push((node, Attribute::new(*keyword, time.join(" "), line)));
            }
            ("HARD_DEADLINE", _) => return form("HARD_DEADLINE name ON node AT time"),
            ("SOFT_DEADLINE", _) => {
                graph.bookkeeping.push(Attribute::new(*keyword, "", line));
            }
            (_, [_, _, _, ..]) => return form("PERIOD, TASK, ARC, HARD_DEADLINE or SOFT_DEADLINE"),
            _ => graph.attributes.push(Attribute::new(
                aliases.renamed(*keyword),
                rest.join(" "),
                line,
            )),
        }
    }
    let positions: HashMap<_, _> = graph
        .nodes
        .iter()
        .enumerate()
        .map(|(position, node)| (node.id.clone(), position))
        .collect();
    for (node, deadline) in deadlines {
        let line = deadline.line;
        let no_node =
            || Error::invalid(line, format!("a deadline is on {}, which is no node", quoted(node)));
        let attributes = &mut graph.nodes[*positions.get(node).ok_or_else(no_node)?].attributes.own;
        // In a group of its own, since a node may have several.
        attributes.push(Attribute::group("timing", vec![deadline], line));
        Limit::NODE_ATTRIBUTES.check(attributes.len(), line)?;
    }
    if has_choice {
        let largest = "has node types with several times, for different processors or versions; each took its largest valid time";
        graph.notes.push(Note::new(NoteKind::Warning, largest));
    }
    Ok(graph)
}

fn pairs<'a>(words: &[&'a str], line: usize, aliases: &Aliases) -> Vec<Attribute<'a>> {
    words
        .chunks(2)
        .map(|pair| {
            Attribute::new(aliases.renamed(pair[0]), pair.get(1).copied().unwrap_or_default(), line)
        })
        .collect()
}
