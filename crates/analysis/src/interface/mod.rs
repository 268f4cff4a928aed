//! What a test is, and what it answers.

mod analysis;
mod test;
mod verdict;

pub use analysis::Analysis;
pub use test::{About, DeadlineModel, Standing, Test, TopDown};
pub use verdict::{Cause, Verdict};
