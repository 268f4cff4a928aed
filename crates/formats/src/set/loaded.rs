//! A task set with what its files said beyond the model: node ids and the unit of time.

use std::path::PathBuf;

use dagrta_model::{Chain, NodeId, Scheduler, TaskSet, Ticks};

use super::scale::setting_in;
use crate::{Decimal, Error, ErrorKind, Note, NoteKind, TickLength, Unit};

/// A task set, its node ids, its tick, and the notes from reading it.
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
    pub(super) scheduler: Option<Scheduler>,
    pub(super) is_pinned: bool,
    pub(super) overheads: Vec<Vec<Ticks>>,
    /// By pool, in billionths, or empty.
    pub(super) speeds: Vec<u64>,
    pub(super) notes: Vec<Note>,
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

    /// The length of a tick in the files' unit.
    pub fn tick(&self) -> TickLength {
        self.tick
    }

    /// For each task, its nodes' ids by [`NodeId::index`](dagrta_model::NodeId::index).
    pub fn node_ids(&self) -> &[Vec<String>] {
        &self.node_ids
    }

    /// All that there is to tell of the input, the gravest first. If any is [open](NoteKind::Open), no test proves the set.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Those of one kind.
    pub fn notes_of(&self, kind: NoteKind) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(move |note| note.kind == kind)
    }

    /// The scheduler that the files name.
    pub fn scheduler(&self) -> Option<Scheduler> {
        self.scheduler
    }

    /// The same set, which names this scheduler when it is written.
    #[must_use]
    pub fn with_scheduler(self, scheduler: Option<Scheduler>) -> Self {
        Self { scheduler, ..self }
    }

    /// Whether each processor has been made a pool of one, by the options or by a core on every node.
    pub fn is_pinned(&self) -> bool {
        self.is_pinned
    }

    /// What work of this length takes on the pool at this position, given its `speed`. WCETs and holds are divided already.
    pub fn at_speed_of(&self, pool: usize, time: Ticks) -> Ticks {
        super::choices::at_speed(time, &self.speeds, pool)
    }

    /// The part of a node's WCET that the files call an overhead, at a speed of 1.
    pub fn overhead(&self, task: usize, node: NodeId) -> Ticks {
        self.overheads
            .get(task)
            .and_then(|nodes| nodes.get(node.index()))
            .copied()
            .unwrap_or_default()
    }

    /// Whether any node has one.
    pub fn has_overheads(&self) -> bool {
        self.overheads.iter().any(|nodes| !nodes.is_empty())
    }

    /// Whether the files or the options state the resolution of the system's clock.
    pub fn states_clock(&self) -> bool {
        self.states_clock
    }

    /// Every file that was read, with `-` for standard input.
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
            scheduler: None,
            is_pinned: false,
            overheads: Vec::new(),
            speeds: Vec::new(),
            node_ids,
            proved_by: None,
            chains: Vec::new(),
            data_edges: Vec::new(),
            notes: Vec::new(),
            files: Vec::new(),
        }
    }
}
