//! Runs work without the GIL, and ends it on Ctrl-C.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dagrta_catalog::Progress;
use dagrta_plumbing::{Argument, Message, Setting};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

pyo3::create_exception!(dagrta, Error, PyValueError, "Bad input.");

pub(crate) fn refusal(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

/// For an error that may name arguments.
pub(crate) fn worded(cause: impl Into<Message>) -> PyErr {
    refusal(cause.into().worded(keyword))
}

/// A setting as a keyword argument.
pub(crate) fn keyword(setting: &Setting) -> String {
    let name = match setting.argument {
        Argument::Analysis => "analyses".into(),
        Argument::Chain => "chains".into(),
        Argument::Trigger => "triggers".into(),
        Argument::IgnoreKey => "ignore_keys".into(),
        Argument::Key => "keys".into(),
        Argument::Pool => "pools".into(),
        Argument::Processors => "processors".into(),
        other => other.flag().trim_start_matches('-').replace('-', "_"),
    };
    let Some(value) = &setting.value else { return format!("`{name}`") };
    match (setting.argument, value.split_once('=')) {
        (Argument::Set, Some(_)) => format!("`{value}`"),
        (Argument::Key | Argument::Pool | Argument::Trigger, Some((key, value))) => {
            format!("`{name}={{{key:?}: {value:?}}}`")
        }
        (Argument::IgnoreKey | Argument::Chain, _) => format!("`{name}=[{value:?}]`"),
        _ => format!("`{name}={value:?}`"),
    }
}

pub(crate) fn in_background<T: Send + 'static, E: Into<Message> + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    watched(py, work, |_| Ok(()))
}

/// Only Python's main thread sees signals, so the work goes to another while this one waits.
pub(crate) fn watched<T: Send + 'static, E: Into<Message> + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Progress) -> Result<T, E> + Send + 'static,
    show: impl Fn(&Progress) -> PyResult<()>,
) -> PyResult<T> {
    let progress = Arc::new(Progress::default());
    let (sender, mut receiver) = mpsc::channel();
    let shared = Arc::clone(&progress);
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work(&shared)).is_ok())?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return result.map_err(worded),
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
