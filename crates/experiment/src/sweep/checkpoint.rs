//! Saves a long run's progress, so that the same command can go on from there.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};
use std::{env, fs};

use dagrta_analysis::Solver;
use dagrta_plumbing::output;

use super::record::Record;
use super::shard::Shard;
use super::tally::Tally;
use crate::{Error, Experiment};

const INTERVAL: Duration = Duration::from_secs(1);

/// Someone who edits an analysis and builds again has a new program with the old version number.
static PROGRAM: LazyLock<Option<u32>> = LazyLock::new(|| {
    let path = LIBRARY.get().cloned().or_else(|| env::current_exe().ok())?;
    Some(crc32fast::hash(&fs::read(path).ok()?))
});
static LIBRARY: OnceLock<PathBuf> = OnceLock::new();

/// Names the file that holds this code, where the process's own binary is an interpreter.
pub fn set_program(library: PathBuf) {
    LIBRARY.get_or_init(|| library);
}

#[derive(Debug)]
pub(crate) struct Checkpoint<'a> {
    experiment: &'a Experiment,
    solver: Solver,
    shard: Shard,
    pub path: PathBuf,
    last_saved: Instant,
}

impl<'a> Checkpoint<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        solver: Solver,
        shard: Option<Shard>,
        out: &Path,
    ) -> Self {
        let stem = shard.map_or(experiment.name.clone(), |shard| shard.stem(&experiment.name));
        let path = out.join(format!("{stem}.progress"));
        Self {
            experiment,
            solver,
            shard: shard.unwrap_or(Shard::WHOLE),
            path,
            last_saved: Instant::now(),
        }
    }

    /// `None` unless the file is whole, and from this config, solver and program.
    pub(crate) fn load(&self) -> Option<Tally> {
        let saved = Record::read(&self.path).ok()?;
        let ours = self.record(Tally::empty(self.experiment));
        let is_ours = (&saved.config, saved.shard, &saved.build)
            == (&ours.config, ours.shard, &ours.build)
            && saved.tally.is_shaped_like(&ours.tally, self.experiment);
        is_ours.then_some(saved.tally)
    }

    /// Once a file exists, the finished tally goes into it too: later configs may take long.
    pub(crate) fn save_if_due(&mut self, tally: &Tally) -> Result<(), Error> {
        let is_finished = tally.done == self.shard.size_of(self.experiment.sets_in_all());
        if self.last_saved.elapsed() >= INTERVAL || is_finished && self.path.exists() {
            self.record(tally.clone()).write(&self.path)?;
            self.last_saved = Instant::now();
        }
        Ok(())
    }

    pub(crate) fn remove(&self) -> Result<(), Error> {
        match fs::remove_file(&self.path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                Err(output::failed(&self.path)(cause).into())
            }
            _ => Ok(()),
        }
    }

    fn record(&self, tally: Tally) -> Record {
        let build = format!("{:?} {:08x}", self.solver, PROGRAM.unwrap_or_default());
        Record { build, ..Record::new(self.experiment, self.shard, tally) }
    }
}
