//! `dagrta plot`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console;
use crate::picture::{Picture, RatioPlot};
use crate::results::read_csv;
use crate::{Catalog, Error, Results, config, output};

#[derive(Args)]
pub(super) struct Plot {
    /// Results of `dagrta --config`
    #[arg(required = true, value_name = "CSV")]
    files: Vec<PathBuf>,
    /// The folder for NAME.png and NAME.svg [default: that of the CSV file]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The title [default: the one in NAME.run.toml, if that lies beside the CSV file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Plot {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let mut pictures: Vec<(PathBuf, Vec<u8>)> = Vec::new();
        for path in &self.files {
            let (rows, warnings) = read_csv(path, catalog)?;
            console::warn(warnings);
            let title = self.title.clone().unwrap_or_else(|| title_beside(path));
            let folder = self.out.as_deref().or(path.parent()).unwrap_or(Path::new(""));
            let [_, png, svg, _] =
                Results::paths(folder, &path.file_stem().unwrap_or_default().to_string_lossy());
            if pictures.iter().any(|(earlier, _)| *earlier == png) {
                return Err(Error::input(
                    path,
                    None,
                    "would write the same pictures as an earlier file",
                ));
            }
            let plot = RatioPlot::new(&title, &rows, catalog);
            pictures.extend([(png, plot.to_png()?), (svg, plot.to_svg()?)]);
        }
        let paths: Vec<_> = pictures.iter().map(|(path, _)| path.clone()).collect();
        output::spare_inputs(&paths, &self.files)?;
        output::replace(&pictures)?;
        console::wrote(&paths);
        Ok(())
    }
}

fn title_beside(csv: &Path) -> String {
    let config = csv.with_extension("run.toml");
    let title = config.exists().then(|| config::title_in(&config)).transpose();
    title
        .inspect_err(|cause| console::warn([format!("no title: {cause}")]))
        .ok()
        .flatten()
        .unwrap_or_default()
}
