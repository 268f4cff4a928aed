//! Runs work without the GIL, and ends it on Ctrl-C.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dagrta_check::Progress;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

pyo3::create_exception!(dagrta, Error, PyValueError, "Bad input. The message is the command's.");

pub(crate) fn refusal(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub(crate) fn in_background<T: Send + 'static, E: Display + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    watched(py, work, |_| Ok(()))
}

/// Only Python's main thread sees signals, so the work goes to another while this one waits.
pub(crate) fn watched<T: Send + 'static, E: Display + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send + 'static,
    show: impl Fn(&Progress) -> PyResult<()>,
) -> PyResult<T> {
    let (progress, (sender, mut receiver)) = (Arc::new(Progress::default()), mpsc::channel());
    let shared = Arc::clone(&progress);
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work(&shared)).is_ok())?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return result.map_err(refusal),
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .and_then(|()| show(&progress))
                .inspect_err(|_| progress.stop())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("dagrta has crashed"));
            }
        }
    }
}
