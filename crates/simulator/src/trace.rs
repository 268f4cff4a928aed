//! A record of one schedule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{NodeId, Ticks};
use rustc_hash::FxHashMap;

/// One release of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// The task's rank.
    pub task: usize,
    /// When it was released.
    pub release: Ticks,
    /// When it ended, unless the trace ends first.
    pub finish: Option<Ticks>,
}

/// An unbroken stretch of one node on one processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slice {
    /// The position of its job in [`Trace::jobs`].
    pub job: usize,
    /// The node that ran.
    pub node: NodeId,
    /// The processor, from 0.
    pub processor: usize,
    /// When it began.
    pub start: Ticks,
    /// When it ended.
    pub end: Ticks,
}

/// The jobs of a schedule, and what ran when.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    jobs: Vec<Job>,
    slices: Vec<Slice>,
}

impl Trace {
    /// In order of release.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// In order of start.
    pub fn slices(&self) -> &[Slice] {
        &self.slices
    }
}

/// Builds a [`Trace`] from events that arrive in time order.
#[derive(Default)]
pub(crate) struct Recorder {
    jobs: Vec<Job>,
    slices: Vec<Slice>,
    latest_slice: FxHashMap<(usize, NodeId), usize>,
    clock: u64,
}

impl Recorder {
    /// Returns the time that the clock showed before.
    pub(crate) fn move_clock_to(&mut self, time: u64) -> u64 {
        std::mem::replace(&mut self.clock, time)
    }

    /// Jobs are numbered from 0 as they are released.
    pub(crate) fn release(&mut self, task: usize, time: u64) -> usize {
        self.jobs.push(Job { task, release: Ticks::new(time), finish: None });
        self.jobs.len() - 1
    }

    pub(crate) fn finish(&mut self, job: usize, time: u64) {
        self.jobs[job].finish = Some(Ticks::new(time));
    }

    pub(crate) fn run(&mut self, job: usize, node: NodeId, start: u64, end: u64) {
        let (start, end) = (Ticks::new(start), Ticks::new(end));
        match self.latest_slice.get(&(job, node)) {
            Some(&latest) if self.slices[latest].end == start => self.slices[latest].end = end,
            _ => {
                self.latest_slice.insert((job, node), self.slices.len());
                self.slices.push(Slice { job, node, processor: 0, start, end });
            }
        }
    }

    /// Processors are identical, so each slice takes the lowest one that is free at its start.
    pub(crate) fn into_trace(mut self) -> Trace {
        let (mut free, mut busy) = (BinaryHeap::new(), BinaryHeap::new());
        for slice in &mut self.slices {
            while let Some(&Reverse((end, processor))) = busy.peek()
                && end <= slice.start
            {
                busy.pop();
                free.push(Reverse(processor));
            }
            slice.processor = free.pop().map_or(busy.len(), |Reverse(processor)| processor);
            busy.push(Reverse((slice.end, slice.processor)));
        }
        Trace { jobs: self.jobs, slices: self.slices }
    }
}
