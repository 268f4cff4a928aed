//! Follows the deciding labels back from a task's last node, to say where its time goes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dagrta_model::limits::MAX_TIME;
use dagrta_model::{NodeId, Ticks};

use super::labels::{Label, Origin};
use super::node_ends::{NodeEnds, unbroken};
use super::rounds::{Rounds, limit};
use super::waits::{Waits, window};
use crate::arithmetic::{ONE, TICK, Time, Work};
use crate::{Breakdown, Cause, Error, LockWait, Wait};

/// A task that fails is followed for this many deadlines, to show all of its path.
const DEADLINES_FOLLOWED: i64 = 4;

/// The work of each task, in 128 bits, since each leg may charge it anew.
type Charges = BTreeMap<usize, i128>;

#[derive(Default)]
pub(super) struct Explanation {
    pub breakdown: Option<Breakdown>,
    pub cause: Option<Cause>,
    /// The node that fails at a deadline of its own.
    pub late_node: Option<NodeId>,
}

/// The time and the charges of each pool, or of each lock.
type Tally = BTreeMap<usize, (Time, Charges)>;

impl Rounds<'_> {
    /// For the task that fails, with the cause, or else for the one with the least slack.
    pub(super) fn explained(&self) -> Result<Explanation, Error> {
        let slack = |&task: &usize| {
            Time::of(self.system.set().tasks()[task].job_deadline())
                - Time::of(self.bounds[task].unwrap_or_default())
        };
        let task =
            self.failing.or_else(|| self.order.iter().copied().min_by_key(slack)).unwrap_or(0);
        if let Some(cause) = &self.hopeless[task] {
            return Ok(Explanation { cause: Some(cause.clone()), ..Explanation::default() });
        }
        let waits = self.waits_of(task);
        let deadlines = if self.failing.is_some() { DEADLINES_FOLLOWED } else { 1 };
        let mut found = NodeEnds::find(
            &waits,
            &self.pools,
            (deadlines * limit(waits.task)).min(Time::of(MAX_TIME)),
        )?;
        let late_node = found.late_node(waits.task.task());
        found.last = late_node.unwrap_or(found.last);
        let breakdown = self.breakdown(task, &waits, &found)?;
        let mut others = Charges::new();
        let holds = breakdown.locks.iter().flat_map(|wait| &wait.holds);
        for &(other, work) in breakdown
            .waits
            .iter()
            .flat_map(|wait| &wait.work)
            .chain(holds)
            .filter(|(other, _)| *other != task)
        {
            *others.entry(other).or_default() += i128::from(work.get());
        }
        let cause = if !others.is_empty() {
            Cause::Interference(most_first(others))
        } else if breakdown.blocking > Ticks::ZERO {
            Cause::Blocking
        } else {
            Cause::OwnWork
        };
        Ok(Explanation {
            breakdown: Some(breakdown),
            cause: self.failing.map(|_| cause),
            late_node,
        })
    }

    fn breakdown(&self, task: usize, waits: &Waits, found: &NodeEnds) -> Result<Breakdown, Error> {
        let dag = waits.task.task().dag();
        let mut path = Vec::new();
        let mut delay = Time(0);
        let mut by_pool = Tally::new();
        let mut by_lock = Tally::new();
        let mut blocking = Time(0);
        let mut node = found.last;
        let mut along = None;
        let first = loop {
            let (table, position) = along.unwrap_or(found.deciding[node.index()]);
            let label = &found.tables[table].labels_of(node)[position];
            if along.is_none() {
                let t = window(label, unbroken(waits, &self.pools, node));
                // A path that is too long in itself was never searched, and its window may be of any size.
                if t <= Time::of(MAX_TIME) + TICK {
                    add_waits(&mut by_pool, waits, label, t)?;
                    add_lock_waits(&mut by_lock, waits, label, t);
                }
                blocking = blocking + waits.blocking;
            }
            path.push(node);
            let before = match label.origin {
                Origin::Arrival | Origin::EarlierJob => break label,
                Origin::After(before) => {
                    along = None;
                    before
                }
                Origin::Along(before, position) => {
                    along = Some((table, position));
                    before
                }
            };
            delay = delay + Time::of(dag.delay(before, node));
            node = before;
        };
        path.reverse();
        let running = path.iter().fold(Time(0), |sum, &node| sum + Time::of(dag.wcet(node)));
        let (jitter, earlier_job) = match first.origin {
            Origin::EarlierJob => (Time(0), waits.assumed[node.index()] - waits.task.period()),
            _ => (Time::of(waits.task.task().jitter()), Time(0)),
        };
        let explained = by_pool
            .values()
            .chain(by_lock.values())
            .fold(blocking + jitter + earlier_job + running + delay, |sum, (time, _)| sum + *time);
        let wait = |(pool, (time, charges)): (usize, (Time, Charges))| Wait {
            pool,
            time: time.ticks(),
            work: most_first(charges),
        };
        let lock_wait = |(lock, (time, charges)): (usize, (Time, Charges))| LockWait {
            lock: waits.holders[lock].lock.name.clone(),
            time: time.ticks(),
            holds: most_first(charges),
        };
        Ok(Breakdown {
            blocking: blocking.ticks(),
            locks: by_lock.into_iter().map(lock_wait).collect(),
            task,
            path,
            total: found.bound().ticks(),
            jitter: jitter.ticks(),
            earlier_job: earlier_job.ticks(),
            running: running.ticks(),
            delay: delay.ticks(),
            waits: by_pool.into_iter().map(wait).collect(),
            other_paths: (found.bound() - explained).ticks(),
        })
    }
}

fn add_waits(by_pool: &mut Tally, waits: &Waits, label: &Label, t: Time) -> Result<(), Error> {
    for visit in label.visits.iter().filter(|visit| visit.waited > Time(0)) {
        let Some(contenders) = &waits.contenders_by_pool[visit.pool] else { continue };
        let (time, charges) = by_pool.entry(visit.pool).or_default();
        let b = visit.waited + TICK;
        *time = *time + visit.waited;
        let mut charge = |task, work: Work| *charges.entry(task).or_default() += i128::from(work.0);
        charge(contenders.own.task, waits.own(label, visit, contenders.own, t)?.value);
        contenders.above().for_each(|other| charge(other.task, other.interference(t, b).value));
        for lock in &contenders.spun_for {
            // Any user of the lock may be the one that spins.
            charge(lock.busiest_user(t, b), lock.spinning(contenders.own.task, t, b).value);
        }
        if !contenders.knows_blocking
            || contenders.of_lower_tasks(visit, t).value < contenders.blocking.work(visit, b).value
        {
            contenders
                .lower
                .iter()
                .for_each(|other| charge(other.task, other.interference(t, b).value));
        } else {
            contenders
                .blocking
                .by_processor(visit, b)
                .for_each(|(task, work)| charge(task, work.value));
        }
    }
    Ok(())
}

fn add_lock_waits(by_lock: &mut Tally, waits: &Waits, label: &Label, t: Time) {
    // A search that gave up has counted less than the holds at its last window.
    let mut left = ONE * label.waited_for_locks;
    for request in &label.requests {
        let holders = &waits.holders[request.lock];
        let mut holds = vec![(holders.own.task, waits.own_holds(request, t).value)];
        holds
            .extend(holders.above.iter().map(|other| (other.task, other.interference(t, t).value)));
        let mut of_lower = holders.of_lower_tasks(request.count, t).value;
        let mut lower: Vec<_> = holders
            .lower
            .iter()
            .map(|other| (other.share.task, other.share.interference(t, t).value))
            .collect();
        lower.sort_by_key(|&(_, work)| Reverse(work));
        for (task, work) in lower {
            holds.push((task, work.min(of_lower)));
            of_lower = of_lower - work.min(of_lower);
        }
        for (task, work) in holds.into_iter().filter(|&(_, work)| work > Work(0)) {
            let (time, charges) = by_lock.entry(request.lock).or_default();
            *time = *time + work.min(left) / ONE;
            left = left - work.min(left);
            *charges.entry(task).or_default() += i128::from(work.0);
        }
    }
}

fn most_first(charges: Charges) -> Vec<(usize, Ticks)> {
    let in_ticks =
        |(task, work): (usize, i128)| (task, Ticks::new(work.try_into().unwrap_or(u64::MAX)));
    let mut charges: Vec<_> =
        charges.into_iter().filter(|&(_, work)| work > 0).map(in_ticks).collect();
    charges.sort_by_key(|&(_, work)| Reverse(work));
    charges
}
