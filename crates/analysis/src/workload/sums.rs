//! Sums over thousands of higher tasks, without visiting each at each window.
//!
//! A task's term rises only where the window meets another of its jobs, and is flat in between. So
//! windows are grouped into narrow bands. For each band, the terms that are flat across it are added
//! up once, for all the tasks below. Only the few others are evaluated at each window.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use crate::Error;
use crate::arithmetic::{Time, Work};

/// Below this, bands are used too seldom to pay for themselves.
pub(super) const LEAST_TASKS: usize = 200;

/// The test whose workload term is summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermOf {
    Calm,
    Chain,
    Dga,
    Fonseca,
    He,
    Mbb,
    Serrano,
}

/// What one test remembers of the tasks above, on its way down one priority order.
#[derive(Debug)]
pub(crate) struct Sums {
    /// How many bands lie between a window and its double.
    pub bands_per_doubling: i64,
    /// The term that is summed.
    pub(super) term: OnceCell<TermOf>,
    /// The most tasks that have been summed.
    pub(super) most_tasks: Cell<usize>,
    /// By their shortest window.
    pub(super) bands: RefCell<BTreeMap<Time, Band>>,
}

#[derive(Debug, Default)]
pub(super) struct Band {
    tasks_seen: usize,
    /// All terms, at the band's shortest window.
    pub(super) least: i128,
    /// The terms that are flat across the band.
    pub(super) flat: i128,
    /// The positions of the others.
    pub(super) rising: Vec<usize>,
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

impl Band {
    pub(super) fn catch_up<T>(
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
