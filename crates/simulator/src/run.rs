//! One run of a scheduler. Time moves from one release or node completion to the next.
//!
//! A task is brought up to date only when one of its nodes ends or its share of the processors
//! changes, so most events touch one task.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Scheduler, Task};

use crate::Error;
use crate::backlog::Backlog;
use crate::scenario::Scenario;
use crate::setup::Setup;
use crate::trace::Seen;

const NEVER: u64 = u64::MAX;

/// A task that has an unfinished job.
#[derive(Clone, Copy)]
struct Active {
    /// Smaller runs first: the absolute deadline under EDF, and otherwise 0.
    urgency: u64,
    rank: usize,
    /// When its first running node ends.
    next_end: u64,
}

pub(crate) struct PlainRun<'a> {
    tasks: &'a [&'a Task],
    processors: usize,
    scheduler: Scheduler,
    scenario: Scenario,
    horizon: u64,
    now: u64,
    releases: BinaryHeap<Reverse<(u64, usize)>>,
    released: usize,
    backlogs: Vec<Backlog<'a>>,
    /// In the order in which they get processors.
    active: Vec<Active>,
    ready_nodes: usize,
    /// Whether every ready node has a processor, but for those of the tasks just updated.
    is_uncontended: bool,
    pub seen: Seen,
}

impl<'a> PlainRun<'a> {
    /// Each task releases at least one job, and no further ones from `horizon` on.
    pub(crate) fn new(
        setup: &'a Setup,
        mut scenario: Scenario,
        horizon: u64,
        mut seen: Seen,
    ) -> Result<Self, Error> {
        let tasks = &setup.tasks[..];
        let first = |(rank, task): (usize, &&Task)| match &mut scenario.playback {
            Some(playback) => Some(Reverse((playback.next_release(rank)?, rank))),
            None => Some(Reverse((scenario.first_release(task.period().get()), rank))),
        };
        let mut backlogs: Vec<_> =
            (0..tasks.len()).map(|rank| Backlog::of_task(setup, rank)).collect::<Result<_, _>>()?;
        backlogs
            .iter_mut()
            .zip(seen.of_nodes.drain(..))
            .for_each(|(backlog, worst)| backlog.node_responses = worst);
        Ok(Self {
            releases: tasks.iter().enumerate().filter_map(first).collect(),
            tasks,
            processors: setup.processors,
            scheduler: setup.scheduler,
            scenario,
            horizon,
            now: 0,
            released: 0,
            backlogs,
            active: Vec::new(),
            ready_nodes: 0,
            is_uncontended: true,
            seen,
        })
    }

    /// Moves to the next event. Returns false once every job has ended.
    #[inline]
    pub(crate) fn step(&mut self) -> Result<bool, Error> {
        if self.next_release() == self.now {
            self.release_due_jobs()?;
        }
        if !self.is_uncontended || self.ready_nodes > self.processors {
            self.share_processors()?;
        }
        self.now =
            self.active.iter().fold(self.next_release(), |next, task| next.min(task.next_end));
        if self.now == NEVER {
            return Ok(false);
        }
        if self.seen.recorder.is_some() {
            self.record_running_nodes();
        }
        let mut position = 0;
        while let Some(ahead) =
            self.active[position..].iter().position(|task| task.next_end == self.now)
        {
            position = self.end_nodes(position + ahead)?;
        }
        Ok(true)
    }

    pub(crate) fn into_seen(self) -> Seen {
        Seen {
            of_nodes: self.backlogs.into_iter().map(|backlog| backlog.node_responses).collect(),
            ..self.seen
        }
    }

    fn next_release(&self) -> u64 {
        self.releases.peek().map_or(NEVER, |&Reverse((time, _))| time)
    }

    fn release_due_jobs(&mut self) -> Result<(), Error> {
        while let Some(&Reverse((time, rank))) = self.releases.peek()
            && time == self.now
        {
            self.releases.pop();
            let gap = self.scenario.time_to_next_release(self.tasks[rank].period().get());
            let next = match &mut self.scenario.playback {
                Some(playback) => playback.next_release(rank).unwrap_or(NEVER),
                None => time.checked_add(gap).ok_or(Error::Overflow)?,
            };
            if next < self.horizon {
                self.releases.push(Reverse((next, rank)));
            }
            if let Some(recorder) = &mut self.seen.recorder {
                recorder.release(rank, time);
            }
            self.backlogs[rank].jobs.push_back((self.released, time));
            self.released += 1;
            if self.backlogs[rank].jobs.len() == 1 {
                self.start_oldest_job(rank)?;
            }
        }
        Ok(())
    }

    /// Starts jobs, and ends those that take no time, until the task has a ready node or no job.
    fn start_oldest_job(&mut self, rank: usize) -> Result<(), Error> {
        while let Some(&(_, release)) = self.backlogs[rank].jobs.front() {
            let backlog = &mut self.backlogs[rank];
            backlog.updated_at = self.now;
            backlog.start_job(&mut self.scenario);
            if backlog.ready() == 0 {
                self.end_job(rank);
                continue;
            }
            self.ready_nodes += backlog.ready();
            let due = release.saturating_add(self.tasks[rank].job_deadline().get());
            let urgency = if self.scheduler == Scheduler::Edf { due } else { 0 };
            let position =
                self.active.partition_point(|other| (other.urgency, other.rank) < (urgency, rank));
            self.active.insert(position, Active { urgency, rank, next_end: NEVER });
            return self.take_free_processors(position);
        }
        Ok(())
    }

    fn end_job(&mut self, rank: usize) {
        let Some((job, release)) = self.backlogs[rank].jobs.pop_front() else { return };
        self.seen.finish(self.tasks[rank], rank, job, release..self.now);
    }

    /// Ends the nodes of one task that are due. Returns where to look for the next such task.
    #[inline]
    fn end_nodes(&mut self, position: usize) -> Result<usize, Error> {
        let rank = self.active[position].rank;
        let backlog = &mut self.backlogs[rank];
        self.ready_nodes -= backlog.ready();
        backlog.run_until(self.now, &mut self.scenario);
        self.ready_nodes += backlog.ready();
        if backlog.ready() > 0 {
            return self.take_free_processors(position).map(|()| position + 1);
        }
        self.active.remove(position);
        self.end_job(rank);
        self.start_oldest_job(rank).map(|()| position)
    }

    /// While there are processors for all, a task takes them without regard to the others.
    #[inline]
    fn take_free_processors(&mut self, position: usize) -> Result<(), Error> {
        let backlog = &self.backlogs[self.active[position].rank];
        // Another node may yet become ready at this instant, and a started one could not yield to it.
        self.is_uncontended &=
            self.ready_nodes <= self.processors && self.scheduler != Scheduler::NonPreemptive;
        self.give(position, if self.is_uncontended { backlog.ready() } else { backlog.running })
    }

    fn share_processors(&mut self) -> Result<(), Error> {
        let keeps_started = self.scheduler == Scheduler::NonPreemptive;
        let kept = |backlog: &Backlog| if keeps_started { backlog.running } else { 0 };
        let all_kept = || self.active.iter().map(|task| self.backlogs[task.rank].running).sum();
        let mut free = self.processors - if keeps_started { all_kept() } else { 0 };
        for position in 0..self.active.len() {
            let backlog = &mut self.backlogs[self.active[position].rank];
            let share = backlog.ready().min(kept(backlog) + free);
            free -= share - kept(backlog);
            if share != backlog.running {
                backlog.run_until(self.now, &mut self.scenario);
                self.give(position, share)?;
            }
        }
        self.is_uncontended = self.ready_nodes <= self.processors;
        Ok(())
    }

    /// The task must be up to date.
    #[inline]
    fn give(&mut self, position: usize, processors: usize) -> Result<(), Error> {
        let task = &mut self.active[position];
        let backlog = &mut self.backlogs[task.rank];
        backlog.running = processors;
        task.next_end = match backlog.running_nodes().iter().map(|ready| ready.left).min() {
            Some(left) => {
                self.now.checked_add(left).filter(|&end| end < NEVER).ok_or(Error::Overflow)?
            }
            None => NEVER,
        };
        Ok(())
    }

    fn record_running_nodes(&mut self) {
        let Some(recorder) = &mut self.seen.recorder else { return };
        let since = recorder.move_clock_to(self.now);
        for backlog in self.active.iter().map(|task| &self.backlogs[task.rank]) {
            for ready in backlog.running_nodes() {
                recorder.run(backlog.jobs[0].0, ready.node, since, self.now);
            }
        }
    }
}
