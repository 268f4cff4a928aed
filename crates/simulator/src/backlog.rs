//! One task's unfinished jobs. Only the oldest runs, and the others wait behind it.

use std::collections::VecDeque;

use dagrta_model::{Dag, NodeId, Scheduler};

use crate::Error;
use crate::scenario::Scenario;
use crate::setup::Setup;

#[derive(Clone, Copy)]
pub(crate) struct ReadyNode {
    pub node: NodeId,
    /// The time that it still needs, as of [`Backlog::updated_at`].
    pub left: u64,
}

/// Where a node that has become ready joins the others.
#[derive(Clone, Copy)]
enum NodeOrder<'a> {
    Any,
    /// Each node's rank, by index; 0 runs first.
    Ranked(&'a [u32]),
    /// Anywhere behind the nodes that are running.
    AfterStarted,
}

pub(crate) struct Backlog<'a> {
    dag: &'a Dag,
    rank: usize,
    order: NodeOrder<'a>,
    /// Each job's number and release time.
    pub jobs: VecDeque<(usize, u64)>,
    /// The ready nodes are `queue[first..]`, and the first `running` of those have processors.
    queue: Vec<ReadyNode>,
    first: usize,
    pub running: usize,
    pub updated_at: u64,
    predecessor_counts: Vec<u32>,
    unfinished_predecessors: Vec<u32>,
    /// Nodes that have just become ready, and have no execution time yet.
    arrived: Vec<NodeId>,
    /// For each branch, whether the job leaves it out.
    is_skipped: Vec<bool>,
    /// By node: the latest end so far, from its job's release. Empty if nodes are not followed.
    pub node_responses: Vec<u64>,
}

impl<'a> Backlog<'a> {
    pub(crate) fn of_task(setup: &'a Setup, rank: usize) -> Result<Self, Error> {
        let order = match setup.scheduler {
            Scheduler::FixedPriority | Scheduler::Edf => NodeOrder::Any,
            Scheduler::Ranked => NodeOrder::Ranked(&setup.node_ranks[rank]),
            Scheduler::NonPreemptive => NodeOrder::AfterStarted,
            other => return Err(Error::NotSimulated(other)),
        };
        let dag = setup.tasks[rank].dag();
        let predecessor_counts: Vec<_> =
            dag.nodes().map(|node| dag.predecessors(node).len() as u32).collect();
        Ok(Self {
            dag,
            rank,
            order,
            jobs: VecDeque::new(),
            queue: Vec::new(),
            first: 0,
            running: 0,
            updated_at: 0,
            unfinished_predecessors: predecessor_counts.clone(),
            predecessor_counts,
            arrived: Vec::new(),
            node_responses: Vec::new(),
            is_skipped: vec![false; dag.branches().len()],
        })
    }

    pub(crate) fn ready(&self) -> usize {
        self.queue.len() - self.first
    }

    pub(crate) fn running_nodes(&self) -> &[ReadyNode] {
        &self.queue[self.first..self.first + self.running]
    }

    pub(crate) fn start_job(&mut self, scenario: &mut Scenario) {
        self.queue.clear();
        self.first = 0;
        self.unfinished_predecessors.copy_from_slice(&self.predecessor_counts);
        self.arrived
            .extend(self.dag.nodes().filter(|node| self.predecessor_counts[node.index()] == 0));
        if let Some(playback) = &mut scenario.playback {
            playback.start_job(self.rank, self.dag);
        }
        scenario.choose_branches(self.dag, &mut self.is_skipped);
        self.queue_arrivals(scenario);
    }

    /// Runs the nodes that have processors until `now`, by which none may have overrun.
    pub(crate) fn run_until(&mut self, now: u64, scenario: &mut Scenario) {
        let elapsed = now - std::mem::replace(&mut self.updated_at, now);
        for position in self.first..self.first + self.running {
            let ReadyNode { node, left } = self.queue[position];
            self.queue[position].left = left - elapsed;
            if left == elapsed {
                // Closing the gap from the front moves only running nodes, however many wait.
                (self.first..position)
                    .rev()
                    .for_each(|earlier| self.queue[earlier + 1] = self.queue[earlier]);
                self.first += 1;
                self.running -= 1;
                self.finish_node(node);
            }
        }
        self.queue_arrivals(scenario);
    }

    #[inline]
    fn finish_node(&mut self, node: NodeId) {
        if let Some(worst) = self.node_responses.get_mut(node.index()) {
            *worst = (*worst).max(self.updated_at - self.jobs[0].1);
        }
        for &next in self.dag.successors(node) {
            let unfinished = &mut self.unfinished_predecessors[next.index()];
            *unfinished -= 1;
            if *unfinished == 0 {
                self.arrived.push(next);
            }
        }
    }

    /// A node that takes no time ends at once, with no processor.
    #[inline]
    fn queue_arrivals(&mut self, scenario: &mut Scenario) {
        let mut handled = 0;
        while let Some(&node) = self.arrived.get(handled) {
            handled += 1;
            let is_skipped = self.dag.branch_of(node).is_some_and(|branch| self.is_skipped[branch]);
            let time = match &scenario.playback {
                _ if is_skipped => 0,
                Some(playback) => playback.times[self.rank][node.index()].get(),
                None => scenario.execution_time(self.dag.wcet(node).get()),
            };
            match time {
                0 => self.finish_node(node),
                left => self.enqueue(ReadyNode { node, left }, scenario),
            }
        }
        self.arrived.clear();
    }

    #[inline]
    fn enqueue(&mut self, ready: ReadyNode, scenario: &mut Scenario) {
        if let Some(playback) = &scenario.playback {
            let place = |ready: &ReadyNode| playback.places[self.rank][ready.node.index()];
            let kept = if matches!(self.order, NodeOrder::AfterStarted) { self.running } else { 0 };
            let ahead = self.queue[self.first + kept..]
                .partition_point(|other| place(other) < place(&ready));
            return self.queue.insert(self.first + kept + ahead, ready);
        }
        let earliest = match self.order {
            NodeOrder::Any => self.first,
            NodeOrder::AfterStarted => self.first + self.running,
            NodeOrder::Ranked(ranks) => {
                let rank = |ready: &ReadyNode| ranks[ready.node.index()];
                let queue = &self.queue[self.first..];
                let ahead = queue.partition_point(|other| rank(other) < rank(&ready));
                let ties = queue[ahead..].partition_point(|other| rank(other) == rank(&ready));
                let place = if ties > 0 { scenario.place_in_queue(ties) } else { None };
                return self.queue.insert(self.first + ahead + place.unwrap_or(ties), ready);
            }
        };
        let last = self.queue.len();
        self.queue.push(ready);
        if let Some(place) = scenario.place_in_queue(last - earliest) {
            self.queue.swap(earliest + place, last);
        }
    }
}
