//! Response-time analyses for sporadic DAG tasks under global fixed-priority scheduling.
//!
//! ```
//! use dagrta_analysis::{Chain, Priority, System};
//! use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};
//!
//! let dag = Dag::new([2, 4, 3].map(Ticks::new), [(0, 1), (0, 2)])?;
//! let set = TaskSet::new(vec![Task::new("camera", dag, Ticks::new(20), Ticks::new(18))?])?;
//! let report = System::new(&set, Processors::new(2)?).analyze(&Chain, Priority::Dm)?;
//! assert!(report.is_schedulable());
//! assert_eq!(report.bounds(), [Ticks::new(6)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analyses;
mod curves;
mod error;
mod explain;
mod fixed_point;
mod priority;
mod priority_search;
mod profile;
mod ramp;
mod sizing;
mod sliding_window;
mod system;
#[cfg(test)]
mod testing;

pub use analyses::{ANALYSES, Analysis, Chain, Dga, DgaPrinted, Fonseca, FonsecaThenDga, Mbb};
pub use error::Error;
pub use explain::Cause;
pub use fixed_point::iterate;
pub use priority::Priority;
pub use profile::{Interferer, Profile, Solver};
pub use system::{Report, System};

use dagrta_model::Ticks;

/// Inside this crate times are signed, so that equations can subtract freely. The model's limits
/// keep every one of them in range.
fn signed(ticks: Ticks) -> i64 {
    ticks.get() as i64
}

fn ticks(time: i64) -> Ticks {
    Ticks::new(time.max(0) as u64)
}
