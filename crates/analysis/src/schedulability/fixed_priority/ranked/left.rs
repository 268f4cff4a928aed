//! The most work that a ranked job has left at age `y`.
//!
//! The carry-in lemma does not hold here, as low-ranked nodes can lag. But each node `v` has ended
//! by some `F_v ≤ R`, and runs one tick at a time. With `R′` the bound of `calm`, if there is one,
//!
//! ```text
//! left(y) = min( m·(R − y),  Σ_v clamp(F_v − y, 0, C_v),  carry_in(R′ − y) )
//! ```

use crate::arithmetic::{Rate, TICK, Time, Work};
use crate::curves::Curve;
use crate::ranks::Paths;
use crate::schedulability::fixed_priority::calm::{HigherTask, PassingWindow};
use crate::schedulability::fixed_priority::chain::jobs_in_window;
use crate::workload::Higher;
use crate::{Error, Profile};

/// `left(R − x)` as a curve in `x`.
pub(super) fn tail(
    task: &Profile,
    paths: &Paths,
    higher: &[HigherTask],
    end: PassingWindow,
    in_any_order: Option<Time>,
) -> Result<Curve, Error> {
    let dag = task.task().dag();
    let m = task.m();
    let r = end.window;
    let interference = interference(higher, end)?;
    let node_end = |node| {
        let ends = paths
            .to(node)
            .iter()
            .map(|path| path.length + interference.outrun_after(m, path.delay) - TICK);
        ends.fold(Time(0), Time::max).min(r)
    };
    let runs = dag.nodes().map(|node| (r - node_end(node), Time::of(dag.wcet(node))));
    let by_nodes = Curve::of_runs(runs).capped(Work(0), m);
    Ok(match in_any_order {
        Some(later) => by_nodes.min(&task.carry_in().stretched(later - r, 1, 1)),
        None => by_nodes,
    })
}

/// `I(R, b)` as a curve in `b`. A path that ends within `R` meets no more than this.
pub(in crate::schedulability::fixed_priority) fn interference(
    higher: &[HigherTask],
    end: PassingWindow,
) -> Result<Curve, Error> {
    let mut changes = Vec::with_capacity(8 * higher.len());
    let mut at_zero = Work(0);
    for other in higher {
        let jobs = jobs_in_window(other.bounded(), end.window);
        let in_window = other.workload(end.window)?.value;
        at_zero = at_zero
            + other.bounded().profile.cover()?.add_capped_envelope(jobs, in_window, &mut changes);
    }
    let sum = Curve::of_slope_changes(at_zero, changes);
    Ok(match end.work_above {
        Some(most) => sum.capped(most, Rate(0)),
        None => sum,
    })
}
