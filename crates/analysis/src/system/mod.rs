//! A task set on a number of processors.

mod by_pool;
mod profile;
mod shape;
mod solver;
mod verdicts;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

use dagrta_model::{Pool, Processors, TaskSet};

use crate::search::Budget;
use crate::{Error, MapSearch, Priority};

pub(crate) use self::by_pool::only_pool;
pub use self::profile::Profile;
pub use self::solver::Solver;

/// A task set on a number of processors. Tests run on one `System` share each task's curves.
#[derive(Debug)]
pub struct System<'a> {
    pub(crate) set: &'a TaskSet,
    /// The set before any deadline was cut. Priorities follow the true deadlines.
    uncut: &'a TaskSet,
    pub(crate) profiles: Vec<Profile<'a>>,
    pub(crate) map_search: MapSearch<'a>,
}

impl<'a> System<'a> {
    /// Uses the flow solver. A set with several pools keeps them, whatever `processors` is.
    pub fn new(set: &'a TaskSet, processors: Processors) -> Self {
        Self::with_solver(set, processors, Solver::Flow)
    }

    /// Takes carry-out bounds from `solver`.
    pub fn with_solver(set: &'a TaskSet, processors: Processors, solver: Solver) -> Self {
        let processors = processors_of(set, processors);
        let nodes = set.tasks().iter().map(|task| task.dag().node_count()).sum();
        let budget = Arc::new(Budget::for_tasks(set.tasks().len(), nodes));
        let profiles = set
            .tasks()
            .iter()
            .map(|task| Profile::within(budget.clone(), task, processors, solver));
        Self { set, uncut: set, profiles: profiles.collect(), map_search: MapSearch::default() }
    }

    /// The same system. Once `stop` is set, its tests soon end with [`Error::Stopped`].
    #[must_use]
    pub fn stopped_by(self, stop: &'a AtomicBool) -> Self {
        let budget = self.budget().stopped_by(stop);
        self.with_budget(budget)
    }

    /// The same system. A search for clusters or threads keeps `gauge` at the thousandths of its budget that it has spent.
    #[must_use]
    pub fn gauged_by(self, gauge: &'a AtomicU64) -> Self {
        let budget = self.budget().gauged_by(gauge);
        self.with_budget(budget)
    }

    /// The same system, on which a test that takes more steps than this does not prove the set.
    ///
    /// A step takes some tens of nanoseconds. Each pair of tasks adds 200, and the default is 10⁸
    /// and 2,000 a node.
    #[must_use]
    pub fn with_steps(self, steps: u64) -> Self {
        let budget = self.budget().of(steps, self.profiles.len());
        self.with_budget(budget)
    }

    /// The steps that the last test took.
    pub fn steps_taken(&self) -> u64 {
        self.budget().spent()
    }

    fn with_budget(mut self, budget: Budget<'a>) -> Self {
        let budget = Arc::new(budget);
        self.profiles.iter_mut().for_each(|profile| profile.budget = budget.clone());
        self
    }

    pub(crate) fn budget(&self) -> &Budget<'a> {
        &self.profiles[0].budget
    }

    /// The same set on another number of processors. The two share each task's chain cover.
    pub fn on(&self, processors: Processors) -> Self {
        let processors = processors_of(self.set, processors);
        let profiles = self.profiles.iter().map(|profile| profile.like(profile.task(), processors));
        Self { profiles: profiles.collect(), ..*self }
    }

    /// The same system, on which the partitioned tests search in this way. The two share their steps.
    pub fn searching<'b>(&self, map_search: MapSearch<'b>) -> System<'b>
    where
        'a: 'b,
    {
        System { map_search, ..self.on(self.processors()) }
    }

    /// Does some work on another set with as many processors. Its steps count as this system's.
    #[doc(hidden)]
    pub fn beside<T>(&self, set: &TaskSet, work: impl FnOnce(&System) -> T) -> T {
        let other = System::new(set, self.processors()).with_budget(self.budget().unspent());
        let result = work(&other);
        self.budget().count(other.steps_taken());
        result
    }

    /// The tasks.
    pub fn set(&self) -> &'a TaskSet {
        self.set
    }

    /// The set's own, or else one that preempts.
    pub fn pools(&self) -> Vec<Pool> {
        self.set.pools_on(self.processors())
    }

    /// `m`, over all pools.
    pub fn processors(&self) -> Processors {
        self.profiles[0].processors()
    }

    /// Positions in the set, highest priority first, or `None` for [`Priority::Search`].
    pub fn order(&self, priority: Priority) -> Option<Vec<usize>> {
        priority.order(self.uncut)
    }

    /// For each place in `order`, the end of the places that are no lower than it.
    pub(crate) fn ends_of_ties(&self, order: &[usize], priority: Priority) -> Vec<usize> {
        let given =
            |task: usize| self.set.tasks()[task].priority().filter(|_| priority == Priority::Given);
        let mut ends = Vec::with_capacity(order.len());
        for tie in order.chunk_by(|&a, &b| given(a).is_some() && given(a) == given(b)) {
            let end = ends.len() + tie.len();
            ends.resize(end, end);
        }
        ends
    }

    pub(crate) fn check_not_stopped(&self) -> Result<(), Error> {
        self.budget().spend(1)
    }

    pub(crate) fn with_deadlines_cut_if<T>(
        &self,
        cuts: bool,
        work: impl FnOnce(&System) -> T,
    ) -> T {
        if !cuts || !self.set.has_long_deadlines() {
            return work(self);
        }
        let set = self.set.with_deadlines_up_to_periods();
        let profiles = self
            .profiles
            .iter()
            .zip(set.tasks())
            .map(|(profile, task)| profile.like(task, self.processors()));
        work(&System { set: &set, profiles: profiles.collect(), ..*self })
    }
}

fn processors_of(set: &TaskSet, asked: Processors) -> Processors {
    set.processors().filter(|_| set.pools().len() > 1).unwrap_or(asked)
}
