//! Task sets, and the pools that they run on.

use std::collections::BTreeMap;

use crate::limits::{MAX_LOCKS, MAX_POOLS, MAX_TASKS};
use crate::{Error, NodeId, Pool, Processors, Task, Ticks};

/// The tasks that share the processors, in input order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskSet {
    tasks: Vec<Task>,
    pools: Vec<Pool>,
}

impl TaskSet {
    /// Requires 1 to [`MAX_TASKS`] tasks, with all nodes in pool 0. It names no pools.
    pub fn new(tasks: Vec<Task>) -> Result<Self, Error> {
        Self::on_pools(tasks, Vec::new())
    }

    /// Each node's pool must be among these. They have distinct names, and no more processors
    /// together than one may have.
    pub fn on_pools(tasks: Vec<Task>, pools: Vec<Pool>) -> Result<Self, Error> {
        if !(1..=MAX_TASKS).contains(&tasks.len()) {
            return Err(Error::TaskCount(tasks.len()));
        }
        if pools.len() > MAX_POOLS {
            return Err(Error::PoolCount(pools.len()));
        }
        for (position, pool) in pools.iter().enumerate() {
            if pools[..position].iter().any(|other| other.name() == pool.name()) {
                return Err(Error::RepeatedPool(pool.name().to_owned()));
            }
        }
        let last_used = tasks.iter().map(|task| task.dag().last_pool()).max().unwrap_or(0);
        if last_used >= pools.len().max(1) {
            return Err(Error::UnknownPool(last_used));
        }
        Processors::new(total(&pools).max(1))?;
        let mut locks = BTreeMap::new();
        for dag in tasks.iter().map(Task::dag) {
            for section in dag.sections() {
                if *locks.entry(&section.lock).or_insert(dag.spins(section)) != dag.spins(section) {
                    return Err(Error::TwoProtocols(section.lock.to_string()));
                }
            }
        }
        if locks.len() > MAX_LOCKS {
            return Err(Error::LockCount(locks.len()));
        }
        Ok(Self { tasks, pools })
    }

    /// Other tasks on the same pools.
    pub fn with_tasks(&self, tasks: Vec<Task>) -> Result<Self, Error> {
        Self::on_pools(tasks, self.pools.clone())
    }

    /// The same set, in which each node that has a [choice](crate::Dag::choice) is on the pool of its thread's core.
    pub fn following_threads(mut self) -> Result<Self, Error> {
        let pool_of = Pool::by_processor(&self.pools);
        for task in &mut self.tasks {
            if task.threads().is_empty() || !task.dag().has_choices() {
                continue;
            }
            let mut pools = vec![None; task.dag().node_count()];
            for thread in task.threads() {
                for step in &thread.steps {
                    pools[step.node.index()] = pool_of.get(thread.core as usize).copied();
                }
            }
            let pool = |node: NodeId| pools[node.index()];
            *task = task.with_dag(task.dag().moved(&self.pools, pool)?);
        }
        Ok(self)
    }

    /// Whether some task has threads.
    pub fn has_threads(&self) -> bool {
        self.tasks.iter().any(|task| !task.threads().is_empty())
    }

    /// Whether every task has.
    pub fn is_mapped(&self) -> bool {
        self.tasks.iter().all(|task| !task.threads().is_empty())
    }

    /// The same set with each tick cut into this many parts.
    pub fn in_finer_ticks(&self, parts: u64) -> Result<Self, Error> {
        if parts == 1 {
            return Ok(self.clone());
        }
        self.with_tasks(
            self.tasks.iter().map(|task| task.in_finer_ticks(parts)).collect::<Result<_, _>>()?,
        )
    }

    /// Empty if the set leaves its processors open.
    pub fn pools(&self) -> &[Pool] {
        &self.pools
    }

    /// Whether it has pools with names, and not just a number of processors.
    pub fn names_pools(&self) -> bool {
        self.pools.iter().any(Pool::is_named)
    }

    /// The total over its pools, if it names any.
    pub fn processors(&self) -> Option<Processors> {
        Processors::new(total(&self.pools)).ok()
    }

    /// Its pools if it has several, and otherwise one of this size.
    pub fn pools_on(&self, processors: Processors) -> Vec<Pool> {
        match &self.pools[..] {
            [] => vec![Pool::unnamed(processors)],
            [only] => vec![only.clone().with_processors(processors)],
            several => several.to_vec(),
        }
    }

    /// Whether it has only [plain tasks](Task::is_plain), and at most one pool, which preempts.
    pub fn is_plain(&self) -> bool {
        self.pools.len() <= 1
            && self.pools.iter().all(Pool::preempts)
            && self.tasks.iter().all(Task::is_plain)
    }

    /// The tasks, in input order.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Two tasks that have the same [priority](Task::priority), and work on the same pool.
    pub fn first_tie(&self) -> Option<[usize; 2]> {
        let mut first_users = BTreeMap::new();
        for (position, task) in self.tasks.iter().enumerate() {
            let Some(priority) = task.priority() else { continue };
            let dag = task.dag();
            for node in dag.nodes().filter(|&node| dag.wcet(node) > Ticks::ZERO) {
                let first = *first_users.entry((priority, dag.pool(node))).or_insert(position);
                if first != position {
                    return Some([first, position]);
                }
            }
        }
        None
    }

    /// Whether some deadline is above its period.
    pub fn has_long_deadlines(&self) -> bool {
        self.tasks.iter().any(|task| task.deadline() > task.period())
    }

    /// The same set with each deadline cut to its period.
    #[must_use]
    pub fn with_deadlines_up_to_periods(&self) -> Self {
        Self {
            tasks: self.tasks.iter().map(Task::with_deadline_up_to_period).collect(),
            pools: self.pools.clone(),
        }
    }

    /// The sum of the tasks' [utilizations](Task::utilization).
    pub fn utilization(&self) -> f64 {
        self.tasks.iter().map(Task::utilization).sum()
    }
}

fn total(pools: &[Pool]) -> u32 {
    pools.iter().map(|pool| pool.processors().get()).sum()
}
