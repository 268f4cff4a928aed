//! Threads that stay on one core, and wait only for timers.

use crate::{NodeId, Ticks};

/// Some of a task's nodes, which run one after another on one core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    /// Cores are numbered from 0, one pool after another.
    pub core: u32,
    /// Smaller is higher. It has none under EDF.
    pub priority: Option<u32>,
    /// In the order in which they run.
    pub steps: Vec<Step>,
}

/// A node in a thread. Its times count from the job's arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The node that it runs.
    pub node: NodeId,
    /// It does not start sooner, even if earlier work ends early.
    pub release: Ticks,
    /// Other threads take it to have ended by then.
    pub due: Ticks,
}

impl Thread {
    pub(crate) fn in_finer_ticks(&self, parts: u64) -> Self {
        let finer = |step: &Step| Step {
            node: step.node,
            release: step.release.in_finer_ticks(parts),
            due: step.due.in_finer_ticks(parts),
        };
        Self { steps: self.steps.iter().map(finer).collect(), ..*self }
    }
}
