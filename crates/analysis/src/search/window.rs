//! The search for the least window in which the demand fits into the supply.
//!
//! The textbook iteration can gain one tick a step. Here each term of the demand also says how
//! fast it goes on rising, so the search can jump to the first window that might fit.

use std::ops::RangeInclusive;

use super::{Demand, Fit};
use crate::arithmetic::{Time, Work};
use crate::workload::Higher;
use crate::{Error, Profile};

/// Most searches end sooner, and never pay for the utilization bound.
const STEPS_BEFORE_RATE_BOUND: u64 = 32;
/// The most work that the processors may do in a window. Each term is a few times this at most.
pub(crate) const MAX_SUPPLY: i64 = 1 << 60;

pub(crate) struct WindowSearch<'a, T> {
    pub task: &'a Profile<'a>,
    pub higher: &'a [T],
    /// Any window `X` that fits has `(m − U)·X ≥ spare_work`, with `U` the utilization of `higher`.
    pub spare_work: Work,
}

impl<'a, T: Higher<'a>> WindowSearch<'_, T> {
    /// The least of `windows` that `fits`. No term of its demand may fall as the window grows.
    #[inline]
    pub(crate) fn least(
        &self,
        windows: RangeInclusive<Time>,
        mut fits: impl FnMut(Time, &mut Demand) -> Result<Fit, Error>,
    ) -> Result<Option<Time>, Error> {
        let mut demand = Demand::default();
        let mut window = i128::from(windows.start().0);
        let mut steps = 0;
        while window <= windows.end().0.into() {
            if window * i128::from(self.task.m().0) > MAX_SUPPLY.into() {
                return Err(self.task.overflow());
            }
            let fit = fits(Time(window as i64), &mut demand)?;
            self.task.spend(demand.terms())?;
            match fit {
                Fit::Yes => return Ok(Some(Time(window as i64))),
                Fit::NotBefore(ticks_ahead) => window += ticks_ahead,
            }
            steps += 1;
            if steps == STEPS_BEFORE_RATE_BOUND {
                window = window.max(self.rate_bound());
            }
        }
        Ok(None)
    }

    /// A lower bound on the window. It ends the walk through billions of short periods that would
    /// follow when the higher tasks leave almost no processor free.
    fn rate_bound(&self) -> i128 {
        let busy: u128 =
            self.higher.iter().map(|other| least_utilization(other.bounded().profile)).sum();
        match ((self.task.m().0 as u128) << 64).saturating_sub(busy) {
            0 => i64::MAX.into(),
            spare => (((self.spare_work.0 as u128) << 64) / spare).min(i64::MAX as u128) as i128,
        }
    }
}

/// The task's utilization in units of 2⁻⁶⁴, rounded down.
pub(crate) fn least_utilization(task: &Profile) -> u128 {
    ((task.heaviest_job().0 as u128) << 64) / task.period().0 as u128
}
