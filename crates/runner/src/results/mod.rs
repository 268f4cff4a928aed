//! The counts of a finished sweep, and the files made from them.

mod read_csv;
mod summary;
mod write_csv;

use std::path::{Path, PathBuf};

use dagrta_generator::Point;

pub(crate) use self::read_csv::read_csv;
use crate::picture::{Picture, RatioPlot};
use crate::{Catalog, Error, Experiment, output};

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// How many sets one analysis accepted at one point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The point.
    pub point: Point,
    /// As the config names it.
    pub analysis: String,
    /// The sets that it accepted.
    pub schedulable: u64,
    /// The sets that it was given.
    pub task_sets: u64,
}

impl Row {
    /// The share of sets accepted.
    pub fn ratio(&self) -> f64 {
        self.schedulable as f64 / self.task_sets as f64
    }

    /// Wilson's 95% interval for that share.
    pub fn interval(&self) -> (f64, f64) {
        let (p, n) = (self.ratio(), self.task_sets as f64);
        let centre = p + Z * Z / (2.0 * n);
        let radius = Z * (p * (1.0 - p) / n + Z * Z / (4.0 * n * n)).sqrt();
        let end = |shifted: f64| shifted / (1.0 + Z * Z / n);
        (end(centre - radius).clamp(0.0, p), end(centre + radius).clamp(p, 1.0))
    }
}

/// What a sweep found.
#[derive(Clone, Debug)]
pub struct Results {
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) config: String,
    pub(crate) rows: Vec<Row>,
    pub(crate) catalog: Catalog,
}

impl Results {
    pub(crate) fn new(experiment: &Experiment, accepted: &[u64]) -> Self {
        let Experiment { points, methods, task_sets, .. } = experiment;
        let cells =
            points.iter().flat_map(|&point| methods.iter().map(move |method| (point, method)));
        let rows = cells.zip(accepted).map(|((point, method), &schedulable)| Row {
            point,
            analysis: method.to_string(),
            schedulable,
            task_sets: *task_sets,
        });
        Self {
            name: experiment.name.clone(),
            title: experiment.title.clone(),
            config: experiment.to_toml(),
            rows: rows.collect(),
            catalog: experiment.catalog.clone(),
        }
    }

    /// One for each point and analysis, in the config's order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Writes `NAME.csv`, `NAME.png`, `NAME.svg` and `NAME.run.toml` into the folder.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let [csv, png, svg, config] = Self::paths(folder.as_ref(), &self.name);
        let table = write_csv::to_csv(&self.rows).map_err(output::failed(&csv))?;
        let plot = RatioPlot::new(&self.title, &self.rows, &self.catalog);
        output::replace(&[
            (csv, table),
            (png, plot.to_png()?),
            (svg, plot.to_svg()?),
            (config, self.config.clone().into()),
        ])
    }

    pub(crate) fn paths(folder: &Path, name: &str) -> [PathBuf; 4] {
        ["csv", "png", "svg", "run.toml"].map(|ending| folder.join(format!("{name}.{ending}")))
    }
}

/// Each analysis once, in order of first appearance.
pub(crate) fn analyses_of(rows: &[Row]) -> Vec<&str> {
    let mut seen = std::collections::HashSet::new();
    rows.iter().map(|row| row.analysis.as_str()).filter(|&name| seen.insert(name)).collect()
}
