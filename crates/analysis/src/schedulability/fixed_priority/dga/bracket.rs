//! Finds the verdict of `dga` with few of its curves, between a cheaper bound above it and one below.

use dagrta_model::Ticks;

use super::super::mbb::Mbb;
use super::equation::bound_with;
use crate::arithmetic::{Ramp, Rate, Time, Work};
use crate::interface::Equation;
use crate::priority::Rule;
use crate::workload::{Sums, TermOf, Terms};
use crate::{Error, Interferer, Priority, Profile, Solver, System};

/// `None` if it takes the full analysis to tell.
pub(super) fn verdict(
    system: &System,
    dga: &impl Equation,
    priority: Priority,
) -> Result<Option<bool>, Error> {
    // A search for an order may go another way with other bounds, and who asks for CBC wants it used.
    if priority == Priority::Search || system.profiles[0].solver() != Solver::Flow {
        return Ok(None);
    }
    if !system.bounds_by(&Optimist, priority)?.are_complete() {
        return Ok(Some(false));
    }
    system.budget().renew();
    let is_mbb_above = system.set().tasks().iter().all(|task| task.dag().conditionals().is_empty());
    if !is_mbb_above || Sums::for_tasks(system.profiles.len()).is_some() {
        return Ok(None);
    }
    // An overflow in the larger bound says nothing of the smaller.
    let quickly = |task: usize, higher: &[_]| {
        Ok(Mbb.bound_task(&system.profiles[task], task, higher).unwrap_or_default())
    };
    let fully = |task: usize, higher: &[_]| dga.bound_task(&system.profiles[task], task, higher);
    system.accepts_lazily(priority, &|priority| system.order(priority), &quickly, &fully).map(Some)
}

/// The bound of `dga` with a workload that is never higher.
struct Optimist;

impl Equation for Optimist {
    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        bound_with(task, &Terms::new(TermOf::Dga, higher), |other, window| {
            Ok(least_workload(other, window))
        })
    }
}

/// One position of the window: the first job lies just within it. `head` is concave, so it lies above the straight
/// lines through any points that are not above it.
#[inline(always)]
fn least_workload(task: &Interferer, window: Time) -> Ramp {
    let reach = window + task.response - task.shortest_run;
    let whole_jobs = reach.whole(task.period);
    let of_last = if whole_jobs == 0 { window } else { reach - whole_jobs * task.period };
    if of_last >= task.shortest_run {
        return ((whole_jobs + 1) * task.work).into();
    }
    let knee = task.profile.point_below_head();
    let (from, to) = if of_last < knee.0 {
        ((Time(0), Work(0)), knee)
    } else {
        (knee, (task.shortest_run, task.work))
    };
    let (run, rise) = ((to.0 - from.0).0, (to.1 - from.1).0);
    let along = (of_last - from.0).0;
    let risen = match rise.checked_mul(along) {
        Some(small) => small / run,
        None => (i128::from(rise) * i128::from(along) / i128::from(run)) as i64,
    };
    Ramp { value: from.1 + Work(risen), slope: Rate(rise / run), length: to.0 - of_last }
        + whole_jobs * task.work
}

#[cfg(test)]
mod tests {
    use dagrta_model::Processors;

    use super::super::Dga;
    use super::*;
    use crate::reference::strategies::busy_systems;

    #[test]
    fn what_it_settles_is_the_verdict_of_the_full_analysis() {
        let mut settled = [0, 0];
        for (set, m) in busy_systems(9).take(3_000).chain(busy_systems(300).take(3_000)) {
            // With more processors, more of the sets are accepted.
            let m = Processors::new(m.get() * (1 + set.tasks().len() as u32 % 3)).unwrap();
            let system = System::new(&set, m);
            let full = system.bounds_by(&Dga, Priority::Given).unwrap();
            let least = system.bounds_by(&Optimist, Priority::Given).unwrap();
            assert!(least.bounds.len() >= full.bounds.len());
            assert!(least.bounds.iter().zip(&full.bounds).all(|(least, full)| least <= full));
            if let Some(accepts) = verdict(&system, &Dga, Priority::Given).unwrap() {
                assert_eq!(accepts, full.are_complete());
                settled[usize::from(accepts)] += 1;
            }
        }
        assert!(settled[0] > 100 && settled[1] > 10, "{settled:?}");
    }
}
