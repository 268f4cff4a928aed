//! The equation of `dga`, for any workload `w`.

use dagrta_model::Ticks;

use super::super::mbb::least_response;
use crate::arithmetic::{ONE, Ramp, Time};
use crate::search::over_busy_window;
use crate::workload::Terms;
use crate::{Error, Interferer, Profile};

#[inline]
pub(crate) fn bound_with(
    task: &Profile,
    terms: &Terms<Interferer>,
    w: impl Fn(&Interferer, Time) -> Result<Ramp, Error> + Copy,
) -> Result<Option<Ticks>, Error> {
    let own = || (task.m() - ONE) * task.span() + task.work();
    let bound = over_busy_window(task, |jobs, windows| {
        least_response(task, jobs * own(), terms, w, windows)
    })?;
    Ok(bound.map(Time::ticks))
}
