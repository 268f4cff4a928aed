//! Exact decimals, which JSON gets digit for digit.

use std::fmt;
use std::str::FromStr;

use dagrta_formats::Decimal;
use dagrta_model::Ticks;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::Error;

/// A time in the unit of the results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecimalTime(pub(crate) String);

/// A positive multiple of 0.001, by which WCETs are multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor(pub(crate) u64);

impl Factor {
    /// Changes nothing.
    pub const ONE: Self = Self(1_000);

    /// The value × 1,000.
    pub fn thousandths(self) -> u64 {
        self.0
    }

    /// Rounds up. A product past 64 bits becomes a time that the model refuses.
    pub(crate) fn times(self, wcet: Ticks) -> Ticks {
        let product = (u128::from(wcet.get()) * u128::from(self.0)).div_ceil(Self::ONE.0.into());
        Ticks::new(product.try_into().unwrap_or(u64::MAX))
    }
}

impl FromStr for Factor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let thousandths = text.parse::<Decimal>().ok().and_then(|number| number.scaled(3));
        let thousandths = thousandths.and_then(|count| u64::try_from(count).ok());
        let refusal = || Error::usage("a factor must be a multiple of 0.001, above 0");
        thousandths.filter(|&count| count > 0).map(Self).ok_or_else(refusal)
    }
}

impl fmt::Display for DecimalTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{}.{:03}", self.0 / Self::ONE.0, self.0 % Self::ONE.0);
        f.pad(digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for DecimalTime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        as_number(self.to_string(), serializer)
    }
}

impl Serialize for Factor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        as_number(self.to_string(), serializer)
    }
}

fn as_number<S: Serializer>(digits: String, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(digits).map_err(serde::ser::Error::custom)?.serialize(serializer)
}
