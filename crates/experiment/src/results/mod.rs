//! The counts of a finished experiment, and their CSV file.

mod grouping;
mod measure;
mod plot_keys;
mod read_csv;
mod row;
mod write_csv;

use dagrta_catalog::Catalog;

pub use self::grouping::{Grouping, Variable};
pub use self::measure::Measure;
pub(crate) use self::measure::{MILLIONTHS, decimal};
pub use self::plot_keys::PlotKeys;
pub use self::read_csv::{parse_csv, read_csv};
pub use self::row::{Mean, Row, analyses_of};
use crate::{Error, Place};

/// What an experiment found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// The stem of its files.
    pub name: String,
    /// May be empty.
    pub title: String,
    /// How its config asks for it to be shown.
    pub plot: PlotKeys,
    /// The config that repeats it, with every default spelt out. A batch has none.
    pub config: Option<String>,
    /// One for each point and test, in the config's order.
    pub rows: Vec<Row>,
    /// One for each test that a simulation has refuted. Show these to the user.
    pub alarms: Vec<Alarm>,
    /// Each pair of tests, from a sweep that has kept a row for each set.
    pub pairs: Vec<Pair>,
    /// It has the tests' labels.
    pub(crate) catalog: Catalog,
}

/// A test that claims a proof has accepted sets in which a simulation under its scheduler and order misses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alarm {
    /// The test, as the rows name it.
    pub analysis: String,
    /// How many such sets there are.
    pub sets: u64,
    /// The point of the first.
    pub place: Place,
    /// Its number there.
    pub index: u64,
}

impl std::fmt::Display for Alarm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { analysis, place, index, .. } = self;
        let sets = dagrta_plumbing::counted(self.sets, "set");
        write!(
            f,
            "`{analysis}` is unsound: it accepts {sets} in which a deadline is missed under its own scheduler and order. The first is set {index} at {place}"
        )
    }
}

/// Two tests, compared set by set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// As the rows name them.
    pub tests: [String; 2],
    /// For each, the sets that it accepts and the other does not.
    pub only: [u64; 2],
}

impl Results {
    /// Rows that come from no config.
    pub fn of_rows(name: &str, rows: Vec<Row>, catalog: &Catalog) -> Self {
        Self {
            name: name.into(),
            title: String::new(),
            plot: PlotKeys::default(),
            config: None,
            rows,
            alarms: Vec::new(),
            pairs: Vec::new(),
            catalog: catalog.clone(),
        }
    }

    /// The bytes of its CSV file.
    pub fn to_csv(&self) -> Result<Vec<u8>, Error> {
        write_csv::to_csv(&self.rows).map_err(Error::usage)
    }
}
