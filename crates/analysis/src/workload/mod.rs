//! How much work a whole task can do in a window, and sums of that over the tasks above.

pub(crate) mod even_spread;
mod interferer;
mod sliding_window;
mod sums;
mod terms;

pub(crate) use interferer::Higher;
pub use interferer::Interferer;
pub(crate) use sliding_window::JobEnds;
pub(crate) use sums::{Sums, TermOf};
pub(crate) use terms::Terms;
