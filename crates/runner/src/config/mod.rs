//! Experiments, and the TOML files that describe them.

mod axes;
mod generator;
mod presets;
mod resolved;
mod values;

use std::ops::RangeInclusive;
use std::path::Path;

use dagrta_formats::read_text;
use dagrta_generator::{Generator, Point, Settings};

use self::axes::Axes;
use self::values::{Section, Source};
pub(crate) use self::values::{utilization, whole};
use crate::catalog::Method;
use crate::{Catalog, Error};

const MAX_FILE_MIB: u32 = 1;
pub(crate) const MAX_METHODS: usize = 32;
const MAX_SETS_IN_ALL: u64 = 10_000_000_000;
pub(crate) const TASK_SETS: RangeInclusive<u64> = 1..=100_000_000;
pub(crate) const SIMULATED_PERIODS: RangeInclusive<u64> = 1..=1_000;
pub(crate) const DEFAULT_SIMULATED_PERIODS: u16 = 5;

/// A checked config: what to generate, and which analyses to run on it.
#[derive(Clone, Debug)]
pub struct Experiment {
    /// The stem of its output files.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) seed: u64,
    pub(crate) task_sets: u64,
    pub(crate) methods: Vec<Method>,
    pub(crate) simulated_periods: u16,
    pub(crate) points: Vec<Point>,
    pub(crate) catalog: Catalog,
    axes: Axes,
    settings: Settings,
    warnings: Vec<String>,
}

impl Experiment {
    /// Reads the file `path`, else `experiments/path`, else the built-in preset of that name.
    pub fn load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Self, Error> {
        let asked = path.as_ref();
        let with_extension = Path::new(&format!("{}.toml", asked.display())).to_owned();
        let folders = [Path::new(""), Path::new("experiments")];
        let mut places =
            [asked, &with_extension].into_iter().flat_map(|name| folders.map(|f| f.join(name)));
        let Some(path) = places.find(|path| path.exists() && !path.is_dir()) else {
            return Self::read(asked, presets::named(asked)?, catalog);
        };
        let text = read_text(&path, MAX_FILE_MIB)?;
        let mut experiment = Self::read(&path, &text.content, catalog)?;
        experiment.warnings.extend(text.warning.map(|warning| warning.to_string()));
        Ok(experiment)
    }

    /// Reads a config from text. `name` stands in messages, and names the output files.
    pub fn parse(name: &str, text: &str, catalog: &Catalog) -> Result<Self, Error> {
        Self::read(Path::new(name), text, catalog)
    }

    /// What in the config had no effect, or had to be guessed. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn read(path: &Path, text: &str, catalog: &Catalog) -> Result<Self, Error> {
        let source = Source::new(path, text)?;
        let top = source.top()?;
        let (sweep, of_generator) = (top.section("sweep")?, top.section("generator")?);
        let periods = top.section("simulation")?.whole("periods", SIMULATED_PERIODS)?;
        let axes = Axes::read(&sweep)?;
        let mut experiment = Self {
            name: name_of(path),
            title: title(&top)?,
            seed: top.whole("seed", 0..=u64::MAX)?.unwrap_or(1),
            task_sets: top.whole("task_sets", TASK_SETS)?.unwrap_or(500),
            methods: methods(&top, catalog)?,
            simulated_periods: periods.map_or(DEFAULT_SIMULATED_PERIODS, |periods| periods as u16),
            points: axes.points(),
            catalog: catalog.clone(),
            axes,
            settings: generator::read(&of_generator)?,
            warnings: Vec::new(),
        };
        experiment.check_size().map_err(|problem| top.refuse("task_sets", problem))?;
        experiment.check_points().map_err(|cause| match cause {
            dagrta_generator::Error::Setting { key, .. } if of_generator.get(key).is_some() => {
                of_generator.refuse(key, cause)
            }
            dagrta_generator::Error::Setting { key, .. } => sweep.refuse(key, cause),
            _ => Error::input(path, None, cause),
        })?;
        if experiment.axes.has_tasks() && generator::sets_periods(&experiment.settings) {
            experiment.warnings.push(format!(
                "{}: `min_utilization` and `sampling` have no effect with `tasks`, where UUniFast \
                 draws the utilizations",
                path.display()
            ));
        }
        Ok(experiment)
    }

    pub(crate) fn generator(&self) -> Result<Generator, dagrta_generator::Error> {
        Generator::new(self.settings.clone(), self.seed)
    }

    pub(crate) fn sets_in_all(&self) -> u64 {
        self.task_sets * self.points.len() as u64
    }

    pub(crate) fn check_size(&self) -> Result<(), String> {
        if self.sets_in_all() <= MAX_SETS_IN_ALL {
            return Ok(());
        }
        let sets = self.sets_in_all();
        Err(format!("`task_sets` times the points is {sets} sets; the limit is {MAX_SETS_IN_ALL}"))
    }

    fn check_points(&self) -> Result<(), dagrta_generator::Error> {
        let generator = self.generator()?;
        self.points.iter().try_for_each(|&point| generator.check(point))
    }
}

/// The title of a config, even of one whose analyses this program does not have.
pub(crate) fn title_in(path: &Path) -> Result<String, Error> {
    let text = read_text(path, MAX_FILE_MIB)?.content;
    let source = Source::new(path, &text)?;
    title(&source.top()?)
}

fn title(top: &Section) -> Result<String, Error> {
    top.get("title").map_or(Ok(String::new()), |title| title.text())
}

/// `fig_a.run.toml` writes the same files as the `fig_a.toml` that it came from.
fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let ending = [".run.toml", ".toml"]
        .into_iter()
        .find(|ending| name.to_ascii_lowercase().ends_with(ending));
    name[..name.len() - ending.map_or(0, str::len)].to_owned()
}

fn methods(top: &Section, catalog: &Catalog) -> Result<Vec<Method>, Error> {
    let refuse = |problem: String| top.refuse("analyses", format!("`analyses`: {problem}"));
    let spellings = match top.get("analyses") {
        Some(entry) => entry.items()?.iter().map(|item| item.text()).collect::<Result<_, _>>()?,
        None => vec!["dga".to_owned(), "mbb".to_owned()],
    };
    if spellings.len() > MAX_METHODS {
        return Err(refuse(format!("the limit is {MAX_METHODS}")));
    }
    let mut methods: Vec<Method> = Vec::new();
    for spelling in spellings {
        let method = catalog.method(&spelling).map_err(refuse)?;
        if methods.iter().any(|earlier| earlier.to_string() == method.to_string()) {
            return Err(refuse(format!("`{method}` is given twice")));
        }
        methods.push(method);
    }
    Ok(methods)
}
