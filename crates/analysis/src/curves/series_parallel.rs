//! Relaxes any DAG to a series-parallel one, in linear time, as Fonseca et al.'s bound needs.
//!
//! Nodes are placed level by level from the sources. A placed node without a successor yet is a
//! *tip*: the end of an open branch of some fork. Each node keeps the edge from the tip among its
//! predecessors that ends last, its *anchor*. The nodes that share an anchor also keep the edges
//! from other tips that precede them all, as far as joining those tips respects the nesting.

use dagrta_model::{Dag, NodeId};

/// The fork of all sources. It is never closed.
const ROOT: usize = 0;

#[derive(Clone, Copy, Default)]
struct Fork {
    parent: usize,
    open_branches: usize,
    /// Scratch for one join: branches all of whose tips take part.
    joining_branches: usize,
    /// Scratch for one join: the nearest enclosing fork that stays open, once this one closes.
    joins_at: Option<usize>,
}

struct Nesting<'a> {
    dag: &'a Dag,
    forks: Vec<Fork>,
    /// For each tip, the fork at which its branch began.
    tips: Vec<Option<usize>>,
    /// Scratch for one join: how many of its targets each node precedes.
    targets_preceded: Vec<usize>,
    edges: Vec<(usize, usize)>,
}

/// A series-parallel DAG with the same nodes that orders no new pair. A DAG whose order is
/// already series-parallel keeps it.
pub(crate) fn series_parallel(dag: &Dag) -> Result<Dag, dagrta_model::Error> {
    let depths = dag.depths();
    let mut nodes: Vec<NodeId> = dag.nodes().collect();
    nodes.sort_by_key(|node| depths[node.index()]);
    let mut nesting = Nesting {
        dag,
        forks: vec![Fork::default()],
        tips: depths.iter().map(|&depth| (depth == 0).then_some(ROOT)).collect(),
        targets_preceded: vec![0; nodes.len()],
        edges: Vec::with_capacity(dag.edge_count()),
    };
    // A single sink follows everything, so it takes every tip that is left.
    let has_one_sink = nodes.iter().filter(|&&node| dag.successors(node).is_empty()).count() == 1;
    let sink = if has_one_sink && nodes.len() > 1 { nodes.pop() } else { None };
    for level in nodes.chunk_by(|a, b| depths[a.index()] == depths[b.index()]).skip(1) {
        nesting.place(level);
    }
    if let Some(sink) = sink {
        let tips = (0..dag.node_count()).filter(|&node| nesting.tips[node].is_some());
        nesting.edges.extend(tips.map(|tip| (tip, sink.index())));
    }
    Dag::new(dag.nodes().map(|node| dag.wcet(node)), nesting.edges)
}

impl Nesting<'_> {
    fn place(&mut self, level: &[NodeId]) {
        // A predecessor on the level before is still a tip, so every node finds an anchor.
        let mut anchored: Vec<_> =
            level.iter().filter_map(|&v| Some((self.anchor_of(v)?, v))).collect();
        anchored.sort_unstable();
        // Anchors stop being tips first, so that no other join can take one away.
        let groups: Vec<_> = anchored
            .chunk_by(|a, b| a.0 == b.0)
            .filter_map(|group| Some((group, self.tips[group[0].0.index()].take()?)))
            .collect();
        for (group, fork) in groups {
            let targets: Vec<NodeId> = group.iter().map(|&(_, target)| target).collect();
            let mut offered = self.tips_before_all(&targets);
            offered.push((group[0].0, fork));
            let joined_at = self.join(&mut offered, fork);
            for (tip, _) in offered {
                self.tips[tip.index()] = None;
                self.edges.extend(targets.iter().map(|target| (tip.index(), target.index())));
            }
            self.open_branches(&targets, joined_at);
        }
    }

    fn anchor_of(&self, node: NodeId) -> Option<NodeId> {
        let tips = self.dag.predecessors(node).iter().filter(|p| self.tips[p.index()].is_some());
        tips.copied().max_by_key(|&tip| self.dag.earliest_finish(tip))
    }

    fn tips_before_all(&mut self, targets: &[NodeId]) -> Vec<(NodeId, usize)> {
        let predecessors = || targets.iter().flat_map(|&target| self.dag.predecessors(target));
        let mut tips = Vec::new();
        for &node in predecessors() {
            self.targets_preceded[node.index()] += 1;
            if self.targets_preceded[node.index()] == targets.len() {
                tips.extend(self.tips[node.index()].map(|fork| (node, fork)));
            }
        }
        predecessors().for_each(|node| self.targets_preceded[node.index()] = 0);
        tips
    }

    /// Keeps those of the `offered` tips that can join the anchor's branch, and returns the fork
    /// at which the joined branch begins. A branch leaves its fork only if all its siblings do.
    fn join(&mut self, offered: &mut Vec<(NodeId, usize)>, anchor_fork: usize) -> usize {
        let mut touched = Vec::new();
        let mut closing = Vec::new();
        for &(_, mut index) in offered.iter() {
            loop {
                touched.push(index);
                let fork = &mut self.forks[index];
                fork.joining_branches += 1;
                if index == ROOT || fork.joining_branches < fork.open_branches {
                    break;
                }
                closing.push(index);
                index = fork.parent;
            }
        }
        // A fork closes after those inside it, so in reverse its parent is already settled.
        for &index in closing.iter().rev() {
            self.forks[index].joins_at = Some(self.joins_at(self.forks[index].parent));
        }
        let joined_at = self.joins_at(anchor_fork);
        offered.retain(|&(_, fork)| self.joins_at(fork) == joined_at);
        if joined_at != ROOT {
            self.forks[joined_at].open_branches -= self.forks[joined_at].joining_branches - 1;
        }
        for index in touched {
            self.forks[index].joining_branches = 0;
            self.forks[index].joins_at = None;
        }
        joined_at
    }

    fn joins_at(&self, fork: usize) -> usize {
        self.forks[fork].joins_at.unwrap_or(fork)
    }

    /// One target continues the branch; several fork it.
    fn open_branches(&mut self, targets: &[NodeId], mut fork: usize) {
        if targets.len() > 1 {
            self.forks.push(Fork { parent: fork, open_branches: targets.len(), ..Fork::default() });
            fork = self.forks.len() - 1;
        }
        targets.iter().for_each(|target| self.tips[target.index()] = Some(fork));
    }
}

#[cfg(test)]
mod tests {
    use dagrta_generator::{Generator, Point, Settings, Shape, Utilization};
    use dagrta_model::{Dag, Processors, Ticks};
    use proptest::prelude::*;

    use super::series_parallel;
    use crate::reference::seeded;
    use crate::reference::strategies::{dag, series_parallel_dag};
    use crate::reference::tick_by_tick::order;

    /// An order is series-parallel exactly if no four nodes are ordered like the letter N.
    fn is_series_parallel(before: &[Vec<bool>]) -> bool {
        let nodes = || 0..before.len();
        let pairs =
            || nodes().flat_map(|a| nodes().map(move |b| (a, b))).filter(|&(a, b)| before[a][b]);
        let apart = |a: usize, b: usize| a != b && !before[a][b] && !before[b][a];
        !pairs().any(|(a, c)| {
            pairs().any(|(b, d)| before[b][c] && apart(a, b) && apart(a, d) && apart(c, d))
        })
    }

    fn assert_relaxes(dag: &Dag) {
        let relaxed = series_parallel(dag).unwrap();
        let (old, new) = (order(dag), order(&relaxed));
        assert!(is_series_parallel(&new));
        assert!(new.concat().iter().zip(old.concat()).all(|(&new, old)| old || !new));
        assert_eq!(old == new, is_series_parallel(&old));
        for node in dag.nodes() {
            assert_eq!(relaxed.wcet(node), dag.wcet(node));
            assert_eq!(relaxed.predecessors(node).is_empty(), dag.predecessors(node).is_empty());
        }
    }

    proptest! {
        #![proptest_config(seeded(3_000))]
        #[test]
        fn any_dag_becomes_series_parallel_with_no_new_ordering(dag in dag(12, 9)) {
            assert_relaxes(&dag);
        }

        #[test]
        fn a_series_parallel_dag_keeps_its_order(dag in series_parallel_dag()) {
            prop_assert_eq!(order(&series_parallel(&dag).unwrap()), order(&dag));
        }
    }

    #[test]
    fn works_on_every_generated_shape() {
        let point = Point::new(Processors::new(4).unwrap(), Utilization::ONE).with_tasks(Some(200));
        for shape in [Shape::Gnp, Shape::ForkJoin, Shape::Layered] {
            let set =
                Generator::new(Settings::for_shape(shape), 1).unwrap().task_set(point, 0).unwrap();
            set.tasks().iter().for_each(|task| assert_relaxes(task.dag()));
        }
    }

    #[test]
    fn a_cross_edge_goes_and_a_loose_end_is_tied_to_the_sink() {
        let relaxed = |edges: &[(usize, usize)]| {
            let dag = Dag::new([1, 2, 9, 1, 1, 1].map(Ticks::new), edges.iter().copied()).unwrap();
            let relaxed = series_parallel(&dag).unwrap();
            relaxed.edges().map(|(a, b)| (a.index(), b.index())).collect::<Vec<_>>()
        };
        let nested = [(0, 1), (0, 2), (1, 3), (2, 4), (3, 5), (4, 5)];
        assert_eq!(relaxed(&[&nested[..], &[(1, 4)]].concat()), nested);
        let tied = [(0, 1), (0, 2), (1, 5), (2, 3), (2, 4), (3, 5), (4, 5)];
        assert_eq!(relaxed(&[&nested[..], &[(2, 3)]].concat()), tied);
    }
}
