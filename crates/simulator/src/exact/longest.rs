//! The longest that a task's pending jobs can last, from each of their states and each state of the tasks above.

use super::job::FINISHED;
use super::layer::Layer;
use super::limits::{MAX_STATES, within};
use super::queue::Queue;
use crate::Error;

pub(super) const FOREVER: u32 = u32::MAX;
/// Pairs of a job state and a tick above; bounds the time, as `MAX_STATES` bounds the memory.
const MAX_PAIRS: usize = 2_000_000_000;

pub(super) struct Longest {
    /// By job state, then by state above.
    ticks: Vec<Vec<u32>>,
}

pub(super) struct Start {
    pub above: usize,
    pub job: u32,
    pub ticks: u32,
    /// The state of the task's own layer in which the job is released, if it has one.
    pub own: Option<usize>,
}

impl Longest {
    pub(super) fn new(above: &Layer, queue: &Queue) -> Result<Self, Error> {
        let states = above.states.len();
        within(states.saturating_mul(queue.len()), MAX_STATES, "states")?;
        within(above.ticks.len().saturating_mul(queue.len()), MAX_PAIRS, "combined transitions")?;
        let order = order_along_full_ticks(above);
        let most_free = above.ticks.iter().map(|tick| usize::from(tick.free)).max().unwrap_or(0);
        let mut ticks = vec![Vec::new(); queue.len()];
        ticks[FINISHED as usize] = vec![0; states];
        for state in queue.by_work_left() {
            let usable = queue.step(state, most_free).0;
            let after_running: Vec<Vec<u32>> = (1..=usable)
                .map(|used| longest_of(&ticks, queue.step(state, used).1, states))
                .collect();
            // States missing from `order` can stay full forever.
            let mut row = vec![FOREVER; states];
            for &from in &order {
                let rest =
                    above.ticks_from(from).map(|(_, tick)| match usable.min(tick.free.into()) {
                        0 => row[tick.to as usize],
                        used => after_running[used - 1][tick.to as usize],
                    });
                row[from] = rest.max().unwrap_or(0).saturating_add(1);
            }
            ticks[state as usize] = row;
        }
        Ok(Self { ticks })
    }

    pub(super) fn from(&self, above: u32, job: u32) -> u32 {
        self.ticks[job as usize][above as usize]
    }

    /// The worst moment for a release; of equally bad ones, the earliest with the most work.
    pub(super) fn worst_start(&self, queue: &Queue, own_layer: Option<&Layer>) -> Start {
        let mut worst = Start { above: 0, job: FINISHED, ticks: 0, own: None };
        let mut try_release = |above: u32, pending: u32, own: Option<usize>| {
            for &job in queue.after_release(pending).iter().rev() {
                let ticks = self.from(above, job);
                if ticks > worst.ticks {
                    worst = Start { above: above as usize, job, ticks, own };
                }
            }
        };
        match own_layer {
            None => (0..self.ticks[FINISHED as usize].len())
                .for_each(|above| try_release(above as u32, FINISHED, None)),
            Some(layer) => {
                let may_release = layer
                    .states
                    .iter()
                    .enumerate()
                    .filter(|(_, state)| state.ticks_until_release == 0);
                may_release.for_each(|(own, state)| try_release(state.above, state.job, Some(own)));
            }
        }
        worst
    }
}

fn longest_of(ticks: &[Vec<u32>], job_states: &[u32], states: usize) -> Vec<u32> {
    let mut longest = vec![0; states];
    for &state in job_states {
        longest.iter_mut().zip(&ticks[state as usize]).for_each(|(a, &b)| *a = b.max(*a));
    }
    longest
}

/// The states, each after all that it leads to by a tick that leaves no processor free.
fn order_along_full_ticks(layer: &Layer) -> Vec<usize> {
    let states = layer.states.len();
    let mut full_ticks: Vec<(u32, u32)> = Vec::new();
    let mut waiting = vec![0_u32; states];
    for (from, waiting) in waiting.iter_mut().enumerate() {
        for (_, tick) in layer.ticks_from(from).filter(|(_, tick)| tick.free == 0) {
            full_ticks.push((tick.to, from as u32));
            *waiting += 1;
        }
    }
    full_ticks.sort_unstable();
    let mut order: Vec<usize> = (0..states).filter(|&state| waiting[state] == 0).collect();
    let mut done = 0;
    while let Some(&state) = order.get(done) {
        done += 1;
        let first = full_ticks.partition_point(|&(to, _)| (to as usize) < state);
        for &(_, from) in full_ticks[first..].iter().take_while(|&&(to, _)| to as usize == state) {
            waiting[from as usize] -= 1;
            if waiting[from as usize] == 0 {
                order.push(from as usize);
            }
        }
    }
    order
}
