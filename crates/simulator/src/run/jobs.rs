//! One task's unfinished jobs.

use std::collections::VecDeque;

use dagrta_model::{Dag, NodeId};

use crate::threads::Timed;

/// In place of the number of signals that a node lacks.
pub(super) const ENDED: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Job {
    /// Among the jobs of all tasks.
    pub number: usize,
    pub arrival: u64,
    /// By node: the signals that it still waits for, or [`ENDED`].
    pub lacking: Vec<u32>,
    pub unfinished: usize,
    /// By branch.
    pub is_skipped: Vec<bool>,
    /// By node, its place in the order of a script.
    pub places: Vec<u32>,
    /// By node, when it ended. Only threads need that.
    pub ends: Vec<u64>,
}

impl Job {
    pub(super) fn skips(&self, dag: &Dag, node: NodeId) -> bool {
        dag.branch_of(node).is_some_and(|branch| self.is_skipped[branch])
    }
}

/// Jobs are counted from 0, and end in that order.
pub(super) struct Jobs {
    ended: usize,
    unfinished: VecDeque<Job>,
    /// It has ended, and its lists can be used again.
    spare: Job,
    /// By node: its predecessors, or 1 for a source, which waits for the jitter.
    signals: Vec<u32>,
    pub sources: Vec<NodeId>,
    /// The first and the last step of each thread that has several.
    threads: Vec<[NodeId; 2]>,
}

impl Jobs {
    /// `steps` is by node, or empty. A step waits for its timer, and for the step before it.
    pub(super) fn of(dag: &Dag, steps: &[Option<Timed>]) -> Self {
        let step = |node: NodeId| steps.get(node.index()).copied().flatten();
        let signals = |node| match step(node) {
            Some(step) => 1 + u32::from(!step.is_first),
            None => dag.predecessors(node).len().max(1) as u32,
        };
        let ends = |last| {
            step(last).filter(|own| own.is_last && !own.is_first).map(|own| [own.next, last])
        };
        Self {
            threads: dag.nodes().filter_map(ends).collect(),
            ended: 0,
            unfinished: VecDeque::new(),
            spare: Job::default(),
            signals: dag.nodes().map(signals).collect(),
            sources: dag
                .nodes()
                .filter(|&node| dag.predecessors(node).is_empty() && step(node).is_none())
                .collect(),
        }
    }

    /// Those that have arrived.
    pub(super) fn count(&self) -> usize {
        self.ended + self.unfinished.len()
    }

    pub(super) fn get(&mut self, job: usize) -> &mut Job {
        &mut self.unfinished[job - self.ended]
    }

    /// In a pipeline each node waits for itself in the job before. Otherwise the sources wait for that whole job.
    pub(super) fn add(&mut self, number: usize, arrival: u64, is_pipeline: bool) -> &mut Job {
        let mut job = Job {
            number,
            arrival,
            unfinished: self.signals.len(),
            ..std::mem::take(&mut self.spare)
        };
        job.lacking.clone_from(&self.signals);
        match self.unfinished.back() {
            Some(before) if is_pipeline => {
                job.lacking
                    .iter_mut()
                    .zip(&before.lacking)
                    .for_each(|(own, &before)| *own += u32::from(before != ENDED));
                for [first, last] in &self.threads {
                    job.lacking[first.index()] += u32::from(before.lacking[last.index()] != ENDED);
                }
            }
            Some(_) => self.sources.iter().for_each(|source| job.lacking[source.index()] += 1),
            None => {}
        }
        self.unfinished.push_back(job);
        self.get(self.count() - 1)
    }

    pub(super) fn end_oldest(&mut self) {
        self.spare = self.unfinished.pop_front().unwrap_or_default();
        self.ended += 1;
    }
}
