//! Checks that the keys go together, and that the sets will stay within the limits.

use dagrta_model::limits::{MAX_EDGES, MAX_PROCESSORS, MAX_TASKS, MAX_TIME};

use crate::error::require;
use crate::settings::MAX_NODES;
use crate::{Error, KEYS, Point, Sampling, Settings, Shape};

/// Nodes and edges together; every thread holds one set at a time.
const MAX_SET_SIZE: f64 = 5e7;

impl Settings {
    pub(crate) fn check(&self) -> Result<(), Error> {
        KEYS.iter().try_for_each(|key| key.check(self))?;
        require(*self.wcet.end() > 0, "wcet", || "must allow a WCET of at least 1".into())?;
        let beta = self.min_utilization;
        self.check_graph_size()?;
        require(beta.longest_period(self.most_work()) <= MAX_TIME.get().into(), "wcet", || {
            format!(
                "is too large for these `nodes` and `min_utilization`: nodes × wcet / β is the \
                 longest period, and may be at most {MAX_TIME}"
            )
        })
    }

    fn check_graph_size(&self) -> Result<(), Error> {
        if self.shape.is_nested() {
            let most = self.largest_fork_join();
            // Cross edges need to know which pairs are ordered, which takes quadratic memory.
            let limit = if self.edge_probability > 0.0 { 2_000 } else { MAX_NODES };
            require(most <= limit, "depth", || {
                format!(
                    "and `branches` allow a DAG of {most} nodes; the limit is 2000, or \
                     {MAX_NODES} with `edge_probability = 0`"
                )
            })?;
            let fewest =
                2 + if self.shape == Shape::Conditional { 2 } else { *self.branches.start() };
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
        let processors: u32 = self.pools.iter().sum();
        require(self.pools.is_empty() || processors == point.processors.get(), "pools", || {
            format!("add up to {processors} processors, so there cannot be {}", point.processors)
        })?;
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
            Shape::ForkJoin | Shape::Conditional => self.largest_fork_join().min(*self.nodes.end()),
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
            Shape::Gnp | Shape::ForkJoin | Shape::Conditional => nodes * (nodes - 1.0) / 2.0,
        };
        pairs * self.edge_probability
    }
}
