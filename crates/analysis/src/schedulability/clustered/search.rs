//! A seeded local search for clusters that need no more processors than there are.
//!
//! A step moves a task, swaps two, or merges two clusters. Most leave `Σ n` as it is, so the cost
//! `Σ n − FILL·U²/n` also rewards full clusters, which leave others to be emptied.

use dagrta_model::Processors;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::needs::Needs;
use crate::{Error, Priority, System, Test};

pub(super) fn p(name: &'static str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("P_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    ALL.iter().find(|x| x.0 == name).map_or(default, |x| x.1)
}

pub(super) enum Found {
    /// Each with its tasks, by position.
    Clusters(Vec<(Vec<usize>, Processors)>),
    /// Some task has no bound even with all processors to itself.
    Hopeless,
    /// The budget is spent, and the best clusters needed this many processors.
    Nothing { fewest: u32 },
}

#[derive(Clone, Default)]
struct Cluster {
    /// Sorted.
    tasks: Vec<usize>,
    processors: u32,
}

struct Search<'a> {
    needs: Needs<'a>,
    clusters: Vec<Cluster>,
    random: ChaCha8Rng,
    weights: Vec<f64>,
    fill: f64,
}

pub(super) fn clusters(
    system: &System,
    global: &dyn Test,
    priority: Priority,
) -> Result<Found, Error> {
    let Some(mut needs) = Needs::new(system, global, priority)? else { return Ok(Found::Hopeless) };
    let (tasks, m) = (system.profiles.len(), system.processors().get());
    let alone = |task| Cluster {
        tasks: vec![task],
        processors: needs.fewest(&[task], 1, m).ok().flatten().unwrap_or(m),
    };
    let clusters: Vec<_> = (0..tasks).map(alone).collect();
    let weights = system
        .set()
        .tasks()
        .iter()
        .zip(&clusters)
        .map(|(task, own)| {
            let density =
                task.dag().work().get() as f64 / task.deadline().min(task.period()).get() as f64;
            task.utilization()
                + p("DENS", 0.0) * (density - task.utilization())
                + p("OWN", 0.0) * f64::from(own.processors - 1)
        })
        .collect();
    let mut search = Search {
        needs,
        clusters,
        random: ChaCha8Rng::seed_from_u64(1),
        weights,
        fill: p("FILL", 0.3),
    };
    let (first, budget) = (system.steps_taken(), (p("BUDGET", 1e5) * tasks as f64) as u64);
    let mut fewest = search.processors();
    while fewest > m {
        let spent = system.steps_taken() - first;
        if spent > budget {
            return Ok(Found::Nothing { fewest });
        }
        system.budget().report(1_000 * spent / budget);
        system.budget().spend(p("STEP", 20.0) as usize)?;
        search.step()?;
        fewest = fewest.min(search.processors());
    }
    search.clusters.sort_by(|a, b| (b.processors, &a.tasks).cmp(&(a.processors, &b.tasks)));
    let sized = |cluster: Cluster| Ok((cluster.tasks, Processors::new(cluster.processors)?));
    search.clusters.into_iter().map(sized).collect::<Result<_, Error>>().map(Found::Clusters)
}

impl Search<'_> {
    fn processors(&self) -> u32 {
        self.clusters.iter().map(|cluster| cluster.processors).sum()
    }

    fn cost(&self, tasks: &[usize], processors: u32) -> f64 {
        let (load, n) =
            (tasks.iter().map(|&task| self.weights[task]).sum::<f64>(), f64::from(processors));
        if tasks.is_empty() { 0.0 } else { n - self.fill * load * load / n }
    }

    fn step(&mut self) -> Result<(), Error> {
        let count = self.clusters.len();
        let task = self.random.random_range(0..self.weights.len());
        let from =
            self.clusters.iter().position(|cluster| cluster.tasks.contains(&task)).unwrap_or(0);
        // Its own position stands for a new cluster.
        let to = Some(self.random.random_range(0..count)).filter(|&to| to != from);
        let old = [
            self.clusters[from].clone(),
            to.map(|to| self.clusters[to].clone()).unwrap_or_default(),
        ];
        let [mut source, mut target] = old.clone().map(|cluster| cluster.tasks);
        source.retain(|&other| other != task);
        let kind: f64 = self.random.random();
        if kind < p("SWAP", 0.45) && !target.is_empty() {
            source.push(target.swap_remove(self.random.random_range(0..target.len())));
        } else if kind > 1.0 - p("MERGE", 0.1) {
            target.append(&mut source);
        } else if kind > 1.0 - p("MERGE", 0.1) - p("TWO", 0.0) && !source.is_empty() {
            let second = source.swap_remove(self.random.random_range(0..source.len()));
            if !target.is_empty() && self.random.random_bool(0.6) {
                source.push(target.swap_remove(self.random.random_range(0..target.len())));
            }
            target.push(second);
        }
        target.push(task);
        source.sort_unstable();
        target.sort_unstable();
        let u: f64 = self.random.random();
        let tolerance = p("TOL", 0.05) + p("TEMP", 0.0) * -(1.0 - u).ln();
        let allowed =
            old.iter().map(|cluster| self.cost(&cluster.tasks, cluster.processors)).sum::<f64>()
                + tolerance;
        let mut new = [(source, old[0].processors), (target, old[1].processors)];
        if new[0].0.len() > new[1].0.len() {
            new.swap(0, 1);
        }
        let [(small, guess), (large, _)] = new;
        let Some(first) = self.within(
            &small,
            Some(guess),
            allowed - self.cost(&large, self.needs.least(&large)),
        )?
        else {
            return Ok(());
        };
        let Some(second) = self.within(&large, None, allowed - self.cost(&small, first))? else {
            return Ok(());
        };
        self.clusters[from] = Cluster { tasks: small, processors: first };
        let other = Cluster { tasks: large, processors: second };
        match to {
            Some(to) => self.clusters[to] = other,
            None => self.clusters.push(other),
        }
        self.clusters.retain(|cluster| !cluster.tasks.is_empty());
        Ok(())
    }

    /// The processors that the tasks need, if those cost no more than is `allowed`.
    fn within(
        &mut self,
        tasks: &[usize],
        guess: Option<u32>,
        allowed: f64,
    ) -> Result<Option<u32>, Error> {
        if tasks.is_empty() {
            return Ok((allowed >= 0.0).then_some(0));
        }
        let affordable = (self.needs.least(tasks)..)
            .take_while(|&count| self.cost(tasks, count) <= allowed)
            .last();
        affordable.map_or(Ok(None), |most| self.needs.fewest(tasks, guess.unwrap_or(most), most))
    }
}
