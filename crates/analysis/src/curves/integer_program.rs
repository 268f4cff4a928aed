//! The paper's integer program for the carry-out workload, solved by CBC.
//!
//! Numbers in comments are those of the paper's constraints. Nothing here uses the flow.

use coin_cbc::{Col, Model, Sense};
use dagrta_model::{Dag, Task};

use crate::Error;

/// CBC takes a value within 10⁻⁶ of a whole number for whole. Below this much work, no such
/// slip in an `A` is worth a tick.
const MAX_WORK: u64 = 200_000;

/// The optimum for each window from 0 to `L`, past which it stays at `C`.
pub(crate) fn solve_every_window(task: &Task) -> Result<Vec<i64>, Error> {
    let name = || task.name().to_owned();
    if task.dag().work().get() > MAX_WORK {
        return Err(Error::TooLargeForCbc { task: name(), limit: MAX_WORK });
    }
    (0..=task.dag().span().get())
        .map(|window| {
            optimum(&program(task.dag(), window))
                .ok_or_else(|| Error::NotOptimal { task: name(), window })
        })
        .collect()
}

fn optimum(program: &Model) -> Option<i64> {
    let solution = program.solve();
    solution.raw().is_proven_optimal().then(|| solution.raw().obj_value().round() as i64)
}

fn program(dag: &Dag, window: u64) -> Model {
    let mut model = Model::default();
    model.set_log_level(0);
    model.set_parameter("logLevel", "0");
    model.set_parameter("slogLevel", "0");
    model.set_obj_sense(Sense::Maximize);
    let delta = window as f64;
    let mut starts_and_times = Vec::new();
    for node in dag.nodes() {
        // No node need start later than it does when all run for their WCETs.
        let latest = dag.earliest_start(node).get();
        let x = integer(&mut model, dag.wcet(node).get()); // 1
        let w = integer(&mut model, dag.wcet(node).get());
        let s = integer(&mut model, latest);
        let m = integer(&mut model, window); // 7
        let a = model.add_binary();
        model.set_obj_coeff(w, 1.0);
        at_most(&mut model, &[(w, 1.0), (x, -1.0)], 0.0); // 2
        at_most(&mut model, &[(w, 1.0), (m, -1.0)], 0.0); // 6
        // 8, M ≤ (Δ − S)·A, as M ≤ Δ·A and M ≤ Δ − S + overshoot·(1 − A).
        let overshoot = latest.saturating_sub(window) as f64;
        at_most(&mut model, &[(m, 1.0), (a, -delta)], 0.0);
        at_most(&mut model, &[(m, 1.0), (s, 1.0), (a, overshoot)], delta + overshoot);
        starts_and_times.push((s, x));
    }
    // 3 to 5, per edge: adding these along a path gives that path's constraint.
    for (from, to) in dag.edges() {
        let (s, x) = starts_and_times[from.index()];
        let (next_s, _) = starts_and_times[to.index()];
        at_most(&mut model, &[(s, 1.0), (x, 1.0), (next_s, -1.0)], 0.0);
    }
    model
}

fn integer(model: &mut Model, most: u64) -> Col {
    let column = model.add_integer();
    model.set_col_upper(column, most as f64);
    column
}

fn at_most(model: &mut Model, terms: &[(Col, f64)], limit: f64) {
    let row = model.add_row();
    model.set_row_upper(row, limit);
    for &(column, weight) in terms {
        model.set_weight(row, column, weight);
    }
}

#[cfg(test)]
mod tests {
    use dagrta_model::{Dag, Ticks};

    #[test]
    fn a_solve_that_proves_no_optimum_gives_no_value() {
        let mut program = super::program(&Dag::new([Ticks::new(3)], []).unwrap(), 2);
        assert_eq!(super::optimum(&program), Some(2));
        let column = program.cols().next().unwrap();
        super::at_most(&mut program, &[(column, 1.0)], -1.0);
        assert_eq!(super::optimum(&program), None);
    }
}
