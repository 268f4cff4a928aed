//! Errors and warnings.

use std::fmt;
use std::path::{Path, PathBuf};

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
    path: Option<PathBuf>,
    line: Option<usize>,
    task: Option<String>,
    problem: String,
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
        self.line
    }

    pub(crate) fn new(kind: ErrorKind, problem: impl fmt::Display) -> Self {
        Self { kind, path: None, line: None, task: None, problem: problem.to_string() }
    }

    pub(crate) fn invalid(line: usize, problem: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, problem).on_line(line)
    }

    pub(crate) fn io(path: &Path, cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot be read: {cause}")).in_file(path)
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The innermost file is the one at fault, so a list does not replace it.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.to_owned())), ..self }
    }

    /// Adds a remark to the message.
    pub(crate) fn and(self, remark: impl fmt::Display) -> Self {
        Self { problem: format!("{}; {remark}", self.problem), ..self }
    }

    pub(crate) fn in_task(self, name: &str) -> Self {
        Self { task: Some(name.to_owned()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
            write!(f, "{}{line}: ", path.display())?;
        }
        if let Some(task) = &self.task {
            write!(f, "task `{task}`: ")?;
        }
        f.write_str(&self.problem)
    }
}

/// Something in the input that lies outside the model, and what was done about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    path: Option<PathBuf>,
    what: String,
    topic: String,
    pub(crate) bears_on_verdict: bool,
}

impl Warning {
    pub(crate) fn new(text: impl fmt::Display) -> Self {
        Self { path: None, what: text.to_string(), topic: String::new(), bears_on_verdict: true }
            .on_topic(&text.to_string())
    }

    pub(crate) fn about_file(path: &Path, what: impl fmt::Display) -> Self {
        Self { path: Some(path.to_owned()), ..Self::new(what) }
    }

    /// The same warning, about something that changes no verdict.
    pub(crate) fn harmless(self) -> Self {
        Self { bears_on_verdict: false, ..self }
    }

    /// The text without the file.
    pub(crate) fn what(&self) -> &str {
        &self.what
    }

    pub(crate) fn on_topic(self, topic: &str) -> Self {
        Self { topic: topic.replace(|c: char| c.is_ascii_digit() || c == '.', ""), ..self }
    }

    /// The same for all warnings that differ only in their file, their tasks and their numbers.
    pub fn topic(&self) -> &str {
        &self.topic
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        f.write_str(&self.what)
    }
}

/// The user's text in backticks, cut short and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown: String = text.chars().take(SHOWN).collect();
    let rest = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{rest}`", shown.replace(char::is_control, " "))
}

/// The first few items, and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    listed_up_to(12, items, separator)
}

pub(crate) fn listed_up_to(
    most: usize,
    items: impl IntoIterator<Item = String>,
    separator: &str,
) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).collect::<Vec<_>>().join(separator);
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
