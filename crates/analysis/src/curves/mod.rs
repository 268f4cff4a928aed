//! How much work one job can do in a window, as functions of the window's length.

mod carry_in;
mod chain_cover;
mod chain_flow;
mod curve;
#[cfg(feature = "cbc")]
pub(crate) mod integer_program;
mod series_parallel;
mod small_flow;
mod splits;

pub(crate) use carry_in::carry_in;
pub(crate) use chain_cover::{ChainCover, Chains};
pub(crate) use chain_flow::best_chains;
pub(crate) use curve::{Curve, Indexed, Piece};
pub(crate) use series_parallel::series_parallel;
pub(crate) use splits::Splits;
