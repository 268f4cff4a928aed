//! The order of the nodes within a task, and how long they keep each other waiting.

mod ancestry;
mod levels;
mod paths;

pub use self::levels::fewest_levels;

pub(crate) use ancestry::NodeSets;
pub(crate) use paths::{Path, Paths, highest_first, long_paths_first};
