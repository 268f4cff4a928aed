//! The rules that one task's threads must keep. They make timers stand in for its edges.
//!
//! 1. Each node with work is one step of one thread, on a core of its pool.
//! 2. Each step has `r + C ≤ d`. Within a thread neither `r` nor `d` falls, and the last `d` is at most `T` after the first `r`.
//! 3. Each `r` is at least the jitter. Each `d` is at most the deadlines of the node and the job, and at most `T` but in a pipeline.
//! 4. Each edge has `d_u + delay ≤ r_v`, or has no delay and leads to a later step of the same thread.

use dagrta_model::{NodeId, Pool, Task, Ticks};

/// How threads fail the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breach {
    /// Rule 1: the node has work, and is no step, or several.
    NotOneStep(NodeId),
    /// Rule 1: the node is on this core, which it may not use or which does not exist.
    WrongCore(NodeId, u32),
    /// Rule 2: the node's window is shorter than this work.
    ShortWindow(NodeId, Ticks),
    /// Rule 2: the node is released or due before the step ahead of it.
    OutOfOrder(NodeId),
    /// Rule 2: the node is due more than a period after its thread's first release.
    LongThread(NodeId),
    /// Rule 3: the node is released before the jitter is over.
    Early(NodeId),
    /// Rule 3: the node is due after this limit.
    Late(NodeId, Ticks),
    /// Rule 4: the second node can start before the first has ended and the delay has passed.
    Edge(NodeId, NodeId),
    /// Rule 5: the threads of this core do not each have a priority of their own.
    Priorities(u32),
    /// Rule 5: this core has more work than time.
    Overload(u32),
    /// Rule 5, under EDF.
    Demand {
        /// The core.
        core: u32,
        /// The length of an interval.
        length: Ticks,
        /// The work that can fall due in it, with any blocking.
        demand: Ticks,
    },
    /// Rule 5, under fixed priority.
    Request {
        /// The core.
        core: u32,
        /// The interval opens at the release of this step.
        first: NodeId,
        /// It closes when this one is due.
        last: NodeId,
        /// Its length.
        length: Ticks,
        /// The work of those steps and of higher threads in it, with any blocking.
        request: Ticks,
    },
}

/// Rule 1. A node with no work needs no step, but may have one.
pub(super) fn misplaced(task: &Task, pools: &[Pool]) -> Option<Breach> {
    let dag = task.dag();
    let mut counts = vec![0; dag.node_count()];
    for thread in task.threads() {
        for step in &thread.steps {
            let pool = dag.pool(step.node);
            let first: u32 = pools[..pool].iter().map(|pool| pool.processors().get()).sum();
            let is_there = (first..first + pools[pool].processors().get()).contains(&thread.core);
            let may_stay = dag.variant(step.node, pool, pools).is_some();
            if dag.wcet(step.node) > Ticks::ZERO && !(is_there && may_stay) {
                return Some(Breach::WrongCore(step.node, thread.core));
            }
            counts[step.node.index()] += 1;
        }
    }
    let is_amiss = |&node: &NodeId| dag.wcet(node) > Ticks::ZERO && counts[node.index()] != 1;
    dag.nodes().find(is_amiss).map(Breach::NotOneStep)
}

/// Rules 2 to 4, for a task that keeps rule 1. `work` is a node's WCET with its spinning.
pub(super) fn mistimed(task: &Task, work: impl Fn(NodeId) -> Ticks) -> Option<Breach> {
    let dag = task.dag();
    // By node: its thread and its place there, and its step.
    let mut steps = vec![None; dag.node_count()];
    for (number, thread) in task.threads().iter().enumerate() {
        let own = thread.steps.iter().filter(|step| dag.wcet(step.node) > Ticks::ZERO);
        let mut ends = None;
        for (place, step) in own.enumerate() {
            let (first, before) = ends.unwrap_or((step, step));
            if step.release.get().saturating_add(work(step.node).get()) > step.due.get() {
                return Some(Breach::ShortWindow(step.node, work(step.node)));
            } else if step.release < before.release || step.due < before.due {
                return Some(Breach::OutOfOrder(step.node));
            } else if step.due.get() > first.release.get() + task.period().get() {
                return Some(Breach::LongThread(step.node));
            } else if step.release < task.jitter() {
                return Some(Breach::Early(step.node));
            }
            steps[step.node.index()] = Some((number, place, step));
            ends = Some((first, step));
        }
    }
    let mut dues = vec![0; dag.node_count()];
    for &node in dag.topological_order() {
        let mut due = task.jitter().get();
        for &before in dag.predecessors(node) {
            let delay = dag.delay(before, node).get();
            let arrives = dues[before.index()] + delay;
            due = due.max(arrives);
            let Some((thread, place, step)) = steps[node.index()] else { continue };
            let is_ahead = steps[before.index()]
                .is_some_and(|(other, earlier, _)| other == thread && earlier < place);
            if arrives > step.release.get() && !(is_ahead && delay == 0) {
                return Some(Breach::Edge(before, node));
            }
        }
        dues[node.index()] = steps[node.index()].map_or(due, |(.., step)| step.due.get());
        if dues[node.index()] > task.latest_due(node).get() {
            return Some(Breach::Late(node, task.latest_due(node)));
        }
    }
    None
}
