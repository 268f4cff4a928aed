//! Why a simulation gave no answer.

/// A failure to simulate. A missed deadline is a result, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The simulator was given no task.
    #[error("there is no task to simulate")]
    NoTasks,
    /// The schedule outlasts the clock.
    #[error("the schedule runs past 2⁶⁴ ticks; use a coarser tick")]
    Overflow,
    /// The set is past one of the exact search's limits.
    #[error("the exact search is for tiny sets, and this one has more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// How much is allowed.
        limit: usize,
    },
}
