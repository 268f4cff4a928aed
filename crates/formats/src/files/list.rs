//! DAG-scheduling's `.txt` list: one path a line.

use std::path::{Path, PathBuf};

use dagrta_words::quoted;

use super::reader::Reader;
use crate::{Error, ErrorKind, Text, Warning};

impl Reader<'_> {
    pub(super) fn read_list(&mut self, list: &Path, text: &Text) -> Result<(), Error> {
        self.input.warnings.extend(text.warning.clone());
        let before = self.input.drafts.len();
        for (number, line) in (1..).zip(text.content.lines()) {
            let entry = line.trim().trim_matches('"');
            if entry.is_empty() || entry.starts_with('#') {
                continue;
            }
            let Some(path) = self.locate(list, entry) else {
                let problem = format!(
                    "{} is neither beside the list nor in the working directory",
                    quoted(entry)
                );
                let is_table =
                    entry.contains([' ', ',', ';', '\t']) && Path::new(entry).extension().is_none();
                let advice = if is_table {
                    "; if this is a table, name it .csv, and use a comma as the separator"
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

    fn locate(&mut self, list: &Path, entry: &str) -> Option<PathBuf> {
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
        let above = absolute.ancestors().skip(2).map(|above| above.join(&with_slashes));
        let guess = above.chain([folder.join(with_slashes.file_name()?)]).find(|p| p.is_file())?;
        let what = format!("{} was not found as written; read {}", quoted(entry), guess.display());
        self.input.warnings.push(Warning::about_file(list, what));
        Some(guess)
    }
}
