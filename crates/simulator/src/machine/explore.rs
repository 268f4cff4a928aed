//! Exact worst cases on a real machine: a breadth-first walk through the states of all tasks at once.

use std::collections::VecDeque;

use dagrta_model::Ticks;

use super::task_states::{Move, TaskStates};
use crate::exact::limits::{Numbered, within};
use crate::outcome::critical_task;
use crate::setup::Setup;
use crate::trace::Recorder;
use crate::{Error, Outcome, Response};

const MAX_TASKS: usize = 8;
const MAX_STATES: usize = 4_000_000;
const MAX_TRANSITIONS: usize = 50_000_000;

/// Each task's state.
type Joint = [u32; MAX_TASKS];

/// A time that a job takes at least, and the step that shows it: from a joint state, to the next.
#[derive(Clone, Copy, Default)]
struct Record {
    time: u64,
    from: usize,
    to: Joint,
}

pub(crate) fn explore(setup: &Setup) -> Result<Outcome, Error> {
    setup.check_pools()?;
    within(setup.tasks.len(), MAX_TASKS, "tasks")?;
    if setup.tasks.is_empty() {
        return Err(Error::NoTasks);
    }
    let mut walk = Walk::new(setup, setup.tasks.len())?;
    let mut responses = vec![Response::Unexplored; setup.tasks.len()];
    let mut overrun = None;
    // Where all pools preempt, a task that overruns does not touch those above it.
    while let Some(rank) = walk.until_overrun()? {
        responses[rank] = Response::Overrun(Ticks::new(walk.worst[rank].time));
        overrun = Some((rank, walk.replay(rank)?));
        let preempts = (0..setup.pools.len()).all(|pool| setup.preempts(pool));
        walk = Walk::new(setup, if preempts { rank } else { 0 })?;
    }
    for (response, worst) in responses.iter_mut().zip(&walk.worst) {
        *response = Response::Worst(Ticks::new(worst.time));
    }
    let (critical_task, recorder) = match overrun {
        Some(overrun) => overrun,
        None => {
            let rank = critical_task(&setup.tasks, &responses);
            (rank, walk.replay(rank)?)
        }
    };
    Ok(Outcome { responses, critical_task, trace: recorder.into_trace(setup) })
}

struct Walk<'a> {
    setup: &'a Setup<'a>,
    tasks: Vec<TaskStates<'a>>,
    states: Numbered<Joint>,
    parents: Vec<usize>,
    worst: Vec<Record>,
}

impl<'a> Walk<'a> {
    /// Of this many tasks, from the highest down.
    fn new(setup: &'a Setup, tasks: usize) -> Result<Self, Error> {
        Ok(Self {
            setup,
            tasks: (0..tasks).map(|rank| TaskStates::new(setup, rank)).collect::<Result<_, _>>()?,
            states: [Joint::default()].into_iter().collect(),
            parents: vec![0],
            worst: vec![Record::default(); tasks],
        })
    }

    /// The first task that is found past both its deadline and its period. Its jobs may pile up.
    fn until_overrun(&mut self) -> Result<Option<usize>, Error> {
        let mut from = 0;
        let mut transitions = 0_usize;
        while from < self.states.len() {
            let options = self.options(from)?;
            let moves: Vec<&[Move]> =
                self.tasks.iter().zip(options).map(|(task, at)| &task.moves[at][..]).collect();
            let mut any = Joint::default();
            any.iter_mut().zip(&moves).for_each(|(state, moves)| *state = moves[0].to);
            for (rank, task) in self.setup.tasks.iter().enumerate().take(moves.len()) {
                let most = task.period().max(task.deadline()).get();
                for step in moves[rank] {
                    let time = if step.age >= most { step.age + 1 } else { step.response };
                    if time > self.worst[rank].time {
                        self.worst[rank] = Record { time, from, to: any };
                        self.worst[rank].to[rank] = step.to;
                    }
                }
                if self.worst[rank].time > most {
                    return Ok(Some(rank));
                }
            }
            let count = moves.iter().fold(1, |count, moves| moves.len().saturating_mul(count));
            transitions = transitions.saturating_add(count);
            within(transitions, MAX_TRANSITIONS, "transitions")?;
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
            within(self.states.len(), MAX_STATES, "states")?;
            from += 1;
        }
        Ok(None)
    }

    /// Shares out the processors, and returns the position of each task's moves.
    fn options(&mut self, from: usize) -> Result<Vec<usize>, Error> {
        let joint = self.states[from];
        let kept = |pool: usize| {
            self.tasks
                .iter()
                .zip(joint)
                .map(move |(task, state)| task.claims[state as usize][pool].kept.len())
        };
        let pools = 0..self.setup.pools.len();
        let mut free: Vec<usize> =
            pools.map(|pool| self.setup.size(pool) - kept(pool).sum::<usize>()).collect();
        let mut options = Vec::new();
        for (task, state) in self.tasks.iter_mut().zip(joint) {
            let mut shares = Vec::with_capacity(free.len());
            for (free, claims) in free.iter_mut().zip(&task.claims[state as usize]) {
                shares.push(claims.others.len().min(*free));
                *free = free.saturating_sub(claims.others.len());
            }
            options.push(task.find_moves(state, shares)?);
        }
        Ok(options)
    }

    /// The schedule behind a task's record. The first step only brings the first arrivals.
    fn replay(&mut self, rank: usize) -> Result<Recorder, Error> {
        let mut steps = vec![(self.worst[rank].from, self.worst[rank].to)];
        while let Some(&(from, _)) = steps.last().filter(|&&(from, _)| from > 0) {
            steps.push((self.parents[from], self.states[from]));
        }
        let (mut recorder, mut pending) =
            (Recorder::default(), vec![VecDeque::new(); self.tasks.len()]);
        for (now, (from, to)) in (0..).zip(steps.into_iter().rev()) {
            for (rank, at) in self.options(from)?.into_iter().enumerate() {
                let jobs = &mut pending[rank];
                for step in self.tasks[rank].moves[at].iter().filter(|step| step.to == to[rank]) {
                    step.ran
                        .iter()
                        .for_each(|&(job, node)| recorder.run(jobs[job], node, now - 1, now));
                    if step.has_arrival {
                        jobs.push_back(recorder.release(rank, now));
                    }
                    jobs.drain(..step.jobs_ended).for_each(|job| recorder.finish(job, now));
                }
            }
        }
        Ok(recorder)
    }
}
