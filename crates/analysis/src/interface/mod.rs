//! What a test is, and what it answers.

mod about;
mod analysis;
mod breakdown;
mod test;
mod top_down;
mod verdict;

pub use about::{About, BranchModel, Checker, DeadlineModel, MachineModel, Occasion, Standing};
pub use analysis::Analysis;
pub use breakdown::{Breakdown, LockWait, Wait};
pub use test::Test;
pub(crate) use top_down::{Equation, TopDown};
pub use verdict::{Cause, Feature, Verdict};
