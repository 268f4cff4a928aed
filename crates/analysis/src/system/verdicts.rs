//! Runs a test on a system, and keeps it to its model.

use crate::{About, Cause, DeadlineModel, Error, MachineModel, Priority, System, Test, Verdict};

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
