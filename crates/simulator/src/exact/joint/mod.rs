//! Exact worst cases on a real machine: a breadth-first walk through the states of all tasks at once.

mod dispatches;
mod task_states;

use std::collections::VecDeque;

use dagrta_model::{NodeId, Ticks};

use self::task_states::{Dispatched, Move, Phase, TaskStates};
use crate::exact::limits::{Numbered, within};
use crate::outcome::{critical_task, in_ticks, tightest};
use crate::setup::Setup;
use crate::trace::Recorder;
use crate::{Error, Outcome, Response};

const MAX_TASKS: usize = 8;
pub(crate) const MAX_STATES: usize = 4_000_000;
const TRANSITIONS_FOR_TWO_STATES: usize = 25;

/// Each task's state.
type Joint = [u32; MAX_TASKS];

/// One way to hand out the processors: for each task the position of its moves, and what became of its ready nodes if that is known.
type Way = Vec<(usize, Vec<Dispatched>)>;

/// A time that a job or node takes at least, and the step that shows it: from a joint state, to the next.
#[derive(Clone, Copy, Default)]
struct Record {
    time: u64,
    from: usize,
    to: Joint,
}

pub(crate) fn explore(setup: &Setup, most_states: usize) -> Result<Outcome, Error> {
    setup.check_pools()?;
    within(setup.tasks.len(), MAX_TASKS, "tasks")?;
    if setup.tasks.is_empty() {
        return Err(Error::NoTasks);
    } else if setup.has_ties() && setup.scheduler.uses_ranks() {
        return Err(Error::RankedTies);
    }
    let mut walk = Walk::new(setup, setup.tasks.len())?;
    let mut responses = vec![Response::Unexplored; setup.tasks.len()];
    let mut overrun = None;
    // Where all is preempted and nothing is shared, a task that overruns does not touch those above it.
    let spares_higher = (0..setup.pools.len()).all(|pool| setup.preempts(pool))
        && !setup.has_ties()
        && !setup.tasks.iter().any(|task| task.shares());
    while let Some(rank) = walk.until_overrun(most_states)? {
        responses[rank] = Response::Overrun(Ticks::new(walk.worst[rank].time));
        overrun = Some((rank, walk.replay(walk.worst[rank])?));
        walk = Walk::new(setup, if spares_higher { rank } else { 0 })?;
    }
    for (response, worst) in responses.iter_mut().zip(&walk.worst) {
        *response = Response::Worst(Ticks::new(worst.time));
    }
    let mut of_nodes: Vec<_> = walk.tasks.iter().map(|task| task.node_responses.clone()).collect();
    of_nodes.resize(setup.tasks.len(), Vec::new());
    let (critical_task, recorder) = match overrun {
        Some(overrun) => overrun,
        None => {
            let rank = critical_task(&setup.tasks, &responses, &of_nodes);
            let (_, _, node) = tightest(setup.tasks[rank], walk.worst[rank].time, &of_nodes[rank]);
            let of_node = |node: NodeId| walk.worst_of_nodes[rank][node.index()];
            (rank, walk.replay(node.map_or(walk.worst[rank], of_node))?)
        }
    };
    Ok(Outcome {
        reactions: Vec::new(),
        responses,
        node_responses: in_ticks(of_nodes),
        critical_task,
        trace: recorder.into_trace(setup),
    })
}

struct Walk<'a> {
    setup: &'a Setup<'a>,
    /// Whether tasks cannot simply take processors one after another.
    is_contested: bool,
    tasks: Vec<TaskStates<'a>>,
    states: Numbered<Joint>,
    parents: Vec<usize>,
    worst: Vec<Record>,
    /// By task and node, for the nodes that have deadlines of their own.
    worst_of_nodes: Vec<Vec<Record>>,
}

impl<'a> Walk<'a> {
    /// Of this many tasks, from the highest down.
    fn new(setup: &'a Setup, tasks: usize) -> Result<Self, Error> {
        Ok(Self {
            setup,
            is_contested: setup.has_ties()
                || setup.tasks.iter().any(|task| !task.dag().sections().is_empty()),
            tasks: (0..tasks).map(|rank| TaskStates::new(setup, rank)).collect::<Result<_, _>>()?,
            states: [Joint::default()].into_iter().collect(),
            parents: vec![0],
            worst: vec![Record::default(); tasks],
            worst_of_nodes: setup
                .tasks
                .iter()
                .map(|task| vec![Record::default(); task.dag().node_count()])
                .collect(),
        })
    }

    /// The first task that is found past both its deadline and its period. Its jobs may pile up.
    fn until_overrun(&mut self, most_states: usize) -> Result<Option<usize>, Error> {
        let mut from = 0;
        let mut transitions = 0_usize;
        while from < self.states.len() {
            for way in self.ways(from)? {
                let moves: Vec<&[Move]> =
                    self.tasks.iter().zip(way).map(|(task, (at, _))| &task.moves[at][..]).collect();

                // First, what each task's own moves show.
                let mut any = Joint::default();
                any.iter_mut().zip(&moves).for_each(|(state, moves)| *state = moves[0].to);
                for (rank, task) in self.setup.tasks.iter().enumerate().take(moves.len()) {
                    let most = task.period().max(task.job_deadline()).get();
                    for step in moves[rank] {
                        let raise = |record: &mut Record, time| {
                            if time > record.time {
                                *record = Record { time, from, to: any };
                                record.to[rank] = step.to;
                            }
                        };
                        raise(
                            &mut self.worst[rank],
                            if step.age >= most { step.age + 1 } else { step.response },
                        );
                        step.ended.iter().for_each(|&(node, age)| {
                            raise(&mut self.worst_of_nodes[rank][node.index()], age)
                        });
                    }
                    if self.worst[rank].time > most {
                        return Ok(Some(rank));
                    }
                }

                // Then the states that all of them can make together.
                let count = moves.iter().fold(1, |count, moves| moves.len().saturating_mul(count));
                transitions = transitions.saturating_add(count);
                within(transitions, most_states / 2 * TRANSITIONS_FOR_TWO_STATES, "transitions")?;
                for mut number in 0..count {
                    let mut next = Joint::default();
                    for (state, moves) in next.iter_mut().zip(&moves) {
                        *state = moves[number % moves.len()].to;
                        number /= moves.len();
                    }
                    if self.states.insert(next) {
                        self.parents.push(from);
                    }
                }
            }
            within(self.states.len(), most_states, "states")?;
            from += 1;
        }
        Ok(None)
    }

    fn ways(&mut self, from: usize) -> Result<Vec<Way>, Error> {
        let joint = self.states[from];
        if !self.is_contested {
            return Ok(vec![self.way_by_priority(joint)?]);
        }
        let claims: Vec<_> = self
            .tasks
            .iter()
            .zip(joint)
            .map(|(task, state)| &task.claims[state as usize][..])
            .collect();
        let dispatches = dispatches::all(self.setup, &claims)?;
        let way = |by_task: Vec<Vec<Dispatched>>| {
            let tasks = self.tasks.iter_mut().zip(joint).zip(by_task);
            tasks
                .map(|((task, state), nodes)| {
                    Ok((task.find_moves_after(state, nodes.clone())?, nodes))
                })
                .collect()
        };
        dispatches.into_iter().map(way).collect()
    }

    /// Each task takes its share of what those above have left.
    fn way_by_priority(&mut self, joint: Joint) -> Result<Way, Error> {
        let kept = |pool: usize| {
            self.tasks
                .iter()
                .zip(joint)
                .map(move |(task, state)| task.claims[state as usize][pool].kept.len())
        };
        let pools = 0..self.setup.pools.len();
        let mut free: Vec<usize> =
            pools.map(|pool| self.setup.size(pool) - kept(pool).sum::<usize>()).collect();
        let mut way = Vec::new();
        for (task, state) in self.tasks.iter_mut().zip(joint) {
            let mut shares = Vec::with_capacity(free.len());
            for (free, claims) in free.iter_mut().zip(&task.claims[state as usize]) {
                shares.push(claims.others.len().min(*free));
                *free = free.saturating_sub(claims.others.len());
            }
            way.push((task.find_moves(state, shares)?, Vec::new()));
        }
        Ok(way)
    }

    /// The schedule behind a record. The first step only brings the first arrivals.
    fn replay(&mut self, record: Record) -> Result<Recorder, Error> {
        let mut steps = vec![(record.from, record.to)];
        while let Some(&(from, _)) = steps.last().filter(|&&(from, _)| from > 0) {
            steps.push((self.parents[from], self.states[from]));
        }
        let mut recorder = Recorder::default();
        let mut pending = vec![VecDeque::new(); self.tasks.len()];
        for (now, (from, to)) in (0..).zip(steps.into_iter().rev()) {
            let ways = self.ways(from)?;
            let step_of = |rank: usize, at: usize| {
                self.tasks[rank].moves[at].iter().find(|step| step.to == to[rank])
            };
            let leads_there = |way: &Way| {
                way.iter().enumerate().all(|(rank, &(at, _))| step_of(rank, at).is_some())
            };
            let ended = |way: &Way| {
                way.iter()
                    .enumerate()
                    .filter_map(|(rank, &(at, _))| Some(step_of(rank, at)?.response))
                    .sum::<u64>()
            };
            let way = ways.into_iter().filter(leads_there).max_by_key(ended).unwrap_or_default();
            for (rank, (at, nodes)) in way.into_iter().enumerate() {
                let Some(step) = step_of(rank, at) else { continue };
                let jobs = &mut pending[rank];
                step.ran
                    .iter()
                    .for_each(|&(job, node)| recorder.run(jobs[job], node, now - 1, now));
                for Dispatched { place: (job, node), locking, .. } in nodes {
                    let (Phase::Waiting(own) | Phase::Holding(own, _)) = locking.phase else {
                        continue;
                    };
                    let first = self.setup.tasks[rank]
                        .dag()
                        .sections()
                        .partition_point(|section| section.node < node);
                    recorder.lock(
                        jobs[job],
                        first + usize::from(own),
                        locking.phase != Phase::Waiting(own),
                        now - 1..now,
                    );
                }
                if step.has_arrival {
                    jobs.push_back(recorder.release(rank, now));
                }
                jobs.drain(..step.jobs_ended).for_each(|job| recorder.finish(job, now));
            }
        }
        Ok(recorder)
    }
}
