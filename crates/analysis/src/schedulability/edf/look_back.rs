//! `X_k`: the work in a job's window that is due no later than it, wherever the calm instant lies.
//!
//! A task's own earlier jobs are all of its due jobs but one. So with `G(x) = Σ_i E_i^μ(x)` over all tasks,
//!
//! ```text
//! X_k = min over μ of  μ·D_k − C_k + max over x ≥ D_k of  G(x) − μ·x
//! ```
//!
//! and one search, from the longest deadline down, serves every task. Excesses here are in eighths of a tick.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::due_work::Assumed;
use crate::Error;
use crate::arithmetic::{ONE, TICK, Time, WHOLE_PROCESSOR, Work, utilization};
use crate::schedulability::fixed_priority::CalmRate;
use crate::search::MAX_SUPPLY;

const EIGHTHS: i128 = 8;
/// On several processors, no stretch is split that is below this share of the deadline. The cost then ignores the tick.
const STRETCHES_IN_A_DEADLINE: i64 = 1_024;
/// Nor are there more splits than this between two deadlines.
const MAX_SPLITS: usize = 2_000;

/// `X_k` by task, where some rate gives one.
pub(super) fn work_in_windows(tasks: &[Assumed]) -> Result<Vec<Option<Work>>, Error> {
    let m = tasks[0].task.m();
    let load = tasks.iter().map(|other| utilization(other.task.work(), other.task.period())).sum();
    let mut rates: Vec<_> = CalmRate::all_above(load, m).map(Some).collect();
    if m == ONE && load < WHOLE_PROCESSOR {
        rates.push(None);
    }
    let mut by_deadline: Vec<_> = (0..tasks.len()).collect();
    by_deadline.sort_by_key(|&k| Reverse(tasks[k].task.deadline()));

    let mut least = vec![None; tasks.len()];
    for rate in rates {
        let mu = rate.map_or(EIGHTHS, |rate| rate.eighths as i128 * i128::from(m.0));
        let search = Search { tasks, rate, mu };
        let longest = tasks[by_deadline[0]].task.deadline();
        let mut most = search.excess(search.demand(longest)?, longest);
        let Some(mut last) = search.last_that_could_reach(most, load) else { continue };
        for &k in &by_deadline {
            let task = tasks[k].task;
            most = search.most_excess(task.deadline(), last, most)?;
            last = last.min(task.deadline() - TICK);
            let work = (most + mu * i128::from(task.deadline().0)).div_euclid(EIGHTHS)
                - i128::from(task.work().0);
            let work = Work(work.min(MAX_SUPPLY.into()) as i64);
            least[k] = Some(least[k].map_or(work, |earlier: Work| earlier.min(work)));
        }
    }
    Ok(least)
}

struct Search<'a> {
    tasks: &'a [Assumed<'a>],
    rate: Option<CalmRate>,
    /// In eighths.
    mu: i128,
}

impl Search<'_> {
    /// `G(x)`.
    fn demand(&self, x: Time) -> Result<Work, Error> {
        self.tasks[0].task.spend(self.tasks.len())?;
        Ok(self.tasks.iter().fold(Work(0), |sum, other| sum + other.calm_due_work(self.rate, x)))
    }

    fn excess(&self, demand: Work, x: Time) -> i128 {
        EIGHTHS * i128::from(demand.0) - self.mu * i128::from(x.0)
    }

    /// Beyond it, even the line `U·x + Σ U_i·(T_i − D_i + R_i)` above `G` has less excess. `None` if that is too far to count.
    fn last_that_could_reach(&self, excess: i128, load: i128) -> Option<Time> {
        let burst = |Assumed { task, bound }: &Assumed| {
            i128::from(task.work().0) * i128::from((task.period() - task.deadline() + *bound).0)
                / i128::from(task.period().0)
                + 1
        };
        let lead = EIGHTHS * self.tasks.iter().map(burst).sum::<i128>() - excess;
        let last = lead.max(0) * WHOLE_PROCESSOR / (self.mu * WHOLE_PROCESSOR - EIGHTHS * load);
        (last <= (MAX_SUPPLY / self.tasks[0].task.m().0).into()).then_some(Time(last as i64))
    }

    /// An upper bound on `known`, and on the excess at each `x` in `first..=last`.
    ///
    /// `G` never falls, so no excess in a stretch is above that of its last demand at its first tick.
    /// The stretch that could hold the most is halved, until none could beat what has been seen.
    fn most_excess(&self, first: Time, last: Time, known: i128) -> Result<i128, Error> {
        if last < first {
            return Ok(known);
        }
        let is_exact = self.rate.is_none();
        let finest =
            if is_exact { TICK } else { Time(first.0 / STRETCHES_IN_A_DEADLINE).max(TICK) };
        let demand = self.demand(last)?;
        let mut seen = known.max(self.excess(demand, last));
        let mut stretches = BinaryHeap::from([(self.excess(demand, first), first, last, demand)]);
        let mut splits = 0;
        while let Some((most, first, last, demand)) = stretches.pop() {
            if most <= seen || last - first < finest || splits == MAX_SPLITS && !is_exact {
                return Ok(most.max(seen));
            }
            let middle = Time(first.0.midpoint(last.0));
            let demand_at_middle = self.demand(middle)?;
            seen = seen.max(self.excess(demand_at_middle, middle));
            stretches.push((self.excess(demand_at_middle, first), first, middle, demand_at_middle));
            stretches.push((self.excess(demand, middle + TICK), middle + TICK, last, demand));
            splits += 1;
        }
        Ok(seen)
    }
}
