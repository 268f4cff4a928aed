//! A set as the search needs it: plain numbers in flat lists.

use std::collections::BTreeMap;

use dagrta_model::{Chain, Dag, NodeId, Pool, Task, Ticks};

use super::MapSearch;
use crate::ranks::NodeSets;
use crate::{Cause, System, Verdict};

/// In place of the WCET on a pool that a node may not use.
pub(super) const BARRED: i64 = i64::MAX;

pub(in super::super) struct Problem<'a> {
    pub(super) tasks: &'a [Task],
    pub(super) graphs: Vec<Graph>,
    pub(super) pools: Vec<Pool>,
    /// By core.
    pub(super) pool_of: Vec<usize>,
    /// The tasks that have no threads yet.
    pub(super) free: Vec<usize>,
    /// By lock: each task that takes it, with the position of the request there.
    pub(super) users: Vec<Vec<(usize, usize)>>,
    /// Those that have deadlines.
    pub(super) chains: Vec<&'a Chain>,
    pub(super) is_edf: bool,
    /// Whether any work is not preempted.
    pub(super) has_sections: bool,

    pub(super) settings: MapSearch<'a>,
}

/// One task. Lists are by node.
pub(super) struct Graph {
    pub period: i64,
    pub jitter: i64,
    pub is_pipeline: bool,
    /// Whether even one thread would have several windows.
    pub has_inner_windows: bool,

    /// The nodes that have work.
    pub workers: Vec<usize>,
    /// For each node, one for each pool.
    pub wcets: Vec<i64>,
    /// On its fastest pool.
    pub least_wcets: Vec<i64>,
    pub is_preemptive: Vec<bool>,
    pub limits: Vec<i64>,
    /// Each with its delay. Edges that others imply are left out.
    pub inputs: Vec<Vec<(usize, i64)>>,
    pub outputs: Vec<Vec<(usize, i64)>>,
    pub requests: Vec<Request>,
    /// The chains that pass it, each with the node that writes, unless the whole job does.
    pub stages: Vec<(usize, Option<usize>)>,
}

pub(super) struct Request {
    pub node: usize,
    pub lock: usize,
    /// By pool.
    pub holds: Vec<i64>,
}

fn number(time: Ticks) -> i64 {
    time.get() as i64
}

impl<'a> Problem<'a> {
    pub(in super::super) fn new(system: &System<'a>, is_edf: bool) -> Self {
        let (tasks, pools) = (system.set().tasks(), system.pools());
        let mut locks = BTreeMap::new();
        let mut graphs: Vec<_> =
            tasks.iter().map(|task| Graph::new(task, &pools, &mut locks)).collect();
        let mut users = vec![Vec::new(); locks.len()];
        for (task, graph) in graphs.iter().enumerate() {
            for (position, request) in graph.requests.iter().enumerate() {
                users[request.lock].push((task, position));
            }
        }
        let settings = system.map_search;
        let is_known = |chain: &Chain| chain.stages().all(|stage| stage.task < tasks.len());
        let chains = settings.chains.iter().filter(|own| own.deadline.is_some() && is_known(own));
        let chains: Vec<_> = chains.collect();
        for (position, chain) in chains.iter().enumerate() {
            for stage in chain.stages() {
                graphs[stage.task].stages.push((position, stage.writer.map(NodeId::index)));
            }
        }
        let free = (0..tasks.len()).filter(|&task| tasks[task].threads().is_empty()).collect();
        let pool_of = Pool::by_processor(&pools);
        let has_sections = tasks.iter().any(Task::shares) || !pools.iter().all(Pool::preempts);
        Self { tasks, graphs, pools, pool_of, free, users, chains, is_edf, has_sections, settings }
    }

    pub(super) fn wcet(&self, task: usize, node: usize, core: usize) -> i64 {
        self.graphs[task].wcets[node * self.pools.len() + self.pool_of[core]]
    }

    /// The verdict on a set that no mapping can save, even with each node on its fastest pool.
    pub(in super::super) fn hopeless(&self) -> Option<Verdict> {
        for (position, (graph, task)) in self.graphs.iter().zip(self.tasks).enumerate() {
            let mut ends = vec![0; graph.limits.len()];
            for node in task.dag().topological_order().iter().map(|node| node.index()) {
                let inputs = graph.inputs[node].iter().map(|&(from, delay)| ends[from] + delay);
                let wcet = graph.least_wcets[node];
                ends[node] = inputs.fold(graph.jitter, i64::max).saturating_add(wcet);
                let why = if wcet == BARRED {
                    "a node has no pool that it may use"
                } else if wcet > graph.period {
                    "a node outlasts the period"
                } else if ends[node] > graph.limits[node] {
                    "a path with its jitter and delays outlasts a deadline, or the period of a task that is no pipeline"
                } else {
                    continue;
                };
                return Some(Verdict::failed(Some(position), Cause::Condition(why)));
            }
        }
        let load: f64 = self.graphs.iter().map(Graph::least_load).sum();
        // The margin is for rounding.
        let needed = (load - 1e-6).ceil() as u64;
        (needed > self.pool_of.len() as u64)
            .then(|| Verdict::failed(None, Cause::TooFewProcessors(needed)))
    }
}

impl Graph {
    fn new<'a>(task: &'a Task, pools: &[Pool], locks: &mut BTreeMap<&'a str, usize>) -> Self {
        let dag = task.dag();
        let (mut wcets, mut least_wcets, mut requests) = (Vec::new(), Vec::new(), Vec::new());
        for node in dag.nodes() {
            let variants: Vec<_> =
                (0..pools.len()).map(|pool| dag.variant(node, pool, pools)).collect();
            let own =
                variants.iter().map(|own| own.as_ref().map_or(BARRED, |own| number(own.wcet)));
            wcets.extend(own.clone());
            least_wcets.push(own.min().unwrap_or(BARRED));
            for (position, section) in dag.sections_of(node).iter().enumerate() {
                let next = locks.len();
                let lock = *locks.entry(&section.lock).or_insert(next);
                let holds = variants.iter();
                let holds =
                    holds.map(|own| own.as_ref().map_or(0, |own| number(own.holds[position])));
                requests.push(Request { node: node.index(), lock, holds: holds.collect() });
            }
        }
        let outputs = needed_edges(dag);
        let mut inputs = vec![Vec::new(); dag.node_count()];
        for (from, edges) in outputs.iter().enumerate() {
            edges.iter().for_each(|&(to, delay)| inputs[to].push((from, delay)));
        }
        Self {
            period: number(task.period()),
            jitter: number(task.jitter()),
            is_pipeline: task.is_pipeline(),
            has_inner_windows: dag.has_delays()
                || task.deadline() < task.job_deadline()
                || least_wcets.contains(&0),

            workers: (0..dag.node_count()).filter(|&node| least_wcets[node] > 0).collect(),
            wcets,
            least_wcets,
            is_preemptive: dag.nodes().map(|node| dag.is_preemptive(node)).collect(),
            limits: dag.nodes().map(|node| number(task.latest_due(node))).collect(),
            inputs,
            outputs,
            requests,
            stages: Vec::new(),
        }
    }

    pub(super) fn least_work(&self) -> f64 {
        self.least_wcets.iter().map(|&wcet| wcet as f64).sum()
    }

    fn least_load(&self) -> f64 {
        self.least_work() / self.period as f64
    }

    /// The cores that it would fill from its first release to its last due time.
    pub(super) fn density(&self) -> f64 {
        let time = self.limits.iter().max().map_or(1, |limit| limit - self.jitter);
        self.least_work() / time.clamp(1, self.period) as f64
    }
}

/// By node: each successor with its delay, unless it has none and a longer path leads there too.
fn needed_edges(dag: &Dag) -> Vec<Vec<(usize, i64)>> {
    let descendants = NodeSets::descendants(dag);
    let of_node = |node| {
        let successors = dag.successors(node);
        let is_implied = |next| successors.iter().any(|&other| descendants.contains(other, next));
        let edges = successors.iter().map(|&next| (next, number(dag.delay(node, next))));
        let needed = edges.filter(|&(next, delay)| delay > 0 || !is_implied(next));
        needed.map(|(next, delay)| (next.index(), delay)).collect()
    };
    dag.nodes().map(of_node).collect()
}
