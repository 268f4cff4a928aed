//! The answer about one task set. Its fields are those of the JSON.

pub(crate) mod breakdown;
pub(crate) mod cause;
pub(crate) mod caveats;
pub(crate) mod number;
pub(crate) mod threads;

use std::collections::BTreeMap;

use dagrta_analysis::{Feature, Priority, Verdict};
use dagrta_model::{NodeId, Pool, Processors, Scheduler, Slot, TaskSet, Ticks};
use serde::Serialize;

use crate::judging::proof::Proof;
use crate::{
    Breakdown, Caveats, ChainResult, DecimalTime, Error, FinerClock, Method, Subject, ThreadResult,
};

/// All that was found about one task set. Times are in the unit of the results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Whether a safe test proves the set; for a simulation, whether no deadline was missed.
    pub schedulable: bool,
    /// What is known of the set.
    pub outcome: Outcome,
    /// The position in `results` of the proof, or else of the tightest test that failed.
    pub deciding_result: usize,
    /// The number asked for, or else the fewest on which the set is proved.
    pub processors: Option<u32>,
    /// The set's pools, if it names any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pools: Vec<PoolFacts>,
    /// The length of a tick.
    pub tick: DecimalTime,
    /// The unit of all times, if the input names one.
    pub unit: Option<&'static str>,
    /// Present unless the tick is that of the system's clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finer_clock: Option<FinerClock>,
    /// The sum over all tasks.
    pub utilization: f64,
    /// In input order.
    pub tasks: Vec<TaskFacts>,
    /// One for each test, in the order asked for.
    pub results: Vec<Finding>,
    /// What would get the set proved. Each piece has been run through a safe test.
    pub advice: Vec<Advice>,
    /// Whether the search for advice ran out of its budget.
    pub advice_cut_short: bool,
    /// What stands beside the verdict.
    #[serde(flatten)]
    pub caveats: Caveats,
    /// The deciding one first. Beside something open, they prove nothing.
    #[serde(skip)]
    pub(crate) proofs: Vec<Proof>,
}

/// The three things that can be known of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// No deadline can be missed.
    Proved,
    /// A simulated schedule misses one, or a path alone is too long.
    CanMiss,
    /// There is neither a proof nor such a schedule.
    Undecided,
}

/// A pool as it was checked.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PoolFacts {
    /// Distinct within the set.
    pub name: String,
    /// Its size. Processors are numbered from 0, one pool after another.
    pub processors: u32,
    /// As it is declared.
    pub preemptive: bool,
    /// Whether its processors are no CPUs.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub device: bool,
    /// Its load, in processors.
    pub utilization: f64,
}

impl PoolFacts {
    pub(crate) fn all_of(subject: &Subject, processors: Option<Processors>) -> Vec<Self> {
        let pools = processors
            .filter(|_| !subject.set().pools().is_empty())
            .map(|count| subject.set().pools_on(count));
        let loads = loads_by_pool(subject.set());
        let facts = |(pool, utilization): (Pool, f64)| Self {
            name: pool.name().into(),
            processors: pool.processors().get(),
            preemptive: pool.preempts(),
            device: pool.is_device(),
            utilization,
        };
        pools.into_iter().flatten().zip(loads).map(facts).collect()
    }
}

/// Of each task, the job that is heaviest on that pool counts.
fn loads_by_pool(set: &TaskSet) -> Vec<f64> {
    let mut loads = vec![0.0; set.pools().len().max(1)];
    for task in set.tasks() {
        let dag = task.dag();
        let mut work = BTreeMap::<usize, u64>::new();
        dag.nodes()
            .for_each(|node| *work.entry(dag.pool(node)).or_default() += dag.wcet(node).get());
        for (pool, mut work) in work {
            if !dag.conditionals().is_empty() {
                let there = dag.with_wcets(|node| {
                    if dag.pool(node) == pool { dag.wcet(node) } else { Ticks::ZERO }
                });
                work = there.map_or(0, |dag| dag.heaviest_job().get());
            }
            loads[pool] += work as f64 / task.period().get() as f64;
        }
    }
    loads
}

/// A task as it was checked.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TaskFacts {
    /// Distinct within the set.
    pub name: String,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of edges.
    pub edges: usize,
    /// The sum of all WCETs, over all conditional branches.
    pub work: DecimalTime,
    /// The longest path.
    pub span: DecimalTime,
    /// `T`.
    pub period: DecimalTime,
    /// `D`. With deadlines on nodes, it is the smallest of all.
    pub deadline: DecimalTime,
    /// The deadline of the whole job, if that is later.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_deadline: Option<DecimalTime>,
    /// `B`, if it is above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocking: Option<DecimalTime>,
    /// The first arrival, if it is strictly periodic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<DecimalTime>,
    /// `J`, if it is above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jitter: Option<DecimalTime>,
    /// Whether its jobs overlap.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub pipeline: bool,
}

/// What one test or simulation found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The test's name, or `simulation` or `exact`.
    pub analysis: String,
    /// The name of the priority order, if the scheduler has priorities.
    pub priority: Option<&'static str>,
    /// The name of the only scheduler that this holds for.
    pub scheduler: &'static str,
    /// The scheduler and the order, as types.
    #[serde(skip)]
    pub scheduling: Scheduling,
    /// What the test does not cover of the machine, if that is why it failed.
    #[serde(skip)]
    pub uncovered: Option<Uncovered>,
    /// Whether the test is for one processor alone.
    #[serde(skip)]
    pub covers_only_one_processor: bool,
    /// Whether a yes is a proof.
    pub safe: bool,
    /// Whether the set was accepted, and nothing is open.
    pub schedulable: bool,
    /// Whether the test or the simulation has accepted what was read, even if something is open.
    #[serde(skip)]
    pub is_accepted: bool,
    /// The number asked for, or else the fewest on which it was accepted.
    pub processors: Option<u32>,
    /// Whether `T` stood in for some `D > T`, which is safe for this test.
    pub deadlines_cut: bool,
    /// Whether it failed because it does not cover such deadlines, or such a machine.
    pub outside_model: bool,
    /// Why it was not accepted, in a sentence.
    pub cause: Option<String>,
    /// Why the test gave no verdict, where another has proved the set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// The name of the task at which it failed.
    pub failing_task: Option<String>,
    /// Highest priority first, or in input order if the scheduler has no priorities.
    pub tasks: Vec<TaskResult>,
    /// Under a partitioned scheduler, by core and there the highest first: those that are proved, or else the files'.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub threads: Vec<ThreadResult>,
    /// From the directed search: the jobs of the schedule in which a task takes the largest share of its deadline.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scenario: Vec<crate::ScenarioJob>,
    /// The set's chains, in input order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub chains: Vec<ChainResult>,
    /// For the task that fails, or else the one with the least slack, if the test can tell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breakdown: Option<Breakdown>,
}

/// The scheduling for which a result holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scheduling {
    /// The only scheduler that it holds for.
    pub scheduler: Scheduler,
    /// The order, if the scheduler has priorities.
    pub priority: Option<Priority>,
}

impl Scheduling {
    pub(crate) fn new(scheduler: Scheduler, priority: Option<Priority>) -> Self {
        Self { scheduler, priority }
    }
}

/// Something in a set that a test does not cover. It displays as a noun phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uncovered {
    /// What it is.
    pub feature: Feature,
    /// The name of a task that has it.
    pub task: Option<String>,
}

/// One task in a [`Finding`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TaskResult {
    /// The task's name.
    pub name: String,
    /// Its bound, or the worst that a simulation found.
    pub response_time: Option<DecimalTime>,
    /// The deadline minus that, which is negative for a miss.
    pub slack: Option<DecimalTime>,
    /// In a simulation, what `response_time` stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seen: Option<Seen>,
    /// The ranks that the system must enforce, highest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ranks: Vec<NodeRank>,
    /// Under federated or clustered scheduling, its processors, numbered from 0.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub processors: Vec<u32>,
    /// The schedule that each job must replay, by rising start.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub schedule: Vec<NodeStart>,
    /// In input order, if the test tells nodes apart.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<NodeResult>,
}

/// One node in a [`TaskResult`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeResult {
    /// The node's id.
    pub node: String,
    /// From its job's arrival to its own end: a bound, or the worst that a simulation found.
    pub response_time: DecimalTime,
    /// The one that binds this node alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DecimalTime>,
    /// That deadline minus the response time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slack: Option<DecimalTime>,
}

/// A node in a stored schedule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeStart {
    /// The node's id.
    pub node: String,
    /// One of its task's processors.
    pub processor: u32,
    /// From the job's release. The node must wait until then, even if it is ready sooner.
    pub start: DecimalTime,
}

/// What a simulation saw of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Seen {
    /// Its worst response time.
    Worst,
    /// A response time past its period and deadline. Later jobs may take longer still.
    AtLeast,
    /// Higher tasks can keep it waiting for ever.
    Unbounded,
    /// Nothing, because a higher task can overrun.
    NotExplored,
}

/// A node's priority within its task.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeRank {
    /// The node's id.
    pub node: String,
    /// 0 is the highest.
    pub rank: usize,
}

/// Something that has been tried on a set that is not proved.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// What it changes.
    pub kind: AdviceKind,
    /// What to do, in a sentence.
    pub text: String,
    /// `analyze`, or `simulate` for a miss.
    pub command: &'static str,
    /// With the same files, these arguments repeat it.
    pub flags: Vec<String>,
    /// If it needs another order, other ranks or other processors than were shown: the tasks with
    /// those, highest priority first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tasks: Vec<TaskResult>,
}

/// What a piece of [`Advice`] changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AdviceKind {
    /// Nothing: a simulation shows a real miss, so no test can prove the set as it stands.
    Miss,
    /// Only the test.
    Test,
    /// The priority order.
    Priority,
    /// The number of processors.
    Processors,
    /// The scheduler.
    Scheduler,
    /// The threads that the files give.
    Mapping,
    /// The WCETs of all tasks.
    AllWork,
    /// The WCETs of one task.
    TaskWork,
    /// The WCET of one node.
    NodeWork,
    /// The size of one pool, or of each.
    Pool,
    /// Whether the jobs of tasks with `D > T` overlap.
    Pipeline,
    /// The order among tasks of equal priority.
    Tie,
    /// Whether one node can be preempted.
    Preemption,
    /// How long one node holds a lock.
    Hold,
}

impl Answer {
    /// The facts of the set, with no results yet.
    pub(crate) fn new(
        subject: &Subject,
        methods: &[Method],
        processors: Option<Processors>,
    ) -> Result<Self, Error> {
        let tasks = subject.set().tasks().iter().map(|task| TaskFacts {
            name: task.name().to_owned(),
            nodes: task.dag().node_count(),
            edges: task.dag().edge_count(),
            work: subject.time(task.dag().work()),
            span: subject.time(task.dag().span()),
            period: subject.time(task.period()),
            deadline: subject.time(task.deadline()),
            job_deadline: (task.job_deadline() > task.deadline())
                .then(|| subject.time(task.job_deadline())),
            blocking: (task.blocking() > Ticks::ZERO).then(|| subject.time(task.blocking())),
            offset: task.cadence().offset.map(|offset| subject.time(offset)),
            jitter: (task.jitter() > Ticks::ZERO).then(|| subject.time(task.jitter())),
            pipeline: task.is_pipeline(),
        });
        Ok(Self {
            schedulable: false,
            outcome: Outcome::Undecided,
            deciding_result: 0,
            processors: processors.map(Processors::get),
            pools: PoolFacts::all_of(subject, processors),
            tick: subject.time(Ticks::new(1)),
            unit: subject.loaded().unit().map(|unit| unit.symbol()),
            finer_clock: None,
            utilization: subject.set().utilization(),
            tasks: tasks.collect(),
            results: Vec::new(),
            proofs: Vec::new(),
            advice: Vec::new(),
            advice_cut_short: false,
            caveats: subject.caveats(methods, processors)?,
        })
    }

    /// Nothing is proved or refuted while something is open.
    pub(crate) fn heed_what_is_open(&mut self) {
        if !self.caveats.open.is_empty() {
            self.schedulable = false;
            self.outcome = Outcome::Undecided;
            self.results.iter_mut().for_each(|finding| finding.schedulable = false);
        }
    }

    /// What `--json` prints.
    pub fn to_json(&self) -> Result<String, Error> {
        serde_json::to_string_pretty(self).map_err(Error::usage)
    }
}

impl TaskResult {
    /// Highest priority first, or in input order if the verdict has no priorities.
    pub(crate) fn all_in(subject: &Subject, verdict: &Verdict) -> Vec<Self> {
        let result = |task: usize| {
            let nodes = verdict.arrangement.node_orders.get(task).map_or(&[][..], Vec::as_slice);
            let ranks =
                verdict.arrangement.ranks(task, &subject.set().tasks()[task]).unwrap_or_default();
            let node_rank = |&node: &NodeId| NodeRank {
                node: subject.node_id(task, node).into(),
                rank: ranks[node.index()] as usize,
            };
            let processors = verdict.arrangement.processors.get(task).cloned().unwrap_or_default();
            let node_start = |slot: &Slot| NodeStart {
                node: subject.node_id(task, slot.node).into(),
                processor: processors.start + slot.processor,
                start: subject.time(slot.start),
            };
            let bound = verdict.bounds.get(task).copied().flatten();
            let of_nodes = verdict.node_bounds.get(task).filter(|_| bound.is_some());
            Self {
                schedule: verdict
                    .arrangement
                    .schedules
                    .get(task)
                    .into_iter()
                    .flatten()
                    .map(node_start)
                    .collect(),
                ranks: nodes.iter().map(node_rank).collect(),
                processors: processors.collect(),
                ..Self::new(subject, task, bound, of_nodes.map_or(&[], Vec::as_slice))
            }
        };
        match verdict.arrangement.order.is_empty() {
            true => (0..subject.set().tasks().len()).map(result).collect(),
            false => verdict.arrangement.order.iter().copied().map(result).collect(),
        }
    }

    /// `of_nodes` is by node, or empty.
    pub(crate) fn new(
        subject: &Subject,
        task: usize,
        response: Option<Ticks>,
        of_nodes: &[Ticks],
    ) -> Self {
        let own = &subject.set().tasks()[task];
        // What tells no nodes apart holds the whole job to the smallest deadline.
        let deadline = if of_nodes.is_empty() { own.deadline() } else { own.job_deadline() };
        let node_result = |(node, &time): (NodeId, &Ticks)| NodeResult {
            node: subject.node_id(task, node).into(),
            response_time: subject.time(time),
            deadline: own.node_deadline(node).map(|deadline| subject.time(deadline)),
            slack: own.node_deadline(node).map(|deadline| subject.slack(deadline, time)),
        };
        Self {
            name: subject.name(task).to_owned(),
            response_time: response.map(|time| subject.time(time)),
            slack: response.map(|time| subject.slack(deadline, time)),
            nodes: own.dag().nodes().zip(of_nodes).map(node_result).collect(),
            seen: None,
            ranks: Vec::new(),
            processors: Vec::new(),
            schedule: Vec::new(),
        }
    }
}
