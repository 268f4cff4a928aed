//! `li13-edf` and `li14-edf`: capacity augmentation bounds.
//!
//! **Assume** global EDF, and `D = T`.
//!
//! **Sources:** Li, Agrawal, Lu and Gill, ECRTS 2013; Li et al., ECRTS 2014. The integer form of the
//! second is derived here.
//!
//! **The test.** Every task has `T/L ≥ ρ`, and `m/U ≥ ρ`, where
//!
//! ```text
//! 2013   ρ = 4 − 2/m
//! 2014   ρ = (3 − 1/m + √(5 − 2/m + 1/m²)) / 2
//! ```

use dagrta_model::{Processors, Scheduler};

use crate::arithmetic::{WHOLE_PROCESSOR, utilization};
use crate::{About, Cause, DeadlineModel, Error, Priority, System, Test, Verdict};

pub(crate) struct CapacityBound {
    name: &'static str,
    label: &'static str,
    /// Whether `x/y ≥ ρ` on `m` processors, for `x > y` or `x = y`.
    reaches_rho: fn(x: i128, y: i128, m: i128) -> bool,
}

pub(crate) static LI_13: CapacityBound = CapacityBound {
    name: "li13-edf",
    label: "Li 2013",
    reaches_rho: |x, y, m| m * x >= (4 * m - 2) * y,
};

/// `ρ` is the larger root of `(ρ − 1)·(m·(ρ − 1) + 1) = m·ρ`.
pub(crate) static LI_14: CapacityBound = CapacityBound {
    name: "li14-edf",
    label: "Li 2014",
    reaches_rho: |x, y, m| (x - y) * (m * (x - y) + y) >= m * x * y,
};

impl Test for CapacityBound {
    fn about(&self) -> About<'_> {
        About::proof(self.name, self.label, Scheduler::Edf, DeadlineModel::Implicit)
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let m = i128::from(system.processors().get());
        let reaches_rho = |x, y| x >= y && (self.reaches_rho)(x, y, m);
        let too_long = system
            .profiles
            .iter()
            .position(|task| !reaches_rho(task.period().0.into(), task.span().0.into()));
        Ok(if too_long.is_some() {
            Verdict::failed(
                too_long,
                Cause::Condition("its longest path is too large a share of its period"),
            )
        } else if reaches_rho(m * WHOLE_PROCESSOR, total_utilization(system)) {
            Verdict::new(true)
        } else {
            Verdict::failed(
                None,
                Cause::Condition("the utilization is too large a share of the processors"),
            )
        })
    }

    /// `ρ` grows with `m`, so too many processors fail as well, and bisection could miss the few that do.
    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        let least = u32::try_from(total_utilization(system) / WHOLE_PROCESSOR).unwrap_or(u32::MAX);
        let counts = least.max(1)..least.saturating_add(2).saturating_mul(4);
        system.first_accepting(counts, |system| system.accepts(self, priority))
    }
}

pub(super) fn total_utilization(system: &System) -> i128 {
    system.profiles.iter().map(|task| utilization(task.work(), task.period())).sum()
}
