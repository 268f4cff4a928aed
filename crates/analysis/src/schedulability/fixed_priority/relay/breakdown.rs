//! Follows the deciding labels back from a task's last node, to say where its time goes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dagrta_model::Ticks;
use dagrta_model::limits::MAX_TIME;

use super::labels::{Label, Origin};
use super::node_ends::{NodeEnds, unbroken};
use super::rounds::{Rounds, limit};
use super::waits::{Waits, window};
use crate::arithmetic::{TICK, Time, Work};
use crate::{Breakdown, Cause, Error, Wait};

/// A task that fails is followed for this many deadlines, to show all of its path.
const DEADLINES_FOLLOWED: i64 = 4;

/// The work of each task, in 128 bits, since each leg may charge it anew.
type Charges = BTreeMap<usize, i128>;

impl Rounds<'_> {
    /// For the task that fails, with the cause, or else for the one with the least slack.
    pub(super) fn explained(&self) -> Result<(Option<Breakdown>, Option<Cause>), Error> {
        let slack = |&task: &usize| {
            self.system.profiles[task].deadline() - Time::of(self.bounds[task].unwrap_or_default())
        };
        let task =
            self.failing.or_else(|| self.order.iter().copied().min_by_key(slack)).unwrap_or(0);
        if let Some(cause) = &self.hopeless[task] {
            return Ok((None, Some(cause.clone())));
        }
        let waits = self.waits_of(task);
        let deadlines = if self.failing.is_some() { DEADLINES_FOLLOWED } else { 1 };
        let found = NodeEnds::find(
            &waits,
            &self.pools,
            (deadlines * limit(waits.task)).min(Time::of(MAX_TIME)),
        )?;
        let breakdown = self.breakdown(task, &waits, &found)?;
        let mut others = Charges::new();
        for &(other, work) in
            breakdown.waits.iter().flat_map(|wait| &wait.work).filter(|(other, _)| *other != task)
        {
            *others.entry(other).or_default() += i128::from(work.get());
        }
        let cause = if others.is_empty() {
            Cause::OwnWork
        } else {
            Cause::Interference(most_first(others))
        };
        Ok((Some(breakdown), self.failing.map(|_| cause)))
    }

    fn breakdown(&self, task: usize, waits: &Waits, found: &NodeEnds) -> Result<Breakdown, Error> {
        let dag = waits.task.task().dag();
        let mut path = Vec::new();
        let mut delay = Time(0);
        let mut by_pool = BTreeMap::new();
        let mut node = found.last;
        let mut along = None;
        let first = loop {
            let (table, position) = along.unwrap_or(found.deciding[node.index()]);
            let label = &found.tables[table].labels[node.index()][position];
            if along.is_none() {
                add_waits(
                    &mut by_pool,
                    waits,
                    label,
                    window(label, unbroken(waits, &self.pools, node)),
                )?;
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
            .fold(jitter + earlier_job + running + delay, |sum, (time, _)| sum + *time);
        let wait = |(pool, (time, charges)): (usize, (Time, Charges))| Wait {
            pool,
            time: time.ticks(),
            work: most_first(charges),
        };
        Ok(Breakdown {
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

fn add_waits(
    by_pool: &mut BTreeMap<usize, (Time, Charges)>,
    waits: &Waits,
    label: &Label,
    t: Time,
) -> Result<(), Error> {
    // A path that is too long in itself was never searched, and its window may be of any size.
    for visit in
        label.visits.iter().filter(|visit| visit.waited > Time(0) && t <= Time::of(MAX_TIME) + TICK)
    {
        let Some(contenders) = &waits.contenders_by_pool[visit.pool] else { continue };
        let (time, charges) = by_pool.entry(visit.pool).or_default();
        let b = visit.waited + TICK;
        *time = *time + visit.waited;
        let mut charge = |task, work: Work| *charges.entry(task).or_default() += i128::from(work.0);
        charge(contenders.own.task, waits.own(label, visit, contenders.own, t)?.value);
        contenders
            .higher
            .iter()
            .for_each(|other| charge(other.task, other.interference(t, b).value));
        if contenders.of_lower_tasks(visit, t).value < contenders.blocking.work(visit, b).value {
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

fn most_first(charges: Charges) -> Vec<(usize, Ticks)> {
    let in_ticks =
        |(task, work): (usize, i128)| (task, Ticks::new(work.try_into().unwrap_or(u64::MAX)));
    let mut charges: Vec<_> =
        charges.into_iter().filter(|&(_, work)| work > 0).map(in_ticks).collect();
    charges.sort_by_key(|&(_, work)| Reverse(work));
    charges
}
