//! Experiments: from a config or from stored task sets, to verdicts, counts and CSV.
//!
//! ```
//! use dagrta_check::{Catalog, Progress};
//! use dagrta_experiment::Experiment;
//!
//! let config = "task_sets = 20\nanalyses = ['calm']\nsweep = { processors = 8, utilization = 1 }";
//! let experiment = Experiment::parse("small", config, &Catalog::default())?;
//! assert_eq!(experiment.sweep(&Progress::default())?.rows[0].schedulable, 20);
//! # Ok::<(), dagrta_experiment::Error>(())
//! ```

mod batch;
mod config;
mod error;
#[doc(hidden)]
pub mod figure;
pub mod numbers;
pub mod output;
mod place;
mod results;
mod sweep;

pub use batch::{Batch, BatchOutcome};
pub use config::{Experiment, Selection, Sets, TASK_SETS, captions_in, presets};
pub use error::Error;
pub use place::{KeyValue, Place};
pub use results::{
    Alarm, Grouping, Mean, Measure, Pair, PlotKeys, Results, Row, Variable, analyses_of, parse_csv,
    read_csv,
};
pub use sweep::{Run, Shard, Start, merge};
#[doc(hidden)]
pub use sweep::{Stretch, Study, set_program};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The most tests in one table of results.
const MAX_METHODS: usize = 32;
