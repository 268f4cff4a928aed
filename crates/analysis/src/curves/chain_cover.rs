//! `P_k`, the most work that `k` chains can hold, and the envelopes that follow from it.

use dagrta_model::Dag;

use super::{Curve, chain_flow::ChainFlow};
use crate::{ramp::Ramp, signed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    /// `P_k − P_(k−1)`, which never rises with `k`.
    gain: i64,
    /// `C − P_k`.
    uncovered: i64,
}

/// `P_1` up to `P_k` for the smaller of the DAG's width and a given most `k`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChainCover {
    work: i64,
    steps: Vec<Step>,
}

impl ChainCover {
    pub(crate) fn by_flow(dag: &Dag, most_chains: usize) -> Self {
        let mut flow = ChainFlow::new(dag);
        Self::from_gains(dag, most_chains, |k| {
            if k == 1 { signed(dag.span()) } else { flow.next_gain() }
        })
    }

    /// Reads the cover back from `env(0), env(1), … env(L)`, as `C − P_k = max env(x) − k·x`.
    #[cfg(feature = "cbc")]
    pub(crate) fn from_envelope(dag: &Dag, most_chains: usize, envelope: &[i64]) -> Self {
        let uncovered =
            |k: i64| (0..).zip(envelope).fold(0, |most, (x, env)| most.max(env - k * x));
        Self::from_gains(dag, most_chains, |k| uncovered(k - 1) - uncovered(k))
    }

    fn from_gains(dag: &Dag, most_chains: usize, mut gain_of: impl FnMut(i64) -> i64) -> Self {
        let work = signed(dag.work());
        let mut steps = Vec::with_capacity(most_chains.min(dag.node_count()));
        let mut uncovered = work;
        while uncovered > 0 && steps.len() < most_chains {
            let gain = gain_of(steps.len() as i64 + 1);
            uncovered -= gain;
            steps.push(Step { gain, uncovered });
        }
        Self { work, steps }
    }

    /// `P_0, P_1, …`
    pub(crate) fn covered(&self) -> impl Iterator<Item = i64> {
        std::iter::once(0).chain(self.steps.iter().map(|step| self.work - step.uncovered))
    }

    /// `env(x) = min over k of k·x + C − P_k`. Line `k` is the lowest up to `x = P_k − P_(k−1)`.
    pub(crate) fn envelope(&self) -> Curve {
        let at_zero = self.steps.last().map_or(self.work, |step| step.uncovered);
        let mut curve = Curve::starting_at(at_zero, self.steps.len());
        for (index, step) in self.steps.iter().enumerate().rev() {
            curve.rise_to(step.gain, index as i64 + 1);
        }
        curve
    }

    /// `env(x, n) = min over k ≥ 0 of k·x + n·(C − P_k)`.
    pub(crate) fn envelope_of_jobs(&self, x: i64, jobs: i64) -> Ramp {
        match self.steps.partition_point(|step| jobs * step.gain > x) {
            0 => Ramp::flat(jobs * self.work),
            k => {
                let (Step { gain, uncovered }, slope) = (self.steps[k - 1], k as i64);
                Ramp { value: slope * x + jobs * uncovered, slope, length: jobs * gain - x }
            }
        }
    }

    /// `own(b) = min over k ≥ 1 of (k − 1)·b + C − P_k`.
    pub(crate) fn own(&self, b: i64) -> Ramp {
        let slope = self.steps[1..].partition_point(|step| step.gain > b);
        let (Step { gain, uncovered }, slope) = (self.steps[slope], slope as i64);
        Ramp { value: slope * b + uncovered, slope, length: (gain - b).max(0) }
    }
}
