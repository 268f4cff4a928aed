//! Answers and results as text for a terminal. Nothing is decided here.

mod analysis;
mod breakdown;
mod deployment;
mod facts;
mod headroom;
mod prose;
mod simulation;
mod summary;
mod table;

pub(crate) use self::prose::under;
pub(crate) use self::{
    analysis::analysis, deployment::deployment, headroom::headroom, simulation::simulation,
    summary::summary,
};

/// The columns that text keeps to, unless one name or number is longer.
const WIDTH: usize = 100;
