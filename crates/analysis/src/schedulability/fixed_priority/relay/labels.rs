//! Labels. Each stands for some paths to a node, and is at least as bad as any of them.

use dagrta_model::{Dag, NodeId, Ticks};
use smallvec::SmallVec;

use super::rivals::{Rivals, Rows, Side};
use crate::arithmetic::{Rate, Time, Work};

/// The most labels for a node of a small DAG, and for one of a larger DAG with [`Rivals`].
const MOST_LABELS: [usize; 2] = [8, 2];
const NODES_OF_SMALL_DAG: usize = 250;

#[derive(Clone)]
pub(super) struct Label {
    /// The first node is ready by then.
    pub base: Time,
    /// `ℓ`: the WCETs and the delays between them.
    pub length: Time,
    /// The pools on which it has work, in their order.
    pub visits: SmallVec<[Visit; 2]>,
    pub rivals: Rows,
    pub origin: Origin,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    pub pool: usize,
    /// The nodes with work there, and those of them that are handed no processor.
    pub nodes: i64,
    pub cold: i64,
    /// The job's other work that can run there while the path waits.
    pub own: Work,
    /// `w_p`, as far as it has been found. A longer path starts its search from here.
    pub waited: Time,
}

/// What comes before the last node, on the longest of a label's paths.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Arrival,
    EarlierJob,
    /// The end of this node, after which a new leg begins.
    After(NodeId),
    /// This label of this node.
    Along(NodeId, usize),
}

impl Label {
    /// Of no nodes.
    pub(super) fn from(base: Time) -> Self {
        Self {
            base,
            length: Time(0),
            visits: SmallVec::new(),
            rivals: Rows::new(),
            origin: Origin::Arrival,
        }
    }

    pub(super) fn visit(&self, pool: usize) -> Option<&Visit> {
        self.visits
            .binary_search_by_key(&pool, |visit| visit.pool)
            .ok()
            .map(|position| &self.visits[position])
    }

    fn visit_mut(&mut self, pool: usize, own_if_new: Work) -> &mut Visit {
        let position = self.visits.partition_point(|visit| visit.pool < pool);
        if self.visit(pool).is_none() {
            self.visits.insert(position, Visit { pool, own: own_if_new, ..Visit::default() });
        }
        &mut self.visits[position]
    }

    fn unhindered_end(&self) -> Time {
        self.base + self.length
    }

    /// An earlier base is as bad as a later one, if the label is longer by as much.
    fn covers(&self, other: &Self) -> bool {
        let has = |theirs: &Visit| {
            self.visit(theirs.pool)
                .is_some_and(|own| own.nodes >= theirs.nodes && own.cold >= theirs.cold)
        };
        let own_rivals = self.rivals.iter().chain(std::iter::repeat(&0));
        self.length >= other.length
            && self.unhindered_end() >= other.unhindered_end()
            && other.rivals.iter().zip(own_rivals).all(|(theirs, own)| theirs & !own == 0)
            && other.visits.iter().all(has)
    }
}

/// Makes the labels of one task.
pub(super) struct Labelling<'a> {
    pub dag: &'a Dag,
    /// Without them, all of the job's work on a pool counts, but for the path's own.
    pub rivals: Option<&'a Rivals>,
    /// By pool: its processors, and the job's work there.
    pub pools: Vec<(Rate, Work)>,
}

impl Labelling<'_> {
    /// The label's paths, each followed by `node`.
    pub(super) fn extended(&self, label: &Label, origin: Origin, node: NodeId) -> Label {
        let wcet = self.dag.wcet(node);
        let pool = self.dag.pool(node);
        let mut longer = Label { length: label.length + Time::of(wcet), origin, ..label.clone() };
        let mut is_handed_processor = false;
        if let Origin::Along(before, _) = origin {
            longer.length = longer.length + Time::of(self.dag.delay(before, node));
            is_handed_processor =
                self.is_one_leg(before, node) && self.dag.wcet(before) > Ticks::ZERO;
        }
        if wcet == Ticks::ZERO {
            return longer;
        }
        let visit = longer.visit_mut(pool, self.own_before_visit(pool));
        visit.nodes += 1;
        visit.cold += i64::from(!is_handed_processor);
        match self.rivals {
            Some(rivals) => self.add_rivals(&mut longer, rivals.of_node(node)),
            None => {
                visit.own = visit.own - Work::of(wcet);
                visit.waited = (visit.waited - Time::of(wcet)).max(Time(0));
            }
        }
        longer
    }

    /// Whether an edge stays on its pool, with no delay.
    pub(super) fn is_one_leg(&self, from: NodeId, to: NodeId) -> bool {
        self.dag.pool(from) == self.dag.pool(to) && self.dag.delay(from, to) == Ticks::ZERO
    }

    /// Adds a label to those of a node. If they grow too many, the mildest is merged into another.
    pub(super) fn add(&self, labels: &mut Vec<Label>, label: Label) {
        if self.rivals.is_none() {
            let merged = labels.pop().map(|only| self.merged(&only, &label));
            return labels.push(merged.unwrap_or(label));
        }
        if labels.iter().any(|other| other.covers(&label)) {
            return;
        }
        labels.retain(|other| !label.covers(other));
        labels.push(label);
        if labels.len() > MOST_LABELS[usize::from(self.dag.node_count() > NODES_OF_SMALL_DAG)] {
            let mildest = (0..labels.len()).min_by_key(|&position| self.weight(&labels[position]));
            let mildest = labels.swap_remove(mildest.unwrap_or(0));
            let merged = labels.iter().map(|other| self.merged(other, &mildest)).enumerate();
            if let Some((position, merged)) = merged.min_by_key(|(_, merged)| self.weight(merged)) {
                labels[position] = merged;
            }
        }
    }

    /// A guess at the label's end.
    fn weight(&self, label: &Label) -> Time {
        let wait = |visit: &Visit| visit.waited + visit.own / self.pools[visit.pool].0;
        label.visits.iter().fold(label.unhindered_end(), |sum, visit| sum + wait(visit))
    }

    fn merged(&self, first: &Label, second: &Label) -> Label {
        let later = if first.unhindered_end() >= second.unhindered_end() { first } else { second };
        let length = first.length.max(second.length);
        let mut both = Label {
            base: later.unhindered_end() - length,
            length,
            origin: later.origin,
            ..first.clone()
        };
        for theirs in &second.visits {
            let visit = both.visit_mut(theirs.pool, self.own_before_visit(theirs.pool));
            visit.nodes = visit.nodes.max(theirs.nodes);
            visit.cold = visit.cold.max(theirs.cold);
            visit.waited = visit.waited.max(theirs.waited);
        }
        self.add_rivals(&mut both, &second.rivals);
        for visit in &mut both.visits {
            let theirs = second
                .visit(visit.pool)
                .map_or(self.own_before_visit(visit.pool), |theirs| theirs.own);
            visit.own = visit.own.max(theirs);
        }
        both
    }

    fn own_before_visit(&self, pool: usize) -> Work {
        if self.rivals.is_some() { Work(0) } else { self.pools[pool].1 }
    }

    fn add_rivals(&self, label: &mut Label, more: &Rows) {
        let Some(rivals) = self.rivals else { return };
        let mut rows = std::mem::take(&mut label.rivals);
        for rival in rivals.members(more, Side::Same, &rows) {
            let visit = label.visit_mut(self.dag.pool(rival), Work(0));
            visit.own = visit.own + Work::of(self.dag.wcet(rival));
        }
        rows.resize(rows.len().max(more.len()), 0);
        rows.iter_mut().zip(more).for_each(|(own, more)| *own |= more);
        label.rivals = rows;
    }
}
