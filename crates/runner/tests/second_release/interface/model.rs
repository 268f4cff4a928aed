//! What `dagrta_model` exported.

use dagrta_model::limits::{
    MAX_EDGES, MAX_NODES, MAX_POOLS, MAX_PROCESSORS, MAX_TASKS, MAX_TIME, MAX_WORK,
};
use dagrta_model::{
    Branch, Conditional, Dag, Error, NodeId, Pool, Processors, Scheduler, Task, TaskSet, Ticks,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;

fn items<'a>() {
    let _: Ticks = MAX_TIME;
    let _: Ticks = MAX_WORK;
    let _: usize = MAX_NODES;
    let _: usize = MAX_EDGES;
    let _: usize = MAX_TASKS;
    let _: u32 = MAX_PROCESSORS;
    let _: usize = MAX_POOLS;
    let _: fn(&'a Branch) -> &'a usize = |own| &own.conditional;
    let _: fn(&'a Branch) -> &'a NodeId = |own| &own.first;
    let _: fn(&'a Branch) -> &'a Ticks = |own| &own.work;
    implements!(Branch: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Conditional) -> &'a NodeId = |own| &own.begin;
    let _: fn(&'a Conditional) -> &'a NodeId = |own| &own.end;
    let _: fn(&'a Conditional) -> &'a Ticks = |own| &own.heaviest_branch;
    implements!(Conditional: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Dag, NodeId) -> usize = Dag::pool;
    let _: fn(&'a Dag, NodeId, NodeId) -> Ticks = Dag::delay;
    let _: fn(&'a Dag) -> bool = Dag::has_delays;
    let _: fn(&'a Dag) -> &'a [Conditional] = Dag::conditionals;
    let _: fn(&'a Dag) -> &'a [Branch] = Dag::branches;
    let _: fn(&'a Dag, NodeId) -> Option<usize> = Dag::branch_of;
    let _: fn(&'a Dag) -> Ticks = Dag::heaviest_job;
    let _: fn(&'a Dag) -> usize = Dag::node_count;
    let _: fn(&'a Dag) -> usize = Dag::edge_count;
    let _: fn(&'a Dag, NodeId) -> Ticks = Dag::wcet;
    let _: fn(&'a Dag, NodeId) -> &'a [NodeId] = Dag::successors;
    let _: fn(&'a Dag, NodeId) -> &'a [NodeId] = Dag::predecessors;
    let _: fn(&'a Dag) -> &'a [NodeId] = Dag::topological_order;
    let _: fn(&'a Dag, NodeId) -> Ticks = Dag::earliest_start;
    let _: fn(&'a Dag, NodeId) -> Ticks = Dag::earliest_finish;
    let _: fn(&'a Dag) -> Ticks = Dag::work;
    let _: fn(&'a Dag) -> Ticks = Dag::span;
    let _: fn(&'a Dag) -> Vec<NodeId> = Dag::longest_path;
    let _: fn(&'a Dag) -> Vec<usize> = Dag::depths;
    implements!(Dag: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(usize) -> Error = Error::NodeCount;
    let _: fn(usize) -> Error = Error::EdgeCount;
    let _: fn(usize) -> Error = Error::UnknownNode;
    let _: fn(Vec<NodeId>) -> Error = Error::Cycle;
    let _: fn(Ticks) -> Error = Error::TimeTooLong;
    let _ = |own| {
        if let Error::Deadline { deadline, period, .. } = own {
            let _: (Ticks, Ticks) = (deadline, period);
        }
    };
    let _: fn(NodeId) -> Error = Error::Nesting;
    let _: fn(usize) -> Error = Error::TaskCount;
    let _: fn(u32) -> Error = Error::ProcessorCount;
    let _: fn(usize) -> Error = Error::PoolCount;
    let _: fn(String) -> Error = Error::RepeatedPool;
    let _: fn(usize) -> Error = Error::UnknownPool;
    let _ = [Error::NoWork, Error::TooMuchWork, Error::TooMuchDelay];
    implements!(Error: Clone, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _: &str = Pool::DEFAULT_NAME;
    let _: fn(Processors) -> Pool = Pool::unnamed;
    let _: fn(&'a Pool) -> bool = Pool::is_named;
    let _: fn(Pool) -> Pool = Pool::non_preemptive;
    let _: fn(Pool, Processors) -> Pool = Pool::with_processors;
    let _: fn(&'a Pool) -> &'a str = Pool::name;
    let _: fn(&'a Pool) -> Processors = Pool::processors;
    let _: fn(&'a Pool) -> bool = Pool::preempts;
    implements!(Pool: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _ = [
        Scheduler::FixedPriority,
        Scheduler::Ranked,
        Scheduler::Edf,
        Scheduler::NonPreemptive,
        Scheduler::Federated,
        Scheduler::Clustered,
        Scheduler::ClusteredRanked,
    ];
    let _: &[Scheduler] = Scheduler::ALL;
    let _: fn(Scheduler) -> &'static str = Scheduler::name;
    let _: fn(Scheduler) -> &'static str = Scheduler::summary;
    let _: fn(Scheduler) -> bool = Scheduler::uses_priorities;
    let _: fn(Scheduler) -> Option<Scheduler> = Scheduler::in_a_cluster;
    implements!(Scheduler: Clone, Copy, Debug, Default, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: fn(&'a Task, Dag) -> Task = Task::with_dag;
    let _: fn(&'a Task) -> Option<&'a [u32]> = Task::ranks;
    let _: fn(Task, i64) -> Task = Task::with_priority;
    let _: fn(Task, Ticks) -> Result<Task, Error> = Task::with_jitter;
    let _: fn(Task) -> Task = Task::into_pipeline;
    let _: fn(&'a Task) -> Ticks = Task::jitter;
    let _: fn(&'a Task) -> bool = Task::is_pipeline;
    let _: fn(&'a Task) -> bool = Task::is_plain;
    let _: fn(&'a Task) -> &'a str = Task::name;
    let _: fn(&'a Task) -> &'a Dag = Task::dag;
    let _: fn(&'a Task) -> Ticks = Task::period;
    let _: fn(&'a Task) -> Ticks = Task::deadline;
    let _: fn(&'a Task) -> Option<i64> = Task::priority;
    let _: fn(&'a Task) -> f64 = Task::utilization;
    implements!(Task: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(Vec<Task>) -> Result<TaskSet, Error> = TaskSet::new;
    let _: fn(Vec<Task>, Vec<Pool>) -> Result<TaskSet, Error> = TaskSet::on_pools;
    let _: fn(&'a TaskSet, Vec<Task>) -> Result<TaskSet, Error> = TaskSet::with_tasks;
    let _: fn(&'a TaskSet) -> &'a [Pool] = TaskSet::pools;
    let _: fn(&'a TaskSet) -> bool = TaskSet::names_pools;
    let _: fn(&'a TaskSet) -> Option<Processors> = TaskSet::processors;
    let _: fn(&'a TaskSet, Processors) -> Vec<Pool> = TaskSet::pools_on;
    let _: fn(&'a TaskSet) -> bool = TaskSet::is_plain;
    let _: fn(&'a TaskSet) -> &'a [Task] = TaskSet::tasks;
    let _: fn(&'a TaskSet) -> bool = TaskSet::has_long_deadlines;
    let _: fn(&'a TaskSet) -> TaskSet = TaskSet::with_deadlines_up_to_periods;
    let _: fn(&'a TaskSet) -> f64 = TaskSet::utilization;
    implements!(TaskSet: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(NodeId) -> usize = NodeId::index;
    implements!(NodeId: Clone, Copy, Debug, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: fn(u32) -> Result<Processors, Error> = Processors::new;
    let _: fn(Processors) -> u32 = Processors::get;
    implements!(Processors: Clone, Copy, Debug, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: Ticks = Ticks::ZERO;
    let _: fn(u64) -> Ticks = Ticks::new;
    let _: fn(Ticks) -> u64 = Ticks::get;
    let _: fn(Ticks, Ticks) -> Option<Ticks> = Ticks::checked_add;
    let _: fn(Ticks, Ticks) -> Option<Ticks> = Ticks::checked_sub;
    let _: fn(Ticks, u64) -> Option<Ticks> = Ticks::checked_mul;
    implements!(Ticks: Clone, Copy, Debug, Default, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
}

fn dag_new(
    wcets: impl IntoIterator<Item = Ticks>,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Dag, Error> {
    Dag::new(wcets, edges)
}

fn dag_with_conditionals(
    own: Dag,
    pairs: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Dag, Error> {
    Dag::with_conditionals(own, pairs)
}

fn dag_with_wcets(own: &Dag, wcet: impl FnMut(NodeId) -> Ticks) -> Result<Dag, Error> {
    Dag::with_wcets(own, wcet)
}

fn dag_with_pools(own: Dag, pool: impl FnMut(NodeId) -> usize) -> Result<Dag, Error> {
    Dag::with_pools(own, pool)
}

fn dag_with_delays(own: Dag, delay: impl FnMut(NodeId, NodeId) -> Ticks) -> Result<Dag, Error> {
    Dag::with_delays(own, delay)
}

fn dag_nodes(own: &Dag) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator {
    Dag::nodes(own)
}

fn dag_edges(own: &Dag) -> impl Iterator<Item = (NodeId, NodeId)> {
    Dag::edges(own)
}

fn pool_new(name: impl Into<String>, processors: Processors) -> Pool {
    Pool::new(name, processors)
}

fn task_new(
    name: impl Into<String>,
    dag: Dag,
    period: Ticks,
    deadline: Ticks,
) -> Result<Task, Error> {
    Task::new(name, dag, period, deadline)
}

fn task_with_any_deadline(
    name: impl Into<String>,
    dag: Dag,
    period: Ticks,
    deadline: Ticks,
) -> Result<Task, Error> {
    Task::with_any_deadline(name, dag, period, deadline)
}

fn task_with_ranks(own: Task, rank: impl FnMut(NodeId) -> u32) -> Task {
    Task::with_ranks(own, rank)
}
