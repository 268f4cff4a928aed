//! Plots, Gantt charts and DAG drawings, from plain data.
//!
//! Each is drawn once, for both SVG and PNG. Lengths in the code are in PNG pixels.

mod boxes;
mod chart;
mod curves;
mod dag;
mod font;
mod gantt;
mod layers;
mod look;
mod pgfplots;
mod raster;
mod ratios;
mod render;
mod schedule;
mod sheet;
mod stroke;
mod system;
mod tex_layout;
mod tex_text;

pub use chart::{Chart, Curve, MAX_PANELS, Panel, Sample};
pub use curves::CurvePlot;
pub use dag::DagPicture;
pub use font::can_draw;
pub use gantt::Gantt;
pub use look::{Dashes, Fill, Look};
pub use ratios::RatioPlot;
pub use render::Picture;
pub use schedule::{ChainInstance, LockUse, Schedule};
pub use system::SystemPicture;
pub use tex_text::pdflatex_prints;

/// Writes a time in the user's unit.
pub type ShowTime<'a> = &'a dyn Fn(dagrta_model::Ticks) -> String;

type Position = (i32, i32);

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}
