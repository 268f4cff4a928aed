//! One run on a real machine, from event to event.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Dag, NodeId, Scheduler};

use super::pool::{Claim, Dispatcher};
use crate::Error;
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
    arrivals: usize,
    pools: Vec<Dispatcher>,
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
        let pools = (0..setup.pools.len())
            .map(|pool| Dispatcher::new(setup.size(pool), setup.preempts(pool)));
        let jobs = setup.tasks.iter().map(|_| Vec::new()).collect();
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
            pools,
            seen,
        };
        // First jobs with all their jitter then become ready together.
        let together = setup.tasks.iter().map(|task| task.jitter().get()).max().unwrap_or(0);
        for (rank, task) in setup.tasks.iter().enumerate() {
            let offset = run.scenario.first_release(task.period().get());
            run.after(together - task.jitter().get() + offset, Event::Arrival { task: rank })?;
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
        for (claim, _) in &stopped {
            self.end_node(claim.task, claim.job, claim.node)?;
        }
        while let Some(&Reverse((time, _, event))) = self.events.peek()
            && time == now
        {
            self.events.pop();
            match event {
                Event::Arrival { task } => self.arrive(task)?,
                Event::Signal { task, job, node } => self.signal(task, job, node)?,
            }
        }
        for pool in &mut self.pools {
            pool.dispatch(now, |claim, since| stopped.push((claim, since)))?;
        }
        if let Some(recorder) = &mut self.seen.recorder {
            for (claim, since) in stopped {
                recorder.run(self.jobs[claim.task][claim.job].number, claim.node, since, now);
            }
        }
        Ok(true)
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
        let gap = self.scenario.time_to_next_release(task.period().get());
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
        let time = self.scenario.execution_time(wcet);
        if time == 0 {
            return self.end_node(rank, job, node);
        }
        let due = state.arrival.saturating_add(task.deadline().get());
        let urgency = if self.setup.scheduler == Scheduler::Edf { due } else { 0 };
        self.turns += 1;
        let tie = self.scenario.tie(self.turns);
        let claim =
            Claim { urgency, task: rank, rank: self.setup.node_rank(rank, node), tie, job, node };
        self.pools[task.dag().pool(node)].add(claim, time);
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
        let state = &mut self.jobs[rank][job];
        state.lacking[node.index()] = None;
        state.unfinished -= 1;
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
