//! Why an analysis gave no answer.

/// A failure to analyse. A task without a bound is a result, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// [`Solver::Cbc`](crate::Solver::Cbc) was asked of a build without it.
    #[error(
        "this build has no CBC solver. Install the library (Debian, Ubuntu: `sudo apt-get install \
         coinor-libcbc-dev`; Fedora: `sudo dnf install coin-or-Cbc-devel`; macOS: `brew install \
         cbc`), then type `cargo run -p runner --features cbc -- --config fig_a.toml --solver cbc`"
    )]
    CbcUnavailable,
    /// CBC stopped without proving an optimum.
    #[error("CBC proved no optimum for task `{task}` at a window of {window} ticks")]
    #[non_exhaustive]
    NotOptimal {
        /// The task's name.
        task: String,
        /// The length of the carry-out window.
        window: u64,
    },
    /// The task needs too many integer programs.
    #[error(
        "task `{task}` is too large for CBC, which solves one program per tick of the longest path \
         and takes at most {limit} ticks of work; use the flow solver or a coarser tick"
    )]
    #[non_exhaustive]
    TooLargeForCbc {
        /// The task's name.
        task: String,
        /// The most work that CBC is given.
        limit: u64,
    },
    /// The plain iteration took too long.
    #[error("task `{task}`: the plain iteration did not end in {steps} steps; use a coarser tick")]
    #[non_exhaustive]
    TooManySteps {
        /// The task's name.
        task: String,
        /// The steps taken.
        steps: usize,
    },
    /// A busy window grew too long for exact arithmetic.
    #[error("task `{0}`: its busy window is too long to count in 64 bits; use a coarser tick")]
    Overflow(String),
    /// A test has spent its budget. [`System::test`](crate::System::test) makes that "not proved".
    #[error("the test ran out of its budget of steps; a coarser tick may help")]
    OutOfSteps,
    /// A certificate would be too large.
    #[error(
        "a certificate has at most {} bytes, and this one would have more",
        crate::witness::MAX_BYTES
    )]
    WitnessTooLarge,
    /// The caller asked the test to stop.
    #[error("stopped")]
    Stopped,
    /// A test could not run, for a reason of its own.
    #[error("{0}")]
    Other(String),
    /// A user's analysis returned a bound that no schedule can meet.
    #[error("task `{0}` was given a bound below its longest path or below its work divided by m")]
    ImpossibleBound(String),
    /// A DAG derived from a task's own is outside the model's limits.
    #[error(transparent)]
    Model(#[from] dagrta_model::Error),
}
