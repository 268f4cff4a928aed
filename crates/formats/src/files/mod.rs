//! Paths to one task set.

mod folder;
mod list;
mod reader;

use std::path::{Path, PathBuf};

use self::reader::{MAX_FILE_MIB, Reader};
use crate::{Error, LoadedSet, Options};
use dagrta_plumbing::{decode, read_stream, read_text};

const FILES_THAT_DECIDE: usize = 16;

/// Reads files, folders, `.txt` lists of files, and `-` for standard input. All of them together make one task set.
pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    for path in paths.iter().map(AsRef::as_ref) {
        if path == Path::new("-") {
            let name = Path::new("stdin");
            reader.input.files.push(path.to_owned());
            reader.read_text(name, &read_stream(std::io::stdin(), name, MAX_FILE_MIB)?)?;
        } else {
            reader.read_path(path, true)?;
        }
    }
    reader.finish()
}

/// Reads the content of one file. `name` stands in messages, and its extension is a hint.
pub fn read_bytes(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &Options,
) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    reader.read_text(name.as_ref(), &decode(name.as_ref(), bytes)?)?;
    reader.finish()
}

/// The files of a folder in which each holds a whole set, or else the path itself.
///
/// The first few files decide. A whole set has several tasks, or was written by `dagrta generate`.
pub fn sets_in(path: &Path, options: &Options) -> Vec<PathBuf> {
    let entries = path.is_dir().then(|| Reader::new(options).sorted_entries(path).ok());
    let [files, ..] = entries.flatten().unwrap_or_default();
    let is_whole_set = |file: &&PathBuf| {
        read_text(file, MAX_FILE_MIB).is_ok_and(|text| text.starts_with("# Set "))
            || read(&[file], options).is_ok_and(|loaded| loaded.set().tasks().len() > 1)
    };
    let mut sets: Vec<_> = files.iter().take(FILES_THAT_DECIDE).filter(is_whole_set).collect();
    sets.dedup_by_key(|file| file.file_stem());
    if sets.len() > 1 { files } else { vec![path.to_owned()] }
}
