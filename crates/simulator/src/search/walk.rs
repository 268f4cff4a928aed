//! The way of one job through its DAG, on the processors that higher tasks leave free.

use dagrta_model::{Dag, NodeId};

use super::timeline::Timeline;

#[derive(Clone, Copy)]
struct Ready {
    place: u32,
    node: NodeId,
    left: u64,
}

/// The lists are reused from job to job.
#[derive(Default)]
pub(super) struct Walk {
    /// By place, and then in the order in which they became ready.
    ready: Vec<Ready>,
    unfinished_predecessors: Vec<u32>,
    arrived: Vec<NodeId>,
}

impl Walk {
    /// `times` and `places` are by node, and a smaller place runs first. What is left of the job at `until` is dropped.
    pub(super) fn run(
        &mut self,
        dag: &Dag,
        times: &[u64],
        places: &[u32],
        timeline: &mut Timeline,
        until: u64,
    ) {
        let Self { ready, unfinished_predecessors, arrived } = self;
        ready.clear();
        unfinished_predecessors.clear();
        unfinished_predecessors.extend(dag.nodes().map(|node| dag.predecessors(node).len() as u32));
        arrived.extend(dag.nodes().filter(|node| unfinished_predecessors[node.index()] == 0));
        let mut finish = |node: NodeId, arrived: &mut Vec<NodeId>| {
            for &next in dag.successors(node) {
                unfinished_predecessors[next.index()] -= 1;
                if unfinished_predecessors[next.index()] == 0 {
                    arrived.push(next);
                }
            }
        };
        loop {
            let mut handled = 0;
            while let Some(&node) = arrived.get(handled) {
                handled += 1;
                let place = places[node.index()];
                match times[node.index()] {
                    0 => finish(node, arrived),
                    left => ready.insert(
                        ready.partition_point(|other| other.place <= place),
                        Ready { place, node, left },
                    ),
                }
            }
            arrived.clear();
            if ready.is_empty() || timeline.now >= until {
                return;
            }

            // The same nodes run until one of them ends, or the free processors allow another number of them.
            let start = timeline.now;
            let running = ready.len().min(timeline.free[0].processors);
            let first_end =
                ready[..running].iter().map(|node| start + node.left).min().unwrap_or(u64::MAX);
            while timeline.now < first_end
                && ready.len().min(timeline.free[0].processors) == running
            {
                timeline.take(running, first_end);
            }
            let mut kept = 0;
            for position in 0..running {
                let node = Ready {
                    left: ready[position].left - (timeline.now - start),
                    ..ready[position]
                };
                ready[kept] = node;
                match node.left {
                    0 => finish(node.node, arrived),
                    _ => kept += 1,
                }
            }
            ready.drain(kept..running);
        }
    }
}
