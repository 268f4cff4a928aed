//! The `calm-edf` test: the bound of `calm`, under global EDF.
//!
//! **Assumes** global EDF, and `D ≤ T`. Every conditional branch counts.
//!
//! **Source:** this project; it is not peer reviewed. The bound on due work is after Chwa et al. (2017).
//! `docs/appendix/proof-of-calm.md` has the proof.
//!
//! **The bound** of task `k` is `R = L + b − 1` for the least `b ≥ 1` with
//!
//! ```text
//! own(b) + min( Σ_{i ≠ k} min(E_i(D_k), env_i(b, n_i)),  X_k ) < m·b
//! ```
//!
//! `due_work` has `E`, and `look_back` has `X`. Each bound assumes the others, so if one task fails, none has a bound.

mod due_work;
mod look_back;

use std::cmp::Reverse;

use dagrta_model::Scheduler;

use self::due_work::Assumed;
use crate::arithmetic::{Ramp, TICK, Time, Work};
use crate::search::{Demand, Fit, WindowSearch, least_utilization, overshot};
use crate::{About, Cause, DeadlineModel, Error, Interferer, Priority, System, Test, Verdict};

/// After these, a bound that rises is [`overshot`].
const EXACT_ROUNDS: usize = 4;

/// `calm-edf`: the bound of [`Calm`](crate::Calm), under global EDF.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CalmEdf;

impl Test for CalmEdf {
    fn about(&self) -> About<'_> {
        About {
            is_tightest: true,
            ..About::proof("calm-edf", "Calm", Scheduler::Edf, DeadlineModel::Constrained)
        }
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let profiles = &system.profiles;
        if let Some(k) = profiles.iter().position(|task| task.span() > task.deadline()) {
            return Ok(Verdict::failed(Some(k), Cause::LongestPath));
        }
        if let Some(k) = profiles.iter().position(|task| task.work() > task.m() * task.deadline()) {
            return Ok(Verdict::failed(Some(k), Cause::OwnWork));
        }
        if profiles.iter().map(least_utilization).sum::<u128>()
            > u128::from(system.processors().get()) << 64
        {
            return Ok(Verdict::failed(
                None,
                Cause::Condition("the utilization exceeds the processors"),
            ));
        }

        // All bounds start at the spans, and are valid once a round raises none of them.
        let mut tasks: Vec<_> =
            profiles.iter().map(|task| Assumed { task, bound: task.span() }).collect();
        let mut bounds: Vec<_> = tasks.iter().map(|task| task.bound).collect();
        for outer in 0_usize.. {
            // `X` costs the most, so it is found anew only once the bounds have settled with the last.
            let after_calm_instant = look_back::work_in_windows(&tasks)?;
            let mut inner = 0;
            loop {
                let late_round = outer.max(inner).saturating_sub(EXACT_ROUNDS);
                let mut has_risen = false;
                for k in 0..tasks.len() {
                    let Some(bound) = least_bound(&tasks, k, bounds[k], after_calm_instant[k])?
                    else {
                        return Ok(failure(&tasks, k));
                    };
                    bounds[k] = bound;
                    if bound > tasks[k].bound {
                        tasks[k].bound = overshot(bound, late_round).min(profiles[k].deadline());
                        has_risen = true;
                    }
                }
                if !has_risen {
                    break;
                }
                inner += 1;
            }
            if inner == 0 {
                break;
            }
        }
        Ok(Verdict::with_bounds(bounds.into_iter().map(Time::ticks)))
    }
}

/// The least `R` from `first` on that passes the test. `x` is `X_k`, if some rate has given one.
fn least_bound(
    tasks: &[Assumed],
    k: usize,
    first: Time,
    x: Option<Work>,
) -> Result<Option<Time>, Error> {
    let task = tasks[k].task;
    let search = WindowSearch::<Interferer> { task, higher: &[], spare_work: Work(0) };
    let full_ticks = |r: Time| r - task.span() + TICK;
    let fits_beside = |work: Work, r: Time, demand: &mut Demand| -> Result<Fit, Error> {
        Ok(demand.of(task.own_work(full_ticks(r), 1)? + work).less_than(task.m(), full_ticks(r)))
    };
    let by_calm_instant = match x {
        Some(x) => search.least(first..=task.deadline(), |r, demand| fits_beside(x, r, demand))?,
        None => None,
    };
    let last = by_calm_instant.map_or(task.deadline(), |r| r - TICK);
    let by_chains = search.least(first..=last, |r, demand| {
        let b = full_ticks(r);
        let others = tasks[..k].iter().chain(&tasks[k + 1..]);
        demand
            .of(task.own_work(b, 1)?)
            .plus_each(others, |other| interference(other, task.deadline(), r, b))?;
        Ok(demand.less_than(task.m(), b))
    })?;
    Ok(by_chains.or(by_calm_instant))
}

/// `min(E_i(D_k), env_i(b, n_i))`. A job counts towards `n_i` only if it meets the window and is due in time.
#[inline]
fn interference(other: &Assumed, deadline: Time, r: Time, b: Time) -> Result<Ramp, Error> {
    let task = other.task;
    let reach = (r - TICK).min(deadline - task.deadline()) + other.bound;
    let jobs = reach.div_ceil(task.period());
    if jobs <= 0 {
        return Ok(Work(0).into());
    }
    let envelope = if b >= jobs * task.span() {
        (jobs * task.work()).into()
    } else {
        task.cover()?.envelope_of_jobs(b, jobs)
    };
    Ok(envelope.lower(other.due_work(deadline).into()))
}

fn failure(tasks: &[Assumed], k: usize) -> Verdict {
    let others = tasks.iter().enumerate().filter(|&(i, _)| i != k);
    let mut charged: Vec<_> =
        others.map(|(i, other)| (i, other.due_work(tasks[k].task.deadline()).ticks())).collect();
    charged.retain(|(_, work)| work.get() > 0);
    charged.sort_by_key(|&(_, work)| Reverse(work));
    Verdict::failed(
        Some(k),
        if charged.is_empty() { Cause::OwnWork } else { Cause::Interference(charged) },
    )
}
