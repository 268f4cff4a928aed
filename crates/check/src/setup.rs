//! The priorities, ranks and processors that a verdict is for.
//!
//! A user sets up the system as a verdict shows. Whatever is then tried must hold for that setup,
//! and not for the one that the test would choose afresh.

use dagrta_analysis::{Error, Priority, System, Verdict};
use dagrta_model::{NodeId, Pool, Processors, Task, TaskSet};

use crate::Method;

/// The set with the verdict's order as its priorities, with its ranks, and with its clusters as pools.
pub(crate) fn set_up(set: &TaskSet, m: Processors, verdict: &Verdict) -> Result<TaskSet, Error> {
    let mut tasks = set.tasks().to_vec();
    for (priority, &task) in (0..).zip(&verdict.order) {
        tasks[task] = tasks[task].clone().with_priority(priority);
    }
    for (task, nodes) in
        tasks.iter_mut().zip(&verdict.node_orders).filter(|(_, nodes)| !nodes.is_empty())
    {
        let ranks = ranks_in(nodes, task);
        *task = task.clone().with_ranks(|node| ranks[node.index()]);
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

/// By node index: the task's own ranks if the order follows them, and otherwise places in it.
pub(crate) fn ranks_in(order: &[NodeId], task: &Task) -> Vec<u32> {
    let own = task.ranks().filter(|ranks| order.is_sorted_by_key(|node| ranks[node.index()]));
    own.map(<[u32]>::to_vec).unwrap_or_else(|| {
        let mut ranks = vec![0; task.dag().node_count()];
        (0..).zip(order).for_each(|(rank, node)| ranks[node.index()] = rank);
        ranks
    })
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

/// Whether the test proves a set that [`set_up`] has made from `shown`, with just that setup.
pub(crate) fn proves_as_shown(
    system: &System,
    method: &Method,
    shown: &Verdict,
) -> Result<bool, Error> {
    let priority = if shown.order.is_empty() { method.priority() } else { Priority::Given };
    if shown.node_orders.is_empty() && shown.processors.is_empty() {
        return system.accepts(method.test(), priority);
    }
    let verdict = system.test(method.test(), priority)?;
    Ok(verdict.is_schedulable && keeps_to(&verdict, shown))
}
