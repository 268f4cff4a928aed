//! The priorities, ranks and processors that a verdict is for.
//!
//! A user sets up the system as a verdict shows. Whatever is then tried must hold for that setup,
//! and not for the one that the test would choose afresh.

use dagrta_analysis::{Error, Priority, System, Verdict};
use dagrta_model::{Pool, Processors, Task, TaskSet};

use crate::Method;

/// The set with the verdict's order as its priorities, with its ranks, and with its clusters as pools.
pub(crate) fn set_up(set: &TaskSet, m: Processors, verdict: &Verdict) -> Result<TaskSet, Error> {
    let mut tasks = set.tasks().to_vec();
    let given = |task: usize| set.tasks()[task].priority();
    let is_tie =
        |&a: &usize, &b: &usize| verdict.keeps_ties && given(a).is_some() && given(a) == given(b);
    for (priority, level) in (0..).zip(verdict.order.chunk_by(is_tie)) {
        for &task in level {
            tasks[task] = tasks[task].clone().with_priority(priority);
        }
    }
    for (position, task) in tasks.iter_mut().enumerate() {
        if let Some(ranks) = ranks_in(verdict, position, task) {
            *task = task.clone().with_ranks(|node| ranks[node.index()]);
        }
    }
    // Federated scheduling hands out processors too, but has no order.
    if set.names_pools() || verdict.processors.is_empty() || verdict.order.is_empty() {
        return Ok(set.with_tasks(tasks)?);
    }
    let mut firsts: Vec<_> = verdict
        .processors
        .iter()
        .flat_map(|own| [own.start, own.end])
        .chain([0, m.get()])
        .collect();
    firsts.sort_unstable();
    firsts.dedup();
    for (task, own) in tasks.iter_mut().zip(&verdict.processors) {
        let cluster = firsts.partition_point(|&first| first < own.start);
        *task = task.with_dag(task.dag().clone().with_pools(|_| cluster)?);
    }
    let pool = |(position, ends): (usize, &[u32])| {
        let is_used = verdict.processors.iter().any(|own| own.start == ends[0]);
        let name = if is_used { format!("cluster_{position}") } else { "spare".into() };
        Ok(Pool::new(name, Processors::new(ends[1] - ends[0])?))
    };
    Ok(TaskSet::on_pools(
        tasks,
        firsts.windows(2).enumerate().map(pool).collect::<Result<_, Error>>()?,
    )?)
}

/// The ranks that a verdict needs, by node index: the task's own if it holds for those, and otherwise positions in its order.
pub(crate) fn ranks_in(verdict: &Verdict, position: usize, task: &Task) -> Option<Vec<u32>> {
    let order = verdict.node_orders.get(position).filter(|order| !order.is_empty())?;
    let follows = |ranks: &&[u32]| {
        let in_order = order.iter().map(|node| ranks[node.index()]);
        in_order.is_sorted_by(|a, b| a < b || a == b && verdict.allows_tied_ranks)
    };
    let mut positions = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, node)| positions[node.index()] = rank);
    Some(task.ranks().filter(follows).map_or(positions, <[u32]>::to_vec))
}

/// Whether `verdict` asks nothing of the system that `shown` does not.
pub(crate) fn keeps_to(verdict: &Verdict, shown: &Verdict) -> bool {
    fn agree<T: PartialEq>(needed: &[T], shown: &[T]) -> bool {
        needed.is_empty() || needed == shown
    }
    agree(&verdict.order, &shown.order)
        && agree(&verdict.node_orders, &shown.node_orders)
        && agree(&verdict.processors, &shown.processors)
}

/// The order in which a test runs on a set that [`set_up`] has made from `shown`.
pub(crate) fn priority_for(shown: &Verdict, otherwise: Priority) -> Priority {
    if shown.order.is_empty() { otherwise } else { Priority::Given }
}

impl Method {
    /// Whether it accepts the set with the order and the ranks that `other` proves it with.
    #[doc(hidden)]
    pub fn accepts_as_proved_by(&self, other: &Method, system: &System) -> Result<bool, Error> {
        let verdict = system.test(other.test(), other.priority())?;
        let set = set_up(system.set(), system.processors(), &verdict)?;
        system.beside(&set, |system| {
            system.accepts(self.test(), priority_for(&verdict, self.priority()))
        })
    }
}
