//! Hands the processors of one pool to its ready nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::NodeId;

use crate::Error;

/// Smaller runs first. Most of a run is spent on comparing these, so the parts are packed.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(8))]
pub(super) struct Urgency {
    due_level_and_rank: u128,
    tie: u64,
}

impl Urgency {
    /// `due` is the absolute deadline under EDF, and otherwise 0.
    pub(super) fn new(due: u64, level: u32, rank: u32, tie: u64) -> Self {
        Self {
            due_level_and_rank: u128::from(due) << 64 | u128::from(level) << 32 | u128::from(rank),
            tie,
        }
    }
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
    /// With the time that each still needs. Those that have just become ready often need no place among the others.
    arrived: Vec<(Claim, u64)>,
    waiting: BinaryHeap<Reverse<(Claim, u64)>>,
    /// Nodes on processors, each since some time. `ends` says which of these seats are taken, and the others are `vacant`.
    seats: Vec<(Claim, u64)>,
    vacant: Vec<usize>,
    /// When each running node will end, and its seat. The first to end comes last.
    ends: Vec<(u64, usize)>,
    /// No running node that can be preempted is less urgent, so most events need not look for one.
    least_urgent: Urgency,
}

impl Dispatcher {
    pub(super) fn new(processors: usize) -> Self {
        Self { processors, ..Self::default() }
    }

    pub(super) fn add(&mut self, claim: Claim, time: u64) {
        self.arrived.push((claim, time));
    }

    pub(super) fn next_end(&self) -> Option<u64> {
        self.ends.last().map(|&(end, _)| end)
    }

    /// Adds the nodes that end now, each with the time since when it has run.
    pub(super) fn take_ended(&mut self, now: u64, ended: &mut Vec<(Claim, u64)>) {
        while let Some((_, seat)) = self.ends.pop_if(|(end, _)| *end == now) {
            self.vacant.push(seat);
            ended.push(self.seats[seat]);
        }
    }

    /// Lets a claim wait as another. Returns since when it has run, which is `now` if it has not.
    pub(super) fn requeue(&mut self, old: Claim, new: Claim, now: u64) -> u64 {
        let running = self.running().position(|claim| *claim == old);
        let since = running.map_or(now, |position| self.preempt(position, now).1);
        self.arrived.extend(self.waiting.drain().map(|Reverse(waiting)| waiting));
        self.arrived
            .iter_mut()
            .filter(|(claim, _)| *claim == old)
            .for_each(|(claim, _)| *claim = new);
        since
    }

    /// In the order of `ends`.
    fn running(&self) -> impl Iterator<Item = &Claim> + Clone {
        self.ends.iter().map(|&(_, seat)| &self.seats[seat].0)
    }

    #[inline]
    fn start(&mut self, claim: Claim, time: u64, now: u64) -> Result<(), Error> {
        let end = now.checked_add(time).ok_or(Error::Overflow)?;
        let seat = self.vacant.pop().unwrap_or(self.seats.len());
        match self.seats.get_mut(seat) {
            Some(vacant) => *vacant = (claim, now),
            None => self.seats.push((claim, now)),
        }
        let mut position = self.ends.len();
        self.ends.push((end, seat));
        while position > 0 && self.ends[position - 1].0 < end {
            self.ends[position] = self.ends[position - 1];
            position -= 1;
        }
        self.ends[position] = (end, seat);
        if !claim.keeps && claim.urgency > self.least_urgent {
            self.least_urgent = claim.urgency;
        }
        Ok(())
    }

    fn preempt(&mut self, position: usize, now: u64) -> (Claim, u64) {
        let (end, seat) = self.ends.remove(position);
        self.vacant.push(seat);
        self.waiting.push(Reverse((self.seats[seat].0, end - now)));
        self.seats[seat]
    }

    /// The least urgent node that can be preempted, with its position.
    fn first_to_yield(&mut self) -> Option<(usize, Claim)> {
        let mut last: Option<(usize, &Claim)> = None;
        for (position, claim) in self.running().enumerate() {
            if !claim.keeps && last.is_none_or(|(_, last)| claim.urgency >= last.urgency) {
                last = Some((position, claim));
            }
        }
        let last = last.map(|(position, &claim)| (position, claim));
        self.least_urgent = last.map_or(Urgency::default(), |(_, claim)| claim.urgency);
        last
    }

    /// The processors on which waiters spin. Each of `spins` is a holder and its waiter, which needs the holder to run.
    fn spinning(&self, spins: &[(Claim, Claim)]) -> usize {
        if spins.is_empty() {
            return 0;
        }
        let running = self.running().copied();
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
        if spins.is_empty()
            && self.waiting.is_empty()
            && self.ends.len() + self.arrived.len() <= self.processors
        {
            while let Some((claim, time)) = self.arrived.pop() {
                self.start(claim, time, now)?;
            }
            return Ok(());
        }
        while let Some(arrived) = self.arrived.pop() {
            self.waiting.push(Reverse(arrived));
        }
        let processors = self.processors - self.spinning(spins);
        while self.ends.len() > processors
            && let Some((last, _)) = self.first_to_yield()
        {
            preempted.push(self.preempt(last, now));
        }
        while let Some(&Reverse((first, time))) = self.waiting.peek() {
            if self.ends.len() == processors {
                let last =
                    if first.urgency < self.least_urgent { self.first_to_yield() } else { None };
                let Some((last, _)) = last.filter(|&(_, last)| first.urgency < last.urgency) else {
                    break;
                };
                preempted.push(self.preempt(last, now));
            }
            self.waiting.pop();
            self.start(first, time, now)?;
        }
        Ok(())
    }
}
