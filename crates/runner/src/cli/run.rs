//! `dagrta --config`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use dagrta_analysis::Solver;
use dagrta_catalog::{Catalog, Progress};
use dagrta_experiment::{Alarm, Experiment, Results, Shard, Start, TASK_SETS, figure};
use dagrta_plumbing::output;

use super::console;
use super::input::{solver, thread_pool, within};
use super::progress::watched;
use crate::Error;
use crate::text::summary;

#[derive(Args)]
pub(super) struct Experiments {
    /// Experiments to run: each a path, a file in experiments/, or a built-in preset (fig_a.toml …
    /// fig_d.toml; `dagrta list` has all)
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
    /// Also write NAME.sets.csv, with a row for each set and test; such a run cannot be resumed, or split into shards
    #[arg(long)]
    per_set: bool,
    /// Check the configs, and run nothing
    #[arg(long)]
    check: bool,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
}

impl Experiments {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        if self.per_set && self.shard.is_some() {
            return Err(Error::usage(
                "--per-set cannot go with --shard, as a shard keeps only counts",
            ));
        }
        let experiments = self.experiments(catalog)?;
        if self.check {
            return Ok(());
        }
        output::prepare(
            &experiments.iter().flat_map(|experiment| self.outputs(experiment)).collect::<Vec<_>>(),
        )?;
        // CBC solves one program at a time, so more sets in hand would only delay each save.
        let threads = self.threads.unwrap_or(if self.solver == Solver::Cbc { 1 } else { 0 });
        let pool = thread_pool(threads)?;
        if self.per_set {
            return experiments
                .iter()
                .try_for_each(|experiment| pool.install(|| self.run_per_set(experiment, catalog)));
        }
        // Each keeps its progress until all are done, so that a kill repeats none of them.
        let finished =
            experiments.iter().map(|experiment| pool.install(|| self.run(experiment, catalog)));
        finished
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .try_for_each(dagrta_experiment::Run::close)
    }

    /// All are checked before any runs.
    fn experiments(&self, catalog: &Catalog) -> Result<Vec<Experiment>, Error> {
        let mut names = HashSet::new();
        let load = |path: &PathBuf| {
            let experiment =
                Experiment::load(path, catalog)?.overridden(self.seed, self.task_sets)?;
            console::warn(experiment.warnings());
            figure::check_panels(path, &experiment)?;
            let mut outputs = self.outputs(&experiment);
            if self.seed.is_none() && self.task_sets.is_none() && self.shard.is_none() {
                // A `NAME.run.toml` that is run again is left as it is.
                outputs.pop();
            }
            output::spare_inputs(&outputs, &self.config)?;
            if !names.insert(experiment.name().to_lowercase()) {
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
            Some(shard) => vec![shard.path(&self.out, experiment.name())],
            None => figure::result_paths(&self.out, experiment.name()).into(),
        }
    }

    fn shown<T: Send>(
        &self,
        experiment: &Experiment,
        work: impl FnOnce(&Progress) -> T + Send,
    ) -> T {
        if self.quiet {
            work(&Progress::default())
        } else {
            watched(experiment.name(), "sets", work)
        }
    }

    fn save(
        &self,
        experiment: &Experiment,
        mut results: Results,
        catalog: &Catalog,
    ) -> Result<(), Error> {
        if output::spare_inputs(&self.outputs(experiment), &self.config).is_err() {
            results.config = None;
        }
        save_and_show(&results, catalog, &self.out, self.quiet)
    }

    fn run_per_set(&self, experiment: &Experiment, catalog: &Catalog) -> Result<(), Error> {
        let path = [self.out.join(format!("{}.sets.csv", experiment.name()))];
        let (results, rows) = self.shown(experiment, |progress| {
            experiment.sweep_per_set(self.solver, &path[0], progress)
        })?;
        rows.commit()?;
        self.save(experiment, results, catalog)?;
        if !self.quiet {
            console::wrote(&path);
        }
        Ok(())
    }

    fn run<'a>(
        &self,
        experiment: &'a Experiment,
        catalog: &Catalog,
    ) -> Result<dagrta_experiment::Run<'a>, Error> {
        let (mut run, start) =
            dagrta_experiment::Run::open(experiment, self.solver, self.shard, &self.out)?;
        let path = run.progress_path().display();
        match start {
            Start::Resumed(done, sets) if !self.quiet => {
                console::note(format!("resuming from {path}: {done} of {sets} sets are done"))
            }
            Start::Discarded => console::warn([format!(
                "{path} is damaged, or from another config, solver or version; starting afresh"
            )]),
            _ => {}
        }
        match self.shown(experiment, |progress| run.finish(progress))? {
            Some(results) => self.save(experiment, results, catalog)?,
            None if self.quiet => {}
            None => console::wrote(&self.outputs(experiment)),
        }
        Ok(run)
    }
}

pub(super) fn save_and_show(
    results: &Results,
    catalog: &Catalog,
    out: &Path,
    quiet: bool,
) -> Result<(), Error> {
    let (files, warning) = figure::result_files(results, out)?;
    console::warn(warning);
    output::replace(&files)?;
    if !quiet {
        console::show(summary(results, catalog))?;
        console::wrote(&figure::result_paths(out, &results.name));
    }
    let [.., config] = figure::result_paths(out, &results.name);
    console::warn(results.alarms.iter().map(|alarm| {
        format!(
            "{alarm}, and the last that this writes:\n    dagrta {}",
            generating(alarm, &config)
        )
    }));
    Ok(())
}

fn generating(alarm: &Alarm, config: &Path) -> String {
    let mut words = vec!["generate".into(), "--config".into(), config.display().to_string()];
    let variables = alarm.place.variables();
    let (of_point, of_keys) = variables.split_at(variables.len() - alarm.place.keys.len());
    words.extend(of_point.iter().flat_map(|(name, value)| [format!("--{name}"), value.clone()]));
    words
        .extend(of_keys.iter().flat_map(|(key, value)| ["--set".into(), format!("{key}={value}")]));
    words.extend(["--count".into(), (alarm.index + 1).to_string(), "--out".into(), "sets".into()]);
    dagrta_plumbing::command_line(&words)
}
