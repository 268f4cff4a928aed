//! List schedules of one job at its WCETs: a free processor takes the ready node that comes first in a list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Dag, NodeId, Slot, Ticks};

use crate::arithmetic::Time;

/// For each list, every node's urgency: by the longest path from it, by the longest through it, and by its WCET.
pub(super) fn lists(dag: &Dag) -> [Vec<Time>; 3] {
    let mut from = vec![Time(0); dag.node_count()];
    for &node in dag.topological_order().iter().rev() {
        let onward = dag.successors(node).iter().map(|next| from[next.index()]).max();
        from[node.index()] = Time::of(dag.wcet(node)) + onward.unwrap_or_default();
    }
    let through =
        dag.nodes().map(|node| Time::of(dag.earliest_start(node)) + from[node.index()]).collect();
    [from, through, dag.nodes().map(|node| Time::of(dag.wcet(node))).collect()]
}

/// When the job ends, and its nodes by their starts. A node with no work takes no processor.
pub(super) fn schedule(dag: &Dag, urgency: &[Time], processors: u32) -> (Time, Vec<Slot>) {
    let mut waits_for: Vec<_> = dag.nodes().map(|node| dag.predecessors(node).len()).collect();
    let mut released: Vec<NodeId> =
        dag.nodes().filter(|node| waits_for[node.index()] == 0).collect();
    let mut free: BinaryHeap<_> = (0..processors).map(Reverse).collect();
    let mut ready = BinaryHeap::new();
    let mut running = BinaryHeap::new();
    let mut slots = Vec::new();
    let mut now = Time(0);
    loop {
        for node in released.drain(..) {
            if dag.wcet(node) == Ticks::ZERO {
                running.push(Reverse((now, node, None)));
            } else {
                ready.push((urgency[node.index()], Reverse(node)));
            }
        }
        // Nodes start only once all that end at this instant have ended.
        if running.peek().is_none_or(|&Reverse((end, ..))| end > now) {
            while let Some((&(_, Reverse(node)), &Reverse(processor))) =
                ready.peek().zip(free.peek())
            {
                ready.pop();
                free.pop();
                slots.push(Slot { node, processor, start: now.ticks() });
                running.push(Reverse((now + Time::of(dag.wcet(node)), node, Some(processor))));
            }
        }
        let Some(Reverse((end, node, processor))) = running.pop() else { return (now, slots) };
        now = end;
        free.extend(processor.map(Reverse));
        for &next in dag.successors(node) {
            waits_for[next.index()] -= 1;
            if waits_for[next.index()] == 0 {
                released.push(next);
            }
        }
    }
}
