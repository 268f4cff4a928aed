//! From the nodes that Graphviz sees to the vertices of a task.

use std::rc::Rc;

use dagrta_plumbing::{listed, quoted};

use super::attributes::{Overrider, find};
use super::clusters;
use super::labels::{self, has_wcet};
use super::statements::{DotGraph, DotNode, used_twice};
use crate::syntax::graph::{Attributes, Document, End, Graph, Node};
use crate::syntax::value::Attribute;
use crate::time::number_in;
use crate::vocabulary::Aliases;
use crate::{Error, Note, NoteKind};

pub(super) fn document<'a>(
    dot: DotGraph<'a>,
    line: usize,
    aliases: &Aliases,
) -> Result<Document<'a>, Error> {
    let DotGraph { nodes, edges, attributes, mut clusters, notes } = dot;
    let mut graph = Graph { line, attributes, notes, edges, ..Graph::default() };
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
        if let Some(timing) = (may_be_header && degrees[position] == 0)
            .then(|| labels::header(&stated, aliases))
            .flatten()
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
        graph.nodes.push(Node::new(
            node.id.clone(),
            node.line,
            Attributes { own, shared: Some(all) },
        ));
    }
    if labelled > 1 && labelled_by_id == labelled && !aliases.dismisses("label") {
        let doubt = " only repeats each node's id, and may be no WCET, though it was taken for one";
        graph.notes.push(Note::open("label", graph.nodes[0].line, doubt));
    }
    let is_invisible =
        |attribute: &Attribute| attribute.key == "style" && attribute.text().contains("invis");
    let lists = graph.edges.iter().filter_map(|edge| edge.attributes.shared.as_ref());
    let mut last = None;
    // The edges of one statement share one list.
    let mut distinct =
        lists.filter(|list| last.replace(Rc::as_ptr(list)) != Some(Rc::as_ptr(list)));
    if let Some(style) =
        distinct.find_map(|list| list.iter().find(|attribute| is_invisible(attribute)))
    {
        let doubt = " hides an edge, which may be no precedence, though it was taken for that";
        graph.notes.push(Note::open("style", style.line, doubt));
    }
    // Under a default WCET, a mistyped id makes a new node.
    let undeclared = nodes.iter().filter(|node| node.stated.is_none() && has_wcet(&node.defaults));
    let ids = listed(undeclared.map(|node| quoted(&node.id)));
    if !ids.is_empty() {
        graph.notes.push(Note::new(
            NoteKind::Assumed,
            format!("names {ids} only in edges; each has the default WCET"),
        ));
    }
    for end in graph.edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]) {
        if let End::Position(node) = *end {
            // An id that is no vertex may yet be another spelling of one, such as `1.0`.
            *end = vertex_of[node].map_or_else(|| End::Id(nodes[node].id.clone()), End::Position);
        }
    }
    for cluster in &mut clusters {
        cluster.nodes = cluster.nodes.iter().filter_map(|&node| vertex_of[node]).collect();
    }
    clusters::document(graph, clusters, aliases)
}

/// Some versions of pydot add this node to each file that they read and save again.
fn is_pydot_stray(node: &DotNode) -> bool {
    node.id == "\\n" && node.stated.as_ref().is_some_and(|stated| stated.is_empty())
}
