//! `dagrta generate`.

use std::path::PathBuf;

use clap::Args;
use dagrta_catalog::Catalog;
use dagrta_experiment::Experiment;
use dagrta_experiment::numbers::{processors, utilization};
use dagrta_formats::LoadedSet;
use dagrta_generator::{Point, Utilization};
use dagrta_model::Processors;
use dagrta_model::limits::MAX_TASKS;
use dagrta_plumbing::output;
use dagrta_plumbing::{counted, same_word, shortened};
use rayon::prelude::*;

use super::console;
use super::input::{key_and_value, within};
use super::progress::watched;
use crate::Error;

const MAX_FILES: u64 = 1_000_000;

#[derive(Args)]
pub(super) struct Generate {
    /// The experiment: a path, a file in experiments/, or a built-in preset
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// The point's number of processors
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Processors,
    /// The point's total utilization
    #[arg(long, value_name = "U", value_parser = utilization, allow_negative_numbers = true)]
    utilization: Utilization,
    /// The point's number of tasks, where the config sweeps it
    #[arg(long, value_name = "N", value_parser = within(1..=MAX_TASKS as u64))]
    tasks: Option<u64>,
    /// The point's value of a generator key, such as edge_probability=0.3; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// Write the first N sets [default: the config's task_sets]
    #[arg(long, value_name = "N", value_parser = within(1..=MAX_FILES))]
    count: Option<u64>,
    /// The seed, instead of the config's
    #[arg(long, value_name = "S", value_parser = within(0..=u64::MAX))]
    seed: Option<u64>,
    /// The folder for set_0000.yaml, set_0001.yaml, …
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Generate {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let experiment = Experiment::load(&self.config, catalog)?.overridden(self.seed, None)?;
        console::warn(experiment.warnings());
        let point = Point::new(self.processors, self.utilization)
            .with_tasks(self.tasks.map(|tasks| tasks as u32));
        let sets = experiment.sets(point, &self.set)?;
        let count = self.count.unwrap_or(experiment.task_sets());
        if count > MAX_FILES {
            return Err(Error::usage(format!(
                "{count} files are too many; give a --count of at most {MAX_FILES}"
            )));
        }
        let is_in_place =
            |key: &str| sets.place().keys.iter().any(|value| same_word(value.key(), key));
        let others = self.set.iter().filter(|(key, _)| !is_in_place(key));
        let words: String =
            others.map(|(key, value)| shortened(&format!(", {key} = {value}"), 200)).collect();
        let path = |index: u64| self.out.join(format!("set_{index:04}.yaml"));
        watched("generating", "sets", |progress| {
            progress.begin(0, count);
            (0..count).into_par_iter().try_for_each(|index| -> Result<(), Error> {
                let set = LoadedSet::from(sets.get(index)?);
                let text = format!(
                    "# Set {index} of seed {} at {}{words}.\n{}",
                    experiment.seed(),
                    sets.place(),
                    set.to_yaml()
                );
                Ok(output::replace(&[(path(index), text.into())]).map(|()| progress.advance())?)
            })
        })?;
        if path(count).exists() {
            console::warn([format!(
                "{} and any later sets are left from another run",
                path(count).display()
            )]);
        }
        console::note(format!("wrote {} to {}", counted(count, "task set"), self.out.display()));
        Ok(())
    }
}
