//! Sporadic DAG tasks and task sets, valid by construction.
//!
//! ```
//! use dagrta_model::{Dag, Task, Ticks};
//!
//! let dag = Dag::new([2, 4, 3].map(Ticks::new), [(0, 1), (0, 2)])?;
//! assert_eq!((dag.work(), dag.span()), (Ticks::new(9), Ticks::new(6)));
//! let task = Task::new("camera", dag, Ticks::new(20), Ticks::new(18))?;
//! assert_eq!(task.utilization(), 0.45);
//! # Ok::<(), dagrta_model::Error>(())
//! ```

mod adjacency;
mod arrangement;
mod branching;
mod chain;
mod dag;
mod error;
pub mod limits;
mod pool;
mod scheduler;
mod sharing;
mod task;
mod task_set;
mod thread;
mod trace;
mod units;

pub use arrangement::{Arrangement, Slot};
pub use branching::{Branch, Conditional};
pub use chain::{Cadence, Chain, Stage};
pub use dag::{Choice, Dag, Variant};
pub use error::Error;
pub use pool::{Pool, Processors};
pub use scheduler::{Placement, Scheduler, Urgency};
pub use sharing::{LockFault, Section};
pub use task::Task;
pub use task_set::TaskSet;
pub use thread::{Step, Thread};
pub use trace::{Job, LockSpan, Slice};
pub use units::{NodeId, Ticks};
