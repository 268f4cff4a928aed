//! The `ranked` test: the long paths run first.
//!
//! **Assumes** global fixed priority in which a task's nodes also preempt each other, by the ranks
//! of `ranks::paths`, and `D ≤ T`. Every conditional branch counts.
//!
//! **Source:** this project, after the node priorities of He et al. (TPDS 2019); it is not peer
//! reviewed. `docs/appendix/proof-of-calm.md` has the proof.
//!
//! A path of length `ℓ` waits only for its *delay*, the work of higher-ranked nodes beside it. With
//! `I` the bound of `calm` on the work above, it has ended by `ℓ + b − 1` for any `b ≥ 1` with
//!
//! ```text
//! delay + I(ℓ + b − 1, b) < m·b
//! ```
//!
//! **The bound** is the latest end of any path, or the bound of `calm` if that is less.

pub(super) mod left;

use dagrta_model::Scheduler;

use super::calm::{HigherTask, LookingBack, PassingWindow, least_end};
use super::chain::Delayed;
use crate::arithmetic::{TICK, Time, Work};

use crate::interface::Checker;
use crate::ranks::{Path, highest_first};
use crate::workload::Terms;
use crate::{About, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

/// `ranked`: [`Calm`](crate::Calm) for a scheduler that also gives the nodes of a task priorities.
/// Its verdict holds only if the system enforces [those ranks](dagrta_model::Arrangement::node_orders).
#[derive(Clone, Copy, Debug)]
pub struct Ranked;

pub(crate) const RANKED_RULE: LookingBack = LookingBack(bound_task);

impl Test for Ranked {
    fn about(&self) -> About<'_> {
        About {
            look: Some(7),
            checker: Some(Checker::Ranked),
            is_tightest: true,
            ..About::proof("ranked", "Ranked", Scheduler::Ranked, DeadlineModel::CutToPeriod)
        }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let node_orders = system.set.tasks().iter().map(highest_first).collect();
        let mut verdict = system.verdict_by(&RANKED_RULE, priority)?;
        verdict.arrangement.node_orders = node_orders;
        verdict.arrangement.allows_tied_ranks = true;
        Ok(verdict)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        system.is_accepted_by(&RANKED_RULE, priority)
    }
}

/// `passed` hears of the window in any order, if there is one, and then of each path's. The last is the bound's.
pub(super) fn bound_task<'a>(
    task: &'a Profile<'a>,
    terms: &Terms<HigherTask<'a>>,
    passed: &mut dyn FnMut(Delayed, PassingWindow),
) -> Result<Option<HigherTask<'a>>, Error> {
    let deadline = task.deadline().min(task.period());
    let higher = terms.higher;
    if task.span() > deadline || task.work() > task.m() * deadline {
        return Ok(None);
    }
    // First, the bound of `calm`, which holds whatever the ranks are.
    let in_any_order = least_end(task, Delayed::Jobs(1), terms, task.span()..=deadline)?;
    let Some(paths) = task.paths() else {
        return in_any_order
            .map_or(Ok(None), |end| HigherTask::new(task, end.window, None, higher));
    };
    in_any_order.inspect(|&end| passed(Delayed::Jobs(1), end));
    // Second, a shorter window in which every path ends.
    let last = in_any_order.map_or(deadline, |end| end.window - TICK);
    let Some(end) = end_of_all(task, paths.to_sinks(), terms, last, passed)?.or(in_any_order)
    else {
        return Ok(None);
    };
    passed(Delayed::Path { length: Time(0), delay: Work(0) }, end);
    // Last, the work that a job can have left, for the tasks below.
    let tail = left::tail(task, paths, higher, end, in_any_order.map(|end| end.window))?;
    HigherTask::new(task, end.window, Some(tail), higher)
}

/// A window of at most `last` ticks within which each of `paths` ends.
fn end_of_all(
    task: &Profile,
    paths: &[Path],
    terms: &Terms<HigherTask>,
    last: Time,
    passed: &mut dyn FnMut(Delayed, PassingWindow),
) -> Result<Option<PassingWindow>, Error> {
    let m = task.m();
    let mut by_load = paths.to_vec();
    by_load.sort_unstable_by_key(|path| {
        std::cmp::Reverse((m * path.length + path.delay, path.length))
    });
    // No job can end before its work is done, though a path's own test need not show that.
    let mut end = PassingWindow::plain(task.span().max(task.work().div_ceil(m)));
    for Path { length, delay } in by_load {
        let delayed = Delayed::Path { length, delay };
        if end
            .work_above
            .is_some_and(|work| delay + work < m * delayed.full_ticks(task, end.window))
        {
            passed(delayed, end);
            continue;
        }
        let Some(later) = least_end(task, delayed, terms, end.window..=last)? else {
            return Ok(None);
        };
        passed(delayed, later);
        if later.window > end.window || later.work_above.is_some() {
            end = later;
        }
    }
    Ok(Some(end))
}
