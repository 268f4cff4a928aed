//! A task whose times are still decimals.
//!
//! A time with a unit is kept in nanoseconds, and a bare one as it is. The set's own unit is known
//! only once all its files are read.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use dagrta_model::{Pool, Processors};
use dagrta_words::Message;

use crate::time::Amount;
use crate::vocabulary::Role;
use crate::{Decimal, Error, Unit};

/// Nodes go by their positions in `ids`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub path: PathBuf,
    pub line: usize,
    pub name: String,
    pub priority: Option<i64>,
    /// `None` if the file does not say which way priorities count.
    pub larger_is_higher: Option<bool>,
    /// The nodes' names, in the natural order of their ids.
    pub ids: Vec<String>,
    /// With communication times added.
    pub wcets: Vec<Decimal>,
    /// Sorted, once the graph has been read.
    pub edges: Vec<(usize, usize)>,
    /// Each a begin and its end.
    pub conditionals: Vec<(usize, usize)>,
    /// Each with its node, or `None` for the graph's own.
    pub periods: Vec<(Decimal, Option<usize>)>,
    pub deadlines: Vec<Decimal>,
    pub machine: Machine,
    pub notation: Notation,
    pub gaps: Gaps,
    /// Each continues the sentence "task `a` …".
    pub warnings: Vec<Message>,
    /// Likewise, for what a verdict rests on but needs no warning.
    pub assumptions: Vec<Message>,
}

/// What a graph says of a real machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    /// Each with its line.
    pub pools: Vec<(Pool, usize)>,
    pub processors: Vec<(Processors, usize)>,
    pub pool_keys: Vec<PoolKey>,
    pub jitter: Option<Decimal>,
    /// Those above 0, by edge.
    pub delays: BTreeMap<(usize, usize), Decimal>,
    pub is_pipeline: Option<bool>,
    /// For all nodes, or empty.
    pub ranks: Vec<u32>,
    /// The values of `clock`, `tick` and their like.
    pub ticks: Vec<(Role, Decimal)>,
    /// Sentences that stand under every verdict.
    pub assumed: Vec<String>,
}

/// A key that names the pool of a node, or else the default for its task.
#[derive(Clone, Debug)]
pub(crate) struct PoolKey {
    pub node: Option<usize>,
    pub role: Role,
    pub key: String,
    pub pool: String,
    pub line: usize,
    pub is_inherited: bool,
}

/// How a graph writes its times.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub units: BTreeSet<Unit>,
    /// The key and line of the first time, other than 0, that has no unit.
    pub first_bare: Option<(String, usize)>,
    /// Likewise, of the first that is in cycles or ticks.
    pub first_in_ticks: Option<(String, usize)>,
    /// Whether a period came from a rate, and so is in nanoseconds though it names no unit.
    pub has_rate: bool,
    /// The power of ten of the finest digit in any time.
    pub finest_digit: Option<i32>,
}

/// What a task gets by default, and so could get from something that was not read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaps {
    pub lacks_period: bool,
    pub lacks_deadline: bool,
    /// Whether one of several nodes has no edge.
    pub has_loose_node: bool,
    /// Whether it has no edge, and no empty list to say so.
    pub lacks_edges: bool,
    /// As the file writes it, or else that of the options.
    pub period: Option<Amount>,
    /// Of bare numbers.
    pub unit: Option<Unit>,
}

impl Draft {
    /// Says it once, however many nodes give cause.
    pub(crate) fn warn(&mut self, what: impl Into<Message>) {
        let what = what.into();
        if !self.warnings.contains(&what) {
            self.warnings.push(what);
        }
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        let line = error.line().unwrap_or(self.line);
        error.on_line(line).in_task(&self.name).in_file(&self.path)
    }

    /// What two copies of one graph, saved in different formats, agree in.
    pub(crate) fn substance(&self) -> impl PartialEq {
        let period = self.periods.first().map(|&(period, _)| period);
        let deadline = self.deadlines.iter().copied().min();
        let machine = &self.machine;
        let pools: Vec<_> = machine.pool_keys.iter().map(|key| (key.node, &key.pool)).collect();
        (
            (&self.wcets, &self.edges, &self.conditionals),
            (period.or(deadline), deadline.or(period)),
            (
                machine.jitter.unwrap_or_default(),
                &machine.delays,
                machine.is_pipeline == Some(true),
                pools,
            ),
        )
    }
}
