//! The work of a task's jobs that are due within `x` ticks of an instant, from that instant on.
//!
//! ```text
//! E(x)      = q·C + left(q·T + D − x)          q = max(⌊(x − D)/T⌋ + 1, 0)
//! left(y)   = tail(R − y)
//! left^μ(y) = min(left(y), carry_in(L − ⌈σ·y⌉))
//! ```

use crate::Profile;
use crate::arithmetic::{Time, Work};
use crate::schedulability::fixed_priority::CalmRate;

/// A task, with the bound that the others assume of it.
pub(super) struct Assumed<'a> {
    pub task: &'a Profile<'a>,
    pub bound: Time,
}

impl Assumed<'_> {
    /// `E(x)`.
    #[inline]
    pub(super) fn due_work(&self, x: Time) -> Work {
        self.due_work_with(x, |age| self.task.tail().at(self.bound - age).value)
    }

    /// `E^μ(x)`. With no rate the instant is an idle one, at which no job has work left.
    #[inline]
    pub(super) fn calm_due_work(&self, rate: Option<CalmRate>, x: Time) -> Work {
        self.due_work_with(x, |age| {
            let Some(rate) = rate else { return Work(0) };
            let to_go = self.task.span() - Time((rate.sigma() * age).div_ceil(Time(rate.parts())));
            // Both terms are values of `carry_in`, which never falls, so one lookup gives the smaller.
            let until_bound = self.bound - age;
            if to_go <= Time(0) {
                Work(0)
            } else {
                self.task
                    .carry_in()
                    .at(to_go.min(until_bound))
                    .value
                    .min(self.task.m() * until_bound)
            }
        })
    }

    #[inline]
    fn due_work_with(&self, x: Time, left: impl Fn(Time) -> Work) -> Work {
        let task = self.task;
        let q = if x < task.deadline() { 0 } else { (x - task.deadline()) / task.period() + 1 };
        let age = q * task.period() + task.deadline() - x;
        q * task.work() + if age < self.bound { left(age) } else { Work(0) }
    }
}
