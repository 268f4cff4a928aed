//! How much work a whole task can do in a window, and sums of that over the tasks above.

pub(crate) mod even_spread;
mod interferer;
mod sliding_window;
mod sums;

pub(crate) use interferer::Higher;
pub use interferer::Interferer;
pub(crate) use sliding_window::JobEnds;
pub(crate) use sums::{Sums, Terms};
