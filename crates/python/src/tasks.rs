//! Tasks on their way from Python, and back.

use std::collections::HashSet;
use std::path::PathBuf;

use dagrta_analysis::{Profile, Solver};
use dagrta_check::{Reading, Subject};
use dagrta_experiment::numbers::processors;
use dagrta_model::{Dag, NodeId, Task, TaskSet, Ticks};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::worker::{refusal, worded};

const TASKS_IN_A_SMALL_SET: usize = 100;
const NODES_IN_A_SMALL_SET: usize = 1_000;

type Pairs = Vec<(usize, usize)>;
/// A name, a period, a deadline, the WCETs, the edges and the conditionals.
pub(crate) type PlainTask = (String, u64, u64, Vec<u64>, Pairs, Pairs);

pub(crate) fn plain(task: &Task) -> PlainTask {
    let dag = task.dag();
    let indices = |(first, second): (NodeId, NodeId)| (first.index(), second.index());
    (
        task.name().to_owned(),
        task.period().get(),
        task.deadline().get(),
        dag.nodes().map(|node| dag.wcet(node).get()).collect(),
        dag.edges().map(indices).collect(),
        dag.conditionals().iter().map(|choice| indices((choice.begin, choice.end))).collect(),
    )
}

/// Tasks that leave the reader nothing to do, and so are spared it.
#[pyclass(frozen)]
pub(crate) struct WholeNumbers(TaskSet);

#[pymethods]
impl WholeNumbers {
    /// `None` for all that the reader might refuse, change or warn of.
    #[staticmethod]
    fn of(tasks: &Bound<PyAny>) -> Option<Self> {
        let mut names = HashSet::new();
        let task = |(name, period, deadline, wcets, edges, conditionals): PlainTask| {
            let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if !is_word || !names.insert(name.clone()) {
                return None;
            }
            let dag = Dag::new(wcets.into_iter().map(Ticks::new), edges)
                .ok()?
                .with_conditionals(conditionals)
                .ok()?;
            Task::with_any_deadline(name, dag, Ticks::new(period), Ticks::new(deadline)).ok()
        };
        let tasks: Vec<PlainTask> = tasks.extract().ok()?;
        TaskSet::new(tasks.into_iter().map(task).collect::<Option<_>>()?).ok().map(Self)
    }
}

#[derive(FromPyObject)]
pub(crate) enum Source {
    Whole(Py<WholeNumbers>),
    /// A YAML document for each task.
    Text(String),
    Paths(Vec<PathBuf>),
}

impl Source {
    pub(crate) fn is_small(&self) -> bool {
        let Self::Whole(whole) = self else { return false };
        let tasks = whole.get().0.tasks();
        let nodes: usize = tasks.iter().map(|task| task.dag().node_count()).sum();
        tasks.len() <= TASKS_IN_A_SMALL_SET && nodes <= NODES_IN_A_SMALL_SET
    }

    pub(crate) fn read(&self, reading: &Reading) -> Result<Subject, dagrta_catalog::Error> {
        match self {
            Self::Whole(tasks) => Subject::new(tasks.get().0.clone().into(), reading),
            Self::Text(text) => Subject::from_bytes("<tasks>", text.as_bytes(), reading),
            Self::Paths(paths) => Subject::read(paths, reading),
        }
    }
}

/// Of one task. Times are decimal text, in the unit of an answer about it.
#[pyclass(frozen)]
pub(crate) struct Measures(Subject);

#[pymethods]
impl Measures {
    #[new]
    fn new(source: Source, arguments: Arguments) -> PyResult<Self> {
        source.read(&arguments.reading()?).map(Self).map_err(worded)
    }

    fn work(&self) -> String {
        self.time(self.task().dag().work())
    }

    fn span(&self) -> String {
        self.time(self.task().dag().span())
    }

    fn utilization(&self) -> f64 {
        self.task().utilization()
    }

    fn chain_cover(&self, arguments: Arguments) -> PyResult<Vec<String>> {
        let cover = self.profile(&arguments)?.chain_cover().map_err(refusal)?;
        Ok(cover.into_iter().map(|work| self.time(work)).collect())
    }

    fn curve(&self, arguments: Arguments, is_carry_in: bool) -> PyResult<Vec<(String, String)>> {
        let profile = self.profile(&arguments)?;
        let corners = if is_carry_in {
            profile.carry_in_curve()
        } else {
            profile.carry_out_curve().map_err(refusal)?
        };
        Ok(corners.into_iter().map(|(window, work)| (self.time(window), self.time(work))).collect())
    }
}

impl Measures {
    fn task(&self) -> &Task {
        &self.0.set().tasks()[0]
    }

    fn time(&self, ticks: Ticks) -> String {
        self.0.loaded().tick().format(ticks)
    }

    fn profile(&self, arguments: &Arguments) -> PyResult<Profile<'_>> {
        Ok(Profile::new(self.task(), arguments.needed("processors", processors)?, Solver::Flow))
    }
}
