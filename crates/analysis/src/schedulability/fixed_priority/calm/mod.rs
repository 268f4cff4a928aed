//! The `calm` test: the tasks above cannot all be late at once.
//!
//! **Assumes** global fixed priority, and any deadlines. Every conditional branch counts.
//!
//! **Source:** this project; it is not peer reviewed. `docs/calm.md` has the proof.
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

mod above;
mod look_back;
mod rate;

use std::ops::RangeInclusive;

use dagrta_model::Scheduler;

pub(crate) use self::above::Above;
use self::look_back::LookBack;
pub(super) use self::rate::CalmRate;
use super::chain::{self, Chain, Delayed};
use crate::arithmetic::{TICK, Time, Work};
use crate::priority::Rule;
use crate::search::over_busy_window;
use crate::witness::Checker;
use crate::workload::Terms;
use crate::{About, Analysis, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

/// With more tasks above, the bound is that of `chain`: the look back costs too much there.
const MAX_TASKS_ABOVE: usize = 256;

/// `calm`: [`Chain`] with less carry-in. No bound is above that of `chain`.
#[derive(Clone, Copy, Debug)]
pub struct Calm;

impl Test for Calm {
    fn about(&self) -> About<'_> {
        About {
            is_default: true,
            ..About::proof("calm", "Calm", Scheduler::FixedPriority, DeadlineModel::Any)
        }
    }

    fn checker(&self) -> Option<Checker> {
        Some(Checker::Calm)
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        system.verdict_by(self, priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        system.is_accepted_by(self, priority)
    }
}

impl Rule for Calm {
    type Above<'a> = Above<'a>;

    fn place<'a>(
        &self,
        task: &'a Profile<'a>,
        _: usize,
        above: &[Above<'a>],
    ) -> Result<Option<Above<'a>>, Error> {
        place(task, &Terms::new("calm", above), |_, _| {})
    }

    fn place_quickly<'a>(
        &self,
        task: &'a Profile<'a>,
        above: &[Above<'a>],
    ) -> Result<Option<Above<'a>>, Error> {
        place_by_chain(task, &Terms::new("calm", above), |_, _| {})
    }

    fn charging(&self) -> &dyn Analysis {
        &Chain
    }
}

/// `passed` hears of each window that the bound rests on.
pub(super) fn place<'a>(
    task: &'a Profile<'a>,
    terms: &Terms<Above<'a>>,
    mut passed: impl FnMut(Delayed, End),
) -> Result<Option<Above<'a>>, Error> {
    let end_of = |jobs, windows| {
        let end = least_end(task, Delayed::Jobs(jobs), terms, windows)?;
        Ok(end.inspect(|&end| passed(Delayed::Jobs(jobs), end)).map(|end| end.window))
    };
    over_busy_window(task, end_of)?
        .map_or(Ok(None), |bound| Above::new(task, bound, None, terms.higher))
}

/// With no look back.
pub(super) fn place_by_chain<'a>(
    task: &'a Profile<'a>,
    terms: &Terms<Above<'a>>,
    mut passed: impl FnMut(Delayed, End),
) -> Result<Option<Above<'a>>, Error> {
    let end_of = |jobs, windows| {
        let end = chain::least_window(task, Delayed::Jobs(jobs), terms, Above::workload, windows)?;
        Ok(end.inspect(|&window| passed(Delayed::Jobs(jobs), End::plain(window))))
    };
    over_busy_window(task, end_of)?
        .map_or(Ok(None), |bound| Above::new(task, bound, None, terms.higher))
}

/// A window that passes the test.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub window: Time,
    /// The most work of the tasks above in it, where a calm instant has shown that.
    pub work_above: Option<Work>,
    /// The rate of that instant.
    pub rate: Option<CalmRate>,
}

impl End {
    pub(super) fn plain(window: Time) -> Self {
        Self { window, work_above: None, rate: None }
    }
}

/// The least `R` found among `windows`.
pub(super) fn least_end(
    task: &Profile,
    delayed: Delayed,
    terms: &Terms<Above>,
    windows: RangeInclusive<Time>,
) -> Result<Option<End>, Error> {
    let above = terms.higher;
    let by_chain = chain::least_window(task, delayed, terms, Above::workload, windows.clone())?;
    let mut best = by_chain.map(End::plain);
    let Some(lowest) = above.last().filter(|_| above.len() <= MAX_TASKS_ABOVE) else {
        return Ok(best);
    };
    let mut first = *windows.start();
    for rate in CalmRate::all_above(lowest.load.utilization, task.m()) {
        let last = best.map_or(*windows.end(), |best| best.window - TICK);
        let Some(look_back) = LookBack::new(task, delayed, above, rate, last) else { break };
        // `W_i^μ` grows with `μ`, so a window that fails at `A = 0` fails for every later rate too.
        let Some(passing) = look_back.least_window_at_release(first)? else { break };
        first = passing;
        best = look_back.least_window_for_every_start(first)?.or(best);
    }
    Ok(best)
}
