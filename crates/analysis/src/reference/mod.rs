//! Property tests of the fast routines against slow, obvious twins, and what they share.

mod calm;
mod calm_by_tick;
mod curves;
mod properties;
pub(crate) mod strategies;
pub(crate) mod tick_by_tick;

use dagrta_model::Ticks;
use proptest::test_runner::{Config, RngSeed};

use crate::System;
use crate::arithmetic::Ramp;
use crate::priority::{Rule, repair::extend};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The least that the ramp's function may be, `ahead` ticks on.
pub(crate) fn promised(ramp: Ramp, ahead: i64) -> i64 {
    ramp.value.0 + ramp.slope.0 * ahead.min(ramp.length.0)
}

pub(crate) fn signed(time: Ticks) -> i64 {
    time.get() as i64
}

/// One by one, with no sums, up to the first task that has no bound.
pub(crate) fn placed_in_order<'a, R: Rule + ?Sized>(
    system: &'a System,
    rule: &R,
    order: &[usize],
) -> Vec<R::Bounded<'a>> {
    let mut placed = Vec::new();
    extend(order, &mut placed, &|task, above| rule.bound_task(&system.profiles[task], task, above))
        .unwrap();
    placed
}
