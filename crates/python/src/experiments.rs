//! Configs, their task sets and their sweeps.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use dagrta_analysis::Solver;
use dagrta_catalog::{Catalog, priority_named, scheduler_named};
use dagrta_experiment::numbers::{processors, utilization};
use dagrta_experiment::{Experiment, Place, Results, Selection, Stretch, TASK_SETS};
use dagrta_generator::Point;
use dagrta_model::limits::MAX_TASKS;
use dagrta_model::{Task, TaskSet};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::arguments::Arguments;
use crate::tasks::{PlainTask, Source, plain};
use crate::worker::{in_background, refusal, watched, worded};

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
        selection.has_external_sets = !arguments.all("own_sets").is_empty();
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
            ("weighted", vec![plot.is_weighted.to_string()]),
            ("measure", plot.measure.iter().map(|measure| measure.name().into()).collect()),
            ("bands", vec![plot.has_bands.to_string()]),
            ("labels", plot.labels.iter().map(|(name, label)| format!("{name}={label}")).collect()),
        ])
    }

    /// The variables of each point.
    fn points(&self) -> Vec<Variables> {
        self.0.places().iter().map(Place::variables).collect()
    }

    /// `show` gets the sets done, and all.
    fn run(&self, py: Python, arguments: Arguments, show: &Bound<PyAny>) -> PyResult<Finished> {
        let experiment = self.0.clone();
        let pool = arguments.thread_pool()?;
        finished(&watched(
            py,
            move |progress| pool.install(|| experiment.sweep_watched(progress)),
            |progress| show.call1(progress.count()).map(drop),
        )?)
    }

    /// `claims` has the scheduler and the order that tests in Python have stated.
    fn study(
        &self,
        arguments: Arguments,
        claims: HashMap<String, (String, String)>,
    ) -> PyResult<Study> {
        let read = |(name, (scheduler, priority)): (String, (String, String))| {
            let refuse = |cause| refusal(format!("the test `{name}`: {cause}"));
            let claim = (
                scheduler_named(&scheduler).map_err(refuse)?,
                priority_named(&priority).map_err(refuse)?,
            );
            Ok((name, claim))
        };
        let claims = claims.into_iter().map(read).collect::<PyResult<_>>()?;
        let study =
            dagrta_experiment::Study::new(&self.0, Solver::Flow, &claims).map_err(worded)?;
        Ok(Study { study: Arc::new(Mutex::new(study)), pool: Arc::new(arguments.thread_pool()?) })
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

type Variables = Vec<(&'static str, String)>;
/// The CSV file, and each alarm's text, point and set.
type Finished = (String, Vec<(String, Variables, u64)>);

fn finished(results: &Results) -> PyResult<Finished> {
    let csv = String::from_utf8(results.to_csv().map_err(worded)?).map_err(refusal)?;
    Ok((
        csv,
        results
            .alarms
            .iter()
            .map(|alarm| (alarm.to_string(), alarm.place.variables(), alarm.index))
            .collect(),
    ))
}

/// A set that a function in Python has drawn.
#[pyclass(frozen)]
pub(crate) struct Drawn {
    set: TaskSet,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Drawn {
    #[new]
    fn new(source: Source, arguments: Arguments) -> PyResult<Self> {
        let subject = source.read(&arguments.reading()?).map_err(worded)?;
        if !subject.loaded().chains().is_empty() {
            return Err(refusal("a sweep checks no chains across tasks"));
        }
        // What is proved on the finer clock holds on the set's own too.
        let parts = subject.loaded().finer_tick().map_or(1, |finer| finer.parts);
        let set = if parts > 1 {
            subject.set().in_finer_ticks(parts).map_err(refusal)?
        } else {
            subject.set().clone()
        };
        let caveats = subject.caveats(&[], None).map_err(worded)?;
        if let Some(open) = caveats.open.first() {
            return Err(refusal(format!("a drawn set must be read whole: {open}")));
        }
        Ok(Self { set, warnings: caveats.warnings })
    }
}

/// A sweep to which Python hands sets, or the verdicts of its own tests.
#[pyclass(frozen)]
pub(crate) struct Study {
    study: Arc<Mutex<dagrta_experiment::Study>>,
    pool: Arc<ThreadPool>,
}

#[pymethods]
impl Study {
    fn header(&self) -> PyResult<String> {
        Ok(self.study.lock().map_err(refusal)?.header())
    }

    /// Returns their lines of `NAME.sets.csv`.
    fn add(
        &self,
        py: Python,
        position: usize,
        indices: (u64, u64),
        sets: Vec<Py<Drawn>>,
        external: Vec<Vec<(bool, Option<u64>)>>,
    ) -> PyResult<String> {
        let sets = sets.iter().map(|drawn| drawn.get().set.clone()).collect();
        let stretch = Stretch { position, indices: indices.0..indices.1, sets, external };
        let study = Arc::clone(&self.study);
        let pool = Arc::clone(&self.pool);
        in_background(py, move |progress| {
            pool.install(|| {
                study.lock().unwrap_or_else(PoisonError::into_inner).add(&stretch, progress)
            })
        })
    }

    fn finish(&self) -> PyResult<Finished> {
        finished(&self.study.lock().map_err(refusal)?.results())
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
