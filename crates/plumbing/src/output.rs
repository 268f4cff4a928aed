//! Writes files so that an error or a kill never leaves half of one.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use std::sync::Mutex;

use tempfile::NamedTempFile;

/// A file or folder cannot be written.
#[derive(Debug, thiserror::Error)]
#[error("{}: cannot be written: {cause}", path.display())]
pub struct OutputError {
    path: PathBuf,
    cause: io::Error,
}

/// The first line of a saved set begins so.
pub const SAVED: &str = "# To prove it again:";
/// The first line of a converted set.
pub const CONVERTED: &str = "# The set as dagrta has read it.";

const TEMPORARY: &str = ".dagrta-";
const RANDOM_LETTERS: usize = 6;

/// How the files begin that are written here, by their endings.
const SIGNATURES: [(&str, &[u8]); 6] = [
    ("yaml", SAVED.as_bytes()),
    ("yaml", CONVERTED.as_bytes()),
    ("json", b"{\n  \"global\""),
    ("svg", b"<svg"),
    ("png", b"\x89PNG"),
    ("tex", b"% "),
];

/// Makes the folders and tries them out, so that a bad one fails before any work is done.
pub fn prepare(paths: &[PathBuf]) -> Result<(), OutputError> {
    paths.iter().try_for_each(|path| stage(path).map(drop).map_err(failed(path)))
}

/// Writes all files beside their targets, and only then moves them into place.
pub fn replace(files: &[(PathBuf, Vec<u8>)]) -> Result<(), OutputError> {
    let mut staged = Staged::default();
    files.iter().try_for_each(|(path, bytes)| staged.add(path, bytes))?;
    staged.commit()
}

/// Files that lie beside their targets, and vanish unless they are committed.
#[derive(Debug, Default)]
pub struct Staged(Vec<(NamedTempFile, PathBuf)>);

impl Staged {
    /// Adds a file with this content.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<(), OutputError> {
        self.create(path)?.write_all(bytes).map_err(failed(path))
    }

    /// Adds an empty file, to be written to.
    pub fn create(&mut self, path: &Path) -> Result<fs::File, OutputError> {
        let (file, target) = stage(path).map_err(failed(path))?;
        let handle = file.as_file().try_clone().map_err(failed(path))?;
        self.0.push((file, target));
        Ok(handle)
    }

    /// Moves all into place.
    pub fn commit(self) -> Result<(), OutputError> {
        // Without the sync, a power cut could leave the new name on an empty file.
        self.0
            .iter()
            .try_for_each(|(file, target)| file.as_file().sync_all().map_err(failed(target)))?;
        for (file, target) in self.0 {
            file.persist(&target).map_err(|refusal| failed(&target)(refusal.error))?;
        }
        Ok(())
    }
}

/// Refuses to write over a file that the command has read.
pub fn spare_inputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), OutputError> {
    let existing: Vec<_> =
        outputs.iter().filter_map(|path| Some((path.canonicalize().ok()?, path))).collect();
    if existing.is_empty() {
        return Ok(());
    }
    // Nothing tells which file a pipe was fed from.
    let is_piped = inputs
        .iter()
        .any(|path| path == Path::new("-") || path.exists() && !path.is_file() && !path.is_dir());
    let inputs: HashSet<_> = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    for (target, path) in existing {
        let why = match () {
            _ if inputs.contains(&target) => "it is one of the input files; choose another place",
            _ if is_piped && target.is_file() => {
                "it exists, and may be the file that is piped in; remove it, or choose another place"
            }
            _ => continue,
        };
        return Err(failed(path)(io::Error::other(why)));
    }
    Ok(())
}

/// For content that takes long to make. It has no name, so even a kill leaves nothing behind.
pub fn unnamed_beside(path: &Path) -> Result<fs::File, OutputError> {
    let (_, target) = stage(path).map_err(failed(path))?;
    tempfile::tempfile_in(target.parent().unwrap_or(&target)).map_err(failed(path))
}

/// Refuses to write a file under the ending of another format. `endings` are those that would do.
pub fn require_ending(path: &Path, endings: &[&str]) -> Result<(), OutputError> {
    let is_allowed =
        |found: &std::ffi::OsStr| endings.iter().any(|ending| found.eq_ignore_ascii_case(ending));
    // A name with no ending could be that of any file, such as a Makefile.
    let is_new_or_ours = || {
        let mut start = Vec::new();
        if path.is_file()
            && fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_err()
        {
            return false;
        }
        let is_of_format = |(ending, signature): &(&str, &[u8])| {
            endings.contains(ending) && start.starts_with(signature)
        };
        start.is_empty() || SIGNATURES.iter().any(is_of_format)
    };
    if path.extension().map_or_else(is_new_or_ours, is_allowed) {
        return Ok(());
    }
    Err(failed(path)(io::Error::other(format!("its name must end in .{}", endings.join(" or .")))))
}

/// The error for a file that cannot be written.
pub fn failed(path: &Path) -> impl Fn(io::Error) -> OutputError {
    move |cause| OutputError { path: path.to_owned(), cause }
}

fn stage(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    if path.exists() && !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // A link stays a link, and its target is replaced.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    if folder.exists() && !folder.is_dir() {
        return Err(io::Error::other(format!("{} is not a folder", folder.display())));
    }
    fs::create_dir_all(folder)?;
    remove_leftovers(folder);
    // Made like any other file, and not private to its owner as temporary files are.
    let create = |path: &Path| {
        let file = fs::File::create_new(path)?;
        // The lock marks it as in use. Where there are no locks, nothing is removed either.
        let is_lost = file.lock().is_ok() && !path.exists();
        if is_lost { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
    };
    let file = tempfile::Builder::new()
        .prefix(TEMPORARY)
        .rand_bytes(RANDOM_LETTERS)
        .make_in(folder, create)?;
    if let Ok(earlier) = target.metadata() {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    Ok((file, target))
}

/// Removes the temporary files of runs that were killed. It looks into each folder once.
fn remove_leftovers(folder: &Path) {
    static SEEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SEEN.lock().is_ok_and(|mut seen| seen.insert(folder.to_owned())) {
        return;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_temporary = name
            .to_str()
            .and_then(|name| name.strip_prefix(TEMPORARY))
            .is_some_and(|rest| rest.len() == RANDOM_LETTERS);
        if is_temporary
            && let Ok(file) = fs::File::open(entry.path())
            && file.try_lock().is_ok()
        {
            // One that cannot be removed does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}
