//! The `chain` test.
//!
//! **Assumes** global fixed priority, and any deadlines. Every conditional branch counts.
//!
//! **Source:** this project; it is not peer reviewed. `docs/appendix/proof-of-chain.md` has the proofs.
//!
//! A job is delayed only in *full* ticks, in which all `m` processors are busy, and a narrow DAG
//! cannot fill many processors in few ticks. **The bound** is `R = L + b − 1` for the least number
//! `b ≥ 1` of full ticks that the work at hand cannot fill:
//!
//! ```text
//! own(b) + Σ min(W_i(R), env_i(b, n_i)) < m·b          n_i = ⌈(R + R_i − 1) / T_i⌉
//! ```

use std::ops::RangeInclusive;

use dagrta_model::{Scheduler, Ticks};

use super::dga;
use crate::arithmetic::{Ramp, TICK, Time, Work};
use crate::interface::{Checker, Equation, TopDown};
use crate::search::{WindowSearch, over_busy_window};
use crate::workload::{Higher, TermOf, Terms};
use crate::{About, DeadlineModel, Error, Interferer, Profile, Test};

/// `chain`: charges only the work that fits into the ticks in which a job is delayed. No bound is above that of `dga`.
pub const CHAIN: &dyn Test = &TopDown {
    about: About {
        is_default: true,
        look: Some(3),
        checker: Some(Checker::Chain),
        ..About::proof("chain", "Chain", Scheduler::FixedPriority, DeadlineModel::Any)
    },
    equation: Chain,
};

pub(crate) struct Chain;

impl Equation for Chain {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let terms = &Terms::new(TermOf::Chain, higher);
        let end_of =
            |jobs, windows| least_window(task, Delayed::Jobs(jobs), terms, dga::workload, windows);
        Ok(over_busy_window(task, end_of)?.map(Time::ticks))
    }

    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        let r = task.deadline().max(task.span());
        let b = Delayed::Jobs(1).full_ticks(task, r);
        Ok(dga::workload(other, r)?.lower(envelope(other, r, b)?).value.ticks())
    }
}

/// The least `R` among `windows` that passes the test, with `w` for `W_i`.
#[inline]
pub(super) fn least_window<'a, T: Higher<'a>>(
    task: &Profile,
    delayed: Delayed,
    terms: &Terms<T>,
    w: impl Fn(&T, Time) -> Result<Ramp, Error>,
    windows: RangeInclusive<Time>,
) -> Result<Option<Time>, Error> {
    let m = task.m();
    let interference = |other: &T, r, b| Ok(w(other, r)?.lower(envelope(other.bounded(), r, b)?));
    // Each task above does at least U_i·b, so (m − U)·R ≥ (m − U)·b ≥ 1.
    WindowSearch { task, higher: terms.higher, spare_work: Work(1) }.least(windows, |r, demand| {
        let b = delayed.full_ticks(task, r);
        terms.add(demand.of(delayed.own(task, b)?), interference, [r, b], m * b)?;
        Ok(demand.less_than(m, b))
    })
}

/// What must end within the window.
#[derive(Clone, Copy)]
pub(super) enum Delayed {
    /// This many jobs, one after another.
    Jobs(i64),
    /// One path of a job, and the job's other work that can keep it waiting.
    Path { length: Time, delay: Work },
}

impl Delayed {
    /// `b`: what is unfinished after `r` ticks has met at least this many full ticks.
    #[inline]
    pub(super) fn full_ticks(self, task: &Profile, r: Time) -> Time {
        match self {
            Self::Jobs(jobs) => r - jobs * task.span() + TICK,
            Self::Path { length, .. } => r - length + TICK,
        }
    }

    /// `own(b)`: the task's own work in `b` full ticks, which counts against it.
    #[inline]
    pub(super) fn own(self, task: &Profile, b: Time) -> Result<Ramp, Error> {
        match self {
            Self::Jobs(jobs) => task.own_work(b, jobs),
            Self::Path { delay, .. } => Ok(delay.into()),
        }
    }
}

/// `n_i`: the jobs of a task that can touch a window of `r` ticks.
#[inline]
pub(super) fn jobs_in_window(other: &Interferer, r: Time) -> i64 {
    let reach = r + other.response - TICK;
    if reach <= other.period { 1 } else { reach.div_ceil(other.period) }
}

/// `env_i(b, n_i)`. Its ramp holds `n_i` fixed, which is safe because a longer window only has more.
#[inline]
fn envelope(other: &Interferer, r: Time, b: Time) -> Result<Ramp, Error> {
    let jobs = jobs_in_window(other, r);
    if b >= jobs * other.span {
        return Ok((jobs * other.work).into());
    }
    Ok(other.profile.cover()?.envelope_of_jobs(b, jobs))
}
