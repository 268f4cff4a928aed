//! Standard output and standard error. A reader that has gone away is no failure.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use dagrta_check::Caveats;
use dagrta_plumbing::first_few;

use crate::Error;
use crate::text::fitted;

pub(super) fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(dagrta_plumbing::output::failed("standard output".as_ref())(cause).into())
        }
        _ => Ok(()),
    }
}

/// Prints text for people, within the terminal's width.
pub(super) fn show(text: String) -> Result<(), Error> {
    print(&fitted(text))
}

/// Prints JSON or text, as was asked.
pub(super) fn answer(
    json: Option<Result<String, dagrta_catalog::Error>>,
    text: impl FnOnce() -> String,
) -> Result<(), Error> {
    match json {
        Some(json) => print(&(json? + "\n")),
        None => show(text()),
    }
}

pub(super) fn note(text: impl Display) {
    // File names can hold a terminal's commands.
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', " ");
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{text}");
}

pub(super) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format!("warning: {warning}")));
}

/// For a command that gives no verdict under which these could stand.
pub(super) fn warn_of(caveats: &Caveats) {
    warn(
        caveats
            .open
            .iter()
            .map(|open| format!("this is open, so the set cannot be proved: {open}")),
    );
    warn(&caveats.warnings);
}

pub(super) fn wrote(paths: &[PathBuf]) {
    note(format!(
        "wrote {}",
        first_few(paths.iter().map(|path| path.display().to_string()), 4, ", ")
    ));
}
