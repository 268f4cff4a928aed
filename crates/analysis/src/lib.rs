//! Schedulability tests for sporadic DAG tasks. [`TESTS`] lists them all.
//!
//! ```
//! use dagrta_analysis::{Calm, Priority, System};
//! use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
//!
//! let dag = Dag::new([2, 4, 3].map(Ticks::new), [(0, 1), (0, 2)])?;
//! let set = TaskSet::new(vec![Task::new("camera", dag, Ticks::new(20), Ticks::new(18))?])?;
//! let verdict = System::new(&set, Processors::new(2)?).test(&Calm, Priority::Dm)?;
//! assert!(verdict.is_schedulable);
//! assert_eq!(verdict.bounds, [Some(Ticks::new(6))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod curves;
mod error;
mod interface;
mod latency;
mod priority;
mod ranks;
#[cfg(test)]
mod reference;
mod schedulability;
mod search;
mod system;
#[doc(hidden)]
pub mod witness;
mod workload;

pub use error::Error;
pub use interface::{
    About, Analysis, BranchModel, Breakdown, Cause, DeadlineModel, Feature, LockWait, MachineModel,
    Occasion, Standing, Test, Verdict, Wait,
};
pub use latency::{Latency, StageTime};
pub use priority::Priority;
pub use ranks::fewest_levels;

pub use schedulability::TESTS;
#[doc(hidden)]
pub use schedulability::fixed_priority::RelayGuess;
pub use schedulability::fixed_priority::{
    CHAIN, Calm, DGA, MBB, Ranked, Relay, RelayNp, Uniprocessor,
};
pub use schedulability::partitioned::{
    Breach, MAX_MAPPED_NODES, MAX_MAPPED_NODES_IN_A_DAG, MapSearch,
};
pub use search::iterate;
pub use system::{Profile, Solver, System};
pub use workload::Interferer;
