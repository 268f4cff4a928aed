//! The data of a Gantt chart.

use dagrta_model::{Task, Ticks};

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

/// One release of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// Its task.
    pub task: usize,
    /// When it was released.
    pub release: Ticks,
    /// When it ended, if it did.
    pub finish: Option<Ticks>,
}

/// A node that runs on one processor without a break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    /// Its job.
    pub job: usize,
    /// The node.
    pub node: usize,
    /// From 0.
    pub processor: usize,
    /// When it begins.
    pub start: Ticks,
    /// When it ends.
    pub end: Ticks,
}
