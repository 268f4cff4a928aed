//! A sweep that goes through its sets in order, so that each can have a row, or come from outside.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

use dagrta_analysis::{Priority, Solver, System};
use dagrta_catalog::Progress;
use dagrta_model::{Scheduler, TaskSet};
use dagrta_plumbing::output;
use rayon::prelude::*;

use super::judge::{Judge, Judged};
use super::tally::Tally;
use crate::results::decimal;
use crate::{Error, Experiment, Pair, Place, Results};
use dagrta_plumbing::output::Staged;

/// Threads idle at the end of each stretch, and its rows are held in memory.
const SETS_AT_ONCE_FOR_A_THREAD: u64 = 128;

/// The counts of a sweep whose caller hands the sets in. Python shares it with the command, and it may change.
#[derive(Debug)]
pub struct Study {
    experiment: Experiment,
    solver: Solver,
    judge: Judge,
    tally: Tally,
    /// At `first × tests + second`, the sets that the first test accepts and the second does not.
    only: Vec<u64>,
}

/// Some consecutive sets of one point.
#[derive(Debug, Default)]
pub struct Stretch {
    /// That of the point.
    pub position: usize,
    /// Those of the sets.
    pub indices: Range<u64>,
    /// One for each index, or none if they are those of the config's generator.
    pub sets: Vec<TaskSet>,
    /// For each index, whether each external test accepts, and its value in millionths.
    pub external: Vec<Vec<(bool, Option<u64>)>>,
}

impl Study {
    /// `claims` has the scheduling that external tests have stated, by their names.
    pub fn new(
        experiment: &Experiment,
        solver: Solver,
        claims: &HashMap<String, (Scheduler, Priority)>,
    ) -> Result<Self, Error> {
        Ok(Self {
            judge: Judge::new(experiment, claims)?,
            tally: Tally::empty(experiment),
            only: vec![0; experiment.analyses.len().pow(2)],
            experiment: experiment.clone(),
            solver,
        })
    }

    /// The first line of `NAME.sets.csv`.
    pub fn header(&self) -> String {
        let point = self.experiment.places[0].variable_names().join(",");
        format!(
            "{point},set,analysis,schedulable{}\n",
            if self.experiment.measure.is_some() { ",value" } else { "" }
        )
    }

    /// Judges the sets on rayon's current thread pool, and returns their lines of `NAME.sets.csv`.
    pub fn add(&mut self, stretch: &Stretch, progress: &Progress) -> Result<String, Error> {
        let place = self
            .experiment
            .places
            .get(stretch.position)
            .ok_or_else(|| Error::usage("there is no such point"))?;
        let generator =
            stretch.sets.is_empty().then(|| self.experiment.generator(place)).transpose()?;
        let judge = |index: u64| {
            progress.check()?;
            let offset = (index - stretch.indices.start) as usize;
            let generated = generator
                .as_ref()
                .map(|generator| generator.task_set(place.point, index))
                .transpose()?;
            let set = generated
                .as_ref()
                .or(stretch.sets.get(offset))
                .ok_or_else(|| Error::usage("the set is missing"))?;
            let system =
                progress.watch(System::with_solver(set, place.point.processors, self.solver));
            let external = stretch.external.get(offset).into_iter().flatten();
            let external: Vec<_> = external
                .map(|&(accepts, value)| Judged { accepts, value, is_refuted: false })
                .collect();
            self.judge.judge(&self.experiment, &system, &external).inspect(|_| progress.advance())
        };
        let judged: Vec<Result<_, Error>> =
            stretch.indices.clone().into_par_iter().map(judge).collect();

        let point = cells_of(place);
        let mut lines = String::new();
        for (index, judged) in stretch.indices.clone().zip(judged) {
            let judged = judged.map_err(|cause| Error::Set {
                place: place.to_string(),
                index,
                cause: Box::new(cause),
            })?;
            self.tally.count(stretch.position, index, &judged);
            for ((own, name), only) in
                judged.iter().zip(&self.experiment.analyses).zip(self.only.chunks_mut(judged.len()))
            {
                only.iter_mut()
                    .zip(&judged)
                    .for_each(|(only, other)| *only += u64::from(own.accepts && !other.accepts));
                // The name of a test has nothing that CSV would need to quote.
                let value = self
                    .experiment
                    .measure
                    .map(|_| format!(",{}", own.value.map(decimal).unwrap_or_default()));
                lines += &format!(
                    "{point},{index},{name},{}{}\n",
                    own.accepts,
                    value.unwrap_or_default()
                );
            }
        }
        Ok(lines)
    }

    /// Of all sets that were added, with each pair of tests compared.
    pub fn results(&self) -> Results {
        let names = &self.experiment.analyses;
        let pair = |(first, second): (usize, usize)| Pair {
            tests: [first, second].map(|test| names[test].clone()),
            only: [
                self.only[first * names.len() + second],
                self.only[second * names.len() + first],
            ],
        };
        let pairs = (0..names.len())
            .flat_map(|first| (first + 1..names.len()).map(move |second| (first, second)));
        Results { pairs: pairs.map(pair).collect(), ..self.experiment.results(&self.tally) }
    }
}

fn cells_of(place: &Place) -> String {
    place.variables().into_iter().map(|(_, value)| value).collect::<Vec<_>>().join(",")
}

impl Experiment {
    /// As [`sweep`](Self::sweep), with a row for each set and test in a file for `path`. They go by point, then set, then test.
    pub fn sweep_per_set(
        &self,
        solver: Solver,
        path: &Path,
        progress: &Progress,
    ) -> Result<(Results, Staged), Error> {
        let failed = output::failed(path);
        let mut study = Study::new(self, solver, &HashMap::new())?;
        let mut rows = BufWriter::new(output::unnamed_beside(path)?);
        rows.write_all(study.header().as_bytes()).map_err(&failed)?;
        progress.begin(0, self.sets_in_all());
        let length = SETS_AT_ONCE_FOR_A_THREAD * rayon::current_num_threads() as u64;
        for position in 0..self.places.len() {
            for first in (0..self.task_sets).step_by(length as usize) {
                let stretch = Stretch {
                    position,
                    indices: first..self.task_sets.min(first + length),
                    ..Stretch::default()
                };
                rows.write_all(study.add(&stretch, progress)?.as_bytes()).map_err(&failed)?;
            }
        }
        let mut rows = rows.into_inner().map_err(|refusal| failed(refusal.into_error()))?;
        let mut staged = Staged::default();
        let mut file = staged.create(path)?;
        io::Seek::rewind(&mut rows)
            .and_then(|()| io::copy(&mut rows, &mut file))
            .map_err(&failed)?;
        Ok((study.results(), staged))
    }
}
