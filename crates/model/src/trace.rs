//! The parts of a schedule, which the simulator records and a Gantt chart draws.

use crate::{NodeId, Ticks};

/// One release of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// The task's rank.
    pub task: usize,
    /// When it was released. With jitter, that is its arrival.
    pub release: Ticks,
    /// When it ended, unless the trace ends first.
    pub finish: Option<Ticks>,
}

/// An unbroken stretch of one node on one processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    /// The position of its job among those of the schedule.
    pub job: usize,
    /// The node that ran.
    pub node: NodeId,
    /// The processor, from 0.
    pub processor: usize,
    /// When it began.
    pub start: Ticks,
    /// When it ended.
    pub end: Ticks,
}

/// An unbroken stretch in which a node holds a lock, whether or not it runs, or waits for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LockSpan {
    /// The position of its job among those of the schedule.
    pub job: usize,
    /// The position of the request in its DAG's [sections](crate::Dag::sections).
    pub section: usize,
    /// Otherwise it waits.
    pub is_holding: bool,
    /// When it began.
    pub start: Ticks,
    /// When it ended.
    pub end: Ticks,
}
