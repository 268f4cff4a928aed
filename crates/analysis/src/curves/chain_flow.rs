//! The min-cost flow behind `P_k`: one shortest augmenting path per chain.
//!
//! Node `v` is two vertices, joined by an arc of capacity 1 and cost `−C_v` and by a free arc that
//! lets later paths pass through. Potentials keep costs non-negative, so Dijkstra finds each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Dag, NodeId};

use crate::signed;

const SOURCE: usize = 0;
const SINK: usize = 1;
const UNLIMITED: u32 = u32::MAX / 2;
const NO_ARC: u32 = u32::MAX;
const UNREACHED: i64 = i64::MAX;

fn entry(node: NodeId) -> usize {
    2 + 2 * node.index()
}

fn exit(node: NodeId) -> usize {
    3 + 2 * node.index()
}

/// Arc `a ^ 1` is the reverse of arc `a`.
#[derive(Clone, Copy)]
struct Arc {
    cost: i64,
    to: u32,
    capacity: u32,
    next_of_same_vertex: u32,
}

#[derive(Clone, Copy)]
struct Vertex {
    potential: i64,
    distance: i64,
    first_arc: u32,
    reached_by: u32,
}

pub(super) struct ChainFlow {
    vertices: Vec<Vertex>,
    arcs: Vec<Arc>,
    farther: BinaryHeap<Reverse<(i64, u32)>>,
    /// Vertices as near as the one in hand. Most are, and they need no heap.
    equally_near: Vec<u32>,
}

impl ChainFlow {
    pub(super) fn new(dag: &Dag) -> Self {
        let count = 2 + 2 * dag.node_count();
        let vertex = Vertex { potential: 0, distance: 0, first_arc: NO_ARC, reached_by: NO_ARC };
        let mut flow = Self {
            vertices: vec![vertex; count],
            arcs: Vec::with_capacity(2 * (dag.edge_count() + 2 * count)),
            farther: BinaryHeap::with_capacity(count),
            equally_near: Vec::with_capacity(count),
        };
        flow.vertices[SINK].potential = -signed(dag.span());
        for node in dag.nodes() {
            // With no flow yet, the shortest distances are the earliest times, negated.
            flow.vertices[entry(node)].potential = -signed(dag.earliest_start(node));
            flow.vertices[exit(node)].potential = -signed(dag.earliest_finish(node));
            flow.add_arc(entry(node), exit(node), UNLIMITED, 0);
            flow.add_arc(entry(node), exit(node), 1, -signed(dag.wcet(node)));
            for &next in dag.successors(node) {
                flow.add_arc(exit(node), entry(next), UNLIMITED, 0);
            }
            if dag.predecessors(node).is_empty() {
                flow.add_arc(SOURCE, entry(node), UNLIMITED, 0);
            }
            if dag.successors(node).is_empty() {
                flow.add_arc(exit(node), SINK, UNLIMITED, 0);
            }
        }
        flow
    }

    /// Sends one more unit of flow, and returns the work that it adds to the cover.
    pub(super) fn add_chain(&mut self) -> i64 {
        let to_sink = self.find_shortest_path();
        for vertex in &mut self.vertices {
            vertex.potential += vertex.distance.min(to_sink);
        }
        let mut at = SINK;
        while at != SOURCE {
            let arc = self.vertices[at].reached_by as usize;
            self.arcs[arc].capacity -= 1;
            self.arcs[arc ^ 1].capacity += 1;
            at = self.arcs[arc ^ 1].to as usize;
        }
        -self.vertices[SINK].potential
    }

    fn add_arc(&mut self, from: usize, to: usize, capacity: u32, cost: i64) {
        for (from, to, capacity, cost) in [(from, to, capacity, cost), (to, from, 0, -cost)] {
            let next_of_same_vertex = self.vertices[from].first_arc;
            self.vertices[from].first_arc = self.arcs.len() as u32;
            self.arcs.push(Arc { cost, to: to as u32, capacity, next_of_same_vertex });
        }
    }

    /// Returns the reduced distance to the sink, which the unlimited arcs always reach.
    fn find_shortest_path(&mut self) -> i64 {
        self.vertices.iter_mut().for_each(|vertex| vertex.distance = UNREACHED);
        self.vertices[SOURCE].distance = 0;
        self.farther.clear();
        self.equally_near.clear();
        self.equally_near.push(SOURCE as u32);
        let mut radius = 0;
        while radius < self.vertices[SINK].distance {
            if let Some(vertex) = self.equally_near.pop() {
                self.relax_arcs_of(vertex as usize);
            } else if let Some(Reverse((distance, vertex))) = self.farther.pop() {
                radius = distance;
                if distance == self.vertices[vertex as usize].distance {
                    self.equally_near.push(vertex);
                }
            } else {
                break;
            }
        }
        self.vertices[SINK].distance
    }

    fn relax_arcs_of(&mut self, vertex: usize) {
        let from = self.vertices[vertex];
        let mut index = from.first_arc;
        while let Some(&arc) = self.arcs.get(index as usize) {
            let to = &mut self.vertices[arc.to as usize];
            let distance = from.distance + arc.cost + from.potential - to.potential;
            if arc.capacity > 0 && distance < to.distance {
                (to.distance, to.reached_by) = (distance, index);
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
