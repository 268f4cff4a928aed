//! Paths to one task set.

mod folder;
mod list;

use std::path::{Path, PathBuf};

use dagrta_model::limits::MAX_TASKS;

use crate::draft::Draft;
use crate::error::{listed, quoted};
use crate::graph::Graph;
use crate::syntax::{Sink, Syntax, extension};
use crate::text::{Text, decode, read_text};
use crate::{Decimal, Error, ErrorKind, LoadedSet, Tick, Warning};

const MAX_FILE_MIB: u32 = 256;

/// How to treat what files leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The length of a tick. By default, the largest power of ten up to 1 that makes times whole.
    pub tick: Option<Tick>,
    /// The period of any task that has none.
    pub period: Option<Decimal>,
    /// Leaves communication times out, instead of adding them to WCETs.
    pub ignore_communication: bool,
}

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
    reader.read_graphs(name.as_ref(), &text, Syntax::of_content(&text))?;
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
        match Syntax::of_content(&text) {
            None if extension(path) == "txt" && may_be_list => self.read_list(path, &text),
            None if extension(path) == "txt" => {
                Err(Error::new(ErrorKind::Invalid, "a list cannot name a list").in_file(path))
            }
            syntax => self.read_graphs(path, &text, syntax),
        }
    }

    fn read_graphs(&mut self, path: &Path, text: &str, seen: Option<Syntax>) -> Result<(), Error> {
        let syntax = seen.or_else(|| Syntax::of_extension(path)).unwrap_or(Syntax::Yaml);
        let before = self.drafts.len();
        if !text.trim().is_empty() {
            let read = syntax.read(text, &mut InFile { reader: self, path });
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

struct InFile<'a, 'b> {
    reader: &'b mut Reader<'a>,
    path: &'b Path,
}

impl Sink for InFile<'_, '_> {
    fn graph(&mut self, graph: Graph) -> Result<(), Error> {
        let position = self.reader.drafts.len();
        self.reader.drafts.push(Draft::new(graph, self.path, position, self.reader.options)?);
        // One more may yet turn out to be a copy in another format.
        if position > MAX_TASKS {
            let problem = format!("a task set has at most {MAX_TASKS} tasks");
            return Err(Error::new(ErrorKind::Limit, problem));
        }
        Ok(())
    }

    fn stray_keys(&mut self, keys: &[&str]) {
        if !keys.is_empty() {
            let keys = listed(keys.iter().map(|key| quoted(key)), ", ");
            let what = format!("keys beside `tasks` were ignored: {keys}");
            self.reader.warnings.push(Warning::about_file(self.path, what));
        }
    }
}
