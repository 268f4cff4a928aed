//! Bounds the tasks in turn, until no bound rises above what the others have assumed of it.

use std::collections::BTreeMap;

use dagrta_model::{NodeId, Pool, Ticks};

use super::blocking::Blocking;
use super::node_ends::NodeEnds;
use super::rivals::Rivals;
use super::share::Share;
use super::waits::{Contenders, Waits};
use crate::arithmetic::{Rate, Time, Work};
use crate::search::overshot;
use crate::{Cause, Error, Profile, System};

/// After these, an `F_v` that rises is [`overshot`].
const EXACT_ROUNDS: usize = 2;

pub(super) struct Rounds<'a> {
    pub system: &'a System<'a>,
    pub pools: Vec<Pool>,
    /// Highest priority first.
    pub order: Vec<usize>,
    pub bounds: Vec<Option<Ticks>>,
    pub failing: Option<usize>,
    /// For each task, why it can have no bound whatever the others do.
    pub hopeless: Vec<Option<Cause>>,
    rivals: Vec<Option<Rivals>>,
    /// By pool, highest priority first.
    shares: Vec<Vec<Share<'a>>>,
    /// For each task, its pools and the position of its share in each.
    positions: Vec<Vec<(usize, usize)>>,
    /// The `F_v` of each task that the shares hold.
    assumed: Vec<Vec<Time>>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(system: &'a System<'a>, pools: Vec<Pool>) -> Result<Self, Error> {
        let mut shares: Vec<Vec<Share>> = pools.iter().map(|_| Vec::new()).collect();
        let mut hopeless = Vec::new();
        for (position, task) in system.profiles.iter().enumerate() {
            let by_pool = nodes_by_pool(task);
            hopeless.push(why_hopeless(task, &by_pool, &pools));
            for (pool, nodes) in by_pool.into_iter().filter(|_| hopeless[position].is_none()) {
                system.check_not_stopped()?;
                shares[pool].push(Share::new(position, task, &pools[pool], nodes)?);
            }
        }
        let rivals =
            system.set().tasks().iter().map(|task| Rivals::of(task, pools.len())).collect();
        let (order, bounds, positions, assumed) = Default::default();
        Ok(Self {
            system,
            pools,
            order,
            bounds,
            failing: None,
            hopeless,
            rivals,
            shares,
            positions,
            assumed,
        })
    }

    /// `kept` gets what each task's turns have found.
    pub(super) fn run(
        &mut self,
        order: &[usize],
        mut kept: impl FnMut(usize, NodeEnds),
    ) -> Result<(), Error> {
        self.start(order);
        let tasks = self.system.set().tasks();
        let is_mutual =
            !self.pools.iter().all(Pool::preempts) || tasks.iter().any(|task| task.is_pipeline());
        if is_mutual {
            self.failing = order.iter().copied().find(|&task| self.hopeless[task].is_some());
        }
        // Tasks in a row whose bounds hold with all that is assumed now.
        let mut settled = 0;
        for (turn, &task) in order.iter().cycle().enumerate() {
            if settled == order.len() || self.failing.is_some() {
                break;
            }
            let limit = limit(&self.system.profiles[task]);
            let found = self.hopeless[task]
                .is_none()
                .then(|| NodeEnds::find(&self.waits_of(task), &self.pools, limit));
            let Some(found) = found.transpose()?.filter(|found| found.bound() <= limit) else {
                self.failing = Some(task);
                break;
            };
            self.bounds[task] = Some(found.bound().ticks());
            settled += 1;
            if self.raise(task, &found.ends, turn / order.len()) && is_mutual {
                // Only a pipeline's bound depends on its own.
                settled = usize::from(!tasks[task].is_pipeline());
            }
            kept(task, found);
        }
        if is_mutual && self.failing.is_some() {
            self.bounds.fill(None);
        }
        Ok(())
    }

    pub(super) fn waits_of(&self, task: usize) -> Waits<'_> {
        let mut contenders_by_pool: Vec<_> = self.pools.iter().map(|_| None).collect();
        for &(pool, position) in &self.positions[task] {
            let shares = &self.shares[pool];
            let m = Rate(self.pools[pool].processors().get().into());
            let lower = if self.pools[pool].preempts() { &[] } else { &shares[position + 1..] };
            let blocking = Blocking::by(lower, m);
            contenders_by_pool[pool] = Some(Contenders {
                m,
                higher: &shares[..position],
                own: &shares[position],
                lower,
                blocking,
            });
        }
        Waits {
            task: &self.system.profiles[task],
            rivals: self.rivals[task].as_ref(),
            assumed: &self.assumed[task],
            contenders_by_pool,
        }
    }

    fn start(&mut self, order: &[usize]) {
        let tasks = self.system.set().tasks();
        let mut priorities = vec![0; tasks.len()];
        order.iter().enumerate().for_each(|(priority, &task)| priorities[task] = priority);
        self.assumed = tasks.iter().map(|task| vec![Time(0); task.dag().node_count()]).collect();
        self.positions = vec![Vec::new(); tasks.len()];
        for (pool, shares) in self.shares.iter_mut().enumerate() {
            shares.sort_by_key(|share| priorities[share.task]);
            for (position, share) in shares.iter_mut().enumerate() {
                self.positions[share.task].push((pool, position));
                if !self.order.is_empty() {
                    share.assume(&self.assumed[share.task]);
                }
            }
        }
        self.order = order.to_vec();
        self.bounds = vec![None; tasks.len()];
        self.failing = None;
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
            for &(pool, position) in &self.positions[task] {
                self.shares[pool][position].assume(&self.assumed[task]);
            }
        }
        has_risen
    }
}

/// The deadline in use.
pub(super) fn limit(task: &Profile) -> Time {
    if task.task().is_pipeline() { task.deadline() } else { task.deadline().min(task.period()) }
}

/// Those that have work.
fn nodes_by_pool(task: &Profile) -> BTreeMap<usize, Vec<NodeId>> {
    let (dag, mut by_pool) = (task.task().dag(), BTreeMap::<_, Vec<_>>::new());
    for node in dag.nodes().filter(|&node| dag.wcet(node) > Ticks::ZERO) {
        by_pool.entry(dag.pool(node)).or_default().push(node);
    }
    by_pool
}

fn why_hopeless(
    task: &Profile,
    by_pool: &BTreeMap<usize, Vec<NodeId>>,
    pools: &[Pool],
) -> Option<Cause> {
    let dag = task.task().dag();
    let is_overloaded = |&(&pool, nodes): &(&usize, &Vec<NodeId>)| {
        let work = nodes.iter().fold(Work(0), |sum, &node| sum + Work::of(dag.wcet(node)));
        work > Rate(pools[pool].processors().get().into()) * task.period()
    };
    if task.span() > limit(task) {
        Some(Cause::LongestPath)
    } else if dag.nodes().any(|node| dag.wcet(node) > task.task().period()) {
        Some(Cause::Condition("a node takes longer than the period, so its jobs pile up"))
    } else {
        by_pool.iter().find(is_overloaded).map(|(&pool, _)| Cause::Overload(pool))
    }
}
