//! `P_k`, the most work that `k` chains can hold, and the envelopes that follow from it.

use dagrta_model::Dag;

use super::{Curve, chain_flow::ChainFlow, small_flow};
use crate::arithmetic::{ONE, Ramp, Rate, TICK, Time, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    /// `P_k − P_(k−1)`, as the time that one more chain takes. It never rises with `k`.
    gain: Time,
    /// `C − P_k`.
    uncovered: Work,
}

/// `P_1` up to `P_k` for the smaller of the DAG's width and a given most `k`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChainCover {
    work: Work,
    steps: Vec<Step>,
}

/// One DAG's gains as far as they have been needed, and the flow that finds the next.
#[derive(Debug, Default)]
pub(crate) struct Chains {
    /// From the second chain on.
    gains: Vec<Time>,
    flow: Option<Box<ChainFlow>>,
}

impl Chains {
    pub(crate) fn cover(&mut self, dag: &Dag, most_chains: usize) -> ChainCover {
        let cover = ChainCover::from_gains(dag, most_chains, |k| {
            let Some(known) = (k as usize).checked_sub(2) else { return Time::of(dag.span()) };
            if self.gains.is_empty() {
                self.gains = small_flow::later_gains(dag).unwrap_or_default();
            }
            if known == self.gains.len() {
                self.gains.push(Time(
                    self.flow.get_or_insert_with(|| ChainFlow::new(dag).into()).next_gain(),
                ));
            }
            self.gains[known]
        });
        if cover.never_covered() == Work(0) {
            self.flow = None;
        }
        cover
    }
}

impl ChainCover {
    pub(crate) fn by_flow(dag: &Dag, most_chains: usize) -> Self {
        Chains::default().cover(dag, most_chains)
    }

    /// Reads the cover back from `env(0), env(1), … env(L)`, as `C − P_k = max env(x) − k·x`.
    #[cfg(feature = "cbc")]
    pub(crate) fn from_envelope(dag: &Dag, most_chains: usize, envelope: &[i64]) -> Self {
        let uncovered =
            |k: i64| (0..).zip(envelope).fold(0, |most, (x, env)| most.max(env - k * x));
        Self::from_gains(dag, most_chains, |k| Time(uncovered(k - 1) - uncovered(k)))
    }

    fn from_gains(dag: &Dag, most_chains: usize, mut gain_of: impl FnMut(i64) -> Time) -> Self {
        let work = Work::of(dag.work());
        let mut steps = Vec::with_capacity(most_chains.min(dag.node_count()));
        let mut uncovered = work;
        while uncovered > Work(0) && steps.len() < most_chains {
            let gain = gain_of(steps.len() as i64 + 1);
            uncovered = uncovered - ONE * gain;
            steps.push(Step { gain, uncovered });
        }
        Self { work, steps }
    }

    /// `P_0, P_1, …`
    pub(crate) fn covered(&self) -> impl Iterator<Item = Work> {
        std::iter::once(Work(0)).chain(self.steps.iter().map(|step| self.work - step.uncovered))
    }

    /// `P_1`.
    pub(crate) fn longest_chain(&self) -> Time {
        self.steps.first().map_or(Time(0), |step| step.gain)
    }

    /// The chains that hold all the work, or else the most that were allowed.
    pub(crate) fn width(&self) -> usize {
        self.steps.len()
    }

    /// What even the most chains leave uncovered.
    fn never_covered(&self) -> Work {
        self.steps.last().map_or(self.work, |step| step.uncovered)
    }

    /// `env(x) = min over k of k·x + C − P_k`. Line `k` is the lowest up to `x = P_k − P_(k−1)`.
    pub(crate) fn envelope(&self) -> Curve {
        let mut curve = Curve::starting_at(self.never_covered(), self.steps.len());
        for (index, step) in self.steps.iter().enumerate().rev() {
            curve.rise_to(step.gain, Rate(index as i64 + 1));
        }
        curve
    }

    /// `min(env(x), m·x)`.
    pub(crate) fn head(&self, m: Rate) -> Curve {
        let is_below = self.never_covered() == Work(0) && self.width() as i64 <= m.0;
        if is_below { self.envelope() } else { self.envelope().capped(Work(0), m) }
    }

    /// `env(x, n) = min over k ≥ 0 of k·x + n·(C − P_k)`.
    #[inline(always)]
    pub(crate) fn envelope_of_jobs(&self, x: Time, jobs: i64) -> Ramp {
        if self.steps.first().is_none_or(|first| jobs * first.gain <= x) {
            return (jobs * self.work).into();
        }
        // No gain is above the first, so no product overflows. A few are counted sooner than they are searched.
        let is_above = |step: &Step| jobs.wrapping_mul(step.gain.0) > x.0;
        let k = match self.steps.len() {
            ..=12 => {
                self.steps.iter().fold(0_usize, |k, step| k.wrapping_add(is_above(step).into()))
            }
            _ => self.steps.partition_point(is_above),
        };
        let Step { gain, uncovered } = self.steps[k - 1];
        let slope = Rate(k as i64);
        Ramp { value: slope * x + jobs * uncovered, slope, length: jobs * gain - x }
    }

    /// Adds the slope changes of `min(env(x, n), cap)` to a list, and returns its value at 0.
    pub(crate) fn add_capped_envelope(
        &self,
        jobs: i64,
        cap: Work,
        changes: &mut Vec<(Time, Rate)>,
    ) -> Work {
        if jobs * self.never_covered() >= cap {
            return cap;
        }
        changes.push((Time(0), Rate(self.steps.len() as i64)));
        for (index, step) in self.steps.iter().enumerate().rev() {
            let slope = Rate(index as i64 + 1);
            let room = cap - jobs * step.uncovered;
            if slope * (jobs * step.gain) > room {
                let last_below = room / slope;
                let last_rise = Rate((room - slope * last_below).0);
                changes.extend([
                    (last_below, last_rise - slope),
                    (last_below + TICK, Rate(0) - last_rise),
                ]);
                break;
            }
            changes.push((jobs * step.gain, Rate(-1)));
        }
        jobs * self.never_covered()
    }

    /// `own(b) = min over k ≥ 1 of (k − 1)·b + n·(C − P_k)`, for `n` jobs.
    #[inline]
    pub(crate) fn own(&self, b: Time, jobs: i64) -> Ramp {
        let more_chains = self.steps[1..].partition_point(|step| jobs * step.gain > b);
        let Step { gain, uncovered } = self.steps[more_chains];
        let slope = Rate(more_chains as i64);
        Ramp { value: slope * b + jobs * uncovered, slope, length: (jobs * gain - b).max(Time(0)) }
    }
}
