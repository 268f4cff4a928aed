//! One task set in, one owned answer out. Text, JSON and Python only show that answer.
//!
//! ```
//! use dagrta_check::{Catalog, Progress, Question, Reading, Subject};
//!
//! let text = "tasks: [{ t: 10, vertices: [{ id: a, c: 6 }, { id: b, c: 6 }] }]";
//! let subject = Subject::from_bytes("set.yaml", text.as_bytes(), &Reading::default())?;
//! let answer = subject.analyze(&Question::default(), &Catalog::default(), &Progress::default())?;
//! assert_eq!((answer.schedulable, answer.processors), (true, Some(2)));
//! # Ok::<(), dagrta_check::Error>(())
//! ```

mod advice;
mod analyze;
mod answer;
mod breakdown;
mod catalog;
mod cause;
mod caveats;
mod certificate;
mod chains;
mod change;
mod clock;
mod deploy;
mod error;
mod headroom;
mod margin;
mod method;
mod number;
#[doc(hidden)]
pub mod output;
mod overhead;
mod plan;
mod progress;
mod question;
mod save;
mod search;
mod setup;
mod simulate;
mod simulation_test;
mod subject;

pub use answer::{
    Advice, AdviceKind, Answer, Finding, NodeRank, NodeResult, NodeStart, Outcome, PoolFacts,
    Scheduling, Seen, TaskFacts, TaskResult, Uncovered,
};
pub use breakdown::{Breakdown, Charge, LockWait, Wait};
pub use catalog::Catalog;
pub use caveats::Caveats;
pub use chains::{ChainResult, StageResult};
pub use change::Change;
pub use clock::FinerClock;
pub use deploy::{
    Deployment, Measured, MeasuredNode, Mutex, NodeName, Queue, Thread, Worker, Workload,
};
pub use error::Error;
pub use headroom::{Headroom, NodeRoom, TaskRoom};
pub use method::{Method, priority_named, scheduler_named};
pub use number::{DecimalTime, Factor};
pub use plan::Plan;
pub use progress::Progress;
pub use question::Question;

pub use search::{ScenarioJob, ScenarioNode};
pub use simulate::{Simulated, Trial};
pub use simulation_test::{DEFAULT_SIMULATED_PERIODS, SIMULATED_PERIODS};
pub use subject::{Reading, Subject};
