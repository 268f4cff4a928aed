//! From the nodes that Graphviz sees to the vertices of a task.

use super::attributes::{Overrider, find};
use super::labels::{self, has_wcet};
use super::slips;
use super::statements::{DotGraph, DotNode, used_twice};
use crate::Error;
use crate::graph::{Attributes, End, Graph, Node};
use crate::unit::number_in;

pub(super) fn graph(dot: DotGraph<'_>, line: usize) -> Result<Graph<'_>, Error> {
    let DotGraph { nodes, edges, attributes, warnings } = dot;
    let mut graph = Graph { line, attributes, warnings, edges, ..Graph::default() };
    let mut degrees = vec![0_usize; nodes.len()];
    for end in graph.edges.iter().flat_map(|edge| [&edge.from, &edge.to]) {
        if let &End::Position(node) = end {
            degrees[node] += 1;
        }
    }
    let mut overrider = Overrider::default();
    let mut vertex_of = vec![None; nodes.len()];
    let (mut labelled, mut labelled_by_id, mut outranked_label) = (0, 0, None);
    for (position, node) in nodes.iter().enumerate() {
        let stated = node.stated.clone().unwrap_or_default();
        let all = overrider.overridden(&node.defaults, &stated);
        let from_label = labels::read(&all);
        let has_key = has_wcet(&all);
        let may_be_header =
            !has_key && from_label.is_empty() || node.id == "i" && !has_wcet(&stated);
        if let Some(timing) =
            (may_be_header && degrees[position] == 0).then(|| labels::header(&stated)).flatten()
        {
            graph.attributes.extend(timing);
            continue;
        }
        let label = from_label.first().map(|wcet| wcet.text());
        if has_key {
            let is_overruled = !has_wcet(&stated) && find(&stated, "label").is_some();
            outranked_label = outranked_label
                .or(label.filter(|&label| is_overruled && label != node.id).map(|_| &node.id));
        } else if let Some(label) = label {
            node.relabelled
                .map_or(Ok(()), |(first, again)| Err(used_twice(&node.id, first, again)))?;
            labelled += 1;
            labelled_by_id += usize::from(
                find(&all, "label").is_some_and(|whole| whole.text() == label)
                    && number_in(label) == number_in(&node.id),
            );
        } else if node.stated.is_none() || is_pydot_stray(node) {
            continue;
        }
        vertex_of[position] = Some(graph.nodes.len());
        let own = if has_key { Vec::new() } else { from_label };
        graph.nodes.push(Node {
            id: node.id.clone(),
            line: node.line,
            attributes: Attributes { own, shared: Some(all) },
        });
    }
    if labelled > 1 && labelled_by_id == labelled {
        graph.warnings.push(
            "has a `label` on each node that only repeats its id, and these were taken as WCETs"
                .into(),
        );
    }
    graph.warnings.extend(outranked_label.map(|id| {
        format!(
            "has a number as the `label` of node {}, but the default WCET was used",
            crate::error::quoted(id)
        )
    }));
    graph.warnings.extend(slips::warning(&nodes, &graph.edges, &degrees));
    for end in graph.edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]) {
        if let End::Position(node) = *end {
            // An id that is no vertex may yet be another spelling of one, such as `1.0`.
            *end = vertex_of[node].map_or_else(|| End::Id(nodes[node].id.clone()), End::Position);
        }
    }
    Ok(graph)
}

/// Some versions of pydot add this node to each file that they read and save again.
fn is_pydot_stray(node: &DotNode) -> bool {
    node.id == "\\n" && node.stated.as_ref().is_some_and(|stated| stated.is_empty())
}
