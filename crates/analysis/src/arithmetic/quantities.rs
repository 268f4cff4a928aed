//! Time, work and rates, as types that cannot be mixed up. All are signed, so that equations can
//! subtract freely.
//!
//! Every operation is checked, in every build. None can fail: the model's limits and
//! [`WindowSearch`](crate::search::WindowSearch) keep each term far below 2⁶³, and a window too long for
//! that is refused as [`Error::Overflow`](crate::Error::Overflow) before it is used.

use std::ops::{Add, Div, Mul, Rem, Sub};

use dagrta_model::Ticks;

/// A length of time, in ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(pub i64);

/// Ticks of execution, summed over processors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Work(pub i64);

/// Work per tick, such as that of `m` processors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rate(pub i64);

pub(crate) const TICK: Time = Time(1);
/// The rate of one processor.
pub(crate) const ONE: Rate = Rate(1);

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident: $left:ty, $right:ty => $result:ty;)*) => {$(
        impl $trait<$right> for $left {
            type Output = $result;

            #[inline]
            fn $method(self, other: $right) -> $result {
                let result = i64::from(self).$checked(i64::from(other));
                result.expect("windows are checked before they are used").into()
            }
        }
    )*};
}

macro_rules! quantities {
    ($($type:ident),*) => {$(
        impl From<$type> for i64 {
            #[inline]
            fn from(quantity: $type) -> i64 {
                quantity.0
            }
        }

        impl From<i64> for $type {
            #[inline]
            fn from(number: i64) -> Self {
                Self(number)
            }
        }

        operators! {
            Add add checked_add: $type, $type => $type;
            Sub sub checked_sub: $type, $type => $type;
            Mul mul checked_mul: i64, $type => $type;
        }
    )*};
}

quantities!(Time, Work, Rate);

// Division rounds down, also below zero.
operators! {
    Mul mul checked_mul: Rate, Time => Work;
    Div div checked_div_euclid: Work, Rate => Time;
    Div div checked_div_euclid: Time, Time => i64;
    Rem rem checked_rem_euclid: Time, Time => Time;
    Div div checked_div_euclid: Work, Work => i64;
    Rem rem checked_rem_euclid: Work, Work => Work;
}

impl Time {
    pub(crate) fn of(ticks: Ticks) -> Self {
        Self(ticks.get() as i64)
    }

    pub(crate) fn ticks(self) -> Ticks {
        Ticks::new(self.0.max(0) as u64)
    }

    /// `max(0, ⌊self / period⌋)`, which needs no signs and so is quicker.
    #[inline(always)]
    pub(crate) fn whole(self, period: Self) -> i64 {
        (self.0.max(0) as u64 / period.0 as u64) as i64
    }

    /// `⌈self / period⌉`.
    #[inline]
    pub(crate) fn div_ceil(self, period: Self) -> i64 {
        (self + period - TICK) / period
    }
}

impl Work {
    pub(crate) fn of(ticks: Ticks) -> Self {
        Self(ticks.get() as i64)
    }

    pub(crate) fn ticks(self) -> Ticks {
        Ticks::new(self.0.max(0) as u64)
    }

    /// The whole ticks that it takes at this rate.
    #[inline]
    pub(crate) fn div_ceil(self, rate: Rate) -> Time {
        (self + (rate - ONE) * TICK) / rate
    }
}

/// A utilization of 1, in the fixed-point form in which utilizations are added up.
pub(crate) const WHOLE_PROCESSOR: i128 = 1 << 32;

/// `work / period` in units of 1 / [`WHOLE_PROCESSOR`], rounded up.
pub(crate) fn utilization(work: Work, period: Time) -> i128 {
    (work.0 as u128 * WHOLE_PROCESSOR as u128).div_ceil(period.0 as u128) as i128
}
