//! The `dagrta` command, as a library that takes your own analyses too.
//!
//! [`main`] is the whole command line. To run a sweep from code, printing nothing:
//!
//! ```
//! use runner::{Catalog, Experiment};
//!
//! let config = "task_sets = 20\nanalyses = ['chain']\nsweep = { processors = 8, utilization = 1 }";
//! let results = Experiment::parse("small", config, &Catalog::default())?.sweep()?;
//! assert_eq!(results.rows()[0].schedulable, 20);
//! # Ok::<(), runner::Error>(())
//! ```

mod catalog;
mod cli;
mod config;
mod error;
mod output;
mod picture;
mod results;
mod sweep;
mod table;
mod words;

pub use catalog::Catalog;
pub use cli::main;
pub use config::Experiment;
pub use error::Error;
pub use results::{Results, Row};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Compiles the manual's example.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/extending.md")]
struct Extending;
