//! By how much WCETs may grow, or must shrink, with the set proved.

pub(crate) mod margin;

use std::cmp::Reverse;

use dagrta_analysis::witness::Checker;
use dagrta_analysis::{Cause, Priority, System, Verdict};
use dagrta_model::{NodeId, Pool, TaskSet, Ticks};
use dagrta_plumbing::Argument;
use rayon::prelude::*;
use serde::Serialize;

use crate::headroom::margin::{Guide, Margins, likeliest_nodes, size, unless_too_large};
use crate::{
    Catalog, Caveats, DecimalTime, Error, Factor, FinerClock, Method, Plan, PoolFacts, Progress,
    Question, Scheduling, Subject, TaskResult, ThreadResult,
};

/// The most tasks, and the most nodes, that are tried.
const MOST_TRIED: u64 = 500;
const LEAST_TRIED: u64 = 4;
/// A large set gets this over its [`size`] instead.
const BUDGET: u64 = 2_000_000;
/// With fewer tasks, a guess saves little of a proof.
const LEAST_TASKS_FOR_GUESSES: usize = 10;

/// How much work a set can take. Each value has itself been proved.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Headroom {
    /// Whether the set is proved as it is.
    pub schedulable: bool,
    /// The test's name.
    pub analysis: String,
    /// The name of the priority order, if the scheduler has priorities.
    pub priority: Option<&'static str>,
    /// The name of the only scheduler that this holds for.
    pub scheduler: &'static str,
    /// The scheduler and the order, as types.
    #[serde(skip)]
    pub scheduling: Scheduling,
    /// The number asked for.
    pub processors: u32,
    /// The set's pools, if it names any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pools: Vec<PoolFacts>,
    /// The length of a tick, to which WCETs are rounded up.
    pub tick: DecimalTime,
    /// The unit of all times, if the input names one.
    pub unit: Option<&'static str>,
    /// Present unless the tick is that of the system's clock. Each value holds on it too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub finer_clock: Option<FinerClock>,
    /// The largest found for all WCETs at once, or `None` if none will do.
    pub factor: Option<Factor>,
    /// The smallest change first, and last those that cannot mend the set alone.
    pub tasks: Vec<TaskRoom>,
    /// In the same order.
    pub nodes: Vec<NodeRoom>,
    /// The tasks that were left out, as the set is too large to try all.
    pub untried_tasks: usize,
    /// The nodes that were left out.
    pub untried_nodes: usize,
    /// What stands beside the values.
    #[serde(flatten)]
    pub caveats: Caveats,
    /// Whether the test has accepted what was read, even if something is open.
    #[serde(skip)]
    pub is_accepted: bool,
    /// The tasks as they are, in the order and with the ranks for which every value holds.
    pub setup: Vec<TaskResult>,
    /// Under a partitioned scheduler, the threads for which every value holds.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub threads: Vec<ThreadResult>,
}

/// The room of one task, with all others as they are.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TaskRoom {
    /// The task's name.
    pub name: String,
    /// The largest found for its WCETs, or `None` if none will do.
    pub factor: Option<Factor>,
}

/// The room of one node, with all others as they are.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeRoom {
    /// The task's name.
    pub task: String,
    /// The node's id.
    pub node: String,
    /// Its WCET now.
    pub wcet: DecimalTime,
    /// The most found, or `None` if even 0 will not do.
    pub largest_wcet: Option<DecimalTime>,
}

impl Headroom {
    /// What `--json` prints.
    pub fn to_json(&self) -> Result<String, Error> {
        serde_json::to_string_pretty(self).map_err(Error::usage)
    }
}

struct TaskMargin {
    task: usize,
    factor: Option<Factor>,
}

struct NodeMargin {
    task: usize,
    node: NodeId,
    wcet: Ticks,
    largest: Option<Ticks>,
}

impl Subject {
    /// The question or the set must give the processors. It names at most one test, which is safe. The
    /// default is the files' own, or else the tightest of the scheduler that proves the set or covers its machine.
    pub fn headroom(
        &self,
        question: &Question,
        catalog: &Catalog,
        progress: &Progress,
    ) -> Result<Headroom, Error> {
        let plan = self.plan(&question.plan_of_proofs(catalog)?, question, catalog)?;
        let m = self.needed_processors(question.processors)?;
        let set = self.set();
        let system = progress.watch(System::new(set, m));
        let method = self.only_method(&plan, &system)?;
        let caveats = self.caveats(std::slice::from_ref(&method), Some(m))?;
        let judgement = self.judge(&system, &method, method.priority())?;
        let verdict = judgement.verdict.clone();
        if method.about().scheduler.runs_threads()
            && verdict.arrangement.threads.is_empty()
            && !set.is_mapped()
        {
            let why = crate::answer::cause::sentence(self, method.about(), &judgement, m);
            return Err(Error::usage(format!(
                "there are no threads to hold fixed: {}",
                why.unwrap_or_default()
            )));
        }
        let proves = |set: &TaskSet| {
            unless_too_large(self.proves_as_shown(
                &progress.watch(System::new(set, m)),
                &method,
                &verdict,
            ))
        };
        let set = &verdict.arrangement.apply(self.bare_set(), m)?;
        let guide = match method.about().checker {
            Some(Checker::Relay { preempts }) if set.tasks().len() >= LEAST_TASKS_FOR_GUESSES => {
                let as_tested = |pool: Pool| if preempts { pool } else { pool.non_preemptive() };
                Some(Guide {
                    pools: system.pools().into_iter().map(as_tested).collect(),
                    processors: m,
                    parts: self.loaded().finer_tick().map_or(1, |clock| clock.parts),
                    proof: verdict
                        .is_schedulable
                        .then(|| judgement.finer.as_ref().unwrap_or(&verdict)),
                    progress,
                })
            }
            _ => None,
        };
        let charge = |bare| self.charge(bare);
        let margins = || Margins {
            set,
            charge: &charge,
            is_proved: verdict.is_schedulable,
            proves: &proves,
            guide: guide.as_ref(),
        };

        let most_tried = (BUDGET / size(set)).clamp(LEAST_TRIED, MOST_TRIED) as usize;
        let all_nodes: usize = set.tasks().iter().map(|task| task.dag().node_count()).sum();
        let likeliest: Vec<_> =
            likeliest_tasks(set, &verdict).into_iter().take(most_tried).collect();
        progress.begin(0, (1 + likeliest.len() + most_tried.min(all_nodes)) as u64);
        // First the factors, for all tasks together and for each.
        let factor_of = |task| margins().factor(task).inspect(|_| progress.advance());
        let of_task = |task| Ok(TaskMargin { task, factor: factor_of(Some(task))? });
        let (factor, tasks) = rayon::join(
            || factor_of(None),
            || likeliest.into_par_iter().map(of_task).collect::<Result<Vec<_>, Error>>(),
        );
        let mut tasks = tasks?;
        tasks.sort_by_key(|margin| {
            (distance(margin.factor.map(|factor| factor.0), Factor::ONE.0), margin.task)
        });

        // Then the nodes, beginning with those of the tightest tasks.
        let nodes_of = |&TaskMargin { task, .. }: &_| {
            likeliest_nodes(&set.tasks()[task]).into_iter().map(move |node| (task, node))
        };
        let tried: Vec<_> = tasks.iter().flat_map(nodes_of).take(most_tried).collect();
        let of_node = |(task, node): (usize, NodeId)| {
            let largest = margins().largest_wcet(task, node).inspect(|_| progress.advance())?;
            Ok(NodeMargin { task, node, wcet: set.tasks()[task].dag().wcet(node), largest })
        };
        let mut nodes: Vec<_> = tried.into_par_iter().map(of_node).collect::<Result<_, Error>>()?;
        nodes.sort_by_key(|margin| distance(margin.largest.map(Ticks::get), margin.wcet.get()));

        let node_room = |NodeMargin { task, node, wcet, largest }| NodeRoom {
            task: self.name(task).into(),
            node: self.node_id(task, node).into(),
            wcet: self.time(wcet),
            largest_wcet: largest.map(|largest| self.time(largest)),
        };
        // Each value is a proof, also if the set as it is has none.
        let factor = factor?;
        let caveats =
            if factor.is_some() { self.caveats_of_proof(caveats, &method)? } else { caveats };
        let about = method.about();
        let order = method.priority_on(self.set());
        Ok(Headroom {
            schedulable: verdict.is_schedulable && caveats.open.is_empty(),
            is_accepted: verdict.is_schedulable,
            analysis: about.name.into(),
            priority: order.map(Priority::name),
            scheduling: Scheduling::new(about.scheduler, order),
            scheduler: about.scheduler.name(),
            processors: m.get(),
            pools: PoolFacts::all_of(self, Some(m)),
            tick: self.time(Ticks::new(1)),
            unit: self.loaded().unit().map(|unit| unit.symbol()),
            finer_clock: self.finer_clock([&judgement].into_iter()),

            factor,
            untried_tasks: set.tasks().len() - tasks.len(),
            untried_nodes: all_nodes - nodes.len(),
            tasks: tasks
                .into_iter()
                .map(|TaskMargin { task, factor }| TaskRoom {
                    name: self.name(task).into(),
                    factor,
                })
                .collect(),
            nodes: nodes.into_iter().map(node_room).collect(),
            caveats,
            threads: ThreadResult::all_in(&self.arranged(&verdict.arrangement, m)?, &verdict),
            setup: TaskResult::all_in(self, &verdict)
                .into_iter()
                .map(|task| TaskResult { schedule: Vec::new(), ..task })
                .collect(),
        })
    }
}

impl Subject {
    fn only_method(&self, plan: &Plan, system: &System) -> Result<Method, Error> {
        let refuse = |problem: String| Err(Error::of(Argument::Analysis, problem));
        let Some(chosen) = plan.chosen() else {
            let mut tightest = plan
                .tightest(plan.scheduler().unwrap_or_default())
                .into_iter()
                .map(|method| plan.in_order(method));
            let general = tightest.next().ok_or_else(|| Error::usage("there is no test to run"))?;
            return Ok(match tightest.find(|method| method.about().is_tightest) {
                Some(leader) if self.accepts(system, &leader, leader.priority())? => leader,
                _ => general,
            });
        };
        match (&chosen[..], plan.scheduler()) {
            ([only], _) if !only.is_safe() => {
                refuse(format!("{only} is unsafe, and proves no headroom"))
            }
            ([only], Some(stated)) if !plan.admits(only) => {
                refuse(crate::answer::cause::of_scheduler(self, only.about(), stated))
            }
            ([only], _) => Ok(only.clone()),
            _ => refuse("headroom takes one test".into()),
        }
    }
}

fn distance(found: Option<u64>, now: u64) -> u64 {
    found.map_or(u64::MAX, |found| found.abs_diff(now))
}

/// The task that fails and those that interfere most with it, and then all by falling `R/D`.
fn likeliest_tasks(set: &TaskSet, verdict: &Verdict) -> Vec<usize> {
    let mut charged = vec![Ticks::ZERO; set.tasks().len()];
    if let Some(Cause::Interference(shares)) = &verdict.cause {
        shares.iter().for_each(|&(task, work)| charged[task] = work);
    }
    let mut tasks: Vec<_> = (0..set.tasks().len()).collect();
    tasks.sort_by_key(|&position| {
        let task = &set.tasks()[position];
        let bound = verdict.bounds.get(position).copied().flatten().unwrap_or(task.dag().span());
        let share = (u128::from(bound.get()) << 32) / u128::from(task.deadline().get());
        Reverse((verdict.failing_task == Some(position), charged[position], share))
    });
    tasks
}
