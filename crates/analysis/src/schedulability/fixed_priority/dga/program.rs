//! DGA-RTA as the first author's program computes it. **Unsafe**: it accepts sets that miss deadlines.
//!
//! **Assumes** global fixed priority, and `D ≤ T`.
//!
//! **Source:** the behaviour of `sonndinh/gfpdag` at commit 0d663e8, which `docs/guide/1-reproducing.md` describes.
//!
//! **The bound** is the first `R` that `R ← L + ⌊(C − L)/m⌋ + ⌊Σ W_i(R)/m⌋` does not raise. With
//! `q = ⌊(Δ − L + R)/T⌋`, `Γ = Δ + R − q·T`, and the curves of `dga`,
//!
//! ```text
//! W(Δ) = max( head(Δ),  max over x + y = Δ + R − T of tail(x) + head(y) )     if q ≤ 1
//! W(Δ) = (q − 1)·C + ( min(2·C, m·Γ) if Γ ≥ 2·L, and otherwise 0 )            if q ≥ 2
//! ```

use dagrta_model::{Scheduler, Ticks};

use crate::arithmetic::{ONE, Time, Work};
use crate::interface::{Equation, TopDown};
use crate::{About, DeadlineModel, Error, Interferer, Profile, Standing, Test};

/// Its bounds can be too small.
pub(crate) const DGA_PROGRAM: &dyn Test = &TopDown {
    about: About {
        standing: Standing::Unsafe,
        ..About::proof(
            "dga-program",
            "DGA-RTA as programmed",
            Scheduler::FixedPriority,
            DeadlineModel::CutToPeriod,
        )
    },
    equation: DgaProgram,
};

pub(crate) struct DgaProgram;

impl Equation for DgaProgram {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let alone = task.span() + (task.work() - ONE * task.span()) / task.m();
        let mut response = alone;
        // This workload is not monotone, so no jump is valid.
        while response <= task.deadline() {
            task.spend(1 + higher.len())?;
            let mut interference = 0;
            for other in higher {
                interference += i128::from(workload(other, response)?.0);
            }
            let next = i128::from(alone.0) + interference / i128::from(task.m().0);
            if next <= response.0.into() {
                return Ok(Some(response.ticks()));
            }
            response = Time(next.try_into().unwrap_or(i64::MAX));
        }
        Ok(None)
    }

    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(workload(other, task.deadline())?.ticks())
    }
}

fn workload(other: &Interferer, window: Time) -> Result<Work, Error> {
    let Interferer { profile, response, work, span, period, m, .. } = *other;
    let q = (window - span + response) / period;
    if q >= 2 {
        let gamma = window + response - q * period;
        // The program has a cache here, whose lookup yields this 0.
        let first_and_last = if gamma >= 2 * span { (2 * work).min(m * gamma) } else { Work(0) };
        return Ok((q - 1) * work + first_and_last);
    }
    let one_job = profile.head()?.at(window).value;
    let shared = window + response - period;
    if shared < Time(0) {
        return Ok(one_job);
    }
    Ok(one_job.max(profile.splits[0].best(profile.tail(), profile.head()?, shared).value))
}
