//! Real machines: pools, nodes that cannot be preempted, jitter, delays and pipelines.
//!
//! Here any task can delay any other, so none of the shortcuts for plain sets holds.

mod explore;
mod pool;
mod run;
mod task_states;

pub(crate) use self::explore::explore;
pub(crate) use self::run::PoolRun;
