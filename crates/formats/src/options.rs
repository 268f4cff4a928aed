//! How to treat what files leave open.

use dagrta_model::{Pool, Processors};

use crate::{Decimal, KeyMeaning, NumberError, PoolError, TickLength, Unit};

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
    /// Each adds a pool, or resizes the files' pool of that name.
    pub pools: Vec<Pool>,
    /// Makes each processor a pool of one, named from 0.
    pub is_pinned: bool,
    /// The number of pinned processors, if it is not the files'.
    pub pinned_processors: Option<Processors>,
    /// Makes a pipeline of every task whose deadline is above its period.
    pub makes_pipelines: bool,
    /// A time from elsewhere, with its unit, that the default tick makes whole too.
    pub other_time: Option<(Decimal, Option<Unit>)>,
}

impl Options {
    /// Reads a tick and its unit from text such as `0.5` or `1us`.
    pub fn parse_tick(text: &str) -> Result<(TickLength, Option<Unit>), NumberError> {
        let (number, unit) = Unit::split(text);
        Ok((number.parse()?, unit))
    }

    /// Reads a pool from text such as `cpu=4` or `gpu=1,non-preemptive`.
    pub fn parse_pool(text: &str) -> Result<Pool, PoolError> {
        crate::pools::parse(text)
    }

    /// Reads a time and its unit from text such as `0.05` or `50us`.
    pub fn parse_time(text: &str) -> Result<(Decimal, Option<Unit>), NumberError> {
        let (number, unit) = Unit::split(text);
        Ok((number.parse()?, unit))
    }

    /// Reads a period and its unit from text such as `20` or `20 ms`.
    pub fn parse_period(text: &str) -> Result<(Decimal, Option<Unit>), NumberError> {
        let (period, unit) = Self::parse_time(text)?;
        if period.is_zero() { Err(NumberError::Zero) } else { Ok((period, unit)) }
    }
}
