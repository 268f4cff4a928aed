//! Where the time of a bound goes.

use std::sync::Arc;

use dagrta_model::{NodeId, Ticks};

/// One task's bound, along the path that decides it. The parts add up to `total`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// The task's position in the set.
    pub task: usize,
    /// From first to last.
    pub path: Vec<NodeId>,
    /// The bound. For a task that fails, it is how far the test had got when it stopped.
    pub total: Ticks,
    /// Before the first node is ready.
    pub jitter: Ticks,
    /// In a pipeline: until the job before has ended the first node.
    pub earlier_job: Ticks,
    /// The path's WCETs.
    pub running: Ticks,
    /// The delays of its edges.
    pub delay: Ticks,
    /// By pool.
    pub waits: Vec<Wait>,
    /// The task's stated blocking.
    pub blocking: Ticks,
    /// By lock.
    pub locks: Vec<LockWait>,
    /// What comes of bounding several paths as one.
    pub other_paths: Ticks,
}

/// The time that a path waits for the processors of one pool.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wait {
    /// The pool's position.
    pub pool: usize,
    /// In all.
    pub time: Ticks,
    /// The tasks whose work is charged to that time, the path's own too, with the most first.
    pub work: Vec<(usize, Ticks)>,
}

/// The time that a path waits while another node runs with a lock that it asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LockWait {
    /// The lock's name.
    pub lock: Arc<str>,
    /// In all.
    pub time: Ticks,
    /// The tasks whose holds are charged to that time, the path's own too, with the most first.
    pub holds: Vec<(usize, Ticks)>,
}
