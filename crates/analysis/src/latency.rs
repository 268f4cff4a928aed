//! The latency of a chain across tasks, from any test's bounds. `docs/appendix/model.md` has the argument.
//!
//! **Sources:** Davare et al. (2007), Hamann et al. (2017), Dürr et al. (2019) and Günzel et al. (2023).
//!
//! Any job of the next stage that arrives `g_i` or more after a stage's arrival sees its data. A *run* is a
//! longest stretch of stages that have offsets, or else one stage. The latency is the sum over the runs of
//!
//! ```text
//! T⁺_first + max over a_1 of (a_last + g_last − a_1)          a_(i+1) = the first arrival from a_i + g_i on
//! ```

use std::cmp::Reverse;

use dagrta_model::{Chain, Stage, Task, Ticks};

use crate::arithmetic::Time;
use crate::system::only_pool;
use crate::{Error, System, Verdict};

/// If a run's first stage has more arrivals in a hyperperiod, each wait counts as its own worst.
const MAX_ARRIVALS: i64 = 100_000;
/// The same holds once this many waits have been worked out for one chain.
const MAX_WAITS: i64 = 5_000_000;

/// A bound on a chain's latency, along its worst path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latency {
    /// The sum over all stages.
    pub total: Ticks,
    /// From first to last.
    pub stages: Vec<StageTime>,
    /// Whether the waits of some run each counted as their own worst, as they were too many to work out.
    pub is_coarse: bool,
}

/// What one stage adds to a latency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageTime {
    /// The stage.
    pub stage: Stage,
    /// For the arrival of the job that takes the data up.
    pub waiting: Ticks,
    /// `g`: from that arrival until the next stage will see the data.
    pub running: Ticks,
}

impl System<'_> {
    /// `None` if a task of the chain has no bound in the verdict on this set, or no longest gap between arrivals, or if a branch can skip a step.
    pub fn latency(&self, chain: &Chain, verdict: &Verdict) -> Result<Option<Latency>, Error> {
        // The quick bounds tell which paths are worth working out.
        let quick = chain
            .paths
            .iter()
            .map(|path| Ok(self.latency_along(path, verdict, &mut 0)?.zip(Some(path))));
        let Some(mut quick) = quick.collect::<Result<Option<Vec<_>>, Error>>()? else {
            return Ok(None);
        };
        quick.sort_by_key(|(latency, _)| Reverse(latency.total));
        let mut worst: Option<Latency> = None;
        let mut waits_left = MAX_WAITS;
        for (bound, path) in quick {
            let longest = worst.as_ref().map(|worst| worst.total);
            if Some(bound.total) <= longest {
                break;
            }
            let latency = self.latency_along(path, verdict, &mut waits_left)?.unwrap_or(bound);
            if Some(latency.total) > longest {
                worst = Some(latency);
            }
        }
        Ok(worst)
    }

    fn latency_along(
        &self,
        path: &[Stage],
        verdict: &Verdict,
        waits_left: &mut i64,
    ) -> Result<Option<Latency>, Error> {
        self.check_not_stopped()?;
        along(self.set.tasks(), path, &|stage, next| self.written(stage, next, verdict), waits_left)
    }

    /// When the next stage can no longer miss this one's data, from its arrival.
    fn written(&self, stage: &Stage, next: Option<&Stage>, verdict: &Verdict) -> Option<Ticks> {
        let task = &self.set.tasks()[stage.task];
        // A test that gives no bounds has still proved the deadlines.
        let by_deadline =
            (verdict.is_schedulable && verdict.bounds.is_empty()).then(|| task.deadline());
        let bound = verdict.bounds.get(stage.task).copied().flatten().or(by_deadline)?;
        if next.is_some_and(|next| self.must_read_after(stage, next, verdict)) {
            return Some(task.jitter());
        }
        let of_node =
            stage.writer.and_then(|node| verdict.node_bounds.get(stage.task)?.get(node.index()));
        Some(of_node.copied().unwrap_or(bound))
    }

    /// Whether no job of `next` can start while one of `stage` is ready: it is lower, on the same single processor.
    fn must_read_after(&self, stage: &Stage, next: &Stage, verdict: &Verdict) -> bool {
        let [writer, reader] = [stage, next].map(|stage| &self.set.tasks()[stage.task]);
        let place = |task| verdict.arrangement.order.iter().position(|&other| other == task);
        let is_tie = verdict.arrangement.keeps_ties && writer.priority() == reader.priority();
        let has_work = |node| reader.dag().wcet(node) > Ticks::ZERO;
        let mut sources =
            reader.dag().nodes().filter(|&node| reader.dag().predecessors(node).is_empty());
        let is_always_ready = stage.delay == Ticks::ZERO
            && !writer.dag().has_delays()
            && writer.blocking() == Ticks::ZERO
            && !writer.is_pipeline();
        is_always_ready
            && reader.cadence().writes_at.is_none()
            && next.reader.map_or_else(|| sources.all(has_work), has_work)
            && self.share_one_processor([stage.task, next.task], verdict)
            && place(stage.task)
                .zip(place(next.task))
                .is_some_and(|(higher, lower)| higher < lower && !is_tie)
    }

    fn share_one_processor(&self, [first, second]: [usize; 2], verdict: &Verdict) -> bool {
        if let Some(own) = verdict.arrangement.processors.get(first) {
            return own.len() == 1 && verdict.arrangement.processors.get(second) == Some(own);
        }
        let pool = only_pool(&self.set.tasks()[first]);
        pool == only_pool(&self.set.tasks()[second])
            && pool.is_some_and(|pool| self.pools()[pool].processors().get() == 1)
    }
}

/// For one path. `written` gives the time of a stage's write, with the stage after it.
pub(crate) fn along(
    tasks: &[Task],
    path: &[Stage],
    written: &dyn Fn(&Stage, Option<&Stage>) -> Option<Ticks>,
    waits_left: &mut i64,
) -> Result<Option<Latency>, Error> {
    let is_known = |stage: &Stage| {
        tasks.get(stage.task).is_some_and(|task| {
            stage
                .reader
                .iter()
                .chain(&stage.writer)
                .all(|node| node.index() < task.dag().node_count())
        })
    };
    if !path.iter().all(is_known) {
        return Err(Error::Other("a chain names a task or a node that the set lacks".into()));
    }
    let mut steps = Vec::with_capacity(path.len());
    for (position, stage) in path.iter().enumerate() {
        let Some(g) =
            seen_after(&tasks[stage.task], stage, || written(stage, path.get(position + 1)))
        else {
            return Ok(None);
        };
        steps.push(Step { task: &tasks[stage.task], g });
    }

    let mut waits = Vec::with_capacity(path.len());
    let mut is_coarse = false;
    for run in steps
        .chunk_by(|a, b| a.task.cadence().offset.is_some() && b.task.cadence().offset.is_some())
    {
        waits.push(Time::of(run[0].task.max_period()));
        let count = |arrivals: &i64| arrivals * (run.len() as i64 - 1);
        match arrivals_in_hyperperiod(run).filter(|arrivals| count(arrivals) <= *waits_left) {
            Some(arrivals) => {
                *waits_left -= count(&arrivals);
                let worst = (0..arrivals).max_by_key(|&job| {
                    waits_from(run, job).map(|wait| i128::from(wait.0)).sum::<i128>()
                });
                waits.extend(waits_from(run, worst.unwrap_or(0)));
            }
            None => {
                waits.extend(run.windows(2).map(|pair| worst_wait(&pair[0], &pair[1])));
                is_coarse = true;
            }
        }
    }

    let stage_time = |((&stage, step), wait): ((&Stage, &Step), Time)| StageTime {
        stage,
        waiting: wait.ticks(),
        running: step.g.ticks(),
    };
    let stages: Vec<_> = path.iter().zip(&steps).zip(waits).map(stage_time).collect();
    let total = stages.iter().try_fold(Ticks::ZERO, |sum, stage| {
        sum.checked_add(stage.waiting)?.checked_add(stage.running)
    });
    let total = total.ok_or_else(|| Error::Overflow(tasks[path[0].task].name().into()))?;
    Ok(Some(Latency { total, stages, is_coarse }))
}

/// `g`.
fn seen_after(task: &Task, stage: &Stage, written: impl Fn() -> Option<Ticks>) -> Option<Time> {
    let written =
        written().filter(|_| !stage.can_be_skipped(task) && !task.cadence().is_sporadic)?;
    let written = task.cadence().writes_at.unwrap_or(written);
    Some(Time::of(written) + Time::of(stage.delay.min(dagrta_model::limits::MAX_WORK)))
}

struct Step<'a> {
    task: &'a Task,
    g: Time,
}

impl Step<'_> {
    fn period(&self) -> Time {
        Time::of(self.task.period())
    }

    fn offset(&self) -> Time {
        Time::of(self.task.cadence().offset.unwrap_or_default())
    }
}

fn gcd(a: Time, b: Time) -> Time {
    if b == Time(0) { a } else { gcd(b, a % b) }
}

/// Of the run's first stage, unless they are too many or too late to count.
fn arrivals_in_hyperperiod(run: &[Step]) -> Option<i64> {
    let within_limit = |hyperperiod: &Time| *hyperperiod / run[0].period() <= MAX_ARRIVALS;
    let multiple = |hyperperiod: Time, step: &Step| {
        (hyperperiod / gcd(hyperperiod, step.period()))
            .checked_mul(step.period().0)
            .map(Time)
            .filter(within_limit)
    };
    let hyperperiod = run.iter().try_fold(run[0].period(), multiple)?;
    let last = run.iter().try_fold(hyperperiod.0, |sum, step| {
        sum.checked_add((step.g + step.period() + step.offset()).0)
    });
    last.map(|_| hyperperiod / run[0].period())
}

/// The wait for each later stage's arrival, from this job of the first.
fn waits_from(run: &[Step], job: i64) -> impl Iterator<Item = Time> {
    let mut arrival = run[0].offset() + job * run[0].period();
    run.windows(2).map(move |pair| {
        let seen = arrival + pair[0].g;
        let wait = (pair[1].offset() - seen) % pair[1].period();
        arrival = seen + wait;
        wait
    })
}

/// `T_(i+1) − γ + (φ_(i+1) − φ_i − g_i) mod γ`, with `γ = gcd(T_i, T_(i+1))`.
fn worst_wait(step: &Step, next: &Step) -> Time {
    let gamma = gcd(step.period(), next.period());
    next.period() - gamma + (next.offset() - step.offset() - step.g) % gamma
}

#[cfg(test)]
mod tests {
    use dagrta_model::{Cadence, Dag};
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn each_waits_own_worst_is_the_worst_over_all_arrivals() {
        let random = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2_000 {
            let tasks = [(); 2].map(|()| {
                let period = Ticks::new(random.random_range(1..20));
                let mut cadence = Cadence::default();
                cadence.offset = Some(Ticks::new(random.random_range(0..30)));
                Task::new("t", Dag::new([Ticks::new(1)], []).unwrap(), period, period)
                    .unwrap()
                    .with_cadence(cadence)
                    .unwrap()
            });
            let run =
                tasks.each_ref().map(|task| Step { task, g: Time(random.random_range(0..25)) });
            let waits =
                (0..arrivals_in_hyperperiod(&run).unwrap()).flat_map(|job| waits_from(&run, job));
            assert_eq!(waits.max(), Some(worst_wait(&run[0], &run[1])));
        }
    }
}
