//! The length of a tick, in a file's own unit of time.

use std::fmt;
use std::str::FromStr;

use dagrta_model::Ticks;

use crate::{Decimal, NumberError};
use dagrta_plumbing::with_point;

/// The length of a tick, in a file's own unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TickLength {
    digits: u64,
    places: u32,
}

impl TickLength {
    /// The file's unit itself.
    pub const ONE: Self = Self::power_of_ten(0);

    /// 10^−`places`.
    pub(crate) const fn power_of_ten(places: u32) -> Self {
        Self { digits: 1, places }
    }

    pub(crate) fn of(length: Decimal) -> Result<Self, NumberError> {
        let places = length.places();
        let digits = length.scaled(places).filter(|digits| (1..10_u128.pow(18)).contains(digits));
        Ok(Self { digits: digits.ok_or(NumberError::NotATick)? as u64, places })
    }

    pub(crate) fn length(self) -> Decimal {
        Decimal::from_digits(self.digits, self.places)
    }

    /// A time in the file's unit, exactly.
    pub fn format(self, time: Ticks) -> String {
        with_point(u128::from(time.get()) * u128::from(self.digits), self.places)
    }

    /// A WCET in the file's unit as ticks, rounded up. `None` if there are too many.
    pub fn ticks_covering(self, time: Decimal) -> Option<Ticks> {
        let (ticks, is_exact) = self.count(time);
        u64::try_from(ticks).ok()?.checked_add((!is_exact).into()).map(Ticks::new)
    }

    /// The whole ticks in `time`, and whether nothing is left over.
    pub(crate) fn count(self, time: Decimal) -> (u128, bool) {
        time.divided_by(self.digits, self.places)
    }
}

impl FromStr for TickLength {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        Self::of(text.parse()?)
    }
}

impl fmt::Display for TickLength {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.format(Ticks::new(1)))
    }
}
