//! Runs an experiment: whole or in shards, and on from where it was stopped.

mod checkpoint;
mod counting;
mod judge;
mod merge;
mod record;
mod run;
mod shard;
mod study;
mod tally;

pub use self::checkpoint::set_program;
pub use self::merge::merge;
pub use self::run::{Run, Start};
pub use self::shard::Shard;
pub use self::study::{Stretch, Study};
