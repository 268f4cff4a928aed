//! DAG-scheduling's `.txt` list: one path a line.

use std::path::{Path, PathBuf};

use dagrta_plumbing::quoted;

use super::reader::Reader;
use crate::{Error, ErrorKind, Note, NoteKind};

impl Reader<'_> {
    pub(super) fn read_list(&mut self, list: &Path, text: &str) -> Result<(), Error> {
        let before = self.input.drafts.len();
        for (number, line) in (1..).zip(text.lines()) {
            let entry = line.trim().trim_matches('"');
            if entry.is_empty() || entry.starts_with('#') {
                continue;
            }
            let Some(path) = self.locate(list, entry, number) else {
                let problem = format!(
                    "{} is neither beside the list nor in the working directory",
                    quoted(entry)
                );
                let is_table =
                    entry.contains([' ', ',', ';', '\t']) && Path::new(entry).extension().is_none();
                let advice = if is_table {
                    "; if this is a table, give it a header such as `task wcet period`"
                } else {
                    ""
                };
                return Err(Error::new(ErrorKind::Io, problem + advice)
                    .on_line(number)
                    .in_file(list));
            };
            self.read_path(&path, false)?;
        }
        self.require_more_than(before, list, "lists no file")
    }

    fn locate(&mut self, list: &Path, entry: &str, line: usize) -> Option<PathBuf> {
        let folder = list.parent()?;
        let with_slashes = PathBuf::from(entry.replace('\\', "/"));
        let mut as_written = [Path::new(entry), &with_slashes]
            .into_iter()
            .flat_map(|path| [folder.join(path), path.to_owned()]);
        if let Some(path) = as_written.find(|path| path.exists()) {
            return Some(path);
        }
        // A list is often written for another working directory, or another computer.
        let absolute = std::path::absolute(list).ok()?;
        let mut above = absolute.ancestors().skip(2).map(|above| above.join(&with_slashes));
        if let Some(path) = above.find(|path| path.is_file()) {
            let default = format!(
                "the paths in {} count from a folder above it",
                quoted(&list.to_string_lossy())
            );
            self.input.notes.push(Note::new(NoteKind::Assumed, default));
            return Some(path);
        }
        let name = with_slashes.file_name()?.to_string_lossy();
        if !self.aliases.dismisses(&name) {
            let doubt = " is not where the list says, and the file of that name beside the list may be another";
            self.input.notes.push(Note::open(&name, line, doubt).in_file(list));
        }
        Some(folder.join(&*name)).filter(|path| path.is_file())
    }
}
