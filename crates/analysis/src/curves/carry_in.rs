//! The paper's carry-in bound, which is due to Fonseca et al. (RTNS 2017).

use dagrta_model::Dag;

use super::Curve;
use crate::signed;

/// `carry_in(x)`: the work in the last `x` ticks of the schedule in which every node runs for its
/// WCET as soon as it is ready.
pub(crate) fn carry_in(dag: &Dag) -> Curve {
    let span = signed(dag.span());
    let mut slope_changes = Vec::with_capacity(2 * dag.node_count());
    for node in dag.nodes() {
        slope_changes.push((span - signed(dag.earliest_finish(node)), 1));
        slope_changes.push((span - signed(dag.earliest_start(node)), -1));
    }
    slope_changes.sort_unstable_by_key(|&(x, _)| x);
    let mut curve = Curve::starting_at(0, dag.node_count());
    let mut running = 0;
    for (x, change) in slope_changes {
        curve.rise_to(x, running);
        running += change;
    }
    curve
}
