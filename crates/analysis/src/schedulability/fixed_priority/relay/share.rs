//! A task's work on one pool. With `F_v` the end of node `v`, and `last` the latest of those:
//!
//! ```text
//! left(y)       = min( m·(last − y),  Σ_v clamp(F_v − y, 0, C_v) )
//! fresh(x)      = Σ_q head(x − q·T)
//! carried(y, t) = Σ_q min( left(y + q·T), head(t) )
//! W(t)          = max over 1 ≤ y ≤ T of  carried(y, t) + fresh(t + y − T)
//! I(t, b)       = min( W(t), env(b, n) )       n = ⌈(t + last − 1)/T⌉;  n·env(b) for a pipeline
//! ```

use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;

use dagrta_model::{NodeId, Pool};

use crate::arithmetic::{ONE, Ramp, Rate, TICK, Time, Work};
use crate::curves::{ChainCover, Curve, Indexed, Piece};
use crate::{Error, Profile};

/// Where more of a pipeline's jobs overlap, each counts whole.
const MAX_OVERLAP: i64 = 64;
/// A `left` of more than three times as many pieces is replaced by a coarser one above it.
const STRETCHES_OF_LEFT: usize = 64;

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
    pub is_pipeline: bool,
    cover: ChainCover,
    pub head: Curve,
    /// The most work of one chain.
    span: Time,
    /// Where `head` ends.
    full: Time,
    /// Up to one period past that. From there on it repeats.
    fresh: OnceCell<Option<Curve>>,
    last: Time,
    /// `left(last − x)`.
    tail: Curve,
    /// `carried(T − x, ∞)`.
    carried: Option<Curve>,
    /// Built on first use, if jobs do not overlap.
    tabulated: OnceCell<Option<Box<Tabulated>>>,
    /// Most windows lie near the one before.
    recent: Cell<Stretch>,
}

/// Some windows over which `W` is a straight line, and `n` stays the same.
#[derive(Clone, Copy, Default)]
struct Stretch {
    workload: Piece,
    jobs: i64,
    /// From this `b` on, `env(b, n)` is no less than `W`.
    unlimited_from: Time,
}

/// `W(t)` as a curve.
struct Tabulated {
    /// Before this, `head(t)` may cap what is carried in, which the curve leaves out.
    from: Time,
    /// Up to one period past the end of `head`. From there on it repeats.
    workload: Indexed,
}

impl Share {
    /// With each pool on which the task has work.
    pub(super) fn of_each_pool(
        task: usize,
        profile: &Profile,
        pools: &[Pool],
    ) -> Result<Vec<(usize, Self)>, Error> {
        let dag = profile.task().dag();
        let mut parts = Vec::with_capacity(dag.node_count());
        parts.extend(
            dag.nodes()
                .map(|node| (node, Time::of(dag.wcet(node))))
                .filter(|&(_, wcet)| wcet > Time(0)),
        );
        parts.sort_by_key(|&(node, _)| dag.pool(node));
        let share = |parts: &[(NodeId, Time)]| {
            let pool = dag.pool(parts[0].0);
            Ok((pool, Self::new(task, profile, &pools[pool], parts)?))
        };
        parts.chunk_by(|a, b| dag.pool(a.0) == dag.pool(b.0)).map(share).collect()
    }

    /// Of these `parts` of the nodes' WCETs, sorted by node. Every `F_v` starts as 0.
    pub(super) fn new(
        task: usize,
        profile: &Profile,
        pool: &Pool,
        parts: &[(NodeId, Time)],
    ) -> Result<Self, Error> {
        let (nodes, lengths): (Vec<_>, Vec<_>) = parts.iter().copied().unzip();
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
            true => profile.cover_by(most_chains)?,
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
        let head = cover.head(m);
        let (full, _) = head.top();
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
            span: cover.longest_chain(),
            cover,
            head,
            full,
            fresh: OnceCell::new(),
            last: Time(0),
            tail,
            carried,

            tabulated: OnceCell::new(),
            recent: Cell::default(),
        })
    }

    /// Whether two of its nodes can be ready at once, as far as the pool has processors for that.
    pub(super) fn can_overlap(&self) -> bool {
        self.nodes.len() > 1 && (self.is_pipeline || self.cover.width() > 1)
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

        self.tabulated.take();
        self.recent.take();
    }

    /// `I(t, b)`.
    #[inline(always)]
    pub(super) fn interference(&self, t: Time, b: Time) -> Ramp {
        let mut stretch = self.recent.get();
        if !(stretch.workload.start..stretch.workload.end).contains(&t) {
            let Some(around) = self.stretch_around(t) else {
                return self.interference_by_definition(t, b);
            };
            stretch = around;
            self.recent.set(stretch);
        }
        let workload = stretch.workload.ramp_at(t);
        if b >= stretch.unlimited_from {
            return workload;
        }
        let most = workload.lower(self.envelope_of(stretch.jobs, b));
        Ramp { slope: most.slope.min(self.m), ..most }
    }

    #[inline(never)]
    fn interference_by_definition(&self, t: Time, b: Time) -> Ramp {
        let envelope = self.envelope(t, b);
        let most = self.workload(t).map_or(envelope, |workload| workload.lower(envelope));
        Ramp { slope: most.slope.min(self.m), ..most }
    }

    #[inline(always)]
    fn stretch_around(&self, t: Time) -> Option<Stretch> {
        let Tabulated { from, workload } = &**self
            .tabulated
            .get_or_init(|| self.tabulate().map(Box::new))
            .as_ref()
            .filter(|table| t >= table.from)?;
        let periods = (t - self.full).whole(self.period);
        let shift = periods * self.period;
        let piece = workload.piece_at(t - shift);
        let jobs = self.jobs(t);
        let first_with_more_jobs = jobs * self.period - self.last + 2 * TICK;
        let start = (piece.start.max(if periods > 0 { self.full } else { *from }) + shift)
            .max(first_with_more_jobs - self.period);
        let end = (piece.end.min(self.full + self.period) + shift).min(first_with_more_jobs);
        let value = piece.value_at(start - shift) + periods * self.work;
        let workload = Piece { start, end, value, slope: piece.slope };
        let is_below_all_jobs = workload.value_at(end) <= jobs * self.work && piece.slope <= self.m;
        let unlimited_from = if is_below_all_jobs { jobs * self.span } else { Time(i64::MAX) };
        Some(Stretch { workload, jobs, unlimited_from })
    }

    /// `n`.
    #[inline(always)]
    fn jobs(&self, t: Time) -> i64 {
        (t + self.last + self.period - 2 * TICK).whole(self.period)
    }

    pub(super) fn envelope(&self, t: Time, b: Time) -> Ramp {
        self.envelope_of(self.jobs(t), b)
    }

    #[inline(always)]
    fn envelope_of(&self, jobs: i64, b: Time) -> Ramp {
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
        match self.fresh_curve() {
            _ if x <= Time(0) => Work(0).into(),
            None => (x.div_ceil(self.period) * self.work).into(),
            Some(fresh) => {
                let (x, whole_jobs) = self.without_whole_jobs(x);
                fresh.at(x) + whole_jobs
            }
        }
    }

    /// With `H` the best split of `t` between a job that is carried in and the next, `W(t) = max(H(t), C + H(t − T))`.
    fn tabulate(&self) -> Option<Tabulated> {
        let full = self.full;
        let jobs_overlap = full.max(self.last) > self.period || self.work > self.m * self.period;
        let carried = self.carried.as_ref().filter(|_| !jobs_overlap)?;
        let two_jobs = carried.best_splits(&self.head);
        let three_jobs = self.head.followed_by(self.period, &two_jobs, self.period + full);
        // `head` is concave, so it lies above `carried` if it does at the corners.
        let is_uncapped = carried.corners().all(|(x, work)| work <= self.head.at(x).value);
        Some(Tabulated {
            from: if is_uncapped { Time(0) } else { full },
            workload: Indexed::new(two_jobs.max(&three_jobs)),
        })
    }

    /// `W(t)`, with `x = T − y`.
    #[inline(never)]
    fn workload(&self, t: Time) -> Option<Ramp> {
        let (fresh, carried) = self.fresh_curve().zip(self.carried.as_ref())?;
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

    fn fresh_curve(&self) -> Option<&Curve> {
        // A task whose work does not fit into its period gets no bound, and only its blockers count.
        let fits = self.full <= MAX_OVERLAP * self.period && self.work <= self.m * self.period;
        let curve = || self.head.repeated(self.period, Time(0), self.full + self.period);
        self.fresh.get_or_init(|| fits.then(curve)).as_ref()
    }

    fn of_all_jobs(&self, tail: &Curve) -> Curve {
        if self.last <= self.period {
            return Curve::starting_at(Work(0), 0).followed_by(
                self.period - self.last,
                tail,
                self.period - TICK,
            );
        }
        tail.repeated(self.period, self.last - self.period, self.period - TICK)
    }

    /// Once a job fits into a window, each further period adds one.
    #[inline(always)]
    fn without_whole_jobs(&self, t: Time) -> (Time, Work) {
        let jobs = (t - self.full).whole(self.period);
        (t - jobs * self.period, jobs * self.work)
    }
}
