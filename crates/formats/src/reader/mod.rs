//! Paths to one task set.

mod folder;
mod list;

use std::path::{Path, PathBuf};

use crate::draft::{Draft, Settings};
use crate::keys::Aliases;
use crate::limit::Limit;
use crate::syntax::extension;
use crate::text::{Text, decode, read_stream, read_text};
use crate::{Error, ErrorKind, Format, LoadedSet, Options, Warning};

const MAX_FILE_MIB: u32 = 256;
const FILES_THAT_DECIDE: usize = 16;

/// Reads files, folders, `.txt` lists of files, and `-` for standard input. All of them together make one task set.
pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    paths.iter().try_for_each(|path| reader.read_path(path.as_ref(), true))?;
    reader.finish()
}

/// The files of a folder in which each holds a whole set, or else the path itself.
///
/// The first few files decide. A whole set has several tasks, or was written by `dagrta generate`.
pub fn sets_in(path: &Path, options: &Options) -> Vec<PathBuf> {
    let entries = path.is_dir().then(|| Reader::new(options).sorted_entries(path).ok());
    let [files, _] = entries.flatten().unwrap_or_default();
    let is_whole_set = |file: &&PathBuf| {
        read_text(file, MAX_FILE_MIB).is_ok_and(|text| text.content.starts_with("# Set "))
            || read(&[file], options).is_ok_and(|loaded| loaded.set().tasks().len() > 1)
    };
    let mut sets: Vec<_> = files.iter().take(FILES_THAT_DECIDE).filter(is_whole_set).collect();
    sets.dedup_by_key(|file| file.file_stem());
    if sets.len() > 1 { files } else { vec![path.to_owned()] }
}

/// Reads the content of one file. `name` stands in messages, and its extension is a hint.
pub fn read_bytes(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &Options,
) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    let text = reader.accept(decode(name.as_ref(), bytes)?);
    reader.read_graphs(name.as_ref(), &text)?;
    reader.finish()
}

struct Reader<'a> {
    options: &'a Options,
    aliases: Aliases,
    drafts: Vec<Draft>,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
}

impl<'a> Reader<'a> {
    fn new(options: &'a Options) -> Self {
        let aliases = Aliases::new(&options.key_meanings);
        Self { options, aliases, drafts: Vec::new(), warnings: Vec::new(), files: Vec::new() }
    }

    fn finish(mut self) -> Result<LoadedSet, Error> {
        let unused =
            |meaning| Warning::new(format!("--key {meaning} was not used: no file has that key"));
        self.warnings.extend(self.aliases.unused().map(unused));
        LoadedSet::new(self.drafts, self.warnings, self.files, self.options)
    }

    fn accept(&mut self, text: Text) -> String {
        self.warnings.extend(text.warning);
        text.content
    }

    fn read_path(&mut self, path: &Path, may_be_list: bool) -> Result<(), Error> {
        if may_be_list && path == Path::new("-") {
            let name = Path::new("stdin");
            let text = self.accept(read_stream(std::io::stdin(), name, MAX_FILE_MIB)?);
            return self.read_graphs(name, &text);
        }
        if path.is_dir() {
            return self.read_folder(path);
        }
        let text = self.accept(read_text(path, MAX_FILE_MIB)?);
        self.files.push(path.to_owned());
        if extension(path) != "txt" || Format::by_content(path, &text).is_some() {
            self.read_graphs(path, &text)
        } else if may_be_list {
            self.read_list(path, &text)
        } else {
            Err(Error::new(ErrorKind::Invalid, "a list cannot name a list").in_file(path))
        }
    }

    fn read_graphs(&mut self, path: &Path, text: &str) -> Result<(), Error> {
        let before = self.drafts.len();
        if !text.trim().is_empty() {
            let read = Format::of(path, text).read(text, &self.aliases, &mut |document| {
                let has_several_graphs = document.graphs.len() > 1;
                let settings =
                    Settings { options: self.options, aliases: &self.aliases, has_several_graphs };
                let drafts = Draft::all_in(&document, path, self.drafts.len(), settings)?;
                self.drafts.extend(drafts);
                // The last may yet turn out to be a copy in another format.
                let is_allowed = Limit::TASKS.allows(self.drafts.len().saturating_sub(1));
                if is_allowed { Ok(()) } else { Err(Limit::TASKS.exceeded()) }
            });
            read.map_err(|error| unless_toml(error, path, text).in_file(path))?;
        }
        self.require_more_than(before, path, "holds no task")
    }

    fn require_more_than(&self, drafts: usize, path: &Path, problem: &str) -> Result<(), Error> {
        if self.drafts.len() > drafts {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Invalid, problem).in_file(path))
        }
    }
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
