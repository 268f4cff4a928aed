//! The priorities, ranks and processors that a verdict is for.
//!
//! A user sets up the system as a verdict shows. Whatever is then tried must hold for that setup,
//! and not for the one that the test would choose afresh.

use dagrta_analysis::{Error, Priority, System, Verdict};
use dagrta_model::{NodeId, Task, TaskSet};

use crate::Method;

/// The set with the verdict's order as its priorities, and with its ranks.
pub(crate) fn set_up(set: &TaskSet, verdict: &Verdict) -> Result<TaskSet, Error> {
    let mut tasks = set.tasks().to_vec();
    for (priority, &task) in (0..).zip(&verdict.order) {
        tasks[task] = tasks[task].clone().with_priority(priority);
    }
    for (task, nodes) in tasks.iter_mut().zip(&verdict.node_orders) {
        let ranks = ranks_in(nodes, task);
        *task = task.clone().with_ranks(|node| ranks[node.index()]);
    }
    Ok(TaskSet::new(tasks)?)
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
