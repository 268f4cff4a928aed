//! Every state of one task, and where a tick with some processors of each pool can take it.
//!
//! Times are decided late: a jitter or delay may end at any instant up to its most, and a node when
//! it becomes ready or after any tick in which it ran.

use dagrta_model::{Dag, NodeId, Task};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::exact::limits::{MAX_JOB_STATES, Numbered, within};
use crate::setup::{Setup, mark_skipped};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// The delays of its edges may hold it for this many more ticks.
    Blocked(u64),
    /// May run for this many more ticks.
    Ready(u64, Locking),
    /// Within an instant only: may end now, or run this much more.
    Undecided(u64, Locking),
    Done,
}

/// Where a node stands with its requests, which go by their positions among its own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Locking {
    /// A bit for each that it has made.
    pub asked: u8,
    pub phase: Phase,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    #[default]
    Free,
    Waiting(u8),
    /// For at most this many more ticks of its execution.
    Holding(u8, u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Job {
    age: u64,
    /// What is left of its jitter, unless that has ended.
    jitter: Option<u64>,
    /// A bit for each node of a branch that it leaves out.
    skipped: u64,
    nodes: Vec<Node>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    until_next_arrival: u64,
    /// Oldest first.
    jobs: Vec<Job>,
}

/// A node, after the position of its job among the unfinished ones.
pub(super) type Place = (usize, NodeId);

/// What a state asks of one pool.
#[derive(Clone, Default)]
pub(super) struct Claims {
    /// Started, and not to be preempted.
    pub kept: Vec<Place>,
    pub others: Vec<Place>,
    /// For each of `others`.
    pub lockings: Vec<Locking>,
}

/// A ready node after the processors and the locks have been handed out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Dispatched {
    pub place: Place,
    pub locking: Locking,
    pub runs: bool,
}

/// One tick, and the instant after it.
pub(super) struct Move {
    pub ran: Vec<Place>,
    pub has_arrival: bool,
    pub jobs_ended: usize,
    /// The longest response time among those jobs.
    pub response: u64,
    /// That of the oldest job that goes on.
    pub age: u64,
    /// The nodes with deadlines of their own that end, each with its job's age.
    pub ended: Vec<(NodeId, u64)>,
    pub to: u32,
}

/// State 0 has no job, and one may arrive.
pub(super) struct TaskStates<'a> {
    setup: &'a Setup<'a>,
    rank: usize,
    task: &'a Task,
    new_jobs: Vec<Job>,
    states: Numbered<State>,
    /// By state and pool.
    pub claims: Vec<Vec<Claims>>,
    /// By state and shares, a position in `moves`.
    known: FxHashMap<(u32, Vec<usize>), usize>,
    /// Likewise by state and the nodes that run, each with where it then stands.
    dispatched: FxHashMap<(u32, Vec<Dispatched>), usize>,
    pub moves: Vec<Vec<Move>>,
    /// By node: its latest end in any move so far, from its job's arrival.
    pub node_responses: Vec<u64>,
    visited: usize,
}

impl<'a> TaskStates<'a> {
    pub(super) fn new(setup: &'a Setup, rank: usize) -> Result<Self, Error> {
        let task = setup.tasks[rank];
        let nodes = vec![Node::Blocked(0); task.dag().node_count()];
        let new_job = |skipped| Job {
            age: 0,
            jitter: Some(task.jitter().get()),
            skipped,
            nodes: nodes.clone(),
        };
        let new_jobs = skipped_nodes(task.dag())?.into_iter().map(new_job).collect();
        within(
            task.dag().nodes().map(|node| task.dag().sections_of(node).len()).max().unwrap_or(0),
            u8::BITS as usize,
            "requests for locks in a node",
        )?;
        let node_responses = vec![0; task.dag().node_count()];
        let (states, claims, known, dispatched, moves) = Default::default();
        let mut all = Self {
            setup,
            rank,
            task,
            new_jobs,
            states,
            claims,
            known,
            dispatched,
            moves,
            node_responses,
            visited: 0,
        };
        all.number(State::default());
        Ok(all)
    }

    /// The position in [`Self::moves`] of those in which it gets `shares` of each pool, beyond the
    /// processors that it keeps.
    pub(super) fn find_moves(&mut self, state: u32, shares: Vec<usize>) -> Result<usize, Error> {
        let key = (state, shares);
        if let Some(&position) = self.known.get(&key) {
            return Ok(position);
        }
        let before = self.states[state as usize].clone();
        let position = self.add_moves(&before, self.choices(state, &key.1)?)?;
        self.known.insert(key, position);
        Ok(position)
    }

    /// Likewise, of those after this dispatch of all its ready nodes.
    pub(super) fn find_moves_after(
        &mut self,
        state: u32,
        nodes: Vec<Dispatched>,
    ) -> Result<usize, Error> {
        let key = (state, nodes);
        if let Some(&position) = self.dispatched.get(&key) {
            return Ok(position);
        }
        let mut before = self.states[state as usize].clone();
        for &Dispatched { place: (job, node), locking, .. } in &key.1 {
            if let Node::Ready(_, own) = &mut before.jobs[job].nodes[node.index()] {
                *own = locking;
            }
        }
        let ran = key.1.iter().filter(|node| node.runs).map(|node| node.place).collect();
        let position = self.add_moves(&before, vec![ran])?;
        self.dispatched.insert(key, position);
        Ok(position)
    }

    fn add_moves(&mut self, before: &State, choices: Vec<Vec<Place>>) -> Result<usize, Error> {
        let dag = self.task.dag();
        let mut moves = Vec::new();
        for ran in choices {
            for (has_arrival, undecided) in self.after_tick(before.clone(), &ran) {
                for mut next in self.decided(undecided)? {
                    let mut ended = Vec::new();
                    for (position, job) in next.jobs.iter().enumerate() {
                        let was_done = |node: NodeId| {
                            before
                                .jobs
                                .get(position)
                                .is_some_and(|job| job.nodes[node.index()] == Node::Done)
                        };
                        for node in dag.nodes().filter(|&node| {
                            job.nodes[node.index()] == Node::Done && !was_done(node)
                        }) {
                            self.node_responses[node.index()] =
                                self.node_responses[node.index()].max(job.age);
                            ended.extend(self.task.node_deadline(node).map(|_| (node, job.age)));
                        }
                    }
                    let jobs_ended = next.jobs.iter().take_while(|job| has_ended(job)).count();
                    let response =
                        next.jobs.drain(..jobs_ended).map(|job| job.age).max().unwrap_or(0);
                    let age = next.jobs.first().map_or(0, |job| job.age);
                    moves.push(Move {
                        ran: ran.clone(),
                        has_arrival,
                        jobs_ended,
                        response,
                        age,
                        ended,
                        to: self.number(next),
                    });
                }
            }
        }
        moves.sort_by_key(|step| (step.to, std::cmp::Reverse(step.response)));
        moves.dedup_by_key(|step| step.to);
        self.moves.push(moves);
        Ok(self.moves.len() - 1)
    }

    fn number(&mut self, state: State) -> u32 {
        let (number, is_new) = self.states.insert_full(state);
        if is_new {
            let (dag, mut claims) =
                (self.task.dag(), vec![Claims::default(); self.setup.pools.len()]);
            for (position, job) in self.states[number].jobs.iter().enumerate() {
                for node in dag.nodes() {
                    let Node::Ready(left, locking) = job.nodes[node.index()] else { continue };
                    let claims = &mut claims[dag.pool(node)];
                    if left < dag.wcet(node).get() && self.setup.keeps(dag, node) {
                        claims.kept.push((position, node));
                    } else {
                        claims.others.push((position, node));
                        claims.lockings.push(locking);
                    }
                }
            }
            self.claims.push(claims);
        }
        number as u32
    }

    /// Every set of nodes that may run.
    fn choices(&self, state: u32, shares: &[usize]) -> Result<Vec<Vec<Place>>, Error> {
        let rank = |place: &Place| self.setup.node_rank(self.rank, place.1);
        let mut choices: Vec<Vec<Place>> = vec![Vec::new()];
        for (Claims { kept, others, .. }, &share) in self.claims[state as usize].iter().zip(shares)
        {
            choices.iter_mut().for_each(|chosen| chosen.extend(kept));
            for _ in 0..share {
                let mut longer = Numbered::default();
                for chosen in &choices {
                    let left = || others.iter().filter(|place| !chosen.contains(place));
                    let highest = left().map(rank).min();
                    for place in left().filter(|place| Some(rank(place)) == highest) {
                        let mut chosen = [&chosen[..], &[*place]].concat();
                        chosen.sort_unstable();
                        longer.insert(chosen);
                    }
                    within(longer.len(), MAX_JOB_STATES, "states of one job")?;
                }
                choices = longer.into_iter().collect();
            }
        }
        Ok(choices)
    }

    /// With and without an arrival.
    fn after_tick(&self, mut state: State, ran: &[Place]) -> Vec<(bool, State)> {
        state.until_next_arrival = state.until_next_arrival.saturating_sub(1);
        for (position, job) in state.jobs.iter_mut().enumerate() {
            job.age += 1;
            job.jitter = job.jitter.map(|left| left - 1);
            for (node, own) in self.task.dag().nodes().zip(&mut job.nodes) {
                *own = match *own {
                    Node::Blocked(delay) => Node::Blocked(delay.saturating_sub(1)),
                    Node::Ready(left, locking) if ran.contains(&(position, node)) => {
                        Node::Undecided(left - 1, locking)
                    }
                    other => other,
                };
            }
        }
        let mut all = Vec::new();
        for job in self.new_jobs.iter().filter(|_| state.until_next_arrival == 0) {
            let jobs = [&state.jobs[..], std::slice::from_ref(job)].concat();
            all.push((true, State { until_next_arrival: self.task.period().get(), jobs }));
        }
        all.push((false, state));
        all
    }

    /// Every way in which the instant can go. Each decision depends only on those before it.
    fn decided(&mut self, state: State) -> Result<Vec<State>, Error> {
        let jobs = state.jobs.len();
        let mut states = vec![state];
        for job in 0..jobs {
            states = self.branch(states, |state| {
                let other =
                    state.jobs[job].jitter.is_some_and(|left| left > 0).then(|| state.clone());
                state.jobs[job].jitter = None;
                other
            })?;
            let task = self.task;
            for &node in task.dag().topological_order() {
                states = self.branch(states, |state| unblock(task, state, (job, node)))?;
                if !task.dag().sections_of(node).is_empty() {
                    states = self.branch(states, |state| unlock(state, (job, node)))?;
                }
                states = self.branch(states, |state| end(task.dag(), state, (job, node)))?;
            }
        }
        Ok(states)
    }

    /// `decide` changes a state in one way, and may return another.
    fn branch(
        &mut self,
        mut states: Vec<State>,
        decide: impl Fn(&mut State) -> Option<State>,
    ) -> Result<Vec<State>, Error> {
        let others: Vec<State> = states.iter_mut().filter_map(decide).collect();
        self.visited += others.len();
        within(self.visited.max(self.states.len()), MAX_JOB_STATES, "states of one job")?;
        states.extend(others);
        Ok(states)
    }
}

fn has_ended(job: &Job) -> bool {
    job.nodes.iter().all(|&node| node == Node::Done)
}

fn unblock(task: &Task, state: &mut State, (position, node): Place) -> Option<State> {
    let dag = task.dag();
    let job = &state.jobs[position];
    let Node::Blocked(delay) = job.nodes[node.index()] else { return None };
    let is_awaited = |earlier: &Job| match task.is_pipeline() {
        true => earlier.nodes[node.index()] != Node::Done,
        false => !has_ended(earlier),
    };
    if job.jitter.is_some()
        || state.jobs[..position].iter().any(is_awaited)
        || dag.predecessors(node).iter().any(|before| job.nodes[before.index()] != Node::Done)
    {
        return None;
    }
    let wcet = if job.skipped >> node.index() & 1 == 1 { 0 } else { dag.wcet(node).get() };
    let still_delayed = (delay > 0).then(|| state.clone());
    state.jobs[position].nodes[node.index()] = Node::Undecided(wcet, Locking::default());
    still_delayed
}

/// A node that has run with a lock frees it, or holds it further if its hold allows.
fn unlock(state: &mut State, (position, node): Place) -> Option<State> {
    let Node::Undecided(left, Locking { asked, phase: Phase::Holding(section, hold) }) =
        state.jobs[position].nodes[node.index()]
    else {
        return None;
    };
    let with_phase = |phase| Node::Undecided(left, Locking { asked, phase });
    state.jobs[position].nodes[node.index()] = with_phase(Phase::Holding(section, hold - 1));
    let holding_on = (hold > 1 && left > 0).then(|| state.clone());
    state.jobs[position].nodes[node.index()] = with_phase(Phase::Free);
    holding_on
}

fn end(dag: &Dag, state: &mut State, (position, node): Place) -> Option<State> {
    let Node::Undecided(left, locking) = state.jobs[position].nodes[node.index()] else {
        return None;
    };
    state.jobs[position].nodes[node.index()] = Node::Ready(left, locking);
    let going_on = (left > 0).then(|| state.clone());
    let Job { nodes, skipped, .. } = &mut state.jobs[position];
    nodes[node.index()] = Node::Done;
    for &next in dag.successors(node) {
        if let Node::Blocked(delay) = &mut nodes[next.index()]
            && *skipped & (1 << node.index() | 1 << next.index()) == 0
        {
            *delay = dag.delay(node, next).get().max(*delay);
        }
    }
    going_on
}

/// For each choice of branches, the nodes that it leaves out.
fn skipped_nodes(dag: &Dag) -> Result<Numbered<u64>, Error> {
    let mut choices = vec![Vec::new()];
    for conditional in dag.conditionals() {
        let firsts = dag.successors(conditional.begin);
        within(choices.len() * firsts.len(), MAX_JOB_STATES, "states of one job")?;
        choices = firsts
            .iter()
            .flat_map(|&first| choices.iter().map(move |chosen| [chosen, &[first][..]].concat()))
            .collect();
    }
    let mut is_skipped = vec![false; dag.branches().len()];
    let skipped = |chosen: Vec<NodeId>| {
        mark_skipped(dag, &chosen, &mut is_skipped);
        let left_out = dag
            .nodes()
            .filter(|&node| dag.branch_of(node).is_some_and(|branch| is_skipped[branch]));
        left_out.map(|node| 1 << node.index()).sum()
    };
    Ok(choices.into_iter().map(skipped).collect())
}
