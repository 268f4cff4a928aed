//! Why a simulation gave no answer.

/// A failure to simulate. A missed deadline is a result, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The simulator was given no task.
    #[error("there is no task to simulate")]
    NoTasks,
    /// A node belongs to a pool that the simulator was not given.
    #[error("a node belongs to pool {0}, and the simulator has no such pool")]
    UnknownPool(usize),
    /// The schedule outlasts the clock.
    #[error("the schedule runs past 2⁶⁴ ticks; use a coarser tick")]
    Overflow,
    /// There is no simulation of this scheduler.
    #[error("the `{0}` scheduler cannot be simulated")]
    NotSimulated(dagrta_model::Scheduler),
    /// A partitioned scheduler has nothing to run.
    #[error(
        "each node with work must be one step of a thread, on a core of its pool; `dagrta map --save` writes such threads"
    )]
    NoThreads,
    /// Threads take a lock whose holder can be preempted.
    #[error("threads are simulated only with locks that say `protocol: spin`")]
    ThreadsWithMutexes,
    /// A thread has started a node too soon.
    #[error("a thread starts a node before its inputs have come")]
    #[non_exhaustive]
    EarlyStart {
        /// The rank of its task.
        task: usize,
        /// The node.
        node: dagrta_model::NodeId,
    },
    /// There is no exact search for this scheduler.
    #[error(
        "the exact search covers the `fp`, `ranked` and `non-preemptive` schedulers, and not `{0}`"
    )]
    NotExplored(dagrta_model::Scheduler),
    /// The exact search knows only mutexes.
    #[error("the exact search does not cover spin locks")]
    SpinLocksNotExplored,
    /// The locks are used in a way that is not simulated.
    #[error("the simulator does not cover {0}")]
    Locks(dagrta_model::LockFault),
    /// The exact search cannot order the ranked nodes of two tasks of equal priority.
    #[error("the exact search does not cover equal priorities under the `ranked` scheduler")]
    RankedTies,
    /// The directed search, and scripts, do not cover this set or scheduler.
    #[error(
        "the directed search covers only plain sets of up to {} tasks, under `fp`, `ranked` and `non-preemptive`",
        crate::MAX_SEARCHED_TASKS
    )]
    NotSearched,
    /// A script describes something that the tasks cannot do.
    #[error("the scenario is not legal: {0}")]
    IllegalScript(&'static str),
    /// The set is past one of the exact search's limits.
    #[error("the exact search is for tiny sets, and this one has more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// How much is allowed.
        limit: usize,
    },
}
