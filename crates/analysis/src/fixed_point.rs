//! The search for the least window in which the demand fits into the supply.
//!
//! The textbook iteration can gain one tick a step. Here each term of the demand also says how
//! fast it goes on rising, so the search can jump to the first window that might fit.

use std::ops::RangeInclusive;

use dagrta_model::Ticks;

use crate::Error;
use crate::profile::{Interferer, Profile};
use crate::quantities::{Rate, TICK, Time, Work};
use crate::ramp::Ramp;

/// Most searches end sooner, and never pay for the utilization bound.
const STEPS_BEFORE_RATE_BOUND: u64 = 32;
/// Workload evaluations that the plain iteration may spend on one task.
const PLAIN_BUDGET: usize = 50_000_000;
/// The most work that the processors may do in a window. Each term is a few times this at most.
pub(crate) const MAX_SUPPLY: i64 = 1 << 60;
/// At full load a busy window need never close, so there is no bound after this many jobs.
const MAX_JOBS_IN_BUSY_WINDOW: i64 = 1_000;

/// The paper's iteration, `R ← L + ⌈(C − L + Σ workload(i, R)) / m⌉`, with no shortcuts.
///
/// Returns the first `R` that does not grow, or `None` once `R` passes the deadline or the period.
/// `workload` bounds one higher-priority task's work in a window, and need not be monotone.
pub fn iterate(
    task: &Profile,
    higher: &[Interferer],
    mut workload: impl FnMut(&Interferer, Ticks) -> Result<Ticks, Error>,
) -> Result<Option<Ticks>, Error> {
    let [work, span, m] = [task.work().0, task.span().0, task.m().0].map(|number| number as u128);
    let next = |interference: u128| span + (work - span + interference).div_ceil(m);
    let steps = PLAIN_BUDGET / higher.len().max(1);
    let mut response = next(0);
    for _ in 0..steps {
        if response > task.deadline().min(task.period()).0 as u128 {
            return Ok(None);
        }
        task.spend(higher.len())?;
        let window = Ticks::new(response as u64);
        let mut interference = 0;
        for other in higher {
            interference += u128::from(workload(other, window)?.get());
        }
        if next(interference) <= response {
            return Ok(Some(window));
        }
        response = next(interference);
    }
    Err(Error::TooManySteps { task: task.task().name().to_owned(), steps })
}

/// The bound of a task whose jobs run one after another, also if `D > T`.
///
/// A busy window opens at a release with no job pending. `end_of(q, windows)` is the least `X_q`
/// among `windows` by which its first `q` jobs have ended. The window closes at the first `q` with
/// `X_q ≤ q·T`, and the bound is the largest `X_q − (q − 1)·T`. With `D ≤ T`, `q` is only ever 1.
pub(crate) fn over_busy_window(
    task: &Profile,
    mut end_of: impl FnMut(i64, RangeInclusive<Time>) -> Result<Option<Time>, Error>,
) -> Result<Option<Time>, Error> {
    let (mut end, mut response) = (Time(0), Time(0));
    // Jobs that outlast their period even alone pile up for ever.
    if task.span() > task.period() || task.heaviest_job() > task.m() * task.period() {
        return Ok(None);
    }
    for jobs in 1..=MAX_JOBS_IN_BUSY_WINDOW {
        let release = (jobs - 1) * task.period();
        if jobs.checked_mul(task.work().0).is_none_or(|work| work > MAX_SUPPLY) {
            return Err(task.overflow());
        }
        let Some(next_end) = end_of(jobs, end + task.span()..=release + task.deadline())? else {
            break;
        };
        end = next_end;
        response = response.max(end - release);
        if end <= jobs * task.period() {
            return Ok(Some(response));
        }
    }
    Ok(None)
}

/// A task above the one under test.
pub(crate) trait Higher {
    fn bounded(&self) -> &Interferer<'_>;
}

impl Higher for Interferer<'_> {
    #[inline]
    fn bounded(&self) -> &Interferer<'_> {
        self
    }
}

pub(crate) struct Search<'a, T> {
    pub task: &'a Profile<'a>,
    pub higher: &'a [T],
    /// Any window `X` that fits has `(m − U)·X ≥ spare_work`, with `U` the utilization of `higher`.
    pub spare_work: Work,
}

impl<T: Higher> Search<'_, T> {
    /// The least of `windows` that `fits`. No term of its demand may fall as the window grows.
    #[inline]
    pub(crate) fn least(
        &self,
        windows: RangeInclusive<Time>,
        mut fits: impl FnMut(Time, &mut Demand) -> Result<Fit, Error>,
    ) -> Result<Option<Time>, Error> {
        let mut demand = Demand::default();
        let mut window = i128::from(windows.start().0);
        let mut steps = 0;
        while window <= windows.end().0.into() {
            if window * i128::from(self.task.m().0) > MAX_SUPPLY.into() {
                return Err(self.task.overflow());
            }
            let fit = fits(Time(window as i64), &mut demand)?;
            self.task.spend(demand.terms)?;
            match fit {
                Fit::Yes => return Ok(Some(Time(window as i64))),
                Fit::NotBefore(ticks_ahead) => window += ticks_ahead,
            }
            steps += 1;
            if steps == STEPS_BEFORE_RATE_BOUND {
                window = window.max(self.rate_bound());
            }
        }
        Ok(None)
    }

    /// A lower bound on the window. It ends the walk through billions of short periods that would
    /// follow when the higher tasks leave almost no processor free.
    fn rate_bound(&self) -> i128 {
        let busy: u128 =
            self.higher.iter().map(|other| least_utilization(other.bounded().profile)).sum();
        match ((self.task.m().0 as u128) << 64).saturating_sub(busy) {
            0 => i64::MAX.into(),
            spare => (((self.spare_work.0 as u128) << 64) / spare).min(i64::MAX as u128) as i128,
        }
    }
}

/// The task's utilization in units of 2⁻⁶⁴, rounded down.
pub(crate) fn least_utilization(task: &Profile) -> u128 {
    ((task.heaviest_job().0 as u128) << 64) / task.period().0 as u128
}

pub(crate) enum Fit {
    Yes,
    /// No window fits that is less than this many ticks longer.
    NotBefore(i128),
}

/// A sum of terms at one window, and a concave lower bound on it from there on.
#[derive(Default)]
pub(crate) struct Demand {
    /// A sum over thousands of tasks can outgrow an `i64`.
    total: i128,
    terms: usize,
    rising: Vec<Ramp>,
}

impl Demand {
    /// Begins a new sum.
    #[inline]
    pub(crate) fn of(&mut self, term: impl Into<Ramp>) -> &mut Self {
        self.total = 0;
        self.terms = 0;
        self.rising.clear();
        self.plus(term.into())
    }

    #[inline]
    pub(crate) fn plus(&mut self, term: Ramp) -> &mut Self {
        self.total += i128::from(term.value.0);
        self.terms += 1;
        if term.slope > Rate(0) {
            self.rising.push(term);
        }
        self
    }

    pub(crate) fn plus_flat(&mut self, work: i128) {
        self.total += work;
    }

    pub(crate) fn total(&self) -> i128 {
        self.total
    }

    #[inline]
    pub(crate) fn plus_each<T>(
        &mut self,
        tasks: impl IntoIterator<Item = T>,
        term: impl Fn(T) -> Result<Ramp, Error>,
    ) -> Result<&mut Self, Error> {
        for task in tasks {
            self.plus(term(task)?);
        }
        Ok(self)
    }

    /// `demand ≤ rate·time`, where `time` grows with the window.
    #[inline]
    pub(crate) fn at_most(&mut self, rate: Rate, time: Time) -> Fit {
        self.fit(rate, rate * time)
    }

    /// `demand < rate·time`, where `time` grows with the window.
    #[inline]
    pub(crate) fn less_than(&mut self, rate: Rate, time: Time) -> Fit {
        self.fit(rate, rate * time - Work(1))
    }

    /// Follows the lower bound to the first point where the supply reaches it.
    fn fit(&mut self, rate: Rate, supply: Work) -> Fit {
        let mut excess = self.total - i128::from(supply.0);
        if excess <= 0 {
            return Fit::Yes;
        }
        self.rising.sort_unstable_by_key(|ramp| ramp.length);
        let mut gain = self.rising.iter().fold(rate, |gain, ramp| gain - ramp.slope);
        let mut ahead = Time(0);
        for ramp in &self.rising {
            let gained = i128::from(gain.0) * i128::from((ramp.length - ahead).0);
            if gained >= excess {
                break;
            }
            (excess, ahead, gain) = (excess - gained, ramp.length, gain + ramp.slope);
        }
        // Dividing 128 bits is slow, and hardly ever needed.
        let rest = i64::try_from(excess - 1)
            .map_or_else(|_| (excess - 1) / i128::from(gain.0), |small| (small / gain.0).into());
        Fit::NotBefore(i128::from((ahead + TICK).0) + rest)
    }
}
