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
use crate::priority::Rule;
use crate::schedulability::fixed_priority::least_response;
use crate::workload::even_spread::workload;
use crate::workload::{Higher, TermOf, Terms};
use crate::{
    About, Cause, DeadlineModel, Error, Interferer, Priority, Profile, System, Test, Verdict,
};

pub(crate) struct Serrano;

/// A task above, with its position in the set.
type Positioned<'a> = (usize, Interferer<'a>);

impl<'a> Higher<'a> for Positioned<'a> {
    fn bounded(&self) -> &Interferer<'a> {
        &self.1
    }

    fn bounded_mut(&mut self) -> &mut Interferer<'a> {
        &mut self.1
    }
}

impl Test for Serrano {
    fn about(&self) -> About<'_> {
        About::proof(
            "serrano",
            "after Serrano",
            Scheduler::NonPreemptive,
            DeadlineModel::CutToPeriod,
        )
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let tasks = system.set.tasks().iter().enumerate();
        let mut longest_first: Vec<(Work, usize)> = tasks
            .flat_map(|(position, task)| {
                task.dag().nodes().map(move |node| (Work::of(task.dag().wcet(node)), position))
            })
            .collect();
        longest_first.sort_unstable_by_key(|&(wcet, _)| Reverse(wcet));
        let rule = WithBlocking { tasks: system.profiles.len(), longest_first };
        let mut verdict = system.verdict_by(&rule, priority)?;
        if let Some((failing, Cause::Interference(_))) =
            verdict.failing_task.zip(verdict.cause.as_ref())
        {
            let task = &system.profiles[failing];
            let lower: Vec<_> = verdict
                .arrangement
                .order
                .iter()
                .skip_while(|&&other| other != failing)
                .skip(1)
                .collect();
            let blockers = rule.longest_first.iter().filter(|(_, other)| lower.contains(&other));
            if bound(task, &[], blockers.map(|&(wcet, _)| wcet))?.is_none() {
                verdict.cause = Some(Cause::Blocking);
            }
        }
        Ok(verdict)
    }
}

struct WithBlocking {
    tasks: usize,
    /// Each node's WCET, and its task.
    longest_first: Vec<(Work, usize)>,
}

impl Rule for WithBlocking {
    type Bounded<'a> = Positioned<'a>;

    fn bound_task<'a>(
        &self,
        task: &'a Profile<'a>,
        position: usize,
        higher: &[Positioned<'a>],
    ) -> Result<Option<Positioned<'a>>, Error> {
        let mut is_lower = vec![true; self.tasks];
        for other in higher.iter().map(|&(other, _)| other).chain([position]) {
            is_lower[other] = false;
        }
        let lower =
            self.longest_first.iter().filter(|&&(_, task)| is_lower[task]).map(|&(wcet, _)| wcet);
        Ok(bound(task, higher, lower)?.map(|bounded| (position, bounded)))
    }

    fn has_bound_alone(&self, task: &Profile, _: usize) -> Result<bool, Error> {
        Ok(bound(task, &[], std::iter::empty())?.is_some())
    }
}

/// `lower` are the WCETs of the lower tasks, largest first.
fn bound<'a>(
    task: &'a Profile<'a>,
    higher: &[Positioned],
    lower: impl Iterator<Item = Work> + Clone,
) -> Result<Option<Interferer<'a>>, Error> {
    let m = task.m();
    let b = |j: i64| lower.clone().take(j as usize).map(|wcet| i128::from(wcet.0)).sum::<i128>();
    let blocking = b(m.0) + (task.task().dag().node_count() as i128 - 1) * b(m.0 - 1);
    if task.span() > task.deadline() || blocking > (m * task.deadline()).0.into() {
        return Ok(None);
    }
    let own = (m - ONE) * task.span() + task.work() + Work(blocking as i64);
    let w = |(_, other): &(usize, Interferer), window| Ok(workload(other.work, other, window));
    let bound = least_response(
        task,
        own,
        &Terms::new(TermOf::Serrano, higher),
        w,
        task.span()..=task.deadline(),
    )?;
    bound.map_or(Ok(None), |bound| Interferer::new(task, bound.ticks()))
}
