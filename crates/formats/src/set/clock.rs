//! The tick of the results, and the finer one at which a proof must also hold.
//!
//! The bounds need all events on whole ticks. A file's numbers do not promise that: its times may
//! be whole milliseconds, while its jobs arrive at any instant. Only a stated clock does.

use dagrta_plumbing::{Argument, Message, message};

use super::scale::setting_in;
use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Decimal, Error, ErrorKind, Options, TickLength, Unit};

/// The decimal places of a tick that nobody has stated.
const MOST_PLACES: u32 = 9;

pub(super) struct Clock {
    pub tick: TickLength,
    /// Whether the tick is that of the system's clock: it was stated, and no time contradicts it.
    pub is_stated: bool,
    /// Whether some time is no whole number of ticks.
    pub rounds: bool,
    /// With the number of them in one tick.
    pub finer: Option<(TickLength, u64)>,
}

impl Clock {
    pub(super) fn choose(
        tasks: &[Draft],
        unit: Option<Unit>,
        options: &Options,
    ) -> Result<Self, Error> {
        let in_files = |wanted: Role| {
            let ticks = tasks.iter().flat_map(|task| &task.machine.ticks);
            ticks.filter(|&&(role, _)| role == wanted).map(|&(_, tick)| tick).min()
        };
        let places = tasks.iter().map(|task| task.timing.places).max().unwrap_or(0);

        // First the tick. A `tick` that equals the default states nothing, as saved sets had one unasked.
        let by_option = options
            .tick
            .map(|tick| setting_in(unit, Argument::Tick, tick.length(), options.tick_unit))
            .transpose()?;
        let default = coarsest_whole(tasks, places);
        let by_files =
            in_files(Role::Clock).or(in_files(Role::Tick).filter(|&tick| tick != default.length()));
        let stated = by_option.or(by_files);
        let tick = match stated.or(in_files(Role::Tick)).or(in_files(Role::TickOfResults)) {
            Some(length) => {
                let origin: Message = if by_option.is_some() {
                    Argument::Tick.into()
                } else {
                    "the file's tick".into()
                };
                let refuse =
                    |cause| Error::new(ErrorKind::Invalid, message![origin, format!(" {cause}")]);
                TickLength::of(length).map_err(refuse)?
            }
            None => {
                let other = options
                    .overhead
                    .and_then(|(time, own)| setting_in(unit, Argument::Overhead, time, own).ok());
                coarsest_whole(tasks, places.max(other.map_or(0, Decimal::places)))
            }
        };

        // Second, whether any time in the files contradicts it.
        let own_places = tick.length().places();
        let rounds = tasks.iter().any(|task| task.is_rounded(tick));
        let finer_clock = by_files.or(in_files(Role::TickOfProofs).filter(|_| stated.is_none()));
        let is_contradicted =
            rounds || places > own_places || finer_clock.is_some_and(|clock| !tick.count(clock).1);
        let is_stated = stated.is_some() && !is_contradicted;

        // Third the finer tick: a nanosecond, or without a unit one that makes all times whole.
        let of_nanosecond = unit.map_or(0, |unit| unit.exponent() as u32);
        let of_times = if is_contradicted {
            places.min(MOST_PLACES).max(finer_clock.map_or(0, Decimal::places))
        } else {
            0
        };
        let finest = if is_stated || unit.is_none() && !is_contradicted {
            None
        } else {
            Some(of_nanosecond.max(of_times).max(own_places))
        };
        let fitting = |places: u32| {
            let finer = TickLength::power_of_ten(places);
            let parts = u64::try_from(finer.count(tick.length()).0).ok()?;
            tasks.iter().all(|task| task.fits(tick, parts)).then_some((finer, parts))
        };
        let finer = finest.and_then(|finest| (own_places..=finest.min(18)).rev().find_map(fitting));
        Ok(Self { tick, is_stated, rounds, finer: finer.filter(|&(_, parts)| parts > 1) })
    }
}

/// The largest power of ten up to 1 that has this many places, as far as the limits allow.
fn coarsest_whole(tasks: &[Draft], places: u32) -> TickLength {
    let mut finest_first = (1..=places.min(MOST_PLACES)).rev().map(TickLength::power_of_ten);
    finest_first
        .find(|&tick| tasks.iter().all(|task| task.fits(tick, 1)))
        .unwrap_or(TickLength::ONE)
}
