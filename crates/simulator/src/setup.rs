//! What is simulated: tasks, processors and a scheduler.

use std::cmp::Reverse;

use dagrta_model::{Dag, NodeId, Scheduler, Task};

#[derive(Clone, Debug)]
pub(crate) struct Setup<'a> {
    /// From the highest priority down.
    pub tasks: Vec<&'a Task>,
    pub processors: usize,
    pub scheduler: Scheduler,
    /// Under the ranked scheduler, each task's nodes' ranks by index.
    pub node_ranks: Vec<Vec<u32>>,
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
