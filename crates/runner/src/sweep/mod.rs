//! Generates an experiment's task sets, and counts those that each method accepts.

mod checkpoint;
mod record;
mod shard;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dagrta_analysis::{Solver, System};
use dagrta_generator::{Generator, Point};
use dagrta_model::TaskSet;
use dagrta_simulator::Simulator;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use self::checkpoint::Checkpoint;
pub(crate) use self::record::Record;
pub(crate) use self::shard::{Shard, merge};
use crate::catalog::{Method, NOTHING_TO_SEARCH_WITH};
use crate::{Error, Experiment, Results};

/// Progress can be saved only between batches, and threads idle at the end of each.
const BATCH_TIME: Duration = Duration::from_millis(500);

/// The verdicts on the first sets of a shard.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub done: u64,
    /// For each point in turn, a count for each method.
    pub accepted: Vec<u64>,
}

impl Tally {
    pub(crate) fn empty(experiment: &Experiment) -> Self {
        Self { done: 0, accepted: vec![0; experiment.points.len() * experiment.methods.len()] }
    }
}

impl Experiment {
    /// Runs every analysis on every set, on rayon's current thread pool. Prints and writes nothing.
    pub fn sweep(&self) -> Result<Results, Error> {
        let sweep = Sweep::new(self, Solver::Flow, Shard::WHOLE)?;
        let tally = sweep.resume(Tally::empty(self), &|| (), &mut |_| Ok(()))?;
        Ok(Results::new(self, &tally.accepted))
    }
}

pub(crate) struct Sweep<'a> {
    experiment: &'a Experiment,
    generator: Generator,
    solver: Solver,
    /// Sets are numbered across all points, index by index. Any stretch of numbers therefore has
    /// its share of the costly points, which keeps shards even and the time left true.
    numbers: Range<u64>,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        solver: Solver,
        shard: Shard,
    ) -> Result<Self, Error> {
        let numbers = shard.share_of(experiment.sets_in_all());
        Ok(Self { experiment, generator: experiment.generator()?, solver, numbers })
    }

    pub(crate) fn sets(&self) -> u64 {
        self.numbers.end - self.numbers.start
    }

    pub(crate) fn resume(
        &self,
        mut tally: Tally,
        after_set: &(dyn Fn() + Sync),
        after_batch: &mut dyn FnMut(&Tally) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let counts: Vec<_> = tally.accepted.iter().copied().map(AtomicU64::new).collect();
        while tally.done < self.sets() {
            let next = self.batch(self.numbers.start + tally.done, &counts, after_set)?;
            tally.done = next - self.numbers.start;
            tally.accepted = counts.iter().map(|count| count.load(Ordering::Relaxed)).collect();
            after_batch(&tally)?;
        }
        Ok(tally)
    }

    /// Threads take sets in turn until the time is up, so those done leave no gap. Returns the
    /// first number that is not done, or the error of the lowest that failed.
    fn batch(
        &self,
        first: u64,
        counts: &[AtomicU64],
        after_set: &(dyn Fn() + Sync),
    ) -> Result<u64, Error> {
        let (next, began) = (AtomicU64::new(first), Instant::now());
        let work = |_| {
            while began.elapsed() < BATCH_TIME {
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= self.numbers.end {
                    break;
                }
                if let Err(error) = self.count(number, counts) {
                    next.store(self.numbers.end, Ordering::Relaxed);
                    return Some((number, error));
                }
                after_set();
            }
            None
        };
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        match threads.filter_map(work).min_by_key(|&(number, _)| number) {
            Some((_, error)) => Err(error),
            None => Ok(next.into_inner().min(self.numbers.end)),
        }
    }

    fn count(&self, number: u64, counts: &[AtomicU64]) -> Result<(), Error> {
        let Experiment { points, methods, .. } = self.experiment;
        let (index, position) =
            (number / points.len() as u64, (number % points.len() as u64) as usize);
        let point = points[position];
        let judge = || {
            let set = self.generator.task_set(point, index)?;
            let system = System::with_solver(&set, point.processors, self.solver);
            for (method, count) in methods.iter().zip(&counts[position * methods.len()..]) {
                if self.accepts(method, &system, &set, point)? {
                    count.fetch_add(1, Ordering::Relaxed);
                }
            }
            Ok(())
        };
        judge().map_err(|cause| Error::Set { point, index, cause: Box::new(cause) })
    }

    fn accepts(
        &self,
        method: &Method,
        system: &System,
        set: &TaskSet,
        point: Point,
    ) -> Result<bool, Error> {
        let priority = method.priority.unwrap_or_default();
        if let Some(analysis) = method.analysis {
            return Ok(system.analyze(analysis, priority)?.is_schedulable());
        }
        let order = priority.order(set).ok_or_else(|| Error::usage(NOTHING_TO_SEARCH_WITH))?;
        let simulator =
            Simulator::new(order.iter().map(|&task| &set.tasks()[task]), point.processors);
        Ok(!simulator
            .synchronous_run_misses(simulator.horizon(self.experiment.simulated_periods))?)
    }
}
