//! A schedulability test: a function from a whole task set to a verdict.

use dagrta_model::{Processors, Scheduler};

use super::{About, Analysis, DeadlineModel, MachineModel, Standing, Verdict};
use crate::{Error, Priority, System};

/// A schedulability test. Run it with [`System::test`], which keeps it to its model.
pub trait Test: Sync {
    /// Its name, its scheduler and its model.
    fn about(&self) -> About<'_>;

    /// The verdict. A test whose scheduler has no priorities ignores `priority`.
    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error>;

    /// The verdict's yes or no, for a test that is quicker without its reasons.
    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        Ok(self.run(system, priority)?.is_schedulable)
    }

    /// The fewest processors found on which it accepts the set.
    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        let rechecked = if priority == Priority::Search && self.about().scheduler.uses_priorities()
        {
            64
        } else {
            3
        };
        system.bisect_processors(rechecked, &|system| system.accepts(self, priority))
    }
}

impl<T: Test + ?Sized> Test for &T {
    fn about(&self) -> About<'_> {
        (**self).about()
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        (**self).run(system, priority)
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        (**self).accepts(system, priority)
    }

    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        (**self).fewest_processors(system, priority)
    }
}

/// An [`Analysis`] as a [`Test`].
#[derive(Clone, Copy)]
pub struct TopDown<'a>(pub &'a dyn Analysis);

impl Test for TopDown<'_> {
    fn about(&self) -> About<'_> {
        let Self(analysis) = *self;
        let standing = if analysis.is_safe() { Standing::Proof } else { Standing::Unsafe };
        analysis.amend_about(About {
            label: analysis.label(),
            deadlines: if analysis.takes_long_deadlines() {
                DeadlineModel::Any
            } else {
                DeadlineModel::CutToPeriod
            },
            machines: MachineModel::PoolByPool,
            // One with a screen only repeats two others.
            is_default: analysis.is_safe() && analysis.screen().is_none(),
            ..About::new(analysis.name(), Scheduler::FixedPriority, standing)
        })
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let (report, failure) = system.explain(self.0, priority)?;
        Ok(report.into_verdict(failure))
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        if system.is_plain_in(priority)
            && let Some(verdict) = self.0.quick_verdict(system, priority)?
        {
            return Ok(verdict);
        }
        Ok(system.analyze(self.0, priority)?.is_schedulable())
    }

    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        system.fewest_processors(self.0, priority)
    }
}
