//! A record of one schedule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use dagrta_model::{Job, LockSpan, NodeId, Slice, Task, Ticks};
use rustc_hash::FxHashMap;

use crate::Reaction;
use crate::setup::Setup;

/// The jobs of a schedule, and what ran when.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    jobs: Vec<Job>,
    slices: Vec<Slice>,
    lock_spans: Vec<LockSpan>,
}

impl Trace {
    /// In order of release.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// In order of start.
    pub fn lock_spans(&self) -> &[LockSpan] {
        &self.lock_spans
    }

    /// In order of start.
    pub fn slices(&self) -> &[Slice] {
        &self.slices
    }
}

/// What one run has shown.
pub(crate) struct Seen {
    /// By rank.
    pub worst: Vec<u64>,
    /// By rank and node, or empty if nodes are not followed.
    pub of_nodes: Vec<Vec<u64>>,
    /// By chain.
    pub reactions: Vec<Option<Reaction>>,
    pub has_missed: bool,
    pub recorder: Option<Recorder>,
}

impl Seen {
    pub(crate) fn finish_node(&mut self, task: &Task, rank: usize, node: NodeId, age: u64) {
        self.has_missed |= task.node_deadline(node).is_some_and(|deadline| age > deadline.get());
        if let Some(worst) = self.of_nodes.get_mut(rank) {
            worst[node.index()] = worst[node.index()].max(age);
        }
    }

    pub(crate) fn finish(&mut self, task: &Task, rank: usize, job: usize, life: Range<u64>) {
        self.worst[rank] = self.worst[rank].max(life.end - life.start);
        self.has_missed |= life.end - life.start > task.job_deadline().get();
        if let Some(recorder) = &mut self.recorder {
            recorder.finish(job, life.end);
        }
    }
}

/// Builds a [`Trace`] from events. Those of one node arrive in time order.
#[derive(Default)]
pub(crate) struct Recorder {
    jobs: Vec<Job>,
    slices: Vec<Slice>,
    lock_spans: Vec<LockSpan>,
    latest_slice: FxHashMap<(usize, NodeId), usize>,
}

impl Recorder {
    /// Jobs are numbered from 0 as they are released.
    pub(crate) fn release(&mut self, task: usize, time: u64) -> usize {
        self.jobs.push(Job { task, release: Ticks::new(time), finish: None });
        self.jobs.len() - 1
    }

    pub(crate) fn finish(&mut self, job: usize, time: u64) {
        self.jobs[job].finish = Some(Ticks::new(time));
    }

    pub(crate) fn lock(&mut self, job: usize, section: usize, is_holding: bool, time: Range<u64>) {
        if !time.is_empty() {
            self.lock_spans.push(LockSpan {
                job,
                section,
                is_holding,
                start: Ticks::new(time.start),
                end: Ticks::new(time.end),
            });
        }
    }

    pub(crate) fn run(&mut self, job: usize, node: NodeId, start: u64, end: u64) {
        if start == end {
            return;
        }
        let start = Ticks::new(start);
        let end = Ticks::new(end);
        match self.latest_slice.get(&(job, node)) {
            Some(&latest) if self.slices[latest].end == start => self.slices[latest].end = end,
            _ => {
                self.latest_slice.insert((job, node), self.slices.len());
                self.slices.push(Slice { job, node, processor: 0, start, end });
            }
        }
    }

    /// A pool's processors are identical, so each slice takes the lowest one that is free at its start.
    pub(crate) fn into_trace(mut self, setup: &Setup) -> Trace {
        self.slices.sort_by_key(|slice| slice.start);
        let mut first = 0;
        for (queue, size) in setup.queues().into_iter().enumerate() {
            let mut free = BinaryHeap::new();
            let mut busy = BinaryHeap::new();
            let is_here =
                |slice: &&mut Slice| setup.queue_of(self.jobs[slice.job].task, slice.node) == queue;
            for slice in self.slices.iter_mut().filter(is_here) {
                while let Some(&Reverse((end, processor))) = busy.peek()
                    && end <= slice.start
                {
                    busy.pop();
                    free.push(Reverse(processor));
                }
                slice.processor =
                    free.pop().map_or(first + busy.len(), |Reverse(processor)| processor);
                busy.push(Reverse((slice.end, slice.processor)));
            }
            first += size;
        }
        self.lock_spans.sort_by_key(|span| (span.job, span.section, span.start));
        self.lock_spans.dedup_by(|next, span| {
            let goes_on = *next == LockSpan { start: span.end, end: next.end, ..*span };
            span.end = if goes_on { next.end } else { span.end };
            goes_on
        });
        self.lock_spans.sort_by_key(|span| span.start);
        Trace { jobs: self.jobs, slices: self.slices, lock_spans: self.lock_spans }
    }
}
