//! What a test is, and what it answers.

mod analysis;
mod breakdown;
mod test;
mod verdict;

pub use analysis::Analysis;
pub use breakdown::{Breakdown, Wait};
pub use test::{About, DeadlineModel, MachineModel, Standing, Test, TopDown};
pub use verdict::{Cause, Feature, Verdict};
