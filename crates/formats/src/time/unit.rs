//! Units of time.

use std::fmt;
use std::str::FromStr;

use crate::{Decimal, NumberError};

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `ns`.
    Nanoseconds,
    /// `us` or `µs`.
    Microseconds,
    /// `ms`.
    Milliseconds,
    /// `s`.
    Seconds,
}

const SPELLINGS: [(Unit, &[&str]); 4] = [
    (Unit::Nanoseconds, &["ns", "nsec", "nanos", "nanosecond", "nanoseconds"]),
    (
        Unit::Microseconds,
        &["us", "µs", "μs", "usec", "µsec", "micros", "microsecond", "microseconds"],
    ),
    (Unit::Milliseconds, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (Unit::Seconds, &["s", "sec", "secs", "second", "seconds"]),
];

impl Unit {
    /// `ns`, `us`, `ms` or `s`.
    pub fn symbol(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    /// Parts `250 us` into its number and its unit. Text without a unit comes back whole.
    pub fn split(text: &str) -> (&str, Option<Self>) {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        match &text[number.len()..] {
            "" => (text, None),
            word => word.parse().map_or((text, None), |unit| (number.trim_end(), Some(unit))),
        }
    }

    /// The unit is 10 to this power nanoseconds.
    pub(crate) fn exponent(self) -> i32 {
        3 * self as i32
    }
}

impl FromStr for Unit {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let is_text =
            |spelling: &&str| spelling.eq_ignore_ascii_case(text.trim().trim_end_matches('.'));
        let found = SPELLINGS.iter().find(|(_, spellings)| spellings.iter().any(is_text));
        found.map(|&(unit, _)| unit).ok_or(NumberError::NotAUnit)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

/// The number in a time, whatever its unit.
pub(crate) fn number_in(text: &str) -> Result<Decimal, NumberError> {
    Unit::split(text).0.parse()
}

/// The power of ten of hertz that a word stands for.
pub(crate) fn rate_unit(word: &str) -> Option<i32> {
    let units = [("hz", 0), ("hertz", 0), ("fps", 0), ("khz", 3)];
    units.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, power)| power)
}

/// Parts `30 Hz` into its number and its [`rate_unit`].
pub(crate) fn split_rate(text: &str) -> Option<(&str, i32)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    Some((number.trim(), rate_unit(&text[number.len()..])?))
}
