//! Every node's neighbours in two flat arrays.

use crate::NodeId;

/// Group `2v` holds the successors of node `v`, and group `2v + 1` its predecessors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Adjacency {
    offsets: Vec<u32>,
    neighbours: Vec<NodeId>,
}

impl Adjacency {
    /// Each group keeps the order of the edges.
    pub(crate) fn new(nodes: usize, edges: &[(usize, usize)]) -> Self {
        let mut offsets = vec![0_u32; 2 * nodes + 1];
        for &(from, to) in edges {
            offsets[2 * from] += 1;
            offsets[2 * to + 1] += 1;
        }
        let mut end = 0;
        for offset in &mut offsets {
            end += *offset;
            *offset = end;
        }
        // Filling each group from its end leaves every offset at its group's start.
        let mut neighbours = vec![NodeId(0); 2 * edges.len()];
        for &(from, to) in edges.iter().rev() {
            let mut place = |group: usize, neighbour: usize| {
                let offset = &mut offsets[group];
                *offset -= 1;
                neighbours[*offset as usize] = NodeId(neighbour as u32);
            };
            place(2 * from, to);
            place(2 * to + 1, from);
        }
        Self { offsets, neighbours }
    }

    #[inline]
    pub(crate) fn successors(&self, node: NodeId) -> &[NodeId] {
        self.group(2 * node.index())
    }

    #[inline]
    pub(crate) fn predecessors(&self, node: NodeId) -> &[NodeId] {
        self.group(2 * node.index() + 1)
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.neighbours.len() / 2
    }

    #[inline]
    fn group(&self, group: usize) -> &[NodeId] {
        &self.neighbours[self.offsets[group] as usize..self.offsets[group + 1] as usize]
    }
}
