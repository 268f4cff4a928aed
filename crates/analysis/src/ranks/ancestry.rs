//! Which nodes precede which, as one row of bits for each node.

use dagrta_model::{Dag, NodeId};

/// The rows take quadratic memory, and their users quadratic time.
const MAX_NODES: usize = 2_000;
const MAX_EDGES: usize = 20_000;

/// A set of nodes for each node.
#[derive(Clone)]
pub(crate) struct NodeSets {
    words: usize,
    bits: Vec<u64>,
}

impl NodeSets {
    /// Each node's ancestors, unless the DAG is too large.
    pub(crate) fn ancestors(dag: &Dag) -> Option<Self> {
        let is_small = dag.node_count() <= MAX_NODES && dag.edge_count() <= MAX_EDGES;
        is_small.then(|| Self::reached(dag, dag.topological_order().iter(), Dag::predecessors))
    }

    pub(crate) fn descendants(dag: &Dag) -> Self {
        Self::reached(dag, dag.topological_order().iter().rev(), Dag::successors)
    }

    fn reached<'a>(
        dag: &Dag,
        order: impl Iterator<Item = &'a NodeId>,
        neighbours: fn(&Dag, NodeId) -> &[NodeId],
    ) -> Self {
        let words = dag.node_count().div_ceil(64);
        let mut bits = vec![0; words * dag.node_count()];
        for &node in order {
            for neighbour in neighbours(dag, node) {
                let own = words * node.index();
                let other = words * neighbour.index();
                (0..words).for_each(|word| bits[own + word] |= bits[other + word]);
                bits[own + neighbour.index() / 64] |= 1 << (neighbour.index() % 64);
            }
        }
        Self { words, bits }
    }

    /// For each node, the others up to its own level that are in neither its set nor that of `other`.
    pub(super) fn no_later_in_neither<'a>(
        mut self,
        other: &Self,
        levels: impl Iterator<Item = &'a [NodeId]>,
    ) -> Self {
        let mut so_far = vec![0_u64; self.words];
        for level in levels {
            level.iter().for_each(|node| so_far[node.index() / 64] |= 1 << (node.index() % 64));
            for node in level {
                let first = self.words * node.index();
                for (word, at) in (first..).take(self.words).enumerate() {
                    self.bits[at] = so_far[word] & !self.bits[at] & !other.bits[at];
                }
                self.bits[first + node.index() / 64] &= !(1 << (node.index() % 64));
            }
        }
        self
    }

    pub(crate) fn row(&self, node: NodeId) -> &[u64] {
        &self.bits[self.words * node.index()..][..self.words]
    }

    pub(crate) fn contains(&self, node: NodeId, member: NodeId) -> bool {
        self.bits[self.words * node.index() + member.index() / 64] >> (member.index() % 64) & 1 == 1
    }

    /// The indices in the set of `node` that are not in that of `without`.
    pub(super) fn members(
        &self,
        node: NodeId,
        without: Option<NodeId>,
    ) -> impl Iterator<Item = usize> {
        (0..self.words).flat_map(move |word| {
            let word_of = |node: NodeId| self.bits[self.words * node.index() + word];
            let first = word_of(node) & !without.map_or(0, word_of);
            let remaining =
                std::iter::successors(Some(first), |&bits| Some(bits & bits.wrapping_sub(1)));
            remaining
                .take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }
}
