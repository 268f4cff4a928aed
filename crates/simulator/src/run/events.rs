//! The one event loop. Time moves from one arrival, signal or end of a node to the next.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use dagrta_model::{Chain, NodeId};

use super::data_flow::{History, worst_reaction};
use super::dispatcher::{Claim, Dispatcher, JobNode, Urgency};
use super::jobs::{ENDED, Jobs};
use super::locks::{Mutex, Piece, pieces};
use super::scenario::Scenario;
use crate::Error;
use crate::setup::{Setup, ranks_of};
use crate::trace::Seen;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// One of the things that a node waits for has come.
    Signal(JobNode),
    Arrival {
        task: usize,
    },
}

pub(super) struct Run<'a> {
    setup: &'a Setup<'a>,
    scenario: Scenario,
    horizon: u64,
    now: u64,
    /// With their times.
    events: BinaryHeap<Reverse<(u64, Event)>>,
    /// Nodes that have just had their last signal.
    ready: VecDeque<JobNode>,
    /// Nodes that have just left their processors, and since when they had them.
    stopped: Vec<(Claim, u64)>,
    turns: u64,
    /// By task.
    jobs: Vec<Jobs>,
    /// By task and job. Those of a task that is in no chain stay empty.
    histories: Vec<Vec<History>>,
    is_in_chain: Vec<bool>,
    arrivals: usize,
    pools: Vec<Dispatcher>,
    /// Each unfinished node that uses locks: its own claim, and its pieces with the present one last.
    locking: BTreeMap<JobNode, (Claim, Vec<Piece>)>,
    mutexes: BTreeMap<&'a str, Mutex>,
    /// When the last request for each spin lock will have been served.
    spin_locks: BTreeMap<&'a str, u64>,
    /// A node that a thread has started too soon.
    early: Option<(usize, NodeId)>,
    pub seen: Seen,
}

impl<'a> Run<'a> {
    /// Unless a script says otherwise, each task has at least one job, and no further ones from `horizon` on.
    pub(super) fn new(
        setup: &'a Setup,
        scenario: Scenario,
        horizon: u64,
        seen: Seen,
    ) -> Result<Self, Error> {
        if !setup.is_simulated() {
            return Err(Error::NotSimulated(setup.scheduler));
        }
        setup.check_pools()?;
        let mut is_in_chain = vec![false; setup.tasks.len()];
        let stages = setup.chains.iter().flat_map(Chain::stages);
        stages
            .filter(|stage| stage.task < setup.tasks.len())
            .for_each(|stage| is_in_chain[stage.task] = true);
        let jobs = |rank: usize| {
            Jobs::of(setup.tasks[rank].dag(), setup.steps.get(rank).map_or(&[], Vec::as_slice))
        };
        let mut run = Self {
            setup,
            scenario,
            horizon,
            now: 0,
            events: BinaryHeap::new(),
            ready: VecDeque::new(),
            stopped: Vec::new(),
            turns: 0,
            jobs: (0..setup.tasks.len()).map(jobs).collect(),
            arrivals: 0,
            histories: setup.tasks.iter().map(|_| Vec::new()).collect(),
            is_in_chain,
            locking: BTreeMap::new(),
            mutexes: BTreeMap::new(),
            spin_locks: BTreeMap::new(),
            early: None,
            pools: setup.queues().into_iter().map(Dispatcher::new).collect(),
            seen,
        };
        // First jobs with all their jitter then become ready together.
        let together = setup.tasks.iter().map(|task| task.jitter().get()).max().unwrap_or(0);
        for (rank, task) in setup.tasks.iter().enumerate() {
            let first = match (&run.scenario.script, task.cadence().offset) {
                (Some(script), _) => script.jobs[rank].first().map(|job| job.release.get()),
                (None, Some(offset)) => Some(offset.get()),
                (None, None) => Some(
                    together - task.jitter().get()
                        + run.scenario.first_release(task.period().get()),
                ),
            };
            run.events.extend(first.map(|time| Reverse((time, Event::Arrival { task: rank }))));
        }
        Ok(run)
    }

    /// Moves to the next instant with an event. Returns false once every job has ended.
    pub(super) fn step(&mut self) -> Result<bool, Error> {
        let next_event = self.events.peek().map(|&Reverse((time, _))| time);
        let Some(now) = self.pools.iter().filter_map(Dispatcher::next_end).chain(next_event).min()
        else {
            return Ok(false);
        };
        self.now = now;
        let mut stopped = std::mem::take(&mut self.stopped);
        self.pools.iter_mut().for_each(|pool| pool.take_ended(now, &mut stopped));
        // A lock that is freed now is free for those that ask now.
        if stopped.len() > 1 {
            stopped.sort_unstable_by_key(|&(claim, _)| {
                (matches!(self.piece_of(claim.owner), Some(Piece::Request(_))), claim)
            });
        }
        for (claim, since) in stopped.drain(..) {
            self.record_run(claim.owner, since);
            if self.locking.is_empty() {
                self.end_node(claim.owner)?
            } else {
                self.end_piece(claim.owner)?
            }
        }
        self.handle_events()?;
        for (position, pool) in self.pools.iter_mut().enumerate() {
            let is_there = |(holder, _): &(Claim, Claim)| {
                self.setup.tasks[holder.owner.task].dag().pool(holder.owner.node) == position
            };
            if self.locking.is_empty() {
                pool.dispatch(now, &[], &mut stopped)?;
            } else {
                let spins: Vec<_> =
                    self.mutexes.values().filter_map(Mutex::spin).filter(is_there).collect();
                pool.dispatch(now, &spins, &mut stopped)?;
            }
        }
        stopped.drain(..).for_each(|(claim, since)| self.record_run(claim.owner, since));
        self.stopped = stopped;
        self.early.map_or(Ok(true), |(task, node)| Err(Error::EarlyStart { task, node }))
    }

    pub(super) fn into_seen(self) -> Seen {
        let reactions = self
            .setup
            .chains
            .iter()
            .map(|chain| worst_reaction(self.setup, chain, &self.histories));
        Seen { reactions: reactions.collect(), ..self.seen }
    }

    /// All that happens now, and takes no time.
    fn handle_events(&mut self) -> Result<(), Error> {
        loop {
            while let Some(owner) = self.ready.pop_front() {
                self.start_node(owner)?;
            }
            let Some(&Reverse((_, event))) = self.events.peek().filter(|next| next.0.0 == self.now)
            else {
                return Ok(());
            };
            self.events.pop();
            match event {
                Event::Arrival { task } => self.arrive(task)?,
                Event::Signal(owner) => self.signal(owner),
            }
        }
    }

    #[inline]
    fn record_run(&mut self, JobNode { task, job, node }: JobNode, since: u64) {
        if !self.setup.steps.is_empty() {
            self.watch_inputs(JobNode { task, job, node }, since);
        }
        if let Some(history) = self.histories[task].get_mut(job) {
            history.starts[node.index()] = history.starts[node.index()].min(since);
        }
        if let Some(recorder) = &mut self.seen.recorder {
            recorder.run(self.jobs[task].get(job).number, node, since, self.now);
        }
    }

    /// Nothing makes a thread wait for the jitter or for an edge, so the run checks them, at their longest.
    fn watch_inputs(&mut self, JobNode { task: rank, job, node }: JobNode, start: u64) {
        let (task, state) = (self.setup.tasks[rank], self.jobs[rank].get(job));
        let arrives = |&before: &NodeId| {
            state.ends[before.index()].saturating_add(task.dag().delay(before, node).get())
        };
        let inputs = task.dag().predecessors(node).iter().map(arrives);
        if start < inputs.fold(state.arrival + task.jitter().get(), u64::max) {
            self.early.get_or_insert((rank, node));
        }
    }

    fn record_lock(&mut self, owner: JobNode, is_holding: bool, since: u64) {
        if let Some(Piece::Hold(section, _)) = self.piece_of(owner)
            && let Some(recorder) = &mut self.seen.recorder
        {
            recorder.lock(
                self.jobs[owner.task].get(owner.job).number,
                section,
                is_holding,
                since..self.now,
            );
        }
    }

    fn piece_of(&self, owner: JobNode) -> Option<Piece> {
        self.locking.get(&owner)?.1.last().copied()
    }

    fn pool_of(&mut self, owner: JobNode) -> &mut Dispatcher {
        &mut self.pools[self.setup.queue_of(owner.task, owner.node)]
    }

    fn mutex(&mut self, owner: JobNode, section: usize) -> &mut Mutex {
        self.mutexes
            .entry(&self.setup.tasks[owner.task].dag().sections()[section].lock)
            .or_default()
    }

    /// A node without locks runs in one piece.
    fn end_piece(&mut self, owner: JobNode) -> Result<(), Error> {
        let Some(piece) = self.piece_of(owner) else {
            return self.end_node(owner);
        };
        let dag = self.setup.tasks[owner.task].dag();
        let spins = |section: usize| dag.spins(&dag.sections()[section]);
        if let Piece::Hold(section, _) = piece
            && !spins(section)
        {
            self.unlock(owner, section);
        }
        self.locking.entry(owner).and_modify(|(_, pieces)| _ = pieces.pop());
        let (claim, _) = self.locking[&owner];
        // Such a claim goes on at once, on the processor that it has just left.
        let unbroken = Claim { urgency: Urgency::default(), keeps: true, owner };
        match (piece, self.piece_of(owner)) {
            (Piece::Request(section), Some(hold)) if spins(section) => {
                self.spin(unbroken, section, hold.time())
            }
            (_, Some(next)) if claim.keeps => self.pool_of(owner).add(unbroken, next.time()),
            (Piece::Request(section), _) => self.lock(claim, section),
            (_, Some(next)) => self.pool_of(owner).add(claim, next.time()),
            (_, None) => {
                self.locking.remove(&owner);
                self.end_node(owner)?;
            }
        }
        Ok(())
    }

    /// No earlier request can be preempted, so it is known at once when this one's turn comes.
    fn spin(&mut self, claim: Claim, section: usize, hold: u64) {
        let JobNode { task, job, .. } = claim.owner;
        let lock = &self.setup.tasks[task].dag().sections()[section].lock;
        let free = self.spin_locks.entry(lock).or_default();
        let turn = self.now.max(*free);
        *free = turn.saturating_add(hold);
        if let Some(recorder) = &mut self.seen.recorder {
            let number = self.jobs[task].get(job).number;
            recorder.lock(number, section, false, self.now..turn);
            recorder.lock(number, section, true, turn..*free);
        }
        let time = *free - self.now;
        self.pool_of(claim.owner).add(claim, time);
    }

    /// The node takes the lock, or waits and lends its urgency to the holder.
    fn lock(&mut self, claim: Claim, section: usize) {
        let now = self.now;
        let spins = self.scenario.spins();
        let mutex = self.mutex(claim.owner, section);
        mutex.waiters.insert(claim, (now, spins));
        match &mut mutex.holder {
            None => self.hand_on(claim.owner, section),
            Some((holder, _)) if claim.urgency < holder.urgency => {
                let raised = Claim { urgency: claim.urgency, ..*holder };
                let before = std::mem::replace(holder, raised);
                let since = self.pool_of(raised.owner).requeue(before, raised, now);
                self.record_run(raised.owner, since);
            }
            Some(_) => {}
        }
    }

    fn unlock(&mut self, owner: JobNode, section: usize) {
        if let Some((_, since)) = self.mutex(owner, section).holder.take() {
            self.record_lock(owner, true, since);
        }
        self.hand_on(owner, section);
    }

    /// Gives the free lock of this section to its most urgent waiter.
    fn hand_on(&mut self, owner: JobNode, section: usize) {
        let now = self.now;
        let mutex = self.mutex(owner, section);
        let Some((claim, (asked, _))) = mutex.waiters.pop_first() else { return };
        mutex.holder = Some((claim, now));
        self.record_lock(claim.owner, false, asked);
        let hold = self.piece_of(claim.owner).map_or(0, Piece::time);
        self.pool_of(claim.owner).add(claim, hold);
    }

    fn after(&mut self, time: u64, event: Event) -> Result<(), Error> {
        match event {
            Event::Signal(owner) if time == 0 => self.signal(owner),
            _ => self
                .events
                .push(Reverse((self.now.checked_add(time).ok_or(Error::Overflow)?, event))),
        }
        Ok(())
    }

    /// From the arrival of this job to that of the next, if there is one.
    fn gap_after(&mut self, rank: usize, job: usize) -> Option<u64> {
        let task = self.setup.tasks[rank];
        if let Some(script) = &self.scenario.script {
            return Some(script.jobs[rank].get(job + 1)?.release.get() - self.now);
        }
        let mut gap = self.scenario.time_to_next_release(task.period().get());
        if self.is_in_chain[rank] || task.cadence().offset.or(task.cadence().max_period).is_some() {
            // A job that is late at all is as late as it may be, every other time.
            let is_latest = gap > task.period().get() && gap.is_multiple_of(2);
            gap =
                if is_latest { task.max_period().get() } else { gap.min(task.max_period().get()) };
        }
        (self.now.saturating_add(gap) < self.horizon).then_some(gap)
    }

    fn arrive(&mut self, rank: usize) -> Result<(), Error> {
        let task = self.setup.tasks[rank];
        let dag = task.dag();
        let job = self.jobs[rank].count();
        if let Some(gap) = self.gap_after(rank, job) {
            self.after(gap, Event::Arrival { task: rank })?;
        }
        if self.is_in_chain[rank] {
            let never = vec![u64::MAX; dag.node_count()];
            self.histories[rank].push(History {
                number: self.arrivals,
                arrival: self.now,
                starts: never.clone(),
                ends: never,
            });
        }
        let steps = self.setup.steps.get(rank).map_or(&[][..], Vec::as_slice);
        let state =
            self.jobs[rank].add(self.arrivals, self.now, task.is_pipeline() || !steps.is_empty());
        state.ends.clear();
        state.ends.resize(steps.len(), u64::MAX);
        self.arrivals += 1;
        state.is_skipped.resize(dag.branches().len(), false);
        self.scenario.choose_branches(dag, &mut state.is_skipped);
        if let Some(script) = &self.scenario.script {
            state.places = ranks_of(dag, &script.jobs[rank][job].node_order);
        }
        if let Some(recorder) = &mut self.seen.recorder {
            recorder.release(rank, self.now);
        }
        for (node, step) in dag.nodes().zip(steps) {
            if let Some(step) = step {
                self.after(step.release, Event::Signal(JobNode { task: rank, job, node }))?;
            }
        }
        let jitter = self.scenario.jitter(task.jitter().get(), job == 0);
        self.signal_sources(rank, job, jitter)
    }

    fn signal_sources(&mut self, task: usize, job: usize, delay: u64) -> Result<(), Error> {
        (0..self.jobs[task].sources.len()).try_for_each(|source| {
            self.after(
                delay,
                Event::Signal(JobNode { task, job, node: self.jobs[task].sources[source] }),
            )
        })
    }

    #[inline]
    fn signal(&mut self, owner: JobNode) {
        let lacking = &mut self.jobs[owner.task].get(owner.job).lacking[owner.node.index()];
        *lacking -= 1;
        if *lacking == 0 {
            self.ready.push_back(owner);
        }
    }

    /// A node that takes no time ends at once, with no processor.
    fn start_node(&mut self, owner: JobNode) -> Result<(), Error> {
        let JobNode { task: rank, job, node } = owner;
        let task = self.setup.tasks[rank];
        let dag = task.dag();
        let state = self.jobs[rank].get(job);
        let wcet = if state.skips(dag, node) { 0 } else { dag.wcet(node).get() };
        self.turns += 1;
        let (time, tie) = match &self.scenario.script {
            Some(script) => (
                script.jobs[rank][job].execution_times[node.index()].get(),
                state.places[node.index()].into(),
            ),
            None => (self.scenario.execution_time(wcet), self.scenario.tie(self.turns)),
        };
        // A node reads when it gets a processor, so in a chain one with work always takes one.
        let time = time.max(u64::from(wcet > 0 && self.is_in_chain[rank]));
        if time == 0 {
            return self.end_node(owner);
        }
        let level = self.setup.levels[rank] as u32;
        let (due, level) = match self.setup.step(rank, node) {
            Some(step) if self.setup.scheduler.urgency() == dagrta_model::Urgency::StepDue => {
                (state.arrival.saturating_add(step.due), level)
            }
            Some(step) => (0, step.priority),
            None if self.setup.scheduler.uses_priorities() => (0, level),
            None => (state.arrival.saturating_add(task.job_deadline().get()), level),
        };
        let urgency = Urgency::new(due, level, self.setup.node_rank(rank, node), tie);
        let claim = Claim { urgency, owner, keeps: self.setup.keeps(dag, node) };
        let mut first = time;
        if !dag.sections().is_empty() && !dag.sections_of(node).is_empty() {
            self.locking.insert(owner, (claim, pieces(dag, node, time, &mut self.scenario)));
            first = self.piece_of(owner).map_or(time, Piece::time);
        }
        self.pool_of(owner).add(claim, first);
        Ok(())
    }

    #[inline(always)]
    fn end_node(&mut self, owner: JobNode) -> Result<(), Error> {
        let JobNode { task: rank, job, node } = owner;
        let task = self.setup.tasks[rank];
        let dag = task.dag();
        let has_threads = !self.setup.steps.is_empty();
        if has_threads {
            self.end_step(owner);
        }
        let is_direct = !dag.has_delays() && !has_threads;
        if !is_direct {
            self.signal_after_delays(owner)?;
        }
        let state = self.jobs[rank].get(job);
        for &next in dag.successors(node).iter().filter(|_| is_direct) {
            state.lacking[next.index()] -= 1;
            if state.lacking[next.index()] == 0 {
                self.ready.push_back(JobNode { node: next, ..owner });
            }
        }
        if let Some(history) = self.histories[rank].get_mut(job) {
            history.starts[node.index()] = history.starts[node.index()].min(self.now);
            history.ends[node.index()] = self.now;
        }
        state.lacking[node.index()] = ENDED;
        state.unfinished -= 1;
        self.seen.finish_node(task, rank, node, self.now - state.arrival);
        let has_ended = state.unfinished == 0;
        if has_ended {
            self.seen.finish(task, rank, state.number, state.arrival..self.now);
            self.jobs[rank].end_oldest();
        }
        let has_next_job = job + 1 < self.jobs[rank].count();
        if has_next_job && (task.is_pipeline() || has_threads) {
            self.signal(JobNode { job: job + 1, ..owner });
        } else if has_next_job && has_ended {
            self.signal_sources(rank, job + 1, 0)?;
        }
        Ok(())
    }

    fn end_step(&mut self, owner: JobNode) {
        self.jobs[owner.task].get(owner.job).ends[owner.node.index()] = self.now;
        let Some(step) = self.setup.step(owner.task, owner.node) else { return };
        let job = owner.job + usize::from(step.is_last);
        // The only step of a thread waits for itself, as in any pipeline.
        if step.next != owner.node && job < self.jobs[owner.task].count() {
            self.signal(JobNode { job, node: step.next, ..owner });
        }
    }

    fn signal_after_delays(&mut self, owner: JobNode) -> Result<(), Error> {
        let (setup, dag) = (self.setup, self.setup.tasks[owner.task].dag());
        for &next in dag
            .successors(owner.node)
            .iter()
            .filter(|&&next| setup.step(owner.task, next).is_none())
        {
            let state = self.jobs[owner.task].get(owner.job);
            let is_taken = !state.skips(dag, owner.node) && !state.skips(dag, next);
            let delay = self.scenario.execution_time(if is_taken {
                dag.delay(owner.node, next).get()
            } else {
                0
            });
            self.after(delay, Event::Signal(JobNode { node: next, ..owner }))?;
        }
        Ok(())
    }
}
