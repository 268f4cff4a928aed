//! How to treat what files leave open.

use crate::{Decimal, KeyMeaning, NumberError, TickLength, Unit};

/// How to treat what files leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The length of a tick. By default, the largest power of ten up to 1 that makes times whole.
    pub tick: Option<TickLength>,
    /// The unit of `tick`, if it is not that of the results.
    pub tick_unit: Option<Unit>,
    /// The period of any task that has none.
    pub period: Option<Decimal>,
    /// The unit of `period`, if it is not that of the results.
    pub period_unit: Option<Unit>,
    /// The unit of the times that files give as bare numbers.
    pub unit: Option<Unit>,
    /// Leaves communication times out, instead of adding them to WCETs.
    pub ignore_communication: bool,
    /// Keeps a deadline that is above its period, instead of cutting it to the period.
    pub keeps_long_deadlines: bool,
    /// Keys, columns and files in a folder that are neither read nor reported.
    pub ignored_keys: Vec<String>,
    /// What the files' own keys mean.
    pub key_meanings: Vec<KeyMeaning>,
}

impl Options {
    /// Reads a tick and its unit from text such as `0.5` or `1us`.
    pub fn parse_tick(text: &str) -> Result<(TickLength, Option<Unit>), NumberError> {
        let (number, unit) = Unit::split(text);
        Ok((number.parse()?, unit))
    }

    /// Reads a period and its unit from text such as `20` or `20 ms`.
    pub fn parse_period(text: &str) -> Result<(Decimal, Option<Unit>), NumberError> {
        let (number, unit) = Unit::split(text);
        let period: Decimal = number.parse()?;
        if period.is_zero() { Err(NumberError::Zero) } else { Ok((period, unit)) }
    }
}
