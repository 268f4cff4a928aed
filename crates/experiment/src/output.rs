//! Writes files so that an error or a kill never leaves half of one. The work is that of `dagrta_check`.

use std::path::{Path, PathBuf};

use dagrta_check::output;

use crate::Error;

/// Makes the folders and tries them out, so that a bad one fails before any work is done.
pub fn prepare(paths: &[PathBuf]) -> Result<(), Error> {
    Ok(output::prepare(paths)?)
}

/// Writes all files beside their targets, and only then moves them into place.
pub fn replace(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Error> {
    Ok(output::replace(files)?)
}

/// Files that lie beside their targets, and vanish unless they are committed.
#[derive(Debug, Default)]
pub struct Staged(pub(crate) output::Staged);

impl Staged {
    /// Adds a file with this content.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        Ok(self.0.add(path, bytes)?)
    }

    /// Moves all into place.
    pub fn commit(self) -> Result<(), Error> {
        Ok(self.0.commit()?)
    }
}

/// Refuses to write over a file that the command has read.
pub fn spare_inputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    Ok(output::spare_inputs(outputs, inputs)?)
}

/// Refuses to write a file under the ending of another format. `endings` are those that would do.
pub fn require_ending(path: &Path, endings: &[&str]) -> Result<(), Error> {
    Ok(output::require_ending(path, endings)?)
}

/// Writes the files of a certificate. [`dagrta_check::Subject::write_certificate`] also makes them.
pub fn certificate(
    folder: &Path,
    files: Vec<(&str, String)>,
    inputs: &[PathBuf],
) -> Result<(), Error> {
    Ok(output::certificate(folder, files, inputs)?)
}
