//! Random graphs, one file per shape. Every edge leads to a higher index.

mod components;
mod fork_join;
mod gnp;
mod graph;
mod layered;
mod trials;

use dagrta_model::{Dag, Ticks};
use rand::RngExt;

use crate::{Error, Random, Settings, Shape};

pub(crate) fn draw_dag(settings: &Settings, random: &mut Random) -> Result<Dag, Error> {
    let graph = match settings.shape {
        Shape::Gnp => gnp::draw(settings, random),
        Shape::ForkJoin | Shape::Conditional => fork_join::draw(settings, random)?,
        Shape::Layered => layered::draw(settings, random),
    };
    // With a range that starts at 0, at most half of the draws have no work at all.
    loop {
        let wcets: Vec<Ticks> = (0..graph.nodes)
            .map(|_| Ticks::new(random.random_range(settings.wcet.clone())))
            .collect();
        if wcets.iter().any(|&wcet| wcet > Ticks::ZERO) {
            let dag = Dag::new(wcets, graph.edges)?;
            return Ok(if graph.conditionals.is_empty() {
                dag
            } else {
                dag.with_conditionals(graph.conditionals)?
            });
        }
    }
}
