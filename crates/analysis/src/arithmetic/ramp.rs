//! A function's value at a point, with a promise about how it goes on.

use std::ops::Add;

use dagrta_model::limits::{MAX_PROCESSORS, MAX_TIME};

use crate::arithmetic::{Rate, Time, Work};

/// The function equals `value` here, and `d` ticks on it is at least `value + slope·min(d, length)`.
///
/// The order prefers the greater value, then the stronger promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ramp {
    pub value: Work,
    pub slope: Rate,
    pub length: Time,
}

/// A value with no promise but that the function never falls.
impl From<Work> for Ramp {
    #[inline]
    fn from(value: Work) -> Self {
        Self { value, slope: Rate(0), length: Time(0) }
    }
}

impl Add<Work> for Ramp {
    type Output = Self;

    #[inline]
    fn add(self, constant: Work) -> Self {
        Self { value: self.value + constant, ..self }
    }
}

impl Ramp {
    /// `min(cap, value)`, for a value that rises at `slope`.
    #[inline]
    pub(crate) fn rising_to(cap: Work, value: Work, slope: Rate) -> Self {
        if value < cap { Self { value, slope, length: (cap - value) / slope } } else { cap.into() }
    }

    #[inline]
    pub(crate) fn times(self, factor: i64) -> Self {
        Self { value: factor * self.value, slope: factor * self.slope, ..self }
    }

    /// A ramp for the sum of two functions. Its promise is kept within the model's limits.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let length =
            |ramp: Self| if ramp.slope > Rate(0) { ramp.length } else { Time::of(MAX_TIME) };
        Self {
            value: self.value + other.value,
            slope: (self.slope + other.slope).min(Rate(MAX_PROCESSORS.into())),
            length: length(self).min(length(other)).min(Time::of(MAX_TIME)),
        }
    }

    /// A ramp for the minimum of two functions: the lower one, cut where it would pass the other.
    #[inline(always)]
    pub(crate) fn lower(self, other: Self) -> Self {
        let (mut low, high) =
            if self.value < other.value || self.value == other.value && self <= other {
                (self, other)
            } else {
                (other, self)
            };
        let gap = high.value - low.value;
        // Most ramps end below the other's start, and a product shows that sooner than a quotient.
        if low.slope.0.saturating_mul(low.length.0) > gap.0 {
            low.length = low.length.min((gap + high.slope * high.length) / low.slope);
            if low.slope > high.slope {
                low.length = low.length.min(gap / (low.slope - high.slope));
            }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Ramp;
    use crate::reference::{promised, seeded};

    fn ramp() -> impl Strategy<Value = Ramp> {
        (0..30_i64, 0..5_i64, 0..12_i64).prop_map(|(value, slope, length)| Ramp {
            value: value.into(),
            slope: slope.into(),
            length: length.into(),
        })
    }

    proptest! {
        #![proptest_config(seeded(2_000))]
        #[test]
        fn the_lower_ramp_stays_under_both(a in ramp(), b in ramp()) {
            prop_assert_eq!(a.lower(b).value, a.value.min(b.value));
            for ahead in 0..15 {
                prop_assert!(promised(a.lower(b), ahead) <= promised(a, ahead).min(promised(b, ahead)));
            }
        }
    }
}
