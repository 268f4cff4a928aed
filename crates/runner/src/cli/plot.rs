//! `dagrta plot`.

use std::path::{Path, PathBuf};

use clap::Args;
use dagrta_catalog::Catalog;
use dagrta_experiment::figure::Figure;
use dagrta_experiment::{PlotKeys, analyses_of, captions_in, read_csv};
use dagrta_plumbing::output;

use super::console;
use super::input::{key_and_value, within};
use crate::Error;

#[derive(Args)]
pub(super) struct Plot {
    /// Results of `dagrta --config`, or the ratios.csv of `dagrta batch`
    #[arg(required = true, value_name = "CSV")]
    files: Vec<PathBuf>,
    /// The folder for NAME.png and NAME.svg [default: that of the CSV file]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The title [default: the one in NAME.run.toml, if that lies beside the CSV file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Also write NAME.tex, a pgfplots figure to \input
    #[arg(long)]
    tex: bool,
    /// Draw the weighted schedulability, which pools the utilizations, against another swept key
    #[arg(long)]
    weighted: bool,
    /// Leave out the confidence bands
    #[arg(long)]
    no_bands: bool,
    /// The column for the x axis; other swept ones make panels [default: as in NAME.run.toml, or
    /// else the first that varies]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// A test's name in the legend, such as 'dga=DGA-RTA (2019)'; may be repeated
    #[arg(long, value_name = "TEST=TEXT", value_parser = key_and_value, alias = "labels")]
    label: Vec<(String, String)>,
    /// The name of the x axis
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The name of the y axis
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// The number of panels side by side
    #[arg(long, value_name = "N", value_parser = within(PlotKeys::COLUMNS))]
    columns: Option<u64>,
}

impl Plot {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let mut pictures: Vec<(PathBuf, Vec<u8>)> = Vec::new();
        for path in &self.files {
            let (rows, warnings) = read_csv(path, catalog)?;
            console::warn(warnings);
            let (title, mut keys) = captions_beside(path);
            keys.is_weighted |= self.weighted;
            keys.x = self.x.clone().or(keys.x);
            keys.x_label = self.x_label.clone().or(keys.x_label);
            keys.y_label = self.y_label.clone().or(keys.y_label);
            keys.columns = self.columns.or(keys.columns);
            self.label.iter().for_each(|(test, label)| keys.set_label(test, label));
            console::warn(keys.idle_labels(&analyses_of(&rows)));
            keys.has_bands = keys.has_bands && !self.no_bands;
            let folder = self.out.as_deref().or(path.parent()).unwrap_or(Path::new(""));
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let [png, svg, tex] =
                ["png", "svg", "tex"].map(|ending| folder.join(format!("{stem}.{ending}")));
            if pictures.iter().any(|(earlier, _)| *earlier == png) {
                return Err(Error::input(
                    path,
                    None,
                    "would write the same pictures as an earlier file",
                ));
            }
            let figure = Figure::new(self.title.as_ref().unwrap_or(&title), &rows, &keys, catalog);
            let figure = figure.map_err(|cause| Error::input(path, None, cause))?;
            console::warn(figure.warning(&png));
            pictures.extend([figure.file(png)?, figure.file(svg)?]);
            if self.tex {
                console::warn(figure.warning(&tex));
                pictures.push(figure.file(tex)?);
            }
        }
        let paths: Vec<_> = pictures.iter().map(|(path, _)| path.clone()).collect();
        output::spare_inputs(&paths, &self.files)?;
        output::replace(&pictures)?;
        console::wrote(&paths);
        Ok(())
    }
}

fn captions_beside(csv: &Path) -> (String, PlotKeys) {
    let config = csv.with_extension("run.toml");
    let captions = config.exists().then(|| captions_in(&config)).transpose();
    captions
        .inspect_err(|cause| console::warn([format!("no title: {cause}")]))
        .ok()
        .flatten()
        .unwrap_or_default()
}
