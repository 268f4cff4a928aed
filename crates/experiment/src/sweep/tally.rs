//! The counts so far. All are integers, so that neither threads nor shards change them.

use serde::{Deserialize, Serialize};

use super::judge::Judged;
use crate::Experiment;

/// The verdicts on some sets. A list that is empty is not stored, which keeps the format of plain sweeps.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub done: u64,
    /// For each point in turn, a count for each test.
    pub accepted: Vec<u64>,
    /// With a measure, by point: the sets on which every test has a value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measured: Vec<u64>,
    /// Of the values of those sets, in millionths, and arranged as `accepted` is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sums: Vec<u64>,
    /// Sorted by test.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refuted: Vec<Refuted>,
}

/// The sets that one test has accepted, although they miss a deadline.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Refuted {
    pub test: usize,
    pub sets: u64,
    /// The position of its point, and its index there.
    pub first: (usize, u64),
}

impl Tally {
    pub(crate) fn empty(experiment: &Experiment) -> Self {
        let cells = experiment.places.len() * experiment.analyses.len();
        let if_measured = |length| vec![0; if experiment.measure.is_some() { length } else { 0 }];
        Self {
            done: 0,
            accepted: vec![0; cells],
            measured: if_measured(experiment.places.len()),
            sums: if_measured(cells),
            refuted: Vec::new(),
        }
    }

    /// Adds set `index` of the point at `position`, with a judgement for each test.
    pub(crate) fn count(&mut self, position: usize, index: u64, judged: &[Judged]) {
        let first_cell = position * judged.len();
        let is_measured =
            !self.sums.is_empty() && judged.iter().all(|judged| judged.value.is_some());
        self.done += 1;
        for (test, judged) in judged.iter().enumerate() {
            self.accepted[first_cell + test] += u64::from(judged.accepts);
            if is_measured {
                self.sums[first_cell + test] =
                    self.sums[first_cell + test].saturating_add(judged.value.unwrap_or(0));
            }
            if judged.is_refuted {
                self.refute(Refuted { test, sets: 1, first: (position, index) });
            }
        }
        if is_measured {
            self.measured[position] += 1;
        }
    }

    /// Whether both can be of this experiment.
    pub(crate) fn is_shaped_like(&self, other: &Self, experiment: &Experiment) -> bool {
        let shape = |tally: &Self| [tally.accepted.len(), tally.measured.len(), tally.sums.len()];
        let exists = |refuted: &Refuted| {
            refuted.test < experiment.analyses.len() && refuted.first.0 < experiment.places.len()
        };
        shape(self) == shape(other) && self.refuted.iter().all(exists)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.done += other.done;
        for (own, more) in [
            (&mut self.accepted, &other.accepted),
            (&mut self.measured, &other.measured),
            (&mut self.sums, &other.sums),
        ] {
            own.iter_mut().zip(more).for_each(|(sum, &count)| *sum = sum.saturating_add(count));
        }
        other.refuted.iter().for_each(|&refuted| self.refute(refuted));
    }

    fn refute(&mut self, more: Refuted) {
        match self.refuted.binary_search_by_key(&more.test, |refuted| refuted.test) {
            Ok(at) => {
                let own = &mut self.refuted[at];
                own.sets = own.sets.saturating_add(more.sets);
                own.first = own.first.min(more.first);
            }
            Err(at) => self.refuted.insert(at, more),
        }
    }
}
