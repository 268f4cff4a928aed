//! Sums over thousands of higher tasks, without visiting each at each window.
//!
//! A task's term rises only where the window meets another of its jobs, and is flat in between. So
//! windows are grouped into narrow bands. For each band, the terms that are flat across it are added
//! up once, for all the tasks below. Only the few others are evaluated at each window.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use super::Higher;
use crate::Error;
use crate::arithmetic::{Ramp, Time, Work};
use crate::search::Demand;

/// Below this, bands are used too seldom to pay for themselves.
const LEAST_TASKS: usize = 200;

/// What one test remembers of the tasks above, on its way down one priority order.
#[derive(Debug)]
pub(crate) struct Sums {
    /// How many bands lie between a window and its double.
    bands_per_doubling: i64,
    /// The name of the term that is summed.
    term: OnceCell<&'static str>,
    /// The most tasks that have been summed.
    most_tasks: Cell<usize>,
    /// By their shortest window.
    bands: RefCell<BTreeMap<Time, Band>>,
}

#[derive(Debug, Default)]
struct Band {
    tasks_seen: usize,
    /// All terms, at the band's shortest window.
    least: i128,
    /// The terms that are flat across the band.
    flat: i128,
    /// The positions of the others.
    rising: Vec<usize>,
}

/// The tasks above, with the sums that hold for them if there are any.
pub(crate) struct Terms<'a, T> {
    pub higher: &'a [T],
    sums: Option<&'a Sums>,
}

impl Sums {
    pub(crate) fn for_tasks(tasks: usize) -> Option<Self> {
        let bands_per_doubling = 1 << tasks.isqrt().max(1).ilog2();
        (tasks >= LEAST_TASKS).then(|| Self {
            bands_per_doubling,
            term: OnceCell::new(),
            most_tasks: Cell::new(0),
            bands: RefCell::default(),
        })
    }
}

impl<'a, T> Terms<'a, T> {
    /// A user's analysis may call several of ours, and on any tasks. So sums serve only the first
    /// `term` that asks, and only the top of their own order.
    pub(crate) fn new<'b: 'a>(term: &'static str, higher: &'a [T]) -> Self
    where
        T: Higher<'b>,
    {
        let sums = higher.get(LEAST_TASKS / 2 - 1).and_then(|task| Some(task.bounded().summed?.0));
        let is_top = |sums: &Sums| {
            let in_place = |(place, task): (usize, &T)| {
                task.bounded().summed.is_some_and(|(_, own)| own == place)
            };
            higher.len() >= sums.most_tasks.get() && higher.iter().enumerate().all(in_place)
        };
        let sums = sums.filter(|sums| *sums.term.get_or_init(|| term) == term && is_top(sums));
        sums.inspect(|sums| sums.most_tasks.set(higher.len()));
        Self { higher, sums }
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
            let (shortest, longest) = (b / width * width, (b / width + 2) * width);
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

impl Band {
    fn catch_up<T>(
        &mut self,
        higher: &[T],
        at_both_ends: impl Fn(&T) -> Result<[Work; 2], Error>,
    ) -> Result<(), Error> {
        for (position, other) in higher.iter().enumerate().skip(self.tasks_seen) {
            let [least, most] = at_both_ends(other)?;
            self.least += i128::from(least.0);
            if least == most {
                self.flat += i128::from(most.0);
            } else {
                self.rising.push(position);
            }
        }
        self.tasks_seen = higher.len();
        Ok(())
    }
}
