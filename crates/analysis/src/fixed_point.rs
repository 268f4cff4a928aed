//! The search for the least `R` in `L..=D` whose demand fits: `demand(R) ≤ m·(R − L)`.

use dagrta_model::Ticks;

use crate::ramp::Ramp;
use crate::{Error, Interferer, Profile, ticks};

/// Most searches end sooner, and never pay for the utilization bound.
const STEPS_BEFORE_RATE_BOUND: u64 = 32;
/// Workload evaluations that the plain iteration may spend on one task.
const PLAIN_BUDGET: usize = 50_000_000;

/// The paper's iteration, `R ← L + ⌈(C − L + Σ workload(i, R)) / m⌉`, with no shortcuts.
///
/// Returns the first `R` that does not grow, or `None` once `R` passes the deadline. `workload`
/// bounds one higher-priority task's work in a window, and need not be monotone.
pub fn iterate(
    task: &Profile,
    higher: &[Interferer],
    mut workload: impl FnMut(&Interferer, Ticks) -> Result<Ticks, Error>,
) -> Result<Option<Ticks>, Error> {
    let (span, m) = (task.span() as u128, task.m() as u128);
    let next = |interference: u128| span + (task.work() as u128 - span + interference).div_ceil(m);
    let steps = PLAIN_BUDGET / higher.len().max(1);
    let mut response = next(0);
    for _ in 0..steps {
        if response > task.deadline() as u128 {
            return Ok(None);
        }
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

/// The result of [`iterate`] for a monotone `workload`, in steps that do not depend on the tick.
pub(crate) fn least_with_workload(
    task: &Profile,
    higher: &[Interferer],
    workload: impl Fn(&Interferer, i64) -> Result<Ramp, Error>,
) -> Result<Option<Ticks>, Error> {
    let (span, off_path) = (task.span(), task.work() - task.span());
    let search = Search {
        start: span + (off_path + task.m() - 1) / task.m(),
        // Each workload is at least U_i·R, so (m − U)·R ≥ C − L + m·L.
        spare_work: off_path as u128 + task.m() as u128 * span as u128,
    };
    search.run(task, higher, |_| Ok(Ramp::flat(off_path)), workload)
}

pub(crate) struct Search {
    /// No smaller `R` fits.
    pub start: i64,
    /// Any `R` that fits has `(m − U)·R ≥ spare_work`, with `U` the higher tasks' utilization.
    pub spare_work: u128,
}

impl Search {
    /// The demand is `own(R) + Σ interference(i, R)`, and no term may fall as `R` grows.
    pub(crate) fn run(
        &self,
        task: &Profile,
        higher: &[Interferer],
        own: impl Fn(i64) -> Result<Ramp, Error>,
        interference: impl Fn(&Interferer, i64) -> Result<Ramp, Error>,
    ) -> Result<Option<Ticks>, Error> {
        let mut demand = Demand::with_room_for(higher.len() + 1);
        let mut response = i128::from(self.start);
        let mut steps = 0;
        while response <= task.deadline().into() {
            let window = response as i64;
            demand.restart(task.m() * (window - task.span()));
            demand.add(own(window)?);
            for other in higher {
                demand.add(interference(other, window)?);
            }
            if demand.excess <= 0 {
                return Ok(Some(ticks(window)));
            }
            response += demand.ticks_until_it_may_fit(task.m());
            steps += 1;
            if steps == STEPS_BEFORE_RATE_BOUND {
                response = response.max(self.rate_bound(task, higher));
            }
        }
        Ok(None)
    }

    /// A lower bound on `R`. It ends the walk through billions of short periods that would follow
    /// when the higher tasks leave almost no processor free.
    fn rate_bound(&self, task: &Profile, higher: &[Interferer]) -> i128 {
        // Rounding each utilization down to 64 binary places only weakens the bound.
        let rate = |task: &Profile| ((task.work() as u128) << 64) / task.period() as u128;
        let busy: u128 = higher.iter().map(|other| rate(other.profile)).sum();
        match ((task.m() as u128) << 64).saturating_sub(busy) {
            0 => i64::MAX.into(),
            spare => ((self.spare_work << 64) / spare).min(i64::MAX as u128) as i128,
        }
    }
}

/// The demand at one `R`, and a concave lower bound on it from there on.
struct Demand {
    /// Demand minus supply. A sum over thousands of tasks can outgrow an `i64`.
    excess: i128,
    rising: Vec<Ramp>,
}

impl Demand {
    fn with_room_for(terms: usize) -> Self {
        Self { excess: 0, rising: Vec::with_capacity(terms) }
    }

    fn restart(&mut self, supply: i64) {
        self.excess = (-supply).into();
        self.rising.clear();
    }

    fn add(&mut self, term: Ramp) {
        self.excess += i128::from(term.value);
        if term.slope > 0 {
            self.rising.push(term);
        }
    }

    /// The distance to the first point where the supply, `m` a tick, reaches the lower bound.
    fn ticks_until_it_may_fit(&mut self, m: i64) -> i128 {
        self.rising.sort_unstable_by_key(|ramp| ramp.length);
        let mut gain = m - self.rising.iter().map(|ramp| ramp.slope).sum::<i64>();
        let (mut excess, mut ahead) = (self.excess, 0);
        for ramp in &self.rising {
            let gained = i128::from(gain) * i128::from(ramp.length - ahead);
            if gained >= excess {
                break;
            }
            (excess, ahead, gain) = (excess - gained, ramp.length, gain + ramp.slope);
        }
        i128::from(ahead) + (excess - 1) / i128::from(gain) + 1
    }
}
