//! From rows of results to the files of a figure. The command and Python share it, and it may change.

mod heights;
mod legend;
pub mod lettering;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dagrta_catalog::Catalog;
use dagrta_picture::{Chart, MAX_PANELS, Panel, Picture, RatioPlot, Sample};

use crate::{
    Error, Experiment, Grouping, Measure, Place, PlotKeys, Results, Row, Variable, analyses_of,
};

/// A file's path and bytes.
pub type File = (PathBuf, Vec<u8>);

/// The picture as PNG if the path ends so, and otherwise as SVG.
pub fn picture_file(picture: &impl Picture, path: PathBuf) -> Result<File, Error> {
    let bytes = if ends_in(&path, "png") { picture.to_png() } else { picture.to_svg() };
    let bytes = bytes.map_err(not_drawn)?;
    Ok((path, bytes))
}

/// A failure to draw, as the user sees it.
pub fn not_drawn(cause: dagrta_picture::Error) -> Error {
    Error::usage(format!("a picture could not be drawn: {cause}"))
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// A plot of results.
#[derive(Debug)]
pub struct Figure(Chart);

impl Figure {
    /// The catalog gives each test's label and look.
    pub fn new(
        title: &str,
        rows: &[Row],
        keys: &PlotKeys,
        catalog: &Catalog,
    ) -> Result<Self, Error> {
        chart(title, rows, keys, catalog).map(Self)
    }

    /// As pgfplots if the path ends in `.tex`, and otherwise as a [picture](picture_file).
    pub fn file(&self, path: PathBuf) -> Result<File, Error> {
        if ends_in(&path, "tex") {
            Ok((path, self.0.to_tex().into()))
        } else {
            picture_file(&RatioPlot::new(&self.0), path)
        }
    }

    /// Of text that such a file cannot show.
    pub fn warning(&self, path: &Path) -> Option<String> {
        if ends_in(path, "tex") {
            lettering::not_in_pdflatex(self.0.texts())
        } else {
            lettering::not_in_font(self.0.texts())
        }
    }
}

/// The table, the two pictures and the config of an experiment.
pub fn result_paths(folder: &Path, name: &str) -> [PathBuf; 4] {
    ["csv", "png", "svg", "run.toml"].map(|ending| folder.join(format!("{name}.{ending}")))
}

/// The files at [`result_paths`], and any warning about their text.
pub fn result_files(
    results: &Results,
    folder: &Path,
) -> Result<(Vec<File>, Option<String>), Error> {
    let [csv, png, svg, config] = result_paths(folder, &results.name);
    let figure = Figure::new(&results.title, &results.rows, &results.plot, &results.catalog)?;
    let warning = figure.warning(&png);
    let mut files = vec![(csv, results.to_csv()?), figure.file(png)?, figure.file(svg)?];
    files.extend(results.config.clone().map(|text| (config, text.into())));
    Ok((files, warning))
}

impl Results {
    /// Writes `NAME.csv`, `NAME.png`, `NAME.svg` and `NAME.run.toml` into the folder.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        Ok(dagrta_plumbing::output::replace(&result_files(self, folder.as_ref())?.0)?)
    }
}

fn chart(title: &str, rows: &[Row], keys: &PlotKeys, catalog: &Catalog) -> Result<Chart, Error> {
    let heights = heights::of(rows, keys)?;
    let places: Vec<_> = heights.iter().map(|height| height.place.clone()).collect();
    let names = analyses_of(rows);
    let has_means = rows.iter().any(|row| row.mean.is_some());
    let mut chart = Chart::default();
    chart.title = title.into();
    chart.has_bands = keys.has_bands && !has_means;
    chart.curves = legend::curves(&names, keys, catalog);
    let of_means = has_means.then(|| keys.measure.map_or("Mean", Measure::label));
    let own_name = of_means.or(keys.is_weighted.then_some("Weighted schedulability"));
    chart.y_name = keys.y_label.clone().or(own_name.map(String::from));
    chart.y_top =
        has_means.then(|| heights.iter().filter_map(|height| height.y).fold(1.0, f64::max).ceil());
    chart.columns = keys.columns.map(|columns| columns as usize);
    let (x, series) = if rows.is_empty() {
        (Variable::Utilization, vec![Default::default()])
    } else {
        panels(&places, keys)?
    };
    chart.x_name = keys.x_label.clone().unwrap_or_else(|| axis_name(x));
    // Ranges have no place on a line of numbers, so an axis with one lists its values.
    let value_at = |place: &Place| (x.of(place).unwrap_or_default(), x.key_value(place));
    let mut listed = Vec::new();
    if places.iter().any(|place| x.key_value(place).is_some_and(|value| value.is_range())) {
        listed = places.iter().map(value_at).collect::<BTreeSet<_>>().into_iter().collect();
        chart.x_categories = listed
            .iter()
            .filter_map(|(_, value)| Some(value.as_ref()?.to_string().replace("..", "–")))
            .collect();
    } else {
        chart.x_places = x.places();
    }
    let sample = |&row: &usize| {
        Some(Sample {
            x: match listed.binary_search(&value_at(&places[row])) {
                Ok(position) => position as i128 * Chart::CATEGORY_STEP,
                Err(_) => value_at(&places[row]).0.into(),
            },
            ratio: heights[row].y?,
            interval: heights[row].interval,
        })
    };
    for (title, members) in series {
        let curve = |&name: &&str| {
            members
                .iter()
                .filter(|&&row| heights[row].analysis == name)
                .filter_map(sample)
                .collect()
        };
        chart.panels.push(Panel { title, samples: names.iter().map(curve).collect() });
    }
    Ok(chart)
}

/// Refuses a config whose results could not be drawn, before any work is done.
pub fn check_panels(path: &Path, experiment: &Experiment) -> Result<(), Error> {
    let keys = experiment.plot();
    let places = experiment
        .places()
        .iter()
        .cloned()
        .map(|place| if keys.is_weighted { heights::pooled(place) } else { place });
    panels(&places.collect::<Vec<_>>(), keys)
        .map(drop)
        .map_err(|cause| Error::input(path, None, cause))
}

/// A panel's title, and the positions of its points.
type Series = (String, Vec<usize>);

fn panels(places: &[Place], keys: &PlotKeys) -> Result<(Variable, Vec<Series>), Error> {
    let grouping = Grouping::new(places, keys.x.as_deref())?;
    let grouping = if keys.is_weighted { grouping.over_all_utilizations()? } else { grouping };
    let series = grouping.series(places);
    match series.len() {
        ..=MAX_PANELS => Ok((grouping.along(), series)),
        panels => Err(Error::usage(format!(
            "its points give a plot of {panels} panels; the limit is {MAX_PANELS}"
        ))),
    }
}

fn axis_name(x: Variable) -> String {
    match x {
        Variable::Processors => "Number of processors m".into(),
        Variable::Tasks => "Number of tasks".into(),
        Variable::Key(name, _) => name[..1].to_uppercase() + &name[1..].replace('_', " "),
        _ => "Total utilization U".into(),
    }
}
