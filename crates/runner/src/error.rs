//! Why a command or a sweep failed.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use dagrta_experiment::KeyValue;
use dagrta_generator::Point;

/// A failure. A set that is not proved schedulable is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A config, a CSV file or a shard is at fault.
    #[error("{}{}: {problem}", path.display(), on_line(*line))]
    #[non_exhaustive]
    Input {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: Option<usize>,
        /// What is wrong, and what would be right.
        problem: String,
    },
    /// An argument is at fault.
    #[error("{0}")]
    Usage(String),
    /// A file or folder cannot be written.
    #[error("{}: cannot be written: {cause}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// One set of a sweep could not be generated or analysed.
    #[error("at {point}{}, set {index}: {cause}", with_values(keys))]
    #[non_exhaustive]
    Set {
        /// Its point.
        point: Point,
        /// The values of the generator keys that are swept.
        keys: Vec<KeyValue>,
        /// Its index.
        index: u64,
        /// What went wrong.
        cause: Box<Error>,
    },
    /// A picture could not be drawn.
    #[error("a picture could not be drawn: {0}")]
    Picture(String),
    /// A file could not be read.
    #[error(transparent)]
    Format(#[from] dagrta_formats::Error),
    /// The generator's settings cannot be met.
    #[error(transparent)]
    Generator(#[from] dagrta_generator::Error),
    /// An analysis gave no answer.
    #[error(transparent)]
    Analysis(#[from] dagrta_analysis::Error),
    /// A simulation gave no answer.
    #[error(transparent)]
    Simulator(#[from] dagrta_simulator::Error),
}

impl Error {
    pub(crate) fn input(path: &Path, line: Option<usize>, problem: impl Display) -> Self {
        Self::Input { path: path.to_owned(), line, problem: problem.to_string() }
    }

    pub(crate) fn usage(problem: impl Display) -> Self {
        Self::Usage(problem.to_string())
    }
}

impl From<dagrta_picture::Error> for Error {
    fn from(cause: dagrta_picture::Error) -> Self {
        Self::Picture(cause.to_string())
    }
}

impl From<dagrta_check::Error> for Error {
    fn from(error: dagrta_check::Error) -> Self {
        match error {
            dagrta_check::Error::Output { path, cause } => Self::Output { path, cause },
            dagrta_check::Error::Format(cause) => cause.into(),
            dagrta_check::Error::Analysis(cause) => cause.into(),
            dagrta_check::Error::Simulator(cause) => cause.into(),
            other => Self::usage(other),
        }
    }
}

impl From<dagrta_experiment::Error> for Error {
    fn from(error: dagrta_experiment::Error) -> Self {
        use dagrta_experiment::Error::{Check, Generator, Input, Output, Picture, Set};
        match error {
            Input { path, line, problem, .. } => Self::Input { path, line, problem },
            Output { path, cause, .. } => Self::Output { path, cause },
            Set { place, index, cause, .. } => Self::Set {
                point: place.point,
                keys: place.keys,
                index,
                cause: Box::new((*cause).into()),
            },
            Picture(cause) => cause.into(),
            Generator(cause) => cause.into(),
            Check(cause) => cause.into(),
            other => Self::usage(other),
        }
    }
}

fn on_line(line: Option<usize>) -> String {
    line.map(|line| format!(", line {line}")).unwrap_or_default()
}

fn with_values(keys: &[KeyValue]) -> String {
    keys.iter().map(|value| format!(", {} = {value}", value.key())).collect()
}
