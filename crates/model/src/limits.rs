//! The largest values that the model accepts. A later release may raise them.
//!
//! `MAX_PROCESSORS × MAX_TIME` is below 2⁵⁹, so the work that fits into a few periods always fits
//! into an `i64`. The analyses rely on that.

use crate::Ticks;

/// The longest WCET, period or deadline: over 27 hours in nanoseconds.
pub const MAX_TIME: Ticks = Ticks::new(100_000_000_000_000);
/// The largest sum of one DAG's WCETs.
pub const MAX_WORK: Ticks = Ticks::new(1_000_000_000_000_000_000);
/// The most nodes in a DAG.
pub const MAX_NODES: usize = 500_000;
/// The most edges in a DAG.
pub const MAX_EDGES: usize = 5_000_000;
/// The most tasks in a set.
pub const MAX_TASKS: usize = 10_000;
/// The most processors.
pub const MAX_PROCESSORS: u32 = 4_096;
/// The most pools.
pub const MAX_POOLS: usize = 256;

/// The most locks in a set.
pub const MAX_LOCKS: usize = 1_000;
/// The most requests for locks in a DAG.
pub const MAX_SECTIONS: usize = 10_000;
