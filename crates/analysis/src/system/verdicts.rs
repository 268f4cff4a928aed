//! Runs a test on a system, and keeps it to its model.

use dagrta_model::{LockFault, Placement, Pool, Task, Ticks, Urgency};

use crate::{
    About, Cause, DeadlineModel, Error, Feature, MachineModel, Priority, Standing, System, Test,
    Verdict,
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
        if let Some(task) =
            self.first_outside(model).filter(|_| !self.has_early_nodes_under_edf(test.about()))
        {
            return Ok(Verdict::failed(Some(task), Cause::OutsideModel));
        }
        if let Some((task, feature)) = self.first_shared(test.about(), priority) {
            let order = self.order(priority).filter(|_| test.about().scheduler.uses_priorities());
            return Ok(Verdict::uncovered(Some(task), feature).in_order(order.unwrap_or_default()));
        }
        if self.has_early_nodes_under_edf(test.about()) {
            return self.verdict_by_job_deadlines(test, priority);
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
        verdict.arrangement.keeps_ties = self.has_ties(test.about(), priority).is_some();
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
        if !self.suits(test.about()) || self.has_early_nodes_under_edf(test.about()) {
            return Ok(self.verdict_of(test, priority)?.is_schedulable);
        }
        self.budget().renew();
        match self.with_deadlines_cut_if(cuts, |system| test.accepts(system, priority)) {
            Err(Error::OutOfSteps) => Ok(false),
            accepts => accepts,
        }
    }

    /// Under federated scheduling, only the light tasks run under EDF.
    fn has_early_nodes_under_edf(&self, about: About) -> bool {
        let runs_under_edf = |task: &Task| {
            about.scheduler.placement() == Placement::Global
                || task.dag().heaviest_job() <= task.job_deadline()
        };
        about.scheduler.urgency() == Urgency::Deadline
            && self
                .set
                .tasks()
                .iter()
                .any(|task| task.deadline() < task.job_deadline() && runs_under_edf(task))
    }

    /// EDF goes by the deadlines of whole jobs. Each bound must then keep those of its nodes too.
    fn verdict_by_job_deadlines(
        &self,
        test: &dyn Test,
        priority: Priority,
    ) -> Result<Verdict, Error> {
        let tasks = self.set.tasks();
        let of_jobs = tasks.iter().map(|task| task.clone().with_node_deadlines(|_| None));
        let set = self.set.with_tasks(of_jobs.collect::<Result<_, _>>()?)?;
        let mut verdict = self.beside(&set, |system| system.verdict_of(test, priority))?;
        let bound = |task: usize| {
            verdict.bounds.get(task).copied().flatten().unwrap_or(tasks[task].job_deadline())
        };
        let late = (0..tasks.len()).find(|&task| bound(task) > tasks[task].deadline());
        if let Some(task) = late.filter(|_| verdict.is_schedulable) {
            let cause = Cause::Condition(
                "EDF goes by the deadline of the whole job, whose bound lies past that of a node",
            );
            verdict.bounds.iter_mut().skip(task).take(1).for_each(|bound| *bound = None);
            verdict = Verdict { bounds: verdict.bounds, ..Verdict::failed(Some(task), cause) };
        }
        Ok(verdict)
    }

    fn has_ties(&self, about: About, priority: Priority) -> Option<[usize; 2]> {
        (priority == Priority::Given && about.scheduler.uses_priorities())
            .then(|| self.set.first_tie())?
    }

    /// A task with a tie, blocking, a lock or a node that is not preempted, if the test does not cover that.
    fn first_shared(&self, about: About, priority: Priority) -> Option<(usize, Feature)> {
        let tasks = self.set.tasks();
        let ever_preempts = about.scheduler.preempts();
        let preempts =
            |pool: usize| ever_preempts && self.set.pools().get(pool).is_none_or(Pool::preempts);
        let fault = if about.scheduler.runs_threads() {
            // Its locks spin, or are made to.
            tasks.iter().position(Task::nests_locks).map(|task| (task, LockFault::Nested))
        } else {
            LockFault::first_in(tasks, preempts)
        };
        if let Some((task, fault)) = fault {
            return Some((task, Feature::LockFault(fault)));
        }
        let spins = |task: &Task| task.dag().sections().iter().any(|own| task.dag().spins(own));
        if !about.scheduler.runs_threads()
            && about.standing != Standing::Observation
            && let Some(task) = tasks.iter().position(spins)
        {
            return Some((task, Feature::SpinLocks));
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
