//! Why a command, a check or a sweep gave no answer.

use std::fmt::Display;
use std::path::Path;

use dagrta_plumbing::output::OutputError;
use dagrta_plumbing::{Argument, InputError, Message, message};

/// A failure. A set that is not proved schedulable is an answer, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is at fault, or another would help. The message has them as data.
    #[error("{0}")]
    Usage(Message),
    /// These warnings count as errors, because the reading is strict.
    #[error("{}", self.message())]
    Strict(Vec<String>),
    /// A task set, a config, a CSV file or a shard is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A file or folder cannot be written.
    #[error(transparent)]
    Output(#[from] OutputError),
    /// One set of a sweep could not be generated or tested.
    #[error("at {place}, set {index}: {cause}")]
    Set {
        /// Its point, in words.
        place: String,
        /// Its number there.
        index: u64,
        /// What went wrong.
        cause: Box<Error>,
    },
    /// The generator's settings cannot be met.
    #[error(transparent)]
    Generator(#[from] dagrta_generator::Error),
    /// A set that was derived from another is outside the model's limits.
    #[error(transparent)]
    Model(#[from] dagrta_model::Error),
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
            Self::Usage(message) => message.clone(),
            Self::Input(cause) => cause.message(),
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
    pub fn of(argument: Argument, problem: impl Into<Message>) -> Self {
        Self::Usage(message![argument, ": ", problem])
    }

    /// What is wrong with what was asked.
    pub fn usage(problem: impl Display) -> Self {
        Self::Usage(problem.to_string().into())
    }

    /// What is wrong with a file.
    pub fn input(path: &Path, line: Option<usize>, problem: impl Display) -> Self {
        InputError::invalid(line.unwrap_or(0), problem.to_string()).in_file(path).into()
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        error.message()
    }
}
