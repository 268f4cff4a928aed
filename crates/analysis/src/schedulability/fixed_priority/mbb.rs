//! MBB-RTA.
//!
//! **Assumes** global fixed priority, and any deadlines. It uses conditional branches.
//!
//! **Source:** Melani, Bertogna, Bonifaci, Marchetti-Spaccamela and Buttazzo, ECRTS 2015.
//!
//! **The bound** is the least `R` with
//!
//! ```text
//! Z + Σ W_i(R) ≤ m·R          Z = (m − 1)·L + C, without branches
//! ```
//!
//! where `W_i` lets every job of a higher task spread evenly over all processors.

use std::ops::RangeInclusive;

use dagrta_model::{Scheduler, Ticks};

use crate::arithmetic::{Ramp, Time, Work};
use crate::interface::{Checker, Equation, TopDown};
use crate::search::{WindowSearch, over_busy_window};
use crate::workload::even_spread::{own_term, workload};
use crate::workload::{Higher, TermOf, Terms};
use crate::{About, BranchModel, DeadlineModel, Error, Interferer, Profile, Test};

/// `mbb`: the analysis of Melani et al., which uses only each DAG's work and span.
pub const MBB: &dyn Test = &TopDown {
    about: About {
        is_default: true,
        look: Some(0),
        checker: Some(Checker::Chain),
        branches: BranchModel::Heaviest,
        ..About::proof("mbb", "MBB-RTA", Scheduler::FixedPriority, DeadlineModel::Any)
    },
    equation: Mbb,
};

pub(crate) struct Mbb;

impl Equation for Mbb {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let terms = &Terms::new(TermOf::Mbb, higher);
        let w = |other: &Interferer, window| Ok(workload(other.heaviest_job, other, window));
        let bound = over_busy_window(task, |jobs, windows| {
            least_response(task, jobs * own_term(task), terms, w, windows)
        })?;
        Ok(bound.map(Time::ticks))
    }
}

/// The least `R` among `windows` with `z + Σ w(i, R) ≤ m·R`.
#[inline]
pub(crate) fn least_response<'a, T: Higher<'a>>(
    task: &Profile,
    z: Work,
    terms: &Terms<T>,
    w: impl Fn(&T, Time) -> Result<Ramp, Error>,
    windows: RangeInclusive<Time>,
) -> Result<Option<Time>, Error> {
    let m = task.m();
    let windows = z.div_ceil(m).max(*windows.start())..=*windows.end();
    // Each workload is at least U_i·R, so (m − U)·R ≥ z.
    WindowSearch { task, higher: terms.higher, spare_work: z }.least(windows, |r, demand| {
        terms.add(demand.of(z), |other, r, _| w(other, r), [r, r], m * r)?;
        Ok(demand.at_most(m, r))
    })
}
