//! `B(b)`: the work of lower nodes in `b` ticks of waiting, on a pool that does not preempt.
//!
//! A wait is blocked only by nodes that were running when it began. So the `k`-th processor stays
//! with a lower node for no longer than the `k`-th longest of them, in each wait of the path. The
//! last processor counts only in a *cold* wait, to which the node before has handed none.

use std::cmp::Reverse;

use super::labels::Visit;
use super::share::Share;
use crate::arithmetic::{ONE, Ramp, Rate, Time, Work};

#[derive(Default)]
pub(super) struct Blocking {
    /// For each processor, how long it can be kept, and by which task.
    pub longest: Vec<(Time, usize)>,
    processors: usize,
}

impl Blocking {
    pub(super) fn by(lower: &[Share], m: Rate) -> Self {
        let processors = m.0 as usize;
        let mut longest = Vec::new();
        for share in lower {
            longest.extend(share.blockers.iter().map(|&length| (length, share.task)));
        }
        longest.sort_unstable_by_key(|&blocker| Reverse(blocker));
        longest.truncate(processors);
        Self { longest, processors }
    }

    pub(super) fn work(&self, visit: &Visit, b: Time) -> Ramp {
        self.by_processor(visit, b).fold(Work(0).into(), |sum, (_, work)| work.plus(sum))
    }

    /// Each with the task that keeps it.
    pub(super) fn by_processor(
        &self,
        visit: &Visit,
        b: Time,
    ) -> impl Iterator<Item = (usize, Ramp)> {
        (1..).zip(&self.longest).map(move |(k, &(length, task))| {
            let waits = if k == self.processors { visit.cold } else { visit.nodes };
            let kept = Time(length.0.saturating_mul(waits));
            let ramp = if kept > b {
                Ramp { value: ONE * b, slope: ONE, length: kept - b }
            } else {
                (ONE * kept).into()
            };
            (task, ramp)
        })
    }
}
