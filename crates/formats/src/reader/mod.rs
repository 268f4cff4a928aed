//! Paths to one task set.

mod folder;
mod list;

use std::path::{Path, PathBuf};

use crate::draft::Draft;
use crate::limit::Limit;
use crate::syntax::extension;
use crate::text::{Text, decode, read_text};
use crate::{Error, ErrorKind, Format, LoadedSet, Options, Warning};

const MAX_FILE_MIB: u32 = 256;

/// Reads files, folders and `.txt` lists of files. All of them together make one task set.
pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    paths.iter().try_for_each(|path| reader.read_path(path.as_ref(), true))?;
    reader.finish()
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
    drafts: Vec<Draft>,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
}

impl<'a> Reader<'a> {
    fn new(options: &'a Options) -> Self {
        Self { options, drafts: Vec::new(), warnings: Vec::new(), files: Vec::new() }
    }

    fn finish(self) -> Result<LoadedSet, Error> {
        LoadedSet::new(self.drafts, self.warnings, self.files, self.options)
    }

    fn accept(&mut self, text: Text) -> String {
        self.warnings.extend(text.warning);
        text.content
    }

    fn read_path(&mut self, path: &Path, may_be_list: bool) -> Result<(), Error> {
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
            let read = Format::of(path, text).read(text, &mut |document| {
                let drafts = Draft::all_in(&document, path, self.drafts.len(), self.options)?;
                self.drafts.extend(drafts);
                // The last may yet turn out to be a copy in another format.
                let is_allowed = Limit::TASKS.allows(self.drafts.len().saturating_sub(1));
                if is_allowed { Ok(()) } else { Err(Limit::TASKS.exceeded()) }
            });
            read.map_err(|error| error.in_file(path))?;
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
