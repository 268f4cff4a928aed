//! One task set in, one owned answer out. Text, JSON and Python only show that answer.
//!
//! ```
//! use dagrta_catalog::{Catalog, Progress};
//! use dagrta_check::{Question, Reading, Subject};
//!
//! let text = "tasks: [{ t: 10, vertices: [{ id: a, c: 6 }, { id: b, c: 6 }] }]";
//! let subject = Subject::from_bytes("set.yaml", text.as_bytes(), &Reading::default())?;
//! let answer = subject.analyze(&Question::default(), &Catalog::default(), &Progress::default())?;
//! assert_eq!((answer.schedulable, answer.processors), (true, Some(2)));
//! # Ok::<(), dagrta_catalog::Error>(())
//! ```

mod advice;
mod answer;
mod certificate;
mod deploy;
mod headroom;
mod judging;
mod simulation;
mod subject;

use dagrta_catalog::{Catalog, Error, Method, Plan, Progress};

pub use answer::breakdown::{Breakdown, Charge, LockWait, Wait};
pub use answer::caveats::Caveats;
pub use answer::number::{DecimalTime, Factor};
pub use answer::threads::{StepResult, ThreadResult};
pub use answer::{
    Advice, AdviceKind, Answer, Finding, NodeRank, NodeResult, NodeStart, Outcome, PoolFacts,
    Scheduling, Seen, TaskFacts, TaskResult, Uncovered,
};
pub use deploy::{
    Deployment, Measured, MeasuredNode, Mutex, NodeName, Queue, Thread, Worker, Workload,
};
pub use headroom::{Headroom, NodeRoom, TaskRoom};
pub use judging::chains::{ChainResult, StageResult};
pub use judging::clock::FinerClock;
pub use judging::question::Question;
pub use simulation::search::{ScenarioJob, ScenarioNode};
pub use simulation::{Simulated, Trial};
pub use subject::change::Change;
pub use subject::{Reading, Subject};
