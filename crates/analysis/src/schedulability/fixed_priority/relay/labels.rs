//! Labels. Each stands for some paths to a node, and is at least as bad as any of them.

use dagrta_model::{Dag, NodeId, Section, Ticks};
use smallvec::SmallVec;

use super::rivals::{Rivals, Rows, Side};
use crate::arithmetic::{Rate, Time, Work};

/// The most labels for a node of a small DAG, and for one of a larger DAG with [`Rivals`].
const MOST_LABELS: [usize; 2] = [8, 2];
const NODES_OF_SMALL_DAG: usize = 250;

pub(super) struct Label {
    /// The first node is ready by then.
    pub base: Time,
    /// `ℓ + B`: the WCETs, the delays between them, and the blocking.
    pub length: Time,
    /// The pools on which it has work, in their order.
    pub visits: SmallVec<[Visit; 2]>,
    pub rivals: Rows,
    /// The locks that it asks for, in their order.
    pub requests: Vec<Request>,
    /// `Σ K_λ`, as far as it has been found.
    pub waited_for_locks: Time,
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

/// A label's requests for one lock.
#[derive(Clone)]
pub(super) struct Request {
    /// Its position among the locks that the task uses.
    pub lock: usize,
    pub count: i64,
    /// The job's nodes that use the lock, and are unordered with one that asks. They are sorted.
    pub rivals: Vec<NodeId>,
    /// Their holds of it.
    pub own: Work,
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

/// A derived one would copy the lists item by item.
impl Clone for Label {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self {
            visits: SmallVec::from_slice(&self.visits),
            rivals: Rows::from_slice(&self.rivals),
            requests: if self.requests.is_empty() { Vec::new() } else { self.requests.clone() },
            ..*self
        }
    }
}

impl Label {
    /// Of no nodes.
    pub(super) fn from(base: Time, blocking: Time) -> Self {
        Self {
            base,
            length: blocking,
            requests: Vec::new(),
            waited_for_locks: Time(0),
            visits: SmallVec::new(),
            rivals: Rows::new(),
            origin: Origin::Arrival,
        }
    }

    #[inline]
    pub(super) fn visit(&self, pool: usize) -> Option<&Visit> {
        self.visits.iter().find(|visit| visit.pool == pool)
    }

    #[inline]
    fn visit_mut(&mut self, pool: usize, own_if_new: Work) -> &mut Visit {
        let position = self.visits.iter().take_while(|visit| visit.pool < pool).count();
        if self.visits.get(position).is_none_or(|visit| visit.pool != pool) {
            self.visits.insert(position, Visit { pool, own: own_if_new, ..Visit::default() });
        }
        &mut self.visits[position]
    }

    fn unhindered_end(&self) -> Time {
        self.base + self.length
    }

    /// An earlier base is as bad as a later one, if the label is longer by as much.
    #[inline]
    fn covers(&self, other: &Self) -> bool {
        let has = |theirs: &Visit| {
            self.visit(theirs.pool)
                .is_some_and(|own| own.nodes >= theirs.nodes && own.cold >= theirs.cold)
        };
        let asks = |theirs: &Request| {
            let own = self
                .requests
                .binary_search_by_key(&theirs.lock, |own| own.lock)
                .map(|at| &self.requests[at]);
            own.is_ok_and(|own| {
                own.count >= theirs.count
                    && theirs.rivals.iter().all(|rival| own.rivals.binary_search(rival).is_ok())
            })
        };
        let own_rivals = self.rivals.iter().chain(std::iter::repeat(&0));
        self.length >= other.length
            && self.unhindered_end() >= other.unhindered_end()
            && other.rivals.iter().zip(own_rivals).all(|(theirs, own)| theirs & !own == 0)
            && other.visits.iter().all(has)
            && other.requests.iter().all(asks)
    }
}

/// Makes the labels of one task.
pub(super) struct Labelling<'a> {
    pub dag: &'a Dag,
    /// Without them, all of the job's work on a pool counts, but for the path's own.
    pub rivals: Option<&'a Rivals>,
    /// By pool: its processors, and the job's work there.
    pub pools: Vec<(Rate, Work)>,
    /// The locks that the task uses, sorted by name, each with the task's requests for it.
    pub locks: Vec<Vec<&'a Section>>,
}

impl Labelling<'_> {
    /// The label's paths, each followed by `node`.
    #[inline]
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
        // A node's rivals are all on its own pool.
        let more_own = self.rivals.map(|rivals| rivals.add_to(&mut longer.rivals, node, self.dag));
        let visit = longer.visit_mut(pool, self.own_before_visit(pool));
        visit.nodes += 1;
        visit.cold += i64::from(!is_handed_processor);
        match more_own {
            Some(more) => visit.own = visit.own + more,
            None => {
                visit.own = visit.own - Work::of(wcet);
                visit.waited = (visit.waited - Time::of(wcet)).max(Time(0));
            }
        }
        for section in self.dag.sections_of(node) {
            let lock = self.locks.partition_point(|sections| sections[0].lock < section.lock);
            let users = self.locks[lock].iter().map(|other| other.node);
            let unordered = users.filter(|&other| {
                other != node && self.rivals.is_none_or(|rivals| rivals.are_unordered(node, other))
            });
            self.request_mut(&mut longer, lock, unordered).count += 1;
        }
        longer
    }

    /// The label's requests for a lock, with more rivals for it.
    fn request_mut<'b>(
        &self,
        label: &'b mut Label,
        lock: usize,
        rivals: impl Iterator<Item = NodeId>,
    ) -> &'b mut Request {
        let position = label.requests.partition_point(|request| request.lock < lock);
        if label.requests.get(position).is_none_or(|request| request.lock != lock) {
            label
                .requests
                .insert(position, Request { lock, count: 0, rivals: Vec::new(), own: Work(0) });
        }
        let request = &mut label.requests[position];
        request.rivals.extend(rivals);
        request.rivals.sort();
        request.rivals.dedup();
        let holds = self.locks[lock]
            .iter()
            .filter(|section| request.rivals.binary_search(&section.node).is_ok());
        request.own = holds.fold(Work(0), |sum, section| sum + Work::of(section.hold));
        request
    }

    /// Whether an edge stays on its pool, with no delay.
    pub(super) fn is_one_leg(&self, from: NodeId, to: NodeId) -> bool {
        self.dag.pool(from) == self.dag.pool(to) && self.dag.delay(from, to) == Ticks::ZERO
    }

    /// Adds a label to those of a node. If they grow too many, the mildest is merged into another.
    #[inline]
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
        label
            .visits
            .iter()
            .fold(label.unhindered_end() + label.waited_for_locks, |sum, visit| sum + wait(visit))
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
        for theirs in &second.requests {
            let request = self.request_mut(&mut both, theirs.lock, theirs.rivals.iter().copied());
            request.count = request.count.max(theirs.count);
        }
        both.waited_for_locks = both.waited_for_locks.max(second.waited_for_locks);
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
