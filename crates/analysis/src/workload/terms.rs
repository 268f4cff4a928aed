//! The sum of one workload term over the higher-priority tasks.

use super::Higher;
use super::sums::{LEAST_TASKS, Sums, TermOf};
use crate::Error;
use crate::arithmetic::{Ramp, Time, Work};
use crate::search::Demand;

/// The tasks above, with the sums that hold for them if there are any.
pub(crate) struct Terms<'a, T> {
    pub higher: &'a [T],
    sums: Option<&'a Sums>,
}

impl<'a, T> Terms<'a, T> {
    /// A user's analysis may call several of ours, and on any tasks. So sums serve only the first
    /// `term` that asks, and only the top of their own order.
    pub(crate) fn new<'b: 'a>(term: TermOf, higher: &'a [T]) -> Self
    where
        T: Higher<'b>,
    {
        let without_sums = Self { higher, sums: None };
        let Some((sums, _)) =
            higher.get(LEAST_TASKS / 2 - 1).and_then(|task| task.bounded().summed)
        else {
            return without_sums;
        };
        let first_term = *sums.term.get_or_init(|| term);
        let is_at = |(position, task): (usize, &T)| {
            task.bounded().summed.is_some_and(|(_, own)| own == position)
        };
        if first_term != term
            || higher.len() < sums.most_tasks.get()
            || !higher.iter().enumerate().all(is_at)
        {
            return without_sums;
        }
        sums.most_tasks.set(higher.len());
        Self { higher, sums: Some(sums) }
    }

    /// Adds `Σ term(i, r, b)` to `demand`, or only a part that already takes it past `supply`.
    ///
    /// `b ≤ r`. The term must be the same at each call, and never fall as `r` or `b` grows.
    #[inline]
    pub(crate) fn add(
        &self,
        demand: &mut Demand,
        term: impl Fn(&T, Time, Time) -> Result<Ramp, Error>,
        [r, b]: [Time; 2],
        supply: Work,
    ) -> Result<(), Error> {
        let higher = self.higher;
        if let Some(sums) = self.sums {
            let width = Time(((1 << b.0.ilog2()) / sums.bands_per_doubling).max(1));
            // Bands overlap, so that the one in which `b` begins usually holds `r` too.
            let shortest = b / width * width;
            let longest = (b / width + 2) * width;
            let mut bands = sums.bands.borrow_mut();
            let band = bands.entry(shortest).or_default();
            band.catch_up(higher, |other| {
                Ok([term(other, shortest, shortest)?.value, term(other, longest, longest)?.value])
            })?;
            if demand.total() + band.least > supply.0.into() {
                demand.plus_flat(band.least);
                return Ok(());
            }
            if r <= longest {
                demand.plus_flat(band.flat);
                demand.plus_each(&band.rising, |&position| term(&higher[position], r, b))?;
                return Ok(());
            }
        }
        demand.plus_each(higher, |other| term(other, r, b))?;
        Ok(())
    }
}
