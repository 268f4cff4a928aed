//! A sweep that saves its progress in a folder.

use std::path::{Path, PathBuf};

use dagrta_analysis::Solver;
use dagrta_catalog::Progress;

use super::checkpoint::Checkpoint;
use super::counting::Sweep;
use super::record::Record;
use super::shard::Shard;
use super::tally::Tally;
use crate::{Error, Experiment, Results};

/// A sweep, or one shard of it, that can be killed and started again.
#[derive(Debug)]
pub struct Run<'a> {
    experiment: &'a Experiment,
    sweep: Sweep<'a>,
    shard: Option<(Shard, PathBuf)>,
    checkpoint: Checkpoint<'a>,
    tally: Tally,
}

/// What a [`Run`] found in its folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// No progress.
    Fresh,
    /// Its own progress, with this many sets done out of that many.
    Resumed(u64, u64),
    /// Progress that is damaged, or from another config, solver or program. It has been removed.
    Discarded,
}

impl<'a> Run<'a> {
    /// Takes up any progress that the same run has left in `folder`.
    pub fn open(
        experiment: &'a Experiment,
        solver: Solver,
        shard: Option<Shard>,
        folder: &Path,
    ) -> Result<(Self, Start), Error> {
        let sweep = Sweep::new(experiment, solver, shard.unwrap_or(Shard::WHOLE))?;
        let checkpoint = Checkpoint::new(experiment, solver, shard, folder);
        let saved = checkpoint.load();
        let start = match &saved {
            Some(saved) => Start::Resumed(saved.done, sweep.sets()),
            None if checkpoint.path.exists() => checkpoint.remove().map(|()| Start::Discarded)?,
            None => Start::Fresh,
        };
        let shard = shard.map(|shard| (shard, shard.path(folder, &experiment.name)));
        let tally = saved.unwrap_or_else(|| Tally::empty(experiment));
        Ok((Self { experiment, sweep, shard, checkpoint, tally }, start))
    }

    /// Where it saves its progress.
    pub fn progress_path(&self) -> &Path {
        &self.checkpoint.path
    }

    /// Does the remaining sets, on rayon's current thread pool. A shard has no results: it is
    /// written to its [file](Shard::path).
    pub fn finish(&mut self, progress: &Progress) -> Result<Option<Results>, Error> {
        self.tally = self.sweep.resume(self.tally.clone(), progress, &mut |tally| {
            self.checkpoint.save_if_due(tally)
        })?;
        match &self.shard {
            Some((shard, path)) => {
                Record::new(self.experiment, *shard, self.tally.clone()).write(path).map(|()| None)
            }
            None => Ok(Some(self.experiment.results(&self.tally))),
        }
    }

    /// Removes the saved progress. Call it once the results are safe.
    pub fn close(self) -> Result<(), Error> {
        self.checkpoint.remove()
    }
}
