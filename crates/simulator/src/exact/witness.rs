//! Turns the worst case that the search found back into a schedule.

use super::job::{FINISHED, JobGraph, State};
use super::layer::Layer;
use super::longest::{FOREVER, Longest};
use crate::Trace;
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
    jobs: &'a [JobGraph<'a>],
    /// For each task with an unfinished job, that job's number and state.
    current: Vec<Option<(usize, State)>>,
    now: u64,
    recorder: Recorder,
}

/// The schedule for the last of `jobs`; `layers[rank]` holds the tasks above `rank`.
pub(super) fn replay(
    layers: &[Layer],
    jobs: &[JobGraph],
    longest: &Longest,
    deadline: u64,
) -> Trace {
    let rank = jobs.len() - 1;
    let (above, job) = (&layers[rank], &jobs[rank]);
    let mut replay = Replay {
        layers,
        jobs,
        current: vec![None; jobs.len()],
        now: 0,
        recorder: Recorder::default(),
    };
    let start = longest.worst_start(job);
    for tick in above.path_to(start.above) {
        replay.move_higher_tasks(tick);
        replay.now += 1;
    }
    let length = match start.ticks {
        FOREVER => deadline.min(MAX_STARVED_TICKS) + 1,
        ticks => ticks.into(),
    };
    let (mut state_above, mut state) = (start.above, start.job);
    for age in 0..length {
        let options = above.ticks_from(state_above).flat_map(|(number, tick)| {
            let (processors, ends) = job.step(state, tick.free.into());
            ends.iter().map(move |&to| (number, tick, Move { releases: age == 0, processors, to }))
        });
        // Of equally bad options, the one that keeps the processors busiest reads best.
        let worst =
            options.max_by_key(|(_, tick, own)| (longest.from(tick.to, own.to), !tick.free));
        let Some((number, tick, own)) = worst else { break };
        (state_above, state) = (tick.to as usize, own.to);
        replay.move_higher_tasks(number);
        replay.make(rank, &own);
        replay.now += 1;
    }
    replay.recorder.into_trace()
}

impl Replay<'_> {
    fn move_higher_tasks(&mut self, mut number: u32) {
        let mut moves = Vec::new();
        for pair in self.layers.windows(2).rev() {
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
        let (job, from) = match self.current[rank].take() {
            Some((job, state)) => (job, Some(state)),
            None if step.releases => (self.recorder.release(rank, self.now), None),
            None => return,
        };
        let found = self.jobs[rank].find_move(from.as_ref(), step.processors, step.to);
        let (nodes, state) = found.expect("the search took this very step");
        for &node in &nodes {
            self.recorder.run(job, node, self.now, self.now + 1);
        }
        if step.to == FINISHED {
            self.recorder.finish(job, self.now + u64::from(!nodes.is_empty()));
        } else {
            self.current[rank] = Some((job, state));
        }
    }
}
