//! The simplest way to make a test: bound one task at a time, from the highest priority down.

use dagrta_model::{Scheduler, Ticks};

use super::top_down::{Equation, TopDown};
use crate::{About, DeadlineModel, Error, Interferer, Profile, Standing, Test};

/// A response-time analysis for global fixed priority: it bounds one task, given the bounds of all tasks above it.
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

    /// Whether it can bound a task with `D > T`. If not, it is given such a task with `D = T`.
    fn takes_long_deadlines(&self) -> bool {
        false
    }
}

impl dyn Analysis {
    /// The same as a test, which runs by default if it is safe.
    pub fn as_test(&'static self) -> impl Test + Send {
        let deadlines = if self.takes_long_deadlines() {
            DeadlineModel::Any
        } else {
            DeadlineModel::CutToPeriod
        };
        let about = About {
            standing: if self.is_safe() { Standing::Proof } else { Standing::Unsafe },
            is_default: self.is_safe(),
            ..About::proof(self.name(), self.label(), Scheduler::FixedPriority, deadlines)
        };
        TopDown { about, equation: self }
    }
}

impl Equation for &dyn Analysis {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        Analysis::bound(*self, task, higher)
    }
}
