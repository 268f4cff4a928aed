//! The counts of a finished experiment, and their CSV file.

mod grouping;
mod plot_keys;
mod read_csv;
mod row;
mod write_csv;

pub use self::grouping::{Grouping, Variable};
pub use self::plot_keys::PlotKeys;
pub use self::read_csv::{parse_csv, read_csv};
pub use self::row::{Row, analyses_of};
use crate::Error;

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
}

impl Results {
    /// The bytes of its CSV file.
    pub fn to_csv(&self) -> Result<Vec<u8>, Error> {
        write_csv::to_csv(&self.rows).map_err(Error::usage)
    }
}
