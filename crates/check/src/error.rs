//! Why a check gave no answer.

use std::fmt::Display;
use std::path::PathBuf;

use dagrta_words::{Argument, Message, message};

/// A failure. A set that is not proved schedulable is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The question is at fault.
    #[error("{0}")]
    Usage(String),
    /// An argument is at fault, or another would help. The message has them as data.
    #[error("{0}")]
    Argument(Message),
    /// These warnings count as errors, because the reading is strict.
    #[error("{}", self.message())]
    Strict(Vec<String>),
    /// A file or folder cannot be written.
    #[error("{}: cannot be written: {cause}", path.display())]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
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
    /// The whole text, in which the arguments that it names are still data.
    pub fn message(&self) -> Message {
        match self {
            Self::Argument(message) => message.clone(),
            Self::Format(cause) => cause.message(),
            Self::Strict(warnings) => message![
                warnings.join("\n"),
                " (",
                Argument::Strict,
                " makes an error of each warning, and of all that is open)"
            ],
            other => other.to_string().into(),
        }
    }

    /// What is wrong with one argument.
    pub(crate) fn of(argument: Argument, problem: impl Into<Message>) -> Self {
        Self::Argument(message![argument, ": ", problem])
    }

    pub(crate) fn usage(problem: impl Display) -> Self {
        Self::Usage(problem.to_string())
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        error.message()
    }
}
