//! DOT: applies a graph's statements in order.

mod grammar;
mod labels;

use std::borrow::Cow;
use std::collections::HashMap;

use dagrta_model::limits::MAX_EDGES;
use winnow::Parser;
use winnow::combinator::{eof, repeat_till};

use self::grammar::{Operand, Statement, Subject, block, heading};
use super::Sink;
use super::tokens::{blank, expect, parse};
use crate::fields::{Field, Scope, is_one_of};
use crate::graph::{Attribute, Edge, Graph, Node, undirected};
use crate::text::Lines;
use crate::{Error, ErrorKind};

/// One statement can copy its attributes to many nodes or edges.
const MAX_SHARED_ATTRIBUTES: usize = 64;

pub(super) fn begins(mut text: &str) -> bool {
    (blank, heading).parse_next(&mut text).is_ok()
}

pub(super) fn read<'a>(text: &'a str, sink: &mut dyn Sink) -> Result<(), Error> {
    let lines = Lines::new(text);
    let mut start = text;
    if let Ok(((), false)) = (blank, heading).parse_next(&mut start) {
        return Err(undirected(lines.before_last(start.len()), "write `digraph` and `->`"));
    }
    let graph = |input: &mut &'a str| {
        let rest = input.len();
        expect("`digraph {`", heading.verify(|&is_directed| is_directed)).parse_next(input)?;
        Ok((rest, block(input, 0)?))
    };
    let (graphs, _): (Vec<_>, _) = parse("DOT", text, repeat_till(1.., graph, eof))?;
    for (rest, statements) in graphs {
        let graph = Graph { line: lines.before_last(rest), ..Graph::default() };
        let mut builder =
            Builder { lines: &lines, graph, positions: HashMap::new(), stated: Vec::new() };
        builder.apply(statements, Defaults::default(), true)?;
        sink.graph(builder.finish())?;
    }
    Ok(())
}

#[derive(Clone, Default)]
struct Defaults<'a> {
    of_nodes: Vec<Attribute<'a>>,
    of_edges: Vec<Attribute<'a>>,
}

struct Builder<'a, 'b> {
    lines: &'b Lines,
    /// Until the end, its nodes have only their default attributes.
    graph: Graph<'a>,
    positions: HashMap<Cow<'a, str>, usize>,
    /// Each node's own attributes, or `None` while only edges have named it.
    stated: Vec<Option<Vec<Attribute<'a>>>>,
}

impl<'a> Builder<'a, '_> {
    /// Returns the nodes that the statements name.
    fn apply(
        &mut self,
        statements: Vec<Statement<'a>>,
        mut defaults: Defaults<'a>,
        is_top_level: bool,
    ) -> Result<Vec<usize>, Error> {
        let mut named = Vec::new();
        for Statement { subject, pairs, rest } in statements {
            let line = self.lines.before_last(rest);
            let attributes: Vec<_> = pairs
                .into_iter()
                .map(|pair| Attribute::new(pair.key, pair.value, self.lines.before_last(pair.rest)))
                .collect();
            match subject {
                Subject::Graph if is_top_level => self.graph.attributes.extend(attributes),
                Subject::Graph => {}
                Subject::LaterNodes => defaults.of_nodes = shared(&defaults.of_nodes, attributes)?,
                Subject::LaterEdges => defaults.of_edges = shared(&defaults.of_edges, attributes)?,
                Subject::Chain(operands) => {
                    let is_one_node = matches!(operands[..], [Operand::Node(_)]);
                    let mut groups = Vec::with_capacity(operands.len());
                    for operand in operands {
                        groups.push(match operand {
                            Operand::Node(id) => vec![self.node(id, line, &defaults)],
                            Operand::Subgraph(inner) => {
                                self.apply(inner, defaults.clone(), false)?
                            }
                        });
                    }
                    if is_one_node {
                        self.state(groups[0][0], attributes, line);
                    } else {
                        self.connect(&groups, &shared(&defaults.of_edges, attributes)?, line)?;
                    }
                    named.extend(groups.into_iter().flatten());
                }
            }
        }
        Ok(named)
    }

    fn node(&mut self, id: Cow<'a, str>, line: usize, defaults: &Defaults<'a>) -> usize {
        *self.positions.entry(id).or_insert_with_key(|id| {
            let attributes = defaults.of_nodes.clone();
            self.graph.nodes.push(Node { id: id.clone(), line, attributes });
            self.stated.push(None);
            self.stated.len() - 1
        })
    }

    /// DOT lets statements add to a node, but a second WCET means that an id was used twice.
    fn state(&mut self, node: usize, attributes: Vec<Attribute<'a>>, line: usize) {
        let earlier = self.stated[node].get_or_insert_default();
        let tests = [is_wcet, |attribute: &Attribute| is_one_of(&attribute.key, &["label"])];
        if tests.iter().any(|test| attributes.iter().any(test) && earlier.iter().any(test)) {
            let id = self.graph.nodes[node].id.clone();
            self.graph.nodes.push(Node { id, line, attributes: Vec::new() });
            self.stated.push(Some(attributes));
        } else {
            earlier.extend(attributes);
        }
    }

    fn connect(
        &mut self,
        groups: &[Vec<usize>],
        attributes: &[Attribute<'a>],
        line: usize,
    ) -> Result<(), Error> {
        for pair in groups.windows(2) {
            let count = self.graph.edges.len() + pair[0].len().saturating_mul(pair[1].len());
            if count > MAX_EDGES {
                let cause = dagrta_model::Error::EdgeCount(count);
                return Err(Error::new(ErrorKind::Limit, cause).on_line(line));
            }
            for (&from, &to) in pair[0].iter().flat_map(|a| pair[1].iter().map(move |b| (a, b))) {
                let [from, to] = [from, to].map(|node| self.graph.nodes[node].id.clone());
                self.graph.edges.push(Edge { from, to, line, attributes: attributes.to_vec() });
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Graph<'a> {
        for (mut node, stated) in std::mem::take(&mut self.graph.nodes).into_iter().zip(self.stated)
        {
            let is_stated = stated.is_some();
            node.attributes = overridden(&node.attributes, stated.unwrap_or_default());
            labels::read_wcet(&mut node);
            if let Some(timing) = labels::header(&node) {
                self.graph.attributes.extend(timing);
            } else if node.attributes.iter().any(is_wcet) || is_stated && !is_pydot_stray(&node) {
                self.graph.nodes.push(node);
            }
        }
        self.graph
    }
}

fn is_wcet(attribute: &Attribute) -> bool {
    Scope::Node.field(&attribute.key) == Some(Field::Wcet)
}

/// Some versions of pydot add this node to each file that they read and save again.
fn is_pydot_stray(node: &Node) -> bool {
    node.id == "\\n" && node.attributes.is_empty()
}

fn overridden<'a>(defaults: &[Attribute<'a>], mut own: Vec<Attribute<'a>>) -> Vec<Attribute<'a>> {
    for default in defaults {
        if !own.iter().any(|attribute| is_one_of(&attribute.key, &[&default.key])) {
            own.push(default.clone());
        }
    }
    own
}

fn shared<'a>(
    defaults: &[Attribute<'a>],
    own: Vec<Attribute<'a>>,
) -> Result<Vec<Attribute<'a>>, Error> {
    let attributes = overridden(defaults, own);
    let Some(extra) = attributes.get(MAX_SHARED_ATTRIBUTES) else { return Ok(attributes) };
    let problem = format!("an edge or a default has at most {MAX_SHARED_ATTRIBUTES} attributes");
    Err(Error::new(ErrorKind::Limit, problem).on_line(extra.line))
}
