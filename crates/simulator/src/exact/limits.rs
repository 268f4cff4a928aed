//! How large a search may grow.

use rustc_hash::FxBuildHasher;

use crate::Error;

pub(crate) const MAX_NODES: usize = 64;
pub(crate) const MAX_JOB_STATES: usize = 2_000_000;
pub(crate) const MAX_STATES: usize = 20_000_000;

/// Numbers its members in the order in which they were added.
pub(crate) type Numbered<T> = indexmap::IndexSet<T, FxBuildHasher>;

pub(crate) fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::TooLarge { what, limit }) }
}
