//! Sums over thousands of higher tasks, without visiting each at each window.
//!
//! A task's term rises only where the window meets another of its jobs, and is flat in between. So
//! windows are grouped into narrow bands. For each band, the terms that are flat across it are added
//! up once, for all the tasks below. Only the few others are evaluated at each window.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::arithmetic::{Ramp, Time, Work};
use crate::search::Demand;
use crate::{Error, Priority, System};

/// Below this, bands are used too seldom to pay for themselves.
const LEAST_TASKS: usize = 200;

/// What one test remembers of the tasks above, on its way down one priority order.
///
/// It is `pub` only because a hidden method of `Analysis` takes it. No other crate can name it.
pub struct Sums {
    /// How many bands lie between a window and its double. With 0, nothing is remembered.
    bands_per_doubling: i64,
    /// By their shortest window.
    bands: RefCell<BTreeMap<Time, Band>>,
}

#[derive(Default)]
struct Band {
    tasks_seen: usize,
    /// All terms, at the band's shortest window.
    least: i128,
    /// The terms that are flat across the band.
    flat: i128,
    /// The positions of the others.
    rising: Vec<usize>,
}

impl Sums {
    pub(crate) fn none() -> Self {
        Self { bands_per_doubling: 0, bands: RefCell::default() }
    }

    /// A search takes tasks away again, so it can remember nothing.
    pub(crate) fn for_order(system: &System, priority: Priority) -> Self {
        let tasks = system.profiles.len();
        if priority == Priority::Search || tasks < LEAST_TASKS {
            return Self::none();
        }
        Self { bands_per_doubling: 1 << (tasks.isqrt().ilog2()), ..Self::none() }
    }

    /// Adds `Σ term(i, r, b)` to `demand`, or only a part that already takes it past `supply`.
    ///
    /// `b ≤ r`. The term must be the same at each call, and never fall as `r` or `b` grows.
    #[inline]
    pub(crate) fn add<T>(
        &self,
        demand: &mut Demand,
        higher: &[T],
        term: impl Fn(&T, Time, Time) -> Result<Ramp, Error>,
        [r, b]: [Time; 2],
        supply: Work,
    ) -> Result<(), Error> {
        if self.bands_per_doubling > 0 && higher.len() >= LEAST_TASKS / 2 {
            let width = Time(((1 << b.0.ilog2()) / self.bands_per_doubling).max(1));
            // Bands overlap, so that the one in which `b` begins usually holds `r` too.
            let (shortest, longest) = (b / width * width, (b / width + 2) * width);
            let mut bands = self.bands.borrow_mut();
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
