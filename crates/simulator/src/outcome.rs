//! The worst that was found.

use dagrta_model::{Task, Ticks};

use crate::Trace;

/// One task's worst response time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// The worst of all schedules that were tried; for the exact search, of all that exist.
    Worst(Ticks),
    /// Exact search only: a job can take this long or longer, which is past its period and deadline. Later jobs then
    /// queue behind it and may take longer still.
    Overrun(Ticks),
    /// Exact search only: higher-priority tasks can keep all processors forever.
    Starved,
    /// Exact search only: not explored, because a task that can delay it can overrun its period.
    Unexplored,
}

impl Response {
    /// A response time that really occurs.
    pub fn time(self) -> Option<Ticks> {
        match self {
            Self::Worst(time) | Self::Overrun(time) => Some(time),
            Self::Starved | Self::Unexplored => None,
        }
    }

    /// Whether a job was found that is unfinished `limit` ticks after its release.
    pub fn exceeds(self, limit: Ticks) -> bool {
        self == Self::Starved || self.time().is_some_and(|time| time > limit)
    }
}

/// Every task's worst response time, and the schedule behind the worst of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(crate) responses: Vec<Response>,
    pub(crate) critical_task: usize,
    pub(crate) trace: Trace,
}

impl Outcome {
    /// By rank.
    pub fn responses(&self) -> &[Response] {
        &self.responses
    }

    /// The rank of the task whose response time is the largest share of its deadline.
    pub fn critical_task(&self) -> usize {
        self.critical_task
    }

    /// A schedule in which the critical task has its worst response time.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }
}

pub(crate) fn critical_task(tasks: &[&Task], responses: &[Response]) -> usize {
    // Compared as cross products, since a float could hide a miss by one tick.
    let scaled = |rank: usize, by: usize| match responses[rank] {
        Response::Starved => u128::MAX,
        response => {
            let time = response.time().unwrap_or(Ticks::ZERO);
            u128::from(time.get()) * u128::from(tasks[by].deadline().get())
        }
    };
    (1..tasks.len())
        .fold(0, |worst, rank| if scaled(rank, worst) > scaled(worst, rank) { rank } else { worst })
}
