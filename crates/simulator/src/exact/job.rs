//! Every state of one job, and where one tick on some processors can take it.
//!
//! Execution times are decided late: a node may end when it becomes ready, or after any tick in
//! which it ran, and must end at its WCET.

use dagrta_model::{Dag, NodeId};
use rustc_hash::FxHashSet;

use super::limits::{MAX_JOB_STATES, Numbered, within};
use crate::Error;

/// The number of the state in which every node is done.
pub(super) const FINISHED: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Node {
    Done,
    Blocked,
    /// May run for this many more ticks.
    Ready(u32),
    /// Within a tick only: has just run or become ready, and may end now or run this much more.
    Undecided(u32),
}

pub(super) type State = Vec<Node>;

pub(super) struct JobGraph<'a> {
    dag: &'a Dag,
    /// Under the ranked scheduler, each node's rank.
    ranks: Option<&'a [u32]>,
    /// Nodes with the same WCET and neighbours. Swapping them changes nothing.
    interchangeable: Vec<Vec<usize>>,
    states: Numbered<State>,
    pub starts: Vec<u32>,
    /// For each state, and each number of processors that it can use, the next states.
    pub next: Vec<Vec<Vec<u32>>>,
}

impl<'a> JobGraph<'a> {
    pub(super) fn new(
        dag: &'a Dag,
        processors: usize,
        ranks: Option<&'a [u32]>,
    ) -> Result<Self, Error> {
        let interchangeable = if ranks.is_some() { Vec::new() } else { interchangeable(dag) };
        let mut graph = Self {
            dag,
            ranks,
            interchangeable,
            states: Numbered::default(),
            starts: Vec::new(),
            next: Vec::new(),
        };
        let mut visited = 0;
        graph.states.insert(vec![Node::Done; dag.node_count()]);
        graph.starts = graph.number_all(graph.releases(&mut visited)?);
        while let Some(state) = graph.states.get_index(graph.next.len()) {
            let mut next = vec![vec![graph.next.len() as u32]];
            let mut ran = vec![state.clone()];
            for _ in 0..processors.min(ready_count(state)) {
                ran = graph.run_one_more(&ran, &mut visited)?;
                next.push(graph.number_all(graph.decide(ran.clone(), &mut visited)?));
            }
            graph.next.push(next);
        }
        Ok(graph)
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    /// All states, each after those that it can reach by running.
    pub(super) fn by_work_left(&self) -> Vec<u32> {
        let work_left = |(node, state): (NodeId, &Node)| match *state {
            Node::Done => 0,
            Node::Blocked => self.dag.wcet(node).get(),
            Node::Ready(left) | Node::Undecided(left) => left.into(),
        };
        let mut states: Vec<u32> = (0..self.len() as u32).collect();
        states.sort_by_cached_key(|&s| {
            self.dag.nodes().zip(&self.states[s as usize]).map(work_left).sum::<u64>()
        });
        states
    }

    /// A way, with real node ids, to run `used` nodes and arrive at the state numbered `target`.
    /// `from` is `None` for a job released in this tick. Returns the nodes run and the new state.
    pub(super) fn find_move(
        &self,
        from: Option<&State>,
        used: usize,
        target: u32,
    ) -> Option<(Vec<NodeId>, State)> {
        let origins =
            from.map_or_else(|| self.releases(&mut 0).ok(), |state| Some(vec![state.clone()]))?;
        for origin in origins {
            // Every origin was explored within the limit before, so none can pass it now.
            let chosen = (0..used).try_fold(vec![origin], |ran, _| self.run_one_more(&ran, &mut 0));
            for ran in chosen.ok()? {
                let mut ends = self.decide(vec![ran.clone()], &mut 0).ok()?.into_iter();
                if let Some(end) =
                    ends.find(|end| self.canonical(end) == self.states[target as usize])
                {
                    let nodes =
                        self.dag.nodes().filter(|v| matches!(ran[v.index()], Node::Undecided(_)));
                    return Some((nodes.collect(), end));
                }
            }
        }
        None
    }

    fn releases(&self, visited: &mut usize) -> Result<Vec<State>, Error> {
        self.decide(vec![vec![Node::Blocked; self.dag.node_count()]], visited)
    }

    /// Every way to give one more ready node a processor.
    fn run_one_more(&self, states: &[State], visited: &mut usize) -> Result<Vec<State>, Error> {
        let mut seen = FxHashSet::default();
        let mut results = Vec::new();
        for state in states {
            let ready = (0..state.len()).filter(|&index| matches!(state[index], Node::Ready(_)));
            let rank = |index: usize| self.ranks.map(|ranks| ranks[index]);
            let highest = ready.map(rank).min().flatten();
            for (index, node) in
                state.iter().enumerate().filter(|&(index, _)| rank(index) == highest)
            {
                let Node::Ready(left) = *node else { continue };
                let mut ran = state.clone();
                ran[index] = Node::Undecided(left - 1);
                if self.is_new(&ran, &mut seen, visited)? {
                    results.push(ran);
                }
            }
        }
        Ok(results)
    }

    /// Every way for undecided nodes to end or go on, and for the nodes that this unblocks.
    fn decide(&self, mut pending: Vec<State>, visited: &mut usize) -> Result<Vec<State>, Error> {
        let mut seen = FxHashSet::default();
        let mut decided = Vec::new();
        while let Some(mut state) = pending.pop() {
            if let Some(firsts) = self.open_choice(&state) {
                pending.extend(
                    firsts.iter().map(|&first| self.with_only_branch(&state, firsts, first)),
                );
                continue;
            }
            self.unblock(&mut state);
            if !self.is_new(&state, &mut seen, visited)? {
                continue;
            }
            let undecided = state.iter().enumerate().find_map(|(index, node)| match *node {
                Node::Undecided(left) => Some((index, left)),
                _ => None,
            });
            let Some((index, left)) = undecided else {
                decided.push(state);
                continue;
            };
            if left > 0 {
                state[index] = Node::Ready(left);
                pending.push(state.clone());
            }
            state[index] = Node::Done;
            pending.push(state);
        }
        Ok(decided)
    }

    /// The first nodes of the branches of a conditional that has begun, if none is chosen yet.
    fn open_choice(&self, state: &State) -> Option<&'a [NodeId]> {
        let begun = self
            .dag
            .conditionals()
            .iter()
            .filter(|choice| state[choice.begin.index()] == Node::Done);
        let mut firsts = begun.map(|choice| self.dag.successors(choice.begin));
        firsts.find(|firsts| firsts.iter().all(|first| state[first.index()] == Node::Blocked))
    }

    fn with_only_branch(&self, state: &State, firsts: &[NodeId], chosen: NodeId) -> State {
        let dag = self.dag;
        let is_skipped = |node: NodeId| {
            let outer = |&branch: &usize| {
                dag.branch_of(dag.conditionals()[dag.branches()[branch].conditional].begin)
            };
            let mut around = std::iter::successors(dag.branch_of(node), outer)
                .map(|branch| dag.branches()[branch].first);
            around.any(|first| first != chosen && firsts.contains(&first))
        };
        dag.nodes()
            .map(|node| if is_skipped(node) { Node::Done } else { state[node.index()] })
            .collect()
    }

    fn unblock(&self, state: &mut State) {
        for node in self.dag.nodes() {
            let is_done = |before: &NodeId| state[before.index()] == Node::Done;
            if state[node.index()] == Node::Blocked
                && self.dag.predecessors(node).iter().all(is_done)
            {
                state[node.index()] = Node::Undecided(self.dag.wcet(node).get() as u32);
            }
        }
    }

    fn is_new(
        &self,
        state: &State,
        seen: &mut FxHashSet<State>,
        visited: &mut usize,
    ) -> Result<bool, Error> {
        *visited += 1;
        within(*visited, MAX_JOB_STATES, "states of one job")?;
        Ok(seen.insert(self.canonical(state)))
    }

    fn canonical(&self, state: &State) -> State {
        let mut canonical = state.clone();
        for group in &self.interchangeable {
            let mut members: Vec<Node> = group.iter().map(|&index| state[index]).collect();
            members.sort_unstable();
            group.iter().zip(members).for_each(|(&index, node)| canonical[index] = node);
        }
        canonical
    }

    fn number_all(&mut self, states: Vec<State>) -> Vec<u32> {
        states.iter().map(|state| self.states.insert_full(self.canonical(state)).0 as u32).collect()
    }
}

fn ready_count(state: &State) -> usize {
    state.iter().filter(|node| matches!(node, Node::Ready(_))).count()
}

fn interchangeable(dag: &Dag) -> Vec<Vec<usize>> {
    let begins = |node| dag.conditionals().iter().any(|choice| choice.begin == node);
    let role = |&node: &NodeId| {
        (dag.wcet(node), dag.predecessors(node), dag.successors(node), begins(node))
    };
    let mut nodes: Vec<NodeId> = dag.nodes().collect();
    nodes.sort_by_key(role);
    let groups = nodes.chunk_by(|a, b| role(a) == role(b)).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|node| node.index()).collect()).collect()
}
