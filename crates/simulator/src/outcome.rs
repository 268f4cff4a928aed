//! The worst that was found.

use dagrta_model::{NodeId, Task, Ticks};

use crate::{Reaction, Trace};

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
    pub(crate) node_responses: Vec<Vec<Ticks>>,
    pub(crate) reactions: Vec<Option<Reaction>>,
    pub(crate) critical_task: usize,
    pub(crate) trace: Trace,
}

impl Outcome {
    /// By rank.
    pub fn responses(&self) -> &[Response] {
        &self.responses
    }

    /// By rank and node: the latest end that was found, from its job's arrival. It is empty for a task
    /// whose nodes were not followed, as in the exact search of a plain set that is not tiny.
    pub fn node_responses(&self) -> &[Vec<Ticks>] {
        &self.node_responses
    }

    /// By chain: the longest reaction that a run has shown. The exact search follows no data, and has none.
    pub fn reactions(&self) -> &[Option<Reaction>] {
        &self.reactions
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

/// The time and the deadline, of the job or of a node, that make the largest share.
pub(crate) fn tightest(task: &Task, response: u64, of_nodes: &[u64]) -> (u64, u64, Option<NodeId>) {
    let of_node =
        |(node, &end): (NodeId, &u64)| Some((end, task.node_deadline(node)?.get(), Some(node)));
    let of_nodes = task.dag().nodes().zip(of_nodes).filter_map(of_node);
    of_nodes.fold((response, task.job_deadline().get(), None), |most, own| {
        if is_larger_share(own, most) { own } else { most }
    })
}

/// Compared as cross products, since a float could hide a miss by one tick.
fn is_larger_share<T>(
    (time, deadline, _): (u64, u64, T),
    (other_time, other_deadline, _): (u64, u64, T),
) -> bool {
    u128::from(time) * u128::from(other_deadline) > u128::from(other_time) * u128::from(deadline)
}

/// `of_nodes` is by rank, or empty.
pub(crate) fn critical_task(
    tasks: &[&Task],
    responses: &[Response],
    of_nodes: &[Vec<u64>],
) -> usize {
    let share = |rank: usize| match responses[rank] {
        Response::Starved => (1, 0, None),
        response => tightest(
            tasks[rank],
            response.time().unwrap_or_default().get(),
            of_nodes.get(rank).map_or(&[], Vec::as_slice),
        ),
    };
    (1..tasks.len()).fold(
        0,
        |worst, rank| if is_larger_share(share(rank), share(worst)) { rank } else { worst },
    )
}

pub(crate) fn in_ticks(times: Vec<Vec<u64>>) -> Vec<Vec<Ticks>> {
    times.into_iter().map(|times| times.into_iter().map(Ticks::new).collect()).collect()
}
