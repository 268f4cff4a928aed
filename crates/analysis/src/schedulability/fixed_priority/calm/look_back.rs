//! Finds, for one rate, a window `R` that passes the test wherever the calm instant lies.
//!
//! Write `Δ = A + R` and `S(Δ) = Σ W_i^μ(Δ)`. The test is then
//!
//! ```text
//! S(Δ) − μ·Δ < threshold(R) = m·b − own(b) − μ·R          for every Δ ≥ R
//! ```
//!
//! One walk down from the last `Δ` that could fail is enough: `R` is raised as the walk goes, and
//! only ever to a higher threshold. All work here is in parts of a tick.

use super::higher_task::HigherTask;
use super::rate::CalmRate;
use crate::schedulability::fixed_priority::chain::Delayed;

use crate::arithmetic::{Ramp, Rate, TICK, Time, WHOLE_PROCESSOR, Work};
use crate::search::{MAX_SUPPLY, WindowSearch};
use crate::workload::Higher;
use crate::{Error, Profile};

/// A step of the walk covers at least this share of `R`, so that their number ignores the tick.
const STEPS_IN_A_WINDOW: i64 = 256;
/// A longer walk gives up on its rate.
const MAX_STEPS: usize = 2_000;

/// A window that passes the test.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PassingWindow {
    pub window: Time,
    /// The most work of the tasks above in it, where a calm instant has shown that.
    pub work_above: Option<Work>,
    /// The rate of that instant.
    pub rate: Option<CalmRate>,
}

impl PassingWindow {
    pub(crate) fn plain(window: Time) -> Self {
        Self { window, work_above: None, rate: None }
    }
}

pub(super) struct LookBack<'a> {
    task: &'a Profile<'a>,
    delayed: Delayed,
    higher: &'a [HigherTask<'a>],
    rate: CalmRate,
    /// `m`, in parts.
    supply: Rate,
    /// The longest `R` that would be of use.
    last: Time,
    /// The longest `Δ` whose work still fits into 64 bits as parts.
    longest: Time,
}

impl<'a> LookBack<'a> {
    /// `None` if the times are too large to count in parts.
    pub(super) fn new(
        task: &'a Profile<'a>,
        delayed: Delayed,
        higher: &'a [HigherTask<'a>],
        rate: CalmRate,
        last: Time,
    ) -> Option<Self> {
        let jobs = if let Delayed::Jobs(jobs) = delayed { jobs } else { 1 };
        let supply = rate.parts() * task.m();
        let longest = Work(MAX_SUPPLY) / supply;
        let most_work = higher.last()?.load.burst + i128::from((jobs * task.work()).0);
        let fits = most_work <= (MAX_SUPPLY / rate.parts()).into()
            && higher.iter().all(|other| other.bounded().response <= longest);
        fits.then_some(Self {
            task,
            delayed,
            higher,
            rate,
            supply,
            last: last.min(longest),
            longest,
        })
    }

    /// The least `R` from `first` on that passes at `A = 0`.
    pub(super) fn least_window_at_release(&self, first: Time) -> Result<Option<Time>, Error> {
        self.search().least(first..=self.last, |r, demand| {
            let b = self.delayed.full_ticks(self.task, r);
            let workload = |other: &HigherTask| other.calm_workload(self.rate, r);
            Ok(demand.of(self.own(b)?).plus_each(self.higher, workload)?.less_than(self.supply, b))
        })
    }

    /// An `R` from `first` on that passes at every `A`.
    pub(super) fn least_window_for_every_start(
        &self,
        first: Time,
    ) -> Result<Option<PassingWindow>, Error> {
        let mu = self.rate.mu();
        let mut r = first;
        let mut threshold = self.threshold(first)?;
        let Some(mut window) = self.last_window_that_could_reach(threshold) else {
            return Ok(None);
        };
        for _ in 0..MAX_STEPS {
            if window < r {
                let most = threshold - Work(1) + mu * r;
                return Ok(Some(PassingWindow {
                    window: r,
                    work_above: Some(Work(most.0 / self.rate.parts())),
                    rate: Some(self.rate),
                }));
            }
            // `S` never falls, so its value here also covers the shorter windows.
            let work = self.work_above(window)?;
            let shortest_passing = (work - threshold) / mu + TICK;
            let shortest_of_step = r.max(window + TICK - Time(r.0 / STEPS_IN_A_WINDOW).max(TICK));
            if shortest_passing > shortest_of_step {
                let by_passing = self.least_window_above(work - mu * shortest_of_step, r)?;
                let by_outgrowing = self.least_window_above(threshold - Work(1), window + TICK)?;
                let Some(raised) = by_passing.into_iter().chain(by_outgrowing).min() else {
                    return Ok(None);
                };
                r = raised;
                threshold = self.threshold(raised)?;
            }
            window = shortest_passing.min(shortest_of_step) - TICK;
        }
        Ok(None)
    }

    fn search(&self) -> WindowSearch<'a, HigherTask<'a>> {
        WindowSearch { task: self.task, higher: self.higher, spare_work: Work(1) }
    }

    fn own(&self, b: Time) -> Result<Ramp, Error> {
        Ok(self.delayed.own(self.task, b)?.times(self.rate.parts()))
    }

    fn threshold(&self, r: Time) -> Result<Work, Error> {
        let b = self.delayed.full_ticks(self.task, r);
        Ok(self.supply * b - self.own(b)?.value - self.rate.mu() * r)
    }

    /// `S(Δ)`.
    fn work_above(&self, window: Time) -> Result<Work, Error> {
        self.task.spend(self.higher.len())?;
        self.higher
            .iter()
            .try_fold(Work(0), |sum, other| Ok(sum + other.calm_workload(self.rate, window)?.value))
    }

    /// The least `R` from `first` on whose threshold is above `excess`.
    fn least_window_above(&self, excess: Work, first: Time) -> Result<Option<Time>, Error> {
        let mu = self.rate.mu();
        self.search().least(first..=self.last, |r, demand| {
            let b = self.delayed.full_ticks(self.task, r);
            let higher_work =
                Ramp { value: excess + mu * r, slope: mu, length: self.last + TICK - r };
            Ok(demand.of(self.own(b)?).plus(higher_work).less_than(self.supply, b))
        })
    }

    /// Beyond it, even `utilization·Δ + burst − μ·Δ` is below the threshold.
    fn last_window_that_could_reach(&self, threshold: Work) -> Option<Time> {
        let load = self.higher.last()?.load;
        let parts = i128::from(self.rate.parts());
        let falls_by = i128::from(self.rate.mu().0) * WHOLE_PROCESSOR - parts * load.utilization;
        let window =
            (parts * load.burst - i128::from(threshold.0)).max(0) * WHOLE_PROCESSOR / falls_by;
        (window <= self.longest.0.into()).then_some(Time(window as i64))
    }
}

#[cfg(test)]
mod tests {
    use dagrta_model::{Dag, Processors, Task, TaskSet, Ticks};

    use super::*;
    use crate::reference::placed_in_order;
    use crate::reference::strategies::busy_systems;
    use crate::{Calm, Priority, System};

    /// Below a task that runs at just the rate `μ = 1`, each step of the walk gains a few ticks.
    fn window_and_bound_below(wcet: u64) -> (Option<Time>, Option<Ticks>) {
        let task = |wcet: u64, period| {
            let dag = Dag::new([Ticks::new(wcet)], []).unwrap();
            Task::new("t", dag, Ticks::new(period), Ticks::new(period)).unwrap()
        };
        let set = TaskSet::new(vec![task(wcet, 10 * wcet), task(1, 100)]).unwrap();
        let system = System::new(&set, Processors::new(2).unwrap());
        let [high, low] = &system.profiles[..] else { unreachable!() };
        let higher = [HigherTask::new(high, high.span(), None, &[]).unwrap().unwrap()];
        let rate = CalmRate::all_above(0, low.m()).find(|rate| rate.eighths == 4).unwrap();
        let look_back = LookBack::new(low, Delayed::Jobs(1), &higher, rate, Time(100)).unwrap();
        let end = look_back.least_window_for_every_start(Time(1)).unwrap();
        (end.map(|end| end.window), system.test(&Calm, Priority::Given).unwrap().bounds[1])
    }

    #[test]
    fn a_walk_of_too_many_steps_gives_up_its_rate_and_keeps_the_other_bound() {
        assert_eq!(window_and_bound_below(1_000), (Some(Time(1)), Some(Ticks::new(1))));
        assert_eq!(window_and_bound_below(100_000), (None, Some(Ticks::new(1))));
    }

    /// Tries every `Δ` of the first few periods above, with no step skipped.
    fn assert_holds_at_every_start(look_back: &LookBack, end: PassingWindow) {
        let (r, mu, parts) = (end.window, look_back.rate.mu(), look_back.rate.parts());
        let periods = look_back.higher.iter().map(|other| other.bounded().period);
        let higher = |a: i64| look_back.work_above(r + Time(a)).unwrap() - mu * Time(a);
        let most = (0..=3 * periods.max().unwrap().0).map(higher).max().unwrap();
        let b = look_back.delayed.full_ticks(look_back.task, r);
        assert!(look_back.own(b).unwrap().value + most < look_back.supply * b);
        assert!(most.0 / parts <= end.work_above.unwrap().0);
    }

    fn assert_starts_where_the_line_falls_below(look_back: &LookBack, threshold: Work) {
        let (load, rate) = (look_back.higher.last().unwrap().load, look_back.rate);
        let reaches = |window: Time| {
            let most = load.utilization * i128::from(window.0) + load.burst * WHOLE_PROCESSOR;
            i128::from(rate.parts()) * most
                >= i128::from((threshold + rate.mu() * window).0) * WHOLE_PROCESSOR
        };
        let start = look_back.last_window_that_could_reach(threshold).unwrap();
        assert!((start == Time(0) || reaches(start)) && !reaches(start + TICK));
    }

    /// Windows of 512 ticks and more are walked in longer steps.
    #[test]
    fn the_window_of_a_walk_passes_wherever_the_calm_instant_lies() {
        let mut walks = 0;
        for (set, m) in busy_systems(9).take(300).chain(busy_systems(300).take(100)) {
            let system = System::new(&set, m);
            let settled = placed_in_order(
                &system,
                &super::super::CALM_RULE,
                &Vec::from_iter(0..set.tasks().len()),
            );
            for (count, task) in system.profiles.iter().enumerate().take(settled.len() + 1).skip(1)
            {
                let higher = &settled[..count];
                for rate in CalmRate::all_above(higher[count - 1].load.utilization, task.m()) {
                    let look_back =
                        LookBack::new(task, Delayed::Jobs(1), higher, rate, task.deadline())
                            .unwrap();
                    let Some(first) = look_back.least_window_at_release(task.span()).unwrap()
                    else {
                        continue;
                    };
                    let Some(end) = look_back.least_window_for_every_start(first).unwrap() else {
                        continue;
                    };
                    assert_holds_at_every_start(&look_back, end);
                    assert_starts_where_the_line_falls_below(
                        &look_back,
                        look_back.threshold(first).unwrap(),
                    );
                    walks += 1;
                }
            }
        }
        assert!(walks >= 1_000, "only {walks} walks");
    }
}
