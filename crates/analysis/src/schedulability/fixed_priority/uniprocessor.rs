//! The `uniprocessor` test, which is exact.
//!
//! **Assumes** fixed priority on one processor that preempts. It covers any deadlines, and jitter.
//! A job is one block of work `C`, that of its heaviest branches.
//!
//! **Source:** Joseph and Pandya (1986), with the busy window of Lehoczky (1990), the jitter of
//! Tindell et al. (1994), and the search of Audsley (1991).
//!
//! ```text
//! X_q = q·C + Σ_higher ⌈(X_q + J_i)/T_i⌉·C_i          R = max over q of  J + X_q − (q − 1)·T
//! ```
//!
//! The window closes at the first `q` with `J + X_q ≤ q·T`.

use std::cmp::Reverse;

use dagrta_model::{Processors, Scheduler};

use crate::arithmetic::{ONE, Time, Work};
use crate::search::{MAX_SUPPLY, least_utilization};
use crate::witness::{Checker, Record, Size, Term, not_repeated};
use crate::{
    About, BranchModel, Cause, DeadlineModel, Error, Feature, MachineModel, Occasion, Priority,
    Profile, System, Test, Verdict,
};

/// `uniprocessor`: the exact test for one processor, or for each of several pools of one.
#[derive(Clone, Copy, Debug)]
pub struct Uniprocessor;

const POOL_BY_POOL: About =
    About::proof("uniprocessor", "Uniprocessor", Scheduler::FixedPriority, DeadlineModel::Any);

impl Test for Uniprocessor {
    fn about(&self) -> About<'_> {
        // It takes jitter as it is, and so must refuse for itself what it does not cover.
        About {
            machines: MachineModel::Any,
            occasion: Some(Occasion::SingleProcessors),
            branches: BranchModel::Heaviest,
            checker: Some(Checker::Uniprocessor),
            generation: 1,
            ..POOL_BY_POOL
        }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        if let Some(refusal) = system.refusal(POOL_BY_POOL) {
            Ok(refusal)
        } else if system.set().pools().len() > 1 {
            system.pool_by_pool(POOL_BY_POOL, priority, &|pool| pool.test(self, priority))
        } else if system.processors().get() > 1 {
            Ok(Verdict::uncovered(None, Feature::Processors))
        } else {
            let searched = if priority == Priority::Search { search(system)? } else { None };
            verdict(&system.profiles, searched.unwrap_or_else(|| system.order_or_slack(priority)))
        }
    }

    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        system.first_accepting(1..2, |system| system.accepts(self, priority))
    }
}

fn response(task: &Profile, higher: &[&Profile]) -> Result<Option<Time>, Error> {
    response_recording(task, higher, |_| {})
}

/// `job_ends` hears of each `X_q`.
fn response_recording(
    task: &Profile,
    higher: &[&Profile],
    mut job_ends: impl FnMut(Time),
) -> Result<Option<Time>, Error> {
    let all = || higher.iter().copied().chain([task]);
    let add = |sum: u128, task| sum.saturating_add(least_utilization(task));
    if all().fold(0, add) > 1 << 64 {
        return Ok(None);
    }
    let work = task.heaviest_job();
    let period = task.period();
    let jitter = Time::of(task.task().jitter());
    let mut end = Time(0);
    let mut response = Time(0);
    let mut most_jobs = None;
    for q in 1.. {
        let last = (q - 1) * period + task.deadline() - jitter;
        if last.0 > MAX_SUPPLY {
            return Err(task.overflow());
        }
        let mut demand = end + work / ONE;
        while demand > end && demand <= last {
            end = demand;
            task.spend(1 + higher.len())?;
            demand =
                higher.iter().fold(q * work, |sum, other| sum + interference(other, end)) / ONE;
        }
        if demand > last {
            return Ok(None);
        }
        job_ends(end);
        response = response.max(jitter + end - (q - 1) * period);
        if jitter + end <= q * period
            || Some(q) == *most_jobs.get_or_insert_with(|| jobs_in_hyperperiod(task, all()))
        {
            break;
        }
    }
    Ok(Some(response))
}

fn interference(other: &Profile, window: Time) -> Work {
    (window + Time::of(other.task().jitter())).div_ceil(other.period()) * other.heaviest_job()
}

/// At full load the window need never close, but no later job takes longer than one of these.
/// `None` if the hyperperiod is too long to count, or its work does not fit into it.
fn jobs_in_hyperperiod<'a>(
    task: &Profile,
    all: impl Iterator<Item = &'a Profile<'a>> + Clone,
) -> Option<i64> {
    let common_multiple = |multiple: i64, other: &Profile| {
        let mut divisor = multiple;
        let mut rest = other.period().0;
        while rest > 0 {
            rest = std::mem::replace(&mut divisor, rest) % rest;
        }
        (multiple / divisor).checked_mul(other.period().0)
    };
    let hyperperiod = all.clone().try_fold(1, common_multiple)?;
    let work_of = |other: &Profile| {
        i128::from(hyperperiod / other.period().0) * i128::from(other.heaviest_job().0)
    };
    (all.map(work_of).sum::<i128>() <= hyperperiod.into()).then_some(hyperperiod / task.period().0)
}

/// Each level, from the lowest up, goes to the task with the latest deadline that has a bound there.
/// If none has, no order will do.
fn search(system: &System) -> Result<Option<Vec<usize>>, Error> {
    let mut order = system.order_or_slack(Priority::Dm);
    let fits_last = |order: &[usize]| {
        let tasks: Vec<_> = order.iter().map(|&task| &system.profiles[task]).collect();
        Ok::<_, Error>(response(tasks[tasks.len() - 1], &tasks[..tasks.len() - 1])?.is_some())
    };
    'levels: for level in (0..order.len()).rev() {
        for candidate in (0..=level).rev() {
            order[candidate..=level].rotate_left(1);
            if fits_last(&order[..=level])? {
                continue 'levels;
            }
            order[candidate..=level].rotate_right(1);
        }
        return Ok(None);
    }
    Ok(Some(order))
}

fn verdict(tasks: &[Profile], order: Vec<usize>) -> Result<Verdict, Error> {
    let mut verdict = Verdict::new(true);
    let mut higher = Vec::new();
    verdict.bounds = vec![None; tasks.len()];
    for &position in &order {
        let task = &tasks[position];
        let Some(bound) = response(task, &higher)? else {
            let cause = if task.span() > task.deadline().min(task.period()) {
                Cause::LongestPath
            } else if response(task, &[])?.is_none() {
                Cause::OwnWork
            } else {
                // A task above has a bound, so its jobs fit into its periods.
                let charge = |(&other, profile): (&usize, &&Profile)| {
                    (other, interference(profile, task.deadline()).ticks())
                };
                let mut charged: Vec<_> = order.iter().zip(&higher).map(charge).collect();
                charged.sort_by_key(|&(_, work)| Reverse(work));
                Cause::Interference(charged)
            };
            verdict = Verdict { bounds: verdict.bounds, ..Verdict::failed(Some(position), cause) };
            break;
        };
        verdict.bounds[position] = Some(bound.ticks());
        higher.push(task);
    }
    Ok(Verdict { order, ..verdict })
}

/// As `proofs/UniprocessorCheck.v` takes it. The set must be in priority order.
pub(crate) fn witness(system: &System) -> Result<Record, Error> {
    let tasks = Vec::from_iter(&system.profiles);
    let mut bounds = Vec::new();
    let mut witnesses = Vec::new();
    let size = Size::default();
    for (position, task) in tasks.iter().enumerate() {
        let mut ends = Vec::new();
        let record = |end| ends.extend(size.admits(end, 0).then_some(end));
        let bound = response_recording(task, &tasks[..position], record)?;
        size.check()?;
        bounds.push(bound.ok_or_else(not_repeated)?.ticks());
        let last = ends[ends.len() - 1];
        let periods = ends.len() as i64 * task.period();
        let cycle = if Time::of(task.task().jitter()) + last <= periods { last } else { periods };
        witnesses.push(Term::Apply("BusyWindow", vec![Term::list(ends), cycle.into()]));
    }
    Ok(Record { set: system.set().clone(), parts: 1, bounds, witnesses })
}
