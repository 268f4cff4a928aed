//! Experiments for programs that also want the pictures.

use std::path::Path;

use dagrta_check::Progress;
use dagrta_experiment::{Alarm, Row, figure, output};

use crate::{Catalog, Error};

/// A checked config: what to generate, and which tests to run on it.
#[derive(Clone, Debug)]
pub struct Experiment(dagrta_experiment::Experiment, Catalog);

/// What a sweep found.
#[derive(Clone, Debug)]
pub struct Results(dagrta_experiment::Results, Catalog);

impl Experiment {
    /// Reads the file `path`, else `experiments/path`, else the built-in preset of that name.
    pub fn load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Self, Error> {
        Self::new(path.as_ref(), dagrta_experiment::Experiment::load(&path, &catalog.0)?, catalog)
    }

    /// Reads a config from text. `name` stands in messages, and names the output files.
    pub fn parse(name: &str, text: &str, catalog: &Catalog) -> Result<Self, Error> {
        Self::new(
            Path::new(name),
            dagrta_experiment::Experiment::parse(name, text, &catalog.0)?,
            catalog,
        )
    }

    /// What in the config had no effect, or had to be guessed. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// Runs every test on every set, on rayon's current thread pool. Prints and writes nothing.
    pub fn sweep(&self) -> Result<Results, Error> {
        Ok(Results(self.0.sweep(&Progress::default())?, self.1.clone()))
    }

    fn new(
        path: &Path,
        experiment: dagrta_experiment::Experiment,
        catalog: &Catalog,
    ) -> Result<Self, Error> {
        figure::check_panels(path, &experiment)?;
        Ok(Self(experiment, catalog.clone()))
    }
}

impl Results {
    /// One for each point and test, in the config's order.
    pub fn rows(&self) -> &[Row] {
        &self.0.rows
    }

    /// One for each test that a simulation among them has refuted. Show these to the user.
    pub fn alarms(&self) -> &[Alarm] {
        &self.0.alarms
    }

    /// Writes `NAME.csv`, `NAME.png`, `NAME.svg` and `NAME.run.toml` into the folder.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let Self(results, Catalog(catalog)) = self;
        let (files, _) = figure::result_files(results, catalog, folder.as_ref())?;
        Ok(output::replace(&files)?)
    }
}
