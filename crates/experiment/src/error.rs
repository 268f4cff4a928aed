//! Why an experiment failed.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use dagrta_words::{Message, message};

use crate::Place;

/// A failure. A set that is not proved schedulable is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A config, a CSV file or a shard is at fault.
    #[error("{}{}: {problem}", path.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: Option<usize>,
        /// What is wrong, and what would be right.
        problem: String,
        /// The same, with the arguments that it names as data.
        #[doc(hidden)]
        message: Message,
    },
    /// A file or folder cannot be written.
    #[error("{}: cannot be written: {cause}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// One set of a sweep could not be generated or tested.
    #[error("at {place}, set {index}: {cause}")]
    #[non_exhaustive]
    Set {
        /// Its point.
        place: Place,
        /// Its index.
        index: u64,
        /// What went wrong.
        cause: Box<Error>,
    },
    /// The generator's settings cannot be met.
    #[error(transparent)]
    Generator(#[from] dagrta_generator::Error),
    /// An argument is at fault, a file could not be read, or a test gave no answer.
    #[error(transparent)]
    Check(dagrta_check::Error),
    /// A picture could not be drawn.
    #[error("a picture could not be drawn: {0}")]
    Picture(#[from] dagrta_picture::Error),
}

impl Error {
    pub(crate) fn input(path: &Path, line: Option<usize>, problem: impl Display) -> Self {
        Self::input_naming(path, line, problem.to_string().into())
    }

    pub(crate) fn input_naming(path: &Path, line: Option<usize>, message: Message) -> Self {
        Self::Input { path: path.to_owned(), line, problem: message.to_string(), message }
    }

    pub(crate) fn usage(problem: impl Display) -> Self {
        dagrta_check::Error::Usage(problem.to_string()).into()
    }
}

impl From<dagrta_formats::Error> for Error {
    fn from(cause: dagrta_formats::Error) -> Self {
        Self::Check(cause.into())
    }
}

impl From<dagrta_analysis::Error> for Error {
    fn from(cause: dagrta_analysis::Error) -> Self {
        Self::Check(cause.into())
    }
}

impl From<dagrta_check::Error> for Error {
    fn from(cause: dagrta_check::Error) -> Self {
        match cause {
            dagrta_check::Error::Output { path, cause } => Self::Output { path, cause },
            other => Self::Check(other),
        }
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        match error {
            Error::Input { path, line: None, message, .. } => {
                message![format!("{}: ", path.display()), message]
            }
            Error::Check(cause) => cause.into(),
            other => other.to_string().into(),
        }
    }
}
