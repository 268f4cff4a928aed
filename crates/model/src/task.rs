//! Tasks.

use std::sync::Arc;

use crate::limits::MAX_TIME;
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
    jitter: Ticks,
    is_pipeline: bool,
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
        Ok(Self {
            name: name.into(),
            dag,
            period,
            deadline,
            priority: None,
            ranks: None,
            jitter: Ticks::ZERO,
            is_pipeline: false,
        })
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

    /// The same task, whose sources become ready together up to `jitter` after a job arrives.
    /// Deadlines and response times count from the arrival.
    pub fn with_jitter(self, jitter: Ticks) -> Result<Self, Error> {
        if jitter > MAX_TIME {
            Err(Error::TimeTooLong(jitter))
        } else {
            Ok(Self { jitter, ..self })
        }
    }

    /// The same task as a pipeline: its jobs overlap, and each node waits only for its predecessors
    /// and for the same node of the job before.
    #[must_use]
    pub fn into_pipeline(self) -> Self {
        Self { is_pipeline: true, ..self }
    }

    pub(crate) fn in_finer_ticks(&self, parts: u64) -> Result<Self, Error> {
        let [period, deadline, jitter] =
            [self.period, self.deadline, self.jitter].map(|time| time.in_finer_ticks(parts));
        let timed =
            Self::with_any_deadline(&self.name, self.dag.in_finer_ticks(parts)?, period, deadline)?;
        Self {
            ranks: self.ranks.clone(),
            priority: self.priority,
            is_pipeline: self.is_pipeline,
            ..timed
        }
        .with_jitter(jitter)
    }

    pub(crate) fn with_deadline_up_to_period(&self) -> Self {
        Self { deadline: self.deadline.min(self.period), ..self.clone() }
    }

    /// `J`.
    pub fn jitter(&self) -> Ticks {
        self.jitter
    }

    /// Whether its jobs overlap.
    pub fn is_pipeline(&self) -> bool {
        self.is_pipeline
    }

    /// Whether it is no pipeline, and has no jitter, no delays and no node outside pool 0.
    pub fn is_plain(&self) -> bool {
        self.jitter == Ticks::ZERO
            && !self.is_pipeline
            && !self.dag.has_delays()
            && self.dag.last_pool() == 0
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
