//! Takes one file after another through the stages.

use std::path::Path;

use dagrta_words::{Argument, message};

use crate::audit::{audit, with_inventory};
use crate::reading::{self, Settings};
use crate::set::{self, Input};
use crate::syntax::extension;
use crate::syntax::graph::Document;
use crate::syntax::limit::Limit;
use crate::syntax::text::{Text, read_text};
use crate::vocabulary::Aliases;
use crate::{Error, ErrorKind, Format, LoadedSet, Options, Warning};

pub(super) const MAX_FILE_MIB: u32 = 256;

pub(super) struct Reader<'a> {
    pub options: &'a Options,
    aliases: Aliases,
    pub input: Input,
    /// Of all texts that have been parsed.
    pub bytes: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self {
            options,
            aliases: Aliases::new(&options.key_meanings),
            input: Input::default(),
            bytes: 0,
        }
    }

    pub(super) fn finish(mut self) -> Result<LoadedSet, Error> {
        let unused = |meaning| {
            Warning::new(message![
                Argument::Key.with(meaning),
                " was not used: no file has that key"
            ])
        };
        self.input.warnings.extend(self.aliases.unused().map(unused));
        set::load(self.input, self.options)
    }

    pub(super) fn read_path(&mut self, path: &Path, may_be_list: bool) -> Result<(), Error> {
        if path.is_dir() {
            return self.read_folder(path);
        }
        let text = read_text(path, MAX_FILE_MIB)?;
        self.input.files.push(path.to_owned());
        if extension(path) != "txt" || Format::by_content(path, &text.content).is_some() {
            self.read_text(path, &text)
        } else if may_be_list {
            self.read_list(path, &text)
        } else {
            Err(Error::new(ErrorKind::Invalid, "a list cannot name a list").in_file(path))
        }
    }

    pub(super) fn read_text(
        &mut self,
        path: &Path,
        Text { content, warning }: &Text,
    ) -> Result<(), Error> {
        let before = self.input.drafts.len();
        self.input.warnings.extend(warning.clone());
        self.bytes += content.len();
        if !content.trim().is_empty() {
            let format = Format::of(path, content);
            let settings =
                Settings { options: self.options, aliases: &self.aliases, layout: format.layout };
            let read = format.read(content, &self.aliases, &mut |document| {
                add(&mut self.input, &document, path, settings)
            });
            read.map_err(|error| unless_toml(error, path, content).in_file(path))?;
        }
        self.require_more_than(before, path, "holds no task")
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
    let explained = |error| with_inventory(error, document);
    let read = reading::read(document, path, input.drafts.len(), settings);
    let mut read =
        read.map_err(|error| if error.lacks.is_some() { explained(error) } else { error })?;
    input
        .omissions
        .extend(audit(&mut read, path, settings.layout, settings.options).map_err(explained)?);
    for graph in read.graphs {
        let tasks = reading::into_tasks(graph.draft, graph.graph.is_one_piece)?;
        // The last may yet turn out to be a copy in another format.
        if !Limit::TASKS.allows(input.drafts.len() + graph.copies * tasks.len() - 1) {
            return Err(Limit::TASKS.exceeded());
        }
        input.drafts.extend(std::iter::repeat_n(tasks, graph.copies).flatten());
    }
    Ok(())
}

/// No reader's own complaint would say what such a file is.
fn unless_toml(error: Error, path: &Path, text: &str) -> Error {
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
        return error;
    }
    let problem = "is TOML, which is read only as an experiment's config (dagrta --config FILE); \
                   write a task set as YAML, JSON or CSV";
    Error::new(ErrorKind::Invalid, problem)
}
