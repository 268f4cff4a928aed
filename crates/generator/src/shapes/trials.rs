//! Independent trials with one chance of success, at a cost per success rather than per trial.

use std::ops::Range;

use rand::RngExt;

use crate::Random;

const TABULATED_GAPS: usize = 16;

pub(super) struct Trials {
    probability: f64,
    /// The chances of 1, 2, … failures in a row. Comparing with them is quicker than a logarithm.
    streaks: [f64; TABULATED_GAPS],
    failures_ahead: u64,
}

impl Trials {
    pub(super) fn new(probability: f64, random: &mut Random) -> Self {
        let mut streak = 1.0;
        let streaks = std::array::from_fn(|_| {
            streak *= 1.0 - probability;
            streak
        });
        let mut trials = Self { probability, streaks, failures_ahead: 0 };
        trials.draw_gap(random);
        trials
    }

    /// Runs one trial for each of `candidates`, and reports those that succeed.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        mut candidates: Range<usize>,
        random: &mut Random,
        mut on_success: impl FnMut(usize),
    ) {
        while self.failures_ahead < candidates.len() as u64 {
            let hit = candidates.start + self.failures_ahead as usize;
            on_success(hit);
            candidates.start = hit + 1;
            self.draw_gap(random);
        }
        self.failures_ahead -= candidates.len() as u64;
    }

    /// The gap between successes is geometric. `libm` gives the same bits on every platform.
    #[inline(always)]
    fn draw_gap(&mut self, random: &mut Random) {
        if self.probability == 0.0 {
            self.failures_ahead = u64::MAX;
            return;
        }
        let draw = 1.0 - random.random::<f64>();
        // The streaks fall, so one count finds the quarter, and another the place within it.
        let count = |streaks: [f64; 4]| {
            streaks
                .into_iter()
                .fold(0_usize, |gap, streak| gap.wrapping_add((draw <= streak).into()))
        };
        let (quarters, _) = self.streaks.as_chunks::<4>();
        let quarter = count([0, 1, 2, 3].map(|quarter| quarters[quarter][3])).min(3);
        self.failures_ahead = match 4 * quarter + count(quarters[quarter]) {
            TABULATED_GAPS => (libm::log(draw) / libm::log1p(-self.probability)) as u64,
            gap => gap as u64,
        };
    }
}
