//! STG, the Standard Task Graph set: a count, and then `id time k predecessor…` for each node.

use dagrta_plumbing::quoted;

use super::format::{Format, Sink};
use crate::Error;
use crate::syntax::graph::{Edge, Graph, Node};
use crate::syntax::limit::Limit;
use crate::syntax::value::Attribute;
use crate::vocabulary::Aliases;
use crate::vocabulary::Layout;

pub(super) static FORMAT: Format = Format {
    name: "STG",
    extensions: &["stg"],
    summary: "the Standard Task Graph set; it needs --period",
    layout: Layout::None,
    recognises,
    read,
};

/// The lines that hold more than a comment, each with its number.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let rows = (1..)
        .zip(text.lines())
        .map(|(line, row)| (line, row.split('#').next().unwrap_or_default().trim()));
    rows.filter(|(_, row)| !row.is_empty())
}

fn recognises(text: &str) -> bool {
    let mut rows = rows(text).map(|(_, row)| row);
    rows.next().is_some_and(|count| count.parse::<u64>().is_ok())
        && rows.next().is_some_and(|row| {
            row.split_whitespace().take(3).filter(|word| word.parse::<f64>().is_ok()).count() == 3
        })
}

fn read(text: &str, _: &Aliases, sink: Sink) -> Result<(), Error> {
    let mut rows = rows(text);
    let Some((first_line, count)) = rows.next() else { return Ok(()) };
    let no_count = |_| {
        Error::invalid(
            first_line,
            format!("an STG file begins with its number of nodes, not {}", quoted(count)),
        )
    };
    let count: usize = count.parse().map_err(no_count)?;
    Limit::NODES.check(count, first_line)?;
    let mut graph = Graph { line: first_line, ..Graph::default() };
    for (line, row) in rows {
        let words: Vec<&str> = row.split_whitespace().collect();
        let (id, time, predecessors) = match &words[..] {
            &[id, time, stated, ref predecessors @ ..]
                if stated.parse() == Ok(predecessors.len()) =>
            {
                (id, time, predecessors)
            }
            _ => {
                let problem = "a row is `id time k` and then exactly k predecessors; the variant \
                               with communication costs, and extra columns, are not read";
                return Err(Error::invalid(line, problem));
            }
        };
        graph.nodes.push(Node::new(id, line, vec![Attribute::new("wcet", time, line)]));
        Limit::NODES.check(graph.nodes.len(), line)?;
        Limit::EDGES.check(graph.edges.len() + predecessors.len(), line)?;
        graph.edges.extend(predecessors.iter().map(|&before| Edge::between(before, id, line)));
    }
    if ![count, count + 2].contains(&graph.nodes.len()) {
        let problem = format!(
            "promises {count} nodes, or {} with a dummy source and sink, but has {} rows",
            count + 2,
            graph.nodes.len()
        );
        return Err(Error::invalid(first_line, problem));
    }
    sink(graph.into())
}
