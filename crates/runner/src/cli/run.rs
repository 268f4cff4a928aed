//! `dagrta --config`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use dagrta_analysis::Solver;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console;
use super::input::{solver, within};
use crate::config::TASK_SETS;
use crate::sweep::{Checkpoint, Record, Shard, Sweep, Tally};
use crate::words::shortened;
use crate::{Catalog, Error, Experiment, Results, output};

#[derive(Args)]
pub(super) struct Run {
    /// Experiments to run: each a path, a file in experiments/, or a built-in preset (fig_a.toml …
    /// fig_d.toml, beyond_a.toml and more)
    #[arg(long, required = true, num_args = 1.., value_name = "FILE")]
    config: Vec<PathBuf>,
    /// The folder for NAME.csv, NAME.png, NAME.svg and NAME.run.toml
    #[arg(long, default_value = "results", value_name = "DIR")]
    out: PathBuf,
    /// Task sets a point, instead of the config's
    #[arg(long, value_name = "N", value_parser = within(TASK_SETS))]
    task_sets: Option<u64>,
    /// The seed, instead of the config's
    #[arg(long, value_name = "S", value_parser = within(0..=u64::MAX))]
    seed: Option<u64>,
    /// Threads to use; the results are the same for any number [default: all cores; 1 with cbc]
    #[arg(long, value_name = "N", value_parser = within(1..=1024))]
    threads: Option<u64>,
    /// Where carry-out bounds come from: flow, or cbc (the paper's integer program)
    #[arg(long, default_value = "flow", value_parser = solver)]
    solver: Solver,
    /// Do only share I of N, from 1, and write a shard for `dagrta merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Check the configs, and run nothing
    #[arg(long)]
    check: bool,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
}

impl Run {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let experiments = self.experiments(catalog)?;
        if self.check {
            return Ok(());
        }
        output::prepare(
            &experiments.iter().flat_map(|experiment| self.outputs(experiment)).collect::<Vec<_>>(),
        )?;
        // CBC solves one program at a time, so more sets in hand would only delay each save.
        let threads = self.threads.unwrap_or(if self.solver == Solver::Cbc { 1 } else { 0 });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build();
        let pool =
            pool.map_err(|cause| Error::usage(format!("cannot start the threads: {cause}")))?;
        let mut checkpoints = Vec::new();
        for experiment in &experiments {
            let mut checkpoint = Checkpoint::new(experiment, self.solver, self.shard, &self.out);
            pool.install(|| self.publish(experiment, self.sweep(experiment, &mut checkpoint)?))?;
            checkpoints.push(checkpoint);
        }
        checkpoints.iter().try_for_each(Checkpoint::remove)
    }

    /// All are checked before any runs.
    fn experiments(&self, catalog: &Catalog) -> Result<Vec<Experiment>, Error> {
        let mut names = HashSet::new();
        let load = |path: &PathBuf| {
            let mut experiment = Experiment::load(path, catalog)?;
            console::warn(experiment.warnings());
            experiment.seed = self.seed.unwrap_or(experiment.seed);
            experiment.task_sets = self.task_sets.unwrap_or(experiment.task_sets);
            experiment.check_size().map_err(|problem| Error::input(path, None, problem))?;
            if !names.insert(experiment.name.to_lowercase()) {
                let problem =
                    "would write the same files as an earlier --config; rename one of them";
                return Err(Error::input(path, None, problem));
            }
            Ok(experiment)
        };
        self.config.iter().map(load).collect()
    }

    fn outputs(&self, experiment: &Experiment) -> Vec<PathBuf> {
        match self.shard {
            Some(shard) => vec![shard.path(&self.out, &experiment.name)],
            None => Results::paths(&self.out, &experiment.name).into(),
        }
    }

    fn sweep(&self, experiment: &Experiment, checkpoint: &mut Checkpoint) -> Result<Tally, Error> {
        let sweep = Sweep::new(experiment, self.solver, self.shard.unwrap_or(Shard::WHOLE))?;
        let (saved, path) = (checkpoint.load(), checkpoint.path.display());
        match &saved {
            Some(saved) if !self.quiet => {
                console::note(format!(
                    "resuming from {path}: {} of {} sets are done",
                    saved.done,
                    sweep.sets()
                ));
            }
            None if checkpoint.path.exists() => {
                console::warn([format!(
                    "{path} is damaged, or from another config, solver or version; starting afresh"
                )]);
                checkpoint.remove()?;
            }
            _ => {}
        }
        let tally = saved.unwrap_or_else(|| Tally::empty(experiment));
        let bar = self.progress_bar(&experiment.name, tally.done, sweep.sets());
        sweep.resume(tally, &|| bar.inc(1), &mut |tally| checkpoint.save_if_due(tally))
    }

    /// indicatif draws nothing off a terminal.
    fn progress_bar(&self, name: &str, done: u64, sets: u64) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(
            "{prefix} {wide_bar} {human_pos}/{human_len} sets, {eta} left",
        );
        let bar = ProgressBar::new(sets)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_prefix(shortened(name, 30))
            .with_position(done)
            .with_finish(ProgressFinish::AndClear);
        bar.tick();
        bar.reset_eta();
        bar
    }

    fn publish(&self, experiment: &Experiment, tally: Tally) -> Result<(), Error> {
        let Some(shard) = self.shard else {
            return save_and_show(
                &Results::new(experiment, &tally.accepted),
                &self.out,
                self.quiet,
            );
        };
        let path = shard.path(&self.out, &experiment.name);
        Record::new(experiment, shard, tally).write(&path)?;
        if !self.quiet {
            console::wrote(&[path]);
        }
        Ok(())
    }
}

pub(super) fn save_and_show(results: &Results, out: &Path, quiet: bool) -> Result<(), Error> {
    results.save(out)?;
    if !quiet {
        console::print(&results.summary())?;
        console::wrote(&Results::paths(out, &results.name));
    }
    Ok(())
}
