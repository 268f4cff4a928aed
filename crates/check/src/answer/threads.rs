//! The threads of a partitioned scheduler, and why they fail.

use dagrta_analysis::{Breach, Verdict};
use dagrta_model::{NodeId, Step, Ticks};
use dagrta_plumbing::{Argument, first_few, message, quoted};
use serde::Serialize;

use crate::{DecimalTime, Subject};

/// Some of a task's nodes, which run one after another on one core.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ThreadResult {
    /// The task's name.
    pub task: String,
    /// Cores are numbered from 0, one pool after another.
    pub core: u32,
    /// Smaller is higher. There is none under EDF.
    pub priority: Option<u32>,
    /// In the order in which they run.
    pub steps: Vec<StepResult>,
}

/// A node in a thread. Times count from its job's arrival.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepResult {
    /// The node's id.
    pub node: String,
    /// It must not start sooner.
    pub release: DecimalTime,
    /// Other threads take it to have ended by then.
    pub due: DecimalTime,
    /// On this core.
    pub wcet: DecimalTime,
    /// When it has ended at the latest, if the threads are proved.
    pub bound: Option<DecimalTime>,
}

impl ThreadResult {
    /// By core, and there the highest first. `subject` has its nodes on the pools of these threads.
    pub(crate) fn all_in(subject: &Subject, verdict: &Verdict) -> Vec<Self> {
        let mut all = Vec::new();
        for (task, threads) in verdict.arrangement.threads.iter().enumerate() {
            for thread in threads {
                let steps =
                    thread.steps.iter().map(|step| StepResult::new(subject, verdict, task, step));
                all.push(Self {
                    task: subject.name(task).into(),
                    core: thread.core,
                    priority: thread.priority,
                    steps: steps.collect(),
                });
            }
        }
        all.sort_by_key(|thread| (thread.core, thread.priority));
        all
    }
}

impl StepResult {
    pub(crate) fn new(subject: &Subject, verdict: &Verdict, task: usize, step: &Step) -> Self {
        let bounds = verdict.node_bounds.get(task);
        Self {
            node: subject.node_id(task, step.node).into(),
            release: subject.time(step.release),
            due: subject.time(step.due),
            wcet: subject.time(subject.set().tasks()[task].dag().wcet(step.node)),
            bound: bounds.map(|bounds| subject.time(bounds[step.node.index()])),
        }
    }
}

/// It names the rule as the manual numbers it, the core and the interval. `task` is the one that the breach is in.
pub(super) fn breach(subject: &Subject, verdict: &Verdict, breach: Breach) -> String {
    let task = verdict.failing_task.unwrap_or(0);
    let own = &subject.set().tasks()[task];
    let time = |ticks| subject.time(ticks);
    let node = |node: NodeId| subject.job_or_node(task, Some(node));
    let step = |id: NodeId| {
        let threads = verdict.arrangement.threads.get(task).into_iter().flatten();
        let mut steps =
            threads.flat_map(|thread| thread.steps.iter().map(|step| (thread.core, step)));
        let place = steps.find(|(_, step)| step.node == id).map(|(core, step)| {
            format!(" (core {core}, from {} to {})", time(step.release), time(step.due))
        });
        node(id) + &place.unwrap_or_default()
    };
    let (rule, what) = match breach {
        Breach::NotOneStep(id) => (1, format!("{} must be just one step of one thread", node(id))),
        Breach::WrongCore(id, core) => {
            (1, format!("{} is on core {core}, which is none that it may use", node(id)))
        }
        Breach::ShortWindow(id, work) => {
            (2, format!("{} takes {}, which is more than its window", step(id), time(work)))
        }
        Breach::OutOfOrder(id) => {
            (2, format!("{} is released or due before the step ahead of it", step(id)))
        }
        Breach::LongThread(id) => (
            2,
            format!(
                "{} is due more than the period of {} after its thread's first release",
                step(id),
                time(own.period())
            ),
        ),
        Breach::Early(id) => (
            3,
            format!("{} is released before the jitter of {} is over", step(id), time(own.jitter())),
        ),
        Breach::Late(id, limit) => (3, format!("{} is due after {}", step(id), time(limit))),
        Breach::Edge(from, to) => {
            let delay = Some(own.dag().delay(from, to)).filter(|&delay| delay > Ticks::ZERO);
            let delay = delay.map(|delay| format!(", with a delay of {}", time(delay)));
            (
                4,
                format!(
                    "{} is released before {} is due{}",
                    step(to),
                    step(from),
                    delay.unwrap_or_default()
                ),
            )
        }
        Breach::Priorities(core) => {
            (5, format!("each thread of core {core} needs a `priority` of its own"))
        }
        Breach::Overload(core) => (5, format!("core {core} has more work than time")),
        Breach::Demand { core, length, demand } => (
            5,
            format!(
                "on core {core}, an interval of {} can have work of {} that is due in it",
                time(length),
                time(demand)
            ),
        ),
        Breach::Request { core, first, last, length, request } => {
            let first = quoted(subject.node_id(task, first));
            (
                5,
                format!(
                    "on core {core}, the interval of {} from the release of {first} until {} is due can have work of {}",
                    time(length),
                    node(last),
                    time(request)
                ),
            )
        }
        _ => return "the threads fail the check".into(),
    };
    format!("the threads break rule {rule}: {what}")
}

pub(super) fn lacks(subject: &Subject, lacks: &[(u32, Ticks)]) -> String {
    let lacks =
        lacks.iter().map(|&(core, lack)| format!("core {core} lacks {}", subject.time(lack)));
    subject.worded(&message![
        format!("in the best mapping found, {}; a larger ", first_few(lacks, 16, ", ")),
        Argument::Effort,
        " searches for longer"
    ])
}
