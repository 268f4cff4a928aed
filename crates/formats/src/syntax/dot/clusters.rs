//! A file that draws each task in a box of its own.

use super::labels;
use super::statements::Cluster;
use crate::Error;
use crate::syntax::graph::{Document, End, Graph};
use crate::syntax::value::Attribute;
use crate::vocabulary::{Aliases, Role, Scope};

/// `nodes` of a cluster are positions in the graph. Unless the clusters are tasks, they are looks.
pub(super) fn document<'a>(
    mut graph: Graph<'a>,
    clusters: Vec<Cluster<'a>>,
    aliases: &Aliases,
) -> Result<Document<'a>, Error> {
    let (boxes, others): (Vec<_>, Vec<_>) =
        clusters.into_iter().partition(|cluster| !periods(&graph, cluster, aliases).is_empty());
    let part_of = parts_if_tasks(&graph, &boxes, aliases);
    graph.attributes.extend(others.into_iter().flat_map(|cluster| cluster.attributes));
    let Some(part_of) = part_of else {
        graph.attributes.extend(boxes.into_iter().flat_map(|cluster| cluster.attributes));
        return Ok(graph.into());
    };
    let line = graph.line;
    let part = |Cluster { name, mut attributes, .. }: Cluster<'a>| {
        // The keys of a box that is a task hold for all of its nodes.
        attributes.iter_mut().take(1).for_each(|group| group.key = "graph".into());
        let name = name.trim_start_matches("cluster").trim_start_matches('_');
        if name.starts_with(char::is_alphabetic) {
            attributes.push(Attribute::new("name", name.to_owned(), line));
        }
        attributes
    };
    graph.split(&part_of, boxes.into_iter().map(part).collect())
}

/// Each node's box, if every node is in one and no edge leaves one.
fn parts_if_tasks(graph: &Graph, boxes: &[Cluster], aliases: &Aliases) -> Option<Vec<usize>> {
    let first = periods(graph, boxes.get(1).and(boxes.first())?, aliases);
    // Tools that repeat the one period on every node also draw boxes.
    let is_repeated = |cluster| {
        periods(graph, cluster, aliases).iter().all(|period| *period == (first[0].0.clone(), true))
    };
    if boxes.iter().all(is_repeated) {
        return None;
    }
    let mut part_of = vec![None; graph.nodes.len()];
    for (part, cluster) in boxes.iter().enumerate() {
        for &node in &cluster.nodes {
            if part_of[node].replace(part).is_some() {
                return None;
            }
        }
    }
    let stays_inside = graph.edges.iter().all(|edge| match (&edge.from, &edge.to) {
        (&End::Position(from), &End::Position(to)) => part_of[from] == part_of[to],
        _ => true,
    });
    part_of.into_iter().collect::<Option<_>>().filter(|_| stays_inside)
}

/// Each as it is written, and whether it stands on a node.
fn periods(graph: &Graph, cluster: &Cluster, aliases: &Aliases) -> Vec<(String, bool)> {
    let is_period = |role| matches!(role, Role::Period | Role::Rate);
    let mut found = Vec::new();
    for attribute in cluster.attributes.iter().flat_map(|group| group.value.entries()) {
        match Scope::Graph.role(&attribute.key) {
            Some(role) if is_period(role) => found.push((attribute.text().to_owned(), false)),
            Some(Role::Caption) => {
                let keys = labels::keys_in(attribute, aliases);
                if keys.iter().any(|key| Scope::Graph.role(key).is_some_and(is_period)) {
                    found.push((attribute.text().to_owned(), false));
                }
            }
            _ => {}
        }
    }
    let on_nodes = cluster.nodes.iter().flat_map(|&node| graph.nodes[node].attributes.all());
    let on_nodes =
        on_nodes.filter(|attribute| Scope::Node.role(&attribute.key).is_some_and(is_period));
    found.extend(on_nodes.map(|attribute| (attribute.text().to_owned(), true)));
    found
}
