//! Between the set's ticks and rt-app's microseconds.

use dagrta_formats::{Decimal, Unit};
use dagrta_model::Ticks;

use crate::{DecimalTime, Error, Subject};

const ATTOSECONDS_IN_A_MICROSECOND: u128 = 1_000_000_000_000;

pub(super) struct MicrosecondClock {
    attoseconds_in_a_tick: u128,
    /// The unit of the results is 10 to the minus this of a second.
    places: u32,
}

impl MicrosecondClock {
    pub(super) fn of(subject: &Subject) -> Result<Self, Error> {
        let missing = || {
            Error::usage("rt-app needs times with units; write them in the file, or give --unit")
        };
        let places = match subject.loaded().unit().ok_or_else(missing)? {
            Unit::Seconds => 0,
            Unit::Milliseconds => 3,
            Unit::Microseconds => 6,
            _ => 9,
        };
        let tick = subject
            .time(Ticks::new(1))
            .0
            .parse::<Decimal>()
            .ok()
            .and_then(|tick| tick.scaled(18 - places));
        Ok(Self { attoseconds_in_a_tick: tick.ok_or_else(too_long)?, places })
    }

    fn attoseconds(&self, time: Ticks) -> u128 {
        self.attoseconds_in_a_tick.saturating_mul(time.get().into())
    }

    /// Rounded up, which makes no period shorter than the proof's.
    pub(super) fn microseconds(&self, time: Ticks) -> Result<u64, Error> {
        let rounded = self.attoseconds(time).div_ceil(ATTOSECONDS_IN_A_MICROSECOND);
        i32::try_from(rounded).map(|count| count as u64).map_err(|_| too_long())
    }

    pub(super) fn is_whole(&self, time: Ticks) -> bool {
        self.attoseconds(time).is_multiple_of(ATTOSECONDS_IN_A_MICROSECOND)
    }

    /// By how many microseconds a measurement exceeds `limit`, rounded up.
    pub(super) fn excess(&self, microseconds: u64, limit: Ticks) -> u64 {
        let measured = u128::from(microseconds) * ATTOSECONDS_IN_A_MICROSECOND;
        measured.saturating_sub(self.attoseconds(limit)).div_ceil(ATTOSECONDS_IN_A_MICROSECOND)
            as u64
    }

    /// In the unit of the results.
    pub(super) fn shown(&self, microseconds: u64) -> DecimalTime {
        let millionths = u128::from(microseconds) * 10_u128.pow(self.places);
        let digits = format!("{}.{:06}", millionths / 1_000_000, millionths % 1_000_000);
        DecimalTime(digits.trim_end_matches('0').trim_end_matches('.').into())
    }
}

fn too_long() -> Error {
    Error::usage("rt-app takes no time above 2147 s")
}
