//! Schedules and exact worst cases under global fixed-priority scheduling.
//!
//! This crate checks the analyses, so it shares no code with them.
//!
//! ```
//! use dagrta_model::{Dag, Processors, Task, Ticks};
//! use dagrta_simulator::{Response, Simulator};
//!
//! let dag = Dag::new([2, 2, 2].map(Ticks::new), [])?;
//! let task = Task::new("fan", dag, Ticks::new(5), Ticks::new(5))?;
//! let outcome = Simulator::new([&task], Processors::new(2)?).explore()?;
//! assert_eq!(outcome.responses(), [Response::Worst(Ticks::new(4))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod exact;
mod outcome;
mod sampling;
mod scenario;
mod scheduler;
mod trace;

use dagrta_model::{Processors, Task};

pub use error::Error;
pub use outcome::{Outcome, Response};
pub use trace::{Job, Slice, Trace};

/// Tasks on processors. Everything that it returns names a task by its *rank*: 0 is the highest.
#[derive(Clone, Debug)]
pub struct Simulator<'a> {
    tasks: Vec<&'a Task>,
    processors: usize,
}

impl<'a> Simulator<'a> {
    /// Takes the tasks from the highest priority down.
    pub fn new(tasks: impl IntoIterator<Item = &'a Task>, processors: Processors) -> Self {
        Self { tasks: tasks.into_iter().collect(), processors: processors.get() as usize }
    }
}
