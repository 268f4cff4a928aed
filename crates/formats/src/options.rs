//! How to treat what files leave open.

use dagrta_model::limits::MAX_PROCESSORS;
use dagrta_model::{Pool, Processors, Scheduler};
use dagrta_plumbing::{Argument, Setting};

use crate::vocabulary::{printable, same_word};
use crate::{Decimal, KeyMeaning, NumberError, TickLength, Unit};

/// How to treat what files leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The resolution of the system's clock. By default, the tick is the largest power of ten up to 1 that makes times whole.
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
    /// Keys, columns and files in a folder that do not matter.
    pub ignored_keys: Vec<String>,
    /// What the files' own keys mean.
    pub key_meanings: Vec<KeyMeaning>,
    /// Each adds a pool, or resizes the files' pool of that name.
    pub pools: Vec<Pool>,
    /// Makes each processor a pool of one, named from 0.
    pub is_pinned: bool,
    /// The number of processors, if the nodes turn out to be pinned and it is not the files'.
    pub pinned_processors: Option<Processors>,
    /// Makes a pipeline of every task whose deadline is above its period.
    pub makes_pipelines: bool,
    /// Whether a larger `priority` is a higher one, in files that do not say which way they count.
    pub larger_is_higher: Option<bool>,
    /// The scheduler, in place of the files'.
    pub scheduler: Option<Scheduler>,
    /// Whether threads are to be found for the set. Its nodes may then be pinned to cores, or not, one by one.
    pub is_for_mapping: bool,
    /// More chains, each as `STEP,STEP,…` or `STEP,STEP,…=DEADLINE`.
    pub chains: Vec<String>,
    /// In a graph with several periods: a node, and the input that fires it.
    pub triggers: Vec<(String, String)>,
    /// More work on every node that has some, in place of the files' `overhead`. It has its unit, if that is not the one of the results.
    pub overhead: Option<(Decimal, Option<Unit>)>,
}

/// A text that declares no pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "must be NAME=COUNT or NAME=COUNT,non-preemptive, perhaps with ,device after it, and with 1 to {MAX_PROCESSORS} processors"
)]
#[non_exhaustive]
pub struct PoolError;

/// A text that names no node and input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be NODE=INPUT")]
#[non_exhaustive]
pub struct TriggerError;

impl Options {
    /// The settings that give these options, but for the scheduler and the number of processors.
    pub fn settings(&self) -> Vec<Setting> {
        let time = |number: Decimal, unit: Option<Unit>| {
            format!("{number}{}", unit.map_or("", Unit::symbol))
        };
        let mut settings = Vec::new();
        settings.extend(self.unit.map(|unit| Argument::Unit.with(unit)));
        settings
            .extend(self.tick.map(|tick| Argument::Tick.with(time(tick.length(), self.tick_unit))));
        settings.extend(
            self.period.map(|period| Argument::Period.with(time(period, self.period_unit))),
        );
        settings.extend(self.key_meanings.iter().map(|meaning| Argument::Key.with(meaning)));
        settings.extend(self.ignored_keys.iter().map(|key| Argument::IgnoreKey.with(key)));
        settings.extend(self.pools.iter().map(|pool| Argument::Pool.with(pool)));
        settings.extend(self.chains.iter().map(|chain| Argument::Chain.with(chain)));
        settings.extend(
            self.triggers
                .iter()
                .map(|(node, input)| Argument::Trigger.with(format!("{node}={input}"))),
        );
        settings.extend(
            self.overhead.map(|(number, unit)| Argument::Overhead.with(time(number, unit))),
        );
        let switches = [
            (self.ignore_communication, Argument::IgnoreCommunication),
            (self.larger_is_higher == Some(true), Argument::LargerIsHigher),
            (self.larger_is_higher == Some(false), Argument::SmallerIsHigher),
            (self.is_pinned, Argument::Pinned),
            (self.makes_pipelines, Argument::Pipeline),
        ];
        settings.extend(
            switches.into_iter().filter(|&(is_on, _)| is_on).map(|(_, switch)| switch.into()),
        );
        settings
    }

    /// Reads a tick and its unit from text such as `0.5` or `1us`.
    pub fn parse_tick(text: &str) -> Result<(TickLength, Option<Unit>), NumberError> {
        let (number, unit) = Unit::split(text);
        Ok((number.parse()?, unit))
    }

    /// Reads a pool from text such as `cpu=4` or `gpu=1,non-preemptive`.
    pub fn parse_pool(text: &str) -> Result<Pool, PoolError> {
        let (name, rest) = text.rsplit_once('=').ok_or(PoolError)?;
        let mut parts = rest.split(',');
        let count = parts.next().unwrap_or_default();
        let count = count.trim().parse().ok().and_then(|count| Processors::new(count).ok());
        let name = Some(printable(name)).filter(|name| !name.is_empty());
        let pool = Pool::new(name.ok_or(PoolError)?, count.ok_or(PoolError)?);
        parts.try_fold(pool, |pool, kind| match kind {
            _ if same_word(kind, "preemptive") && pool.preempts() => Ok(pool),
            _ if same_word(kind, "non-preemptive") => Ok(pool.non_preemptive()),
            _ if same_word(kind, "device") => Ok(pool.on_device()),
            _ => Err(PoolError),
        })
    }

    /// Reads a node and the input that fires it from text such as `fusion=lidar`.
    pub fn parse_trigger(text: &str) -> Result<(String, String), TriggerError> {
        let (node, input) = text.split_once('=').ok_or(TriggerError)?;
        Ok((node.trim().into(), input.trim().into()))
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
