//! A task above the one under test, with the work that its jobs can have left.

use std::cell::OnceCell;
use std::rc::Rc;

use super::rate::{CalmRate, EIGHTHS};
use crate::arithmetic::{Ramp, Time, utilization};
use crate::curves::{Curve, Splits};
use crate::workload::{Higher, JobEnds};
use crate::{Error, Interferer, Profile};

/// Of a task and all above it, which together do at most `utilization·Δ + burst` in any `Δ` ticks.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    /// In fixed point, rounded up.
    pub utilization: i128,
    pub burst: i128,
}

/// Its clones share their curves.
#[derive(Clone)]
pub(crate) struct HigherTask<'a> {
    task: Interferer<'a>,
    pub(super) load: Load,
    curves: Rc<Curves>,
}

#[derive(Default)]
struct Curves {
    /// The work left `x` ticks before the bound, if the carry-in lemma does not give it.
    own_tail: Option<Curve>,
    /// The curves in parts of a tick: the head, the tail, and `tail^μ` for each rate.
    head_in_parts: OnceCell<Curve>,
    tail_in_parts: OnceCell<Curve>,
    calm_tails: [OnceCell<Curve>; EIGHTHS],
    /// Of the head with the own tail, and with each `tail^μ`.
    own_splits: Splits,
    calm_splits: [Splits; EIGHTHS],
}

impl<'a> Higher<'a> for HigherTask<'a> {
    #[inline]
    fn bounded(&self) -> &Interferer<'a> {
        &self.task
    }

    fn bounded_mut(&mut self) -> &mut Interferer<'a> {
        &mut self.task
    }
}

impl<'a> HigherTask<'a> {
    pub(crate) fn new(
        task: &'a Profile<'a>,
        bound: Time,
        own_tail: Option<Curve>,
        higher: &[Self],
    ) -> Result<Option<Self>, Error> {
        let Some(task) = Interferer::new(task, bound.ticks())? else { return Ok(None) };
        let mut load = higher.last().map(|lowest| lowest.load).unwrap_or_default();
        // W_i(Δ) ≤ U_i·(Δ + R_i) + C_i.
        let [c, r, t] = [task.work.0, task.response.0, task.period.0].map(i128::from);
        load.utilization += utilization(task.work, task.period);
        load.burst += c * r / t + 1 + c;
        Ok(Some(Self { task, load, curves: Rc::new(Curves { own_tail, ..Curves::default() }) }))
    }

    /// The same for its clones, and for no other while one of them lives.
    pub(crate) fn identity(&self) -> usize {
        Rc::as_ptr(&self.curves).addr()
    }

    pub(crate) fn tail(&self) -> &Curve {
        self.curves.own_tail.as_ref().unwrap_or_else(|| self.task.profile.tail())
    }

    /// `W_i(Δ)`.
    #[inline]
    pub(crate) fn workload(&self, window: Time) -> Result<Ramp, Error> {
        let tail_length =
            self.curves.own_tail.as_ref().map_or(self.task.shortest_run, |tail| tail.top().0);
        let tail = || self.tail();
        let head = || self.task.profile.head();
        let splits = if self.curves.own_tail.is_some() {
            &self.curves.own_splits
        } else {
            &self.task.profile.splits[0]
        };
        JobEnds { work: self.task.work, tail, tail_length, head, splits }
            .workload(&self.task, window)
    }

    /// `W_i^μ(Δ)`, in parts.
    #[inline(always)]
    pub(crate) fn calm_workload(&self, rate: CalmRate, window: Time) -> Result<Ramp, Error> {
        let task = &self.task;
        // A job that can wait for the one before it makes no progress meanwhile.
        if task.response > task.period {
            return Ok(self.workload(window)?.times(rate.parts()));
        }
        let tail = || self.curves.calm_tails[rate.eighths].get_or_init(|| self.calm_tail(rate));
        let head = || {
            let head = task.profile.head()?;
            Ok(self.curves.head_in_parts.get_or_init(|| head.times(rate.parts())))
        };
        let splits = &self.curves.calm_splits[rate.eighths];
        JobEnds { work: rate.parts() * task.work, tail, tail_length: task.response, head, splits }
            .workload(task, window)
    }

    /// `tail^μ(x) = min(tail(x), carry_in(L − σ·y))` in parts, for a job that is `y = R − x` ticks old.
    pub(crate) fn calm_tail(&self, rate: CalmRate) -> Curve {
        let parts = rate.parts();
        let sigma = rate.sigma();
        let at_zero = parts * self.task.span - sigma * self.task.response;
        let by_progress = self.task.profile.carry_in().stretched(at_zero, sigma, parts);
        by_progress.min(self.curves.tail_in_parts.get_or_init(|| self.tail().times(parts)))
    }
}
