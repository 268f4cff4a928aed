//! Why a value is outside the model.

use crate::limits::{
    MAX_EDGES, MAX_LOCKS, MAX_NODES, MAX_POOLS, MAX_PROCESSORS, MAX_SECTIONS, MAX_TASKS, MAX_TIME,
    MAX_WORK,
};
use crate::{NodeId, Ticks};

/// Why a DAG, task, task set or processor count was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The DAG has no nodes, or too many.
    #[error("a DAG has 1 to {MAX_NODES} nodes, not {0}")]
    NodeCount(usize),
    /// The DAG has too many edges.
    #[error("a DAG has at most {MAX_EDGES} edges, not {0}")]
    EdgeCount(usize),
    /// An edge names this index, which is past the last node.
    #[error("an edge names node {0}, which does not exist")]
    UnknownNode(usize),
    /// These nodes form a cycle, in this order.
    #[error("the graph has a cycle of {} nodes", .0.len())]
    Cycle(Vec<NodeId>),
    /// Every WCET is zero.
    #[error("every WCET is 0; a task needs at least one tick of work")]
    NoWork,
    /// The WCETs add up to too much.
    #[error("the WCETs add up to more than the limit of {MAX_WORK} ticks")]
    TooMuchWork,
    /// A WCET or period is too long.
    #[error("a time of {0} ticks is above the limit of {MAX_TIME}")]
    TimeTooLong(Ticks),
    /// The deadline is zero or above the period.
    #[error("the deadline ({deadline}) must lie between 1 tick and the period ({period})")]
    Deadline {
        /// The refused deadline.
        deadline: Ticks,
        /// The task's period.
        period: Ticks,
    },
    /// The conditionals do not nest, which shows at this node.
    #[error("the conditionals do not nest at node {0}")]
    Nesting(NodeId),
    /// The set has no tasks, or too many.
    #[error("a task set has 1 to {MAX_TASKS} tasks, not {0}")]
    TaskCount(usize),
    /// There are no processors, or too many.
    #[error("the number of processors must be 1 to {MAX_PROCESSORS}, not {0}")]
    ProcessorCount(u32),
    /// There are too many pools.
    #[error("a task set has at most {MAX_POOLS} pools, not {0}")]
    PoolCount(usize),
    /// Two pools have this name.
    #[error("two pools are named `{0}`")]
    RepeatedPool(String),
    /// A node names this position, which is past the last pool.
    #[error("a node belongs to pool {0}, which does not exist")]
    UnknownPool(usize),
    /// The delays add up to too much.
    #[error("the delays add up to more than the limit of {MAX_WORK} ticks")]
    TooMuchDelay,
    /// A DAG asks for locks too often.
    #[error("a DAG has at most {MAX_SECTIONS} requests for locks, not {0}")]
    SectionCount(usize),
    /// There are too many locks.
    #[error("a task set has at most {MAX_LOCKS} locks, not {0}")]
    LockCount(usize),
    /// Only some requests for this lock spin.
    #[error(
        "the lock `{0}` has two protocols; give each of its requests `protocol: spin`, or none"
    )]
    TwoProtocols(String),
    /// A thread is empty.
    #[error("a thread needs at least one step")]
    NoSteps,
    /// The longest gap between arrivals is below the period, or above it beside an offset.
    #[error(
        "`max_period` must be at least the period, and beside an `offset` it must equal the period"
    )]
    MaxPeriod,
    /// A task with LET would write before its deadline.
    #[error("a task with `let` cannot write before its deadline")]
    EarlyWrite,
}
