//! A quicker way through the synchronous run, where lower tasks never affect higher ones.
//!
//! Each task runs all its jobs on the processors that those above it have left free. Most jobs find
//! enough of them throughout. They run just as the task does alone, and need no walk through the DAG.
//! That makes a sweep of `simulation` 2.4 times as fast on the sets of figure (a) at U = 8.

use dagrta_model::Scheduler;

use crate::Error;
use crate::backlog::Backlog;
use crate::scenario::Scenario;
use crate::setup::Setup;
use crate::timeline::{Step, Timeline};

/// Each task goes through the steps of all above it, so many tasks are quicker event by event.
const MAX_TASKS: usize = 100;
/// A run is kept in memory, and must be made to its end for a task before the next can miss.
const MAX_NODES: u128 = 1_000_000;

/// Whether some job misses its deadline, or `None` if this way does not suit the run.
pub(crate) fn misses(setup: &Setup, horizon: u64) -> Result<Option<bool>, Error> {
    let nodes = setup
        .tasks
        .iter()
        .map(|task| u128::from(horizon / task.period().get()) * task.dag().node_count() as u128);
    let suits = matches!(setup.scheduler, Scheduler::FixedPriority | Scheduler::Ranked)
        && setup.has_plain_runs()
        && setup.tasks.len() <= MAX_TASKS
        && horizon < u64::MAX / 2
        && nodes.sum::<u128>() <= MAX_NODES;
    if !suits {
        return Ok(None);
    }
    let all_free = [Step { until: u64::MAX, processors: setup.processors }];
    let mut free = all_free.to_vec();
    let mut left = Vec::new();
    for (rank, task) in setup.tasks.iter().enumerate() {
        let period = task.period().get();
        let deadline = task.deadline().get();
        let mut backlog = Backlog::of_task(setup, rank)?;
        let mut scenario = Scenario::synchronous();
        let mut alone = Vec::new();
        Timeline::new(&all_free, &mut alone).run_job(&mut backlog, &mut scenario);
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
                timeline.run_job(&mut backlog, &mut scenario);
            }
            if timeline.now - release > deadline {
                return Ok(Some(true));
            }
        }
        timeline.idle_until(u64::MAX);
        std::mem::swap(&mut free, &mut left);
    }
    Ok(Some(false))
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

    fn run_job(&mut self, backlog: &mut Backlog, scenario: &mut Scenario) {
        backlog.updated_at = self.now;
        backlog.start_job(scenario);
        while backlog.ready() > 0 {
            let ready = backlog.ready();
            let running = backlog.ready().min(self.free[0].processors);
            backlog.running = running;
            let first_end = backlog.running_nodes().iter().map(|node| self.now + node.left).min();
            let first_end = first_end.unwrap_or(u64::MAX);
            while self.now < first_end && ready.min(self.free[0].processors) == running {
                self.take(running, first_end);
            }
            backlog.run_until(self.now, scenario);
        }
    }
}
