//! Runs a test on a system, and keeps it to its model.

use dagrta_model::{LockFault, Pool, Scheduler, Task, Ticks};

use crate::{
    About, Cause, DeadlineModel, Error, Feature, MachineModel, Priority, System, Test, Verdict,
};

impl System<'_> {
    /// The verdict of `test` on this set.
    pub fn test(&self, test: &(impl Test + ?Sized), priority: Priority) -> Result<Verdict, Error> {
        self.verdict_of(&test, priority)
    }

    /// Whether `test` accepts this set.
    pub fn accepts(&self, test: &(impl Test + ?Sized), priority: Priority) -> Result<bool, Error> {
        self.is_accepted(&test, priority)
    }

    fn verdict_of(&self, test: &dyn Test, priority: Priority) -> Result<Verdict, Error> {
        let model = test.about().deadlines;
        if let Some(task) = self.first_outside(model) {
            return Ok(Verdict::failed(Some(task), Cause::OutsideModel));
        }
        if let Some((task, feature)) = self.first_shared(test.about(), priority) {
            return Ok(Verdict {
                order: self
                    .order(priority)
                    .filter(|_| test.about().scheduler.uses_priorities())
                    .unwrap_or_default(),
                ..Verdict::uncovered(Some(task), feature)
            });
        }
        self.budget().renew();
        if !self.suits(test.about()) {
            return self.test_as_plain_sets(test.about(), priority, &|pool| {
                pool.verdict_of(test, priority)
            });
        }
        let cuts = model == DeadlineModel::CutToPeriod;
        let mut verdict =
            match self.with_deadlines_cut_if(cuts, |system| test.run(system, priority)) {
                Err(Error::OutOfSteps) => Verdict::failed(None, Cause::OutOfSteps),
                verdict => verdict?,
            };
        verdict.keeps_ties = self.has_ties(test.about(), priority).is_some();
        verdict.has_cut_deadlines |= cuts && self.set.has_long_deadlines();
        Ok(verdict)
    }

    fn is_accepted(&self, test: &dyn Test, priority: Priority) -> Result<bool, Error> {
        let model = test.about().deadlines;
        let cuts = model == DeadlineModel::CutToPeriod;
        if self.first_outside(model).is_some()
            || self.first_shared(test.about(), priority).is_some()
        {
            return Ok(false);
        }
        if !self.suits(test.about()) {
            return Ok(self.verdict_of(test, priority)?.is_schedulable);
        }
        self.budget().renew();
        match self.with_deadlines_cut_if(cuts, |system| test.accepts(system, priority)) {
            Err(Error::OutOfSteps) => Ok(false),
            accepts => accepts,
        }
    }

    fn has_ties(&self, about: About, priority: Priority) -> Option<[usize; 2]> {
        (priority == Priority::Given && about.scheduler.uses_priorities())
            .then(|| self.set.first_tie())?
    }

    /// A task with a tie, blocking, a lock or a node that is not preempted, if the test does not cover that.
    fn first_shared(&self, about: About, priority: Priority) -> Option<(usize, Feature)> {
        let tasks = self.set.tasks();
        let ever_preempts = about.scheduler != Scheduler::NonPreemptive;
        let preempts =
            |pool: usize| ever_preempts && self.set.pools().get(pool).is_none_or(Pool::preempts);
        if let Some((task, fault)) = LockFault::first_in(tasks, preempts) {
            return Some((task, Feature::LockFault(fault)));
        }
        if about.covers_sharing {
            return None;
        }
        let shared = |task: &Task| {
            if !task.dag().sections().is_empty() {
                Some(Feature::Locks)
            } else if task.blocking() > Ticks::ZERO {
                Some(Feature::Blocking)
            } else {
                let mut kept = task.dag().non_preemptive_nodes().iter();
                kept.any(|&node| preempts(task.dag().pool(node)))
                    .then_some(Feature::NonPreemptiveNode)
            }
        };
        let first =
            tasks.iter().enumerate().find_map(|(position, task)| Some((position, shared(task)?)));
        first.or_else(|| self.has_ties(about, priority).map(|[_, task]| (task, Feature::Ties)))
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
