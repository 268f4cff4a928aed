//! What to generate, and the checks that it can be done.

use std::ops::RangeInclusive;

use dagrta_model::limits::{MAX_EDGES, MAX_PROCESSORS, MAX_TASKS, MAX_TIME};

use crate::error::require;
use crate::{Error, Point, Utilization};

const MAX_NODES: u64 = 100_000;
const MAX_DEPTH: u64 = 16;
/// Nodes and edges together; every thread holds one set at a time.
const MAX_SET_SIZE: f64 = 5e7;

/// The family of graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Erdős–Rényi G(n, p), made weakly connected.
    Gnp,
    /// Nested fork-join, with extra edges between unordered nodes.
    ForkJoin,
    /// Layers, with edges only from each layer to the next.
    Layered,
}

/// How a task's period is drawn when the number of tasks is not fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// `T` is uniform in `[L, C/β]`.
    Period,
    /// `C/T` is uniform in `[β, C/L]`.
    Utilization,
}

/// How a task's deadline is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deadlines {
    /// Normal with mean `(T + L)/2` and deviation `(T − L)/4`, redrawn until it lies in `[L, T]`.
    Normal,
    /// `D = T`.
    Implicit,
}

/// The generator's settings. The default is the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The family of graphs.
    pub shape: Shape,
    /// Nodes in a DAG. A fork-join DAG is redrawn until it fits.
    pub nodes: RangeInclusive<u64>,
    /// The chance of each optional edge.
    pub edge_probability: f64,
    /// A node's WCET, in ticks.
    pub wcet: RangeInclusive<u64>,
    /// β, the least utilization of any task but the one that is stretched to fit.
    pub min_utilization: Utilization,
    /// How periods are drawn.
    pub sampling: Sampling,
    /// How deadlines are drawn.
    pub deadlines: Deadlines,
    /// Fork-join only: how deeply forks may nest.
    pub depth: u64,
    /// Fork-join only: the branches of a fork.
    pub branches: RangeInclusive<u64>,
    /// Fork-join only: the chance that a branch forks again.
    pub fork_probability: f64,
    /// Layered only: the number of layers, if the DAG has that many nodes.
    pub layers: RangeInclusive<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::for_shape(Shape::Gnp)
    }
}

impl Settings {
    /// The defaults for a shape.
    pub fn for_shape(shape: Shape) -> Self {
        let (nodes, edge_probability) = match shape {
            Shape::ForkJoin => (1..=MAX_NODES, 0.1),
            Shape::Gnp | Shape::Layered => (10..=20, 0.2),
        };
        Self {
            shape,
            nodes,
            edge_probability,
            wcet: 1..=100,
            min_utilization: Utilization::from_billionths(100_000_000),
            sampling: Sampling::Period,
            deadlines: Deadlines::Normal,
            depth: 2,
            branches: 2..=6,
            fork_probability: 0.8,
            layers: 3..=6,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_range("nodes", &self.nodes, 1, MAX_NODES)?;
        check_range("wcet", &self.wcet, 0, MAX_TIME.get())?;
        require(*self.wcet.end() > 0, "wcet", || "must allow a WCET of at least 1".into())?;
        check_range("branches", &self.branches, 2, MAX_NODES)?;
        check_range("layers", &self.layers, 2, MAX_NODES)?;
        check_probability("edge_probability", self.edge_probability)?;
        check_probability("fork_probability", self.fork_probability)?;
        require((1..=MAX_DEPTH).contains(&self.depth), "depth", || {
            format!("must be 1 to {MAX_DEPTH}, not {}", self.depth)
        })?;
        let beta = self.min_utilization;
        require(beta.billionths() > 0 && beta <= Utilization::ONE, "min_utilization", || {
            format!("must lie in (0, 1], not {beta}")
        })?;
        self.check_graph_size()?;
        require(beta.longest_period(self.most_work()) <= MAX_TIME.get().into(), "wcet", || {
            format!(
                "is too large for these `nodes` and `min_utilization`: nodes × wcet / β is the \
                 longest period, and may be at most {MAX_TIME}"
            )
        })
    }

    fn check_graph_size(&self) -> Result<(), Error> {
        if self.shape == Shape::ForkJoin {
            let most = self.largest_fork_join();
            // Cross edges need to know which pairs are ordered, which takes quadratic memory.
            let limit = if self.edge_probability > 0.0 { 2_000 } else { MAX_NODES };
            require(most <= limit, "depth", || {
                format!(
                    "and `branches` allow a DAG of {most} nodes; the limit is 2000, or \
                     {MAX_NODES} with `edge_probability = 0`"
                )
            })?;
            let fewest = 2 + self.branches.start();
            require(*self.nodes.start() <= most && fewest <= *self.nodes.end(), "nodes", || {
                format!("cannot be met: these `depth` and `branches` give {fewest} to {most} nodes")
            })?;
        }
        let limit = MAX_EDGES / 2;
        require(self.expected_edges() <= limit as f64, "nodes", || {
            format!(
                "and `edge_probability` give about {:.0} edges a DAG; the limit is {limit}",
                self.expected_edges()
            )
        })
    }

    pub(crate) fn check_point(&self, point: Point) -> Result<(), Error> {
        let total = point.utilization;
        require(
            total.billionths() > 0 && total.to_f64() <= MAX_PROCESSORS.into(),
            "utilization",
            || format!("must lie in (0, {MAX_PROCESSORS}], not {total}"),
        )?;
        let fits = total.longest_period(self.most_work()) < MAX_TIME.get().into();
        require(fits, "utilization", || {
            format!("of {total} needs a period above the limit of {MAX_TIME} ticks")
        })?;
        let (key, tasks) = match point.tasks {
            Some(tasks) => {
                require((1..=MAX_TASKS).contains(&(tasks as usize)), "tasks", || {
                    format!("must be 1 to {MAX_TASKS}, not {tasks}")
                })?;
                ("tasks", f64::from(tasks))
            }
            None => ("utilization", total.to_f64() / self.least_mean_utilization() + 1.0),
        };
        require(tasks <= MAX_TASKS as f64, key, || {
            format!(
                "of {total} takes about {tasks:.0} tasks at this `min_utilization`; the limit is \
                 {MAX_TASKS}"
            )
        })?;
        let size = tasks * (self.most_nodes() as f64 + self.expected_edges());
        require(size <= MAX_SET_SIZE, key, || {
            format!(
                "and `nodes` give a set of up to {size:.0} nodes and edges; the limit is \
                 {MAX_SET_SIZE}"
            )
        })
    }

    /// A task's mean utilization is least when its DAG is a chain.
    fn least_mean_utilization(&self) -> f64 {
        let beta = self.min_utilization.to_f64();
        match self.sampling {
            Sampling::Period if beta < 1.0 => -beta * libm::log(beta) / (1.0 - beta),
            Sampling::Period | Sampling::Utilization => (1.0 + beta) / 2.0,
        }
    }

    fn largest_fork_join(&self) -> u64 {
        let depth = if self.fork_probability > 0.0 { self.depth } else { 1 };
        (0..depth)
            .fold(1_u64, |inner, _| inner.saturating_mul(*self.branches.end()).saturating_add(2))
    }

    fn most_nodes(&self) -> u64 {
        match self.shape {
            Shape::ForkJoin => self.largest_fork_join().min(*self.nodes.end()),
            Shape::Gnp | Shape::Layered => *self.nodes.end(),
        }
    }

    fn most_work(&self) -> u64 {
        self.most_nodes() * self.wcet.end()
    }

    fn expected_edges(&self) -> f64 {
        let nodes = self.most_nodes() as f64;
        let pairs = match self.shape {
            Shape::Layered => nodes * nodes / *self.layers.start() as f64,
            Shape::Gnp | Shape::ForkJoin => nodes * (nodes - 1.0) / 2.0,
        };
        pairs * self.edge_probability
    }
}

fn check_range(
    key: &'static str,
    range: &RangeInclusive<u64>,
    least: u64,
    most: u64,
) -> Result<(), Error> {
    let (&low, &high) = (range.start(), range.end());
    require(least <= low && low <= high && high <= most, key, || {
        format!("must be [low, high] with {least} ≤ low ≤ high ≤ {most}, not [{low}, {high}]")
    })
}

fn check_probability(key: &'static str, value: f64) -> Result<(), Error> {
    require((0.0..=1.0).contains(&value), key, || format!("must lie in [0, 1], not {value}"))
}
