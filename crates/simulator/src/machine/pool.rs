//! Hands the processors of one pool to its ready nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use dagrta_model::NodeId;

use crate::Error;

/// Smaller runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Urgency {
    /// The absolute deadline under EDF, and otherwise 0.
    pub due: u64,
    pub level: usize,
    pub rank: u32,
    pub tie: u64,
}

/// One node of one job.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JobNode {
    pub task: usize,
    /// Counted within its task.
    pub job: usize,
    pub node: NodeId,
}

/// A ready node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub urgency: Urgency,
    pub owner: JobNode,
    /// Whether it keeps a processor once it has one.
    pub keeps: bool,
}

#[derive(Default)]
pub(super) struct Dispatcher {
    processors: usize,
    /// With the time that each still needs.
    waiting: BTreeMap<Claim, u64>,
    /// From when it started until it will end.
    running: BTreeMap<Claim, Range<u64>>,
    by_end: BTreeSet<(u64, Claim)>,
    /// Those that run, and can be preempted.
    yielding: BTreeSet<Claim>,
}

impl Dispatcher {
    pub(super) fn new(processors: usize) -> Self {
        Self { processors, ..Self::default() }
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
        self.yielding.remove(&claim);
        Some((claim, self.running.remove(&claim)?.start))
    }

    /// Lets a claim wait as another. Returns since when it has run, which is `now` if it has not.
    pub(super) fn requeue(&mut self, old: Claim, new: Claim, now: u64) -> u64 {
        let Some(run) = self.running.remove(&old) else {
            let time = self.waiting.remove(&old);
            self.waiting.extend(time.map(|time| (new, time)));
            return now;
        };
        self.by_end.remove(&(run.end, old));
        self.yielding.remove(&old);
        self.waiting.insert(new, run.end - now);
        run.start
    }

    /// The processors on which waiters spin. Each of `spins` is a holder and its waiter, which needs the holder to run.
    fn spinning(&self, spins: &[(Claim, Claim)]) -> usize {
        if spins.is_empty() {
            return 0;
        }
        let free = self.processors - (self.running.len() - self.yielding.len());
        let ready = self.yielding.iter().chain(self.waiting.keys().take(free));
        let mut claims: Vec<_> = ready.map(|&claim| (claim, false)).collect();
        // A waiter comes after its holder, which has inherited its urgency.
        claims.extend(spins.iter().map(|&(holder, waiter)| (holder.max(waiter), true)));
        claims.sort_unstable();
        claims.iter().take(free).filter(|&&(_, is_spin)| is_spin).count()
    }

    /// `preempted` hears of each node that loses its processor, and since when it had it.
    pub(super) fn dispatch(
        &mut self,
        now: u64,
        spins: &[(Claim, Claim)],
        mut preempted: impl FnMut(Claim, u64),
    ) -> Result<(), Error> {
        let processors = self.processors - self.spinning(spins);
        while let Some(&last) = self.yielding.last().filter(|_| self.running.len() > processors) {
            preempted(last, self.requeue(last, last, now));
        }
        while let Some((&first, &time)) = self.waiting.first_key_value() {
            if self.running.len() == processors {
                let Some(&last) = self.yielding.last().filter(|&&last| first < last) else { break };
                preempted(last, self.requeue(last, last, now));
            }
            let end = now.checked_add(time).ok_or(Error::Overflow)?;
            self.waiting.remove(&first);
            self.running.insert(first, now..end);
            self.by_end.insert((end, first));
            if !first.keeps {
                self.yielding.insert(first);
            }
        }
        Ok(())
    }
}
