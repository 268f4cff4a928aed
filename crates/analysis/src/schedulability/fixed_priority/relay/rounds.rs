//! Bounds the tasks in turn, until no bound rises above what the others have assumed of it.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use dagrta_model::{Pool, Task, Ticks};

use super::blocking::Blocking;
use super::locks::{self, Holders, Lock, Raised};
use super::node_ends::NodeEnds;
use super::rivals::Rivals;
use super::share::Share;
use super::waits::{Contenders, Waits};
use crate::arithmetic::{Rate, Time, Work};
use crate::search::overshot;
use crate::{Cause, Error, Priority, Profile, System};

/// After these, an `F_v` that rises is [`overshot`].
const EXACT_ROUNDS: usize = 2;

pub(super) struct Rounds<'a> {
    pub system: &'a System<'a>,
    pub pools: Vec<Pool>,
    /// Highest priority first.
    pub order: Vec<usize>,
    pub bounds: Vec<Option<Ticks>>,
    /// The `F_v` of each task that has a bound.
    pub ends: Vec<Vec<Time>>,
    /// The first task that has failed.
    pub failing: Option<usize>,
    /// By task: whether it has failed, or rests on one that has.
    has_failed: Vec<bool>,
    /// By task: its place in the order, and the end of the places that are no lower.
    levels: Vec<(usize, usize)>,
    locks: Vec<Lock>,
    /// By task.
    raised: Vec<Vec<Raised>>,
    /// The tasks that have some.
    raising: Vec<usize>,
    /// For each task, why it can have no bound whatever the others do.
    pub hopeless: Vec<Option<Cause>>,
    rivals: Vec<OnceCell<Option<Rivals>>>,
    /// By pool, highest priority first, of the tasks that have been [brought in](Self::bring_in).
    shares: Vec<Vec<Share>>,
    /// By task, each with its pool: the shares that an earlier order has left.
    spare: Vec<Vec<(usize, Share)>>,
    /// For each task, its pools and the position of its share in each.
    positions: Vec<Vec<(usize, usize)>>,
    /// The `F_v` of each task that the shares hold.
    assumed: Vec<Vec<Time>>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(system: &'a System<'a>, pools: Vec<Pool>) -> Result<Self, Error> {
        let shares = pools.iter().map(|_| Vec::new()).collect();
        let hopeless = system.profiles.iter().map(|task| why_hopeless(task, &pools)).collect();
        let rivals = system.profiles.iter().map(|_| OnceCell::new()).collect();
        let spare = system.profiles.iter().map(|_| Vec::new()).collect();
        let locks = locks::of_set(system, &pools)?;
        let (order, bounds, positions, assumed, ends, has_failed, levels, raised, raising) =
            Default::default();
        Ok(Self {
            system,
            pools,
            order,
            bounds,
            failing: None,
            hopeless,
            rivals,
            shares,
            spare,
            positions,
            assumed,
            ends,
            has_failed,
            levels,
            locks,
            raised,
            raising,
        })
    }

    /// Stops at the first task that fails. `kept` gets what each task's turns have found.
    pub(super) fn run(
        &mut self,
        order: &[usize],
        priority: Priority,
        kept: impl FnMut(usize, NodeEnds),
    ) -> Result<(), Error> {
        self.start(order, priority)?;
        if self.is_mutual() {
            self.failing = order.iter().copied().find(|&task| self.hopeless[task].is_some());
        }
        if self.failing.is_none() {
            self.failing = self.settle(kept)?;
        }
        Ok(())
    }

    /// After a failure, keeps just the bounds that rest on no task that fails.
    pub(super) fn go_on_without_failures(&mut self) -> Result<(), Error> {
        self.bring_in_all()?;
        let hopeless = (0..self.order.len()).filter(|&task| self.hopeless[task].is_some());
        let mut failed: Vec<_> = hopeless.chain(self.failing).collect();
        while !failed.is_empty() {
            while let Some(task) = failed.pop() {
                self.bounds[task] = None;
                if !std::mem::replace(&mut self.has_failed[task], true) {
                    self.system.budget().spend(self.order.len())?;
                    failed.extend(
                        self.resting_on(task).into_iter().filter(|&other| !self.has_failed[other]),
                    );
                }
            }
            failed.extend(self.settle(|_, _| {})?);
        }
        Ok(())
    }

    /// Whether a bound can depend on its own, or on that of a task that comes later.
    pub(super) fn is_mutual(&self) -> bool {
        let has_ties = self.levels.iter().any(|&(place, end)| place + 1 < end);
        has_ties
            || !self.locks.is_empty()
            || !self.raising.is_empty()
            || !self.pools.iter().all(Pool::preempts)
            || self.system.set().tasks().iter().any(Task::is_pipeline)
    }

    /// Takes turns until all bounds hold together, or returns the task that fails.
    fn settle(&mut self, mut kept: impl FnMut(usize, NodeEnds)) -> Result<Option<usize>, Error> {
        let order: Vec<_> =
            self.order.iter().copied().filter(|&task| !self.has_failed[task]).collect();
        let is_mutual = self.is_mutual();
        // By task: whether its bound may not hold with all that is assumed now.
        let mut is_due = vec![false; self.order.len()];
        order.iter().for_each(|&task| is_due[task] = is_mutual || self.bounds[task].is_none());
        let mut heeds_lower = vec![false; self.order.len()];
        let mut round = 0;
        while is_due.contains(&true) {
            for &task in &order {
                if !std::mem::take(&mut is_due[task]) {
                    continue;
                } else if self.hopeless[task].is_some() {
                    return Ok(Some(task));
                }
                self.bring_in(task)?;
                let profile = &self.system.profiles[task];
                let waits = self.waits_of(task);
                let Some(found) = self.ends_in_time(&waits)? else { return Ok(Some(task)) };
                heeds_lower[task] =
                    waits.contenders_by_pool.iter().flatten().any(|pool| pool.has_used_lower.get());
                self.bounds[task] = Some(found.bound().ticks());
                self.ends[task].clone_from(&found.ends);
                if self.raise(task, &found.ends, round) && is_mutual {
                    let can_hold_up_higher = !self.raised[task].is_empty()
                        || !profile.task().dag().sections().is_empty();
                    for &other in &order {
                        let is_no_higher = self.levels[task].0 < self.levels[other].1;
                        is_due[other] |= is_no_higher || can_hold_up_higher || heeds_lower[other];
                    }
                    // Only a pipeline's bound depends on its own.
                    is_due[task] = profile.task().is_pipeline();
                }
                kept(task, found);
            }
            round += 1;
        }
        Ok(None)
    }

    /// One turn of a task. `None` if it misses a deadline.
    pub(super) fn ends_in_time(&self, waits: &Waits) -> Result<Option<NodeEnds>, Error> {
        let found = NodeEnds::find(waits, &self.pools, limit(waits.task))?;
        let is_late =
            found.bound() > limit(waits.task) || found.late_node(waits.task.task()).is_some();
        Ok((!is_late).then_some(found))
    }

    /// The tasks whose bounds use the `F_v` of this one. Those above it on a pool that does not preempt can do without.
    fn resting_on(&self, task: usize) -> Vec<usize> {
        let (place, _) = self.levels[task];
        let mut resting = Vec::new();
        for &(pool, _) in &self.positions[task] {
            let rests = |&other: &usize| {
                let (_, end) = self.levels[other];
                let is_raised =
                    self.raised[task].iter().any(|raised| raised.pool == pool && raised.from < end);
                let has_blocking = self.system.set().tasks()[other].blocking() > Ticks::ZERO;
                place < end || is_raised || has_blocking && !self.pools[pool].preempts()
            };
            resting.extend(self.shares[pool].iter().map(|share| share.task).filter(rests));
        }
        resting
    }

    pub(super) fn waits_of(&self, task: usize) -> Waits<'_> {
        self.waits_as(task, &self.system.profiles[task])
    }

    /// For the `profile` whose work stands at the position `task`.
    pub(super) fn waits_as<'b>(&'b self, task: usize, profile: &'b Profile<'b>) -> Waits<'b> {
        let (_, end) = self.levels[task];
        let is_lower = |other: usize| self.levels[other].0 >= end;
        let mut contenders_by_pool: Vec<_> = self.pools.iter().map(|_| None).collect();
        for &(pool, position) in &self.positions[task] {
            let shares = &self.shares[pool];
            let m = Rate(self.pools[pool].processors().get().into());
            let after = &shares[position + 1..];
            let (tied, after) =
                after.split_at(after.partition_point(|other| !is_lower(other.task)));
            let lower = if self.pools[pool].preempts() { &[] } else { after };
            let raised_by = |&other: &usize| {
                self.raised[other]
                    .iter()
                    .rfind(|raised| raised.pool == pool && raised.from < end)
                    .map(|raised| &raised.share)
            };
            let raised = self
                .raising
                .iter()
                .filter(|&&other| is_lower(other))
                .filter_map(raised_by)
                .collect();
            let is_spun_for = |lock: &&Lock| {
                lock.pool == pool
                    && lock.can_be_spun_for(&self.pools)
                    && lock.users.iter().any(|user| !is_lower(user.share.task))
            };
            let blocking = Blocking::by(lower, m);
            contenders_by_pool[pool] = Some(Contenders {
                m,
                higher: &shares[..position],
                own: &shares[position],
                lower,
                blocking,
                tied,
                raised,
                spun_for: self.locks.iter().filter(is_spun_for).collect(),
                knows_lower: lower.iter().all(|other| !self.has_failed[other.task]),
                knows_blocking: profile.task().blocking() == Ticks::ZERO,
                has_used_lower: false.into(),
            });
        }
        let mut holders = Vec::new();
        for lock in self.locks_of(task).into_iter().map(|lock| &self.locks[lock]) {
            let (lower, above): (Vec<_>, Vec<_>) =
                lock.users.iter().partition(|user| is_lower(user.share.task));
            let (own, above): (Vec<_>, _) =
                above.into_iter().map(|user| &user.share).partition(|share| share.task == task);
            holders.push(Holders { lock, own: own[0], above, lower });
        }
        Waits {
            holders,
            blocking: Time::of(profile.task().blocking_of_job()),
            task: profile,
            rivals: self.rivals[task]
                .get_or_init(|| Rivals::of(profile.task(), self.pools.len()))
                .as_ref(),
            assumed: &self.assumed[task],
            contenders_by_pool,
        }
    }

    /// The positions of the locks that a task uses, sorted.
    fn locks_of(&self, task: usize) -> BTreeSet<usize> {
        let sections = self.system.set().tasks()[task].dag().sections();
        sections.iter().map(|section| locks::position(&self.locks, &section.lock)).collect()
    }

    /// Puts a task with other WCETs in the place of its own, with no `F_v` assumed. Its locks and raised work stay as
    /// they were, and so does its work on a pool where it had none. Returns whether it can have a bound.
    pub(super) fn replace(&mut self, position: usize, task: &Profile) -> Result<bool, Error> {
        let has_hope = why_hopeless(task, &self.pools).is_none();
        for (pool, share) in Share::of_each_pool(position, task, &self.pools)? {
            if let Some(&(_, place)) = self.positions[position].iter().find(|(own, _)| *own == pool)
            {
                self.shares[pool][place] = share;
            }
        }
        self.rivals[position].take();
        self.assumed[position].fill(Time(0));
        Ok(has_hope)
    }

    pub(super) fn start(&mut self, order: &[usize], priority: Priority) -> Result<(), Error> {
        let tasks = self.system.set().tasks();
        self.levels = vec![(0, 0); tasks.len()];
        for (place, (&task, end)) in
            order.iter().zip(self.system.ends_of_ties(order, priority)).enumerate()
        {
            self.levels[task] = (place, end);
        }
        let ceilings: Vec<_> = self
            .locks
            .iter()
            .map(|lock| {
                lock.users.iter().map(|user| self.levels[user.share.task].0).min().unwrap_or(0)
            })
            .collect();
        let ceiling = |name: &str| ceilings[locks::position(&self.locks, name)];
        let raised = |(position, task)| {
            locks::raised_work(position, task, &self.pools, self.levels[position].0, ceiling)
        };
        self.raised =
            self.system.profiles.iter().enumerate().map(raised).collect::<Result<_, _>>()?;
        self.raising = (0..tasks.len()).filter(|&task| !self.raised[task].is_empty()).collect();

        self.assumed = tasks.iter().map(|task| vec![Time(0); task.dag().node_count()]).collect();
        self.positions = vec![Vec::new(); tasks.len()];
        for (pool, shares) in self.shares.iter_mut().enumerate() {
            for mut share in shares.drain(..) {
                share.assume(&self.assumed[share.task]);
                self.spare[share.task].push((pool, share));
            }
        }
        for user in self.locks.iter_mut().flat_map(|lock| &mut lock.users) {
            user.share.assume(&self.assumed[user.share.task]);
        }
        self.order = order.to_vec();
        self.ends = vec![Vec::new(); tasks.len()];
        self.has_failed = vec![false; tasks.len()];
        self.bounds = vec![None; tasks.len()];
        self.failing = None;
        if self.is_mutual() { self.bring_in_all() } else { Ok(()) }
    }

    /// Adds a task's shares below all that are there. Where no task rests on a lower one, that can wait for its turn.
    fn bring_in(&mut self, task: usize) -> Result<(), Error> {
        if !self.positions[task].is_empty() {
            return Ok(());
        }
        let mut shares = std::mem::take(&mut self.spare[task]);
        if shares.is_empty() {
            self.system.check_not_stopped()?;
            shares = Share::of_each_pool(task, &self.system.profiles[task], &self.pools)?;
        }
        for (pool, share) in shares {
            self.positions[task].push((pool, self.shares[pool].len()));
            self.shares[pool].push(share);
        }
        Ok(())
    }

    pub(super) fn bring_in_all(&mut self) -> Result<(), Error> {
        (0..self.order.len()).try_for_each(|place| self.bring_in(self.order[place]))
    }

    /// Whether any of `ends` is above what was assumed.
    fn raise(&mut self, task: usize, ends: &[Time], round: usize) -> bool {
        let limit = limit(&self.system.profiles[task]);

        let mut has_risen = false;
        for (assumed, &end) in self.assumed[task].iter_mut().zip(ends) {
            if end > *assumed {
                *assumed = overshot(end, round.saturating_sub(EXACT_ROUNDS)).min(limit);
                has_risen = true;
            }
        }
        if has_risen {
            self.share_assumption(task);
        }
        has_risen
    }

    /// Takes these `F_v`, even if they are lower.
    pub(super) fn assume(&mut self, task: usize, ends: &[Time]) {
        if ends.len() == self.assumed[task].len() && ends != self.assumed[task] {
            self.assumed[task].copy_from_slice(ends);
            self.share_assumption(task);
        }
    }

    fn share_assumption(&mut self, task: usize) {
        for &(pool, position) in &self.positions[task] {
            self.shares[pool][position].assume(&self.assumed[task]);
        }
        self.raised[task].iter_mut().for_each(|raised| raised.share.assume(&self.assumed[task]));
        for lock in self.locks_of(task) {
            let own = self.locks[lock].users.iter_mut().filter(|user| user.share.task == task);
            own.for_each(|user| user.share.assume(&self.assumed[task]));
        }
    }

    pub(super) fn place(&self, task: usize) -> usize {
        self.levels[task].0
    }
}

/// The deadline in use.
pub(super) fn limit(task: &Profile) -> Time {
    let deadline = Time::of(task.task().job_deadline());
    if task.task().is_pipeline() { deadline } else { deadline.min(task.period()) }
}

fn why_hopeless(task: &Profile, pools: &[Pool]) -> Option<Cause> {
    let dag = task.task().dag();
    let capacity = |pool: &Pool| Rate(pool.processors().get().into()) * task.period();
    if task.span() > limit(task) {
        Some(Cause::LongestPath)
    } else if task.span() > task.period()
        && dag.nodes().any(|node| dag.wcet(node) > task.task().period())
    {
        Some(Cause::Condition("a node takes longer than the period, so its jobs pile up"))
    } else if pools.iter().all(|pool| task.work() <= capacity(pool)) {
        None
    } else {
        let mut left: Vec<_> = pools.iter().map(capacity).collect();
        dag.nodes().for_each(|node| {
            left[dag.pool(node)] = left[dag.pool(node)] - Work::of(dag.wcet(node))
        });
        left.iter().position(|&left| left < Work(0)).map(Cause::Overload)
    }
}
