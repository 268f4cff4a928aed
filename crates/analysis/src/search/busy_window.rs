//! Jobs that can wait for the one before.

use std::ops::RangeInclusive;

use super::MAX_SUPPLY;
use crate::arithmetic::Time;
use crate::{Error, Profile};

/// At full load a busy window need never close, so there is no bound after this many jobs.
const MAX_JOBS_IN_BUSY_WINDOW: i64 = 1_000;

/// The bound of a task whose jobs run one after another, also if `D > T`.
///
/// A busy window opens at a release with no job pending. `end_of(q, windows)` is the least `X_q`
/// among `windows` by which its first `q` jobs have ended. The window closes at the first `q` with
/// `X_q ≤ q·T`, and the bound is the largest `X_q − (q − 1)·T`. With `D ≤ T`, `q` is only ever 1.
pub(crate) fn over_busy_window(
    task: &Profile,
    mut end_of: impl FnMut(i64, RangeInclusive<Time>) -> Result<Option<Time>, Error>,
) -> Result<Option<Time>, Error> {
    let mut end = Time(0);
    let mut response = Time(0);
    // Jobs that outlast their period even alone pile up for ever.
    if task.span() > task.period() || task.heaviest_job() > task.m() * task.period() {
        return Ok(None);
    }
    for jobs in 1..=MAX_JOBS_IN_BUSY_WINDOW {
        let release = (jobs - 1) * task.period();
        if jobs.checked_mul(task.work().0).is_none_or(|work| work > MAX_SUPPLY) {
            return Err(task.overflow());
        }
        let Some(next_end) = end_of(jobs, end + task.span()..=release + task.deadline())? else {
            break;
        };
        end = next_end;
        response = response.max(end - release);
        if end <= jobs * task.period() {
            return Ok(Some(response));
        }
    }
    Ok(None)
}
