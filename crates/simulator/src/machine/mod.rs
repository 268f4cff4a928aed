//! Real machines: pools, nodes that cannot be preempted, jitter, delays, pipelines, ties and locks.
//!
//! Here any task can delay any other, so none of the shortcuts for plain sets holds.

mod dispatches;
mod explore;
mod locks;
mod pool;
mod run;
mod task_states;

pub(crate) use self::explore::{MAX_STATES, explore};
pub(crate) use self::run::PoolRun;
