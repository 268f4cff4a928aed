//! The paper's carry-in bound, which is due to Fonseca et al. (RTNS 2017).

use dagrta_model::Dag;

use super::Curve;
use crate::arithmetic::Time;

/// `carry_in(x)`: the work in the last `x` ticks of the schedule in which every node runs for its
/// WCET as soon as it is ready.
pub(crate) fn carry_in(dag: &Dag) -> Curve {
    let before_the_end = |node| Time::of(dag.span()) - Time::of(dag.earliest_finish(node));
    Curve::of_runs(dag.nodes().map(|node| (before_the_end(node), Time::of(dag.wcet(node)))))
}
