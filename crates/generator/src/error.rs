//! Why no task set could be generated.

/// Why settings were refused, or could not be met.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or cannot be met together with the others.
    #[error("`{key}` {problem}")]
    #[non_exhaustive]
    Setting {
        /// The field of [`Settings`](crate::Settings) or [`Point`](crate::Point).
        key: &'static str,
        /// What is wrong with it, and what is allowed.
        problem: String,
    },
    /// A draw fell outside the model's limits.
    #[error(transparent)]
    Model(#[from] dagrta_model::Error),
}

pub(crate) fn require(
    holds: bool,
    key: &'static str,
    problem: impl FnOnce() -> String,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Setting { key, problem: problem() }) }
}
