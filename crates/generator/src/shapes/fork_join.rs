//! Nested fork-join graphs after Melani et al. (ECRTS 2015), with or without conditional branches.

use rand::RngExt;

use super::graph::Graph;
use crate::{Error, Random, Settings, Shape};

const MAX_DRAWS: usize = 10_000;

pub(super) fn draw(settings: &Settings, random: &mut Random) -> Result<Graph, Error> {
    for _ in 0..MAX_DRAWS {
        let mut nest = Nest {
            settings,
            stages: Vec::new(),
            edges: Vec::new(),
            conditionals: Vec::new(),
            branch_of: Vec::new(),
            branch: 0,
        };
        if nest.fork(0, random).is_some() && settings.nodes.contains(&(nest.stages.len() as u64)) {
            if settings.edge_probability > 0.0 {
                nest.add_cross_edges(random);
            }
            return Ok(nest.into_graph());
        }
    }
    Err(Error::Setting {
        key: "nodes",
        problem: format!(
            "was not met by {MAX_DRAWS} fork-join DAGs in a row; widen it, or change `depth`, \
             `branches` or `fork_probability`"
        ),
    })
}

struct Nest<'a> {
    settings: &'a Settings,
    /// Per node: forks count up from 0, plain nodes are at `depth`, joins end at `2 × depth`.
    stages: Vec<u64>,
    edges: Vec<(usize, usize)>,
    conditionals: Vec<(usize, usize)>,
    /// Per node: the first node of the innermost conditional branch that holds it, or 0.
    branch_of: Vec<usize>,
    /// The same, for the nodes that are being added.
    branch: usize,
}

impl Nest<'_> {
    fn add_node(&mut self, stage: u64) -> Option<usize> {
        self.stages.push(stage);
        self.branch_of.push(self.branch);
        (self.stages.len() as u64 <= *self.settings.nodes.end()).then(|| self.stages.len() - 1)
    }

    /// Adds a fork, its branches and its join. `None` means that the graph grew too large.
    fn fork(&mut self, level: u64, random: &mut Random) -> Option<(usize, usize)> {
        let depth = self.settings.depth;
        let fork = self.add_node(level)?;
        let join = self.add_node(2 * depth - level)?;
        let is_choice = self.settings.shape == Shape::Conditional
            && random.random_bool(self.settings.conditional_probability);
        if is_choice {
            self.conditionals.push((fork, join));
        }
        let branches =
            if is_choice { 2 } else { random.random_range(self.settings.branches.clone()) };
        for _ in 0..branches {
            self.branch = if is_choice { self.stages.len() } else { self.branch_of[fork] };
            let nests = level + 1 < depth && random.random_bool(self.settings.fork_probability);
            let (first, last) = if nests {
                self.fork(level + 1, random)?
            } else {
                self.add_node(depth).map(|node| (node, node))?
            };
            self.edges.extend([(fork, first), (last, join)]);
        }
        Some((fork, join))
    }

    /// Offers an edge to each pair that is not yet ordered and leads to a later stage, unless it
    /// would enter or leave a conditional branch, or add one.
    fn add_cross_edges(&mut self, random: &mut Random) {
        let nodes = self.stages.len();
        let mut successors = vec![Vec::new(); nodes];
        for &(from, to) in &self.edges {
            successors[from].push(to);
        }
        let by_stage = self.by_stage();
        let mut reaches = vec![Vec::new(); nodes];
        // Late stages come first, so that all that a target reaches is already known.
        for &from in by_stage.iter().rev() {
            let mut reached = vec![false; nodes];
            for &to in &successors[from] {
                mark_reached(&mut reached, to, &reaches[to]);
            }
            let is_begin = self.conditionals.iter().any(|&(begin, _)| begin == from);
            for &to in by_stage
                .iter()
                .filter(|&&to| !is_begin && self.branch_of[to] == self.branch_of[from])
            {
                let open = self.stages[from] < self.stages[to] && !reached[to];
                if open && random.random_bool(self.settings.edge_probability) {
                    self.edges.push((from, to));
                    mark_reached(&mut reached, to, &reaches[to]);
                }
            }
            reaches[from] = reached;
        }
    }

    fn by_stage(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = (0..self.stages.len()).collect();
        nodes.sort_by_key(|&node| self.stages[node]);
        nodes
    }

    fn into_graph(self) -> Graph {
        let mut index = vec![0; self.stages.len()];
        for (position, node) in self.by_stage().into_iter().enumerate() {
            index[node] = position;
        }
        let renumbered =
            |pairs: &[(usize, usize)]| pairs.iter().map(|&(a, b)| (index[a], index[b])).collect();
        Graph {
            nodes: index.len(),
            edges: renumbered(&self.edges),
            conditionals: renumbered(&self.conditionals),
        }
    }
}

fn mark_reached(reached: &mut [bool], target: usize, beyond: &[bool]) {
    reached[target] = true;
    reached.iter_mut().zip(beyond).for_each(|(here, there)| *here |= there);
}
