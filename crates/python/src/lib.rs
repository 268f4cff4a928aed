//! `dagrta._native`. It takes the command's arguments as text, and returns its JSON or CSV.

mod arguments;
mod worker;

use std::path::PathBuf;

use dagrta_check::Catalog;
use dagrta_experiment::numbers::{processors, utilization};
use dagrta_experiment::{Experiment, TASK_SETS};
use dagrta_generator::Point;
use dagrta_model::limits::MAX_TASKS;
use dagrta_model::{NodeId, Task};
use pyo3::prelude::*;

use crate::arguments::{Arguments, Source};
use crate::worker::{Error, in_background, refusal};

#[pyfunction]
fn analyze(py: Python, source: Source, arguments: Arguments) -> PyResult<String> {
    let (question, reading) = (arguments.question()?, arguments.reading()?);
    in_background(py, move |progress| {
        source.read(&reading)?.analyze(&question, &Catalog::default(), progress)?.to_json()
    })
}

#[pyfunction]
fn headroom(py: Python, source: Source, arguments: Arguments) -> PyResult<String> {
    let (question, reading, pool) =
        (arguments.question()?, arguments.reading()?, arguments.thread_pool()?);
    in_background(py, move |progress| {
        pool.install(|| {
            source.read(&reading)?.headroom(&question, &Catalog::default(), progress)?.to_json()
        })
    })
}

#[pyfunction]
fn simulate(py: Python, source: Source, arguments: Arguments) -> PyResult<String> {
    let (trial, reading) = (arguments.trial()?, arguments.reading()?);
    in_background(py, move |progress| {
        source.read(&reading)?.simulate(&trial, progress)?.answer.to_json()
    })
}

/// A checked config.
#[pyclass(frozen)]
struct Config(Experiment);

#[pymethods]
impl Config {
    #[new]
    fn new(path: PathBuf, arguments: Arguments) -> PyResult<Self> {
        let (seed, task_sets) =
            (arguments.whole("seed", 0..=u64::MAX)?, arguments.whole("task_sets", TASK_SETS)?);
        let experiment = Experiment::load(path, &Catalog::default());
        experiment
            .and_then(|experiment| experiment.overridden(seed, task_sets))
            .map(Self)
            .map_err(refusal)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn task_sets(&self) -> u64 {
        self.0.task_sets()
    }

    fn run(&self, py: Python, arguments: Arguments) -> PyResult<String> {
        let (experiment, pool) = (self.0.clone(), arguments.thread_pool()?);
        let csv = in_background(py, move |progress| {
            pool.install(|| experiment.sweep(progress))?.to_csv()
        })?;
        String::from_utf8(csv).map_err(refusal)
    }

    fn sets(&self, arguments: Arguments, keys: Vec<(String, String)>) -> PyResult<Sets> {
        let point = Point::new(
            arguments.needed("processors", processors)?,
            arguments.needed("utilization", utilization)?,
        );
        let tasks = arguments.whole("tasks", 1..=MAX_TASKS as u64)?.map(|tasks| tasks as u32);
        self.0.sets(point.with_tasks(tasks), &keys).map(Sets).map_err(refusal)
    }
}

/// The task sets of one point.
#[pyclass(frozen)]
struct Sets(dagrta_experiment::Sets);

type Pairs = Vec<(usize, usize)>;
/// A name, a period, a deadline, the WCETs, the edges and the conditionals.
type PlainTask = (String, u64, u64, Vec<u64>, Pairs, Pairs);

#[pymethods]
impl Sets {
    fn get(&self, py: Python, index: u64) -> PyResult<Vec<PlainTask>> {
        let sets = self.0.clone();
        Ok(in_background(py, move |_| sets.get(index))?.tasks().iter().map(plain).collect())
    }
}

fn plain(task: &Task) -> PlainTask {
    let (dag, indices) =
        (task.dag(), |(first, second): (NodeId, NodeId)| (first.index(), second.index()));
    (
        task.name().to_owned(),
        task.period().get(),
        task.deadline().get(),
        dag.nodes().map(|node| dag.wcet(node).get()).collect(),
        dag.edges().map(indices).collect(),
        dag.conditionals().iter().map(|choice| indices((choice.begin, choice.end))).collect(),
    )
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<Config>()?;
    module.add_class::<Sets>()?;
    module.add_function(wrap_pyfunction!(analyze, module)?)?;
    module.add_function(wrap_pyfunction!(headroom, module)?)?;
    module.add_function(wrap_pyfunction!(simulate, module)?)
}
