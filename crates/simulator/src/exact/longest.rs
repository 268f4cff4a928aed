//! The longest that one job can last, from each of its states and each state of the tasks above.

use super::job::{FINISHED, JobGraph};
use super::layer::Layer;
use super::{MAX_STATES, within};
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
}

impl Longest {
    pub(super) fn new(above: &Layer, job: &JobGraph) -> Result<Self, Error> {
        let states = above.states.len();
        within(states.saturating_mul(job.len()), MAX_STATES, "states")?;
        within(above.ticks.len().saturating_mul(job.len()), MAX_PAIRS, "combined transitions")?;
        let order = order_along_full_ticks(above);
        let most_free = above.ticks.iter().map(|tick| usize::from(tick.free)).max().unwrap_or(0);
        let mut ticks = vec![Vec::new(); job.len()];
        ticks[FINISHED as usize] = vec![0; states];
        for state in job.by_work_left().into_iter().filter(|&state| state != FINISHED) {
            let usable = job.step(state, most_free).0;
            let after_running: Vec<Vec<u32>> = (1..=usable)
                .map(|used| longest_of(&ticks, job.step(state, used).1, states))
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
    pub(super) fn worst_start(&self, job: &JobGraph) -> Start {
        let mut worst = Start { above: 0, job: FINISHED, ticks: 0 };
        for above in 0..self.ticks[FINISHED as usize].len() {
            for &start in job.starts.iter().rev() {
                let ticks = self.from(above as u32, start);
                if ticks > worst.ticks {
                    worst = Start { above, job: start, ticks };
                }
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
