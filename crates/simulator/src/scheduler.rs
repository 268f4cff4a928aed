//! The event-driven scheduler. Time moves from one release or node completion to the next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use dagrta_model::{Dag, NodeId, Task};

use crate::scenario::Scenario;
use crate::trace::Recorder;
use crate::{Error, Simulator};

/// A task's unfinished jobs. Only the oldest runs; others wait behind it after an overrun.
#[derive(Default)]
struct Backlog {
    /// Each job's number and release time.
    jobs: VecDeque<(usize, u64)>,
    /// Ready nodes with the time that they still need. Those at the front run.
    ready: VecDeque<(NodeId, u64)>,
    unfinished_predecessors: Vec<usize>,
    /// Nodes that have just become ready, and have no execution time yet.
    arrived: Vec<NodeId>,
}

impl Backlog {
    fn start_job(&mut self, dag: &Dag) {
        self.unfinished_predecessors.clear();
        self.unfinished_predecessors.extend(dag.nodes().map(|node| dag.predecessors(node).len()));
        self.arrived.extend(dag.nodes().filter(|&node| dag.predecessors(node).is_empty()));
    }

    fn finish_node(&mut self, dag: &Dag, node: NodeId) {
        for &next in dag.successors(node) {
            self.unfinished_predecessors[next.index()] -= 1;
            if self.unfinished_predecessors[next.index()] == 0 {
                self.arrived.push(next);
            }
        }
    }

    /// A node that takes no time ends at once, with no processor.
    fn queue_arrivals(&mut self, dag: &Dag, scenario: &mut Scenario) {
        let mut handled = 0;
        while let Some(&node) = self.arrived.get(handled) {
            handled += 1;
            match scenario.execution_time(dag.wcet(node).get()) {
                0 => self.finish_node(dag, node),
                time => {
                    let last = self.ready.len();
                    self.ready.push_back((node, time));
                    self.ready.swap(scenario.place_in_queue(last), last);
                }
            }
        }
        self.arrived.clear();
    }
}

pub(crate) struct Scheduler<'a> {
    tasks: &'a [&'a Task],
    processors: usize,
    scenario: Scenario,
    horizon: u64,
    now: u64,
    releases: BinaryHeap<Reverse<(u64, usize)>>,
    released: usize,
    backlogs: Vec<Backlog>,
    /// Ranks of the tasks that have an unfinished job, sorted.
    active: Vec<usize>,
    /// For each task that runs until the next event, its rank and its processors.
    running: Vec<(usize, usize)>,
    pub worst: Vec<u64>,
    pub has_missed: bool,
    pub recorder: Option<Recorder>,
}

impl<'a> Scheduler<'a> {
    /// Each task releases at least one job, and no further ones from `horizon` on.
    pub(crate) fn new(simulator: &'a Simulator, mut scenario: Scenario, horizon: u64) -> Self {
        let tasks = &simulator.tasks[..];
        let first = |(rank, task): (usize, &&Task)| {
            Reverse((scenario.first_release(task.period().get()), rank))
        };
        Self {
            releases: tasks.iter().enumerate().map(first).collect(),
            tasks,
            processors: simulator.processors,
            scenario,
            horizon,
            now: 0,
            released: 0,
            backlogs: tasks.iter().map(|_| Backlog::default()).collect(),
            active: Vec::new(),
            running: Vec::new(),
            worst: vec![0; tasks.len()],
            has_missed: false,
            recorder: None,
        }
    }

    /// Moves to the next event. Returns false once every job has ended.
    pub(crate) fn step(&mut self) -> Result<bool, Error> {
        self.release_due_jobs()?;
        let until_release = self.releases.peek().map(|&Reverse((time, _))| time - self.now);
        let until_completion = self.assign_processors();
        let Some(elapsed) = until_release.into_iter().chain(until_completion).min() else {
            return Ok(false);
        };
        self.now = self.now.checked_add(elapsed).ok_or(Error::Overflow)?;
        for index in 0..self.running.len() {
            self.run_task(self.running[index], elapsed);
        }
        Ok(true)
    }

    fn release_due_jobs(&mut self) -> Result<(), Error> {
        while let Some(&Reverse((time, rank))) = self.releases.peek()
            && time == self.now
        {
            self.releases.pop();
            let gap = self.scenario.time_to_next_release(self.tasks[rank].period().get());
            let next = time.checked_add(gap).ok_or(Error::Overflow)?;
            if next < self.horizon {
                self.releases.push(Reverse((next, rank)));
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.release(rank, time);
            }
            self.backlogs[rank].jobs.push_back((self.released, time));
            self.released += 1;
            if let Err(position) = self.active.binary_search(&rank) {
                self.active.insert(position, rank);
                self.backlogs[rank].start_job(self.tasks[rank].dag());
                self.settle(rank);
            }
        }
        Ok(())
    }

    /// Returns the time until the first running node ends.
    fn assign_processors(&mut self) -> Option<u64> {
        self.running.clear();
        let (mut free, mut soonest) = (self.processors, u64::MAX);
        for &rank in &self.active {
            let ready = &self.backlogs[rank].ready;
            let share = free.min(ready.len());
            soonest = ready.range(..share).fold(soonest, |soonest, &(_, left)| soonest.min(left));
            self.running.push((rank, share));
            free -= share;
            if free == 0 {
                break;
            }
        }
        (!self.running.is_empty()).then_some(soonest)
    }

    fn run_task(&mut self, (rank, mut share): (usize, usize), elapsed: u64) {
        let backlog = &mut self.backlogs[rank];
        let (mut position, before) = (0, share);
        while position < share {
            let (node, left) = backlog.ready[position];
            if let Some(recorder) = &mut self.recorder {
                recorder.run(backlog.jobs[0].0, node, self.now - elapsed, self.now);
            }
            if left == elapsed {
                backlog.ready.remove(position);
                backlog.finish_node(self.tasks[rank].dag(), node);
                share -= 1;
            } else {
                backlog.ready[position].1 -= elapsed;
                position += 1;
            }
        }
        if share < before {
            self.settle(rank);
        }
    }

    /// Queues new nodes, and ends jobs until the task has a ready node or no job.
    fn settle(&mut self, rank: usize) {
        let (task, backlog) = (self.tasks[rank], &mut self.backlogs[rank]);
        backlog.queue_arrivals(task.dag(), &mut self.scenario);
        while backlog.ready.is_empty()
            && let Some((job, release)) = backlog.jobs.pop_front()
        {
            self.worst[rank] = self.worst[rank].max(self.now - release);
            self.has_missed |= self.now - release > task.deadline().get();
            if let Some(recorder) = &mut self.recorder {
                recorder.finish(job, self.now);
            }
            if backlog.jobs.is_empty() {
                self.active.retain(|&other| other != rank);
            } else {
                backlog.start_job(task.dag());
                backlog.queue_arrivals(task.dag(), &mut self.scenario);
            }
        }
    }
}
