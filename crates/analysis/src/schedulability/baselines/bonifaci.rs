//! `bonifaci-edf` and `bonifaci-dm`.
//!
//! **Assume** global EDF, or global fixed priority in deadline-monotonic order, and `D ≤ T`.
//!
//! **Source:** Bonifaci, Marchetti-Spaccamela, Stiller and Wiese, ECRTS 2013. The use of `D_k` in
//! the load, and `θ = 3/2` in the last line, are derived here.
//!
//! **The test.** With `load(a, θ) = Σ_i (⌈a·D_k·C_i/T_i⌉ if T_i ≤ θ·D_k, else C_i)`, every task `k` has
//!
//! ```text
//! EDF   3·L_k ≤ D_k  and   6·load(1, 1)   ≤ (2m + 1)·D_k
//! DM    5·L_k ≤ D_k  and   5·load(4, 2)   ≤ (4m + 1)·D_k,   or else
//!       4·L_k ≤ D_k  and  12·load(1, 3/2) ≤ (3m + 1)·D_k
//! ```

use dagrta_model::Scheduler;

use crate::{About, Cause, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

const TOO_LONG: Cause = Cause::Condition("its longest path is too large a share of its deadline");
const TOO_LOADED: Cause = Cause::Condition("the load within its deadline is too high");

pub(crate) struct BonifaciEdf;

impl Test for BonifaciEdf {
    fn about(&self) -> About<'_> {
        About::proof("bonifaci-edf", "Bonifaci", Scheduler::Edf, DeadlineModel::Constrained)
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        Ok(verdict(system, 3, |k| 6 * k.load(1, (1, 1)) <= (2 * k.m + 1) * k.deadline))
    }
}

pub(crate) struct BonifaciDm;

impl Test for BonifaciDm {
    fn about(&self) -> About<'_> {
        About::proof(
            "bonifaci-dm",
            "Bonifaci",
            Scheduler::FixedPriority,
            DeadlineModel::Constrained,
        )
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let order =
            system.order(priority).or_else(|| system.order(Priority::Dm)).unwrap_or_default();
        if !order.is_sorted_by_key(|&task| system.profiles[task].deadline()) {
            let cause =
                Cause::Condition("it holds only for priorities in deadline-monotonic order");
            return Ok(Verdict::failed(None, cause).in_order(order));
        }
        let passes = |k: &Window| {
            5 * k.span <= k.deadline && 5 * k.load(4, (2, 1)) <= (4 * k.m + 1) * k.deadline
                || 12 * k.load(1, (3, 2)) <= (3 * k.m + 1) * k.deadline
        };
        Ok(verdict(system, 4, passes).in_order(order))
    }
}

/// Every task must have `least_ratio·L ≤ D`, and then pass `has_room`.
fn verdict(system: &System, least_ratio: u128, has_room: impl Fn(&Window) -> bool) -> Verdict {
    let windows = || system.profiles.iter().map(|task| Window::of(task, &system.profiles));
    let too_long =
        windows().position(|k| least_ratio * k.span > k.deadline).map(|task| (task, TOO_LONG));
    let failure =
        too_long.or_else(|| windows().position(|k| !has_room(&k)).map(|task| (task, TOO_LOADED)));
    failure.map_or(Verdict::new(true), |(task, cause)| Verdict::failed(Some(task), cause))
}

/// The deadline of task `k`. Products of two times need 128 bits.
struct Window<'a> {
    tasks: &'a [Profile<'a>],
    m: u128,
    span: u128,
    deadline: u128,
}

impl<'a> Window<'a> {
    fn of(task: &Profile, tasks: &'a [Profile<'a>]) -> Self {
        Self {
            tasks,
            m: task.m().0 as u128,
            span: task.span().0 as u128,
            deadline: task.deadline().0 as u128,
        }
    }

    /// `θ` is given as a fraction.
    fn load(&self, a: u128, (above, below): (u128, u128)) -> u128 {
        let term = |task: &Profile| {
            let c = task.work().0 as u128;
            let t = task.period().0 as u128;
            if below * t <= above * self.deadline { (a * self.deadline * c).div_ceil(t) } else { c }
        };
        self.tasks.iter().map(term).sum()
    }
}
