//! The carry-out bound of Fonseca et al.
//!
//! **Assumes** global fixed priority, and `D ≤ T`. Every conditional branch counts.
//!
//! **Source:** Fonseca, Nelissen and Nélis, RTNS 2017. Their bound holds for series-parallel DAGs,
//! so any other DAG first loses edges.
//!
//! **The bound** is that of `dga`, with `env′` the envelope of the DAG that is left and
//!
//! ```text
//! head(y) = min(env′(y), C − max(0, L − y), m·y)
//! ```

use dagrta_model::{Scheduler, Ticks};

use super::dga;
use crate::arithmetic::{Ramp, Time};
use crate::interface::{Equation, TopDown};
use crate::workload::{JobEnds, TermOf, Terms};
use crate::{About, DeadlineModel, Error, Interferer, Profile, Test};

/// `dga` with the carry-out bound of a series-parallel relaxation.
pub(crate) const FONSECA: &dyn Test = &TopDown {
    about: About {
        is_default: true,
        look: Some(1),
        ..About::proof("fonseca", "Fonseca", Scheduler::FixedPriority, DeadlineModel::CutToPeriod)
    },
    equation: Fonseca,
};

pub(crate) struct Fonseca;

impl Equation for Fonseca {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let terms = &Terms::new(TermOf::Fonseca, higher);
        dga::bound_with(task, terms, workload)
    }

    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(workload(other, task.deadline())?.value.ticks())
    }
}

#[inline]
fn workload(other: &Interferer, window: Time) -> Result<Ramp, Error> {
    let tail = || other.profile.tail();
    let head = || other.profile.nested_head();
    JobEnds {
        work: other.work,
        tail,
        tail_length: other.shortest_run,
        head,
        splits: &other.profile.splits[1],
    }
    .workload(other, window)
}
