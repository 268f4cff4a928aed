//! What locks and nodes that are not preempted add, on a pool that preempts.
//!
//! A lock is *wanted* if the task under test or one above uses it. A lower task's *raised* work is that of its
//! nodes that are not preempted, and its holds of wanted locks. It joins the work above in each wait for a
//! processor. A path that asks `n` times for a lock `λ`, whose longest hold in a lower task is `H`, also waits for
//!
//! ```text
//! K_λ(t) = own holds + Σ_above I_i^λ(t, t) + min( n·H, Σ_lower I_i^λ(t, t) )
//! ```
//!
//! On Linux the top waiter spins while the holder runs on another processor. So on a pool of several, each wanted
//! lock that two nodes can ask for at once adds `min( b, own holds + Σ_other I_i^λ(t, b) )` to the work above.

use std::collections::BTreeMap;
use std::sync::Arc;

use dagrta_model::{NodeId, Pool, Ticks, limits::MAX_TIME};

use super::share::Share;
use crate::arithmetic::{ONE, Ramp, Time, Work};
use crate::{Error, Profile, System};

/// The holds of one lock by one task.
pub(super) struct Holds {
    pub share: Share,
    /// Of a single request.
    longest: Time,
}

pub(super) struct Lock {
    pub name: Arc<str>,
    pub users: Vec<Holds>,
    pub pool: usize,
}

impl Lock {
    /// Whether a waiter can keep a processor beside the holder.
    pub(super) fn can_be_spun_for(&self, pools: &[Pool]) -> bool {
        let has_rivals = self.users.len() > 1 || self.users[0].share.can_overlap();
        has_rivals && pools[self.pool].processors().get() > 1
    }

    /// The work of spinning that the task at `own` can meet.
    pub(super) fn spinning(&self, own: usize, t: Time, b: Time) -> Ramp {
        let one_processor = Ramp { value: ONE * b, slope: ONE, length: Time::of(MAX_TIME) };
        let mut holds = Ramp::from(Work(0));
        for Holds { share, .. } in &self.users {
            if holds.value >= one_processor.value {
                break;
            }
            holds = holds.plus(if share.task == own && !share.is_pipeline {
                share.work.into()
            } else {
                share.interference(t, b)
            });
        }
        one_processor.lower(holds)
    }

    pub(super) fn busiest_user(&self, t: Time, b: Time) -> usize {
        let shares = self.users.iter().map(|user| &user.share);
        shares.max_by_key(|share| share.interference(t, b).value).map_or(0, |share| share.task)
    }
}

/// The locks of a set, sorted by name.
pub(super) fn of_set(system: &System, pools: &[Pool]) -> Result<Vec<Lock>, Error> {
    let mut locks = BTreeMap::<_, Vec<Holds>>::new();
    for (position, task) in system.profiles.iter().enumerate() {
        let dag = task.task().dag();
        let mut by_lock = BTreeMap::<_, Vec<(NodeId, Time)>>::new();
        for section in dag.sections() {
            by_lock.entry(&section.lock).or_default().push((section.node, Time::of(section.hold)));
        }
        for (name, holds) in by_lock {
            task.spend(dag.node_count())?;
            let longest = holds.iter().map(|&(_, hold)| hold).max().unwrap_or_default();
            let share =
                Share::new(position, task, &pools[dag.pool(holds[0].0)], &summed_by_node(holds))?;
            locks.entry(name.clone()).or_default().push(Holds { share, longest });
        }
    }
    let lock = |(name, users): (Arc<str>, Vec<Holds>)| {
        let first = &users[0].share;
        Lock { name, pool: system.set().tasks()[first.task].dag().pool(first.nodes[0]), users }
    };
    Ok(locks.into_iter().map(lock).collect())
}

pub(super) fn position(locks: &[Lock], name: &str) -> usize {
    locks.partition_point(|lock| *lock.name < *name)
}

fn summed_by_node(mut parts: Vec<(NodeId, Time)>) -> Vec<(NodeId, Time)> {
    parts.sort_unstable();
    let sum = |parts: &[(NodeId, Time)]| {
        (parts[0].0, parts.iter().fold(Time(0), |sum, &(_, part)| sum + part))
    };
    parts.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}

/// A task's raised work on one pool, for the tasks that are not above the place `from` in the order.
pub(super) struct Raised {
    pub pool: usize,
    pub from: usize,
    pub share: Share,
}

/// By pool, and then by rising `from`. `ceiling` is the first place of a task that uses a lock, and `own` this task's.
pub(super) fn raised_work(
    position: usize,
    task: &Profile,
    pools: &[Pool],
    own: usize,
    ceiling: impl Fn(&str) -> usize,
) -> Result<Vec<Raised>, Error> {
    let dag = task.task().dag();
    let whole = dag.non_preemptive_nodes().iter().map(|&node| (0, node, dag.wcet(node)));
    let holds =
        dag.sections().iter().map(|section| (ceiling(&section.lock), section.node, section.hold));
    let mut parts: Vec<_> = whole
        .chain(holds)
        .filter(|&(from, node, length)| {
            from < own && length > Ticks::ZERO && pools[dag.pool(node)].preempts()
        })
        .collect();
    parts.sort_by_key(|&(from, node, _)| (dag.pool(node), from));
    let mut all = Vec::new();
    for on_pool in parts.chunk_by(|a, b| dag.pool(a.1) == dag.pool(b.1)) {
        let pool = dag.pool(on_pool[0].1);
        let mut so_far = Vec::new();
        for step in on_pool.chunk_by(|a, b| a.0 == b.0) {
            task.spend(dag.node_count())?;
            so_far.extend(step.iter().map(|&(_, node, length)| (node, Time::of(length))));
            all.push(Raised {
                pool,
                from: step[0].0,
                share: Share::new(position, task, &pools[pool], &summed_by_node(so_far.clone()))?,
            });
        }
    }
    Ok(all)
}

/// One lock, as one of its users meets it.
pub(super) struct Holders<'a> {
    pub lock: &'a Lock,
    pub own: &'a Share,
    pub above: Vec<&'a Share>,
    pub lower: Vec<&'a Holds>,
}

impl Holders<'_> {
    /// `min(n·H, Σ_lower I_i^λ(t, t))`.
    pub(super) fn of_lower_tasks(&self, requests: i64, t: Time) -> Ramp {
        let longest = self.lower.iter().map(|other| other.longest).max().unwrap_or_default();
        let by_requests = Ramp::from(requests * (ONE * longest));
        let mut sum = Ramp::from(Work(0));
        for other in &self.lower {
            if sum.value >= by_requests.value {
                break;
            }
            sum = sum.plus(other.share.interference(t, t));
        }
        by_requests.lower(sum)
    }
}
