//! Experiments, and the TOML files that describe them.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use dagrta_catalog::simulation::{DEFAULT_SIMULATED_PERIODS, SIMULATED_PERIODS};
use dagrta_catalog::{Catalog, Method};
use dagrta_generator::{Generator, Settings};
use dagrta_model::Processors;
use dagrta_plumbing::choose;
use dagrta_plumbing::read_text;

use super::axes::Axes;
use super::captions::{plot_keys, title};
use super::generator::Stated;
use super::selection::Selection;
use super::toml_tree::{MAX_FILE_MIB, Source};
use super::{generator, presets};
use crate::{Error, Measure, Place, PlotKeys};

const MAX_SETS_IN_ALL: u64 = 10_000_000_000;
/// The numbers of sets that a point may have.
pub const TASK_SETS: RangeInclusive<u64> = 1..=100_000_000;

/// A checked config: what to generate, and which analyses to run on it.
#[derive(Clone, Debug)]
pub struct Experiment {
    /// The stem of its output files.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) seed: u64,
    pub(crate) task_sets: u64,
    /// Its tests, as the results name them.
    pub(crate) analyses: Vec<String>,
    /// Those of them that it runs itself.
    pub(crate) methods: Vec<Method>,
    /// Its simulations run for as long as the config says.
    pub(crate) catalog: Catalog,
    pub(crate) simulated_periods: u16,
    pub(crate) measure: Option<Measure>,
    pub(crate) places: Vec<Place>,
    pub(crate) plot: PlotKeys,
    pub(super) path: PathBuf,
    pub(super) axes: Axes,
    /// Without the swept keys.
    pub(super) settings: Settings,
    pub(super) stated: Stated,
    warnings: Vec<String>,
}

impl Experiment {
    /// Reads the file `path`, else `experiments/path`, else the built-in preset of that name.
    pub fn load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Self, Error> {
        Self::load_with(path, catalog, &Selection::default())
    }

    /// As [`load`](Self::load), with other tests than the config names.
    pub fn load_with(
        path: impl AsRef<Path>,
        catalog: &Catalog,
        selection: &Selection,
    ) -> Result<Self, Error> {
        let asked = path.as_ref();
        let with_extension = Path::new(&format!("{}.toml", asked.display())).to_owned();
        let folders = [Path::new(""), Path::new("experiments")];
        let mut places =
            [asked, &with_extension].into_iter().flat_map(|name| folders.map(|f| f.join(name)));
        let Some(path) = places.find(|path| path.exists() && !path.is_dir()) else {
            return Self::read(asked, presets::named(asked)?, catalog, selection);
        };
        Self::read(&path, &read_text(&path, MAX_FILE_MIB)?, catalog, selection)
    }

    /// Reads a config from text. `name` stands in messages, and names the output files.
    pub fn parse(name: &str, text: &str, catalog: &Catalog) -> Result<Self, Error> {
        Self::parse_with(name, text, catalog, &Selection::default())
    }

    /// As [`parse`](Self::parse), with other tests than the config names.
    pub fn parse_with(
        name: &str,
        text: &str,
        catalog: &Catalog,
        selection: &Selection,
    ) -> Result<Self, Error> {
        Self::read(Path::new(name), text, catalog, selection)
    }

    /// What in the config had no effect. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The stem of its output files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// May be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its tests, as the results name them.
    pub fn analyses(&self) -> Vec<String> {
        self.analyses.clone()
    }

    /// The seed of all its sets.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The number of sets at each point.
    pub fn task_sets(&self) -> u64 {
        self.task_sets
    }

    /// Its points, in the order of the results.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// Its `[plot]` section.
    pub fn plot(&self) -> &PlotKeys {
        &self.plot
    }

    /// The same with another seed or number of sets, where one is given.
    pub fn overridden(mut self, seed: Option<u64>, task_sets: Option<u64>) -> Result<Self, Error> {
        self.seed = seed.unwrap_or(self.seed);
        self.task_sets = task_sets.unwrap_or(self.task_sets);
        self.check_size().map_err(|problem| Error::input(&self.path, None, problem))?;
        Ok(self)
    }

    fn read(
        path: &Path,
        text: &str,
        catalog: &Catalog,
        selection: &Selection,
    ) -> Result<Self, Error> {
        let source = Source::new(path, text)?;
        let top = source.top()?;
        let sweep = top.section("sweep")?;
        let of_generator = top.section("generator")?;
        let periods = top.section("simulation")?.whole("periods", SIMULATED_PERIODS)?;
        let simulated_periods = periods.map_or(DEFAULT_SIMULATED_PERIODS, |periods| periods as u16);
        let (settings, stated) = generator::read(&of_generator, &sweep)?;
        let axes = Axes::read(&sweep, Processors::new(settings.pools.iter().sum()).ok())?;
        let catalog = catalog.clone().with_simulated_periods(simulated_periods);
        let (analyses, methods) = selection.tests(&top, &catalog)?;
        let plot = plot_keys(&top)?;
        let mut experiment = Self {
            measure: plot.measure,
            name: name_of(path),
            title: title(&top)?,
            seed: top.whole("seed", 0..=u64::MAX)?.unwrap_or(1),
            task_sets: top.whole("task_sets", TASK_SETS)?.unwrap_or(500),
            analyses,
            methods,
            catalog,
            simulated_periods,
            places: axes.places(),
            plot,
            path: path.to_owned(),
            warnings: axes.warnings.clone(),
            axes,
            settings,
            stated,
        };
        experiment.check_size().map_err(|problem| top.refuse("task_sets", problem))?;
        experiment.check_measure().map_err(|problem| top.refuse("measure", problem))?;
        let is_possible = |place| experiment.generator(place).map(drop);
        experiment
            .places
            .iter()
            .filter(|_| !selection.has_external_sets)
            .try_for_each(is_possible)
            .map_err(|cause| match cause {
                dagrta_generator::Error::Setting { key, .. } if of_generator.get(key).is_some() => {
                    of_generator.refuse(key, cause)
                }
                dagrta_generator::Error::Setting { key, .. } => sweep.refuse(key, cause),
                _ => Error::input(path, None, cause),
            })?;
        if let Some(x) = &experiment.plot.x {
            let names = experiment.places[0].variable_names();
            let refuse = |problem| {
                top.section("plot").map_or_else(|error| error, |plot| plot.refuse("x", problem))
            };
            experiment.plot.x = Some(names[choose("`x`", x, &names).map_err(refuse)?].into());
        }
        let analyses = experiment.analyses();
        let mut idle =
            experiment.plot.idle_labels(&analyses.iter().map(String::as_str).collect::<Vec<_>>());
        idle.extend(experiment.idle_keys().map(String::from));
        if experiment.draws_machines() {
            idle.extend(experiment.methods.iter().filter_map(Method::warning_without_search));
        }
        experiment.warnings.extend(idle.iter().map(|what| format!("{}: {what}", path.display())));
        Ok(experiment)
    }

    /// The generator of a point, which it has checked.
    pub(crate) fn generator(&self, place: &Place) -> Result<Generator, dagrta_generator::Error> {
        self.generator_from(self.settings.clone(), place)
    }

    pub(super) fn generator_from(
        &self,
        mut settings: Settings,
        place: &Place,
    ) -> Result<Generator, dagrta_generator::Error> {
        place.keys.iter().try_for_each(|value| value.set_in(&mut settings))?;
        let generator = Generator::new(settings, self.seed)?;
        generator.check(place.point).map(|()| generator)
    }

    pub(crate) fn sets_in_all(&self) -> u64 {
        self.task_sets.saturating_mul(self.places.len() as u64)
    }

    pub(super) fn sweeps(&self, key: &str) -> bool {
        self.axes.keys.iter().any(|values| values[0].key() == key)
    }

    fn check_measure(&self) -> Result<(), String> {
        let Some(measure) = self.measure else { return Ok(()) };
        if measure == Measure::Processors && self.settings.pools.len() > 1 {
            return Err("`measure = \"processors\"` cannot resize several `pools`".into());
        }
        if self.plot.is_weighted {
            return Err("`measure` and `weighted` exclude each other".into());
        }
        let lacking = self.methods.iter().find(|method| !measure.is_given_by(method));
        lacking.map_or(Ok(()), |method| {
            Err(format!("`{method}` gives no bounds, which `measure = \"bound\"` needs"))
        })
    }

    fn check_size(&self) -> Result<(), String> {
        match self.sets_in_all() {
            _ if !TASK_SETS.contains(&self.task_sets) => {
                Err(format!("`task_sets` must be from 1 to {}", TASK_SETS.end()))
            }
            ..=MAX_SETS_IN_ALL => Ok(()),
            sets => Err(format!(
                "`task_sets` times the points is {sets} sets; the limit is {MAX_SETS_IN_ALL}"
            )),
        }
    }

    fn draws_machines(&self) -> bool {
        self.settings.pools.len() > 1
            || self.settings.jitter_ratio.is_some()
            || self.sweeps("jitter_ratio")
    }

    fn idle_keys(&self) -> Option<&'static str> {
        let own = &self.settings;
        let default = Settings::default();
        if !self.axes.has_tasks() {
            return (own.utilizations != default.utilizations)
                .then_some("`utilizations` has no effect without `tasks` under [sweep]");
        }
        let sets_periods =
            (own.min_utilization, own.sampling) != (default.min_utilization, default.sampling);
        (sets_periods || self.sweeps("min_utilization"))
            .then_some("`min_utilization` and `sampling` have no effect with `tasks`, where the tasks share the utilization")
    }
}

/// `fig_a.run.toml` writes the same files as the `fig_a.toml` that it came from.
fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let ending = [".run.toml", ".toml"]
        .into_iter()
        .find(|ending| name.to_ascii_lowercase().ends_with(ending));
    name[..name.len() - ending.map_or(0, str::len)].to_owned()
}
