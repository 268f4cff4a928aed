//! This project's own test, not peer reviewed; `docs/chain.md` has the proofs.
//!
//! A job is delayed only in ticks in which all `m` processors are busy, and a narrow DAG cannot
//! fill many processors in few ticks. The bound is `R = L + b − 1` for the least `b ≥ 1` with
//!
//! ```text
//! own(b) + Σ min(W_i(R), env_i(b, n_i)) < m·b
//! ```

use dagrta_model::Ticks;

use super::dga;
use crate::fixed_point::Search;
use crate::ramp::Ramp;
use crate::{Analysis, Error, Interferer, Profile, ticks};

/// `chain`: the tightest test here. No bound is above that of [`Dga`](crate::Dga).
#[derive(Clone, Copy, Debug)]
pub struct Chain;

impl Analysis for Chain {
    fn name(&self) -> &str {
        "chain"
    }

    fn label(&self) -> &str {
        "Chain"
    }

    fn is_safe(&self) -> bool {
        true
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        // Each interference is at least U_i·b, so (m − U)·R ≥ (m − U)·b ≥ 1.
        let search = Search { start: task.span(), spare_work: 1 };
        // On whole numbers, x < m·b is x + 1 − m ≤ m·(R − L).
        let own = |response| Ok(task.cover()?.own(full_ticks(task, response)).plus(1 - task.m()));
        search.run(task, higher, own, |other, response| interference(task, other, response))
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(ticks(interference(task, other, task.deadline().max(task.span()))?.value))
    }
}

/// `b`: a job that is unfinished after `response` ticks has met at least this many full ticks.
fn full_ticks(task: &Profile, response: i64) -> i64 {
    response - task.span() + 1
}

fn interference(task: &Profile, other: &Interferer, response: i64) -> Result<Ramp, Error> {
    let jobs = (response + other.response - 2) / other.profile.period() + 1;
    // The ramp holds `jobs` fixed, which is safe because a longer window only has more.
    let in_full_ticks = other.profile.cover()?.envelope_of_jobs(full_ticks(task, response), jobs);
    Ok(dga::workload(other, response)?.lower(in_full_ticks))
}
