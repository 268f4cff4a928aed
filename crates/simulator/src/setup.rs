//! What is simulated: tasks, processors and a scheduler.

use std::cmp::Reverse;

use dagrta_model::{Cadence, Chain, Dag, LockFault, NodeId, Placement, Pool, Scheduler, Task};

use crate::Error;
use crate::threads::{self, Timed};

#[derive(Clone, Debug)]
pub(crate) struct Setup<'a> {
    /// From the highest priority down.
    pub tasks: Vec<&'a Task>,
    pub pools: Vec<Pool>,
    /// Over all pools.
    pub processors: usize,
    pub scheduler: Scheduler,
    /// Under the ranked scheduler, each task's nodes' ranks by index.
    pub node_ranks: Vec<Vec<u32>>,
    /// Under a partitioned scheduler, each task's steps by node. A task whose threads are amiss has none.
    pub steps: Vec<Vec<Option<Timed>>>,
    /// By task: the rank of the first task of its priority.
    pub levels: Vec<usize>,
    /// Their stages name tasks by rank.
    pub chains: Vec<Chain>,
    /// The chain whose worst instance a trace is to show.
    pub traced_chain: Option<usize>,
}

impl Setup<'_> {
    /// Whether it has plain tasks of distinct priorities, with no deadlines on nodes, on one pool that is declared to preempt.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(&self.pools[..], [only] if only.preempts())
            && self
                .tasks
                .iter()
                .all(|task| task.is_plain() && task.deadline() == task.job_deadline())
            && !self.has_ties()
    }

    pub(crate) fn is_simulated(&self) -> bool {
        matches!(
            self.scheduler.placement(),
            Placement::Global | Placement::Clusters | Placement::Threads
        )
    }

    pub(crate) fn has_fixed_priorities(&self) -> bool {
        self.is_simulated() && self.scheduler.uses_priorities()
    }

    /// Whether its tasks can be laid out one below the other, which knows no offsets and follows no data.
    pub(crate) fn has_plain_runs(&self) -> bool {
        self.is_plain()
            && self.chains.is_empty()
            && self.tasks.iter().all(|task| task.cadence() == Cadence::default())
    }

    #[inline]
    pub(crate) fn step(&self, task: usize, node: NodeId) -> Option<&Timed> {
        self.steps.get(task)?[node.index()].as_ref()
    }

    /// The position of the node's pool, or under a partitioned scheduler its core.
    #[inline]
    pub(crate) fn queue_of(&self, task: usize, node: NodeId) -> usize {
        self.step(task, node).map_or_else(|| self.tasks[task].dag().pool(node), |step| step.core)
    }

    /// The processors of each such queue.
    pub(crate) fn queues(&self) -> Vec<usize> {
        match self.scheduler.runs_threads() {
            true => vec![1; self.processors],
            false => (0..self.pools.len()).map(|pool| self.size(pool)).collect(),
        }
    }

    pub(crate) fn has_ties(&self) -> bool {
        self.levels.iter().enumerate().any(|(rank, &level)| level != rank)
    }

    /// Whether a node keeps its processor once it has started.
    pub(crate) fn keeps(&self, dag: &Dag, node: NodeId) -> bool {
        !self.preempts(dag.pool(node)) || !dag.is_preemptive(node)
    }

    pub(crate) fn preempts(&self, pool: usize) -> bool {
        self.pools[pool].preempts() && self.scheduler.preempts()
    }

    pub(crate) fn size(&self, pool: usize) -> usize {
        self.pools[pool].processors().get() as usize
    }

    /// Within a task, smaller runs first, and equals in any order.
    pub(crate) fn node_rank(&self, task: usize, node: NodeId) -> u32 {
        if self.scheduler.uses_ranks() { self.node_ranks[task][node.index()] } else { 0 }
    }

    pub(crate) fn check_pools(&self) -> Result<(), Error> {
        let mut used =
            self.tasks.iter().flat_map(|task| task.dag().nodes().map(|node| task.dag().pool(node)));
        if let Some(pool) = used.find(|&pool| pool >= self.pools.len()) {
            return Err(Error::UnknownPool(pool));
        }
        if self.scheduler.runs_threads() {
            threads::check(&self.tasks, &self.steps)?;
        }
        let fault = LockFault::first_in(self.tasks.iter().copied(), |pool| self.preempts(pool));
        fault.map_or(Ok(()), |(_, fault)| Err(Error::Locks(fault)))
    }
}

/// Which branches a job leaves out, given the first node that it takes at each conditional.
pub(crate) fn mark_skipped(dag: &Dag, chosen: &[NodeId], is_skipped: &mut [bool]) {
    // A branch comes after the one that holds it, so that one is settled first.
    for (position, branch) in dag.branches().iter().enumerate() {
        let outer = dag.branch_of(dag.conditionals()[branch.conditional].begin);
        is_skipped[position] = branch.first != chosen[branch.conditional]
            || outer.is_some_and(|outer| is_skipped[outer]);
    }
}

/// Each node's place in `order`. Nodes that it lacks come last, by index.
pub(crate) fn ranks_of(dag: &Dag, order: &[NodeId]) -> Vec<u32> {
    let mut ranks: Vec<u32> = (order.len() as u32..).take(dag.node_count()).collect();
    for (rank, node) in (0..).zip(order) {
        if let Some(own) = ranks.get_mut(node.index()) {
            *own = rank;
        }
    }
    ranks
}

/// The nodes by the longest path through each, longest first.
pub(crate) fn long_paths_first(dag: &Dag) -> Vec<NodeId> {
    let mut after = vec![0; dag.node_count()];
    for &node in dag.topological_order().iter().rev() {
        let onward =
            dag.successors(node).iter().map(|&next| dag.wcet(next).get() + after[next.index()]);
        after[node.index()] = onward.max().unwrap_or(0);
    }
    let mut nodes: Vec<NodeId> = dag.nodes().collect();
    nodes.sort_by_key(|&node| Reverse(dag.earliest_finish(node).get() + after[node.index()]));
    nodes
}
