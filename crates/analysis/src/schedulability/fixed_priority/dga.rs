//! DGA-RTA.
//!
//! **Assumes** global fixed priority, and any deadlines. Every conditional branch counts.
//!
//! **Source:** Dinh, Gill and Agrawal, arXiv 1905.05119, with the corrections that
//! `docs/reproduction.md` lists. `DgaPrinted` is the text to the letter.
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

use dagrta_model::Ticks;

use super::mbb::least_response;
use crate::arithmetic::{ONE, Ramp, Time};
use crate::interface::Checker;
use crate::search::over_busy_window;
use crate::workload::{JobEnds, TermOf, Terms};
use crate::{About, Analysis, Error, Interferer, Priority, Profile, System};

/// `dga`: the analysis of Dinh, Gill and Agrawal. Without conditional branches, no bound is above
/// that of [`Mbb`](crate::Mbb).
#[derive(Clone, Copy, Debug)]
pub struct Dga;

impl Analysis for Dga {
    fn name(&self) -> &str {
        "dga"
    }

    fn label(&self) -> &str {
        "DGA-RTA"
    }

    fn is_safe(&self) -> bool {
        true
    }

    fn amend_about<'a>(&self, about: About<'a>) -> About<'a> {
        About { look: Some(2), checker: Some(Checker::Chain), ..about }
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        let terms = &Terms::new(TermOf::Dga, higher);
        bound_with(task, terms, workload)
    }

    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(workload(other, task.deadline())?.value.ticks())
    }

    fn quick_verdict(&self, system: &System, priority: Priority) -> Result<Option<bool>, Error> {
        super::dga_bracket::verdict(system, priority)
    }

    fn takes_long_deadlines(&self) -> bool {
        true
    }
}

#[inline]
pub(super) fn bound_with(
    task: &Profile,
    terms: &Terms<Interferer>,
    w: impl Fn(&Interferer, Time) -> Result<Ramp, Error> + Copy,
) -> Result<Option<Ticks>, Error> {
    let own = || (task.m() - ONE) * task.span() + task.work();
    let bound = over_busy_window(task, |jobs, windows| {
        least_response(task, jobs * own(), terms, w, windows)
    })?;
    Ok(bound.map(Time::ticks))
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
