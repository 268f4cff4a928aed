//! A proof as threads under Linux's `SCHED_FIFO`.

mod rt_app;

use dagrta_analysis::fewest_levels;
use dagrta_model::{NodeId, Pool, Scheduler, Task, TaskSet, Ticks};
use dagrta_words::shortened;
use serde::Serialize;

use crate::method::Proof;
use crate::{Answer, Error, Subject};

/// The priorities of `SCHED_FIFO` are 1 to this.
const LINUX_LEVELS: u32 = 99;

/// How to run a set. Its JSON has the fields of the [`Answer`] too.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deployment {
    /// The threads are for its deciding result.
    #[serde(flatten)]
    pub answer: Answer,
    /// One for each node that has work, or none if the set is not proved.
    pub threads: Vec<Thread>,
    /// The highest priority that a thread has.
    pub levels: u32,
    /// What else the proof assumes of the system.
    pub requirements: Vec<String>,
}

/// The thread of one node.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Thread {
    /// The task's name.
    pub task: String,
    /// The node's id.
    pub node: String,
    /// `SCHED_FIFO`.
    pub policy: &'static str,
    /// As Linux counts: from 1, and larger is higher.
    pub priority: u32,
    /// Its affinity, numbered from 0.
    pub cpus: Vec<u32>,
    /// The task's position in the set, and the node.
    #[serde(skip)]
    position: (usize, NodeId),
}

impl Deployment {
    /// What `--json` prints.
    pub fn to_json(&self) -> Result<String, Error> {
        serde_json::to_string_pretty(self).map_err(Error::usage)
    }
}

impl Subject {
    /// The threads that carry out the answer's proof. It refuses one that `SCHED_FIFO` cannot.
    pub fn deploy(&self, answer: Answer) -> Result<Deployment, Error> {
        let Some(proof) = answer.proofs.first() else {
            return Ok(Deployment {
                answer,
                threads: Vec::new(),
                levels: 0,
                requirements: Vec::new(),
            });
        };
        let set = self.proved_set(proof)?;
        if let Some(why) = obstacle(proof, &set) {
            return Err(Error::usage(format!(
                "SCHED_FIFO cannot carry out the proof of {}: {why}",
                proof.method
            )));
        }
        let mut threads = Vec::new();
        let mut first_cpu = 0;
        for (position, pool) in set.pools().iter().enumerate() {
            let cpus: Vec<_> = (first_cpu..).take(pool.processors().get() as usize).collect();
            threads.extend(self.threads_on(position, &cpus, &set, proof));
            first_cpu += pool.processors().get();
        }
        let levels = threads.iter().map(|thread| thread.priority).max().unwrap_or(0);
        if levels > LINUX_LEVELS {
            return Err(Error::usage(format!(
                "the proof of {} needs {levels} priority levels on the same processors, and Linux has {LINUX_LEVELS}; \
                 clusters, or a test without ranks, may need fewer",
                proof.method
            )));
        }
        Ok(Deployment { threads, levels, requirements: self.requirements(&set), answer })
    }

    /// The highest first. Each pool has all the levels to itself.
    fn threads_on(&self, pool: usize, cpus: &[u32], set: &TaskSet, proof: &Proof) -> Vec<Thread> {
        let mut threads = Vec::new();
        let mut levels_above = 0;
        for &position in &proof.verdict.order {
            let task = &set.tasks()[position];
            let dag = set.tasks()[position].dag();
            let mut nodes: Vec<_> = dag
                .nodes()
                .filter(|&node| dag.pool(node) == pool && dag.wcet(node) > Ticks::ZERO)
                .collect();
            let is_ranked = !nodes.is_empty()
                && proof.verdict.node_orders.get(position).is_some_and(|order| !order.is_empty());
            let levels = if is_ranked { fewest_levels(task) } else { Vec::new() };
            let level = |node: NodeId| levels.get(node.index()).copied().unwrap_or(0);
            nodes.sort_by_key(|&node| level(node));
            threads.extend(nodes.iter().map(|&node| Thread {
                task: task.name().into(),
                node: self.node_id(position, node).into(),
                policy: "SCHED_FIFO",
                priority: levels_above + level(node),
                cpus: cpus.to_vec(),
                position: (position, node),
            }));
            levels_above += nodes.last().map_or(0, |&node| level(node) + 1);
        }
        threads.iter_mut().for_each(|thread| thread.priority = levels_above - thread.priority);
        threads
    }

    fn requirements(&self, set: &TaskSet) -> Vec<String> {
        let any = |holds: fn(&Task) -> bool| set.tasks().iter().any(holds);
        let unit =
            self.loaded().unit().map(|unit| format!(" {}", unit.symbol())).unwrap_or_default();
        let tick = self.loaded().finer_tick().map_or(self.loaded().tick(), |finer| finer.tick);
        let all = [
            (true, "Real-time throttling is off: kernel.sched_rt_runtime_us is -1.".to_owned()),
            (true, "Nothing else runs on these CPUs at these priorities or above; that includes interrupts and their threads.".into()),
            (true, "The CPUs are identical and keep their speed, and Linux moves a ready thread at once to any of its CPUs that has nothing higher to do.".into()),
            (true, "WCETs include wake-ups, switches, migrations and cache misses (--overhead adds a cost).".into()),
            (true, "A thread waits for no lock, page fault or I/O.".into()),
            (true, format!("Releases and completions fall on ticks of {tick}{unit}.")),
            (any(|task| !task.is_pipeline()), "Unless its task is a pipeline, a job begins only once the one before has ended.".into()),
            (any(|task| task.dag().nodes().any(|node| task.dag().wcet(node) == Ticks::ZERO)), "A node of WCET 0 has no thread: its successors wait directly for its predecessors.".into()),
            (any(|task| !task.dag().conditionals().is_empty()), "The threads of a branch that a job does not take are not woken.".into()),
        ];
        all.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text).collect()
    }
}

fn obstacle(proof: &Proof, set: &TaskSet) -> Option<String> {
    let scheduler = proof.method.about().scheduler;
    let is_used = |pool| {
        set.tasks().iter().map(Task::dag).any(|dag| {
            dag.nodes().any(|node| dag.pool(node) == pool && dag.wcet(node) > Ticks::ZERO)
        })
    };
    let keeping = set
        .pools()
        .iter()
        .enumerate()
        .find(|&(position, pool)| !pool.preempts() && is_used(position));
    match scheduler.in_a_cluster().unwrap_or(scheduler) {
        Scheduler::FixedPriority | Scheduler::Ranked if proof.verdict.order.is_empty() => {
            Some("the test gives no priority order".into())
        }
        Scheduler::FixedPriority | Scheduler::Ranked => keeping.map(|(_, pool): (_, &Pool)| {
            format!("it always preempts, and the pool `{}` must not", shortened(pool.name(), 60))
        }),
        Scheduler::NonPreemptive => {
            Some("it always preempts, and the proof is for nodes that run to their end".into())
        }
        _ => Some(format!(
            "it has fixed priorities, and the {scheduler} scheduler goes by deadlines"
        )),
    }
}
