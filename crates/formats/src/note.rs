//! What there is to tell of an input that was not refused.

use std::fmt;
use std::path::{Path, PathBuf};

use dagrta_plumbing::{Message, message, quoted};

/// What a [`Note`] means for a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NoteKind {
    /// Something was not understood, so the set is not proved.
    Open,
    /// Something was done the safe way.
    Warning,
    /// A default stands for what the files leave out.
    Assumed,
    /// The user has said that it does not matter.
    Dismissed,
    /// It was not read, and has no bearing on time.
    Harmless,
}

/// One thing to tell the user of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub(crate) kind: NoteKind,
    pub(crate) path: Option<PathBuf>,
    /// The key, column or file in a folder that it is about, with its line. `what` then continues that.
    pub(crate) key: Option<(String, Option<usize>)>,
    pub(crate) what: Message,
    /// Whether it is about something that was left out, and not about what was read.
    pub(crate) is_unread: bool,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, what: impl Into<Message>) -> Self {
        Self { kind, path: None, key: None, what: what.into(), is_unread: false }
    }

    /// `what` continues the key and its place.
    pub(crate) fn open(key: &str, line: usize, what: impl Into<Message>) -> Self {
        Self { key: Some((key.into(), Some(line))), ..Self::new(NoteKind::Open, what) }
    }

    /// A file in a folder has no line.
    pub(crate) fn unread(
        kind: NoteKind,
        key: &str,
        line: Option<usize>,
        what: impl Into<Message>,
    ) -> Self {
        Self { key: Some((key.into(), line)), is_unread: true, ..Self::new(kind, what) }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// What it means for a verdict.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// The name by which it can be dismissed.
    pub fn key(&self) -> Option<&str> {
        self.key.as_ref().map(|(key, _)| &**key)
    }

    /// Its key with the place of that, if that was not read.
    pub fn unread_key(&self) -> Option<String> {
        self.key_in_place().filter(|_| self.is_unread)
    }

    fn key_in_place(&self) -> Option<String> {
        let (key, line) = self.key.as_ref()?;
        let place = match (line, &self.path) {
            (None, _) => "in the folder".into(),
            (Some(line), None) => format!("line {line}"),
            (Some(line), Some(path)) => format!("{}, line {line}", path.display()),
        };
        Some(format!("{} ({place})", quoted(key)))
    }

    /// The text without the file that it begins with, if it does.
    pub fn sentence(&self) -> Message {
        message![self.key_in_place().unwrap_or_default(), self.what.clone()]
    }

    /// The whole text, in which the arguments that it names are still data.
    pub fn message(&self) -> Message {
        let path = self.path.as_ref().filter(|_| self.key.is_none());
        message![
            path.map(|path| format!("{}: ", path.display())).unwrap_or_default(),
            self.sentence()
        ]
    }

    /// The same for all notes that differ only in their file, their names and their numbers.
    pub fn topic(&self) -> String {
        let text = self.what.to_string();
        let own = text.split(". The same goes for").next().unwrap_or_default();
        own.split('`').step_by(2).flat_map(str::chars).filter(|c| c.is_alphabetic()).collect()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}
