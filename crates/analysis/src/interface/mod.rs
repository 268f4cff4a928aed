//! What a test is, and what it answers.

mod about;
mod analysis;
mod breakdown;
mod test;
mod verdict;

pub use about::{About, BranchModel, Checker, DeadlineModel, MachineModel, Occasion, Standing};
pub use analysis::Analysis;
pub use breakdown::{Breakdown, LockWait, Wait};
pub use test::{Test, TopDown};
pub use verdict::{Cause, Feature, Slot, Verdict};
