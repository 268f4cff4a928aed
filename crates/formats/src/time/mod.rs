//! Exact decimal times, their units, and the length of a tick.

mod decimal;
mod tick_length;
mod unit;

pub use self::decimal::{Decimal, NumberError};
pub use self::tick_length::TickLength;
pub use self::unit::Unit;
pub(crate) use self::unit::{number_in, rate_unit, split_rate};
