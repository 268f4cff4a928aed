//! Runs a fixed-priority bound over a task set, from the highest priority down.

use std::cmp::Reverse;

use dagrta_model::Ticks;

use super::repair::{self, BoundTask};
use crate::workload::{Higher, Sums, even_spread};
use crate::{Cause, Error, Interferer, Priority, Profile, System, Verdict};

/// How a fixed-priority test bounds one task below others. The driver here does the rest.
pub(crate) trait Rule {
    /// What it keeps of a task that has its bound.
    type Bounded<'a>: Higher<'a>;

    /// `position` is the task's position in the set.
    fn bound_task<'a>(
        &self,
        task: &'a Profile<'a>,
        position: usize,
        higher: &[Self::Bounded<'a>],
    ) -> Result<Option<Self::Bounded<'a>>, Error>;

    /// A cheaper bound, if the rule has one. Where it bounds all the tasks below some, so does
    /// [`Self::bound_task`], which is all that a yes or no needs.
    fn bound_quickly<'a>(
        &self,
        _task: &'a Profile<'a>,
        _above: &[Self::Bounded<'a>],
    ) -> Result<Option<Self::Bounded<'a>>, Error> {
        Ok(None)
    }

    /// The first order that is accepted, or else the `slack` order, with the tasks that it bounds.
    fn search<'a>(
        &self,
        usual_orders: [Vec<usize>; 2],
        bound_task: &BoundTask<Self::Bounded<'a>>,
    ) -> Result<(Vec<usize>, Vec<Self::Bounded<'a>>), Error> {
        repair::search(usual_orders, bound_task)
    }

    fn has_bound_alone(&self, task: &Profile, position: usize) -> Result<bool, Error> {
        Ok(self.bound_task(task, position, &[])?.is_some())
    }

    /// The work charged to `other` if the task ends at its deadline, which explains a failure.
    fn interference(&self, task: &Profile, other: &Interferer) -> Result<Ticks, Error> {
        Ok(even_spread::charge(task, other))
    }
}

/// An order, and its bounds up to the first task that has none.
pub(crate) struct Bounds {
    pub order: Vec<usize>,
    pub bounds: Vec<Ticks>,
}

impl Bounds {
    pub(crate) fn are_complete(&self) -> bool {
        self.bounds.len() == self.order.len()
    }
}

impl System<'_> {
    pub(crate) fn is_plain_in(&self, priority: Priority) -> bool {
        self.set.is_plain() && (priority != Priority::Given || self.set.first_tie().is_none())
    }

    pub(crate) fn verdict_by(
        &self,
        rule: &impl Rule,
        priority: Priority,
    ) -> Result<Verdict, Error> {
        let found = self.bounds_by(rule, priority)?;
        let failure = self.failure(rule, &found)?;
        let (failing_task, cause) = failure.unzip();
        let mut bounds = vec![None; found.order.len()];
        found
            .order
            .iter()
            .zip(&found.bounds)
            .for_each(|(&task, &bound)| bounds[task] = Some(bound));
        Ok(Verdict { bounds, failing_task, cause, ..Verdict::new(found.are_complete()) }
            .in_order(found.order))
    }

    pub(crate) fn is_accepted_by<R: Rule>(
        &self,
        rule: &R,
        priority: Priority,
    ) -> Result<bool, Error> {
        // Sums are kept only on a single way down.
        if Sums::for_tasks(self.profiles.len()).is_some() {
            return Ok(self.bounds_by(rule, priority)?.are_complete());
        }
        let quickly = |task: usize, higher: &[_]| rule.bound_quickly(&self.profiles[task], higher);
        let fully = |task: usize, higher: &[_]| rule.bound_task(&self.profiles[task], task, higher);
        self.accepts_lazily(priority, &|priority| self.order(priority), &quickly, &fully)
    }

    /// For the tasks that `order_of` gives. Those below the last that has no quick bound keep their quick one.
    pub(crate) fn accepts_lazily<T>(
        &self,
        priority: Priority,
        order_of: &dyn Fn(Priority) -> Option<Vec<usize>>,
        quickly: &BoundTask<T>,
        fully: &BoundTask<T>,
    ) -> Result<bool, Error> {
        let extend = |order: &[usize], settled: &mut Vec<T>| loop {
            self.check_not_stopped()?;
            let exact = settled.len();
            repair::extend(order, settled, quickly)?;
            let hardest = settled.len();
            if hardest == order.len() {
                return Ok(());
            }
            settled.truncate(exact);
            repair::extend(&order[..=hardest], settled, fully)?;
            if settled.len() <= hardest {
                return Ok(());
            }
        };
        let Some(order) = order_of(priority) else {
            let usual_orders =
                [Priority::Dm, Priority::Slack].map(|usual| order_of(usual).unwrap_or_default());
            return repair::finds_order(usual_orders, &extend);
        };
        let mut settled = Vec::with_capacity(order.len());
        extend(&order, &mut settled)?;
        Ok(settled.len() == order.len())
    }

    pub(crate) fn bounds_by<R: Rule + ?Sized>(
        &self,
        rule: &R,
        priority: Priority,
    ) -> Result<Bounds, Error> {
        let order = self.order(priority);
        let tasks = self.profiles.len();
        // A search takes tasks away again, so it can remember no sums.
        let sums = order.as_ref().and_then(|_| Sums::for_tasks(tasks));
        let bound_task = |position: usize, higher: &[_]| {
            self.check_not_stopped()?;
            let mut settled = rule.bound_task(&self.profiles[position], position, higher)?;
            if let Some((settled, sums)) = settled.as_mut().zip(sums.as_ref()) {
                settled.bounded_mut().summed = Some((sums, higher.len()));
            }
            Ok(settled)
        };
        let (order, settled) = match order {
            Some(order) => {
                let mut settled = Vec::with_capacity(tasks);
                repair::extend(&order, &mut settled, &bound_task)?;
                (order, settled)
            }
            None => rule.search(self.usual_orders(), &bound_task)?,
        };
        Ok(Bounds {
            order,
            bounds: settled.iter().map(|task| task.bounded().response_time()).collect(),
        })
    }

    pub(crate) fn usual_orders(&self) -> [Vec<usize>; 2] {
        [Priority::Dm, Priority::Slack].map(|priority| self.order(priority).unwrap_or_default())
    }

    /// The first task without a bound, and why.
    fn failure(
        &self,
        rule: &(impl Rule + ?Sized),
        found: &Bounds,
    ) -> Result<Option<(usize, Cause)>, Error> {
        let Some(&failing) = found.order.get(found.bounds.len()) else { return Ok(None) };
        let task = &self.profiles[failing];
        if task.span() > task.deadline().min(task.period()) {
            return Ok(Some((failing, Cause::LongestPath)));
        }
        if !rule.has_bound_alone(task, failing)? {
            return Ok(Some((failing, Cause::OwnWork)));
        }
        let mut charged = Vec::with_capacity(found.bounds.len());
        for (&position, &bound) in found.order.iter().zip(&found.bounds) {
            if let Some(other) = Interferer::new(&self.profiles[position], bound)? {
                charged.push((position, rule.interference(task, &other)?));
            }
        }
        charged.sort_by_key(|&(_, work)| Reverse(work));
        Ok(Some((failing, Cause::Interference(charged))))
    }
}
