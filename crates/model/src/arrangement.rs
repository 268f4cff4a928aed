//! What a test has chosen for the system: priorities, ranks, processors and threads.
//!
//! A user sets the system up as a verdict shows. Whatever is then tried must hold for that arrangement,
//! and not for the one that the test would choose afresh.

use std::ops::Range;

use crate::{Error, NodeId, Pool, Processors, Task, TaskSet, Thread, Ticks};

/// What the system must enforce for a verdict to hold. Tasks go by their positions, and a list is empty if the scheduler has no such thing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arrangement {
    /// The tasks, highest priority first.
    pub order: Vec<usize>,
    /// Whether tasks of equal given priority were taken to delay each other, so that `order` need not be kept among them.
    pub keeps_ties: bool,
    /// Each task's nodes from the highest rank down, or none for a task that needs no ranks.
    pub node_orders: Vec<Vec<NodeId>>,
    /// Whether nodes to which their task gives equal ranks may run in any order.
    pub allows_tied_ranks: bool,
    /// Each task's processors, numbered from 0.
    pub processors: Vec<Range<u32>>,
    /// For each task, any schedule that its jobs must replay.
    pub schedules: Vec<Vec<Slot>>,
    /// Each task's threads. They replace its priority, and need each lock to be a spin lock.
    pub threads: Vec<Vec<Thread>>,
}

/// One node in a stored schedule. It starts at its time even if it is ready sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// A node that has work.
    pub node: NodeId,
    /// Among its task's processors, from 0.
    pub processor: u32,
    /// From the job's release.
    pub start: Ticks,
}

impl Arrangement {
    /// Only these priorities.
    pub fn in_order(order: Vec<usize>) -> Self {
        Self { order, ..Self::default() }
    }

    /// The set on `m` processors with the order as its priorities, with the ranks or the threads, and with the clusters as pools.
    pub fn apply(&self, set: &TaskSet, m: Processors) -> Result<TaskSet, Error> {
        let mut tasks = set.tasks().to_vec();
        if !self.threads.is_empty() {
            for (task, threads) in tasks.iter_mut().zip(&self.threads) {
                let spinning = task.with_dag(task.dag().clone().with_spin_locks(|_| true));
                *task = spinning.without_priority().with_threads(threads.clone())?;
            }
            return set.with_tasks(tasks)?.following_threads();
        }

        let given = |task: usize| set.tasks()[task].priority();
        let is_tie =
            |&a: &usize, &b: &usize| self.keeps_ties && given(a).is_some() && given(a) == given(b);
        for (priority, level) in (0..).zip(self.order.chunk_by(is_tie)) {
            for &task in level {
                tasks[task] = tasks[task].clone().with_priority(priority);
            }
        }
        for (position, task) in tasks.iter_mut().enumerate() {
            if let Some(ranks) = self.ranks(position, task) {
                *task = task.clone().with_ranks(|node| ranks[node.index()]);
            }
        }
        // Federated scheduling hands out processors too, but has no order.
        if set.names_pools() || self.processors.is_empty() || self.order.is_empty() {
            return set.with_tasks(tasks);
        }
        self.in_clusters(tasks, m)
    }

    fn in_clusters(&self, mut tasks: Vec<Task>, m: Processors) -> Result<TaskSet, Error> {
        let ends = self.processors.iter().flat_map(|own| [own.start, own.end]);
        let mut firsts: Vec<_> = ends.chain([0, m.get()]).collect();
        firsts.sort_unstable();
        firsts.dedup();
        for (task, own) in tasks.iter_mut().zip(&self.processors) {
            let cluster = firsts.partition_point(|&first| first < own.start);
            *task = task.with_dag(task.dag().clone().with_pools(|_| cluster)?);
        }
        let pool = |(position, ends): (usize, &[u32])| {
            let is_used = self.processors.iter().any(|own| own.start == ends[0]);
            let name = if is_used { format!("cluster_{position}") } else { "spare".into() };
            Ok(Pool::new(name, Processors::new(ends[1] - ends[0])?))
        };
        TaskSet::on_pools(
            tasks,
            firsts.windows(2).enumerate().map(pool).collect::<Result<_, Error>>()?,
        )
    }

    /// The ranks that the task at this position needs, by node index: its own if those will do, and otherwise positions in its order.
    pub fn ranks(&self, position: usize, task: &Task) -> Option<Vec<u32>> {
        let order = self.node_orders.get(position).filter(|order| !order.is_empty())?;
        let follows = |ranks: &&[u32]| {
            let in_order = order.iter().map(|node| ranks[node.index()]);
            in_order.is_sorted_by(|a, b| a < b || a == b && self.allows_tied_ranks)
        };
        let mut positions = vec![0; order.len()];
        (0..).zip(order).for_each(|(rank, node)| positions[node.index()] = rank);
        Some(task.ranks().filter(follows).map_or(positions, <[u32]>::to_vec))
    }

    /// Whether it asks nothing of the system that `shown` does not. Threads are left out: a test keeps to any that a set has.
    pub fn keeps_to(&self, shown: &Self) -> bool {
        fn agree<T: PartialEq>(needed: &[T], shown: &[T]) -> bool {
            needed.is_empty() || needed == shown
        }
        agree(&self.order, &shown.order)
            && agree(&self.node_orders, &shown.node_orders)
            && agree(&self.processors, &shown.processors)
    }
}
