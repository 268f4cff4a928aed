//! A task's work on one pool. With `F_v` the end of node `v`, and `last` the latest of those:
//!
//! ```text
//! left(y)       = min( m·(last − y),  Σ_v clamp(F_v − y, 0, C_v) )
//! fresh(x)      = Σ_q head(x − q·T)
//! carried(y, t) = Σ_q min( left(y + q·T), head(t) )
//! W(t)          = max over 1 ≤ y ≤ T of  carried(y, t) + fresh(t + y − T)
//! I(t, b)       = min( W(t), env(b, n) )       n = ⌈(t + last − 1)/T⌉;  n·env(b) for a pipeline
//! ```

use std::cmp::Reverse;

use dagrta_model::{NodeId, Pool};

use crate::arithmetic::{ONE, Ramp, Rate, TICK, Time, Work};
use crate::curves::{ChainCover, Curve, Splits};
use crate::{Error, Profile};

/// Where more of a pipeline's jobs overlap, each counts whole.
const MAX_OVERLAP: i64 = 64;
/// A `left` of more than three times as many pieces is replaced by a coarser one above it.
const STRETCHES_OF_LEFT: usize = 64;
const NEVER: Time = Time(i64::MAX);

pub(super) struct Share {
    /// The task's position in the set.
    pub task: usize,
    /// Those with work on the pool.
    pub nodes: Vec<NodeId>,
    /// The part of each that counts.
    lengths: Vec<Time>,
    pub work: Work,
    /// `C_v − 1` of the nodes that can block at once, longest first.
    pub blockers: Vec<Time>,

    m: Rate,
    period: Time,
    is_pipeline: bool,
    cover: ChainCover,
    pub head: Curve,
    /// Up to one period past the end of `head`. From there on it repeats.
    fresh: Option<Curve>,
    last: Time,
    /// `left(last − x)`.
    tail: Curve,
    /// `carried(T − x, ∞)`.
    carried: Option<Curve>,
    /// From this `t` on, at most one job is carried in and one is carried out, and `head(t)` caps nothing.
    plain_from: Time,
    /// Of `carried` with `head`.
    splits: Splits,
}

impl Share {
    /// Of these `parts` of the nodes' WCETs, sorted by node. Every `F_v` starts as 0.
    pub(super) fn new(
        task: usize,
        profile: &Profile,
        pool: &Pool,
        parts: Vec<(NodeId, Time)>,
    ) -> Result<Self, Error> {
        let (nodes, lengths): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let dag = profile.task().dag();
        let period = profile.period();
        let is_pipeline = profile.task().is_pipeline();
        let m = Rate(pool.processors().get().into());
        let most_chains = pool.processors().get() as usize;
        let cover_of = |counts: &dyn Fn(Time) -> bool| -> Result<ChainCover, Error> {
            let part = |node| {
                nodes
                    .binary_search(&node)
                    .map(|at| lengths[at])
                    .ok()
                    .filter(|&length| counts(length))
                    .unwrap_or_default()
                    .ticks()
            };
            Ok(ChainCover::by_flow(&dag.with_wcets(part)?, most_chains))
        };
        let work = lengths.iter().fold(Work(0), |sum, &length| sum + ONE * length);
        let cover = match work == profile.work() {
            true => profile.like(profile.task(), pool.processors()).cover()?.clone(),
            false => cover_of(&|_| true)?,
        };
        let can_block = |length: Time| !pool.preempts() && length > TICK;
        let mut blockers: Vec<_> = lengths
            .iter()
            .filter(|&&length| can_block(length))
            .map(|&length| length - TICK)
            .collect();
        let width = match blockers.len() {
            count if count <= 1 || is_pipeline => most_chains,
            count if count == nodes.len() => cover.width(),
            _ => cover_of(&can_block)?.width(),
        };
        blockers.sort_unstable_by_key(|&length| Reverse(length));
        blockers.truncate(width);
        let head = cover.envelope().capped(Work(0), m);
        let (full, _) = head.top();
        // A task whose work does not fit into its period gets no bound, and only its blockers count.
        let fresh = (full <= MAX_OVERLAP * period && work <= m * period)
            .then(|| head.repeated(period, Time(0), full + period));
        let tail = Curve::starting_at(Work(0), 0);
        let carried = Some(tail.clone());
        Ok(Self {
            task,
            nodes,
            work,
            blockers,
            lengths,
            m,
            period,
            is_pipeline,
            cover,
            head,
            fresh,
            last: Time(0),
            tail,
            carried,
            plain_from: if full <= period && work <= m * period { Time(0) } else { NEVER },
            splits: Splits::default(),
        })
    }

    /// Takes these `F_v`, by node. Each is 0, or at least the node's WCET.
    pub(super) fn assume(&mut self, ends: &[Time]) {
        let last = self.nodes.iter().map(|node| ends[node.index()]).max().unwrap_or_default();
        let runs = self
            .nodes
            .iter()
            .zip(&self.lengths)
            .map(|(&node, &length)| (last - ends[node.index()], length));
        self.tail = Curve::of_runs(runs).coarsened(STRETCHES_OF_LEFT).capped(Work(0), self.m);
        self.last = last;
        self.carried = (last <= MAX_OVERLAP * self.period).then(|| self.of_all_jobs(&self.tail));
        self.splits = Splits::default();
        let (full, _) = self.head.top();
        let idle = self.period - last;
        // `head` is concave, so it lies above `tail` if it does at the corners.
        let is_uncapped =
            || self.tail.corners().all(|(x, work)| work <= self.head.at(x + idle).value);
        self.plain_from = if self.fresh.is_none() || full.max(last) > self.period {
            NEVER
        } else if is_uncapped() {
            Time(0)
        } else {
            full
        };
    }

    /// `I(t, b)`.
    #[inline(always)]
    pub(super) fn interference(&self, t: Time, b: Time) -> Ramp {
        let envelope = self.envelope(t, b);
        let most = self.workload(t).map_or(envelope, |workload| workload.lower(envelope));
        Ramp { slope: most.slope.min(self.m), ..most }
    }

    #[inline(always)]
    pub(super) fn envelope(&self, t: Time, b: Time) -> Ramp {
        let jobs = (t + self.last - TICK).div_ceil(self.period);
        match self.is_pipeline {
            true => self.cover.envelope_of_jobs(b, 1).times(jobs),
            false => self.cover.envelope_of_jobs(b, jobs),
        }
    }

    /// `carried(T, t)`: the work of a pipeline's earlier jobs.
    pub(super) fn of_earlier_jobs(&self, t: Time) -> Ramp {
        let jobs = (self.last - self.period).div_ceil(self.period).max(0);
        if self.carried.is_none() {
            return self.head.at(t).times(jobs);
        }
        let left = |job: i64| self.tail.at(self.last - job * self.period).value;
        (1..=jobs)
            .fold(Work(0).into(), |sum, job| self.head.at(t).lower(left(job).into()).plus(sum))
    }

    /// `fresh(x)`.
    pub(super) fn fresh(&self, x: Time) -> Ramp {
        match &self.fresh {
            _ if x <= Time(0) => Work(0).into(),
            None => (x.div_ceil(self.period) * self.work).into(),
            Some(fresh) => {
                let (x, whole_jobs) = self.without_whole_jobs(x);
                fresh.at(x) + whole_jobs
            }
        }
    }

    /// `W(t)`. Where jobs do not overlap, all but the first and the last one are whole.
    #[inline(always)]
    fn workload(&self, t: Time) -> Option<Ramp> {
        let Some(carried) = self.carried.as_ref().filter(|_| t >= self.plain_from) else {
            return self.workload_by_definition(t);
        };
        let first_and_last = |total| match self.splits.all() {
            Some(all) => all.at(total),
            None => self.splits.best(carried, &self.head, total),
        };
        let (periods, rest) = (t / self.period, t % self.period);
        let most = first_and_last(rest);
        // Those two do 2C at most, so one whole job fewer is all that can also win.
        if most.value < self.work && periods > 0 {
            return Some(
                (most + self.work).max(first_and_last(rest + self.period))
                    + (periods - 1) * self.work,
            );
        }
        Some(most + periods * self.work)
    }

    /// `W(t)`, with `x = T − y`.
    #[inline(never)]
    fn workload_by_definition(&self, t: Time) -> Option<Ramp> {
        let (fresh, carried) = self.fresh.as_ref().zip(self.carried.as_ref())?;
        let (t, whole_jobs) = self.without_whole_jobs(t);
        // A job that arrived this long before the next has nothing left.
        let idle = self.period - self.last;
        if t <= idle || self.last == Time(0) {
            return Some(fresh.at(t) + whole_jobs);
        }
        let cap = self.head.at(t).value;
        let capped = &mut None;
        let carried = match cap < self.work {
            true if idle >= Time(0) => capped.insert(carried.capped(cap, Rate(0))),
            true => capped.insert(self.of_all_jobs(&self.tail.capped(cap, Rate(0)))),
            false => carried,
        };
        let oldest = t.min(self.period - TICK);
        let split = carried.best_split(fresh, t, idle.clamp(Time(0), oldest)..=oldest);
        Some(split.max(fresh.at(t)).max(carried.top().1.into()) + whole_jobs)
    }

    fn of_all_jobs(&self, tail: &Curve) -> Curve {
        tail.repeated(self.period, self.last - self.period, self.period - TICK)
    }

    /// Once a job fits into a window, each further period adds one.
    #[inline]
    fn without_whole_jobs(&self, t: Time) -> (Time, Work) {
        let beyond = t - self.head.top().0;
        let jobs = if beyond < self.period { 0 } else { beyond / self.period };
        (t - jobs * self.period, jobs * self.work)
    }
}
