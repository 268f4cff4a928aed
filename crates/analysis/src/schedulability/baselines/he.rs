//! `he`.
//!
//! **Assumes** global fixed priority in which a task's nodes preempt each other in a fixed,
//! topological order, and `D ≤ T`. Every conditional branch counts.
//!
//! **Source:** He, Jiang, Guan and Guo, IEEE TPDS 2019. The recurrence and the order are derived here.
//!
//! **The bound** is that of `mbb`, with the largest `g(v)` in place of `Z`:
//!
//! ```text
//! g(v) = m·C_v + max over predecessors u of (g(u) + Σ C_w)
//! ```
//!
//! where `w` lies between `u` and `v` in the order, and is no ancestor of `v`. A source counts all
//! nodes before it.

use std::cmp::Reverse;

use dagrta_model::{Dag, NodeId, Scheduler, Task};

use crate::arithmetic::{ONE, Time, Work};
use crate::priority::Rule;
use crate::ranks::{NodeSets, highest_first, long_paths_first};
use crate::schedulability::fixed_priority::least_response;
use crate::workload::even_spread::workload;
use crate::workload::{TermOf, Terms};
use crate::{About, DeadlineModel, Error, Interferer, Priority, Profile, System, Test, Verdict};

pub(crate) struct He;

impl Test for He {
    fn about(&self) -> About<'_> {
        About::proof("he", "He", Scheduler::Ranked, DeadlineModel::CutToPeriod)
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let order_of = |task| given_order(task).unwrap_or_else(|| node_order(task.dag()));
        let rule = InNodeOrders(system.set.tasks().iter().map(order_of).collect());
        let mut verdict = system.verdict_by(&rule, priority)?;
        verdict.arrangement.node_orders = rule.0;
        Ok(verdict)
    }
}

/// For each task, its nodes from the highest rank down.
struct InNodeOrders(Vec<Vec<NodeId>>);

impl Rule for InNodeOrders {
    type Bounded<'a> = Interferer<'a>;

    fn bound_task<'a>(
        &self,
        task: &'a Profile<'a>,
        position: usize,
        higher: &[Interferer<'a>],
    ) -> Result<Option<Interferer<'a>>, Error> {
        if task.span() > task.deadline() {
            return Ok(None);
        }
        let w = |other: &Interferer, window| Ok(workload(other.work, other, window));
        let g = largest_g(task, &self.0[position]);
        let terms = &Terms::new(TermOf::He, higher);
        let bound = least_response(task, g, terms, w, task.span()..=task.deadline())?;
        bound.map_or(Ok(None), |bound| Interferer::new(task, bound.ticks()))
    }
}

/// The task's own ranks, if they are distinct and follow the edges.
fn given_order(task: &Task) -> Option<Vec<NodeId>> {
    let ranks = task.ranks()?;
    let is_above = |a: NodeId, b: NodeId| ranks[a.index()] < ranks[b.index()];
    let order = highest_first(task);
    let is_distinct = order.windows(2).all(|pair| is_above(pair[0], pair[1]));
    (is_distinct && task.dag().edges().all(|(from, to)| is_above(from, to))).then_some(order)
}

/// Nodes on longer paths first, but each after its ancestors, which are ordered in the same way.
fn node_order(dag: &Dag) -> Vec<NodeId> {
    let by_path = long_paths_first(dag);
    let mut ranks = vec![0; by_path.len()];
    by_path.iter().enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
    let (mut order, mut is_opened) =
        (Vec::with_capacity(by_path.len()), vec![false; by_path.len()]);
    // A node is on the stack twice: once to add its predecessors, and below them to be placed.
    let mut pending: Vec<(NodeId, bool)> =
        by_path.into_iter().rev().map(|node| (node, false)).collect();
    while let Some((node, is_ready)) = pending.pop() {
        if is_ready {
            order.push(node);
        } else if !std::mem::replace(&mut is_opened[node.index()], true) {
            pending.push((node, true));
            let first = pending.len();
            pending.extend(dag.predecessors(node).iter().map(|&before| (before, false)));
            pending[first..].sort_unstable_by_key(|(before, _)| Reverse(ranks[before.index()]));
        }
    }
    order
}

/// For a DAG that is too large, the term of `mbb`, which holds for any order.
fn largest_g(task: &Profile, order: &[NodeId]) -> Work {
    let dag = task.task().dag();
    let Some(ancestors) = NodeSets::ancestors(dag) else {
        return (task.m() - ONE) * task.span() + task.work();
    };
    let mut g: Vec<Work> = Vec::with_capacity(order.len());
    for (position, &node) in order.iter().enumerate() {
        let mut between = Work(0);
        let mut most = None;
        for (&earlier, &g_earlier) in order[..position].iter().zip(&g).rev() {
            if !ancestors.contains(node, earlier) {
                between = between + Work::of(dag.wcet(earlier));
            } else if dag.predecessors(node).binary_search(&earlier).is_ok() {
                most = most.max(Some(g_earlier + between));
            }
        }
        g.push(task.m() * Time::of(dag.wcet(node)) + most.unwrap_or(between));
    }
    g.into_iter().max().unwrap_or_default()
}
