//! `F_v` for each node of one task: the smaller of its bounds by whole paths and by last legs.

use std::ops::Range;

use dagrta_model::{NodeId, Pool, Task};

use super::labels::{Label, Labelling, Origin};
use super::waits::Waits;
use crate::Error;
use crate::arithmetic::{Rate, TICK, Time, Work};
use crate::search::Demand;

/// With more nodes times pools than this, only last legs count.
const MAX_SIZE_FOR_WHOLE_PATHS: usize = 1_000_000;

/// The labels of each node.
pub(super) struct Table {
    /// Whether paths start anew at each delay and each change of pool.
    has_legs: bool,
    labels: Vec<Label>,
    /// By node, where its own lie among those.
    of_nodes: Vec<Range<usize>>,
}

impl Table {
    pub(super) fn labels_of(&self, node: NodeId) -> &[Label] {
        &self.labels[self.of_nodes[node.index()].clone()]
    }

    fn take(&mut self, node: NodeId, labels: &mut Vec<Label>) {
        self.of_nodes[node.index()] = self.labels.len()..self.labels.len() + labels.len();
        self.labels.append(labels);
    }
}

pub(super) struct NodeEnds {
    /// By node, as far as they were found.
    pub ends: Vec<Time>,
    pub tables: Vec<Table>,
    /// For each node, the positions of the table and of the label that give its end.
    pub deciding: Vec<(usize, usize)>,
    /// The node that ends last.
    pub last: NodeId,
}

impl NodeEnds {
    /// Stops at the first node that ends after `limit`.
    pub(super) fn find(waits: &Waits, pools: &[Pool], limit: Time) -> Result<Self, Error> {
        let dag = waits.task.task().dag();
        let sizes = waits.contenders_by_pool.iter().map(|contenders| {
            contenders
                .as_ref()
                .map_or((Rate(1), Work(0)), |contenders| (contenders.m, contenders.own.work))
        });
        let mut sections: Vec<_> = dag.sections().iter().collect();
        sections.sort_by_key(|section| &section.lock);
        let locks = sections.chunk_by(|a, b| a.lock == b.lock).map(<[_]>::to_vec).collect();
        let labelling = Labelling { dag, rivals: waits.rivals, pools: sizes.collect(), locks };
        let size = dag.node_count() * waits.contenders_by_pool.iter().flatten().count();
        let is_one_leg = pools.len() == 1 && !dag.has_delays()
            || dag.edges().all(|(from, to)| labelling.is_one_leg(from, to));
        let kinds: &[bool] = match is_one_leg {
            true => &[false],
            false if size > MAX_SIZE_FOR_WHOLE_PATHS => &[true],
            false => &[true, false],
        };
        let table = |&has_legs: &bool| Table {
            has_legs,
            labels: Vec::with_capacity(2 * dag.node_count()),
            of_nodes: vec![0..0; dag.node_count()],
        };
        let mut found = Self {
            ends: vec![Time(0); dag.node_count()],
            tables: kinds.iter().map(table).collect(),
            deciding: vec![(0, 0); dag.node_count()],
            last: dag.topological_order()[0],
        };
        let demand = &mut Demand::default();
        let mut labels = Vec::new();
        for &node in dag.topological_order() {
            let unbroken = unbroken(waits, pools, node);
            let mut least = None;
            for position in 0..kinds.len() {
                found.make_labels(node, &found.tables[position], waits, &labelling, &mut labels)?;
                // Only a smaller bound than that of the other table is of any use.
                let limit = least.map_or(limit, |least: Time| limit.min(least - TICK));
                let (end, label) = latest_end(&mut labels, waits, unbroken, limit, demand)?;
                if least.is_none() || end <= limit {
                    least = Some(end);
                    found.deciding[node.index()] = (position, label);
                }
                found.tables[position].take(node, &mut labels);
            }
            found.ends[node.index()] = least.unwrap_or_default();
            if found.ends[node.index()] >= found.bound() {
                found.last = node;
            }
            if found.bound() > limit {
                break;
            }
        }
        Ok(found)
    }

    /// The first node that ends after its own deadline.
    pub(super) fn late_node(&self, task: &Task) -> Option<NodeId> {
        let is_late = |&node: &NodeId| {
            task.node_deadline(node)
                .is_some_and(|deadline| self.ends[node.index()] > Time::of(deadline))
        };
        (task.deadline() < task.job_deadline())
            .then(|| task.dag().topological_order().iter().copied().find(is_late))?
    }

    pub(super) fn bound(&self) -> Time {
        self.ends[self.last.index()]
    }

    fn make_labels(
        &self,
        node: NodeId,
        table: &Table,
        waits: &Waits,
        labelling: &Labelling,
        labels: &mut Vec<Label>,
    ) -> Result<(), Error> {
        let task = waits.task.task();
        let mut add = |before: &Label, origin| {
            labelling.add(labels, labelling.extended(before, origin, node))
        };
        let blocking = waits.blocking;
        let predecessors = task.dag().predecessors(node);
        waits.task.spend(predecessors.len() * (1 + task.dag().sections().len() / 8))?;
        if predecessors.is_empty() {
            add(&Label::from(Time::of(task.jitter()), blocking), Origin::Arrival);
        }
        let behind_earlier_job = waits.assumed[node.index()] - waits.task.period();
        if task.is_pipeline() && behind_earlier_job > Time(0) {
            add(&Label::from(behind_earlier_job, blocking), Origin::EarlierJob);
        }
        for &before in predecessors {
            if table.has_legs && !labelling.is_one_leg(before, node) {
                let ready = self.ends[before.index()] + Time::of(task.dag().delay(before, node));
                add(&Label::from(ready, blocking), Origin::After(before));
                continue;
            }
            for (position, label) in table.labels_of(before).iter().enumerate() {
                add(label, Origin::Along(before, position));
            }
        }
        Ok(())
    }
}

/// `z`: a last node that is not preempted need only start.
pub(super) fn unbroken(waits: &Waits, pools: &[Pool], node: NodeId) -> Time {
    let dag = waits.task.task().dag();
    if pools[dag.pool(node)].preempts() && dag.is_preemptive(node) {
        Time(0)
    } else {
        (Time::of(dag.wcet(node)) - TICK).max(Time(0))
    }
}

/// With the position of its label. It stops at one past `limit`.
fn latest_end(
    labels: &mut [Label],
    waits: &Waits,
    unbroken: Time,
    limit: Time,
    demand: &mut Demand,
) -> Result<(Time, usize), Error> {
    let mut latest = (Time(0), 0);
    for (position, label) in labels.iter_mut().enumerate() {
        latest = latest.max((waits.end(label, unbroken, limit, demand)?, position));
        if latest.0 > limit {
            break;
        }
    }
    Ok(latest)
}
