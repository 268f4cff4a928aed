//! Searches for the least window that a task fits into, and for the fewest processors.

mod budget;
mod busy_window;
mod demand;
mod iteration;
mod processors;
mod window;

pub(crate) use budget::Budget;
pub(crate) use busy_window::over_busy_window;
pub(crate) use demand::{Demand, Fit};
pub use iteration::iterate;
pub(crate) use iteration::overshot;
pub(crate) use window::{MAX_SUPPLY, WindowSearch, least_utilization};
