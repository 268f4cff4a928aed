//! One run on a real machine, from event to event.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use dagrta_model::{Chain, Dag, NodeId, Scheduler};

use super::locks::{Mutex, Piece, pieces};
use super::pool::{Claim, Dispatcher, JobNode, Urgency};
use crate::Error;
use crate::data_flow::{History, worst_reaction};
use crate::scenario::Scenario;
use crate::setup::Setup;
use crate::trace::Seen;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrival {
        task: usize,
    },
    /// One of the things that a node waits for has come.
    Signal {
        task: usize,
        job: usize,
        node: NodeId,
    },
}

struct Job {
    /// Among the jobs of all tasks.
    number: usize,
    arrival: u64,
    /// By node: the signals that it lacks, or `None` once it has ended.
    lacking: Vec<Option<usize>>,
    unfinished: usize,
    /// By branch.
    is_skipped: Vec<bool>,
}

impl Job {
    fn skips(&self, dag: &Dag, node: NodeId) -> bool {
        dag.branch_of(node).is_some_and(|branch| self.is_skipped[branch])
    }
}

pub(crate) struct PoolRun<'a> {
    setup: &'a Setup<'a>,
    scenario: Scenario,
    horizon: u64,
    now: u64,
    /// With their times, and then their turns.
    events: BinaryHeap<Reverse<(u64, u64, Event)>>,
    turns: u64,
    /// By task.
    jobs: Vec<Vec<Job>>,
    /// By task and job. Those of a task that is in no chain stay empty.
    histories: Vec<Vec<History>>,
    is_in_chain: Vec<bool>,
    arrivals: usize,
    pools: Vec<Dispatcher>,
    /// Each unfinished node that uses locks: its own claim, and its pieces with the present one last.
    locking: BTreeMap<JobNode, (Claim, Vec<Piece>)>,
    mutexes: BTreeMap<&'a str, Mutex>,
    pub seen: Seen,
}

impl<'a> PoolRun<'a> {
    /// Each task has at least one job, and no further ones from `horizon` on.
    pub(crate) fn new(
        setup: &'a Setup,
        scenario: Scenario,
        horizon: u64,
        seen: Seen,
    ) -> Result<Self, Error> {
        use Scheduler::{Edf, FixedPriority, NonPreemptive, Ranked};
        if !matches!(setup.scheduler, FixedPriority | Ranked | Edf | NonPreemptive) {
            return Err(Error::NotSimulated(setup.scheduler));
        }
        setup.check_pools()?;
        let pools = (0..setup.pools.len()).map(|pool| Dispatcher::new(setup.size(pool)));
        let jobs = setup.tasks.iter().map(|_| Vec::new()).collect();
        let mut is_in_chain = vec![false; setup.tasks.len()];
        for stage in setup
            .chains
            .iter()
            .flat_map(Chain::stages)
            .filter(|stage| stage.task < setup.tasks.len())
        {
            is_in_chain[stage.task] = true;
        }
        let events = BinaryHeap::new();
        let pools = pools.collect();
        let mut run = Self {
            setup,
            scenario,
            horizon,
            now: 0,
            events,
            turns: 0,
            jobs,
            arrivals: 0,
            histories: setup.tasks.iter().map(|_| Vec::new()).collect(),
            is_in_chain,
            locking: BTreeMap::new(),
            mutexes: BTreeMap::new(),
            pools,
            seen,
        };
        // First jobs with all their jitter then become ready together.
        let together = setup.tasks.iter().map(|task| task.jitter().get()).max().unwrap_or(0);
        for (rank, task) in setup.tasks.iter().enumerate() {
            let first = match task.cadence().offset {
                Some(offset) => offset.get(),
                None => {
                    together - task.jitter().get() + run.scenario.first_release(task.period().get())
                }
            };
            run.after(first, Event::Arrival { task: rank })?;
        }
        Ok(run)
    }

    /// Moves to the next instant with an event. Returns false once every job has ended.
    pub(crate) fn step(&mut self) -> Result<bool, Error> {
        let next_event = self.events.peek().map(|&Reverse((time, ..))| time);
        let Some(now) = self.pools.iter().filter_map(Dispatcher::next_end).chain(next_event).min()
        else {
            return Ok(false);
        };
        self.now = now;
        let mut stopped = Vec::new();
        for pool in &mut self.pools {
            stopped.extend(std::iter::from_fn(|| pool.take_ended(now)));
        }
        // A lock that is freed now is free for those that ask now.
        stopped.sort_by_key(|(claim, _)| {
            matches!(self.piece_of(claim.owner), Some(Piece::Request(_)))
        });
        for &(claim, since) in &stopped {
            self.record_run(claim.owner, since);
            self.end_piece(claim.owner)?;
        }
        stopped.clear();
        while let Some(&Reverse((time, _, event))) = self.events.peek()
            && time == now
        {
            self.events.pop();
            match event {
                Event::Arrival { task } => self.arrive(task)?,
                Event::Signal { task, job, node } => self.signal(task, job, node)?,
            }
        }
        for (position, pool) in self.pools.iter_mut().enumerate() {
            let is_there = |(holder, _): &(Claim, Claim)| {
                self.setup.tasks[holder.owner.task].dag().pool(holder.owner.node) == position
            };
            let spins: Vec<_> =
                self.mutexes.values().filter_map(Mutex::spin).filter(is_there).collect();
            pool.dispatch(now, &spins, |claim, since| stopped.push((claim, since)))?;
        }
        stopped.into_iter().for_each(|(claim, since)| self.record_run(claim.owner, since));
        Ok(true)
    }

    pub(crate) fn into_seen(self) -> Seen {
        let reactions = self
            .setup
            .chains
            .iter()
            .map(|chain| worst_reaction(self.setup, chain, &self.histories));
        Seen { reactions: reactions.collect(), ..self.seen }
    }

    fn record_run(&mut self, JobNode { task, job, node }: JobNode, since: u64) {
        if let Some(history) = self.histories[task].get_mut(job) {
            history.starts[node.index()] = history.starts[node.index()].min(since);
        }
        if let Some(recorder) = &mut self.seen.recorder {
            recorder.run(self.jobs[task][job].number, node, since, self.now);
        }
    }

    fn record_lock(&mut self, owner: JobNode, is_holding: bool, since: u64) {
        if let Some(Piece::Hold(section, _)) = self.piece_of(owner)
            && let Some(recorder) = &mut self.seen.recorder
        {
            recorder.lock(
                self.jobs[owner.task][owner.job].number,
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
        &mut self.pools[self.setup.tasks[owner.task].dag().pool(owner.node)]
    }

    fn mutex(&mut self, owner: JobNode, section: usize) -> &mut Mutex {
        self.mutexes
            .entry(&self.setup.tasks[owner.task].dag().sections()[section].lock)
            .or_default()
    }

    /// A node without locks runs in one piece.
    fn end_piece(&mut self, owner: JobNode) -> Result<(), Error> {
        let Some(piece) = self.piece_of(owner) else {
            return self.end_node(owner.task, owner.job, owner.node);
        };
        if let Piece::Hold(section, _) = piece {
            self.unlock(owner, section);
        }
        self.locking.entry(owner).and_modify(|(_, pieces)| _ = pieces.pop());
        let (claim, _) = self.locking[&owner];
        match (piece, self.piece_of(owner)) {
            (Piece::Request(section), _) => self.lock(claim, section),
            (_, Some(next)) => self.pool_of(owner).add(claim, next.time()),
            (_, None) => {
                self.locking.remove(&owner);
                self.end_node(owner.task, owner.job, owner.node)?;
            }
        }
        Ok(())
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
        self.turns += 1;
        self.events.push(Reverse((
            self.now.checked_add(time).ok_or(Error::Overflow)?,
            self.turns,
            event,
        )));
        Ok(())
    }

    fn arrive(&mut self, rank: usize) -> Result<(), Error> {
        let task = self.setup.tasks[rank];
        let job = self.jobs[rank].len();
        let dag = task.dag();
        let mut gap = self.scenario.time_to_next_release(task.period().get());
        if self.is_in_chain[rank] || task.cadence().offset.or(task.cadence().max_period).is_some() {
            // A job that is late at all is as late as it may be, every other time.
            let is_latest = gap > task.period().get() && gap.is_multiple_of(2);
            gap =
                if is_latest { task.max_period().get() } else { gap.min(task.max_period().get()) };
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
        if self.now.saturating_add(gap) < self.horizon {
            self.after(gap, Event::Arrival { task: rank })?;
        }
        let before = self.jobs[rank].last().filter(|before| before.unfinished > 0);
        let lacking = |node: NodeId| {
            let is_behind = before.is_some_and(|before| {
                !task.is_pipeline() || before.lacking[node.index()].is_some()
            });
            // A source waits for the jitter.
            Some(dag.predecessors(node).len().max(1) + usize::from(is_behind))
        };
        let (lacking, mut is_skipped) =
            (dag.nodes().map(lacking).collect(), vec![false; dag.branches().len()]);
        self.scenario.choose_branches(dag, &mut is_skipped);
        let number = self.arrivals;
        let unfinished = dag.node_count();
        self.jobs[rank].push(Job { number, arrival: self.now, lacking, unfinished, is_skipped });
        self.arrivals += 1;
        if let Some(recorder) = &mut self.seen.recorder {
            recorder.release(rank, self.now);
        }
        let jitter = self.scenario.jitter(task.jitter().get(), job == 0);
        let mut sources = dag.nodes().filter(|&node| dag.predecessors(node).is_empty());
        sources.try_for_each(|node| self.after(jitter, Event::Signal { task: rank, job, node }))
    }

    fn signal(&mut self, rank: usize, job: usize, node: NodeId) -> Result<(), Error> {
        let task = self.setup.tasks[rank];
        let state = &mut self.jobs[rank][job];
        let lacking = &mut state.lacking[node.index()];
        *lacking = lacking.map(|signals| signals - 1);
        if *lacking != Some(0) {
            return Ok(());
        }
        let wcet = if state.skips(task.dag(), node) { 0 } else { task.dag().wcet(node).get() };
        // A node reads when it gets a processor, so in a chain one with work always takes one.
        let time =
            self.scenario.execution_time(wcet).max(u64::from(wcet > 0 && self.is_in_chain[rank]));
        if time == 0 {
            return self.end_node(rank, job, node);
        }
        let due = state.arrival.saturating_add(task.job_deadline().get());
        self.turns += 1;
        let urgency = Urgency {
            due: if self.setup.scheduler == Scheduler::Edf { due } else { 0 },
            level: self.setup.levels[rank],
            rank: self.setup.node_rank(rank, node),
            tie: self.scenario.tie(self.turns),
        };
        let owner = JobNode { task: rank, job, node };
        let claim = Claim { urgency, owner, keeps: self.setup.keeps(task.dag(), node) };
        if !task.dag().sections_of(node).is_empty() {
            self.locking.insert(owner, (claim, pieces(task.dag(), node, time, &mut self.scenario)));
        }
        let first = self.piece_of(owner).map_or(time, Piece::time);
        self.pool_of(owner).add(claim, first);
        Ok(())
    }

    fn end_node(&mut self, rank: usize, job: usize, node: NodeId) -> Result<(), Error> {
        let task = self.setup.tasks[rank];
        let dag = task.dag();
        let has_next_job = job + 1 < self.jobs[rank].len();
        for &next in dag.successors(node) {
            let is_taken = [node, next].iter().all(|&end| !self.jobs[rank][job].skips(dag, end));
            let most = if is_taken { dag.delay(node, next).get() } else { 0 };
            let delay = self.scenario.execution_time(most);
            self.after(delay, Event::Signal { task: rank, job, node: next })?;
        }
        if let Some(history) = self.histories[rank].get_mut(job) {
            history.starts[node.index()] = history.starts[node.index()].min(self.now);
            history.ends[node.index()] = self.now;
        }
        let state = &mut self.jobs[rank][job];
        state.lacking[node.index()] = None;
        state.unfinished -= 1;
        self.seen.finish_node(task, rank, node, self.now - state.arrival);
        let has_ended = state.unfinished == 0;
        if has_ended {
            self.seen.finish(task, rank, state.number, state.arrival..self.now);
        }
        let mut free = |node| self.after(0, Event::Signal { task: rank, job: job + 1, node });
        if has_next_job && task.is_pipeline() {
            free(node)?;
        } else if has_next_job && has_ended {
            dag.nodes().try_for_each(free)?;
        }
        Ok(())
    }
}
