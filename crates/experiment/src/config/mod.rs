//! Experiments, and the TOML files that describe them.

mod axes;
mod experiment;
mod generator;
mod presets;
mod resolved;
mod schema;
mod sets;
mod toml_tree;

pub use self::experiment::{Experiment, TASK_SETS, captions_in};
pub use self::presets::presets;
pub use self::sets::Sets;
