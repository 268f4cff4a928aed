//! MBB-RTA: Melani, Bertogna, Bonifaci, Marchetti-Spaccamela and Buttazzo, ECRTS 2015.
//!
//! It assumes that any higher-priority job can spread evenly over all `m` processors.

use dagrta_model::Ticks;

use crate::fixed_point::least_with_workload;
use crate::ramp::Ramp;
use crate::{Analysis, Error, Interferer, Profile};

/// `mbb`: the analysis of Melani et al., which uses only each DAG's work and span.
#[derive(Clone, Copy, Debug)]
pub struct Mbb;

impl Analysis for Mbb {
    fn name(&self) -> &str {
        "mbb"
    }

    fn label(&self) -> &str {
        "MBB-RTA"
    }

    fn is_safe(&self) -> bool {
        true
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        least_with_workload(task, higher, |other, window| Ok(workload(other, window)))
    }
}

/// `⌊s / (m·T)⌋·C + min(C, s mod (m·T))` with `s = m·(Δ + R) − C`.
pub(super) fn workload(task: &Interferer, window: i64) -> Ramp {
    let (m, work, period) = (task.profile.m(), task.profile.work(), task.profile.period());
    let s = m * (window + task.response) - work;
    let (whole_jobs, rest) = (s / (m * period), s % (m * period));
    let last_job = if rest < work {
        Ramp { value: rest, slope: m, length: (work - rest) / m }
    } else {
        Ramp::flat(work)
    };
    last_job.plus(whole_jobs * work)
}
