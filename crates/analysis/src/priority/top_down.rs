//! Runs a fixed-priority bound over a task set, from the highest priority down.

use std::cmp::Reverse;

use dagrta_model::Ticks;

use crate::priority::{depth_first, repair};
use crate::workload::{Higher, Sums};
use crate::{Analysis, Cause, Error, Interferer, Priority, System, Verdict};

/// What one analysis found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    order: Vec<usize>,
    bounds: Vec<Ticks>,
}

impl Report {
    pub(crate) fn new(order: Vec<usize>, bounded: &[impl Higher]) -> Self {
        Self { order, bounds: bounded.iter().map(|task| task.bounded().response_time()).collect() }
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

    pub(crate) fn into_verdict(self, failure: Option<(usize, Cause)>) -> Verdict {
        let mut bounds = vec![None; self.order.len()];
        self.order.iter().zip(&self.bounds).for_each(|(&task, &bound)| bounds[task] = Some(bound));
        let (is_schedulable, (failing_task, cause)) = (self.is_schedulable(), failure.unzip());
        Verdict { bounds, order: self.order, failing_task, cause, ..Verdict::new(is_schedulable) }
    }
}

impl System<'_> {
    /// Bounds the tasks in priority order, up to the first that has no bound within its deadline.
    pub fn analyze(&self, analysis: &dyn Analysis, priority: Priority) -> Result<Report, Error> {
        self.budget().renew();
        if let Some(screen) = analysis.screen() {
            let report = self.analyze(screen, priority)?;
            if report.is_schedulable() {
                return Ok(report);
            }
        }
        self.with_deadlines_cut_if(!analysis.takes_long_deadlines(), |system| {
            let sums = &Sums::for_order(system, priority);
            let place = |task: usize, higher: &[_]| system.bound(analysis, task, higher, sums);
            let (order, bounded) = match system.order(priority) {
                Some(order) => system.place_in_order(order, &place)?,
                None => depth_first::search(system.usual_orders(), &place)?,
            };
            Ok(Report::new(order, &bounded))
        })
    }

    /// The report of [`analyze`](Self::analyze), and the position of the first task without a
    /// bound with its cause, if there is one.
    pub fn explain(
        &self,
        analysis: &dyn Analysis,
        priority: Priority,
    ) -> Result<(Report, Option<(usize, Cause)>), Error> {
        self.with_deadlines_cut_if(!analysis.takes_long_deadlines(), |system| {
            let report = system.analyze(analysis, priority)?;
            let failure = system.failure(&report, analysis, |task| {
                Ok(system.bound(analysis, task, &[], &Sums::none())?.is_some())
            })?;
            Ok((report, failure))
        })
    }

    /// Like [`analyze`](Self::analyze), for a bound that keeps more of each task above than its `R`.
    pub(crate) fn place_all<T: Higher>(
        &self,
        priority: Priority,
        place: &repair::Place<T>,
    ) -> Result<Report, Error> {
        let place = |task, above: &[T]| self.check_not_stopped().and_then(|()| place(task, above));
        let (order, bounded) = match self.order(priority) {
            Some(order) => self.place_in_order(order, &place)?,
            None => repair::search(self.usual_orders(), &place)?,
        };
        Ok(Report::new(order, &bounded))
    }

    fn usual_orders(&self) -> [Vec<usize>; 2] {
        [Priority::Dm, Priority::Slack].map(|priority| self.order(priority).unwrap_or_default())
    }

    pub(crate) fn place_in_order<T>(
        &self,
        order: Vec<usize>,
        place: &repair::Place<T>,
    ) -> Result<(Vec<usize>, Vec<T>), Error> {
        let mut above = Vec::with_capacity(order.len());
        repair::extend(&order, &mut above, place)?;
        Ok((order, above))
    }

    pub(crate) fn bound(
        &self,
        analysis: &dyn Analysis,
        task: usize,
        higher: &[Interferer],
        sums: &Sums,
    ) -> Result<Option<Interferer<'_>>, Error> {
        self.check_not_stopped()?;
        let profile = &self.profiles[task];
        analysis
            .bound_with_sums(profile, higher, sums)?
            .map_or(Ok(None), |bound| Interferer::new(profile, bound))
    }

    /// The first task without a bound, and why. `charging` says how much each task above interferes.
    pub(crate) fn failure(
        &self,
        report: &Report,
        charging: &dyn Analysis,
        has_bound_alone: impl Fn(usize) -> Result<bool, Error>,
    ) -> Result<Option<(usize, Cause)>, Error> {
        let Some(&failing) = report.order.get(report.bounds.len()) else { return Ok(None) };
        let task = &self.profiles[failing];
        if task.span() > task.deadline().min(task.period()) {
            return Ok(Some((failing, Cause::LongestPath)));
        }
        if !has_bound_alone(failing)? {
            return Ok(Some((failing, Cause::OwnWork)));
        }
        let mut charged = Vec::with_capacity(report.bounds.len());
        for (&position, &bound) in report.order.iter().zip(&report.bounds) {
            if let Some(other) = Interferer::new(&self.profiles[position], bound)? {
                charged.push((position, charging.interference(task, &other)?));
            }
        }
        charged.sort_by_key(|&(_, work)| Reverse(work));
        Ok(Some((failing, Cause::Interference(charged))))
    }
}
