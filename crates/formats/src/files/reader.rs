//! Takes one file after another through the stages.

use std::borrow::Cow;
use std::path::Path;

use dagrta_plumbing::{Argument, message};

use crate::audit::{audit, with_unread_keys};
use crate::reading::{self, Settings};
use crate::set::{self, Input};
use crate::syntax::extension;
use crate::syntax::graph::Document;
use crate::syntax::limit::Limit;
use crate::vocabulary::Aliases;
use crate::{Error, ErrorKind, Format, LoadedSet, Note, NoteKind, Options};
use dagrta_plumbing::read_text;

pub(super) const MAX_FILE_MIB: u32 = 256;

pub(super) struct Reader<'a> {
    pub options: &'a Options,
    pub aliases: Aliases,
    pub input: Input,
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self { options, aliases: Aliases::new(options), input: Input::default() }
    }

    pub(super) fn finish(mut self) -> Result<LoadedSet, Error> {
        let unused = |meaning| {
            Note::new(
                NoteKind::Warning,
                message![Argument::Key.with(meaning), " was not used: no file has that key"],
            )
        };
        self.input.notes.extend(self.aliases.unused().map(unused));
        set::load(self.input, self.options)
    }

    pub(super) fn read_path(&mut self, path: &Path, may_be_list: bool) -> Result<(), Error> {
        if path.is_dir() {
            return self.read_folder(path);
        }
        let text = read_text(path, MAX_FILE_MIB)?;
        self.input.files.push(path.to_owned());
        if extension(path) != "txt" || Format::by_content(path, &text).is_some() {
            self.read_text(path, &text)
        } else if may_be_list {
            self.read_list(path, &text)
        } else {
            Err(Error::new(ErrorKind::Invalid, "a list cannot name a list").in_file(path))
        }
    }

    pub(super) fn read_text(&mut self, path: &Path, text: &str) -> Result<(), Error> {
        let text = &without_fences(text);
        let (drafts, notes) = (self.input.drafts.len(), self.input.notes.len());
        let format = Format::of(path, text);
        let settings =
            Settings { options: self.options, aliases: &self.aliases, layout: format.layout };
        let mut read = Ok(());
        let mut dismissed = None;
        // What a file dismisses is known only once it has been parsed, and it is then read again.
        while !text.trim().is_empty() && dismissed != Some(self.aliases.count_of_this_file()) {
            dismissed = Some(self.aliases.count_of_this_file());
            self.input.drafts.truncate(drafts);
            self.input.notes.truncate(notes);
            read = format.read(text, &self.aliases, &mut |document| {
                add(&mut self.input, &document, path, settings)
            });
        }
        self.aliases.end_file();
        read.map_err(|error| with_cause(error, path, text).in_file(path))?;
        self.require_more_than(drafts, path, "holds no task")
    }

    pub(super) fn require_more_than(
        &self,
        drafts: usize,
        path: &Path,
        problem: &str,
    ) -> Result<(), Error> {
        if self.input.drafts.len() > drafts {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Invalid, problem).in_file(path))
        }
    }
}

fn add(
    input: &mut Input,
    document: &Document,
    path: &Path,
    settings: Settings,
) -> Result<(), Error> {
    let read =
        reading::read(document, path, input.drafts.len(), settings).map_err(|error| match error
            .kind()
        {
            ErrorKind::MissingTime => with_unread_keys(error, document),
            _ => error,
        })?;
    let note = |unread, layout| audit(unread, layout, settings.aliases).in_file(path);
    input.notes.extend(read.unread.iter().map(|unread| note(unread, settings.layout)));
    for graph in &read.graphs {
        input.notes.extend(graph.unread.iter().map(|unread| note(unread, graph.layout)));
    }
    for graph in read.graphs {
        let tasks = reading::into_tasks(graph.draft, graph.is_one_piece)?;
        // The last may yet turn out to be a copy in another format.
        if !Limit::TASKS.allows(input.drafts.len() + graph.copies * tasks.len() - 1) {
            return Err(Limit::TASKS.exceeded());
        }
        input.drafts.extend(std::iter::repeat_n(tasks, graph.copies).flatten());
    }
    Ok(())
}

/// Markdown puts these around a file's text. Lines keep their numbers.
fn without_fences(text: &str) -> Cow<'_, str> {
    let is_fence = |line: &str| line.starts_with("```");
    if !text.contains("```") {
        return text.into();
    }
    text.split_inclusive('\n').map(|line| if is_fence(line) { "\n" } else { line }).collect()
}

/// No reader's own complaint would say what such a file is.
fn with_cause(error: Error, path: &Path, text: &str) -> Error {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_heading = |line: &str| {
        line.starts_with('[') && line.ends_with(']') && !line.contains([',', ':', '{'])
    };
    let is_setting = |line: &str| {
        line.split_once('=').is_some_and(|(key, _)| !key.trim().contains([' ', ',', ':', '{', '[']))
    };
    let first = lines.next().unwrap_or_default();
    let is_toml = (is_heading(first) || is_setting(first))
        && lines.any(|line| line.contains(" = ") && is_setting(line));
    if extension(path) != "toml"
        && !(is_toml && Format::by_extension(path).is_none_or(Format::is_yaml))
    {
        let is_garbled = text.contains(char::REPLACEMENT_CHARACTER);
        return if is_garbled {
            error.then("\nThe file has bytes that are not UTF-8; save it as UTF-8.")
        } else {
            error
        };
    }
    let problem = "is TOML, which is read only as an experiment's config (dagrta --config FILE); \
                   write a task set as YAML, JSON or CSV";
    Error::new(ErrorKind::Invalid, problem)
}
