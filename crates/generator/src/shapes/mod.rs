//! Random graphs, one file per shape. Every edge leads to a higher index.

mod components;
mod fork_join;
mod gnp;
mod layered;

use dagrta_model::{Dag, Ticks};
use rand::RngExt;

use crate::{Error, Random, Settings, Shape};

struct Graph {
    nodes: usize,
    edges: Vec<(usize, usize)>,
}

pub(crate) fn draw_dag(settings: &Settings, random: &mut Random) -> Result<Dag, Error> {
    let graph = match settings.shape {
        Shape::Gnp => gnp::draw(settings, random),
        Shape::ForkJoin => fork_join::draw(settings, random)?,
        Shape::Layered => layered::draw(settings, random),
    };
    // With a range that starts at 0, at most half of the draws have no work at all.
    loop {
        let wcets: Vec<Ticks> = (0..graph.nodes)
            .map(|_| Ticks::new(random.random_range(settings.wcet.clone())))
            .collect();
        if wcets.iter().any(|&wcet| wcet > Ticks::ZERO) {
            return Ok(Dag::new(wcets, graph.edges)?);
        }
    }
}

/// Independent trials with one chance of success, at a cost per success rather than per trial.
struct Trials {
    log_of_failure: f64,
    failures_ahead: u64,
}

impl Trials {
    fn new(probability: f64, random: &mut Random) -> Self {
        let mut trials = Self { log_of_failure: libm::log1p(-probability), failures_ahead: 0 };
        trials.draw_gap(random);
        trials
    }

    /// Runs one trial for each of `candidates`, and reports those that succeed.
    fn run(
        &mut self,
        mut candidates: std::ops::Range<usize>,
        random: &mut Random,
        mut on_success: impl FnMut(usize),
    ) {
        while self.failures_ahead < candidates.len() as u64 {
            let hit = candidates.start + self.failures_ahead as usize;
            on_success(hit);
            candidates.start = hit + 1;
            self.draw_gap(random);
        }
        self.failures_ahead -= candidates.len() as u64;
    }

    /// The gap between successes is geometric. `libm` gives the same bits on every platform.
    fn draw_gap(&mut self, random: &mut Random) {
        self.failures_ahead = if self.log_of_failure == 0.0 {
            u64::MAX
        } else {
            (libm::log(1.0 - random.random::<f64>()) / self.log_of_failure) as u64
        };
    }
}
