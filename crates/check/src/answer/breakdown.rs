//! Where the time of a bound goes, by name.

use dagrta_model::{Pool, Ticks};
use serde::Serialize;

use crate::{DecimalTime, Subject};

/// One task's bound, along the path that decides it. The parts add up to `total`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// The task's name.
    pub task: String,
    /// The nodes' ids, from first to last.
    pub path: Vec<String>,
    /// The bound. For a task that fails, it is how far the test had got when it stopped.
    pub total: DecimalTime,
    /// Before the first node is ready.
    pub jitter: DecimalTime,
    /// In a pipeline: until the job before has ended the first node.
    pub earlier_job: DecimalTime,
    /// The path's WCETs.
    pub running: DecimalTime,
    /// The delays of its edges.
    pub delay: DecimalTime,
    /// By pool.
    pub waits: Vec<Wait>,
    /// The task's stated blocking, and on one processor all that lower tasks add.
    pub blocking: DecimalTime,
    /// By lock.
    pub locks: Vec<LockWait>,
    /// What comes of bounding several paths as one.
    pub other_paths: DecimalTime,
}

/// The time that a path waits for the processors of one pool.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Wait {
    /// The pool's name.
    pub pool: String,
    /// In all.
    pub time: DecimalTime,
    /// For whom, with the most first. The path's own task may be among them.
    pub tasks: Vec<Charge>,
}

/// The time that a path waits while other nodes run with a lock that it asks for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LockWait {
    /// The lock's name.
    pub lock: String,
    /// In all.
    pub time: DecimalTime,
    /// Whose holds, with the most first. The path's own task may be among them.
    pub tasks: Vec<Charge>,
}

/// The work of one task that is charged to a [`Wait`] or a [`LockWait`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Charge {
    /// The task's name.
    pub name: String,
    /// Over all processors of the pool.
    pub work: DecimalTime,
}

impl Breakdown {
    pub(crate) fn new(subject: &Subject, parts: &dagrta_analysis::Breakdown) -> Self {
        let charge = |&(task, work): &(usize, Ticks)| Charge {
            name: subject.name(task).into(),
            work: subject.time(work),
        };
        let wait = |wait: &dagrta_analysis::Wait| Wait {
            pool: subject
                .set()
                .pools()
                .get(wait.pool)
                .map_or(Pool::DEFAULT_NAME, Pool::name)
                .into(),
            time: subject.time(wait.time),
            tasks: wait.work.iter().map(charge).collect(),
        };
        let lock_wait = |wait: &dagrta_analysis::LockWait| LockWait {
            lock: wait.lock.to_string(),
            time: subject.time(wait.time),
            tasks: wait.holds.iter().map(charge).collect(),
        };
        Self {
            task: subject.name(parts.task).into(),
            path: parts.path.iter().map(|&node| subject.node_id(parts.task, node).into()).collect(),
            total: subject.time(parts.total),
            jitter: subject.time(parts.jitter),
            earlier_job: subject.time(parts.earlier_job),
            running: subject.time(parts.running),
            delay: subject.time(parts.delay),
            waits: parts.waits.iter().map(wait).collect(),
            blocking: subject.time(parts.blocking),
            locks: parts.locks.iter().map(lock_wait).collect(),
            other_paths: subject.time(parts.other_paths),
        }
    }
}
