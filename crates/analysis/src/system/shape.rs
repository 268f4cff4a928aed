//! What follows from a task's DAG alone, and so is shared by all systems that hold the task.

use std::sync::{Mutex, OnceLock, PoisonError};

use dagrta_model::Task;

use crate::arithmetic::{Rate, Time, Work};
use crate::curves::{ChainCover, Chains, Curve, carry_in};
use crate::ranks::Paths;
use crate::{Error, Solver};

#[derive(Debug, Default)]
pub(super) struct Shape {
    pub solver: Solver,
    chains: Mutex<Chains>,
    /// CBC's optimum for each window.
    pub optima: OnceLock<Result<Vec<i64>, Error>>,
    carry_in: OnceLock<Curve>,
    paths: OnceLock<Option<Paths>>,
}

/// Each method must be given the same DAG and ranks.
impl Shape {
    pub(super) fn new(solver: Solver) -> Self {
        Self { solver, ..Self::default() }
    }

    pub(super) fn carry_in(&self, task: &Task) -> &Curve {
        self.carry_in.get_or_init(|| carry_in(task.dag()))
    }

    pub(super) fn paths(&self, task: &Task) -> Option<&Paths> {
        self.paths.get_or_init(|| Paths::new(task)).as_ref()
    }

    /// The cover by at most this many chains.
    pub(super) fn cover(&self, task: &Task, most_chains: usize) -> Result<ChainCover, Error> {
        if self.solver == Solver::Cbc {
            return self.solve_with_cbc(task, most_chains);
        }
        let mut chains = self.chains.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(chains.cover(task.dag(), most_chains))
    }

    /// The envelope through CBC's optima, once a cover has been made from them.
    pub(super) fn solved_envelope(&self) -> Option<Curve> {
        let optima = self.optima.get()?.as_ref().ok()?;
        let mut envelope = Curve::starting_at(Work(optima[0]), 0);
        for (window, pair) in (1..).zip(optima.windows(2)) {
            envelope.rise_to(Time(window), Rate(pair[1] - pair[0]));
        }
        Some(envelope)
    }

    #[cfg(feature = "cbc")]
    fn solve_with_cbc(&self, task: &Task, most_chains: usize) -> Result<ChainCover, Error> {
        let solve = || crate::curves::integer_program::solve_every_window(task);
        let optima = self.optima.get_or_init(solve).as_ref().map_err(Error::clone)?;
        Ok(ChainCover::from_envelope(task.dag(), most_chains, optima))
    }

    #[cfg(not(feature = "cbc"))]
    fn solve_with_cbc(&self, _: &Task, _: usize) -> Result<ChainCover, Error> {
        Err(Error::CbcUnavailable)
    }
}
