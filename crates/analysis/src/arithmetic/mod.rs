//! The numbers that equations are written in.

mod quantities;
mod ramp;

pub(crate) use quantities::{ONE, Rate, TICK, Time, WHOLE_PROCESSOR, Work, utilization};
pub(crate) use ramp::Ramp;
