//! The files that hold an experiment's results.

use std::path::{Path, PathBuf};

use dagrta_check::Catalog;
use dagrta_experiment::Results;
use dagrta_picture::{Picture, RatioPlot};

use crate::{Error, chart};

pub(crate) fn paths(folder: &Path, name: &str) -> [PathBuf; 4] {
    ["csv", "png", "svg", "run.toml"].map(|ending| folder.join(format!("{name}.{ending}")))
}

/// Each file's path and bytes.
pub(crate) fn of(
    results: &Results,
    catalog: &Catalog,
    folder: &Path,
) -> Result<Vec<(PathBuf, Vec<u8>)>, Error> {
    let [csv, png, svg, config] = paths(folder, &results.name);
    let chart = chart::of(&results.title, &results.rows, &results.plot, catalog)?;
    let plot = RatioPlot::new(&chart);
    let mut files = vec![(csv, results.to_csv()?), (png, plot.to_png()?), (svg, plot.to_svg()?)];
    files.extend(results.config.clone().map(|text| (config, text.into())));
    Ok(files)
}
