//! A function's value at a point, with a promise about how it goes on.

/// The function equals `value` here, and `d` ticks on it is at least `value + slope·min(d, length)`.
///
/// The order prefers the greater value, then the stronger promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ramp {
    pub value: i64,
    pub slope: i64,
    pub length: i64,
}

impl Ramp {
    pub(crate) fn flat(value: i64) -> Self {
        Self { value, slope: 0, length: 0 }
    }

    pub(crate) fn plus(self, constant: i64) -> Self {
        Self { value: self.value + constant, ..self }
    }

    /// A ramp for the minimum of two functions: the lower one, cut where it would pass the other.
    pub(crate) fn lower(self, other: Self) -> Self {
        let (mut low, high) = if self <= other { (self, other) } else { (other, self) };
        if low.slope > 0 {
            let gap = high.value - low.value;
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
    use crate::testing::{promised, seeded};

    fn ramp() -> impl Strategy<Value = Ramp> {
        (0..30_i64, 0..5_i64, 0..12_i64).prop_map(|(value, slope, length)| Ramp {
            value,
            slope,
            length,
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
