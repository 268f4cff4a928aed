//! Published tests to compare against. `docs/appendix/baselines.md` says where each departs from its source.

pub(crate) mod baruah;
pub(crate) mod bonifaci;
pub(crate) mod federated;
pub(crate) mod he;
pub(crate) mod li;
mod list_schedule;
pub(crate) mod mbb_edf;
pub(crate) mod serrano;
