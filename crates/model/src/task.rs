//! Tasks.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::limits::MAX_TIME;
use crate::{Cadence, Dag, Error, LockFault, NodeId, Section, Thread, Ticks};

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
    blocking: Ticks,

    cadence: Cadence,
    /// `deadline` is the smallest of this and the next.
    job_deadline: Ticks,
    /// By node.
    node_deadlines: Option<Arc<[Option<Ticks>]>>,
    threads: Vec<Thread>,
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
            blocking: Ticks::ZERO,

            cadence: Cadence::default(),
            job_deadline: deadline,
            node_deadlines: None,
            threads: Vec::new(),
        })
    }

    /// The same task with another graph. It keeps its ranks, its threads and the deadlines of its nodes if that has as many nodes.
    #[must_use]
    pub fn with_dag(&self, dag: Dag) -> Self {
        let ranks = self.ranks.clone().filter(|ranks| ranks.len() == dag.node_count());
        let node_deadlines =
            self.node_deadlines.clone().filter(|deadlines| deadlines.len() == dag.node_count());
        let job_deadline = if node_deadlines.is_some() { self.job_deadline } else { self.deadline };
        let is_alike = dag.node_count() == self.dag.node_count();
        let threads = if is_alike { self.threads.clone() } else { Vec::new() };
        Self { name: self.name.clone(), dag, ranks, job_deadline, node_deadlines, threads, ..*self }
    }

    /// The same task with the threads that a partitioned scheduler runs, or with none. Whether they are any good is left to a test.
    pub fn with_threads(self, threads: Vec<Thread>) -> Result<Self, Error> {
        if threads.iter().any(|thread| thread.steps.is_empty()) {
            return Err(Error::NoSteps);
        }
        for step in threads.iter().flat_map(|thread| &thread.steps) {
            if step.node.index() >= self.dag.node_count() {
                return Err(Error::UnknownNode(step.node.index()));
            }
            if step.release.max(step.due) > MAX_TIME {
                return Err(Error::TimeTooLong(step.release.max(step.due)));
            }
        }
        Ok(Self { threads, ..self })
    }

    /// Empty unless it has been mapped to cores.
    pub fn threads(&self) -> &[Thread] {
        &self.threads
    }

    pub(crate) fn without_priority(self) -> Self {
        Self { priority: None, ..self }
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

    /// The same task, whose jobs lower work of their own pool can hold up for this long in all.
    pub fn with_blocking(self, blocking: Ticks) -> Result<Self, Error> {
        if blocking > MAX_TIME {
            Err(Error::TimeTooLong(blocking))
        } else {
            Ok(Self { blocking, ..self })
        }
    }

    /// The same task with deadlines that each bind one node alone, counted from the job's arrival.
    pub fn with_node_deadlines(
        self,
        deadline: impl FnMut(NodeId) -> Option<Ticks>,
    ) -> Result<Self, Error> {
        let of_nodes: Arc<[_]> = self.dag.nodes().map(deadline).collect();
        if let Some(&time) = of_nodes.iter().flatten().find(|&&time| time > MAX_TIME) {
            return Err(Error::TimeTooLong(time));
        }
        let deadline = of_nodes.iter().flatten().copied().fold(self.job_deadline, Ticks::min);
        if deadline == Ticks::ZERO {
            return Err(Error::Deadline { deadline, period: self.period });
        }
        Ok(Self {
            deadline,
            node_deadlines: of_nodes.iter().any(Option::is_some).then_some(of_nodes),
            ..self
        })
    }

    /// The same task with an offset, a longest gap between arrivals, or LET. Bounds on response times ignore them.
    pub fn with_cadence(self, cadence: Cadence) -> Result<Self, Error> {
        let Cadence { offset, max_period, writes_at, .. } = cadence;
        if let Some(time) =
            [offset, max_period, writes_at].into_iter().flatten().find(|&time| time > MAX_TIME)
        {
            return Err(Error::TimeTooLong(time));
        }
        if max_period.is_some_and(|gap| gap < self.period || gap > self.period && offset.is_some())
        {
            return Err(Error::MaxPeriod);
        }
        if writes_at.is_some_and(|time| time < self.job_deadline) {
            return Err(Error::EarlyWrite);
        }
        Ok(Self { cadence, ..self })
    }

    /// Its offset, its longest gap between arrivals, and its LET.
    pub fn cadence(&self) -> Cadence {
        self.cadence
    }

    /// `T⁺`.
    pub fn max_period(&self) -> Ticks {
        self.cadence.max_period.unwrap_or(self.period)
    }

    pub(crate) fn in_finer_ticks(&self, parts: u64) -> Result<Self, Error> {
        let finer = |time: Ticks| time.in_finer_ticks(parts);
        let timed = Self::with_any_deadline(
            &self.name,
            self.dag.in_finer_ticks(parts)?,
            finer(self.period),
            finer(self.job_deadline),
        )?;
        Self {
            ranks: self.ranks.clone(),
            priority: self.priority,
            is_pipeline: self.is_pipeline,

            ..timed
        }
        .with_threads(self.threads.iter().map(|thread| thread.in_finer_ticks(parts)).collect())?
        .with_jitter(finer(self.jitter))?
        .with_blocking(finer(self.blocking))?
        .with_node_deadlines(|node| self.node_deadline(node).map(finer))?
        .with_cadence(Cadence {
            offset: self.cadence.offset.map(finer),
            max_period: self.cadence.max_period.map(finer),
            writes_at: self.cadence.writes_at.map(finer),
            ..self.cadence
        })
    }

    pub(crate) fn with_deadline_up_to_period(&self) -> Self {
        Self {
            deadline: self.deadline.min(self.period),
            job_deadline: self.job_deadline.min(self.period),
            ..self.clone()
        }
    }

    /// `J`.
    pub fn jitter(&self) -> Ticks {
        self.jitter
    }

    /// `B`.
    pub fn blocking(&self) -> Ticks {
        self.blocking
    }

    /// All that its blocking can hold one job up: that strikes again after each delay and each change of pool.
    pub fn blocking_of_job(&self) -> Ticks {
        let dag = &self.dag;
        let resumes = |&node: &NodeId| {
            let is_break = |&before: &NodeId| {
                dag.delay(before, node) > Ticks::ZERO || dag.pool(before) != dag.pool(node)
            };
            dag.predecessors(node).iter().any(is_break)
        };
        let strikes =
            if self.blocking == Ticks::ZERO { 0 } else { 1 + dag.nodes().filter(resumes).count() };
        // More is past any deadline.
        Ticks::new(self.blocking.get().saturating_mul(strikes as u64).min(MAX_TIME.get() + 1))
    }

    /// Whether it has blocking, a lock, or a node that is not preempted.
    pub fn shares(&self) -> bool {
        self.blocking > Ticks::ZERO
            || !self.dag.sections().is_empty()
            || !self.dag.non_preemptive_nodes().is_empty()
    }

    /// Whether some node's holds add up to more than its WCET.
    pub fn nests_locks(&self) -> bool {
        self.dag.sections().chunk_by(|a, b| a.node == b.node).any(|sections| self.nests(sections))
    }

    fn nests(&self, of_one_node: &[Section]) -> bool {
        let holds: u64 = of_one_node.iter().map(|section| section.hold.get()).sum();
        holds > self.dag.wcet(of_one_node[0].node).get()
    }

    /// The deadline of the whole job. It is above [`deadline`](Self::deadline) if a node has an earlier one.
    pub fn job_deadline(&self) -> Ticks {
        self.job_deadline
    }

    /// The deadline that binds this node alone.
    pub fn node_deadline(&self, node: NodeId) -> Option<Ticks> {
        self.node_deadlines.as_ref()?[node.index()]
    }

    /// The latest time at which a thread may have the node due. Unless jobs overlap, that is within the period.
    pub fn latest_due(&self, node: NodeId) -> Ticks {
        let of_job =
            if self.is_pipeline { self.job_deadline } else { self.job_deadline.min(self.period) };
        self.node_deadline(node).map_or(of_job, |own| own.min(of_job))
    }

    /// Whether its jobs overlap.
    pub fn is_pipeline(&self) -> bool {
        self.is_pipeline
    }

    /// Whether it is no pipeline, [shares](Self::shares) nothing, and has no jitter, no delays and no node outside pool 0.
    pub fn is_plain(&self) -> bool {
        self.jitter == Ticks::ZERO
            && !self.is_pipeline
            && !self.shares()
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

    /// `D`, the time from a release by which the job must end. With deadlines on nodes, it is the smallest of all.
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

impl LockFault {
    /// The first among these tasks, with its task's position. `preempts` tells whether a pool does.
    pub fn first_in<'a>(
        tasks: impl IntoIterator<Item = &'a Task>,
        preempts: impl Fn(usize) -> bool,
    ) -> Option<(usize, Self)> {
        let mut homes = BTreeMap::new();
        for (position, task) in tasks.into_iter().enumerate() {
            for sections in task.dag.sections().chunk_by(|a, b| a.node == b.node) {
                let node = sections[0].node;
                let pool = task.dag.pool(node);
                let fault = if task.nests(sections) {
                    Self::Nested
                } else if sections.iter().all(|section| task.dag.spins(section)) {
                    continue;
                } else if !preempts(pool) || !task.dag.is_preemptive(node) {
                    Self::NotPreempted
                } else if task.blocking > Ticks::ZERO {
                    Self::BesideBlocking
                } else if sections.iter().any(|section| {
                    !task.dag.spins(section) && *homes.entry(&section.lock).or_insert(pool) != pool
                }) {
                    Self::SpansPools
                } else {
                    continue;
                };
                return Some((position, fault));
            }
        }
        None
    }
}
