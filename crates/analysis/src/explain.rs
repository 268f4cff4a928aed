//! Why a task has no bound.

use std::cmp::Reverse;

use dagrta_model::Ticks;

use crate::{Analysis, Error, Interferer, Priority, Report, System, signed};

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
    /// The report of [`analyze`](Self::analyze), and the position of the first task without a
    /// bound with its cause, if there is one.
    pub fn explain(
        &self,
        analysis: &dyn Analysis,
        priority: Priority,
    ) -> Result<(Report, Option<(usize, Cause)>), Error> {
        let report = self.analyze(analysis, priority)?;
        let Some(&failing) = report.order().get(report.bounds().len()) else {
            return Ok((report, None));
        };
        let task = &self.profiles[failing];
        let cause = if task.span() > task.deadline() {
            Cause::LongestPath
        } else if self.bound(analysis, failing, &[])?.is_none() {
            Cause::OwnWork
        } else {
            let mut charged = Vec::with_capacity(report.bounds().len());
            for (&position, &bound) in report.order().iter().zip(report.bounds()) {
                let other =
                    Interferer { profile: &self.profiles[position], response: signed(bound) };
                charged.push((position, analysis.interference(task, &other)?));
            }
            charged.sort_by_key(|&(_, work)| Reverse(work));
            Cause::Interference(charged)
        };
        Ok((report, Some((failing, cause))))
    }
}
