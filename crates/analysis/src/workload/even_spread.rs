//! The two terms of Melani et al. (ECRTS 2015), which several tests share.

use dagrta_model::{Dag, NodeId};

use crate::arithmetic::{ONE, Ramp, Time, Work};
use crate::{Interferer, Profile};

/// The most work of a task in a window, if each of its jobs of work `c` can spread over all
/// processors: `⌊s / (m·T)⌋·C + min(C, s mod (m·T))` with `s = m·(Δ + R) − C`.
#[inline]
pub(crate) fn workload(c: Work, task: &Interferer, window: Time) -> Ramp {
    let m = task.m;
    let s = m * (window + task.response) - c;
    Ramp::rising_to(c, s % (m * task.period), m) + s / (m * task.period) * c
}

/// `Z`, the largest `(m − 1)·L + C` of any one job. The longest path must fit into the period.
///
/// The longest path and the heaviest job need not take the same branches. So a path that enters a
/// lighter branch pays for the work that the job then lacks.
pub(crate) fn own_term(task: &Profile) -> Work {
    let dag = task.task().dag();
    if dag.conditionals().is_empty() {
        return (task.m() - ONE) * task.span() + task.work();
    }
    let mut best_to = vec![Work(0); dag.node_count()];
    for &node in dag.topological_order() {
        let before = dag.predecessors(node).iter().map(|before| best_to[before.index()]).max();
        let own = (task.m() - ONE) * Time::of(dag.wcet(node));
        best_to[node.index()] = before.unwrap_or_default() + own - loss_on_entering(dag, node);
    }
    task.heaviest_job() + best_to.into_iter().max().unwrap_or_default()
}

fn loss_on_entering(dag: &Dag, node: NodeId) -> Work {
    let entered = dag
        .branch_of(node)
        .map(|branch| &dag.branches()[branch])
        .filter(|branch| branch.first == node);
    entered.map_or(Work(0), |branch| {
        Work::of(dag.conditionals()[branch.conditional].heaviest_branch) - Work::of(branch.work)
    })
}

/// The work charged to `other` in a window of the task's deadline.
pub(crate) fn charge(task: &Profile, other: &Interferer) -> dagrta_model::Ticks {
    workload(other.heaviest_job, other, task.deadline()).value.ticks()
}
