//! The gains of `chain_flow` for a small DAG, in fixed arrays and with hardly a branch.
//!
//! A chain may skip nodes, so each node is in at most one, and the flow is just each node's neighbours in its
//! chain. Bellman-Ford sweeps find the path that gains most: forwards along the edges, taking up nodes that
//! are in no chain, and backwards along the chains, leaving nodes out.

use dagrta_model::Dag;

use crate::arithmetic::Time;

const SLOTS: usize = 64;
const SINK: u8 = 62;
/// The source, as the neighbour before a chain's first node.
const NONE: u8 = 63;
const MAX_EDGES: usize = 256;

/// A path as one number, so that the better of two is their maximum: its gain, then the fewer steps, which keeps
/// it from going round in circles, and last the node that it comes from.
type Path = i64;
const GAIN: Path = 1 << 16;
const STEP: Path = 1 << 8;
const MAX_WORK: u64 = 1 << 44;
const FROM_SOURCE: Path = GAIN - STEP + NONE as Path;
const NO_PATH: Path = i64::MIN / 4;

/// The remainder spares a check of the bounds.
fn slot(node: u8) -> usize {
    usize::from(node) % SLOTS
}

/// The path, one step longer, as it leaves `node`.
fn leaving(path: Path, node: u8) -> Path {
    (path & -STEP).wrapping_sub(STEP) | Path::from(node)
}

/// Nodes are numbered in topological order.
struct SmallFlow {
    nodes: u8,
    /// Sorted by their tails, with one from each sink to [`SINK`].
    edges: Vec<(u8, u8)>,
    wcets: [Path; SLOTS],
    /// What a path gains by taking the node up, or [`NO_PATH`] if it is in a chain.
    to_take: [Path; SLOTS],
    before: [u8; SLOTS],
    after: [u8; SLOTS],
}

/// `P_2 − P_1, P_3 − P_2, …` until the chains hold all the work, unless the DAG is too large.
pub(super) fn later_gains(dag: &Dag) -> Option<Vec<Time>> {
    if dag.node_count() > SINK.into() || dag.edge_count() > MAX_EDGES || dag.work().get() > MAX_WORK
    {
        return None;
    }
    let mut flow = SmallFlow::new(dag);
    let mut uncovered = dag.work().get() as i64 - flow.add_chain();
    let mut gains = Vec::with_capacity(dag.node_count());
    while uncovered > 0 {
        let holds_all = |to_take: &Path| *to_take == uncovered * GAIN;
        let is_one_node = flow.to_take[..flow.nodes.into()].iter().any(holds_all);
        let gain = if is_one_node { uncovered } else { flow.add_chain() };
        gains.push(Time(gain));
        uncovered -= gain;
    }
    Some(gains)
}

impl SmallFlow {
    fn new(dag: &Dag) -> Self {
        let mut numbers = [0; SLOTS];
        let mut wcets = [0; SLOTS];
        for (number, &node) in (0..).zip(dag.topological_order()) {
            numbers[node.index()] = number;
            wcets[slot(number)] = dag.wcet(node).get() as Path * GAIN;
        }
        let mut edges = Vec::with_capacity(dag.edge_count() + dag.node_count());
        for (from, &node) in (0..).zip(dag.topological_order()) {
            edges.extend(dag.successors(node).iter().map(|next| (from, numbers[next.index()])));
            if dag.successors(node).is_empty() {
                edges.push((from, SINK));
            }
        }
        let nodes = dag.node_count() as u8;
        Self { nodes, edges, wcets, to_take: wcets, before: [NONE; SLOTS], after: [SINK; SLOTS] }
    }

    /// Returns the gain.
    fn add_chain(&mut self) -> i64 {
        // The best paths to each node's start along the edges, to its end from the next in its chain, and to its start at all.
        let mut along_edges = [FROM_SOURCE; SLOTS];
        let mut along_chain = [NO_PATH; SLOTS];
        let mut to_start = [FROM_SOURCE; SLOTS];
        for sweep in 0.. {
            let mut has_changed = sweep == 0;
            for node in (0..self.nodes).rev() {
                let left_out = along_chain[slot(node)].wrapping_sub(self.wcets[slot(node)]);
                to_start[slot(node)] = along_edges[slot(node)].max(left_out);
                let before = self.before[slot(node)];
                let back = leaving(to_start[slot(node)], before);
                has_changed |= (back > along_chain[slot(before)]) & (before != NONE);
                along_chain[slot(before)] = back;
            }
            if !has_changed {
                break;
            }
            for &(from, to) in &self.edges {
                let past = along_edges[slot(from)];
                let taken_up = leaving(past, from).wrapping_add(self.to_take[slot(from)]);
                let best = past.max(taken_up).max(along_chain[slot(from)]);
                along_edges[slot(to)] = along_edges[slot(to)].max(best);
            }
        }
        to_start[slot(SINK)] = along_edges[slot(SINK)];
        self.reroute(&to_start);
        to_start[slot(SINK)] / GAIN
    }

    /// Follows the best path back from the sink.
    fn reroute(&mut self, to_start: &[Path; SLOTS]) {
        let mut node = SINK;
        loop {
            let from = to_start[slot(node)] as u8;
            self.before[slot(node)] = if from == node { NONE } else { from };
            if from == NONE {
                return;
            }
            let was_in_chain = self.to_take[slot(from)] == NO_PATH;
            self.to_take[slot(from)] = if from == node { self.wcets[slot(node)] } else { NO_PATH };
            let was_next = std::mem::replace(&mut self.after[slot(from)], node);
            node = if was_in_chain { was_next } else { from };
        }
    }
}

#[cfg(test)]
mod tests {
    use dagrta_model::Ticks;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::curves::chain_flow::ChainFlow;

    #[test]
    fn the_gains_are_those_of_the_general_flow() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for _ in 0..20_000 {
            let most_nodes = [6, 20, usize::from(SINK)][random.random_range(0..3)];
            let nodes = random.random_range(1..=most_nodes);
            let most = [1, 3, 100, MAX_WORK / 64][random.random_range(0..4)];
            let wcets: Vec<_> = (0..nodes)
                .map(|node| Ticks::new(random.random_range(u64::from(node == 0)..=most)))
                .collect();
            let chance = random.random_range(0.0..5.0) / nodes.max(5) as f64;
            let shift = random.random_range(0..nodes);
            let pairs = (0..nodes).flat_map(|to| {
                (0..to).map(move |from| ((from + shift) % nodes, (to + shift) % nodes))
            });
            let dag = Dag::new(wcets, pairs.filter(|_| random.random_bool(chance))).unwrap();
            let mut general = ChainFlow::new(&dag);
            let expected =
                std::iter::repeat_with(|| Time(general.next_gain())).take_while(|gain| gain.0 > 0);
            assert_eq!(later_gains(&dag), Some(expected.collect()), "{dag:?}");
        }
    }
}
