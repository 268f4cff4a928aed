//! The counts so far.

use serde::{Deserialize, Serialize};

use crate::Experiment;

/// The verdicts on the first sets of a shard.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub done: u64,
    /// For each point in turn, a count for each method.
    pub accepted: Vec<u64>,
}

impl Tally {
    pub(crate) fn empty(experiment: &Experiment) -> Self {
        Self { done: 0, accepted: vec![0; experiment.places.len() * experiment.methods.len()] }
    }
}
