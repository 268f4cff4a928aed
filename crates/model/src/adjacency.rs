//! Every node's neighbours in two flat arrays.

use crate::NodeId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Adjacency {
    offsets: Vec<u32>,
    neighbours: Vec<NodeId>,
}

impl Adjacency {
    /// Groups `(node, neighbour)` pairs by node, keeping their order.
    pub(crate) fn new<Pairs>(nodes: usize, pairs: Pairs) -> Self
    where
        Pairs: DoubleEndedIterator<Item = (usize, usize)> + ExactSizeIterator + Clone,
    {
        let mut offsets = vec![0_u32; nodes + 1];
        for (node, _) in pairs.clone() {
            offsets[node] += 1;
        }
        for node in 0..nodes {
            offsets[node + 1] += offsets[node];
        }
        // Filling each group from its end leaves every offset at its group's start.
        let mut neighbours = vec![NodeId(0); pairs.len()];
        for (node, neighbour) in pairs.rev() {
            offsets[node] -= 1;
            neighbours[offsets[node] as usize] = NodeId(neighbour as u32);
        }
        Self { offsets, neighbours }
    }

    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> &[NodeId] {
        let at = node.index();
        &self.neighbours[self.offsets[at] as usize..self.offsets[at + 1] as usize]
    }

    pub(crate) fn pair_count(&self) -> usize {
        self.neighbours.len()
    }
}
