//! DAG-scheduling's `.txt` list: one path a line.

use std::path::{Path, PathBuf};

use super::Reader;
use crate::error::quoted;
use crate::{Error, ErrorKind, Warning};

impl Reader<'_> {
    pub(super) fn read_list(&mut self, list: &Path, text: &str) -> Result<(), Error> {
        let before = self.drafts.len();
        for (number, line) in (1..).zip(text.lines()) {
            let entry = line.trim().trim_matches('"');
            if entry.is_empty() || entry.starts_with('#') {
                continue;
            }
            let path = self.locate(list, entry).ok_or_else(|| {
                let problem = format!(
                    "{} is neither beside the list nor in the working directory",
                    quoted(entry)
                );
                Error::new(ErrorKind::Io, problem).on_line(number).in_file(list)
            })?;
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
        self.warnings.push(Warning::about_file(list, what));
        Some(guess)
    }
}
