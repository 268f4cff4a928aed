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

mod analyses;
mod analysis;
mod baselines;
mod budget;
mod curves;
mod error;
mod even_spread;
mod fixed_point;
mod list;
mod priority;
mod profile;
mod quantities;
mod ramp;
mod sizing;
mod sliding_window;
mod sums;
mod system;
mod test;
#[cfg(test)]
mod testing;
mod top_down;
mod verdict;

pub use analyses::{Calm, Chain, Dga, DgaPrinted, Fonseca, FonsecaThenDga, Mbb, Ranked};
pub use analysis::Analysis;
pub use error::Error;
pub use fixed_point::iterate;
pub use list::{ANALYSES, TESTS};
pub use priority::Priority;
pub use profile::{Interferer, Profile, Solver};
pub use system::System;
pub use test::{About, DeadlineModel, Standing, Test, TopDown};
pub use top_down::Report;
pub use verdict::{Cause, Verdict};
