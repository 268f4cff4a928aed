//! Writes files so that an error or a kill never leaves half of one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Makes the folders and tries them out, so that a bad one fails before any work is done.
pub(crate) fn prepare(paths: &[PathBuf]) -> Result<(), Error> {
    paths.iter().try_for_each(|path| stage(path).map(drop).map_err(failed(path)))
}

/// Writes all files beside their targets, and only then moves them into place.
pub(crate) fn replace(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Error> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        let (mut file, target) = stage(path).map_err(failed(path))?;
        // Without the sync, a power cut could leave the new name on an empty file.
        file.write_all(bytes).and_then(|()| file.as_file().sync_all()).map_err(failed(path))?;
        staged.push((file, target));
    }
    for (file, target) in staged {
        file.persist(&target).map_err(|refusal| failed(&target)(refusal.error))?;
    }
    Ok(())
}

/// Refuses to write over a file that the command has read.
pub(crate) fn spare_inputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    let inputs: std::collections::HashSet<_> =
        inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_input = |path: &&PathBuf| path.canonicalize().is_ok_and(|path| inputs.contains(&path));
    outputs.iter().find(is_input).map_or(Ok(()), |path| {
        Err(failed(path)(io::Error::other("it is one of the input files; choose another place")))
    })
}

pub(crate) fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Output { path: path.to_owned(), cause }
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
    // Made like any other file, and not private to its owner as temporary files are.
    let create = |path: &Path| fs::File::create_new(path);
    let file = tempfile::Builder::new().prefix(".dagrta-").make_in(folder, create)?;
    if let Ok(earlier) = target.metadata() {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    Ok((file, target))
}
