//! Node ids to positions, and edges to pairs of them.

use std::collections::HashMap;

use dagrta_model::{Dag, NodeId, Ticks};

use crate::error::{listed, quoted};
use crate::graph::{Edge, Graph, Node};
use crate::natural::natural_key;
use crate::{Decimal, Error, ErrorKind};

/// Edges that the check of indirect edges may follow. Those left unchecked stay, which is harmless.
const IMPLICATION_BUDGET: usize = 10_000_000;

pub(super) struct Structure {
    /// Of each edge of the graph, and then of each indirect one.
    pub ends: Vec<(usize, usize)>,
    /// The task's edges: sorted, distinct and free of cycles.
    pub edges: Vec<(usize, usize)>,
}

impl Structure {
    /// Also sorts the nodes, so that their order in the file changes no result.
    pub(super) fn new(graph: &mut Graph) -> Result<Self, Error> {
        graph.nodes.sort_by_cached_key(|node| natural_key(node.id.trim()));
        let ids = Ids::new(&graph.nodes)?;
        let all_edges = graph.edges.iter().chain(&graph.indirect_edges);
        let ends = all_edges.map(|edge| ids.ends(edge)).collect::<Result<Vec<_>, _>>()?;
        let (direct, indirect) = ends.split_at(graph.edges.len());
        let mut dag = unit_dag(graph, direct)?;
        let needed = not_implied(&dag, indirect);
        if !needed.is_empty() {
            dag = unit_dag(graph, &[direct, &needed].concat())?;
        }
        let edges = dag.edges().map(|(from, to)| (from.index(), to.index())).collect();
        Ok(Self { ends, edges })
    }
}

struct Ids<'a> {
    by_text: HashMap<&'a str, usize>,
    /// So that an edge to `1.0` finds node `1`. `None` where two nodes have the number.
    by_number: HashMap<Decimal, Option<usize>>,
}

impl<'a> Ids<'a> {
    fn new(nodes: &'a [Node]) -> Result<Self, Error> {
        let mut ids = Self { by_text: HashMap::new(), by_number: HashMap::new() };
        for (position, node) in nodes.iter().enumerate() {
            if let Some(first) = ids.by_text.insert(node.id.trim(), position) {
                let (id, first) = (quoted(&node.id), nodes[first].line);
                let problem = format!("the id {id} is used twice, first on line {first}");
                return Err(Error::invalid(node.line, problem));
            }
            if let Ok(number) = node.id.parse() {
                ids.by_number.entry(number).and_modify(|one| *one = None).or_insert(Some(position));
            }
        }
        Ok(ids)
    }

    fn ends(&self, edge: &Edge) -> Result<(usize, usize), Error> {
        let position = |id: &str| {
            let by_number = || *self.by_number.get(&id.parse().ok()?)?;
            self.by_text.get(id.trim()).copied().or_else(by_number).ok_or_else(|| {
                let [from, to, id] = [&edge.from, &edge.to, id].map(quoted);
                Error::invalid(
                    edge.line,
                    format!("in the edge {from} → {to}, there is no node {id}"),
                )
            })
        };
        Ok((position(&edge.from)?, position(&edge.to)?))
    }
}

/// With a WCET of 1 on every node, a node's earliest start is its depth.
fn unit_dag(graph: &Graph, edges: &[(usize, usize)]) -> Result<Dag, Error> {
    Dag::new(graph.nodes.iter().map(|_| Ticks::new(1)), edges.iter().copied()).map_err(|cause| {
        let error = match cause {
            dagrta_model::Error::Cycle(cycle) => {
                let around = cycle.iter().chain(cycle.first());
                let ids = listed(around.map(|node| quoted(&graph.nodes[node.index()].id)), " → ");
                Error::new(ErrorKind::Invalid, format!("has a cycle, which no DAG may: {ids}"))
            }
            _ if graph.nodes.is_empty() => Error::new(ErrorKind::Invalid, cause),
            _ => Error::new(ErrorKind::Limit, cause),
        };
        error.on_line(graph.line)
    })
}

/// Dropping an edge that no path implies would make the bounds too small.
fn not_implied(dag: &Dag, indirect: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let nodes: Vec<NodeId> = dag.nodes().collect();
    let mut visited_for = vec![None; nodes.len()];
    let mut budget = IMPLICATION_BUDGET;
    let mut has_path = |edge @ (from, to): (usize, usize)| {
        let mut pending = vec![nodes[from]];
        while let Some(node) = pending.pop().filter(|_| budget > 0) {
            budget = budget.saturating_sub(dag.successors(node).len());
            for &next in dag.successors(node) {
                if next == nodes[to] {
                    return true;
                }
                let is_earlier = dag.earliest_start(next) < dag.earliest_start(nodes[to]);
                if is_earlier && visited_for[next.index()].replace(edge) != Some(edge) {
                    pending.push(next);
                }
            }
        }
        false
    };
    let mut needed = indirect.to_vec();
    needed.sort_unstable();
    needed.dedup();
    needed.retain(|&edge| !has_path(edge));
    needed
}
