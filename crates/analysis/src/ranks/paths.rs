//! The ranks of a DAG's nodes, and how long each path can be kept waiting by the others.
//!
//! A node's *rivals* rank as high or higher, and are neither its ancestors nor its descendants. A path's
//! *delay* is the WCET of its first node's rivals, plus, for each edge `u → v`, that of the rivals
//! of `v` that are not rivals of `u`.

use std::cmp::Reverse;
use std::ops::Range;

use dagrta_model::{Dag, NodeId, Task};

use super::NodeSets;
use crate::arithmetic::{Time, Work};

/// More are merged into ones that are at least as long and as delayed.
const MAX_PATHS_KEPT: usize = 8;

/// The nodes from the highest rank down: by the longest path through each, and then by index.
pub(crate) fn long_paths_first(dag: &Dag) -> Vec<NodeId> {
    let mut through = vec![Time(0); dag.node_count()];
    for &node in dag.topological_order().iter().rev() {
        let from = |&next: &NodeId| through[next.index()] - Time::of(dag.earliest_start(next));
        through[node.index()] = Time::of(dag.earliest_finish(node))
            + dag.successors(node).iter().map(from).max().unwrap_or_default();
    }
    let mut nodes: Vec<NodeId> = dag.nodes().collect();
    nodes.sort_by_key(|node| Reverse(through[node.index()]));
    nodes
}

/// By the task's own ranks if it has any, and otherwise with long paths first.
pub(crate) fn highest_first(task: &Task) -> Vec<NodeId> {
    let Some(ranks) = task.ranks() else { return long_paths_first(task.dag()) };
    let mut nodes: Vec<NodeId> = task.dag().nodes().collect();
    nodes.sort_by_key(|node| ranks[node.index()]);
    nodes
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path {
    pub length: Time,
    pub delay: Work,
}

/// For each node, the paths from a source to it that no other beats in both length and delay.
#[derive(Debug)]
pub(crate) struct Paths {
    paths: Vec<Path>,
    to_node: Vec<Range<usize>>,
    to_sinks: Vec<Path>,
}

impl Paths {
    /// `None` if the DAG is too large.
    pub(crate) fn new(task: &Task) -> Option<Self> {
        let dag = task.dag();
        let ancestors = NodeSets::ancestors(dag)?;
        let order = highest_first(task);
        let is_tie = |a: &NodeId, b: &NodeId| {
            task.ranks().is_some_and(|ranks| ranks[a.index()] == ranks[b.index()])
        };
        let rivals =
            ancestors.no_later_in_neither(&NodeSets::descendants(dag), order.chunk_by(is_tie));
        let wcets: Vec<Work> = dag.nodes().map(|node| Work::of(dag.wcet(node))).collect();
        let mut all = Self {
            paths: Vec::with_capacity(2 * wcets.len()),
            to_node: vec![0..0; wcets.len()],
            to_sinks: Vec::new(),
        };
        let mut candidates = Vec::new();
        for &node in dag.topological_order() {
            let step = |before: Option<NodeId>| {
                let delay =
                    rivals.members(node, before).fold(Work(0), |sum, rival| sum + wcets[rival]);
                // No path can meet more work than there is.
                move |path: &Path| Path {
                    length: path.length + Time::of(dag.wcet(node)),
                    delay: (path.delay + delay).min(Work::of(dag.work())),
                }
            };
            if dag.predecessors(node).is_empty() {
                candidates.push(step(None)(&Path::default()));
            }
            for &before in dag.predecessors(node) {
                candidates.extend(all.to(before).iter().map(step(Some(before))));
            }
            keep_the_worst(&mut candidates);
            if dag.successors(node).is_empty() {
                all.to_sinks.extend(&candidates);
            }
            all.to_node[node.index()] = all.paths.len()..all.paths.len() + candidates.len();
            all.paths.append(&mut candidates);
        }
        keep_the_worst(&mut all.to_sinks);
        Some(all)
    }

    pub(crate) fn to(&self, node: NodeId) -> &[Path] {
        &self.paths[self.to_node[node.index()].clone()]
    }

    pub(crate) fn to_sinks(&self) -> &[Path] {
        &self.to_sinks
    }
}

/// Leaves the paths by falling length and rising delay.
fn keep_the_worst(paths: &mut Vec<Path>) {
    paths.sort_unstable_by_key(|&path| Reverse(path));
    paths.dedup_by(|shorter, longer| shorter.delay <= longer.delay);
    while paths.len() > MAX_PATHS_KEPT {
        let loss = |&second: &usize| {
            let longer = paths[second - 1];
            let shorter = paths[second];
            i128::from((longer.length - shorter.length).0)
                * i128::from((shorter.delay - longer.delay).0)
        };
        let closest = (1..paths.len()).min_by_key(loss).unwrap_or(1);
        paths[closest - 1].delay = paths.remove(closest).delay;
    }
}

#[cfg(test)]
mod tests {
    use dagrta_model::Ticks;
    use proptest::prelude::*;

    use super::*;
    use crate::reference::{seeded, strategies::dag};

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn merged_paths_beat_all_that_they_stand_for(steps in prop::collection::vec((0..9_i64, -3..9_i64), 1..30)) {
            let mut last = Path { length: Time(300), delay: Work(100) };
            let next = |(shorter, later)| {
                last = Path { length: last.length - Time(shorter), delay: last.delay + Work(later) };
                last
            };
            let all: Vec<Path> = steps.into_iter().map(next).collect();
            let mut kept = all.clone();
            keep_the_worst(&mut kept);
            let beats = |a: &Path, b: &Path| a.length >= b.length && a.delay >= b.delay;
            prop_assert!(all.iter().all(|path| kept.iter().any(|worst| beats(worst, path))));
            let mut unbeaten = all.clone();
            unbeaten.retain(|path| all.iter().all(|other| other == path || !beats(other, path)));
            unbeaten.sort();
            unbeaten.dedup();
            prop_assert_eq!(kept.len(), unbeaten.len().min(MAX_PATHS_KEPT));
        }

        #[test]
        fn nodes_on_longer_paths_rank_higher(dag in dag(9, 9)) {
            // A node that outweighs all others lies on the longest path.
            let through = |node: NodeId| {
                let heavy = dag.with_wcets(|other| Ticks::new(dag.wcet(other).get() + if other == node { 100 } else { 0 }));
                Reverse(heavy.unwrap().span())
            };
            prop_assert!(long_paths_first(&dag).is_sorted_by_key(|&node| (through(node), node)));
        }
    }
}
