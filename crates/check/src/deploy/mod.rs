//! A proof as threads under Linux's `SCHED_FIFO`.

mod clock;
mod logs;
mod pinned;
mod requirements;
mod rt_app;

use std::collections::BTreeMap;

use dagrta_analysis::fewest_levels;
use dagrta_model::{NodeId, Pool, TaskSet, Ticks, Urgency};
use dagrta_plumbing::counted;
use serde::Serialize;

pub use self::logs::{Measured, MeasuredNode};
pub use self::rt_app::Workload;
use crate::judging::proof::Proof;
use crate::{Answer, Error, StepResult, Subject};

/// The priorities of `SCHED_FIFO` are 1 to this.
const LINUX_LEVELS: u32 = 99;
const POLICY: &str = "SCHED_FIFO";

/// A task's position, and one of its nodes.
type Node = (usize, NodeId);

/// How to run a set. Its JSON has the fields of the [`Answer`] too.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deployment {
    /// The threads are for its deciding result.
    #[serde(flatten)]
    pub answer: Answer,
    /// One for each node that has work on CPUs that preempt, or each of a mapping, or none if the set is not proved.
    pub threads: Vec<Thread>,
    /// The highest priority that a thread has.
    pub levels: u32,
    /// What else the proof assumes of the system.
    pub requirements: Vec<String>,
    /// One for each pool that is a device, or does not preempt.
    pub queues: Vec<Queue>,
    /// One for each lock.
    pub locks: Vec<Mutex>,
    /// What [`Subject::measure`] has found in the logs of a run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub measured: Vec<Measured>,
    /// What to make of those measurements, in sentences.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
}

/// The order in which one pool must take ready nodes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Queue {
    /// The pool's name.
    pub pool: String,
    /// Otherwise each node runs to its end.
    pub preemptive: bool,
    /// One for each CPU. A device has none.
    pub workers: Vec<Worker>,
    /// The first place comes first. The nodes of one place may be taken in any order.
    pub places: Vec<Vec<NodeName>>,
}

/// A thread that takes the first ready node of its [`Queue`], runs it to its end, and takes the next.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Worker {
    /// `SCHED_FIFO`.
    pub policy: &'static str,
    /// As Linux counts.
    pub priority: u32,
    /// The one that it keeps to.
    pub cpu: u32,
}

/// A lock, which needs priority inheritance or else spins.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mutex {
    /// The lock's name.
    pub name: String,
    /// `PTHREAD_PRIO_INHERIT`, or `spin`.
    pub protocol: &'static str,
    /// Those that take it.
    pub nodes: Vec<NodeName>,
}

/// A node of the set.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeName {
    /// The task's name.
    pub task: String,
    /// The node's id.
    pub node: String,
}

/// The thread of one node, or one of a mapping.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Thread {
    /// The task's name.
    pub task: String,
    /// The id of its node, or of its first.
    pub node: String,
    /// `SCHED_FIFO`.
    pub policy: &'static str,
    /// As Linux counts: from 1, and larger is higher.
    pub priority: u32,
    /// For a node that is not preempted: the priority that the thread takes when it starts its work, until that ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub running_priority: Option<u32>,
    /// Its affinity, numbered from 0.
    pub cpus: Vec<u32>,
    /// The pool, if it runs on a device. It then has no CPUs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// In a mapping, its core as the mapping counts them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<u32>,
    /// In a mapping, all its nodes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<StepResult>,
    /// The task's position in the set, and the node.
    #[serde(skip)]
    position: Node,
}

impl Deployment {
    /// Whether the set is proved, and no measurement shows a miss.
    pub fn holds(&self) -> bool {
        self.answer.schedulable && self.measured.iter().all(|task| !task.missed)
    }

    /// Whether its threads are those of a mapping, and not one for each node.
    pub fn is_mapping(&self) -> bool {
        self.threads.iter().any(|thread| thread.core.is_some())
    }

    /// What `--json` prints.
    pub fn to_json(&self) -> Result<String, Error> {
        serde_json::to_string_pretty(self).map_err(Error::usage)
    }
}

impl Subject {
    /// The threads that carry out the answer's proof, on CPUs from 0 on. It refuses one that `SCHED_FIFO` cannot.
    pub fn deploy(&self, answer: Answer) -> Result<Deployment, Error> {
        let cpus: Vec<_> = (0..answer.processors.unwrap_or(0)).collect();
        self.deploy_on(answer, &cpus)
    }

    /// The same on these distinct CPUs, which the pools take in turn.
    pub fn deploy_on(&self, answer: Answer, cpus: &[u32]) -> Result<Deployment, Error> {
        let proof = answer.proofs.first().filter(|_| answer.schedulable).cloned();
        let mut deployment = Deployment {
            answer,
            threads: Vec::new(),
            levels: 0,
            requirements: Vec::new(),
            queues: Vec::new(),
            locks: Vec::new(),
            measured: Vec::new(),
            remarks: Vec::new(),
        };
        let Some(proof) = proof else { return Ok(deployment) };
        let set = self.proved_set(&proof)?;
        if let Some(why) = obstacle(&proof) {
            return Err(Error::usage(format!(
                "SCHED_FIFO cannot carry out the proof of {}: {why}",
                proof.method
            )));
        }

        let clusters = cpus_by_pool(set.pools(), cpus)?;
        let mapped = self.mapped(&deployment.answer)?;
        if let Some(mapped) = &mapped {
            deployment.threads = mapped.pinned_threads(&proof, set.pools(), &clusters);
        }
        for (position, (pool, cpus)) in
            set.pools().iter().zip(&clusters).enumerate().filter(|_| mapped.is_none())
        {
            let places = places_on(position, &set, &proof);
            let preempts = pool.preempts() && proof.method.about().scheduler.preempts();
            if preempts && !pool.is_device() {
                deployment.threads.extend(self.threads_for(&places, cpus));
            } else if !places.is_empty() {
                deployment.queues.push(Queue {
                    pool: pool.name().into(),
                    preemptive: preempts,
                    workers: cpus
                        .iter()
                        .map(|&cpu| Worker { policy: POLICY, priority: 1, cpu })
                        .collect(),
                    places: places
                        .iter()
                        .map(|place| place.iter().map(|&node| self.node_name(node)).collect())
                        .collect(),
                });
            }
        }

        let of_threads = deployment
            .threads
            .iter()
            .map(|thread| thread.running_priority.unwrap_or(thread.priority));
        let of_workers =
            deployment.queues.iter().flat_map(|queue| &queue.workers).map(|worker| worker.priority);
        let levels = of_threads.chain(of_workers).max().unwrap_or(0);
        if levels > LINUX_LEVELS {
            return Err(Error::usage(format!(
                "the proof of {} needs {levels} priority levels on the same processors, and Linux has {LINUX_LEVELS}; \
                 clusters, or a test without ranks, may need fewer",
                proof.method
            )));
        }
        deployment.levels = levels;
        deployment.locks =
            self.mutexes(if mapped.is_some() { "spin" } else { "PTHREAD_PRIO_INHERIT" });
        deployment.requirements = self.requirements(&deployment, &clusters);
        Ok(deployment)
    }

    /// Each pool has all the levels to itself.
    fn threads_for(&self, places: &[Vec<Node>], cpus: &[u32]) -> Vec<Thread> {
        let levels = places.len() as u32;
        let thread = |priority, &(task, node): &Node| Thread {
            task: self.name(task).into(),
            node: self.node_id(task, node).into(),
            policy: POLICY,
            priority,
            running_priority: (!self.set().tasks()[task].dag().is_preemptive(node))
                .then_some(levels + 1),
            cpus: cpus.to_vec(),
            device: None,
            core: None,
            steps: Vec::new(),
            position: (task, node),
        };
        let by_level = (1..=levels).rev().zip(places);
        by_level
            .flat_map(|(priority, place)| place.iter().map(move |node| thread(priority, node)))
            .collect()
    }

    fn mutexes(&self, protocol: &'static str) -> Vec<Mutex> {
        let mut users = BTreeMap::<&str, Vec<NodeName>>::new();
        for (position, task) in self.set().tasks().iter().enumerate() {
            for section in task.dag().sections() {
                users
                    .entry(&section.lock)
                    .or_default()
                    .push(self.node_name((position, section.node)));
            }
        }
        users.values_mut().for_each(Vec::dedup);
        users
            .into_iter()
            .map(|(name, nodes)| Mutex { name: name.into(), protocol, nodes })
            .collect()
    }

    fn node_name(&self, (task, node): Node) -> NodeName {
        NodeName { task: self.name(task).into(), node: self.node_id(task, node).into() }
    }
}

fn cpus_by_pool(pools: &[Pool], cpus: &[u32]) -> Result<Vec<Vec<u32>>, Error> {
    let count = |pool: &Pool| if pool.is_device() { 0 } else { pool.processors().get() };
    let needed: u32 = pools.iter().map(count).sum();
    if cpus.len() < needed as usize {
        return Err(Error::usage(format!(
            "--cpus: the proof needs {}, and the list has {}",
            counted(needed, "CPU"),
            cpus.len()
        )));
    }
    let mut free = cpus.iter().copied();
    Ok(pools.iter().map(|pool| free.by_ref().take(count(pool) as usize).collect()).collect())
}

/// The nodes that have work on the pool, in groups of equal priority from the highest down.
fn places_on(pool: usize, set: &TaskSet, proof: &Proof) -> Vec<Vec<Node>> {
    let mut places = BTreeMap::<_, Vec<Node>>::new();
    for &position in &proof.verdict.arrangement.order {
        let task = &set.tasks()[position];
        let dag = task.dag();
        let nodes: Vec<_> = dag
            .nodes()
            .filter(|&node| dag.pool(node) == pool && dag.wcet(node) > Ticks::ZERO)
            .collect();
        let is_ranked = !nodes.is_empty()
            && proof
                .verdict
                .arrangement
                .node_orders
                .get(position)
                .is_some_and(|order| !order.is_empty());
        let levels = if is_ranked { fewest_levels(task) } else { Vec::new() };
        for node in nodes {
            let level = levels.get(node.index()).copied().unwrap_or(0);
            places.entry((task.priority(), level)).or_default().push((position, node));
        }
    }
    places.into_values().collect()
}

fn obstacle(proof: &Proof) -> Option<String> {
    let scheduler = proof.method.about().scheduler;
    if scheduler.runs_threads() {
        return (scheduler.urgency() == Urgency::StepDue).then(|| {
            "it has fixed priorities. Nor can SCHED_DEADLINE: a thread there has one runtime and one relative \
             deadline, so it cannot serve several steps, and one late wake-up shifts all its later jobs. \
             Map without --edf, or use a kernel in which a thread sets a deadline for each step, such as Zephyr".into()
        });
    }
    if !scheduler.uses_priorities() {
        return Some(format!(
            "it has fixed priorities, and the {scheduler} scheduler goes by deadlines"
        ));
    }
    proof.verdict.arrangement.order.is_empty().then(|| "the test gives no priority order".into())
}
