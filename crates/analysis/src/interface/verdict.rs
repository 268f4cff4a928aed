//! What a test says about a task set.

use dagrta_model::{Arrangement, LockFault, NodeId, Ticks};

use super::Breakdown;
use crate::Breach;

/// What a test says about a task set. Tasks go by their positions in the set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The tests are sufficient only: `false` means not proved.
    pub is_schedulable: bool,
    /// Each task's bound on its response time. Empty if the test gives none.
    pub bounds: Vec<Option<Ticks>>,
    /// For each task that has a bound, that of each node. Empty if the test gives none. Such a test holds
    /// each node to its own deadline, and the job to its own.
    pub node_bounds: Vec<Vec<Ticks>>,
    /// The priorities, ranks and processors that it is for.
    pub arrangement: Arrangement,
    /// The task at which the test failed, if it can name one.
    pub failing_task: Option<usize>,
    /// The node whose own deadline it failed at, if it did.
    pub failing_node: Option<NodeId>,
    /// Why it failed.
    pub cause: Option<Cause>,
    /// Whether it used `T` in place of some `D > T`, which is safe for this test.
    pub has_cut_deadlines: bool,
    /// What the test does not cover, if that is not a deadline.
    pub uncovered: Option<Feature>,
    /// For the task that fails, or else the one with the least slack, if the test can tell.
    pub breakdown: Option<Breakdown>,
}

/// Something that not every test covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// A task has jitter.
    Jitter,
    /// An edge has a delay.
    Delay,
    /// A task is a pipeline.
    Pipeline,
    /// There are several pools.
    Pools,
    /// A task has work on several pools.
    TaskAcrossPools,
    /// A pool does not preempt.
    NoPreemption,
    /// A pool has more than one processor.
    Processors,
    /// Two tasks have the same priority.
    Ties,
    /// A task has blocking.
    Blocking,
    /// A node takes a lock.
    Locks,
    /// A node takes a spin lock.
    SpinLocks,
    /// A node takes a lock whose holder can be preempted.
    Mutexes,
    /// The set has too many nodes for a search for threads.
    Size,
    /// A node is not preempted, in a pool that preempts.
    NonPreemptiveNode,
    /// Locks are used in a way that no test covers.
    LockFault(LockFault),
}

impl Verdict {
    /// A plain yes or no. Set the other fields as far as the test knows them.
    pub fn new(is_schedulable: bool) -> Self {
        Self { is_schedulable, ..Self::default() }
    }

    pub(crate) fn failed(failing_task: Option<usize>, cause: Cause) -> Self {
        Self { failing_task, cause: Some(cause), ..Self::default() }
    }

    pub(crate) fn uncovered(task: Option<usize>, feature: Feature) -> Self {
        Self { uncovered: Some(feature), ..Self::failed(task, Cause::OutsideModel) }
    }

    pub(crate) fn in_order(mut self, order: Vec<usize>) -> Self {
        self.arrangement.order = order;
        self
    }

    pub(crate) fn with_bounds(bounds: impl IntoIterator<Item = Ticks>) -> Self {
        Self { bounds: bounds.into_iter().map(Some).collect(), ..Self::new(true) }
    }
}

/// What keeps a task from a bound within its deadline, or a set from passing a test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Its longest path exceeds its deadline.
    LongestPath,
    /// It has no bound even with the processors to itself.
    OwnWork,
    /// Other tasks: each one's position in the set and the work that the analysis charges to it up
    /// to the deadline, largest first.
    Interference(Vec<(usize, Ticks)>),
    /// Lower tasks, through their locks, their nodes that are not preempted, or its stated blocking.
    Blocking,
    /// The test does not cover its deadline, or else [`Verdict::uncovered`](field@Verdict::uncovered).
    OutsideModel,
    /// A job has more work on the pool at this position than that does in a period.
    Overload(usize),
    /// The test needs this many processors, or more.
    TooFewProcessors(u64),
    /// The test ran out of its budget of steps.
    OutOfSteps,
    /// A search for clusters ran out of its budget. The best that it found need this many processors.
    SearchSpent(u64),
    /// The set's threads fail the check.
    Threads(Breach),
    /// A search for threads ran out of its moves. In the best that it found, these cores lack this much time.
    NoMapping(Vec<(u32, Ticks)>),
    /// The chain at this position has no latency within its deadline.
    Chain(usize),
    /// A condition of the test fails. The text says which, in a few words.
    Condition(&'static str),
}
