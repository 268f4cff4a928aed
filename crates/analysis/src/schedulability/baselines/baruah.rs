//! `baruah-edf`.
//!
//! **Assumes** global EDF, and `D ≤ T`.
//!
//! **Source:** Baruah, ECRTS 2014. The integer form is derived here.
//!
//! **The test.** At some speed `σ` with `max L/D ≤ σ ≤ 1`, every window `t > 0` has
//!
//! ```text
//! Σ work_i(t) ≤ (m − (m − 1)·σ)·t          work_i(t) = ⌊t/T⌋·C + carry_in(L − σ·max(D − t mod T, 0))
//! ```
//!
//! To keep all numbers whole, `σ = p/1000`, a window is given as `z = p·t`, and work is in thousandths.

use dagrta_model::Scheduler;

use super::li::total_utilization;
use crate::arithmetic::{Time, WHOLE_PROCESSOR};
use crate::{About, Cause, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

const FULL_SPEED: i128 = 1_000;
const SPEED_STEP: usize = 25;
/// A hundredth of a processor must be spare, which keeps the windows to check below `100·ΣC`.
const LEAST_SPARE: i128 = 10 * WHOLE_PROCESSOR;

/// What one task's part in a corner counts as, since it needs 128 bits.
const STEPS_PER_TASK: usize = 8;

pub(crate) struct BaruahEdf;

impl Test for BaruahEdf {
    fn about(&self) -> About<'_> {
        About::proof("baruah-edf", "Baruah", Scheduler::Edf, DeadlineModel::Constrained)
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let tasks = &system.profiles;
        if let Some(task) = tasks.iter().position(|task| task.span() > task.deadline()) {
            return Ok(Verdict::failed(Some(task), Cause::LongestPath));
        }
        let m = i128::from(system.processors().get());
        let utilization = total_utilization(system);
        let slowest = tasks
            .iter()
            .map(|task| (FULL_SPEED as i64 * task.span()).div_ceil(task.deadline()))
            .max();
        for p in (i128::from(slowest.unwrap_or(1))..=FULL_SPEED).step_by(SPEED_STEP) {
            system.check_not_stopped()?;
            let supply = FULL_SPEED * m - (m - 1) * p;
            let spare = WHOLE_PROCESSOR * supply - FULL_SPEED * utilization;
            if spare < LEAST_SPARE {
                break;
            }
            // The demand is at most `U·t + ΣC`, so no longer window can fail.
            let work: i128 = tasks.iter().map(|task| i128::from(task.work().0)).sum();
            if (Speed { tasks, p, supply })
                .passes_up_to(FULL_SPEED * p * WHOLE_PROCESSOR * work / spare)?
            {
                return Ok(Verdict::new(true));
            }
        }
        Ok(Verdict::failed(
            None,
            Cause::Condition("at every speed, some window holds too much work"),
        ))
    }
}

struct Speed<'a> {
    tasks: &'a [Profile<'a>],
    p: i128,
    /// `m − (m − 1)·σ`, in thousandths.
    supply: i128,
}

impl Speed<'_> {
    /// The demand never falls as `z` grows, so a window that passes also clears some shorter ones.
    fn passes_up_to(&self, mut z: i128) -> Result<bool, Error> {
        // Most speeds fail at some task's first deadline, which spares the walk.
        let fails = |z: i128| self.p * self.demand(z) > self.supply * z;
        if self.tasks.iter().any(|task| fails(self.p * i128::from(task.deadline().0))) {
            return Ok(false);
        }
        while let Some(corner) =
            self.tasks.iter().filter_map(|task| self.last_corner(task, z)).max()
        {
            self.tasks[0].spend(STEPS_PER_TASK * self.tasks.len())?;
            let needed = self.p * self.demand(corner);
            if needed > self.supply * corner {
                return Ok(false);
            }
            z = (needed - 1).div_euclid(self.supply);
        }
        Ok(true)
    }

    fn demand(&self, z: i128) -> i128 {
        let work = |task: &Profile| {
            let (jobs, progress) = self.position(task, z);
            let progress = progress.max(0);
            let before = task.carry_in().at(Time(progress / FULL_SPEED as i64));
            let partial = FULL_SPEED * i128::from(before.value.0)
                + i128::from(before.slope.0 * (progress % FULL_SPEED as i64));
            FULL_SPEED * jobs * i128::from(task.work().0) + partial
        };
        self.tasks.iter().map(work).sum()
    }

    /// The whole jobs in the window, and the argument of `carry_in` for one more, in thousandths.
    fn position(&self, task: &Profile, z: i128) -> (i128, i64) {
        let period = self.p as i64 * task.period().0;
        // Dividing 128 bits is slow, and hardly ever needed.
        let jobs =
            i64::try_from(z).map_or_else(|_| z / i128::from(period), |z| (z / period).into());
        let phase = (z - jobs * i128::from(period)) as i64;
        (jobs, FULL_SPEED as i64 * task.span().0 - self.p as i64 * task.deadline().0 + phase)
    }

    /// The demand is linear between the corners of the tasks' curves, so only those need checking.
    fn last_corner(&self, task: &Profile, z: i128) -> Option<i128> {
        if z <= 0 {
            return None;
        }
        let (jobs, progress) = self.position(task, z);
        if progress < 0 {
            let last_deadline =
                (jobs - 1) * i128::from(task.period().0) + i128::from(task.deadline().0);
            return (jobs > 0).then_some(self.p * last_deadline);
        }
        let corner = task.carry_in().corner_before(Time(progress / FULL_SPEED as i64));
        Some(z - i128::from(progress) + FULL_SPEED * i128::from(corner.0))
    }
}
