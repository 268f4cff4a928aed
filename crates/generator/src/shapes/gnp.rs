//! G(n, p), then the fewest edges that make the graph weakly connected.

use rand::RngExt;

use super::{components::Components, graph::Graph, trials::Trials};
use crate::{Random, Settings};

pub(super) fn draw(settings: &Settings, random: &mut Random) -> Graph {
    let nodes = random.random_range(settings.nodes.clone()) as usize;
    let mut edges = Vec::with_capacity(3 * nodes);
    let mut trials = Trials::new(settings.edge_probability, random);
    for from in 0..nodes {
        trials.run(from + 1..nodes, random, |to| edges.push((from, to)));
    }
    let mut components = Components::new(nodes, &edges);
    while components.count() > 1 {
        let a = random.random_range(0..nodes);
        let b = random.random_range(0..nodes);
        if components.join(a, b) {
            edges.push((a.min(b), a.max(b)));
        }
    }
    Graph { nodes, edges, conditionals: Vec::new() }
}
