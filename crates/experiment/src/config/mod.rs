//! Experiments, and the TOML files that describe them.

mod axes;
mod captions;
mod experiment;
mod generator;
mod presets;
mod resolved;
mod schema;
mod selection;
mod sets;
mod toml_tree;

pub use self::captions::captions_in;
pub use self::experiment::{Experiment, TASK_SETS};
pub use self::presets::presets;
pub use self::selection::Selection;
pub use self::sets::Sets;
