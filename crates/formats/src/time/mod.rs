//! The units of times, and the length of a tick.

mod tick_length;
mod unit;

pub use self::tick_length::TickLength;
pub use self::unit::Unit;
pub(crate) use self::unit::{number_in, rate_unit, split_rate};
