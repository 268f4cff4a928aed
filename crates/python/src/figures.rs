//! Plots of results.

use std::path::{Path, PathBuf};

use dagrta_catalog::Catalog;
use dagrta_experiment::{Measure, PlotKeys, Row, analyses_of, figure, parse_csv};
use dagrta_plumbing::output;
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::worker::refusal;

/// Rows, and how to draw them.
#[pyclass(frozen)]
pub(crate) struct Figure {
    rows: Vec<Row>,
    title: String,
    keys: PlotKeys,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Figure {
    #[new]
    fn new(csv: &str, arguments: Arguments) -> PyResult<Self> {
        let (rows, mut warnings) =
            parse_csv(Path::new("<rows>"), csv, &Catalog::default()).map_err(refusal)?;
        let text = |name| arguments.all(name).pop();
        let mut keys = PlotKeys::default();
        keys.x = text("x");
        keys.x_label = text("x_label");
        keys.y_label = text("y_label");
        keys.columns = arguments.whole("columns", PlotKeys::COLUMNS)?;
        keys.has_bands = text("bands").is_none_or(|bands| bands == "true");
        keys.is_weighted = text("weighted").is_some_and(|weighted| weighted == "true");
        keys.measure =
            text("measure").map_or(Ok(None), |name| Measure::named(&name)).map_err(refusal)?;
        for pair in arguments.all("labels") {
            let (name, label) =
                pair.split_once('=').ok_or_else(|| refusal("`labels` must be a dict"))?;
            keys.set_label(name, label);
        }
        warnings.extend(keys.idle_labels(&analyses_of(&rows)));
        Ok(Self { rows, title: text("title").unwrap_or_default(), keys, warnings })
    }

    /// In the format that `path` ends in, with any warning.
    fn draw(&self, py: Python, path: PathBuf) -> PyResult<(Vec<u8>, Option<String>)> {
        output::require_ending(&path, &["png", "svg", "tex"]).map_err(refusal)?;
        let draw = || {
            let figure =
                figure::Figure::new(&self.title, &self.rows, &self.keys, &Catalog::default())?;
            let warning = figure.warning(&path);
            figure.file(path).map(|(_, bytes)| (bytes, warning))
        };
        py.detach(draw).map_err(refusal)
    }

    /// Returns any warning.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Option<String>> {
        let (bytes, warning) = self.draw(py, path.clone())?;
        output::replace(&[(path, bytes)]).map(|()| warning).map_err(refusal)
    }
}
