//! What a node can keep from a higher task: a lock, or its processor.

use std::sync::Arc;

use crate::{NodeId, Ticks};

/// One request of a node for a mutex with priority inheritance, or for a [spin lock](crate::Dag::spins).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// The node that asks while it runs.
    pub node: NodeId,
    /// The lock's name, by which tasks share it.
    pub lock: Arc<str>,
    /// The most of the node's own execution for which it holds the lock: from 1 tick to its WCET.
    pub hold: Ticks,
}

/// A use of locks that no test covers, and no simulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LockFault {
    /// A node's holds add up to more than its WCET.
    #[error("locks that are nested")]
    Nested,
    /// A node that is not preempted takes a lock.
    #[error("a lock on a node or pool that is not preempted")]
    NotPreempted,
    /// A lock has users on several pools.
    #[error("a lock that spans pools")]
    SpansPools,
    /// A task that takes a lock could be held up while it holds that.
    #[error("a lock in a task that also has `blocking`")]
    BesideBlocking,
}
