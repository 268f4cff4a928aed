//! What the Python package shares with the command. It is no part of the public interface.

use std::path::Path;

use dagrta_check::Catalog;
use dagrta_experiment::{PlotKeys, Row};
use dagrta_picture::{Picture, RatioPlot};

use crate::Error;
use crate::chart::{self, lettering};
pub use crate::cli::command;

/// The bytes of a plot in the format that `path` ends in, and any warning about its text.
pub fn plot(
    title: &str,
    rows: &[Row],
    keys: &PlotKeys,
    path: &Path,
) -> Result<(Vec<u8>, Option<String>), Error> {
    dagrta_experiment::output::require_ending(path, &["png", "svg", "tex"])?;
    let chart = chart::of(title, rows, keys, &Catalog::default())?;
    let ends_in = |ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    if ends_in("tex") {
        return Ok((chart.to_tex().into(), lettering::not_in_pdflatex(chart.texts())));
    }
    let plot = RatioPlot::new(&chart);
    Ok((
        if ends_in("png") { plot.to_png()? } else { plot.to_svg()? },
        lettering::not_in_font(chart.texts()),
    ))
}
