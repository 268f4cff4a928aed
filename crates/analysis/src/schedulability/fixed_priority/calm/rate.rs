//! The rate `μ`, and the progress `σ = (m − μ)/(m − 1)` that a job carried in has made at each tick.

use crate::arithmetic::{ONE, Rate, WHOLE_PROCESSOR};

pub(super) const EIGHTHS: usize = 8;

/// `μ = m·eighths/8`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CalmRate {
    pub eighths: usize,
    m: Rate,
}

impl CalmRate {
    /// From the lowest up, those that are at least `m/32` above the utilization.
    pub(crate) fn all_above(utilization: i128, m: Rate) -> impl Iterator<Item = Self> {
        let is_above = move |&eighths: &usize| {
            (4 * eighths as i128 - 1) * i128::from(m.0) * WHOLE_PROCESSOR >= 32 * utilization
        };
        (1..EIGHTHS)
            .filter(move |eighths| m > ONE && is_above(eighths))
            .map(move |eighths| Self { eighths, m })
    }

    /// Work is counted in this many parts a tick, which makes `μ` and `σ` whole numbers.
    pub(crate) fn parts(self) -> i64 {
        EIGHTHS as i64 * (self.m - ONE).0
    }

    /// `μ`, in parts.
    pub(crate) fn mu(self) -> Rate {
        self.eighths as i64 * (self.m - ONE).0 * self.m
    }

    /// `σ`, in parts.
    pub(crate) fn sigma(self) -> i64 {
        (EIGHTHS - self.eighths) as i64 * self.m.0
    }
}
