//! The `dagrta` command, as a library that takes your own tests too.
//!
//! [`main`] is the whole command line. To run a sweep from code, printing nothing:
//!
//! ```
//! use runner::{Catalog, Experiment};
//!
//! let config = "task_sets = 20\nanalyses = ['chain']\nsweep = { processors = 8, utilization = 1 }";
//! let results = Experiment::parse("small", config, &Catalog::default())?.sweep()?;
//! assert_eq!(results.rows[0].schedulable, 20);
//! # Ok::<(), runner::Error>(())
//! ```

mod batch;
mod cli;
mod text;

#[doc(hidden)]
pub use cli::command;
pub use cli::main;
pub use dagrta_catalog::{Catalog, Error};
pub use dagrta_experiment::{Alarm, Experiment, Results, Row};

/// Compiles the manual's example.
#[cfg(doctest)]
#[doc = include_str!("../extending.md")]
struct Extending;
