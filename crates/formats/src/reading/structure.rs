//! Checks that edges form a DAG, and drops those that say nothing new.

use dagrta_model::{Dag, NodeId, Ticks};
use dagrta_plumbing::{first_few, quoted};

use crate::{Error, ErrorKind};

/// Edges that the check of indirect edges may follow. Those left unchecked stay, which is harmless.
const IMPLICATION_BUDGET: usize = 10_000_000;

/// The task's edges: sorted, distinct and free of cycles.
pub(super) fn distinct_edges(
    ids: &[String],
    mut direct: Vec<(usize, usize)>,
    indirect: &[(usize, usize)],
) -> Result<Vec<(usize, usize)>, Error> {
    if !indirect.is_empty() {
        direct.extend(not_implied(&unit_dag(ids, direct.clone())?, indirect));
    }
    Ok(unit_dag(ids, direct)?.edges().map(|(from, to)| (from.index(), to.index())).collect())
}

/// With a WCET of 1 on every node, a node's earliest start is its depth.
fn unit_dag(ids: &[String], edges: Vec<(usize, usize)>) -> Result<Dag, Error> {
    Dag::new(ids.iter().map(|_| Ticks::new(1)), edges).map_err(|cause| match cause {
        dagrta_model::Error::Cycle(cycle) => {
            let around = cycle.iter().chain(cycle.first());
            let ids = first_few(around.map(|node| quoted(&ids[node.index()])), 12, " → ");
            Error::new(ErrorKind::Invalid, format!("has a cycle, which no DAG may: {ids}"))
        }
        _ if ids.is_empty() => Error::new(ErrorKind::Invalid, cause.to_string()),
        _ => Error::new(ErrorKind::Limit, cause.to_string()),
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
