//! A schedulability test: a function from a whole task set to a verdict.

use dagrta_model::{Processors, Scheduler};

use crate::witness::Checker;
use crate::{Analysis, Cause, Error, Priority, System, Verdict};

/// What it means that a test accepts a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// No deadline can be missed under the test's scheduler.
    Proof,
    /// Nothing: the test is known to accept sets that miss deadlines.
    Unsafe,
    /// No miss was seen, as in a simulation.
    Observation,
}

/// The deadlines that a test covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeadlineModel {
    /// Any.
    Any,
    /// `D ≤ T`, and `T` may safely stand in for a longer deadline.
    CutToPeriod,
    /// `D ≤ T`. Any other set is not proved.
    Constrained,
    /// `D = T`. Any other set is not proved.
    Implicit,
}

/// What a test covers of pools, jitter, delays and pipelines. Any other set is not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MachineModel {
    /// None of them.
    Plain,
    /// It is given each pool as a plain set, if all pools preempt and every task keeps to one. With
    /// fixed priorities, a task with jitter `J` becomes one with `T − J` and `min(D, T) − J`; the test
    /// must then take its order from [`System::order`].
    PoolByPool,
    /// All of them.
    Any,
}

/// What a test is, apart from any task set.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About<'a> {
    /// The name in configs, flags and CSV files.
    pub name: &'a str,
    /// The name in legends.
    pub label: &'a str,
    /// The only scheduler that its verdicts hold for.
    pub scheduler: Scheduler,
    /// The deadlines that it covers.
    pub deadlines: DeadlineModel,
    /// The machines that it covers.
    pub machines: MachineModel,
    /// What its yes means.
    pub standing: Standing,
    /// Whether `analyze` runs it unasked, as it does only with proofs for the default scheduler.
    pub is_default: bool,
}

impl<'a> About<'a> {
    /// A test for plain sets with `D ≤ T` that runs only when it is asked for.
    pub const fn new(name: &'a str, scheduler: Scheduler, standing: Standing) -> Self {
        Self {
            name,
            label: name,
            scheduler,
            deadlines: DeadlineModel::Constrained,
            machines: MachineModel::Plain,
            standing,
            is_default: false,
        }
    }

    pub(crate) const fn proof(
        name: &'a str,
        label: &'a str,
        scheduler: Scheduler,
        deadlines: DeadlineModel,
    ) -> Self {
        Self {
            label,
            deadlines,
            machines: MachineModel::PoolByPool,
            ..Self::new(name, scheduler, Standing::Proof)
        }
    }
}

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

    /// The checker that can confirm its proofs.
    #[doc(hidden)]
    fn checker(&self) -> Option<Checker> {
        None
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
        system.bisect_processors(rechecked, |system| system.accepts(self, priority))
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

    fn checker(&self) -> Option<Checker> {
        (**self).checker()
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
        About {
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
        }
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let (report, failure) = system.explain(self.0, priority)?;
        Ok(report.into_verdict(failure))
    }

    fn accepts(&self, system: &System, priority: Priority) -> Result<bool, Error> {
        Ok(system.analyze(self.0, priority)?.is_schedulable())
    }

    fn checker(&self) -> Option<Checker> {
        matches!(self.0.name(), "chain" | "dga" | "mbb").then_some(Checker::Chain)
    }

    fn fewest_processors(
        &self,
        system: &System,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        system.fewest_processors(self.0, priority)
    }
}

impl System<'_> {
    /// The verdict of `test` on this set.
    pub fn test(&self, test: &(impl Test + ?Sized), priority: Priority) -> Result<Verdict, Error> {
        let model = test.about().deadlines;
        if let Some(task) = self.first_outside(model) {
            return Ok(Verdict::failed(Some(task), Cause::OutsideModel));
        }
        self.budget().renew();
        if !self.suits(test.about()) {
            return self
                .test_as_plain_sets(test.about(), priority, &|pool| pool.test(test, priority));
        }
        let cuts = model == DeadlineModel::CutToPeriod;
        let mut verdict =
            match self.with_deadlines_cut_if(cuts, |system| test.run(system, priority)) {
                Err(Error::OutOfSteps) => Verdict::failed(None, Cause::OutOfSteps),
                verdict => verdict?,
            };
        verdict.has_cut_deadlines |= cuts && self.set.has_long_deadlines();
        Ok(verdict)
    }

    /// Whether `test` accepts this set.
    pub fn accepts(&self, test: &(impl Test + ?Sized), priority: Priority) -> Result<bool, Error> {
        let model = test.about().deadlines;
        let cuts = model == DeadlineModel::CutToPeriod;
        if self.first_outside(model).is_some() {
            return Ok(false);
        }
        if !self.suits(test.about()) {
            return Ok(self.test(test, priority)?.is_schedulable);
        }
        self.budget().renew();
        match self.with_deadlines_cut_if(cuts, |system| test.accepts(system, priority)) {
            Err(Error::OutOfSteps) => Ok(false),
            accepts => accepts,
        }
    }

    fn suits(&self, about: About) -> bool {
        about.machines == MachineModel::Any || self.set.is_plain()
    }

    fn first_outside(&self, model: DeadlineModel) -> Option<usize> {
        match model {
            DeadlineModel::Any | DeadlineModel::CutToPeriod => None,
            DeadlineModel::Constrained => {
                self.set.tasks().iter().position(|task| task.deadline() > task.period())
            }
            DeadlineModel::Implicit => {
                self.set.tasks().iter().position(|task| task.deadline() != task.period())
            }
        }
    }
}
