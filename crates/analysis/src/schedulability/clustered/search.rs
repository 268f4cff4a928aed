//! A seeded local search for clusters that need no more processors than there are.
//!
//! It starts with each task alone. A step moves one task or two, swaps tasks, or merges two clusters.
//! Most steps leave `Σ n` as it is, so the cost `Σ n − FILL·load²/n` also rewards full clusters, which
//! leave others to be emptied. A step is kept unless it raises the cost by more than a random margin.
//!
//! Floats only steer the search, and it uses no function that differs between platforms.

use std::cell::OnceCell;

use dagrta_model::{Processors, Task};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use smallvec::{SmallVec, smallvec};

use super::needs::Needs;
use super::tops::Tops;
use crate::schedulability::fixed_priority::LookingBack;
use crate::{Error, Priority, System, Test};

/// The search's budget, in the steps that tests count.
const STEPS_PER_TASK: u64 = 300_000;
/// `n` tasks get at most `3ⁿ` times as many moves, as a few can be split in only a few ways.
const MOVES_FOR_A_FEW_TASKS: u64 = 50;
/// What a step costs if all its answers are known.
const STEPS_PER_MOVE: usize = 8;

const FILL: f64 = 0.3;
/// A task's load is its utilization, some of what its density adds to that, and some of each
/// further processor that it needs alone.
const SHARE_OF_DENSITY: f64 = 0.25;
const SHARE_OF_PROCESSOR: f64 = 0.7;
/// Each further multiple of this is half as likely to be allowed.
const MARGIN: f64 = 0.007;

const CHANCE_OF_MERGE: f64 = 0.03;
const CHANCE_OF_SECOND_TASK: f64 = 0.2;
const CHANCE_OF_SWAP: f64 = 0.55;

pub(super) enum Found {
    /// Each with its tasks, by position.
    Clusters(Vec<(Vec<usize>, Processors)>),
    /// Some task has no bound even with all processors to itself.
    Hopeless,
    /// The budget is spent, and the best clusters needed this many processors.
    Nothing { fewest: u32 },
}

/// Positions in the set.
type Tasks = SmallVec<[usize; 12]>;

#[derive(Default)]
struct Cluster {
    /// Sorted.
    tasks: Tasks,
    processors: u32,
}

struct Search<'a> {
    needs: Needs<'a>,
    clusters: Vec<Cluster>,
    /// By task.
    loads: Vec<f64>,
    random: ChaCha8Rng,
}

pub(super) fn clusters(
    system: &System,
    global: &dyn Test,
    rule: &LookingBack,
    priority: Priority,
) -> Result<Found, Error> {
    let sizes: Vec<_> = (0..system.processors().get()).map(|_| OnceCell::new()).collect();
    let tops = Tops::new(system, &sizes, rule);
    let Some(needs) = Needs::new(system, global, tops, priority)? else {
        return Ok(Found::Hopeless);
    };
    let tasks = system.set().tasks();
    let m = system.processors().get();
    let clusters: Vec<_> = (0..tasks.len())
        .map(|task| Cluster { tasks: smallvec![task], processors: needs.alone(task) })
        .collect();
    let loads =
        tasks.iter().zip(&clusters).map(|(task, alone)| load(task, alone.processors)).collect();
    let mut search = Search { needs, clusters, loads, random: ChaCha8Rng::seed_from_u64(1) };
    let first = system.steps_taken();
    let mut fewest = search.processors();
    let budget = (STEPS_PER_TASK * tasks.len() as u64).min(system.budget().left());
    let mut moves_left =
        3_u64.saturating_pow(tasks.len() as u32).saturating_mul(MOVES_FOR_A_FEW_TASKS);
    while fewest > m {
        let spent = system.steps_taken() - first + STEPS_PER_MOVE as u64;
        if spent > budget || moves_left == 0 {
            return Ok(Found::Nothing { fewest });
        }
        moves_left -= 1;
        system.budget().report(1_000 * spent / budget);
        system.budget().spend(STEPS_PER_MOVE)?;
        search.step()?;
        if search.processors() <= m {
            search.confirm(m)?;
        }
        fewest = fewest.min(search.processors());
    }
    search.clusters.sort_by(|a, b| (b.processors, &a.tasks).cmp(&(a.processors, &b.tasks)));
    let sized =
        |cluster: Cluster| Ok((cluster.tasks.into_vec(), Processors::new(cluster.processors)?));
    search.clusters.into_iter().map(sized).collect::<Result<_, Error>>().map(Found::Clusters)
}

fn load(task: &Task, processors_alone: u32) -> f64 {
    let density =
        task.dag().heaviest_job().get() as f64 / task.deadline().min(task.period()).get() as f64;
    task.utilization()
        + SHARE_OF_DENSITY * (density - task.utilization())
        + SHARE_OF_PROCESSOR * f64::from(processors_alone - 1)
}

impl Cluster {
    /// Quicker than a derived clone.
    fn copied(&self) -> Self {
        Self { tasks: Tasks::from_slice(&self.tasks), processors: self.processors }
    }

    fn holds_all(&self, tasks: &[usize]) -> bool {
        tasks.iter().all(|task| self.tasks.contains(task))
    }
}

impl Search<'_> {
    fn processors(&self) -> u32 {
        self.clusters.iter().map(|cluster| cluster.processors).sum()
    }

    fn cost(&self, tasks: &[usize], processors: u32) -> f64 {
        let load = tasks.iter().map(|&task| self.loads[task]).sum::<f64>();
        let n = f64::from(processors);
        if tasks.is_empty() { 0.0 } else { n - FILL * load * load / n }
    }

    /// A step takes it that a cluster which has lost a task needs no more processors. This tests that.
    fn confirm(&mut self, m: u32) -> Result<(), Error> {
        for Cluster { tasks, processors } in &mut self.clusters {
            *processors = self.needs.fewest(tasks, *processors, *processors..=m)?.unwrap_or(m + 1);
        }
        Ok(())
    }

    fn step(&mut self) -> Result<(), Error> {
        let task = self.below(self.loads.len());
        let from =
            self.clusters.iter().position(|cluster| cluster.tasks.contains(&task)).unwrap_or(0);
        // Its own position stands for a new cluster.
        let to = Some(self.below(self.clusters.len())).filter(|&to| to != from);
        let old = [
            to.map(|to| self.clusters[to].copied()).unwrap_or_default(),
            self.clusters[from].copied(),
        ];
        let margin = MARGIN * (0.5 + f64::from(self.random.random::<u32>().leading_zeros()));
        let allowed = margin
            + old.iter().map(|cluster| self.cost(&cluster.tasks, cluster.processors)).sum::<f64>();
        let [target, source] = self.exchanged(task, &old);
        let mut new =
            [(self.at_best(target, &old[0]), &old[0]), (self.at_best(source, &old[1]), &old[1])];
        // The test that is likelier to fail, or else the cheaper one, comes first.
        if new[0].0.tasks.len() > new[1].0.tasks.len() && !old[1].holds_all(&new[1].0.tasks) {
            new.swap(0, 1);
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let left = allowed - self.cost(&new[other].0.tasks, new[other].0.processors);
            let Some(needed) = self.needed(&new[own].0, new[own].1, left)? else { return Ok(()) };
            new[own].0.processors = needed;
        }
        let [(first, _), (second, _)] = new;
        self.clusters[from] = first;
        match to {
            Some(to) => self.clusters[to] = second,
            None => self.clusters.push(second),
        }
        self.clusters.retain(|cluster| !cluster.tasks.is_empty());
        Ok(())
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.random_range(0..count as u32) as usize
    }

    /// The tasks of two clusters, after `task` and perhaps others have gone from the second to the first.
    fn exchanged(&mut self, task: usize, old: &[Cluster; 2]) -> [Tasks; 2] {
        let [mut target, mut source] =
            old.each_ref().map(|cluster| Tasks::from_slice(&cluster.tasks));
        source.retain(|other| *other != task);
        let mut moving: Tasks = smallvec![task];
        if self.random.random_bool(CHANCE_OF_MERGE) {
            moving.append(&mut source);
        } else {
            if self.random.random_bool(CHANCE_OF_SECOND_TASK) && !source.is_empty() {
                moving.push(source.swap_remove(self.below(source.len())));
            }
            if self.random.random_bool(CHANCE_OF_SWAP) && !target.is_empty() {
                source.push(target.swap_remove(self.below(target.len())));
            }
        }
        target.extend_from_slice(&moving);
        target.sort_unstable();
        source.sort_unstable();
        [target, source]
    }

    /// A task that leaves a cluster is taken to free no more processors than it needs alone.
    fn at_best(&self, tasks: Tasks, old: &Cluster) -> Cluster {
        let gone = old.tasks.iter().filter(|task| !tasks.contains(task));
        let kept = old.processors.saturating_sub(gone.map(|&task| self.needs.alone(task)).sum());
        Cluster {
            processors: if tasks.is_empty() { 0 } else { kept.max(self.needs.least(&tasks)) },
            tasks,
        }
    }

    /// The processors that a cluster needs, if those cost no more than is `allowed`.
    fn needed(
        &mut self,
        Cluster { tasks, processors: least }: &Cluster,
        old: &Cluster,
        allowed: f64,
    ) -> Result<Option<u32>, Error> {
        if tasks.is_empty() {
            return Ok((allowed >= 0.0).then_some(0));
        }
        match (*least..).take_while(|&count| self.cost(tasks, count) <= allowed).last() {
            Some(most) if most >= old.processors && old.holds_all(tasks) => Ok(self
                .needs
                .fewest(tasks, most, *least..=old.processors - 1)?
                .or(Some(old.processors))),
            Some(most) => self.needs.fewest(tasks, most, *least..=most),
            None => Ok(None),
        }
    }
}
