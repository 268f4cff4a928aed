//! Errors and warnings.

use std::fmt;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use dagrta_words::{Argument, Message, Setting, message};

use crate::vocabulary::Meaning;

/// What sort of input was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or folder cannot be read.
    Io,
    /// The text breaks the rules of its syntax.
    Syntax,
    /// The text parses, but describes no valid task.
    Invalid,
    /// A task has neither a period nor a deadline.
    NoPeriod,
    /// One graph has several periods.
    MultiRate,
    /// The input is past a stated limit.
    Limit,
    /// The file is of a known kind that holds no task set, such as a job set or a table of results.
    OtherKind,
}

/// Why a task set could not be read. Its text names the file, the line or task, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    path: Option<Box<Path>>,
    line: Option<NonZeroU32>,
    task: Option<Box<str>>,
    pub(crate) problem: Message,
    likely: Vec<Setting>,
    /// What a task needs and does not have, so that some unread key may hold it.
    pub(crate) lacks: Option<Meaning>,
    /// Further lines, such as the keys that the file has.
    details: Message,
}

impl Error {
    /// What sort of input was refused.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file at fault.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line.map(|line| line.get() as usize)
    }

    /// Settings with which the input is read. They are guesses at its meaning, for the user to check.
    pub fn likely_settings(&self) -> &[Setting] {
        &self.likely
    }

    /// The whole text, in which the arguments that it names are still data.
    pub fn message(&self) -> Message {
        let mut place = String::new();
        if let Some(path) = &self.path {
            let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
            place = format!("{}{line}: ", path.display());
        }
        if let Some(task) = &self.task {
            place += &format!("task `{task}`: ");
        }
        let mut whole = message![place, self.problem.clone(), self.details.clone()];
        if !self.likely.is_empty() {
            whole = whole.then("\nThese guesses get it read; check that they say what you mean:");
        }
        self.likely.iter().fold(whole, |whole, setting| message![whole, " ", setting.clone()])
    }

    pub(crate) fn new(kind: ErrorKind, problem: impl Into<Message>) -> Self {
        Self {
            kind,
            path: None,
            line: None,
            task: None,
            problem: problem.into(),
            likely: Vec::new(),
            lacks: None,
            details: Message::default(),
        }
    }

    pub(crate) fn invalid(line: usize, problem: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Invalid, problem).on_line(line)
    }

    pub(crate) fn io(path: &Path, cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot be read: {cause}")).in_file(path)
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: NonZeroU32::new(line as u32), ..self }
    }

    /// The innermost file is the one at fault, so a list does not replace it.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.into())), ..self }
    }

    /// Adds to the end of the message.
    pub(crate) fn then(self, more: impl Into<Message>) -> Self {
        Self { problem: self.problem.then(more), ..self }
    }

    pub(crate) fn or_ignore(self, key: &str) -> Self {
        self.then("; if it does not matter, pass ").then(Argument::IgnoreKey.with(key))
    }

    pub(crate) fn with_details(self, details: Message) -> Self {
        Self { details: self.details.then(details), ..self }
    }

    pub(crate) fn lacking(self, meaning: Meaning) -> Self {
        Self { lacks: Some(meaning), ..self }
    }

    pub(crate) fn with_likely(self, likely: impl IntoIterator<Item = Setting>) -> Self {
        Self { likely: likely.into_iter().collect(), ..self }
    }

    pub(crate) fn in_task(self, name: &str) -> Self {
        Self { task: Some(name.into()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

/// Something in the input that lies outside the model, and what was done about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    path: Option<PathBuf>,
    /// The text without the file.
    pub(crate) what: Message,
    topic: String,
    /// Whether it also stands under the verdict, as an assumption.
    pub(crate) is_assumption: bool,
}

impl Warning {
    pub(crate) fn new(what: impl Into<Message>) -> Self {
        let what = what.into();
        let topic = what.to_string();
        Self { path: None, what, topic: String::new(), is_assumption: true }.on_topic(&topic)
    }

    pub(crate) fn about_file(path: &Path, what: impl Into<Message>) -> Self {
        Self { path: Some(path.to_owned()), ..Self::new(what) }
    }

    pub(crate) fn without_assumption(self) -> Self {
        Self { is_assumption: false, ..self }
    }

    pub(crate) fn on_topic(self, topic: &str) -> Self {
        Self { topic: topic.replace(|c: char| c.is_ascii_digit() || c == '.', ""), ..self }
    }

    /// The same for all warnings that differ only in their file, their tasks and their numbers.
    pub fn topic(&self) -> &str {
        &self.topic
    }

    /// The whole text, in which the arguments that it names are still data.
    pub fn message(&self) -> Message {
        let place = self.path.as_ref().map(|path| format!("{}: ", path.display()));
        message![place.unwrap_or_default(), self.what.clone()]
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
