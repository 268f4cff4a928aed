//! A quicker way through the synchronous run, where lower tasks never affect higher ones.
//!
//! Each task runs all its jobs on the processors that those above it have left free. Most jobs find
//! enough of them throughout. They run just as the task does alone, and need no walk through the DAG.

use dagrta_model::Ticks;

use super::replay::longest_times;
use super::timeline::{Step, Timeline};
use super::walk::Walk;
use crate::run::scenario::Scenario;
use crate::setup::Setup;
use crate::{Error, Simulator};

/// Each task goes through the steps of all above it, so many tasks are quicker event by event.
const MAX_TASKS: usize = 100;
/// A run is kept in memory, and must be made to its end for a task before the next can miss.
const MAX_NODES: u128 = 1_000_000;

impl Simulator<'_> {
    /// Whether a job released before `horizon` misses its deadline when all tasks start together
    /// and stay periodic, at full WCETs. Other patterns can be worse.
    pub fn synchronous_run_misses(&self, horizon: Ticks) -> Result<bool, Error> {
        match misses(&self.0, horizon.get()) {
            Some(misses) => Ok(misses),
            None => Ok(self
                .run(Scenario::synchronous(), horizon, self.unseen(), |seen| !seen.has_missed)?
                .has_missed),
        }
    }
}

/// Whether some job misses its deadline, or `None` if this way does not suit the run.
fn misses(setup: &Setup, horizon: u64) -> Option<bool> {
    let nodes = setup
        .tasks
        .iter()
        .map(|task| u128::from(horizon / task.period().get()) * task.dag().node_count() as u128);
    let suits = setup.has_fixed_priorities()
        && setup.scheduler.preempts()
        && setup.has_plain_runs()
        && setup.tasks.len() <= MAX_TASKS
        && horizon < u64::MAX / 2
        && nodes.sum::<u128>() <= MAX_NODES;
    if !suits {
        return None;
    }
    let all_free = [Step { until: u64::MAX, processors: setup.processors }];
    let mut free = all_free.to_vec();
    let mut left = Vec::new();
    let mut walk = Walk::default();
    for (rank, task) in setup.tasks.iter().enumerate() {
        let period = task.period().get();
        let deadline = task.deadline().get();
        let times = longest_times(task.dag());
        let places: Vec<_> = task.dag().nodes().map(|node| setup.node_rank(rank, node)).collect();
        let mut run_job =
            |timeline: &mut Timeline| walk.run(task.dag(), &times, &places, timeline, u64::MAX);
        let mut alone = Vec::new();
        run_job(&mut Timeline::new(&all_free, &mut alone));
        alone.iter_mut().for_each(|step| step.processors = setup.processors - step.processors);
        alone.dedup_by(|next, step| {
            let is_same = next.processors == step.processors;
            step.until = if is_same { next.until } else { step.until };
            is_same
        });

        let mut timeline = Timeline::new(&free, &mut left);
        for release in (0..horizon.div_ceil(period).max(1)).map(|job| job * period) {
            timeline.idle_until(release);
            if !timeline.run_job_as_alone(&alone) {
                run_job(&mut timeline);
            }
            if timeline.now - release > deadline {
                return Some(true);
            }
        }
        timeline.idle_until(u64::MAX);
        std::mem::swap(&mut free, &mut left);
    }
    Some(false)
}

impl Timeline<'_> {
    /// Does nothing, and returns false, if the processors do not suffice at some point.
    fn run_job_as_alone(&mut self, mut used: &[Step]) -> bool {
        let start = self.now;
        let free = self.free;
        let steps_left = self.left.len();
        while let Some(step) = used.first() {
            if step.processors > self.free[0].processors {
                self.now = start;
                self.free = free;
                self.left.truncate(steps_left);
                return false;
            }
            self.take(step.processors, start + step.until);
            used = &used[usize::from(self.now == start + step.until)..];
        }
        true
    }
}
