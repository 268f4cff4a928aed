//! Rule 5: the test of one core. Its threads count as independent, even those of one task.
//!
//! ```text
//! EDF              each t with some demand has   Σ dbf(t) + B(t) ≤ t
//! fixed priority   all steps s ≤ v of a thread have some t ≤ d_v − r_s with
//!                                                B + C_s + … + C_v + Σ_higher rbf(t) ≤ t
//! ```
//!
//! `B(t)` is the longest section of a step with `d − r > t`, and `B` the longest of a lower thread.

use super::load::Load;
use crate::Error;
use crate::search::Budget;

/// No sum over a core's threads overflows within an interval of this length.
const LONGEST_INTERVAL: i64 = 1 << 60;

/// An interval that has more work than time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Crowded {
    pub length: i64,
    pub work: i64,
}

/// Such an interval from the release of one step of a thread until another is due, with their positions.
pub(super) type CrowdedSteps = ([usize; 2], Crowded);

/// Whether the load is surely above 1. If not, it is below `1 + 2⁻⁴⁰`.
pub(super) fn is_overloaded(loads: &[Load]) -> bool {
    let share = |load: &Load| ((load.work as u128) << 64) / load.period as u128;
    loads.iter().map(share).fold(0, u128::saturating_add) > 1 << 64
}

/// For a core that is not [overloaded](is_overloaded).
pub(super) fn crowded_under_edf(loads: &[Load], budget: &Budget) -> Result<Option<Crowded>, Error> {
    let windows = loads.iter().flat_map(|load| load.windows);
    let sections: Vec<_> = windows.filter(|window| window.section > 0).collect();
    // Past the busy period and the last blocking, the demand grows no faster than the time.
    let spans = sections.iter().map(|window| window.due - window.release);
    let mut t = spans.fold(busy_period(loads, budget)?, i64::max);
    loop {
        budget.spend(loads.len() + sections.len())?;
        let demand: i64 = loads.iter().map(|load| load.dbf(t).0).sum();
        if demand == 0 {
            return Ok(None);
        }
        // The shortest interval that has room for this demand and for its own blocking.
        let enough = sections.iter().map(|own| (demand + own.section).min(own.due - own.release));
        let enough = enough.fold(demand, i64::max);
        if enough > t {
            let blockers = sections.iter().filter(|own| own.due - own.release > t);
            let blocking = blockers.map(|own| own.section).max().unwrap_or(0);
            return Ok(Some(Crowded { length: t, work: demand + blocking }));
        }
        t = enough - 1;
    }
}

/// The least `t > 0` with `Σ ⌈t/T⌉·C ≤ t`.
fn busy_period(loads: &[Load], budget: &Budget) -> Result<i64, Error> {
    let mut t = 1;
    while t <= LONGEST_INTERVAL {
        budget.spend(loads.len())?;
        let work = loads.iter().map(|load| ((t - 1) / load.period + 1) * load.work).sum();
        if work <= t {
            return Ok(t);
        }
        t = work;
    }
    Err(Error::OutOfSteps)
}

/// The bound of each step of `own`, or else the steps `s` and `v` that fail. The core is not [overloaded](is_overloaded).
pub(super) fn bounds_below(
    own: &Load,
    higher: &[Load],
    blocking: i64,
    budget: &Budget,
) -> Result<Result<Vec<i64>, CrowdedSteps>, Error> {
    let mut bounds = vec![0; own.windows.len()];
    for (s, first) in own.windows.iter().enumerate() {
        // Of steps with one release, the first has the most work behind it.
        if s > 0 && own.windows[s - 1].release == first.release {
            continue;
        }
        let (mut work, mut t) = (blocking, 1);
        for (v, last) in own.windows.iter().enumerate().skip(s) {
            work += last.work;
            let request = |t| work + higher.iter().map(|load| load.rbf(t).0).sum::<i64>();
            let length = last.due - first.release;
            while t <= length && request(t) > t {
                budget.spend(1 + higher.len())?;
                t = request(t);
            }
            if t > length {
                return Ok(Err(([s, v], Crowded { length, work: request(length) })));
            }
            bounds[v] = bounds[v].max(first.release + t);
        }
    }
    Ok(Ok(bounds))
}
