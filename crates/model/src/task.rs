//! Tasks and task sets.

use crate::limits::{MAX_TASKS, MAX_TIME};
use crate::{Dag, Error, Ticks};

/// A DAG that is released at least a period apart, and due a deadline after each release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    name: String,
    dag: Dag,
    period: Ticks,
    deadline: Ticks,
    priority: Option<i64>,
}

impl Task {
    /// Requires `1 ≤ deadline ≤ period`. A span above the deadline is valid, but unschedulable.
    pub fn new(
        name: impl Into<String>,
        dag: Dag,
        period: Ticks,
        deadline: Ticks,
    ) -> Result<Self, Error> {
        if period > MAX_TIME {
            return Err(Error::TimeTooLong(period));
        }
        if deadline == Ticks::ZERO || deadline > period {
            return Err(Error::Deadline { deadline, period });
        }
        Ok(Self { name: name.into(), dag, period, deadline, priority: None })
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

    /// `C / T`. It is a float, so use it for reports and never for a verdict.
    pub fn utilization(&self) -> f64 {
        self.dag.work().get() as f64 / self.period.get() as f64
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

    /// The sum of the tasks' [utilizations](Task::utilization).
    pub fn utilization(&self) -> f64 {
        self.tasks.iter().map(Task::utilization).sum()
    }
}
