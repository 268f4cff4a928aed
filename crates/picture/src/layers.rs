//! Lays a DAG out in layers, after Sugiyama et al.: edges point down and bend around nodes.

use dagrta_model::{Dag, NodeId};

/// In a larger drawing, long edges go straight.
const MAX_BENDS: usize = 100_000;
const BEND_WIDTH: f64 = 30.0;
const PASSES: usize = 9;

/// A node, or a place where an edge crosses a layer.
struct Slot {
    layer: usize,
    x: f64,
    width: f64,
    /// Those above it, and those below.
    neighbours: [Vec<usize>; 2],
}

pub(crate) struct Layout {
    /// Nodes by index, and then bends.
    slots: Vec<Slot>,
    /// Each edge, with its slots from top to bottom.
    pub routes: Vec<((NodeId, NodeId), Vec<usize>)>,
    pub layers: usize,
    pub width: i32,
}

impl Layout {
    pub(crate) fn new(dag: &Dag, node_width: i32) -> Self {
        let depths = dag.depths();
        let slot = |layer, width| Slot { layer, x: 0.0, width, neighbours: Default::default() };
        let mut slots: Vec<_> =
            depths.iter().map(|&layer| slot(layer, node_width.into())).collect();
        let crossed = |(from, to): (NodeId, NodeId)| depths[from.index()] + 1..depths[to.index()];
        let has_bends = dag.edges().map(|edge| crossed(edge).len()).sum::<usize>() <= MAX_BENDS;
        let mut routes = Vec::with_capacity(dag.edge_count());
        for edge in dag.edges() {
            let first_bend = slots.len();
            slots.extend(
                crossed(edge).take_while(|_| has_bends).map(|layer| slot(layer, BEND_WIDTH)),
            );
            let route: Vec<_> = [edge.0.index()]
                .into_iter()
                .chain(first_bend..slots.len())
                .chain([edge.1.index()])
                .collect();
            for pair in route.windows(2) {
                slots[pair[0]].neighbours[1].push(pair[1]);
                slots[pair[1]].neighbours[0].push(pair[0]);
            }
            routes.push((edge, route));
        }
        let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
        slots.iter().enumerate().for_each(|(position, slot)| layers[slot.layer].push(position));
        for pass in 0..PASSES {
            for step in 0..layers.len() {
                let layer = if pass % 2 == 0 { step } else { layers.len() - 1 - step };
                settle(&mut layers[layer], &mut slots, pass % 2);
            }
        }
        let left = slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(f64::MAX, f64::min);
        slots.iter_mut().for_each(|slot| slot.x -= left);
        let width = slots.iter().map(|slot| slot.x + slot.width / 2.0).fold(0.0, f64::max) as i32;
        Self { slots, routes, layers: layers.len(), width }
    }

    /// The x of a slot's centre, and its layer.
    pub(crate) fn place(&self, slot: usize) -> (i32, i32) {
        (self.slots[slot].x.round() as i32, self.slots[slot].layer as i32)
    }
}

/// Moves each slot as near to the mean of its neighbours on one side as the others allow.
fn settle(layer: &mut [usize], slots: &mut [Slot], side: usize) {
    for &slot in &*layer {
        let neighbours = &slots[slot].neighbours[side];
        if !neighbours.is_empty() {
            slots[slot].x = neighbours.iter().map(|&other| slots[other].x).sum::<f64>()
                / neighbours.len() as f64;
        }
    }
    layer.sort_by(|&a, &b| slots[a].x.total_cmp(&slots[b].x));
    // Slots that would overlap form a run, which shifts as one: (its wished shift, its length).
    let mut runs: Vec<(f64, usize)> = Vec::new();
    let mut packed = 0.0;
    for &slot in &*layer {
        let centre = packed + slots[slot].width / 2.0;
        let mut shift = slots[slot].x - centre;
        let mut length = 1;
        while let Some((earlier, count)) = runs.pop_if(|&mut (earlier, _)| earlier > shift) {
            shift = (shift * length as f64 + earlier * count as f64) / (length + count) as f64;
            length += count;
        }
        runs.push((shift, length));
        slots[slot].x = centre;
        packed += slots[slot].width;
    }
    let shifts = runs.into_iter().flat_map(|(shift, length)| std::iter::repeat_n(shift, length));
    layer.iter().zip(shifts).for_each(|(&slot, shift)| slots[slot].x += shift);
}
