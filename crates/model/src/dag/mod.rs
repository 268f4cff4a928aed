//! The graph of one task.

mod choice;

use std::sync::Arc;

use self::choice::in_proportion;
pub use self::choice::{Choice, Variant};

use crate::adjacency::Adjacency;
use crate::branching::{Branching, Shape};
use crate::limits::{MAX_EDGES, MAX_NODES, MAX_POOLS, MAX_SECTIONS, MAX_TIME, MAX_WORK};
use crate::{Branch, Conditional, Error, NodeId, Section, Ticks};

/// A directed acyclic graph with a worst-case execution time (WCET) on each node.
///
/// Methods that take a [`NodeId`] expect one of this DAG's own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dag {
    wcets: Vec<Ticks>,
    adjacency: Adjacency,
    order: Vec<NodeId>,
    starts: Vec<Ticks>,
    work: Ticks,
    span: Ticks,
    branching: Option<Box<Branching>>,
    /// By node, or empty if all are in pool 0.
    pools: Vec<u8>,
    /// Those above 0, sorted by their edges.
    delays: Vec<((NodeId, NodeId), Ticks)>,
    /// Sorted by their nodes.
    sections: Vec<Section>,
    /// Sorted.
    non_preemptive: Vec<NodeId>,
    /// Sorted.
    spin_locks: Vec<Arc<str>>,
    /// Sorted by their nodes.
    choices: Vec<(NodeId, Choice)>,
}

impl Dag {
    /// Builds a DAG whose edges are `(from, to)` positions in `wcets`. A repeated edge counts once.
    pub fn new(
        wcets: impl IntoIterator<Item = Ticks>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let wcets: Vec<Ticks> = wcets.into_iter().collect();
        let work = checked_work(&wcets)?;
        let edges = distinct_edges(edges.into_iter().collect(), wcets.len())?;
        let mut dag = Self {
            adjacency: Adjacency::new(wcets.len(), &edges),
            order: Vec::with_capacity(wcets.len()),
            starts: vec![Ticks::ZERO; wcets.len()],
            wcets,
            work,
            span: Ticks::ZERO,
            branching: None,
            pools: Vec::new(),
            delays: Vec::new(),
            sections: Vec::new(),
            non_preemptive: Vec::new(),
            spin_locks: Vec::new(),
            choices: Vec::new(),
        };
        // Most DAGs are numbered along their edges, and need no search for an order.
        if edges.iter().all(|(from, to)| from < to) {
            dag.order.extend(dag.nodes());
            for &(from, to) in &edges {
                dag.starts[to] = dag.starts[to].max(dag.earliest_finish(NodeId(from as u32)));
            }
        } else {
            dag.sort_topologically()?;
        }
        dag.span = dag.nodes().map(|node| dag.earliest_finish(node)).fold(Ticks::ZERO, Ticks::max);
        Ok(dag)
    }

    /// The same DAG with these conditionals, each the `(begin, end)` positions of its two nodes.
    ///
    /// A begin has at least two successors, and each of those begins a branch. Branches are
    /// disjoint and not empty; the only edge into one is that from the begin, and every edge out of
    /// one goes to the end.
    pub fn with_conditionals(
        self,
        pairs: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let pairs = distinct_edges(pairs.into_iter().collect(), self.node_count())?;
        let pairs: Vec<_> = pairs
            .into_iter()
            .map(|(begin, end)| (NodeId(begin as u32), NodeId(end as u32)))
            .collect();
        let repeated = pairs.windows(2).find(|two| two[0].0 == two[1].0).map(|two| &two[0]);
        if let Some(&(begin, _)) =
            repeated.or(pairs.iter().find(|&&(begin, _)| self.successors(begin).len() < 2))
        {
            return Err(Error::Nesting(begin));
        }
        let shape = Shape {
            order: &self.order,
            wcets: &self.wcets,
            predecessors: &|node| self.predecessors(node),
        };
        let branching = (!pairs.is_empty()).then(|| Branching::new(&shape, &pairs).map(Box::new));
        Ok(Self { branching: branching.transpose().map_err(Error::Nesting)?, ..self })
    }

    /// The same graph with other WCETs. A hold stays within its node's WCET, and one that filled the node still does.
    /// A node's WCETs on other pools change in proportion.
    pub fn with_wcets(&self, mut wcet: impl FnMut(NodeId) -> Ticks) -> Result<Self, Error> {
        self.with_changed_wcets(|node, _, old| match self.wcet(node) {
            own if own == old => wcet(node),
            own => in_proportion(old, wcet(node), own),
        })
    }

    /// The same, where `change` gets each node with a pool that it may use, and its WCET there.
    pub fn with_changed_wcets(
        &self,
        mut change: impl FnMut(NodeId, usize, Ticks) -> Ticks,
    ) -> Result<Self, Error> {
        let wcet = |node| change(node, self.pool(node), self.wcet(node));

        let edges = self.edges().map(|(from, to)| (from.index(), to.index()));
        let pairs =
            self.conditionals().iter().map(|choice| (choice.begin.index(), choice.end.index()));
        let dag = Self::new(self.nodes().map(wcet), edges)?.with_conditionals(pairs)?;
        let refitted = |section: &Section| {
            let fills_node = section.hold == self.wcet(section.node);
            (
                section.node.index(),
                section.lock.clone(),
                if fills_node { MAX_TIME } else { section.hold },
            )
        };
        Self {
            pools: self.pools.clone(),
            delays: self.delays.clone(),
            non_preemptive: self.non_preemptive.clone(),
            spin_locks: self.spin_locks.clone(),
            ..dag
        }
        .with_sections(self.sections.iter().map(refitted))?
        .with_variants_of(&self.choices, |node, variant| {
            for (hold, section) in variant.holds.iter_mut().zip(self.sections_of(node)) {
                if *hold == variant.wcet || section.hold == self.wcet(node) {
                    *hold = MAX_TIME;
                }
            }
            variant.wcet = change(node, variant.pool, variant.wcet);
        })
    }

    /// The same DAG with each tick cut into this many parts.
    pub(crate) fn in_finer_ticks(&self, parts: u64) -> Result<Self, Error> {
        let dag = self.with_wcets(|node| self.wcet(node).in_finer_ticks(parts))?;
        let finer = |section: &Section| {
            (section.node.index(), section.lock.clone(), section.hold.in_finer_ticks(parts))
        };
        dag.with_sections(self.sections.iter().map(finer))?
            .with_delays(|from, to| self.delay(from, to).in_finer_ticks(parts))?
            .with_variants_of(&self.choices, |_, Variant { wcet, holds, .. }| {
                holds.iter_mut().chain([wcet]).for_each(|time| *time = time.in_finer_ticks(parts));
            })
    }

    /// The same DAG with these requests for locks, each a node's position, the lock's name and the hold.
    /// A hold is cut to its node's WCET, and a node with no work asks for nothing.
    pub fn with_sections(
        self,
        requests: impl IntoIterator<Item = (usize, Arc<str>, Ticks)>,
    ) -> Result<Self, Error> {
        let mut sections = Vec::new();
        for (node, lock, hold) in requests {
            let wcet = *self.wcets.get(node).ok_or(Error::UnknownNode(node))?;
            if wcet > Ticks::ZERO {
                sections.push(Section {
                    node: NodeId(node as u32),
                    lock,
                    hold: hold.clamp(Ticks::new(1), wcet),
                });
            }
        }
        if sections.len() > MAX_SECTIONS {
            return Err(Error::SectionCount(sections.len()));
        }
        sections.sort_by_key(|section| section.node);
        Ok(Self { sections, ..self })
    }

    /// The same DAG with another hold for each request. Those on other pools change in proportion.
    pub fn with_holds(self, mut hold: impl FnMut(&Section) -> Ticks) -> Result<Self, Error> {
        let requests: Vec<_> = self
            .sections
            .iter()
            .map(|section| (section.node.index(), section.lock.clone(), hold(section)))
            .collect();
        let changed = self.clone().with_sections(requests.iter().cloned())?;
        changed.with_variants_of(&self.choices, |node, variant| {
            let first = self.sections.partition_point(|section| section.node < node);
            for (position, hold) in (first..).zip(&mut variant.holds) {
                *hold = in_proportion(*hold, requests[position].2, self.sections[position].hold);
            }
        })
    }

    /// The same DAG, in which just the locks of these names are spin locks.
    #[must_use]
    pub fn with_spin_locks(self, mut spins: impl FnMut(&str) -> bool) -> Self {
        let locks = self.sections.iter().map(|section| section.lock.clone());
        let mut spin_locks: Vec<_> = locks.filter(|lock| spins(lock)).collect();
        spin_locks.sort_unstable();
        spin_locks.dedup();
        Self { spin_locks, ..self }
    }

    /// Whether some request is for a lock that is no spin lock.
    pub fn has_mutexes(&self) -> bool {
        self.sections.iter().any(|section| !self.spins(section))
    }

    /// Whether the request is for a spin lock: neither its holder nor a waiter is preempted, and waiters take turns.
    pub fn spins(&self, section: &Section) -> bool {
        self.spin_locks.binary_search(&section.lock).is_ok()
    }

    /// The same DAG, in which just these nodes keep their processors once they have started.
    #[must_use]
    pub fn with_non_preemptive(self, mut keeps: impl FnMut(NodeId) -> bool) -> Self {
        Self { non_preemptive: self.nodes().filter(|&node| keeps(node)).collect(), ..self }
    }

    /// All requests for locks, sorted by their nodes.
    #[inline]
    pub fn sections(&self) -> &[Section] {
        &self.sections
    }

    /// The requests of one node.
    pub fn sections_of(&self, node: NodeId) -> &[Section] {
        let rest = &self.sections[self.sections.partition_point(|section| section.node < node)..];
        &rest[..rest.partition_point(|section| section.node == node)]
    }

    /// The nodes that are not preempted, even in a pool that preempts. They are sorted.
    pub fn non_preemptive_nodes(&self) -> &[NodeId] {
        &self.non_preemptive
    }

    /// Whether the node can be preempted, if its pool preempts.
    #[inline]
    pub fn is_preemptive(&self, node: NodeId) -> bool {
        self.non_preemptive.is_empty() || self.non_preemptive.binary_search(&node).is_err()
    }

    /// The same DAG with each node in the pool at this position among its set's pools, and no other choice.
    pub fn with_pools(self, pool: impl FnMut(NodeId) -> usize) -> Result<Self, Error> {
        const { assert!(MAX_POOLS == u8::MAX as usize + 1) };
        let narrowed = |pool: usize| u8::try_from(pool).map_err(|_| Error::UnknownPool(pool));
        let mut pools: Vec<u8> = self.nodes().map(pool).map(narrowed).collect::<Result<_, _>>()?;
        if pools.iter().all(|&pool| pool == 0) {
            pools.clear();
        }
        Ok(Self { pools, choices: Vec::new(), ..self })
    }

    /// The same DAG with a delay on each edge: its head becomes ready up to that long after its tail
    /// has ended. A delay takes no processor, and counts towards neither the work nor the span.
    pub fn with_delays(
        self,
        mut delay: impl FnMut(NodeId, NodeId) -> Ticks,
    ) -> Result<Self, Error> {
        let all = self.edges().map(|(from, to)| ((from, to), delay(from, to)));
        let delays: Vec<_> = all.filter(|&(_, delay)| delay > Ticks::ZERO).collect();
        if let Some(&(_, delay)) = delays.iter().find(|&&(_, delay)| delay > MAX_TIME) {
            return Err(Error::TimeTooLong(delay));
        }
        if delays.iter().map(|(_, delay)| u128::from(delay.get())).sum::<u128>()
            > MAX_WORK.get().into()
        {
            return Err(Error::TooMuchDelay);
        }
        Ok(Self { delays, ..self })
    }

    /// The position of the node's pool.
    #[inline]
    pub fn pool(&self, node: NodeId) -> usize {
        self.pools.get(node.index()).map_or(0, |&pool| pool.into())
    }

    pub(crate) fn last_pool(&self) -> usize {
        self.pools.iter().max().map_or(0, |&pool| pool.into())
    }

    /// The longest delay of an edge.
    pub fn delay(&self, from: NodeId, to: NodeId) -> Ticks {
        let found = self.delays.binary_search_by_key(&(from, to), |&(edge, _)| edge);
        found.map_or(Ticks::ZERO, |position| self.delays[position].1)
    }

    /// Whether any edge has a delay.
    #[inline]
    pub fn has_delays(&self) -> bool {
        !self.delays.is_empty()
    }

    /// The choices between branches, sorted by their begins.
    pub fn conditionals(&self) -> &[Conditional] {
        self.branching.as_ref().map_or(&[], |branching| &branching.conditionals)
    }

    /// The branches of all conditionals, each after any that holds it.
    pub fn branches(&self) -> &[Branch] {
        self.branching.as_ref().map_or(&[], |branching| &branching.branches)
    }

    /// The position in [`branches`](Self::branches) of the innermost one that holds the node.
    #[inline]
    pub fn branch_of(&self, node: NodeId) -> Option<usize> {
        self.branching.as_ref()?.branch_of[node.index()]
    }

    /// The most work that one job does. Without conditionals, that is [`work`](Self::work).
    pub fn heaviest_job(&self) -> Ticks {
        self.branching.as_ref().map_or(self.work, |branching| branching.heaviest_job)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.wcets.len()
    }

    /// The number of distinct edges.
    pub fn edge_count(&self) -> usize {
        self.adjacency.edge_count()
    }

    /// All nodes, by index.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.wcets.len() as u32).map(NodeId)
    }

    /// All edges as `(from, to)`, sorted.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.nodes().flat_map(|from| self.successors(from).iter().map(move |&to| (from, to)))
    }

    /// The node's WCET.
    #[inline]
    pub fn wcet(&self, node: NodeId) -> Ticks {
        self.wcets[node.index()]
    }

    /// The nodes that wait directly for this one, sorted.
    #[inline]
    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        self.adjacency.successors(node)
    }

    /// The nodes that this one directly waits for, sorted.
    #[inline]
    pub fn predecessors(&self, node: NodeId) -> &[NodeId] {
        self.adjacency.predecessors(node)
    }

    /// All nodes, each after its predecessors.
    pub fn topological_order(&self) -> &[NodeId] {
        &self.order
    }

    /// When the node starts if every node runs for its WCET as soon as it is ready.
    #[inline]
    pub fn earliest_start(&self, node: NodeId) -> Ticks {
        self.starts[node.index()]
    }

    /// When the node ends if every node runs for its WCET as soon as it is ready.
    #[inline]
    pub fn earliest_finish(&self, node: NodeId) -> Ticks {
        Ticks::new(self.earliest_start(node).get() + self.wcet(node).get())
    }

    /// `C`, the sum of the WCETs, over all branches; at least 1.
    pub fn work(&self) -> Ticks {
        self.work
    }

    /// `L`, the length of the longest path.
    pub fn span(&self) -> Ticks {
        self.span
    }

    /// A path of length [`span`](Self::span), from a source to a sink.
    pub fn longest_path(&self) -> Vec<NodeId> {
        let last = self.nodes().find(|&node| {
            self.successors(node).is_empty() && self.earliest_finish(node) == self.span
        });
        let mut path: Vec<NodeId> = std::iter::successors(last, |&node| {
            let start = self.earliest_start(node);
            self.predecessors(node).iter().copied().find(|&p| self.earliest_finish(p) == start)
        })
        .collect();
        path.reverse();
        path
    }

    /// For each node, by index, the most edges on a path from a source to it.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.node_count()];
        for &node in &self.order {
            let below = self.predecessors(node).iter().map(|p| depths[p.index()] + 1).max();
            depths[node.index()] = below.unwrap_or(0);
        }
        depths
    }

    /// Kahn's algorithm: fills `order` and `starts`.
    fn sort_topologically(&mut self) -> Result<(), Error> {
        let mut waiting: Vec<usize> = self.nodes().map(|v| self.predecessors(v).len()).collect();
        self.order.extend(self.nodes().filter(|node| waiting[node.index()] == 0));
        let mut done = 0;
        while let Some(&node) = self.order.get(done) {
            done += 1;
            let finish = self.earliest_finish(node);
            for &next in self.adjacency.successors(node) {
                self.starts[next.index()] = self.starts[next.index()].max(finish);
                waiting[next.index()] -= 1;
                if waiting[next.index()] == 0 {
                    self.order.push(next);
                }
            }
        }
        if done < self.node_count() { Err(Error::Cycle(self.cycle(&waiting))) } else { Ok(()) }
    }

    /// A node that still waits has a predecessor that waits too, so walking back must repeat.
    fn cycle(&self, waiting: &[usize]) -> Vec<NodeId> {
        let stuck = |node: &NodeId| waiting[node.index()] > 0;
        let mut seen_at = vec![None; self.node_count()];
        let mut walk = Vec::new();
        let mut current = self.nodes().find(stuck);
        while let Some(node) = current {
            if let Some(first_visit) = seen_at[node.index()] {
                walk.drain(..first_visit);
                break;
            }
            seen_at[node.index()] = Some(walk.len());
            walk.push(node);
            current = self.predecessors(node).iter().copied().find(stuck);
        }
        walk.reverse();
        walk.rotate_right(1);
        walk
    }
}

fn checked_work(wcets: &[Ticks]) -> Result<Ticks, Error> {
    if !(1..=MAX_NODES).contains(&wcets.len()) {
        return Err(Error::NodeCount(wcets.len()));
    }
    let mut work = 0;
    for &wcet in wcets {
        if wcet > MAX_TIME {
            return Err(Error::TimeTooLong(wcet));
        }
        work += wcet.get();
        if work > MAX_WORK.get() {
            return Err(Error::TooMuchWork);
        }
    }
    if work == 0 { Err(Error::NoWork) } else { Ok(Ticks::new(work)) }
}

fn distinct_edges(
    mut edges: Vec<(usize, usize)>,
    nodes: usize,
) -> Result<Vec<(usize, usize)>, Error> {
    if let Some(node) = edges.iter().map(|&(a, b)| a.max(b)).find(|&node| node >= nodes) {
        return Err(Error::UnknownNode(node));
    }
    // One number compares without a branch.
    let key = |&(from, to): &(usize, usize)| (from as u64) << 32 | to as u64;
    if !edges.is_sorted_by(|a, b| key(a) < key(b)) {
        edges.sort_unstable_by_key(key);
        edges.dedup();
    }
    if edges.len() > MAX_EDGES { Err(Error::EdgeCount(edges.len())) } else { Ok(edges) }
}
