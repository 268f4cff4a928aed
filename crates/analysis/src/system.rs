//! Runs an analysis over a task set, from the highest priority down.

use dagrta_model::{Processors, TaskSet, Ticks};

use crate::{Analysis, Error, Interferer, Priority, Profile, Solver, priority_search};

/// A task set on a number of processors. Analyses run on one `System` share each task's curves.
#[derive(Debug)]
pub struct System<'a> {
    pub(crate) set: &'a TaskSet,
    pub(crate) profiles: Vec<Profile<'a>>,
}

impl<'a> System<'a> {
    /// Uses the flow solver.
    pub fn new(set: &'a TaskSet, processors: Processors) -> Self {
        Self::with_solver(set, processors, Solver::Flow)
    }

    /// Takes carry-out bounds from `solver`.
    pub fn with_solver(set: &'a TaskSet, processors: Processors, solver: Solver) -> Self {
        let profiles = set.tasks().iter().map(|task| Profile::new(task, processors, solver));
        Self { set, profiles: profiles.collect() }
    }

    /// The same set on another number of processors. The two share CBC's solutions.
    pub fn on(&self, processors: Processors) -> Self {
        let profiles = self.profiles.iter().map(|profile| profile.on(processors));
        Self { set: self.set, profiles: profiles.collect() }
    }

    /// Bounds the tasks in priority order, up to the first that has no bound within its deadline.
    pub fn analyze(&self, analysis: &dyn Analysis, priority: Priority) -> Result<Report, Error> {
        if let Some(screen) = analysis.screen() {
            let report = self.analyze(screen, priority)?;
            if report.is_schedulable() {
                return Ok(report);
            }
        }
        match priority.order(self.set) {
            Some(order) => self.analyze_in_order(analysis, order),
            None => priority_search::search(self, analysis),
        }
    }

    pub(crate) fn analyze_in_order(
        &self,
        analysis: &dyn Analysis,
        order: Vec<usize>,
    ) -> Result<Report, Error> {
        let higher = self.bound_in_order(analysis, &order)?;
        Ok(Report::new(order, &higher))
    }

    pub(crate) fn bound_in_order(
        &self,
        analysis: &dyn Analysis,
        order: &[usize],
    ) -> Result<Vec<Interferer<'_>>, Error> {
        let mut higher = Vec::with_capacity(order.len());
        for &task in order {
            let Some(bounded) = self.bound(analysis, task, &higher)? else { break };
            higher.push(bounded);
        }
        Ok(higher)
    }

    pub(crate) fn bound(
        &self,
        analysis: &dyn Analysis,
        task: usize,
        higher: &[Interferer],
    ) -> Result<Option<Interferer<'_>>, Error> {
        let profile = &self.profiles[task];
        analysis.bound(profile, higher)?.map_or(Ok(None), |bound| Interferer::new(profile, bound))
    }
}

/// What one analysis found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    order: Vec<usize>,
    bounds: Vec<Ticks>,
}

impl Report {
    pub(crate) fn new(order: Vec<usize>, bounded: &[Interferer]) -> Self {
        Self { order, bounds: bounded.iter().map(Interferer::response_time).collect() }
    }

    /// Every task's position in the set, highest priority first.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The bounds, in that order, up to the first task that has none.
    pub fn bounds(&self) -> &[Ticks] {
        &self.bounds
    }

    /// Whether every task has a bound. The tests are sufficient only: `false` means not proved.
    pub fn is_schedulable(&self) -> bool {
        self.bounds.len() == self.order.len()
    }
}
