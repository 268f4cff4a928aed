//! The `uniprocessor` test. It is exact for tasks that share nothing.
//!
//! **Assumes** fixed priority on one processor. It covers any deadlines, jitter, ties, blocking, locks, and nodes that
//! are not preempted.
//! A job is one block of work `C`, that of its heaviest branches.
//!
//! **Source:** Joseph and Pandya (1986), with the busy window of Lehoczky (1990), the jitter of
//! Tindell et al. (1994), the search of Audsley (1991), and the last stretch of Davis et al. (2007).
//!
//! ```text
//! X_q(F) = B + q·C − (F − 1) + Σ_higher ⌈(X_q + J_i)/T_i⌉·C_i
//! R      = max over q of  J + X_q(F) + (F − 1) − (q − 1)·T
//! ```
//!
//! `B` is all blocking by lower tasks, and `F` the last stretch of a job that is not preempted. Tasks of equal
//! priority count as higher. The window closes at the first `q` with `J + X_q(1) ≤ q·T`.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use dagrta_model::{Dag, Pool, Processors, Scheduler, Task, TaskSet, Ticks};

use crate::arithmetic::{ONE, TICK, Time, Work};
use crate::curves::ChainCover;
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
            covers_sharing: true,
            ..POOL_BY_POOL
        }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let pools = system.pools();
        if pools.iter().any(|pool| !pool.preempts())
            && pools.iter().all(|pool| pool.preempts() || pool.processors().get() == 1)
        {
            system.beside(&with_preempting_pools(system.set(), &pools)?, |marked| {
                marked.test(self, priority)
            })
        } else if let Some(refusal) = system.refusal(POOL_BY_POOL) {
            Ok(refusal)
        } else if system.set().pools().len() > 1 {
            system.pool_by_pool(POOL_BY_POOL, priority, &|pool| pool.test(self, priority))
        } else if system.processors().get() > 1 {
            Ok(Verdict::uncovered(None, Feature::Processors))
        } else {
            let searched = if priority == Priority::Search { search(system)? } else { None };
            verdict(system, searched.unwrap_or_else(|| system.order_or_slack(priority)), priority)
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

/// The same set, in which the nodes say for themselves that they are not preempted.
fn with_preempting_pools(set: &TaskSet, pools: &[Pool]) -> Result<TaskSet, Error> {
    let marked = |task: &Task| {
        let dag = task.dag();
        task.with_dag(dag.clone().with_non_preemptive(|node| {
            !dag.is_preemptive(node) || !pools[dag.pool(node)].preempts()
        }))
    };
    let preempting = pools.iter().map(|pool| Pool::new(pool.name(), pool.processors()));
    Ok(TaskSet::on_pools(set.tasks().iter().map(marked).collect(), preempting.collect())?)
}

/// `B`: the stated blocking, one lower node that is not preempted, and the sections of lower nodes that asked before the window opened.
fn blocking(task: &Profile, higher: &[&Profile], lower: &[&Profile]) -> Result<i128, Error> {
    let mut kept = Time(0);
    let mut sections = 0;
    let users = higher.iter().copied().chain([task]);
    let wanted = LazyCell::new(|| {
        users
            .flat_map(|user| user.task().dag().sections())
            .map(|section| &section.lock)
            .collect::<BTreeSet<_>>()
    });
    for dag in lower.iter().map(|other| other.task().dag()) {
        kept = dag
            .non_preemptive_nodes()
            .iter()
            .map(|&node| Time::of(dag.wcet(node)) - TICK)
            .fold(kept, Time::max);
        if dag.sections().is_empty() {
            continue;
        }
        task.spend(dag.node_count())?;
        let longest = |node| {
            dag.sections_of(node)
                .iter()
                .filter(|section| wanted.contains(&section.lock))
                .map(|section| section.hold)
                .max()
                .unwrap_or_default()
        };
        let mut holds: Vec<_> =
            dag.nodes().map(longest).filter(|&hold| hold > Ticks::ZERO).collect();
        holds.sort_unstable_by_key(|&hold| Reverse(hold));
        let width = if holds.len() > 1 {
            ChainCover::by_flow(&dag.with_wcets(longest)?, holds.len()).width()
        } else {
            1
        };
        sections += holds.iter().take(width).map(|hold| i128::from(hold.get())).sum::<i128>();
    }
    Ok(i128::from(task.task().blocking().get()) + i128::from(kept.0) + sections)
}

/// `F`.
fn last_stretch(dag: &Dag) -> Time {
    if dag.non_preemptive_nodes().is_empty() || !dag.conditionals().is_empty() {
        return TICK;
    }
    let unbroken = |sink| if dag.is_preemptive(sink) { TICK } else { Time::of(dag.wcet(sink)) };
    dag.nodes()
        .filter(|&node| dag.successors(node).is_empty())
        .map(unbroken)
        .min()
        .unwrap_or(TICK)
        .max(TICK)
}

fn response(
    task: &Profile,
    higher: &[&Profile],
    lower: &[&Profile],
) -> Result<Option<Time>, Error> {
    match blocking(task, higher, lower)? {
        blocking if blocking > task.deadline().0.into() => Ok(None),
        blocking => response_recording(task, higher, Work(blocking as i64), |_| {}),
    }
}

/// `job_ends` hears of each `X_q(1)`.
fn response_recording(
    task: &Profile,
    higher: &[&Profile],
    blocking: Work,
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
    let unbroken = last_stretch(task.task().dag()) - TICK;
    for q in 1.. {
        let last = (q - 1) * period + task.deadline() - jitter;
        if last.0 > MAX_SUPPLY {
            return Err(task.overflow());
        }
        // The least solution from `first` on, or else some time past `last`.
        let solve = |own: Work, first: Time, last: Time| {
            let (mut window, mut demand) = (Time(0), first);
            while demand > window && demand <= last {
                window = demand;
                task.spend(1 + higher.len())?;
                demand =
                    higher.iter().fold(own, |sum, other| sum + interference(other, window)) / ONE;
            }
            Ok::<_, Error>(demand)
        };
        let own = blocking + q * work;
        let finish =
            solve(own - ONE * unbroken, end + work / ONE - unbroken, last - unbroken)? + unbroken;
        if finish > last {
            return Ok(None);
        }
        // Work that arrives during the last stretch keeps the window open. The next job fails if that lasts past its deadline.
        end = if unbroken > Time(0) { solve(own, finish, last + period)? } else { finish };
        if end > last + period {
            return Ok(None);
        }
        job_ends(end);
        response = response.max(jitter + finish - (q - 1) * period);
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
    let fits_at = |order: &[usize], level: usize| {
        let tasks: Vec<_> = order.iter().map(|&task| &system.profiles[task]).collect();
        Ok::<_, Error>(response(tasks[level], &tasks[..level], &tasks[level + 1..])?.is_some())
    };
    'levels: for level in (0..order.len()).rev() {
        for candidate in (0..=level).rev() {
            order[candidate..=level].rotate_left(1);
            if fits_at(&order, level)? {
                continue 'levels;
            }
            order[candidate..=level].rotate_right(1);
        }
        return Ok(None);
    }
    Ok(Some(order))
}

/// No bound rests on another, so a task that fails costs no other its bound.
fn verdict(system: &System, order: Vec<usize>, priority: Priority) -> Result<Verdict, Error> {
    let in_order: Vec<_> = order.iter().map(|&task| &system.profiles[task]).collect();
    let any_shares = in_order.iter().any(|task| task.task().shares());
    let mut verdict = Verdict::new(true);
    let mut bounds = vec![None; order.len()];
    for (place, end) in system.ends_of_ties(&order, priority).into_iter().enumerate() {
        let task = in_order[place];
        let higher = [&in_order[..place], &in_order[place + 1..end]].concat();
        let lower = if any_shares { &in_order[end..] } else { &[] };
        let bound = match response(task, &higher, lower) {
            Err(Error::OutOfSteps | Error::Overflow(_)) if !verdict.is_schedulable => break,
            bound => bound?,
        };
        bounds[order[place]] = bound.map(Time::ticks);
        if bound.is_some() || !verdict.is_schedulable {
            continue;
        }
        let cause = if task.span() > task.deadline().min(task.period()) {
            Cause::LongestPath
        } else if response_recording(task, &[], Work(0), |_| {})?.is_none() {
            Cause::OwnWork
        } else if any_shares && response_recording(task, &higher, Work(0), |_| {})?.is_some() {
            Cause::Blocking
        } else {
            let charge = |(&other, profile): (&usize, &&Profile)| {
                let jobs = (task.deadline() + Time::of(profile.task().jitter()))
                    .div_ceil(profile.period());
                (other, Work(profile.heaviest_job().0.saturating_mul(jobs)).ticks())
            };
            let mut charged: Vec<_> = order[..end]
                .iter()
                .zip(&in_order)
                .filter(|&(&other, _)| other != order[place])
                .map(charge)
                .collect();
            charged.sort_by_key(|&(_, work)| Reverse(work));
            Cause::Interference(charged)
        };
        verdict = Verdict::failed(Some(order[place]), cause);
    }
    Ok(Verdict { bounds, ..verdict }.in_order(order))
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
        let bound = response_recording(task, &tasks[..position], Work(0), record)?;
        size.check()?;
        bounds.push(bound.ok_or_else(not_repeated)?.ticks());
        let last = ends[ends.len() - 1];
        let periods = ends.len() as i64 * task.period();
        let cycle = if Time::of(task.task().jitter()) + last <= periods { last } else { periods };
        witnesses.push(Term::Apply("BusyWindow", vec![Term::list(ends), cycle.into()]));
    }
    Ok(Record { set: system.set().clone(), parts: 1, bounds, witnesses })
}
