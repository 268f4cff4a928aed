//! The min-cost flow behind `P_k`: one shortest augmenting path per chain.
//!
//! Node `v` is two vertices, joined by an arc of capacity 1 and cost `−C_v` and by a free arc that
//! lets later paths pass through. Potentials keep costs non-negative, so Dijkstra finds each path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dagrta_model::{Dag, NodeId};

use crate::signed;

const SOURCE: u32 = 0;
const SINK: u32 = 1;
const UNLIMITED: u32 = u32::MAX / 2;
const NO_ARC: u32 = u32::MAX;
const UNREACHED: i64 = i64::MAX;

fn entry(node: NodeId) -> u32 {
    2 + 2 * node.index() as u32
}

fn exit(node: NodeId) -> u32 {
    3 + 2 * node.index() as u32
}

#[derive(Clone, Copy)]
struct Arc {
    cost: i64,
    to: u32,
    capacity: u32,
    next_of_same_vertex: u32,
    /// Most arcs never carry flow, so the way back is added only when one first does.
    reverse: u32,
}

#[derive(Clone, Copy)]
struct Vertex {
    potential: i64,
    distance: i64,
    first_arc: u32,
    /// The vertex before this one on the shortest path, and the arc from there.
    reached_by: (u32, u32),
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
        let vertex =
            Vertex { potential: 0, distance: 0, first_arc: NO_ARC, reached_by: (SOURCE, NO_ARC) };
        let mut flow = Self {
            vertices: vec![vertex; count],
            arcs: Vec::with_capacity(dag.edge_count() + 4 * count),
            farther: BinaryHeap::with_capacity(count),
            equally_near: Vec::with_capacity(count),
        };
        flow.vertex(SINK).potential = -signed(dag.span());
        for node in dag.nodes() {
            // With no flow yet, the shortest distances are the earliest times, negated.
            flow.vertex(entry(node)).potential = -signed(dag.earliest_start(node));
            flow.vertex(exit(node)).potential = -signed(dag.earliest_finish(node));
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
            let (from, arc) = self.vertex(at).reached_by;
            self.send_along(from, arc);
            at = from;
        }
        -self.vertex(SINK).potential
    }

    fn vertex(&mut self, vertex: u32) -> &mut Vertex {
        &mut self.vertices[vertex as usize]
    }

    fn add_arc(&mut self, from: u32, to: u32, capacity: u32, cost: i64) -> u32 {
        let index = self.arcs.len() as u32;
        let next_of_same_vertex = std::mem::replace(&mut self.vertex(from).first_arc, index);
        self.arcs.push(Arc { cost, to, capacity, next_of_same_vertex, reverse: NO_ARC });
        index
    }

    fn send_along(&mut self, from: u32, index: u32) {
        let mut arc = self.arcs[index as usize];
        if arc.reverse == NO_ARC {
            arc.reverse = self.add_arc(arc.to, from, 0, -arc.cost);
        }
        self.arcs[index as usize] = Arc { capacity: arc.capacity - 1, ..arc };
        let back = &mut self.arcs[arc.reverse as usize];
        (back.capacity, back.reverse) = (back.capacity + 1, index);
    }

    /// Returns the reduced distance to the sink, which the unlimited arcs always reach.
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
            if arc.capacity > 0 && distance < to.distance {
                (to.distance, to.reached_by) = (distance, (vertex, index));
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
