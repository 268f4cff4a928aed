//! Experiments: from a config to verdicts, counts and CSV.
//!
//! ```
//! use dagrta_catalog::Catalog;
//! use dagrta_experiment::{Experiment};
//!
//! let config = "task_sets = 20\nanalyses = ['calm']\nsweep = { processors = 8, utilization = 1 }";
//! let experiment = Experiment::parse("small", config, &Catalog::default())?;
//! assert_eq!(experiment.sweep()?.rows[0].schedulable, 20);
//! # Ok::<(), dagrta_catalog::Error>(())
//! ```

mod config;
pub mod figure;
pub mod numbers;
mod place;
mod results;
mod sweep;

use dagrta_catalog::Error;

pub use config::{Experiment, Selection, Sets, TASK_SETS, captions_in, presets};

pub use place::{KeyValue, Place};
pub use results::{
    Alarm, Grouping, Mean, Measure, Pair, PlotKeys, Results, Row, Variable, analyses_of, parse_csv,
    read_csv,
};
pub use sweep::{Run, Shard, Start, merge};
pub use sweep::{Stretch, Study, set_program};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The most tests in one table of results.
pub const MAX_METHODS: usize = 32;
