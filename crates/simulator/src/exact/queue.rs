//! Every state of one task's jobs: that of the oldest, and how many wait behind it.

use dagrta_model::Task;

use super::job::{FINISHED, JobGraph};
use super::limits::{MAX_JOB_STATES, within};
use crate::Error;

/// State `w·n + j` has the oldest job in its state `j` of `n`, and `w` jobs waiting.
pub(super) struct Queue<'a> {
    pub job: JobGraph<'a>,
    /// For each state, and each number of processors that it can use, the next states.
    next: Vec<Vec<Vec<u32>>>,
    /// For each state, those that a release can turn it into.
    released: Vec<Vec<u32>>,
}

impl<'a> Queue<'a> {
    /// It holds as many jobs as can be pending while all meet their deadlines.
    pub(super) fn new(
        task: &'a Task,
        processors: usize,
        ranks: Option<&'a [u32]>,
    ) -> Result<Self, Error> {
        let job = JobGraph::new(task.dag(), processors, ranks)?;
        let states = job.len();
        let capacity = task.deadline().get().div_ceil(task.period().get()) as usize;
        within(states.saturating_mul(capacity), MAX_JOB_STATES, "states of one task")?;
        let mut next = Vec::new();
        let mut released = Vec::new();
        // The states that follow when the oldest job ends with `waiting` jobs behind it.
        let mut after_end = vec![FINISHED];
        for waiting in 0..capacity {
            let with_waiting = |ends: &[u32]| -> Vec<u32> {
                let states_for = |&end: &u32| match end {
                    FINISHED => after_end.clone(),
                    _ => vec![(waiting * states) as u32 + end],
                };
                ends.iter().flat_map(states_for).collect()
            };
            for (state, by_processors) in job.next.iter().enumerate() {
                next.push(by_processors.iter().map(|ends| with_waiting(ends)).collect());
                released.push(match waiting + 1 < capacity {
                    _ if state == FINISHED as usize => job.starts.clone(),
                    true => vec![((waiting + 1) * states + state) as u32],
                    false => Vec::new(),
                });
            }
            after_end = with_waiting(&job.starts);
        }
        Ok(Self { job, next, released })
    }

    pub(super) fn len(&self) -> usize {
        self.next.len()
    }

    pub(super) fn holds_several_jobs(&self) -> bool {
        self.len() > self.job.len()
    }

    /// How many of `free` processors the task takes, and its possible next states.
    pub(super) fn step(&self, state: u32, free: usize) -> (usize, &[u32]) {
        let next = &self.next[state as usize];
        let used = free.min(next.len() - 1);
        (used, &next[used])
    }

    pub(super) fn after_release(&self, state: u32) -> &[u32] {
        &self.released[state as usize]
    }

    /// The number of unfinished jobs, and the state of the oldest.
    pub(super) fn parts(&self, state: u32) -> (usize, u32) {
        let states = self.job.len() as u32;
        ((state / states) as usize + usize::from(state != FINISHED), state % states)
    }

    /// The states with an unfinished job, each after those that it can reach by running.
    pub(super) fn by_work_left(&self) -> Vec<u32> {
        let mut of_job = self.job.by_work_left();
        of_job.retain(|&state| state != FINISHED);
        let firsts = (0..self.len() as u32).step_by(self.job.len());
        firsts.flat_map(|first| of_job.iter().map(move |state| first + state)).collect()
    }
}
