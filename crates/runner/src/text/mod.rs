//! Answers and results as text for a terminal. Nothing is decided here.

mod analysis;
mod breakdown;
mod deployment;
mod details;
mod facts;
mod headroom;
mod prose;
mod simulation;
mod summary;
mod table;
mod threads;

use std::sync::LazyLock;
use std::{env, io};

use terminal_size::terminal_size_of;

pub(crate) use self::prose::{fitted, under};
pub(crate) use self::table::listing;
pub(crate) use self::{
    analysis::analysis, deployment::deployment, headroom::headroom, simulation::simulation,
    summary::summary,
};

const FULL_WIDTH: usize = 100;

/// The columns that text keeps to, unless one name or number is longer.
fn width() -> usize {
    static WIDTH: LazyLock<usize> = LazyLock::new(|| {
        let stated = env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured = || terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
        stated
            .or_else(measured)
            .filter(|&columns| columns > 0)
            .unwrap_or(FULL_WIDTH)
            .clamp(30, FULL_WIDTH)
    });
    *WIDTH
}
