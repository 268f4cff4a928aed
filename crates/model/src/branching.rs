//! The conditional structure of a DAG (Melani et al., ECRTS 2015).

use crate::{NodeId, Ticks};

/// A choice: each job runs exactly one of the branches between these two nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditional {
    /// Each of its successors begins a branch.
    pub begin: NodeId,
    /// Where the branches meet again.
    pub end: NodeId,
    /// The most work in any one branch.
    pub heaviest_branch: Ticks,
}

/// What one successor of a conditional's begin reaches before its end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// Its position in [`Dag::conditionals`](crate::Dag::conditionals).
    pub conditional: usize,
    /// The successor.
    pub first: NodeId,
    /// The most work that a job does in it.
    pub work: Ticks,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branching {
    /// Sorted by their begins.
    pub conditionals: Vec<Conditional>,
    pub branches: Vec<Branch>,
    /// For each node, the innermost branch that holds it.
    pub branch_of: Vec<Option<usize>>,
    pub heaviest_job: Ticks,
}

/// The parts of a graph that the nesting depends on.
pub(crate) struct Shape<'a> {
    pub order: &'a [NodeId],
    pub wcets: &'a [Ticks],
    pub predecessors: &'a dyn Fn(NodeId) -> &'a [NodeId],
}

impl Branching {
    /// `pairs` are sorted, and have distinct begins. The error is a node at which they fail to nest.
    pub(crate) fn new(shape: &Shape, pairs: &[(NodeId, NodeId)]) -> Result<Self, NodeId> {
        let conditional = |&(begin, end)| Conditional { begin, end, heaviest_branch: Ticks::ZERO };
        let mut branching = Self {
            conditionals: pairs.iter().map(conditional).collect(),
            branches: Vec::new(),
            branch_of: vec![None; shape.order.len()],
            heaviest_job: Ticks::ZERO,
        };
        branching.place_nodes(shape)?;
        branching.weigh(shape);
        Ok(branching)
    }

    pub(crate) fn conditional_at(&self, begin: NodeId) -> Option<usize> {
        self.conditionals.binary_search_by_key(&begin, |conditional| conditional.begin).ok()
    }

    /// Every edge into a node must put it in the same branch.
    fn place_nodes(&mut self, shape: &Shape) -> Result<(), NodeId> {
        let mut reaches_its_end = Vec::new();
        for &node in shape.order {
            let mut place = None;
            for &before in (shape.predecessors)(node) {
                let mut branch = self.branch_of[before.index()];
                if let Some(conditional) = self.conditional_at(before) {
                    self.branches.push(Branch { conditional, first: node, work: Ticks::ZERO });
                    reaches_its_end.push(false);
                    branch = Some(self.branches.len() - 1);
                } else if let Some(inner) = branch {
                    let Conditional { begin, end, .. } =
                        self.conditionals[self.branches[inner].conditional];
                    if end == node {
                        reaches_its_end[inner] = true;
                        branch = self.branch_of[begin.index()];
                    }
                }
                if place.replace(branch).is_some_and(|other| other != branch) {
                    return Err(node);
                }
            }
            self.branch_of[node.index()] = place.flatten();
        }
        let open = reaches_its_end.iter().position(|&reaches| !reaches);
        open.map_or(Ok(()), |branch| Err(self.branches[branch].first))
    }

    /// Backwards, so that a branch is complete when its first node is reached.
    fn weigh(&mut self, shape: &Shape) {
        for &node in shape.order.iter().rev() {
            let chosen =
                self.conditional_at(node).map(|own| self.conditionals[own].heaviest_branch);
            let work = shape.wcets[node.index()].get() + chosen.unwrap_or_default().get();
            let Some(branch) =
                self.branch_of[node.index()].map(|branch| &mut self.branches[branch])
            else {
                self.heaviest_job = Ticks::new(self.heaviest_job.get() + work);
                continue;
            };
            branch.work = Ticks::new(branch.work.get() + work);
            let heaviest = &mut self.conditionals[branch.conditional].heaviest_branch;
            *heaviest = branch.work.max(*heaviest);
        }
    }
}
