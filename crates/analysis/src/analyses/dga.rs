//! DGA-RTA: Dinh, Gill and Agrawal, arXiv 1905.05119.
//!
//! It has the paper's carry-in bound, carry-out program and sliding window, with the corrections
//! that `docs/reproduction.md` lists. `DgaPrinted` is the text to the letter.

use dagrta_model::Ticks;

use crate::fixed_point::least_with_workload;
use crate::ramp::Ramp;
use crate::{Analysis, Error, Interferer, Profile, sliding_window, ticks};

/// `dga`: the analysis of Dinh, Gill and Agrawal. No bound is above that of [`Mbb`](crate::Mbb).
#[derive(Clone, Copy, Debug)]
pub struct Dga;

impl Analysis for Dga {
    fn name(&self) -> &str {
        "dga"
    }

    fn label(&self) -> &str {
        "DGA-RTA"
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

pub(super) fn workload(task: &Interferer, window: i64) -> Result<Ramp, Error> {
    Ok(sliding_window::workload(task, task.profile.head()?, window))
}
