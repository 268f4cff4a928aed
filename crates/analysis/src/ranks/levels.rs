//! Ranks as the priority levels of threads.

use dagrta_model::{NodeId, Task, Ticks};

use super::NodeSets;

/// For each node, a level from 0 down that carries out the task's own ranks, with as few levels as
/// will do. Only nodes that have work, and can be ready together, need to differ.
///
/// All are 0 without ranks, and in a DAG so large that [`Ranked`](crate::Ranked) relies on none.
pub fn fewest_levels(task: &Task) -> Vec<u32> {
    let (dag, mut levels) = (task.dag(), vec![0; task.dag().node_count()]);
    let Some((ranks, ancestors)) = task.ranks().zip(NodeSets::ancestors(dag)) else {
        return levels;
    };
    let mut nodes: Vec<_> = dag.nodes().filter(|&node| dag.wcet(node) > Ticks::ZERO).collect();
    nodes.sort_by_key(|node| ranks[node.index()]);
    for (position, &node) in nodes.iter().enumerate() {
        let goes_first = |&&other: &&NodeId| {
            ranks[other.index()] < ranks[node.index()]
                && !ancestors.contains(node, other)
                && !ancestors.contains(other, node)
        };
        let below =
            nodes[..position].iter().filter(goes_first).map(|other| levels[other.index()] + 1);
        levels[node.index()] = below.max().unwrap_or(0);
    }
    levels
}
