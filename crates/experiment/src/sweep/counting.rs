//! Generates an experiment's task sets, and counts those that each method accepts.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dagrta_analysis::{Solver, System};
use dagrta_check::Progress;
use dagrta_generator::Generator;
use rayon::prelude::*;

use super::shard::Shard;
use super::tally::Tally;
use crate::{Error, Experiment, Results, Row};

/// Progress can be saved only between batches, and threads idle at the end of each.
const BATCH_TIME: Duration = Duration::from_millis(500);

impl Experiment {
    /// Runs every test on every set, on rayon's current thread pool. Writes nothing.
    pub fn sweep(&self, progress: &Progress) -> Result<Results, Error> {
        let sweep = Sweep::new(self, Solver::Flow, Shard::WHOLE)?;
        let tally = sweep.resume(Tally::empty(self), progress, &mut |_| Ok(()))?;
        Ok(self.results(&tally.accepted))
    }

    /// Adds the rows of the [external](crate::Selection::external) tests, from their counts by point.
    #[doc(hidden)]
    pub fn add_external_rows(&self, results: &mut Results, counted: &HashMap<String, Vec<u64>>) {
        let mut own = std::mem::take(&mut results.rows).into_iter();
        for (position, place) in self.places.iter().enumerate() {
            results.rows.extend(self.analyses.iter().filter_map(|name| match counted.get(name) {
                Some(counts) => {
                    Some(Row::new(place, name.clone(), *counts.get(position)?, self.task_sets))
                }
                None => own.next(),
            }));
        }
    }

    pub(crate) fn results(&self, accepted: &[u64]) -> Results {
        let cells = self
            .places
            .iter()
            .flat_map(|place| self.methods.iter().map(move |method| (place, method)));
        let rows = cells.zip(accepted).map(|((place, method), &count)| {
            Row::new(place, method.to_string(), count, self.task_sets)
        });
        Results {
            name: self.name.clone(),
            title: self.title.clone(),
            plot: self.plot.clone(),
            config: Some(self.to_toml()),
            rows: rows.collect(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Sweep<'a> {
    experiment: &'a Experiment,
    /// One for each point.
    generators: Vec<Generator>,
    solver: Solver,
    /// Numbers run through set 0 of every point, then set 1, and so on. Any stretch of them thus
    /// has its share of the costly points, which keeps shards even and the time left true.
    numbers: Range<u64>,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        solver: Solver,
        shard: Shard,
    ) -> Result<Self, Error> {
        let numbers = shard.share_of(experiment.sets_in_all());
        let generators = experiment.places.iter().map(|place| experiment.generator(place));
        Ok(Self { experiment, generators: generators.collect::<Result<_, _>>()?, solver, numbers })
    }

    pub(crate) fn sets(&self) -> u64 {
        self.numbers.end - self.numbers.start
    }

    pub(crate) fn resume(
        &self,
        mut tally: Tally,
        progress: &Progress,
        after_batch: &mut dyn FnMut(&Tally) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let counts: Vec<_> = tally.accepted.iter().copied().map(AtomicU64::new).collect();
        progress.begin(tally.done, self.sets());
        while tally.done < self.sets() {
            let next = self.batch(self.numbers.start + tally.done, &counts, progress)?;
            tally.done = next - self.numbers.start;
            tally.accepted = counts.iter().map(|count| count.load(Ordering::Relaxed)).collect();
            after_batch(&tally)?;
        }
        Ok(tally)
    }

    /// Threads take sets in turn until the time is up, so those done leave no gap. Returns the
    /// first number that is not done, or the error of the lowest that failed.
    fn batch(&self, first: u64, counts: &[AtomicU64], progress: &Progress) -> Result<u64, Error> {
        let next = AtomicU64::new(first);
        let began = Instant::now();
        let work = |_| {
            while began.elapsed() < BATCH_TIME {
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= self.numbers.end {
                    break;
                }
                if let Err(error) = self.count(number, counts, progress) {
                    next.store(self.numbers.end, Ordering::Relaxed);
                    return Some((number, error));
                }
                progress.advance();
            }
            None
        };
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        match threads.filter_map(work).min_by_key(|&(number, _)| number) {
            Some((_, error)) => Err(error),
            None => Ok(next.into_inner().min(self.numbers.end)),
        }
    }

    fn count(&self, number: u64, counts: &[AtomicU64], progress: &Progress) -> Result<(), Error> {
        let Experiment { places, methods, .. } = self.experiment;
        let index = number / places.len() as u64;
        let position = (number % places.len() as u64) as usize;
        let point = places[position].point;
        let judge = || {
            progress.check()?;
            let set = self.generators[position].task_set(point, index)?;
            let system = progress.watch(System::with_solver(&set, point.processors, self.solver));
            for (method, count) in methods.iter().zip(&counts[position * methods.len()..]) {
                if system.accepts(method.test(), method.priority())? {
                    count.fetch_add(1, Ordering::Relaxed);
                }
            }
            Ok(())
        };
        judge().map_err(|cause| Error::Set {
            place: places[position].clone(),
            index,
            cause: Box::new(cause),
        })
    }
}
