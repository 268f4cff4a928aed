//! `serrano`.
//!
//! **Assumes** global fixed priority in which a node that has started runs to its end, and `D ≤ T`.
//! Every conditional branch counts.
//!
//! **Source:** Serrano, Melani, Bertogna and Quiñones, DATE 2016. The value of `p` is derived here:
//! each fork can be blocked again, whether or not a higher task preempts.
//!
//! **The bound** is the least `R` with
//!
//! ```text
//! (m − 1)·L + C + B_m + p·B_(m−1) + Σ W_i(R) ≤ m·R          p = nodes − 1
//! ```
//!
//! where `B_j` is the sum of the `j` largest WCETs of all lower tasks, and `W_i` is that of `mbb`.

use std::cmp::Reverse;

use dagrta_model::Scheduler;

use crate::arithmetic::{ONE, Work};
use crate::schedulability::fixed_priority::least_end;
use crate::workload::even_spread::workload;
use crate::workload::{Higher, Sums};
use crate::{About, Cause, DeadlineModel, Error, Interferer, Mbb, Priority, System, Test, Verdict};

pub(crate) struct Serrano;

/// A task above, with its position in the set.
impl Higher for (usize, Interferer<'_>) {
    fn bounded(&self) -> &Interferer<'_> {
        &self.1
    }
}

impl Test for Serrano {
    fn about(&self) -> About<'_> {
        About::proof("serrano", "Serrano", Scheduler::NonPreemptive, DeadlineModel::CutToPeriod)
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let tasks = system.set.tasks().iter().enumerate();
        let mut longest_first: Vec<(Work, usize)> = tasks
            .flat_map(|(position, task)| {
                task.dag().nodes().map(move |node| (Work::of(task.dag().wcet(node)), position))
            })
            .collect();
        longest_first.sort_unstable_by_key(|&(wcet, _)| Reverse(wcet));
        let sums = &Sums::for_order(system, priority);
        let place = |position: usize, higher: &[(usize, Interferer)]| {
            let mut is_lower = vec![true; system.profiles.len()];
            higher
                .iter()
                .map(|&(other, _)| other)
                .chain([position])
                .for_each(|other| is_lower[other] = false);
            let lower =
                longest_first.iter().filter(|&&(_, task)| is_lower[task]).map(|&(wcet, _)| wcet);
            Ok(bound(system, position, higher, sums, lower)?.map(|bounded| (position, bounded)))
        };
        let report = system.place_all(priority, &place)?;
        let mut failure = system.failure(&report, &Mbb, |task| {
            Ok(bound(system, task, &[], sums, std::iter::empty())?.is_some())
        })?;
        if let Some((task, cause @ Cause::Interference(_))) = &mut failure {
            let lower = &report.order()[report.bounds().len() + 1..];
            let lower = longest_first
                .iter()
                .filter(|(_, task)| lower.contains(task))
                .map(|&(wcet, _)| wcet);
            if bound(system, *task, &[], sums, lower)?.is_none() {
                *cause = Cause::Blocking;
            }
        }
        Ok(report.into_verdict(failure))
    }
}

/// `lower` are the WCETs of the lower tasks, largest first.
fn bound<'a>(
    system: &'a System,
    position: usize,
    higher: &[(usize, Interferer)],
    sums: &Sums,
    lower: impl Iterator<Item = Work> + Clone,
) -> Result<Option<Interferer<'a>>, Error> {
    let task = &system.profiles[position];
    let m = task.m();
    let b = |j: i64| lower.clone().take(j as usize).map(|wcet| i128::from(wcet.0)).sum::<i128>();
    let blocking = b(m.0) + (task.task().dag().node_count() as i128 - 1) * b(m.0 - 1);
    if task.span() > task.deadline() || blocking > (m * task.deadline()).0.into() {
        return Ok(None);
    }
    let own = (m - ONE) * task.span() + task.work() + Work(blocking as i64);
    let w = |(_, other): &(usize, Interferer), window| Ok(workload(other.work, other, window));
    let bound = least_end(task, own, higher, sums, w, task.span()..=task.deadline())?;
    bound.map_or(Ok(None), |bound| Interferer::new(task, bound.ticks()))
}
