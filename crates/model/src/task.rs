//! Tasks and task sets.

use std::sync::Arc;

use crate::limits::{MAX_TASKS, MAX_TIME};
use crate::{Dag, Error, NodeId, Ticks};

/// A DAG that is released at least a period apart, and due a deadline after each release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    name: String,
    dag: Dag,
    period: Ticks,
    deadline: Ticks,
    priority: Option<i64>,
    ranks: Option<Arc<[u32]>>,
}

impl Task {
    /// Requires `1 ≤ deadline ≤ period`. A span above the deadline is valid, but unschedulable.
    pub fn new(
        name: impl Into<String>,
        dag: Dag,
        period: Ticks,
        deadline: Ticks,
    ) -> Result<Self, Error> {
        if deadline > period && period <= MAX_TIME {
            return Err(Error::Deadline { deadline, period });
        }
        Self::with_any_deadline(name, dag, period, deadline)
    }

    /// Also allows a deadline above the period. A job then starts only once the one before has ended.
    pub fn with_any_deadline(
        name: impl Into<String>,
        dag: Dag,
        period: Ticks,
        deadline: Ticks,
    ) -> Result<Self, Error> {
        if let Some(time) = [period, deadline].into_iter().find(|&time| time > MAX_TIME) {
            return Err(Error::TimeTooLong(time));
        }
        if deadline.min(period) == Ticks::ZERO {
            return Err(Error::Deadline { deadline, period });
        }
        Ok(Self { name: name.into(), dag, period, deadline, priority: None, ranks: None })
    }

    /// The same task with another graph. It keeps its ranks if that has as many nodes.
    #[must_use]
    pub fn with_dag(&self, dag: Dag) -> Self {
        let ranks = self.ranks.clone().filter(|ranks| ranks.len() == dag.node_count());
        Self { name: self.name.clone(), dag, ranks, ..*self }
    }

    /// The same task with a rank for each node, which the ranked scheduler obeys. 0 is the highest,
    /// and nodes of equal rank run in any order.
    #[must_use]
    pub fn with_ranks(self, rank: impl FnMut(NodeId) -> u32) -> Self {
        Self { ranks: Some(self.dag.nodes().map(rank).collect()), ..self }
    }

    /// The ranks that the user chose, by [`NodeId::index`], if any.
    pub fn ranks(&self) -> Option<&[u32]> {
        self.ranks.as_deref()
    }

    /// The same task with a priority of the user's choice; smaller is higher.
    #[must_use]
    pub fn with_priority(self, priority: i64) -> Self {
        Self { priority: Some(priority), ..self }
    }

    /// The task's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The task's graph.
    pub fn dag(&self) -> &Dag {
        &self.dag
    }

    /// `T`, the least time between two releases.
    pub fn period(&self) -> Ticks {
        self.period
    }

    /// `D`, the time from a release by which the job must end.
    pub fn deadline(&self) -> Ticks {
        self.deadline
    }

    /// The priority that the user chose, if any.
    pub fn priority(&self) -> Option<i64> {
        self.priority
    }

    /// The heaviest job over `T`. It is a float, so use it for reports and never for a verdict.
    pub fn utilization(&self) -> f64 {
        self.dag.heaviest_job().get() as f64 / self.period.get() as f64
    }
}

/// The tasks that share the processors, in input order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskSet {
    tasks: Vec<Task>,
}

impl TaskSet {
    /// Requires 1 to [`MAX_TASKS`] tasks.
    pub fn new(tasks: Vec<Task>) -> Result<Self, Error> {
        if (1..=MAX_TASKS).contains(&tasks.len()) {
            Ok(Self { tasks })
        } else {
            Err(Error::TaskCount(tasks.len()))
        }
    }

    /// The tasks, in input order.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Whether some deadline is above its period.
    pub fn has_long_deadlines(&self) -> bool {
        self.tasks.iter().any(|task| task.deadline > task.period)
    }

    /// The same set with each deadline cut to its period.
    #[must_use]
    pub fn with_deadlines_up_to_periods(&self) -> Self {
        let cut = |task: &Task| Task { deadline: task.deadline.min(task.period), ..task.clone() };
        Self { tasks: self.tasks.iter().map(cut).collect() }
    }

    /// The sum of the tasks' [utilizations](Task::utilization).
    pub fn utilization(&self) -> f64 {
        self.tasks.iter().map(Task::utilization).sum()
    }
}
