//! The data of a Gantt chart.

use std::ops::Range;

use dagrta_model::{Job, Slice, Task, Ticks};

use crate::ShowTime;

/// A schedule. Jobs and slices refer to tasks, jobs and nodes by position, which must exist.
pub struct Schedule<'a> {
    /// Each with its nodes' ids, highest priority first.
    pub tasks: Vec<(&'a Task, &'a [String])>,
    /// The task whose worst job is shown.
    pub critical_task: usize,
    /// Whether a task can never delay an earlier one.
    pub lower_tasks_yield: bool,
    /// Continues the title.
    pub remark: String,
    /// `m`.
    pub processors: usize,
    /// In order of release.
    pub jobs: Vec<Job>,
    /// In order of time on each processor.
    pub slices: Vec<Slice>,
    /// Writes a time.
    pub show: ShowTime<'a>,
}

/// A stretch in which a node holds a lock, or waits for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockUse {
    /// The position of the node's job.
    pub job: usize,
    /// The lock's name.
    pub lock: String,
    /// Otherwise it waits.
    pub is_holding: bool,
    /// When.
    pub time: Range<Ticks>,
}

/// The way of one outside event through a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChainInstance {
    /// The chain's name.
    pub name: String,
    /// On its latency.
    pub deadline: Option<Ticks>,
    /// From the event until the last stage has written.
    pub time: Range<Ticks>,
    /// The position of each job that carries the event, and when its data reaches the next.
    pub hops: Vec<(usize, Ticks)>,
}
