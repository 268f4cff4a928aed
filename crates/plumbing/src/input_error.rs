//! Why a file could not be read.

use std::fmt;
use std::num::NonZeroU32;
use std::path::Path;

use crate::{Argument, Message, message};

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
    /// A node has no WCET, or a task has neither a period nor a deadline.
    MissingTime,
    /// One graph has several periods.
    MultiRate,
    /// The input is past a stated limit.
    Limit,
    /// The file is of a known kind that holds no task set, such as a job set or a table of results.
    OtherKind,
}

/// Why a file could not be read. Its text names the file, the line or task, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    kind: ErrorKind,
    path: Option<Box<Path>>,
    line: Option<NonZeroU32>,
    task: Option<Box<str>>,
    problem: Message,
}

impl InputError {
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
        message![place, self.problem.clone()]
    }

    /// With no place yet.
    pub fn new(kind: ErrorKind, problem: impl Into<Message>) -> Self {
        Self { kind, path: None, line: None, task: None, problem: problem.into() }
    }

    /// Something on this line parses, but is wrong.
    pub fn invalid(line: usize, problem: impl Into<Message>) -> Self {
        Self::new(ErrorKind::Invalid, problem).on_line(line)
    }

    /// The system has refused to read.
    pub fn io(path: &Path, cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot be read: {cause}")).in_file(path)
    }

    /// The same, of another kind.
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same, on this line from 1.
    pub fn on_line(self, line: usize) -> Self {
        Self { line: NonZeroU32::new(line as u32), ..self }
    }

    /// The innermost file is the one at fault, so a list does not replace it.
    pub fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.into())), ..self }
    }

    /// Adds to the end of the message.
    pub fn then(self, more: impl Into<Message>) -> Self {
        Self { problem: self.problem.then(more), ..self }
    }

    /// Adds the flag that dismisses this key.
    pub fn or_ignore(self, key: &str) -> Self {
        self.then("; if it does not matter, pass ").then(Argument::IgnoreKey.with(key))
    }

    /// The same, in the task of this name.
    pub fn in_task(self, name: &str) -> Self {
        Self { task: Some(name.into()), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
