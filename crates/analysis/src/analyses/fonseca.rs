//! The carry-out bound of Fonseca, Nelissen and Nélis, RTNS 2017.
//!
//! It holds for series-parallel DAGs, so any other DAG first loses edges. The sliding window is
//! that of `dga`, which leaves the carry-out bound as the only difference between the two.

use dagrta_model::Ticks;

use crate::fixed_point::least_with_workload;
use crate::ramp::Ramp;
use crate::{Analysis, Error, Interferer, Profile, sliding_window, ticks};

/// `fonseca`: [`Dga`](crate::Dga) with the carry-out bound of a series-parallel relaxation.
#[derive(Clone, Copy, Debug)]
pub struct Fonseca;

impl Analysis for Fonseca {
    fn name(&self) -> &str {
        "fonseca"
    }

    fn label(&self) -> &str {
        "Fonseca"
    }

    fn is_safe(&self) -> bool {
        true
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        least_with_workload(task, higher, workload)
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(ticks(workload(other, task.deadline())?.value))
    }
}

fn workload(task: &Interferer, window: i64) -> Result<Ramp, Error> {
    Ok(sliding_window::workload(task, task.profile.nested_head()?, window))
}
