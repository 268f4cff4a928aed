//! Data on its way across tasks. Tasks do not fire each other: they pass data through buffers that keep the last value.

use crate::{NodeId, Task, Ticks};

/// Where a chain meets a task: a whole job, or the stretch of one from a node to a descendant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Stage {
    /// The task's position.
    pub task: usize,
    /// The node that reads when it starts, or `None` if the job does.
    pub reader: Option<NodeId>,
    /// The node that writes when it ends, or `None` if the job does.
    pub writer: Option<NodeId>,
    /// The longest time that its data takes to the next stage.
    pub delay: Ticks,
}

impl Stage {
    /// One that reads and writes in this node, or else as a whole job, with no delay.
    pub fn new(task: usize, node: Option<NodeId>) -> Self {
        Self { task, reader: node, writer: node, delay: Ticks::ZERO }
    }

    /// Whether a conditional branch can leave out its reader or its writer.
    pub fn can_be_skipped(&self, task: &Task) -> bool {
        self.reader.iter().chain(&self.writer).any(|&node| task.dag().branch_of(node).is_some())
    }
}

/// A cause-effect chain. Its latency is the longest time from an outside event until the last stage of
/// its worst path first writes something that depends on the event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chain {
    /// For people.
    pub name: String,
    /// None is empty.
    pub paths: Vec<Vec<Stage>>,
    /// On its latency.
    pub deadline: Option<Ticks>,
}

impl Chain {
    /// It leaves out any empty path.
    pub fn new(
        name: impl Into<String>,
        mut paths: Vec<Vec<Stage>>,
        deadline: Option<Ticks>,
    ) -> Self {
        paths.retain(|path| !path.is_empty());
        Self { name: name.into(), paths, deadline }
    }

    /// Those of all its paths.
    pub fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.paths.iter().flatten()
    }

    /// The same chain with each tick cut into this many parts.
    #[must_use]
    pub fn in_finer_ticks(mut self, parts: u64) -> Self {
        self.paths
            .iter_mut()
            .flatten()
            .for_each(|stage| stage.delay = stage.delay.in_finer_ticks(parts));
        Self { deadline: self.deadline.map(|deadline| deadline.in_finer_ticks(parts)), ..self }
    }
}

/// When a task's jobs arrive, read and write, as far as only a latency depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cadence {
    /// If it has one, jobs arrive exactly a period apart from then on, on one clock with all such tasks.
    pub offset: Option<Ticks>,
    /// `T⁺`, the longest time between two arrivals, if that is not the period.
    pub max_period: Option<Ticks>,
    /// Whether nothing limits the time between two arrivals, so that a chain through it has no latency.
    pub is_sporadic: bool,
    /// With a logical execution time (LET), a job reads on arrival, and writes this long after.
    pub writes_at: Option<Ticks>,
}
