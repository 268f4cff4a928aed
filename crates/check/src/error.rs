//! Why a check gave no answer.

use std::fmt::Display;

/// A failure. A set that is not proved schedulable is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The question is at fault.
    #[error("{0}")]
    Usage(String),
    /// These warnings count as errors, because the reading is strict.
    #[error("{} (--strict makes each warning an error)", .0.join("\n"))]
    Strict(Vec<String>),
    /// A file could not be read.
    #[error(transparent)]
    Format(#[from] dagrta_formats::Error),
    /// A test gave no answer.
    #[error(transparent)]
    Analysis(#[from] dagrta_analysis::Error),
    /// A simulation gave no answer.
    #[error(transparent)]
    Simulator(#[from] dagrta_simulator::Error),
}

impl Error {
    pub(crate) fn usage(problem: impl Display) -> Self {
        Self::Usage(problem.to_string())
    }
}
