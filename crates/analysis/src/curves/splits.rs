//! The most of `tail(x) + head(y)` with `x + y` given, for a concave `head`.

use std::cell::{Cell, OnceCell};

use super::{Curve, Indexed};
use crate::arithmetic::{Ramp, Time};

/// The answers for one pair of curves. The first few are found one by one, and then all as a curve.
#[derive(Debug, Default)]
pub(crate) struct Splits {
    asked: Cell<usize>,
    all: OnceCell<Box<Indexed>>,
}

impl Splits {
    #[inline(always)]
    pub(crate) fn all(&self) -> Option<&Indexed> {
        self.all.get().map(Box::as_ref)
    }

    pub(crate) fn best(&self, tail: &Curve, head: &Curve, total: Time) -> Ramp {
        let (tail_end, tail_work) = tail.top();
        let (head_end, head_work) = head.top();
        if total >= tail_end + head_end {
            return (tail_work + head_work).into();
        }
        self.asked.set(self.asked.get() + 1);
        // By then, the single answers have cost about as much as the curve will.
        if self.asked.get() > 2 * head.corner_count() + tail.corner_count() / 4 {
            return self.all.get_or_init(|| Indexed::new(tail.best_splits(head)).into()).at(total);
        }
        tail.best_split(head, total, (total - head_end).max(Time(0))..=total.min(tail_end))
    }
}
