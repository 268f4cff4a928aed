//! The graph of all states of the highest few tasks. Each edge is one tick.

use super::job::FINISHED;
use super::limits::{MAX_STATES, Numbered, within};
use super::queue::Queue;
use crate::Error;

/// A state of the layer above, with that of this layer's task.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub above: u32,
    pub ticks_until_release: u32,
    pub job: u32,
}

/// One way in which a tick can pass.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Transition {
    pub to: u32,
    /// Processors left for lower tasks.
    pub free: u16,
    pub releases: bool,
    /// The same tick in the layer above.
    pub above: u32,
}

/// State 0 is the start: nothing runs, and every task may release.
pub(super) struct Layer {
    pub states: Numbered<State>,
    pub ticks: Vec<Transition>,
    first_tick: Vec<u32>,
}

const START: State = State { above: 0, ticks_until_release: 0, job: FINISHED };

impl Layer {
    /// The layer of no tasks.
    pub(super) fn idle(processors: usize) -> Self {
        let tick = Transition { to: 0, free: processors as u16, releases: false, above: 0 };
        Self { states: Numbered::from_iter([START]), ticks: vec![tick], first_tick: vec![0, 1] }
    }

    /// The ticks that leave a state, with their numbers.
    pub(super) fn ticks_from(&self, state: usize) -> impl Iterator<Item = (u32, Transition)> {
        (self.first_tick[state]..self.first_tick[state + 1])
            .map(|tick| (tick, self.ticks[tick as usize]))
    }

    /// Adds a task below these. A release is left out where its queue is full.
    pub(super) fn with_task(&self, queue: &Queue, period: u64) -> Result<Self, Error> {
        within((period as usize).saturating_mul(self.states.len()), MAX_STATES, "states")?;
        let mut below =
            Self { states: Numbered::from_iter([START]), ticks: Vec::new(), first_tick: vec![0] };
        let mut ticks = Vec::new();
        while let Some(&state) = below.states.get_index(below.first_tick.len() - 1) {
            let carry_on = (false, state.job, state.ticks_until_release.saturating_sub(1));
            let starts =
                if state.ticks_until_release == 0 { queue.after_release(state.job) } else { &[] };
            let releases = starts.iter().map(|&start| (true, start, period as u32 - 1));
            for (releases, from, ticks_until_release) in std::iter::once(carry_on).chain(releases) {
                for (above, tick) in self.ticks_from(state.above as usize) {
                    let (used, ends) = queue.step(from, tick.free.into());
                    for &end in ends {
                        let next = State { above: tick.to, ticks_until_release, job: end };
                        let to = below.states.insert_full(next).0 as u32;
                        ticks.push(Transition {
                            to,
                            free: tick.free - used as u16,
                            releases,
                            above,
                        });
                    }
                    within(below.ticks.len() + ticks.len(), MAX_STATES, "transitions")?;
                }
            }
            // Lower tasks cannot tell apart two ticks that agree in these.
            ticks.sort_unstable();
            ticks.dedup_by_key(|tick| (tick.to, tick.free));
            below.ticks.append(&mut ticks);
            below.first_tick.push(below.ticks.len() as u32);
        }
        Ok(below)
    }

    /// The numbers of the ticks on a shortest way from the start to `target`.
    pub(super) fn path_to(&self, mut target: usize) -> Vec<u32> {
        // States are numbered breadth first, so the first tick into one is on a shortest way.
        let mut entered_by = vec![None; self.states.len()];
        for from in 0..target {
            for (number, tick) in self.ticks_from(from) {
                entered_by[tick.to as usize].get_or_insert((from, number));
            }
        }
        let mut path = Vec::new();
        while target != 0
            && let Some((from, number)) = entered_by[target]
        {
            path.push(number);
            target = from;
        }
        path.reverse();
        path
    }
}
