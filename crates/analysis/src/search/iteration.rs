//! The textbook iteration, for workloads that are known only by their values.

use dagrta_model::Ticks;

use crate::arithmetic::Time;
use crate::{Error, Interferer, Profile};

/// Workload evaluations that the plain iteration may spend on one task.
const PLAIN_BUDGET: usize = 50_000_000;

/// The paper's iteration, `R ← L + ⌈(C − L + Σ workload(i, R)) / m⌉`, with no shortcuts.
///
/// Returns the first `R` that does not grow, or `None` once `R` passes the deadline or the period.
/// `workload` bounds one higher-priority task's work in a window, and need not be monotone.
pub fn iterate(
    task: &Profile,
    higher: &[Interferer],
    mut workload: impl FnMut(&Interferer, Ticks) -> Result<Ticks, Error>,
) -> Result<Option<Ticks>, Error> {
    let [work, span, m] = [task.work().0, task.span().0, task.m().0].map(|number| number as u128);
    let next = |interference: u128| span + (work - span + interference).div_ceil(m);
    let steps = PLAIN_BUDGET / higher.len().max(1);
    let mut response = next(0);
    for _ in 0..steps {
        if response > task.deadline().min(task.period()).0 as u128 {
            return Ok(None);
        }
        task.spend(higher.len())?;
        let window = Ticks::new(response as u64);
        let mut interference = 0;
        for other in higher {
            interference += u128::from(workload(other, window)?.get());
        }
        if next(interference) <= response {
            return Ok(Some(window));
        }
        response = next(interference);
    }
    Err(Error::TooManySteps { task: task.task().name().to_owned(), steps })
}

/// Bounds that assume each other can creep up a tick a round. So in the `r`-th late round, one that
/// rises is assumed to be `r²/2048` of itself larger still.
pub(crate) fn overshot(bound: Time, late_round: usize) -> Time {
    bound + Time(bound.0 * (late_round.min(64) as i64).pow(2) / 2_048)
}
