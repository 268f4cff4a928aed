//! Priority orders.

pub(crate) mod depth_first;
pub(crate) mod repair;
mod top_down;

use std::fmt;

use dagrta_model::{Arrangement, Task, TaskSet};

pub(crate) use self::top_down::Rule;
use crate::arithmetic::Time;

/// How tasks get their priorities. `Dm`, `Rm` and `Slack` break their ties by the order of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Deadline monotonic: the smallest `D` first.
    #[default]
    Dm,
    /// Rate monotonic: the smallest `T` first.
    Rm,
    /// The smallest `D − L` first.
    Slack,
    /// By [`Task::priority`], and then the tasks that have none. Tasks of equal priority delay each other.
    Given,
    /// `Dm`, then `Slack`, then a bounded search for an order that the analysis accepts.
    Search,
}

impl Priority {
    /// Every order.
    pub const ALL: &[Self] = &[Self::Dm, Self::Rm, Self::Slack, Self::Given, Self::Search];

    /// The name in configs, flags and CSV files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dm => "dm",
            Self::Rm => "rm",
            Self::Slack => "slack",
            Self::Given => "given",
            Self::Search => "search",
        }
    }

    /// Whether it puts one of these tasks above the other only because that comes first in the input.
    pub fn breaks_tie(self, first: &Task, second: &Task) -> bool {
        match self {
            Self::Dm => first.deadline() == second.deadline(),
            Self::Rm => first.period() == second.period(),
            Self::Slack => slack(first) == slack(second),
            Self::Given | Self::Search => false,
        }
    }

    /// The order in which a test runs on a set to which `arrangement` has been applied.
    #[must_use]
    pub fn under(self, arrangement: &Arrangement) -> Self {
        if arrangement.order.is_empty() { self } else { Self::Given }
    }

    /// Positions in the set, highest priority first. `None` for `Search`, which needs an analysis.
    pub fn order(self, set: &TaskSet) -> Option<Vec<usize>> {
        self.sorted(set, (0..set.tasks().len()).collect())
    }

    /// The same for some of the tasks, by rising position.
    pub(crate) fn sorted(self, set: &TaskSet, mut positions: Vec<usize>) -> Option<Vec<usize>> {
        let tasks = set.tasks();
        match self {
            Self::Dm => positions.sort_by_key(|&task| tasks[task].deadline()),
            Self::Rm => positions.sort_by_key(|&task| tasks[task].period()),
            Self::Slack => positions.sort_by_key(|&task| slack(&tasks[task])),
            Self::Given => positions
                .sort_by_key(|&task| (tasks[task].priority().is_none(), tasks[task].priority())),
            Self::Search => return None,
        }
        Some(positions)
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

fn slack(task: &Task) -> Time {
    Time::of(task.deadline()) - Time::of(task.dag().span())
}
