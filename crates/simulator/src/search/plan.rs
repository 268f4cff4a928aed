//! The jobs of a scenario, in a form that is cheap to change.

use std::rc::Rc;

use dagrta_model::{Dag, NodeId, Task, Ticks};

use super::replay::longest_times;
use crate::setup::{Setup, ranks_of};
use crate::{Script, ScriptedJob};

/// The victim's release. It is late enough for any job before it.
pub(super) const ORIGIN: u64 = 1 << 50;
/// Of all jobs in a plan. Fewer jobs only mean less interference.
const MOST_NODES: usize = 20_000;
/// The orders of nodes that each task has to choose from.
pub(super) const ORDERS: usize = 6;
/// The victim begins with this one, in which its longest remaining path waits for its other work.
const LONGEST_PATH_LAST: usize = 0;
/// The others begin with this one, which leaves least of their work for ticks that are not full.
const LONGEST_PATH_FIRST: usize = 1;

#[derive(Clone)]
pub(super) struct Job {
    pub release: u64,
    /// By node.
    pub times: Rc<[u64]>,
    /// Among its task's.
    pub order: usize,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub victim: usize,
    /// By rank, for the tasks that can delay the victim, and for that itself.
    pub jobs: Vec<Vec<Job>>,
    /// No job is released from then on.
    pub end: u64,
}

/// What the search needs to know of one task.
pub(super) struct Role<'a> {
    pub task: &'a Task,
    pub longest_times: Rc<[u64]>,
    pub edges: Vec<(NodeId, NodeId)>,
    /// Each from the first node to the last.
    orders: Vec<Vec<NodeId>>,
    /// By order and node.
    pub places: Vec<Vec<u32>>,
}

pub(super) struct Cast<'a> {
    pub roles: Vec<Role<'a>>,
    pub preempts: bool,
}

fn orders(setup: &Setup, rank: usize, dag: &Dag) -> Vec<Vec<NodeId>> {
    let mut remaining = vec![0; dag.node_count()];
    for &node in dag.topological_order().iter().rev() {
        let after = dag.successors(node).iter().map(|next| remaining[next.index()]).max();
        remaining[node.index()] = dag.wcet(node).get() + after.unwrap_or(0);
    }
    let keys: [&dyn Fn(NodeId) -> u64; ORDERS] = [
        &|node| remaining[node.index()],
        &|node| !remaining[node.index()],
        &|node| remaining[node.index()] + dag.earliest_start(node).get(),
        &|node| dag.wcet(node).get(),
        &|node| !dag.wcet(node).get(),
        &|node| !(node.index() as u64),
    ];
    let sorted = |key: &dyn Fn(NodeId) -> u64| {
        let mut nodes: Vec<_> = dag.nodes().collect();
        nodes.sort_by_key(|&node| (setup.node_rank(rank, node), key(node)));
        nodes
    };
    keys.map(sorted).into()
}

impl<'a> Cast<'a> {
    pub(super) fn new(setup: &Setup<'a>) -> Self {
        let role = |(rank, &task): (usize, &&'a Task)| {
            let orders = orders(setup, rank, task.dag());
            let places = orders.iter().map(|order| ranks_of(task.dag(), order)).collect();
            let edges = task.dag().edges().collect();
            Role { task, longest_times: longest_times(task.dag()).into(), edges, orders, places }
        };
        Self {
            roles: setup.tasks.iter().enumerate().map(role).collect(),
            preempts: setup.scheduler.preempts(),
        }
    }

    fn full_job(&self, rank: usize, release: u64) -> Job {
        Job { release, times: self.roles[rank].longest_times.clone(), order: LONGEST_PATH_FIRST }
    }

    /// Higher tasks start with the victim. Lower ones that cannot be preempted start just before it.
    pub(super) fn first_plan(&self, victim: usize) -> Plan {
        let tasks = if self.preempts { victim + 1 } else { self.roles.len() };
        let jobs =
            (0..tasks).map(|rank| vec![self.full_job(rank, ORIGIN - u64::from(rank > victim))]);
        let mut plan = Plan {
            victim,
            jobs: jobs.collect(),
            end: ORIGIN + self.roles[victim].task.deadline().get(),
        };
        plan.jobs[victim][0].order = LONGEST_PATH_LAST;
        (0..tasks).for_each(|rank| self.settle(&mut plan, rank, 0));
        plan
    }

    /// Makes room for the job at `anchor`, and fills the window with jobs up to its ends.
    pub(super) fn settle(&self, plan: &mut Plan, rank: usize, anchor: usize) {
        if rank == plan.victim {
            return;
        }
        let task = self.roles[rank].task;
        let period = task.period().get();
        let most = (MOST_NODES / plan.jobs.len() / task.dag().node_count()).max(2);
        let jobs = &mut plan.jobs[rank];
        for later in anchor + 1..jobs.len() {
            jobs[later].release = jobs[later].release.max(jobs[later - 1].release + period);
        }
        for earlier in (0..anchor).rev() {
            jobs[earlier].release =
                jobs[earlier].release.min(jobs[earlier + 1].release.saturating_sub(period));
        }

        // A job that keeps its deadline is over by then, but each task keeps one job that moves can bring back.
        let start = ORIGIN - task.deadline().get().min(4 * period);
        let first = jobs[anchor].release.clamp(start, plan.end);
        jobs.retain(|job| (start..=plan.end).contains(&job.release));
        if jobs.is_empty() {
            jobs.push(self.full_job(rank, first));
        }
        while jobs.len() < most && jobs[0].release > start + period {
            jobs.insert(0, self.full_job(rank, jobs[0].release - period));
        }
        while jobs.len() < most && jobs[jobs.len() - 1].release + period < plan.end {
            jobs.push(self.full_job(rank, jobs[jobs.len() - 1].release + period));
        }
    }

    /// Its first release is at 0.
    pub(super) fn script(&self, plan: &Plan) -> Script {
        let first = plan.jobs.iter().flatten().map(|job| job.release).min().unwrap_or(0);
        let of_task = |(rank, role): (usize, &Role)| {
            let scripted = |job: &Job| ScriptedJob {
                release: Ticks::new(job.release - first),
                execution_times: job.times.iter().copied().map(Ticks::new).collect(),
                node_order: role.orders[job.order].clone(),
            };
            plan.jobs.get(rank).into_iter().flatten().map(scripted).collect()
        };
        Script { jobs: self.roles.iter().enumerate().map(of_task).collect() }
    }

    pub(super) fn synchronous(&self, horizon: u64) -> Script {
        let of_task = |(rank, role): (usize, &Role)| {
            let period = role.task.period().get();
            (0..horizon.div_ceil(period).max(1))
                .map(|job| self.full_job(rank, job * period))
                .collect()
        };
        self.script(&Plan {
            victim: 0,
            jobs: self.roles.iter().enumerate().map(of_task).collect(),
            end: horizon,
        })
    }
}
