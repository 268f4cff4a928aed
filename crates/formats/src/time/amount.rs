//! A time as it is written, to compare with others before any is chosen.

use std::cmp::Ordering;

use crate::{Decimal, Unit};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Amount {
    pub number: Decimal,
    pub unit: Option<Unit>,
}

impl Amount {
    /// `default` is the unit of a bare number.
    pub(crate) fn parse(text: &str, default: Option<Unit>) -> Option<Self> {
        let (number, unit) = Unit::split(text);
        Some(Self { number: number.parse().ok()?, unit: unit.or(default) })
    }

    /// Where only one has a unit, the other is taken to have it too.
    pub(crate) fn compare(self, other: Self) -> Ordering {
        let shift =
            self.unit.zip(other.unit).map_or(0, |(own, its)| own.exponent() - its.exponent());
        self.number.shifted(shift).map_or(Ordering::Greater, |own| own.cmp(&other.number))
    }

    /// Where only one has a unit, either may be the smaller.
    pub(crate) fn may_be_below(self, other: Self) -> bool {
        self.unit.is_some() != other.unit.is_some() || self.compare(other).is_lt()
    }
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
