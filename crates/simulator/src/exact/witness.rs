//! Turns the worst case that the search found back into a schedule.

use std::collections::VecDeque;

use super::job::{FINISHED, State};
use super::layer::Layer;
use super::longest::{FOREVER, Longest, Start};
use super::queue::Queue;
use crate::trace::Recorder;

/// A starved job is followed to just past its deadline, but no further than this.
const MAX_STARVED_TICKS: u64 = 100_000;

/// What one task does in one tick.
struct Move {
    releases: bool,
    processors: usize,
    to: u32,
}

struct Replay<'a> {
    layers: &'a [Layer],
    queues: &'a [Queue<'a>],
    /// For each task, the numbers of its unfinished jobs, and the state of the oldest once it has one.
    pending: Vec<(VecDeque<usize>, Option<State>)>,
    now: u64,
    recorder: Recorder,
}

/// The schedule for the last of `queues`; `layers[rank]` holds the tasks above `rank`.
pub(super) fn replay(
    layers: &[Layer],
    queues: &[Queue],
    longest: &Longest,
    start: &Start,
    deadline: u64,
) -> Recorder {
    let rank = queues.len() - 1;
    let above = &layers[rank];
    let queue = &queues[rank];
    let mut replay = Replay {
        layers,
        queues,
        pending: vec![(VecDeque::new(), None); queues.len()],
        now: 0,
        recorder: Recorder::default(),
    };
    let (tasks, target) = start.own.map_or((rank, start.above), |own| (rank + 1, own));
    for tick in layers[tasks].path_to(target) {
        replay.move_highest(tasks, tick);
        replay.now += 1;
    }
    let length = match start.ticks {
        FOREVER => deadline.min(MAX_STARVED_TICKS) + 1,
        ticks => ticks.into(),
    };
    let mut state_above = start.above;
    let mut state = start.job;
    for age in 0..length {
        let options = above.ticks_from(state_above).flat_map(|(number, tick)| {
            let (processors, ends) = queue.step(state, tick.free.into());
            ends.iter().map(move |&to| (number, tick, Move { releases: age == 0, processors, to }))
        });
        // Of equally bad options, the one that keeps the processors busiest reads best.
        let worst =
            options.max_by_key(|(_, tick, own)| (longest.from(tick.to, own.to), !tick.free));
        let Some((number, tick, own)) = worst else { break };
        state_above = tick.to as usize;
        state = own.to;
        replay.move_highest(rank, number);
        replay.make(rank, &own);
        replay.now += 1;
    }
    replay.recorder
}

impl Replay<'_> {
    fn move_highest(&mut self, tasks: usize, mut number: u32) {
        let mut moves = Vec::new();
        for pair in self.layers[..=tasks].windows(2).rev() {
            let tick = pair[1].ticks[number as usize];
            let processors = usize::from(pair[0].ticks[tick.above as usize].free - tick.free);
            moves.push(Move {
                releases: tick.releases,
                processors,
                to: pair[1].states[tick.to as usize].job,
            });
            number = tick.above;
        }
        for (rank, step) in moves.iter().rev().enumerate() {
            self.make(rank, step);
        }
    }

    fn make(&mut self, rank: usize, step: &Move) {
        let queue = &self.queues[rank];
        let (jobs, state) = &mut self.pending[rank];
        if step.releases {
            jobs.push_back(self.recorder.release(rank, self.now));
        }
        let Some(&job) = jobs.front() else { return };
        let (jobs_left, oldest) = queue.parts(step.to);
        let target = if jobs_left < jobs.len() { FINISHED } else { oldest };
        let found = queue.job.find_move(state.as_ref(), step.processors, target);
        let (nodes, next) = found.expect("the search took this very step");
        for &node in &nodes {
            self.recorder.run(job, node, self.now, self.now + 1);
        }
        *state = (target != FINISHED).then_some(next);
        for job in jobs.drain(..jobs.len() - jobs_left) {
            self.recorder.finish(job, self.now + u64::from(!nodes.is_empty()));
        }
    }
}
