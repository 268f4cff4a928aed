//! Scores a plan. Tasks are laid out from the top down on the processors that are left free, so a change to one
//! task recomputes only those from it on. Without preemption every task affects every other, and an ordinary run scores it.

use dagrta_model::Ticks;

use super::plan::{Cast, ORIGIN, Plan};
use super::timeline::{Step, Timeline};
use super::walk::Walk;
use crate::run::scenario::Scenario;
use crate::{Error, Simulator};

/// A tick of the victim's in which `n` processors stay idle adds `BONUS / (1 + FADING·n)` to the promise of a plan.
const BONUS: f64 = 0.8;
const FADING: f64 = 0.3;
/// A node's end costs about this many changes in the number of free processors.
const STEPS_OF_A_NODE: u64 = 6;
/// What a node costs in an ordinary run.
const STEPS_OF_A_REPLAYED_NODE: u64 = 40;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub response: u64,
    /// The response time, with a bonus for ticks in which the processors are nearly all busy.
    pub promise: f64,
}

pub(super) struct Layout<'a> {
    simulator: &'a Simulator<'a>,
    cast: &'a Cast<'a>,
    victim: usize,
    /// At `rank + 1`: what the tasks down to that rank leave free, in the plan that is kept and in the one that is tried.
    kept: Vec<Vec<Step>>,
    tried: Vec<Vec<Step>>,
    walk: Walk,
    pub steps: u64,
}

impl<'a> Layout<'a> {
    pub(super) fn new(simulator: &'a Simulator<'a>, cast: &'a Cast<'a>, victim: usize) -> Self {
        let all_free =
            vec![vec![Step { until: u64::MAX, processors: simulator.0.processors }]; victim + 2];
        Self {
            simulator,
            cast,
            victim,
            kept: all_free.clone(),
            tried: all_free,
            walk: Walk::default(),
            steps: 0,
        }
    }

    /// Lets the plan's releases go on somewhat past the victim's end, and keeps it.
    pub(super) fn fit_window(&mut self, plan: &mut Plan) -> Result<Score, Error> {
        let response = self.try_from(0, plan)?.response;
        plan.end = ORIGIN + response.saturating_add(response / 6 + 2).min(self.longest_window());
        (0..plan.jobs.len()).for_each(|rank| self.cast.settle(plan, rank, 0));
        self.try_from(0, plan).inspect(|_| self.keep_from(0))
    }

    /// Whether the victim ends so late that its window should grow.
    pub(super) fn is_cramped(&self, plan: &Plan, Score { response, .. }: Score) -> bool {
        plan.end - ORIGIN < response.saturating_add(response / 20).min(self.longest_window())
    }

    fn longest_window(&self) -> u64 {
        let task = self.cast.roles[self.victim].task;
        2 * task.period().max(task.deadline()).get()
    }

    /// The tasks above `first` must be as in the plan that is kept.
    pub(super) fn try_from(&mut self, first: usize, plan: &Plan) -> Result<Score, Error> {
        if !self.cast.preempts {
            return self.replayed(plan);
        }
        let mut end = ORIGIN;
        for rank in first..=self.victim {
            let (above, below) = self.tried.split_at_mut(rank + 1);
            let free = if rank == first { &self.kept[rank] } else { &above[rank] };
            let mut timeline = Timeline::new(free, &mut below[0]);
            let role = &self.cast.roles[rank];
            let until = if rank == self.victim { u64::MAX } else { plan.end };
            for job in &plan.jobs[rank] {
                if job.release > timeline.now {
                    timeline.idle_until(job.release);
                }
                self.walk.run(
                    role.task.dag(),
                    &job.times,
                    &role.places[job.order],
                    &mut timeline,
                    until,
                );
            }
            end = timeline.now;
            timeline.idle_until(u64::MAX);
            self.steps += free.len() as u64 / 4
                + STEPS_OF_A_NODE * (plan.jobs[rank].len() * role.longest_times.len()) as u64;
        }

        let mut promise = (end - ORIGIN) as f64;
        let mut since = ORIGIN;
        for step in self.tried[self.victim + 1]
            .iter()
            .skip_while(|step| step.until <= ORIGIN)
            .take_while(|step| step.until <= end)
        {
            promise +=
                BONUS * (step.until - since) as f64 / (1.0 + FADING * step.processors as f64);
            since = step.until;
        }
        Ok(Score { response: end - ORIGIN, promise })
    }

    fn replayed(&mut self, plan: &Plan) -> Result<Score, Error> {
        self.steps += STEPS_OF_A_REPLAYED_NODE
            * plan.jobs.iter().flatten().map(|job| job.times.len() as u64).sum::<u64>();
        let scenario = Scenario::scripted(self.cast.script(plan));
        let response = self
            .simulator
            .run(scenario, Ticks::new(u64::MAX), self.simulator.unseen(), |_| true)?
            .worst[self.victim];
        Ok(Score { response, promise: response as f64 })
    }

    /// The plan that was last tried from `first` on becomes the one that is kept.
    pub(super) fn keep_from(&mut self, first: usize) {
        if self.cast.preempts {
            self.kept[first + 1..].swap_with_slice(&mut self.tried[first + 1..]);
        }
    }

    /// The instants before `end` at which the processors become all busy, or cease to be.
    pub(super) fn edges_of_full_stretches(&self, end: u64) -> Vec<u64> {
        let is_edge = |pair: &&[Step]| {
            (pair[0].processors == 0) != (pair[1].processors == 0)
                && (ORIGIN..end).contains(&pair[0].until)
        };
        self.kept[self.victim + 1].windows(2).filter(is_edge).map(|pair| pair[0].until).collect()
    }
}
