//! DGA-RTA.
//!
//! **Assumes** global fixed priority, and any deadlines. Every conditional branch counts.
//!
//! **Source:** Dinh, Gill and Agrawal, arXiv 1905.05119, with the corrections that
//! `docs/guide/1-reproducing.md` lists. `dga-printed` is the text to the letter.
//!
//! **The bound** is the least `R` with
//!
//! ```text
//! (m − 1)·L + C + Σ W_i(R) ≤ m·R
//! ```
//!
//! where `W_i` slides the window over the jobs of a higher task (see `sliding_window`), with
//!
//! ```text
//! tail(x) = min(carry_in(x), m·x)          head(y) = min(env(y), m·y)
//! ```

mod bracket;
mod equation;
pub(super) mod printed;
pub(super) mod program;

use dagrta_model::{Scheduler, Ticks};

pub(super) use self::equation::bound_with;
use crate::arithmetic::{Ramp, Time};

use crate::interface::{Checker, Equation, TopDown};
use crate::workload::{JobEnds, TermOf, Terms};
use crate::{About, DeadlineModel, Error, Interferer, Priority, Profile, System, Test};

/// `dga`: the analysis of Dinh, Gill and Agrawal. Without conditional branches, no bound is above that of `mbb`.
pub const DGA: &dyn Test = &TopDown {
    about: About {
        is_default: true,
        look: Some(2),
        checker: Some(Checker::Chain),
        ..About::proof("dga", "DGA-RTA", Scheduler::FixedPriority, DeadlineModel::Any)
    },
    equation: Dga,
};

pub(crate) struct Dga;

impl Equation for Dga {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let terms = &Terms::new(TermOf::Dga, higher);
        bound_with(task, terms, workload)
    }

    fn charge(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(workload(other, task.deadline())?.value.ticks())
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        match bracket::verdict(system, self, priority)? {
            Some(accepts) => Ok(accepts),
            None => Ok(system.bounds_by(self, priority)?.are_complete()),
        }
    }
}

#[inline]
pub(crate) fn workload(other: &Interferer, window: Time) -> Result<Ramp, Error> {
    let tail = || other.profile.tail();
    let head = || other.profile.head();
    JobEnds {
        work: other.work,
        tail,
        tail_length: other.shortest_run,
        head,
        splits: &other.profile.splits[0],
    }
    .workload(other, window)
}
