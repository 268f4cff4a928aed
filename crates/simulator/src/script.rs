//! A scenario that is written out in full.

use dagrta_model::{NodeId, Ticks};

/// Every choice that the model leaves open in one schedule of a plain set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// By rank, each task's jobs in the order of their releases. A task may have none.
    pub jobs: Vec<Vec<ScriptedJob>>,
}

/// One job of a [`Script`]. It takes the heaviest branches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScriptedJob {
    /// At least a period after that of the job before.
    pub release: Ticks,
    /// By node. Each is at most its WCET, and 0 in a branch that is not taken.
    pub execution_times: Vec<Ticks>,
    /// All nodes. Of those that are ready, an earlier one gets a processor first.
    pub node_order: Vec<NodeId>,
}
