//! What each syntax says of itself.

use super::graph::Document;
use crate::Error;
use crate::vocabulary::Aliases;
use crate::vocabulary::Layout;

/// Takes each document of a file as it is read.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Document) -> Result<(), Error>;

/// A syntax of task-set files.
#[derive(Debug)]
pub struct Format {
    pub(super) name: &'static str,
    pub(super) extensions: &'static [&'static str],
    pub(super) summary: &'static str,
    pub(crate) layout: Layout,
    /// Whether a text is plainly of this format.
    pub(super) recognises: fn(&str) -> bool,
    pub(super) read: fn(&str, &Aliases, Sink) -> Result<(), Error>,
}
