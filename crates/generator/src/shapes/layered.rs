//! Layers of random size, with edges only from each layer to the next.

use std::ops::Range;

use rand::RngExt;

use super::{components::Components, graph::Graph, trials::Trials};
use crate::{Random, Settings};

pub(super) fn draw(settings: &Settings, random: &mut Random) -> Graph {
    let nodes = random.random_range(settings.nodes.clone()) as usize;
    let layers = draw_layers(nodes, settings, random);
    let mut edges = Vec::new();
    let mut trials = Trials::new(settings.edge_probability, random);
    for pair in layers.windows(2) {
        for to in pair[1].clone() {
            let before = edges.len();
            trials.run(pair[0].clone(), random, |from| edges.push((from, to)));
            if edges.len() == before {
                edges.push((random.random_range(pair[0].clone()), to));
            }
        }
    }
    // Every component reaches the first layer, so edges into the second can connect them all.
    let mut components = Components::new(nodes, &edges);
    while components.count() > 1 {
        let from = random.random_range(layers[0].clone());
        let to = random.random_range(layers[1].clone());
        if components.join(from, to) {
            edges.push((from, to));
        }
    }
    Graph { nodes, edges, conditionals: Vec::new() }
}

/// Each layer gets one node, and each other node a uniformly drawn layer.
fn draw_layers(nodes: usize, settings: &Settings, random: &mut Random) -> Vec<Range<usize>> {
    let count = nodes.min(random.random_range(settings.layers.clone()) as usize);
    let mut sizes = vec![1; count];
    for _ in count..nodes {
        sizes[random.random_range(0..count)] += 1;
    }
    let mut end = 0;
    sizes
        .into_iter()
        .map(|size| {
            end += size;
            end - size..end
        })
        .collect()
}
