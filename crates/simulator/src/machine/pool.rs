//! Hands the processors of one pool to its ready nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use dagrta_model::NodeId;

use crate::Error;

/// A ready node. Smaller runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    /// The absolute deadline under EDF, and otherwise 0.
    pub urgency: u64,
    pub task: usize,
    pub rank: u32,
    pub tie: u64,
    /// Counted within its task.
    pub job: usize,
    pub node: NodeId,
}

#[derive(Default)]
pub(super) struct Dispatcher {
    processors: usize,
    preempts: bool,
    /// With the time that each still needs.
    waiting: BTreeMap<Claim, u64>,
    /// From when it started until it will end.
    running: BTreeMap<Claim, Range<u64>>,
    by_end: BTreeSet<(u64, Claim)>,
}

impl Dispatcher {
    pub(super) fn new(processors: usize, preempts: bool) -> Self {
        Self { processors, preempts, ..Self::default() }
    }

    pub(super) fn add(&mut self, claim: Claim, time: u64) {
        self.waiting.insert(claim, time);
    }

    pub(super) fn next_end(&self) -> Option<u64> {
        self.by_end.first().map(|&(end, _)| end)
    }

    /// A node that ends now, and since when it has run.
    pub(super) fn take_ended(&mut self, now: u64) -> Option<(Claim, u64)> {
        let &(_, claim) = self.by_end.first().filter(|&&(end, _)| end == now)?;
        self.by_end.pop_first();
        Some((claim, self.running.remove(&claim)?.start))
    }

    /// `preempted` hears of each node that loses its processor, and since when it had it.
    pub(super) fn dispatch(
        &mut self,
        now: u64,
        mut preempted: impl FnMut(Claim, u64),
    ) -> Result<(), Error> {
        while let Some((&first, &time)) = self.waiting.first_key_value() {
            if self.running.len() == self.processors {
                let yields =
                    self.running.last_entry().filter(|last| self.preempts && first < *last.key());
                let Some((last, run)) = yields.map(|last| last.remove_entry()) else { break };
                self.by_end.remove(&(run.end, last));
                self.waiting.insert(last, run.end - now);
                preempted(last, run.start);
            }
            let end = now.checked_add(time).ok_or(Error::Overflow)?;
            self.waiting.remove(&first);
            self.running.insert(first, now..end);
            self.by_end.insert((end, first));
        }
        Ok(())
    }
}
