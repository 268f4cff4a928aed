//! A schedulability test: a function from a whole task set to a verdict.

use dagrta_model::Processors;

use super::{About, Verdict};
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
