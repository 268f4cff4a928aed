//! The `calm` test: the tasks above cannot all be late at once.
//!
//! **Assumes** global fixed priority, and any deadlines. Every conditional branch counts.
//!
//! **Source:** this project; it is not peer reviewed. `docs/appendix/proof-of-calm.md` has the proof.
//!
//! **The bound** is `R = L + b − 1` for a `b ≥ 1` that passes the test of `chain`, or else for which
//! some rate `μ` between the utilization above and `m` has
//!
//! ```text
//! own(b) + Σ W_i^μ(A + R) − μ·A < m·b          for every A ≥ 0
//! ```
//!
//! The window is moved back by `A` ticks, to an instant before which the tasks above never ran
//! faster than `μ` for long. Jobs carried in there cannot be far behind, so `W_i^μ` is below `W_i`.

mod higher_task;
mod look_back;
mod rate;

use std::ops::RangeInclusive;

use dagrta_model::{Scheduler, Ticks};

pub(crate) use self::higher_task::HigherTask;
use self::look_back::LookBack;
pub(super) use self::look_back::PassingWindow;
pub(crate) use self::rate::CalmRate;
use super::chain::{self, Chain, Delayed};
use crate::arithmetic::{TICK, Time};
use crate::interface::Checker;
use crate::priority::Rule;
use crate::search::over_busy_window;
use crate::workload::{TermOf, Terms};
use crate::{About, DeadlineModel, Error, Interferer, Priority, Profile, System, Test, Verdict};

/// With more tasks above, the bound is that of `chain`: the look back costs too much there.
const MAX_TASKS_ABOVE: usize = 256;

/// `calm`: `chain` with less carry-in. No bound is above that of `chain`.
#[derive(Clone, Copy, Debug)]
pub struct Calm;

impl Test for Calm {
    fn about(&self) -> About<'_> {
        About {
            is_default: true,
            look: Some(6),
            checker: Some(Checker::Calm),
            is_tightest: true,
            ..About::proof("calm", "Calm", Scheduler::FixedPriority, DeadlineModel::Any)
        }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        system.verdict_by(&CALM_RULE, priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        system.is_accepted_by(&CALM_RULE, priority)
    }
}

/// Bounds a task below the `terms`. The callback hears of each window that the bound rests on.
pub(super) type Bound = for<'a> fn(
    &'a Profile<'a>,
    &Terms<HigherTask<'a>>,
    &mut dyn FnMut(Delayed, PassingWindow),
) -> Result<Option<HigherTask<'a>>, Error>;

/// The rule of `calm` and of `ranked`, which differ only in their full bound.
pub(crate) struct LookingBack(pub(super) Bound);

pub(crate) const CALM_RULE: LookingBack = LookingBack(bound_task);

impl Rule for LookingBack {
    type Bounded<'a> = HigherTask<'a>;

    fn bound_task<'a>(
        &self,
        task: &'a Profile<'a>,
        _: usize,
        higher: &[HigherTask<'a>],
    ) -> Result<Option<HigherTask<'a>>, Error> {
        self.0(task, &Terms::new(TermOf::Calm, higher), &mut |_, _| {})
    }

    fn bound_quickly<'a>(
        &self,
        task: &'a Profile<'a>,
        higher: &[HigherTask<'a>],
    ) -> Result<Option<HigherTask<'a>>, Error> {
        bound_by_chain(task, &Terms::new(TermOf::Calm, higher), &mut |_, _| {})
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Chain.interference(task, other)
    }
}

/// The bound of `calm`.
pub(super) fn bound_task<'a>(
    task: &'a Profile<'a>,
    terms: &Terms<HigherTask<'a>>,
    passed: &mut dyn FnMut(Delayed, PassingWindow),
) -> Result<Option<HigherTask<'a>>, Error> {
    let end_of = |jobs, windows| {
        let end = least_end(task, Delayed::Jobs(jobs), terms, windows)?;
        Ok(end.inspect(|&end| passed(Delayed::Jobs(jobs), end)).map(|end| end.window))
    };
    over_busy_window(task, end_of)?
        .map_or(Ok(None), |bound| HigherTask::new(task, bound, None, terms.higher))
}

/// The bound of `chain`, with no look back.
pub(super) fn bound_by_chain<'a>(
    task: &'a Profile<'a>,
    terms: &Terms<HigherTask<'a>>,
    passed: &mut dyn FnMut(Delayed, PassingWindow),
) -> Result<Option<HigherTask<'a>>, Error> {
    let end_of = |jobs, windows| {
        let end =
            chain::least_window(task, Delayed::Jobs(jobs), terms, HigherTask::workload, windows)?;
        Ok(end.inspect(|&window| passed(Delayed::Jobs(jobs), PassingWindow::plain(window))))
    };
    over_busy_window(task, end_of)?
        .map_or(Ok(None), |bound| HigherTask::new(task, bound, None, terms.higher))
}

/// The least `R` found among `windows`.
pub(super) fn least_end(
    task: &Profile,
    delayed: Delayed,
    terms: &Terms<HigherTask>,
    windows: RangeInclusive<Time>,
) -> Result<Option<PassingWindow>, Error> {
    let higher = terms.higher;
    let by_chain =
        chain::least_window(task, delayed, terms, HigherTask::workload, windows.clone())?;
    let mut best = by_chain.map(PassingWindow::plain);
    let Some(lowest) = higher.last().filter(|_| higher.len() <= MAX_TASKS_ABOVE) else {
        return Ok(best);
    };
    let mut first = *windows.start();
    for rate in CalmRate::all_above(lowest.load.utilization, task.m()) {
        let last = best.map_or(*windows.end(), |best| best.window - TICK);
        let Some(look_back) = LookBack::new(task, delayed, higher, rate, last) else { break };
        // `W_i^μ` grows with `μ`, so a window that fails at `A = 0` fails for every later rate too.
        let Some(passing) = look_back.least_window_at_release(first)? else { break };
        first = passing;
        best = look_back.least_window_for_every_start(first)?.or(best);
    }
    Ok(best)
}
