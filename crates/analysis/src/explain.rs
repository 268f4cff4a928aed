//! Why a task has no bound.

use std::cmp::Reverse;

use dagrta_model::Ticks;

use crate::{Analysis, Error, Priority, System};

/// What keeps a task from a bound within its deadline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Its longest path exceeds its deadline.
    LongestPath,
    /// It has no bound even with the processors to itself.
    OwnWork,
    /// Higher-priority tasks: each one's position in the set and the work that the analysis
    /// charges to it up to the deadline, largest first.
    Interference(Vec<(usize, Ticks)>),
}

impl System<'_> {
    /// The position of the first task without a bound, and the cause. `None` if all have one.
    pub fn explain(
        &self,
        analysis: &dyn Analysis,
        priority: Priority,
    ) -> Result<Option<(usize, Cause)>, Error> {
        let report = self.analyze(analysis, priority)?;
        let Some(&failing) = report.order().get(report.bounds().len()) else { return Ok(None) };
        let task = &self.profiles[failing];
        let cause = if task.span() > task.deadline() {
            Cause::LongestPath
        } else if self.bound(analysis, failing, &[])?.is_none() {
            Cause::OwnWork
        } else {
            let higher = self.bound_in_order(analysis, report.order())?;
            let mut charged = Vec::with_capacity(higher.len());
            for (&position, other) in report.order().iter().zip(&higher) {
                charged.push((position, analysis.interference(task, other)?));
            }
            charged.sort_by_key(|&(_, work)| Reverse(work));
            Cause::Interference(charged)
        };
        Ok(Some((failing, cause)))
    }
}
