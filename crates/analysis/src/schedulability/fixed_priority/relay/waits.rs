//! How long a label waits at each pool, and so when it ends.

use std::cell::Cell;

use dagrta_model::{NodeId, limits::MAX_TIME};

use super::blocking::Blocking;
use super::labels::{Label, Request, Visit};
use super::locks::{Holders, Lock};
use super::rivals::{Rivals, Side};
use super::share::Share;
use crate::arithmetic::{ONE, Ramp, Rate, TICK, Time, Work};
use crate::search::{Demand, Fit};
use crate::{Error, Profile};

/// After this many steps for each pool and one more, a step covers at least a share of the window.
/// Their number then ignores the tick.
const EXACT_STEPS: usize = 24;
const STEPS_IN_A_WINDOW: i64 = 256;

/// One pool, as one task meets it.
pub(super) struct Contenders<'a> {
    pub m: Rate,
    pub higher: &'a [Share],
    pub own: &'a Share,
    /// Those of its own priority that come after it.
    pub tied: &'a [Share],
    /// On a pool that preempts, the raised work of lower tasks.
    pub raised: Vec<&'a Share>,
    /// The wanted locks there for which a waiter may spin.
    pub spun_for: Vec<&'a Lock>,
    /// On one that does not, all of theirs.
    pub lower: &'a [Share],
    /// Whether `Σ_lower I_i` may be used: none of those tasks has failed.
    pub knows_lower: bool,
    /// Whether `B(b)` may be used: no stated blocking lets lower nodes start meanwhile.
    pub knows_blocking: bool,
    pub blocking: Blocking,
    /// Whether `Σ_lower I_i` has ever been the smaller. If not, later ends of those tasks change nothing here.
    pub has_used_lower: Cell<bool>,
}

pub(super) struct Waits<'a> {
    pub task: &'a Profile<'a>,
    pub rivals: Option<&'a Rivals>,
    /// All that its stated blocking can hold one job up.
    pub blocking: Time,
    /// The `F_v` that are assumed for the task's other jobs.
    pub assumed: &'a [Time],
    /// By pool, where the task has work.
    pub contenders_by_pool: Vec<Option<Contenders<'a>>>,
    /// For each lock that the task uses, sorted by name.
    pub holders: Vec<Holders<'a>>,
}

impl Waits<'_> {
    /// `base + t + z`, or some time past `limit` that it is no less than. `unbroken` is `z`.
    pub(super) fn end(
        &self,
        label: &mut Label,
        unbroken: Time,
        limit: Time,
        demand: &mut Demand,
    ) -> Result<Time, Error> {
        let mut t = window(label, unbroken);
        let last = limit - label.base - unbroken;
        // The waits for locks count as one more pool.
        let pools = label.visits.len() + usize::from(!label.requests.is_empty());
        let mut position = 0;
        let mut settled = 0;
        let mut steps = 0;
        while settled < pools && t <= last {
            let fit = match label.visits.get(position) {
                Some(visit) => self.fit(label, visit, t, demand)?,
                None => self.fit_of_locks(label, t, demand)?,
            };
            match fit {
                Fit::Yes => {
                    position = (position + 1) % pools;
                    settled += 1;
                }
                Fit::NotBefore(ahead) => {
                    steps += 1;
                    let least =
                        if steps > EXACT_STEPS * (pools + 1) { t.0 / STEPS_IN_A_WINDOW } else { 0 };
                    let ahead =
                        Time(ahead.max(least.into()).min((last + TICK - t).0.into()) as i64);
                    let waited = label
                        .visits
                        .get_mut(position)
                        .map_or(&mut label.waited_for_locks, |visit| &mut visit.waited);
                    *waited = *waited + ahead;
                    t = t + ahead;
                    settled = 0;
                }
            }
        }
        Ok(label.base + t + unbroken)
    }

    fn fit(
        &self,
        label: &Label,
        visit: &Visit,
        t: Time,
        demand: &mut Demand,
    ) -> Result<Fit, Error> {
        let Some(contenders) = &self.contenders_by_pool[visit.pool] else { return Ok(Fit::Yes) };
        let b = visit.waited + TICK;
        self.task.spend(
            1 + contenders.higher.len()
                + contenders.tied.len()
                + contenders.raised.len()
                + contenders.lower.len(),
        )?;
        demand.of(self.own(label, visit, contenders.own, t)?);
        demand.plus_each(contenders.higher, |other| Ok(other.interference(t, b)))?;
        for other in contenders.tied.iter().chain(contenders.raised.iter().copied()) {
            demand.plus(other.interference(t, b));
        }
        for lock in &contenders.spun_for {
            self.task.spend(lock.users.len())?;
            demand.plus(lock.spinning(contenders.own.task, t, b));
        }
        if !contenders.lower.is_empty() || !contenders.knows_blocking {
            demand.plus(contenders.of_lower_tasks(visit, t));
        }
        Ok(demand.less_than(contenders.m, b))
    }

    /// `Σ K_λ(t)` against the time that the label has waited for locks.
    fn fit_of_locks(&self, label: &Label, t: Time, demand: &mut Demand) -> Result<Fit, Error> {
        demand.of(Work(0));
        for request in &label.requests {
            let holders = &self.holders[request.lock];
            self.task.spend(holders.lock.users.len())?;
            demand.plus(self.own_holds(request, t)).plus(holders.of_lower_tasks(request.count, t));
            demand.plus_each(&holders.above, |other| Ok(other.interference(t, t)))?;
        }
        Ok(demand.at_most(ONE, label.waited_for_locks))
    }

    pub(super) fn own_holds(&self, request: &Request, t: Time) -> Ramp {
        if self.task.task().is_pipeline() {
            self.holders[request.lock].own.interference(t, t)
        } else {
            request.own.into()
        }
    }

    /// `own_p`.
    #[inline]
    pub(super) fn own(
        &self,
        label: &Label,
        visit: &Visit,
        share: &Share,
        t: Time,
    ) -> Result<Ramp, Error> {
        if !self.task.task().is_pipeline() {
            return Ok(visit.own.into());
        }
        let mut earlier = share.of_earlier_jobs(t);
        let mut later = share.fresh(label.base + t - self.task.period());
        if let Some(rivals) = self.rivals {
            self.task.spend(share.nodes.len() / 4)?;
            let dag = self.task.task().dag();
            let on_pool = |side| {
                rivals
                    .members(&label.rivals, side, &[])
                    .filter(|&node| dag.pool(node) == visit.pool)
            };
            if earlier.value > Work(0) {
                let copies = on_pool(Side::Earlier)
                    .map(|node| self.copies(node, self.assumed[node.index()]));
                earlier =
                    earlier.lower(copies.fold(Work(0), |sum, copies| sum + copies.value).into());
            }
            if later.value > Work(0) {
                let copies = on_pool(Side::Later).map(|node| self.copies(node, label.base + t));
                later = later.lower(copies.fold(Work(0).into(), Ramp::plus));
            }
        }
        // A node runs one job at a time. More than the most processors would rule out no wait.
        let others = Rate((share.nodes.len() as i64 - 1).min(self.task.m().0));
        let by_nodes = Ramp {
            value: others * (visit.waited + TICK),
            slope: others,
            length: self.task.deadline(),
        };
        Ok(by_nodes.lower(earlier.plus(later) + visit.own))
    }

    /// `Σ clamp(x − q·T, 0, C_u)` over `q ≥ 1`, for `C_u ≤ T`.
    fn copies(&self, node: NodeId, x: Time) -> Ramp {
        let period = self.task.period();
        let wcet = Work::of(self.task.task().dag().wcet(node));
        if x <= period {
            return Work(0).into();
        }
        Ramp::rising_to(wcet, ONE * (x % period), ONE) + (x / period - 1) * wcet
    }
}

/// `t`, with the waits that have been found.
pub(super) fn window(label: &Label, unbroken: Time) -> Time {
    label
        .visits
        .iter()
        .fold(label.length + label.waited_for_locks - unbroken, |sum, visit| sum + visit.waited)
}

impl Contenders<'_> {
    /// All work that can take a processor before the task's.
    pub(super) fn above(&self) -> impl Iterator<Item = &Share> {
        self.higher.iter().chain(self.tied).chain(self.raised.iter().copied())
    }

    /// `min(B(b), Σ_lower I_i(t, b))`.
    pub(super) fn of_lower_tasks(&self, visit: &Visit, t: Time) -> Ramp {
        let b = visit.waited + TICK;
        // All processors in every tick rule out no wait.
        let blocking = if self.knows_blocking {
            self.blocking.work(visit, b)
        } else {
            Ramp { value: self.m * b, slope: self.m, length: Time::of(MAX_TIME) }
        };
        if !self.knows_lower || blocking.value == Work(0) {
            return blocking;
        }
        let mut sum = Ramp::from(Work(0));
        for other in self.lower {
            if sum.value >= blocking.value {
                break;
            }
            sum = sum.plus(other.interference(t, b));
        }
        self.has_used_lower.set(self.has_used_lower.get() || sum.value < blocking.value);
        blocking.lower(sum)
    }
}
