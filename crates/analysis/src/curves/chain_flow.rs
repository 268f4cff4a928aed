//! The min-cost flow behind `P_k`: one shortest augmenting path per chain.
//!
//! Node `v` is two vertices and an arc between them, which costs the first path `−C_v` and lets
//! later ones pass for nothing. Potentials keep costs non-negative, so Dijkstra finds each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Dag, NodeId, Ticks};

const SOURCE: u32 = 0;
const SINK: u32 = 1;
const NO_ARC: u32 = u32::MAX;
/// Above any distance to the sink, which is at most the limit on a DAG's work.
const UNREACHED: i64 = 1 << 60;
/// The cost of undoing flow where there is none. No potential brings it below `UNREACHED`.
const BLOCKED: i64 = 1 << 62;

fn signed(time: Ticks) -> i64 {
    time.get() as i64
}

fn entry(node: NodeId) -> u32 {
    2 + 2 * node.index() as u32
}

fn exit(node: NodeId) -> u32 {
    3 + 2 * node.index() as u32
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    /// Of the next unit of flow.
    cost: i64,
    to: u32,
    next_of_same_vertex: u32,
    /// What the first unit of flow gains.
    wcet: i64,
    flow: u32,
    /// Most arcs never carry flow, so the way back is added only when one first does.
    reverse: u32,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    potential: i64,
    distance: i64,
    first_arc: u32,
    /// The vertex before this one on the shortest path, and the arc from there.
    reached_by: (u32, u32),
}

#[derive(Debug)]
pub(super) struct ChainFlow {
    vertices: Vec<Vertex>,
    arcs: Vec<Arc>,
    farther: BinaryHeap<Reverse<(i64, u32)>>,
    /// Vertices as near as the one in hand. Most are, and they need no heap.
    equally_near: Vec<u32>,
}

/// The chains behind `P_1, P_2, …`, until they hold all the work or are `most_chains`.
pub(crate) fn best_chains(dag: &Dag, most_chains: usize) -> Vec<Vec<Vec<NodeId>>> {
    let mut flow = ChainFlow::new(dag);
    let mut covers = Vec::new();
    loop {
        let is_last = flow.next_gain() == 0 || covers.len() + 1 == most_chains;
        covers.push(flow.chains(dag));
        if is_last {
            return covers;
        }
    }
}

impl ChainFlow {
    /// No flow yet, and the DAG's longest path as the first shortest one.
    pub(super) fn new(dag: &Dag) -> Self {
        let count = 2 + 2 * dag.node_count();
        let vertex =
            Vertex { potential: 0, distance: 0, first_arc: NO_ARC, reached_by: (SOURCE, NO_ARC) };
        let mut flow = Self {
            vertices: vec![vertex; count],
            arcs: Vec::with_capacity(dag.edge_count() + 3 * count),
            farther: BinaryHeap::with_capacity(count),
            equally_near: Vec::with_capacity(count),
        };
        flow.vertex(SINK).potential = -signed(dag.span());
        // With no flow, the shortest distances are the earliest times, negated.
        for node in dag.nodes() {
            flow.vertex(entry(node)).potential = -signed(dag.earliest_start(node));
            flow.vertex(exit(node)).potential = -signed(dag.earliest_finish(node));
        }
        for node in dag.nodes() {
            flow.add_arc_ahead(entry(node), exit(node), -signed(dag.wcet(node)));
            for &next in dag.successors(node) {
                flow.add_arc_ahead(exit(node), entry(next), 0);
            }
            if dag.predecessors(node).is_empty() {
                flow.add_arc_ahead(SOURCE, entry(node), 0);
            }
            if dag.successors(node).is_empty() {
                flow.add_arc_ahead(exit(node), SINK, 0);
            }
        }
        flow
    }

    /// Sends a unit of flow along the last path found, and returns the work that the next one gains.
    pub(super) fn next_gain(&mut self) -> i64 {
        let mut at = SINK;
        while at != SOURCE {
            let (from, arc) = self.vertex(at).reached_by;
            self.send_along(from, arc);
            at = from;
        }
        let to_sink = self.find_shortest_path();
        for vertex in &mut self.vertices {
            vertex.potential += vertex.distance.min(to_sink);
        }
        -self.vertex(SINK).potential
    }

    /// The flow as chains. Each node with work is in the first whose path meets it.
    fn chains(&self, dag: &Dag) -> Vec<Vec<NodeId>> {
        let nodes: Vec<NodeId> = dag.nodes().collect();
        // A way back has its arc's flow too.
        let ahead = |(index, arc): (u32, &Arc)| if index < arc.reverse { arc.flow } else { 0 };
        let mut unused: Vec<u32> = (0..).zip(&self.arcs).map(ahead).collect();
        let mut take_arc_from = |vertex: u32| {
            let mut index = self.vertices[vertex as usize].first_arc as usize;
            while *unused.get(index)? == 0 {
                index = self.arcs[index].next_of_same_vertex as usize;
            }
            unused[index] -= 1;
            Some(self.arcs[index].to)
        };
        let (mut chains, mut is_taken) = (Vec::new(), vec![false; nodes.len()]);
        while let Some(mut at) = take_arc_from(SOURCE) {
            let mut chain = Vec::new();
            while at != SINK {
                let node = nodes[at as usize / 2 - 1];
                if dag.wcet(node) > Ticks::ZERO
                    && !std::mem::replace(&mut is_taken[node.index()], true)
                {
                    chain.push(node);
                }
                at = take_arc_from(at).unwrap_or(SINK);
            }
            chains.push(chain);
        }
        chains
    }

    fn add_arc_ahead(&mut self, from: u32, to: u32, cost: i64) {
        let arc = self.add_arc(from, to, cost);
        if self.vertex(from).potential + cost == self.vertex(to).potential {
            self.vertex(to).reached_by = (from, arc);
        }
    }

    fn vertex(&mut self, vertex: u32) -> &mut Vertex {
        &mut self.vertices[vertex as usize]
    }

    fn add_arc(&mut self, from: u32, to: u32, cost: i64) -> u32 {
        let index = self.arcs.len() as u32;
        let next_of_same_vertex = std::mem::replace(&mut self.vertex(from).first_arc, index);
        self.arcs.push(Arc {
            cost,
            to,
            next_of_same_vertex,
            wcet: -cost,
            flow: 0,
            reverse: NO_ARC,
        });
        index
    }

    /// A way back comes later in the list than its arc, which keeps count of the flow.
    fn send_along(&mut self, from: u32, index: u32) {
        let Arc { to, reverse, .. } = self.arcs[index as usize];
        let reverse = if reverse == NO_ARC { self.add_arc(to, from, BLOCKED) } else { reverse };
        let ahead = index.min(reverse);
        let back = index.max(reverse);
        let Arc { wcet, flow, .. } = self.arcs[ahead as usize];
        let flow = if index == ahead { flow + 1 } else { flow - 1 };
        let (cost_ahead, cost_back) = match flow {
            0 => (-wcet, BLOCKED),
            1 => (0, wcet),
            _ => (0, 0),
        };
        for (one, other, cost) in [(ahead, back, cost_ahead), (back, ahead, cost_back)] {
            let arc = &mut self.arcs[one as usize];
            arc.cost = cost;
            arc.flow = flow;
            arc.reverse = other;
        }
    }

    /// Returns the reduced distance to the sink, which the arcs ahead always reach.
    fn find_shortest_path(&mut self) -> i64 {
        self.vertices.iter_mut().for_each(|vertex| vertex.distance = UNREACHED);
        self.vertex(SOURCE).distance = 0;
        self.farther.clear();
        self.equally_near.clear();
        self.equally_near.push(SOURCE);
        let mut radius = 0;
        while radius < self.vertex(SINK).distance {
            if let Some(vertex) = self.equally_near.pop() {
                self.relax_arcs_of(vertex);
            } else if let Some(Reverse((distance, vertex))) = self.farther.pop() {
                radius = distance;
                if distance == self.vertex(vertex).distance {
                    self.equally_near.push(vertex);
                }
            } else {
                break;
            }
        }
        self.vertex(SINK).distance
    }

    fn relax_arcs_of(&mut self, vertex: u32) {
        let from = *self.vertex(vertex);
        let mut index = from.first_arc;
        while let Some(&arc) = self.arcs.get(index as usize) {
            let to = self.vertex(arc.to);
            let distance = from.distance + arc.cost + from.potential - to.potential;
            if distance < to.distance {
                to.distance = distance;
                to.reached_by = (vertex, index);
                if distance == from.distance {
                    self.equally_near.push(arc.to);
                } else {
                    self.farther.push(Reverse((distance, arc.to)));
                }
            }
            index = arc.next_of_same_vertex;
        }
    }
}
