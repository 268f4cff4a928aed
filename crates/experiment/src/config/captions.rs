//! The title and the `[plot]` section.

use std::path::Path;

use dagrta_plumbing::read_text;

use super::toml_tree::MAX_FILE_MIB;
use super::toml_tree::{Section, Source};
use crate::{Error, Measure, PlotKeys};

/// The title and the `[plot]` section of a config, even of one whose tests this program lacks.
pub fn captions_in(path: &Path) -> Result<(String, PlotKeys), Error> {
    let text = read_text(path, MAX_FILE_MIB)?;
    let source = Source::new(path, &text)?;
    let top = source.top()?;
    Ok((title(&top)?, plot_keys(&top)?))
}

pub(super) fn title(top: &Section) -> Result<String, Error> {
    top.get("title").map_or(Ok(String::new()), |title| title.text())
}

pub(super) fn plot_keys(top: &Section) -> Result<PlotKeys, Error> {
    let plot = top.section("plot")?;
    let text = |key| plot.get(key).map(|entry| entry.text()).transpose();
    Ok(PlotKeys {
        x: text("x")?,
        has_bands: plot.get("bands").map_or(Ok(true), |bands| bands.yes_or_no())?,
        labels: plot
            .get("labels")
            .map(|labels| labels.texts_by_name())
            .transpose()?
            .unwrap_or_default(),
        x_label: text("x_label")?,
        y_label: text("y_label")?,
        is_weighted: plot.get("weighted").map_or(Ok(false), |weighted| weighted.yes_or_no())?,
        measure: top.get("measure").map_or(Ok(None), |name| {
            Measure::named(&name.text()?).map_err(|problem| top.refuse("measure", problem))
        })?,
        columns: plot.whole("columns", PlotKeys::COLUMNS)?,
    })
}
