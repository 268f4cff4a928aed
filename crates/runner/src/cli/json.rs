//! The `--json` output of `analyze` and `simulate`. Times are exact decimals in the files' unit.

use dagrta_analysis::Priority;
use dagrta_formats::LoadedSet;
use dagrta_model::{Processors, Ticks};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::console;
use crate::Error;

/// What one analysis or simulation found.
pub(super) struct Finding<'a> {
    pub analysis: &'a str,
    pub priority: Priority,
    /// Whether acceptance is a proof.
    pub is_safe: bool,
    pub is_schedulable: bool,
    pub processors: Option<Processors>,
    /// Each task's position in the set and its response time, highest priority first.
    pub responses: Vec<(usize, Option<Ticks>)>,
}

struct Time(String);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.clone())
            .map_err(serde::ser::Error::custom)?
            .serialize(serializer)
    }
}

#[derive(Serialize)]
struct Document<'a> {
    processors: Option<u32>,
    tick: Time,
    tasks: Vec<TaskFacts<'a>>,
    results: Vec<ResultFacts<'a>>,
}

#[derive(Serialize)]
struct TaskFacts<'a> {
    name: &'a str,
    nodes: usize,
    edges: usize,
    work: Time,
    span: Time,
    period: Time,
    deadline: Time,
}

#[derive(Serialize)]
struct ResultFacts<'a> {
    analysis: &'a str,
    priority: &'a str,
    safe: bool,
    schedulable: bool,
    processors: Option<u32>,
    tasks: Vec<ResponseFacts<'a>>,
}

#[derive(Serialize)]
struct ResponseFacts<'a> {
    name: &'a str,
    response_time: Option<Time>,
}

pub(super) fn print(
    loaded: &LoadedSet,
    processors: Option<Processors>,
    findings: &[Finding],
) -> Result<(), Error> {
    let (tasks, time) = (loaded.set().tasks(), |ticks| Time(loaded.tick().format(ticks)));
    let task_facts = tasks.iter().map(|task| TaskFacts {
        name: task.name(),
        nodes: task.dag().node_count(),
        edges: task.dag().edge_count(),
        work: time(task.dag().work()),
        span: time(task.dag().span()),
        period: time(task.period()),
        deadline: time(task.deadline()),
    });
    let response_facts = |&(position, response): &(usize, Option<Ticks>)| ResponseFacts {
        name: tasks[position].name(),
        response_time: response.map(time),
    };
    let results = findings.iter().map(|finding| ResultFacts {
        analysis: finding.analysis,
        priority: finding.priority.name(),
        safe: finding.is_safe,
        schedulable: finding.is_schedulable,
        processors: finding.processors.map(Processors::get),
        tasks: finding.responses.iter().map(response_facts).collect(),
    });
    let document = Document {
        processors: processors.map(Processors::get),
        tick: time(Ticks::new(1)),
        tasks: task_facts.collect(),
        results: results.collect(),
    };
    console::print(&(serde_json::to_string_pretty(&document).map_err(Error::usage)? + "\n"))
}
