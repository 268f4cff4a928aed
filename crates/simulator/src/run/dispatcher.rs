//! Hands the processors of one pool to its ready nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::NodeId;

use crate::Error;

/// Smaller runs first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Urgency {
    /// The absolute deadline under EDF, and otherwise 0.
    pub due: u64,
    pub level: u32,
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

/// A node on a processor.
#[derive(Clone, Copy)]
struct Running {
    claim: Claim,
    since: u64,
}

#[derive(Default)]
pub(super) struct Dispatcher {
    processors: usize,
    /// With the time that each still needs.
    waiting: BinaryHeap<Reverse<(Claim, u64)>>,
    running: Vec<Running>,
    /// When each of those will end. Every event scans them, which is quickest in a list of their own.
    ends: Vec<u64>,
    /// No running node that can be preempted is less urgent, so most events need not look for one.
    least_urgent: Urgency,
}

impl Dispatcher {
    pub(super) fn new(processors: usize) -> Self {
        Self { processors, ..Self::default() }
    }

    pub(super) fn add(&mut self, claim: Claim, time: u64) {
        self.waiting.push(Reverse((claim, time)));
    }

    pub(super) fn next_end(&self) -> Option<u64> {
        self.ends.iter().copied().min()
    }

    /// Adds the nodes that end now, each with the time since when it has run.
    pub(super) fn take_ended(&mut self, now: u64, ended: &mut Vec<(Claim, u64)>) {
        let mut position = 0;
        while let Some(ahead) = self.ends[position..].iter().position(|&end| end == now) {
            position += ahead;
            self.ends.swap_remove(position);
            let Running { claim, since } = self.running.swap_remove(position);
            ended.push((claim, since));
        }
    }

    /// Lets a claim wait as another. Returns since when it has run, which is `now` if it has not.
    pub(super) fn requeue(&mut self, old: Claim, new: Claim, now: u64) -> u64 {
        let running = self.running.iter().position(|running| running.claim == old);
        let since = running.map_or(now, |position| self.preempt(position, now).1);
        let renamed =
            |Reverse((claim, time))| Reverse((if claim == old { new } else { claim }, time));
        self.waiting = self.waiting.drain().map(renamed).collect();
        since
    }

    fn preempt(&mut self, position: usize, now: u64) -> (Claim, u64) {
        let Running { claim, since } = self.running.swap_remove(position);
        let left = self.ends.swap_remove(position) - now;
        self.add(claim, left);
        (claim, since)
    }

    /// The position of the least urgent node that can be preempted.
    fn first_to_yield(&mut self) -> Option<usize> {
        let yielding = self.running.iter().enumerate().filter(|(_, running)| !running.claim.keeps);
        let last = yielding.max_by_key(|(_, running)| &running.claim);
        self.least_urgent = last.map_or(Urgency::default(), |(_, running)| running.claim.urgency);
        last.map(|(position, _)| position)
    }

    /// The processors on which waiters spin. Each of `spins` is a holder and its waiter, which needs the holder to run.
    fn spinning(&self, spins: &[(Claim, Claim)]) -> usize {
        if spins.is_empty() {
            return 0;
        }
        let running = self.running.iter().map(|running| running.claim);
        let free = self.processors - running.clone().filter(|claim| claim.keeps).count();
        let waiting = self.waiting.iter().map(|&Reverse((claim, _))| claim);
        let mut claims: Vec<_> = running
            .filter(|claim| !claim.keeps)
            .chain(waiting)
            .map(|claim| (claim, false))
            .collect();
        // A waiter comes after its holder, which has inherited its urgency.
        claims.extend(spins.iter().map(|&(holder, waiter)| (holder.max(waiter), true)));
        claims.sort_unstable();
        claims.iter().take(free).filter(|&&(_, is_spin)| is_spin).count()
    }

    /// Adds each node that loses its processor to `preempted`, with the time since when it had it.
    pub(super) fn dispatch(
        &mut self,
        now: u64,
        spins: &[(Claim, Claim)],
        preempted: &mut Vec<(Claim, u64)>,
    ) -> Result<(), Error> {
        let processors = self.processors - self.spinning(spins);
        while self.running.len() > processors
            && let Some(last) = self.first_to_yield()
        {
            preempted.push(self.preempt(last, now));
        }
        while let Some(&Reverse((first, time))) = self.waiting.peek() {
            if self.running.len() == processors {
                let last =
                    if first.urgency <= self.least_urgent { self.first_to_yield() } else { None };
                let Some(last) = last.filter(|&last| first < self.running[last].claim) else {
                    break;
                };
                preempted.push(self.preempt(last, now));
            }
            self.waiting.pop();
            self.running.push(Running { claim: first, since: now });
            self.ends.push(now.checked_add(time).ok_or(Error::Overflow)?);
            self.least_urgent = self.least_urgent.max(first.urgency);
        }
        Ok(())
    }
}
