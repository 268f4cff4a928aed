//! G(n, p), then the fewest edges that make the graph weakly connected.

use rand::RngExt;

use super::{components::Components, graph::Graph, trials::Trials};
use crate::{Random, Settings};

pub(super) fn draw(settings: &Settings, random: &mut Random) -> Graph {
    let nodes = random.random_range(settings.nodes.clone()) as usize;
    let mut edges = Vec::with_capacity(3 * nodes);
    let mut trials = Trials::new(settings.edge_probability, random);
    let pairs = nodes * (nodes - 1) / 2;
    trials.run(0..pairs, random, |pair| {
        // Counted from the end, row `r` has `r` pairs. The root is exact, as there are far fewer than 2⁵⁰.
        let from_end = pairs - 1 - pair;
        let row = (((8 * from_end + 1) as i64 as f64).sqrt() as u32 as usize).div_ceil(2);
        edges.push((nodes - 1 - row, nodes - 1 - (from_end - row * (row - 1) / 2)));
    });
    let mut components = Components::new(nodes, &edges);
    while components.count() > 1 {
        let a = random.random_range(0..nodes);
        let b = random.random_range(0..nodes);
        if components.join(a, b) {
            let edge = (a.min(b), a.max(b));
            // A few are put in their places sooner than all are sorted.
            let place = if nodes <= 64 {
                edges.partition_point(|&other| other < edge)
            } else {
                edges.len()
            };
            edges.insert(place, edge);
        }
    }
    Graph { nodes, edges, conditionals: Vec::new() }
}
