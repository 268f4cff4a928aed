//! Generates an experiment's task sets, and counts those that each method accepts.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use dagrta_analysis::{Solver, System};
use dagrta_catalog::Progress;
use dagrta_generator::Generator;
use rayon::prelude::*;

use super::judge::Judge;
use super::shard::Shard;
use super::tally::{Refuted, Tally};
use crate::{Alarm, Error, Experiment, Mean, Results, Row};

/// Progress can be saved only between batches, and threads idle at the end of each.
const BATCH_TIME: Duration = Duration::from_millis(500);

impl Experiment {
    /// Runs every test on every set, on rayon's current thread pool. Writes nothing.
    pub fn sweep(&self) -> Result<Results, Error> {
        self.sweep_watched(&Progress::default())
    }

    /// The same, for another thread to watch or stop.
    pub fn sweep_watched(&self, progress: &Progress) -> Result<Results, Error> {
        let sweep = Sweep::new(self, Solver::Flow, Shard::WHOLE)?;
        let tally = sweep.resume(Tally::empty(self), progress, &mut |_| Ok(()))?;
        Ok(self.results(&tally))
    }

    pub(crate) fn results(&self, tally: &Tally) -> Results {
        let tests = self.analyses.len();
        let row = |(cell, &accepted): (usize, &u64)| {
            let position = cell / tests;
            let mean = tally.measured.get(position).map(|&sets| Mean::of(tally.sums[cell], sets));
            Row {
                mean,
                ..Row::new(
                    &self.places[position],
                    self.analyses[cell % tests].clone(),
                    accepted,
                    self.task_sets,
                )
            }
        };
        let alarm = |&Refuted { test, sets, first: (position, index) }| Alarm {
            analysis: self.analyses[test].clone(),
            sets,
            place: self.places[position].clone(),
            index,
        };
        Results {
            name: self.name.clone(),
            title: self.title.clone(),
            plot: self.plot.clone(),
            config: Some(self.to_toml()),
            rows: tally.accepted.iter().enumerate().map(row).collect(),
            alarms: tally.refuted.iter().map(alarm).collect(),
            pairs: Vec::new(),
            catalog: self.catalog.clone(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Sweep<'a> {
    experiment: &'a Experiment,
    /// One for each point.
    generators: Vec<Generator>,
    judge: Judge,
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
        Ok(Self {
            experiment,
            judge: Judge::new(experiment, &HashMap::new())?,
            generators: generators.collect::<Result<_, _>>()?,
            solver,
            numbers,
        })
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
        progress.begin(tally.done, self.sets());
        while tally.done < self.sets() {
            self.batch(self.numbers.start + tally.done, progress)?
                .iter()
                .for_each(|more| tally.add(more));
            after_batch(&tally)?;
        }
        Ok(tally)
    }

    /// Threads take sets in turn until the time is up, so those done leave no gap. Returns each
    /// thread's tally, or the error of the lowest set that failed.
    fn batch(&self, first: u64, progress: &Progress) -> Result<Vec<Tally>, Error> {
        let next = AtomicU64::new(first);
        let began = Instant::now();
        let work = |_| {
            let mut tally = Tally::empty(self.experiment);
            while began.elapsed() < BATCH_TIME {
                let number = next.fetch_add(1, Ordering::Relaxed);
                if number >= self.numbers.end {
                    break;
                }
                if let Err(error) = self.count(number, &mut tally, progress) {
                    next.store(self.numbers.end, Ordering::Relaxed);
                    return Err((number, error));
                }
                progress.advance();
            }
            Ok(tally)
        };
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let mut outcomes: Vec<_> = threads.map(work).collect();
        outcomes.sort_by_key(|outcome| outcome.as_ref().err().map(|&(number, _)| number));
        outcomes.into_iter().collect::<Result<_, _>>().map_err(|(_, error)| error)
    }

    fn count(&self, number: u64, tally: &mut Tally, progress: &Progress) -> Result<(), Error> {
        let places = &self.experiment.places;
        let index = number / places.len() as u64;
        let position = (number % places.len() as u64) as usize;
        let point = places[position].point;
        let judge = || {
            progress.check()?;
            let set = self.generators[position].task_set(point, index)?;
            let system = progress.watch(System::with_solver(&set, point.processors, self.solver));
            self.judge.judge(self.experiment, &system, &[])
        };
        let judged = judge().map_err(|cause| Error::Set {
            place: places[position].to_string(),
            index,
            cause: Box::new(cause),
        })?;
        tally.count(position, index, &judged);
        Ok(())
    }
}
