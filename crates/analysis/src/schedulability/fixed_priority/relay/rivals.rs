//! The nodes of a task's own jobs that can run on a pool while one of them waits there.

use dagrta_model::{Dag, NodeId, Task, Ticks};
use smallvec::SmallVec;

use crate::arithmetic::Work;
use crate::ranks::NodeSets;

/// Whose nodes: those of the same job, or of a pipeline's earlier or later ones.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Same,
    Earlier,
    Later,
}

/// A row of bits for each side, one after another.
pub(super) type Rows = SmallVec<[u64; 3]>;

pub(super) struct Rivals {
    words: usize,
    /// By node. One that takes no time never waits, and has none.
    rows: Vec<Rows>,
    nodes: Vec<NodeId>,
}

impl Rivals {
    /// `None` if the DAG is too large.
    pub(super) fn of(task: &Task, pools: usize) -> Option<Self> {
        let dag = task.dag();
        let ancestors = NodeSets::ancestors(dag)?;
        let descendants = NodeSets::descendants(dag);
        let words = dag.node_count().div_ceil(64);
        let sides = if task.is_pipeline() { 3 } else { 1 };
        let has_work = |node: &NodeId| dag.wcet(*node) > Ticks::ZERO;
        let mut on_pool = vec![0_u64; pools * words];
        for node in dag.nodes().filter(has_work) {
            on_pool[dag.pool(node) * words + node.index() / 64] |= 1 << (node.index() % 64);
        }
        let rows_of = |node: NodeId| {
            let mut rows = Rows::from_elem(0, sides * words);
            for word in (0..words).filter(|_| has_work(&node)) {
                let itself = u64::from(word == node.index() / 64) << (node.index() % 64);
                let others = on_pool[dag.pool(node) * words + word] & !itself;
                let before = ancestors.row(node)[word];
                let after = descendants.row(node)[word];
                for (side, kept_out) in
                    [before | after, before, after].into_iter().take(sides).enumerate()
                {
                    rows[side * words + word] = others & !kept_out;
                }
            }
            rows
        };
        Some(Self { words, rows: dag.nodes().map(rows_of).collect(), nodes: dag.nodes().collect() })
    }

    /// Adds a node's rivals to `rows`, and returns the work of those in the same job that are new.
    #[inline]
    pub(super) fn add_to(&self, rows: &mut Rows, node: NodeId, dag: &Dag) -> Work {
        let more = &self.rows[node.index()];
        if rows.is_empty() {
            rows.resize(more.len(), 0);
        }
        let mut work = Work(0);
        for (word, (known, more)) in rows.iter_mut().zip(more).enumerate() {
            let mut new = if word < self.words { more & !*known } else { 0 };
            while new != 0 {
                work = work
                    + Work::of(dag.wcet(self.nodes[64 * word + new.trailing_zeros() as usize]));
                new &= new - 1;
            }
            *known |= more;
        }
        work
    }

    /// For two nodes with work on one pool.
    pub(super) fn are_unordered(&self, node: NodeId, other: NodeId) -> bool {
        self.rows[node.index()][other.index() / 64] >> (other.index() % 64) & 1 == 1
    }

    /// Those of `rows` that are not in `known`. Either may be empty.
    pub(super) fn members(
        &self,
        rows: &[u64],
        side: Side,
        known: &[u64],
    ) -> impl Iterator<Item = NodeId> {
        (0..self.words).flat_map(move |word| {
            let of =
                |rows: &[u64]| rows.get(side as usize * self.words + word).copied().unwrap_or(0);
            let mut bits = of(rows) & !of(known);
            std::iter::from_fn(move || {
                let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
                bits &= bits - 1;
                Some(self.nodes[64 * word + lowest])
            })
        })
    }
}
