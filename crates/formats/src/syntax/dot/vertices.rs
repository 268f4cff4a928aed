//! From the nodes that Graphviz sees to the vertices of a task.

use std::rc::Rc;

use super::attributes::{Overrider, find};
use super::labels::{self, has_wcet};
use super::statements::{DotGraph, DotNode, used_twice};
use super::{clusters, mistakes};
use crate::Error;
use crate::syntax::graph::{Attributes, Document, End, Graph, Node};
use crate::syntax::value::Attribute;
use crate::time::number_in;

pub(super) fn document(dot: DotGraph<'_>, line: usize) -> Result<Document<'_>, Error> {
    let DotGraph { nodes, edges, attributes, mut clusters, warnings } = dot;
    let mut graph = Graph { line, attributes, warnings, edges, ..Graph::default() };
    let mut degrees = vec![0_usize; nodes.len()];
    for end in graph.edges.iter().flat_map(|edge| [&edge.from, &edge.to]) {
        if let &End::Position(node) = end {
            degrees[node] += 1;
        }
    }
    let mut overrider = Overrider::default();
    let mut vertex_of = vec![None; nodes.len()];
    let mut labelled = 0;
    let mut labelled_by_id = 0;
    for (position, node) in nodes.iter().enumerate() {
        let stated = node.stated.clone().unwrap_or_default();
        let all = overrider.overridden(&node.defaults, &stated);
        let from_label = labels::read(&all, &node.id);
        let has_key = has_wcet(&all);
        let may_be_header =
            !has_key && from_label.is_empty() || node.id == "i" && !has_wcet(&stated);
        if let Some(timing) =
            (may_be_header && degrees[position] == 0).then(|| labels::header(&stated)).flatten()
        {
            match clusters.iter_mut().find(|cluster| cluster.nodes.binary_search(&position).is_ok())
            {
                Some(cluster) => {
                    cluster.attributes.push(Attribute::group("subgraph", timing, node.line))
                }
                None => graph.attributes.extend(timing),
            }
            continue;
        }
        let label = from_label.first().map(|wcet| wcet.text());
        if let Some(label) = label.filter(|_| !has_key) {
            node.relabelled
                .map_or(Ok(()), |(first, again)| Err(used_twice(&node.id, first, again)))?;
            labelled += 1;
            labelled_by_id += usize::from(
                find(&all, "label").is_some_and(|whole| whole.text() == label)
                    && number_in(label) == number_in(&node.id),
            );
        } else if !has_key && (node.stated.is_none() || is_pydot_stray(node)) {
            continue;
        }
        vertex_of[position] = Some(graph.nodes.len());
        // A number as a node's own label may be meant to replace the default, or only to count the node.
        let rivals_default =
            !has_wcet(&stated) && find(&stated, "label").is_some() && label != Some(&node.id);
        let own = if !has_key || rivals_default { from_label } else { Vec::new() };
        let vertex = Node::new(node.id.clone(), node.line, Attributes { own, shared: Some(all) });
        graph.nodes.push(Node { has_weak_wcet: !has_wcet(&stated), ..vertex });
    }
    if labelled > 1 && labelled_by_id == labelled {
        graph.warnings.push(
            "has a `label` on each node that only repeats its id, and these were taken as WCETs"
                .into(),
        );
    }
    let is_invisible =
        |attribute: &Attribute| attribute.key == "style" && attribute.text().contains("invis");
    let lists = graph.edges.iter().filter_map(|edge| edge.attributes.shared.as_ref());
    let mut last = None;
    // The edges of one statement share one list.
    let mut distinct =
        lists.filter(|list| last.replace(Rc::as_ptr(list)) != Some(Rc::as_ptr(list)));
    if distinct.any(|list| list.iter().any(|attribute| is_invisible(attribute))) {
        graph.warnings.push("has invisible edges (`style`), which were taken as precedence".into());
    }
    graph.warnings.extend(mistakes::warning(&nodes, &graph.edges, &degrees));
    for end in graph.edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]) {
        if let End::Position(node) = *end {
            // An id that is no vertex may yet be another spelling of one, such as `1.0`.
            *end = vertex_of[node].map_or_else(|| End::Id(nodes[node].id.clone()), End::Position);
        }
    }
    for cluster in &mut clusters {
        cluster.nodes = cluster.nodes.iter().filter_map(|&node| vertex_of[node]).collect();
    }
    clusters::document(graph, clusters)
}

/// Some versions of pydot add this node to each file that they read and save again.
fn is_pydot_stray(node: &DotNode) -> bool {
    node.id == "\\n" && node.stated.as_ref().is_some_and(|stated| stated.is_empty())
}
