//! The simplest way to make a test: bound one task at a time, from the highest priority down.

use dagrta_model::Ticks;

use crate::workload::even_spread;
use crate::{About, Error, Interferer, Priority, Profile, System};

/// A response-time analysis: it bounds one task, given the bounds of all tasks above it.
///
/// Its bounds are for global fixed-priority scheduling. [`TopDown`](crate::TopDown) makes it a
/// [`Test`](crate::Test).
pub trait Analysis: Sync {
    /// The name in configs, flags and CSV files.
    fn name(&self) -> &str;

    /// The name in legends.
    fn label(&self) -> &str {
        self.name()
    }

    /// Whether no response time can exceed its bounds. Only a safe analysis proves anything.
    fn is_safe(&self) -> bool;

    /// The task's bound, or `None` if there is none within its deadline.
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error>;

    /// The work charged to `other` if the task ends at its deadline; used to explain a failure.
    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(even_spread::workload(other.heaviest_job, other, task.deadline()).value.ticks())
    }

    /// A cheaper analysis to try on the whole set first. If it accepts, its bounds stand.
    fn screen(&self) -> Option<&dyn Analysis> {
        None
    }

    /// Whether it can bound a task with `D > T`. If not, it is given such a task with `D = T`.
    fn takes_long_deadlines(&self) -> bool {
        false
    }

    /// Its yes or no on a plain set, where that can be told without its bounds.
    #[doc(hidden)]
    fn quick_verdict(&self, _: &System, _: Priority) -> Result<Option<bool>, Error> {
        Ok(None)
    }

    /// Adds what the other methods do not say.
    #[doc(hidden)]
    fn amend_about<'a>(&self, about: About<'a>) -> About<'a> {
        about
    }
}
