//! A task set with what its files said beyond the model: node ids and the unit of time.

use std::path::PathBuf;

use dagrta_model::{Chain, NodeId, TaskSet, Ticks};

use super::scale::setting_in;
use crate::{Decimal, Error, ErrorKind, TickLength, Unit, Warning};

/// A task set, its node ids, its tick, and the warnings from reading it.
#[derive(Clone, Debug)]
pub struct LoadedSet {
    pub(super) set: TaskSet,
    pub(super) tick: TickLength,
    /// Whether the tick is that of the system's clock.
    pub(crate) states_clock: bool,
    pub(super) finer: Option<FinerTick>,
    pub(super) unit: Option<Unit>,
    pub(super) larger_is_higher: Option<bool>,
    pub(super) node_ids: Vec<Vec<String>>,
    pub(super) proved_by: Option<String>,
    pub(super) chains: Vec<Chain>,
    pub(super) data_edges: Vec<DataEdge>,
    pub(super) warnings: Vec<Warning>,
    pub(super) assumptions: Vec<String>,
    pub(super) unread: Vec<String>,
    pub(super) files: Vec<PathBuf>,
}

/// An edge that passes the last value on, and fires nothing. Each end is a task's position and a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataEdge {
    /// The writer.
    pub from: (usize, NodeId),
    /// The reader.
    pub to: (usize, NodeId),
    /// The longest time that the data takes.
    pub delay: Ticks,
}

/// A tick at which a proof must also hold, since the system's clock may be that fine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FinerTick {
    /// Its length, in the unit of the results.
    pub tick: TickLength,
    /// How many of them make one tick of the set.
    pub parts: u64,
    /// The tasks in these ticks, if the set's own tick has rounded some of their times.
    pub unrounded: Option<TaskSet>,
}

impl LoadedSet {
    /// The unit of the tick, and so of all results, if the files or the options name any.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// A WCET as ticks, rounded up. Without a `unit` of its own, it is in that of the results.
    pub fn ticks_covering(&self, time: Decimal, unit: Option<Unit>) -> Result<Ticks, Error> {
        let time = setting_in(self.unit, "the time", time, unit)?;
        self.tick
            .ticks_covering(time)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "the time is too large"))
    }

    /// A time as the files would write it: with its unit, if it has one.
    pub(crate) fn written(&self, time: Ticks) -> String {
        self.tick.format(time) + self.unit.map_or("", Unit::symbol)
    }

    /// The tasks in input order, with distinct names and times in ticks.
    pub fn set(&self) -> &TaskSet {
        &self.set
    }

    /// The chains across its tasks. A set is schedulable only if each keeps its deadline.
    pub fn chains(&self) -> &[Chain] {
        &self.chains
    }

    /// The test that the files name for the set, as `NAME` or `NAME/PRIORITY`.
    pub fn proved_by(&self) -> Option<&str> {
        self.proved_by.as_deref()
    }

    /// The same set, which names this test when it is written.
    #[must_use]
    pub fn with_proved_by(self, method: String) -> Self {
        Self { proved_by: Some(method), ..self }
    }

    /// The edges that only carry data.
    pub fn data_edges(&self) -> &[DataEdge] {
        &self.data_edges
    }

    /// Another set with the same tasks and nodes, under the same ids, tick and unit.
    pub fn with_set(&self, set: TaskSet) -> Option<Self> {
        let counts = set.tasks().iter().map(|task| task.dag().node_count());
        counts.eq(self.node_ids.iter().map(Vec::len)).then(|| Self { set, ..self.clone() })
    }

    /// The same set, which says when it is written that a smaller priority is higher.
    #[must_use]
    pub fn with_smaller_higher(self) -> Self {
        Self { larger_is_higher: Some(false), ..self }
    }

    /// The tick at which a proof must also hold, unless the set's own is that of the system's clock.
    pub fn finer_tick(&self) -> Option<&FinerTick> {
        self.finer.as_ref()
    }

    /// Whether a larger priority is the higher one in the files, if they or the options say.
    /// In the set itself, a smaller one always is.
    pub fn larger_is_higher(&self) -> Option<bool> {
        self.larger_is_higher
    }

    /// Each key, column or file that was not read, in backticks and with its place. Show these with a verdict.
    pub fn unread(&self) -> &[String] {
        &self.unread
    }

    /// The length of a tick in the files' unit.
    pub fn tick(&self) -> TickLength {
        self.tick
    }

    /// For each task, its nodes' ids by [`NodeId::index`](dagrta_model::NodeId::index).
    pub fn node_ids(&self) -> &[Vec<String>] {
        &self.node_ids
    }

    /// What lay outside the model, and what was done about it. Show these to the user.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What a verdict on this set rests on, and the files do not state. Show these with it.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// Every file that was read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

/// Numbers the nodes from 0, and takes a tick as the unit.
impl From<TaskSet> for LoadedSet {
    fn from(set: TaskSet) -> Self {
        let ids = |count: usize| (0..count).map(|index| index.to_string()).collect();
        let node_ids = set.tasks().iter().map(|task| ids(task.dag().node_count())).collect();
        Self {
            set,
            tick: TickLength::ONE,
            states_clock: false,
            finer: None,
            unit: None,
            larger_is_higher: None,
            unread: Vec::new(),
            node_ids,
            proved_by: None,
            chains: Vec::new(),
            data_edges: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
            files: Vec::new(),
        }
    }
}
