//! Configs, their task sets and their sweeps.

use std::collections::HashMap;
use std::path::PathBuf;

use dagrta_check::Catalog;
use dagrta_experiment::numbers::{processors, utilization};
use dagrta_experiment::{Experiment, Selection, TASK_SETS};
use dagrta_generator::Point;
use dagrta_model::Task;
use dagrta_model::limits::MAX_TASKS;
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::tasks::{PlainTask, plain};
use crate::worker::{refusal, watched, worded};

/// A checked config.
#[pyclass(frozen)]
pub(crate) struct Config(Experiment);

#[pymethods]
impl Config {
    /// With `text`, `path` is only its name.
    #[new]
    #[pyo3(signature = (path, text, analyses, tests, arguments))]
    fn new(
        path: PathBuf,
        text: Option<&str>,
        analyses: Option<Vec<String>>,
        tests: Vec<String>,
        arguments: Arguments,
    ) -> PyResult<Self> {
        let seed = arguments.whole("seed", 0..=u64::MAX)?;
        let task_sets = arguments.whole("task_sets", TASK_SETS)?;
        let catalog = Catalog::default();
        let mut selection = Selection::default();
        selection.instead = analyses;
        selection.external = tests;
        let experiment = match text {
            Some(text) => {
                Experiment::parse_with(&path.to_string_lossy(), text, &catalog, &selection)
            }
            None => Experiment::load_with(path, &catalog, &selection),
        };
        experiment
            .and_then(|experiment| experiment.overridden(seed, task_sets))
            .map(Self)
            .map_err(worded)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn analyses(&self) -> Vec<String> {
        self.0.analyses()
    }

    fn seed(&self) -> u64 {
        self.0.seed()
    }

    fn task_sets(&self) -> u64 {
        self.0.task_sets()
    }

    /// The title and the `[plot]` section, as `Figure` takes them.
    fn captions(&self) -> HashMap<&'static str, Vec<String>> {
        let plot = self.0.plot();
        HashMap::from([
            ("title", vec![self.0.title().into()]),
            ("x", plot.x.iter().cloned().collect()),
            ("x_label", plot.x_label.iter().cloned().collect()),
            ("y_label", plot.y_label.iter().cloned().collect()),
            ("columns", plot.columns.iter().map(u64::to_string).collect()),
            ("bands", vec![plot.has_bands.to_string()]),
            ("labels", plot.labels.iter().map(|(name, label)| format!("{name}={label}")).collect()),
        ])
    }

    /// `counted` has the counts of each test in Python, by point. `show` gets the sets done, and all.
    fn run(
        &self,
        py: Python,
        arguments: Arguments,
        counted: HashMap<String, Vec<u64>>,
        show: &Bound<PyAny>,
    ) -> PyResult<String> {
        let experiment = self.0.clone();
        let pool = arguments.thread_pool()?;
        let mut results = watched(
            py,
            move |progress| pool.install(|| experiment.sweep(progress)),
            |progress| show.call1(progress.count()).map(drop),
        )?;
        self.0.add_external_rows(&mut results, &counted);
        String::from_utf8(results.to_csv().map_err(worded)?).map_err(refusal)
    }

    fn sets(&self, arguments: Arguments, keys: Vec<(String, String)>) -> PyResult<Sets> {
        let point = Point::new(
            arguments.needed("processors", processors)?,
            arguments.needed("utilization", utilization)?,
        );
        let tasks = arguments.whole("tasks", 1..=MAX_TASKS as u64)?.map(|tasks| tasks as u32);
        self.0.sets(point.with_tasks(tasks), &keys).map(Sets).map_err(worded)
    }

    fn all_sets(&self) -> PyResult<Vec<Sets>> {
        Ok(self.0.all_sets().map_err(worded)?.into_iter().map(Sets).collect())
    }
}

/// The task sets of one point.
#[pyclass(frozen)]
pub(crate) struct Sets(dagrta_experiment::Sets);

/// With its jitter, and each node's pool if the set has pools.
type GeneratedTask = (PlainTask, u64, Vec<String>);
/// With the name and the size of each pool.
type GeneratedSet = (Vec<GeneratedTask>, Vec<(String, u32)>);

#[pymethods]
impl Sets {
    fn __str__(&self) -> String {
        self.0.place().to_string()
    }

    /// The arguments of `generate` for its point.
    fn point(&self) -> Vec<(&'static str, String)> {
        let place = self.0.place();
        let mut point = vec![
            ("processors", place.point.processors.to_string()),
            ("utilization", place.point.utilization.to_string()),
        ];
        point.extend(place.point.tasks.map(|tasks| ("tasks", tasks.to_string())));
        point.extend(place.keys.iter().map(|value| (value.key(), value.to_string())));
        point
    }

    fn get(&self, py: Python, index: u64) -> PyResult<GeneratedSet> {
        let set = py.detach(|| self.0.get(index)).map_err(worded)?;
        let task = |task: &Task| {
            let pools =
                task.dag().nodes().filter_map(|node| set.pools().get(task.dag().pool(node)));
            (plain(task), task.jitter().get(), pools.map(|pool| pool.name().into()).collect())
        };
        let pools = set.pools().iter().map(|pool| (pool.name().into(), pool.processors().get()));
        Ok((set.tasks().iter().map(task).collect(), pools.collect()))
    }
}
