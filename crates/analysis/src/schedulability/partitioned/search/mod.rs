//! The search for threads, by simulated annealing. Nothing here is trusted.
//!
//! A mapping costs the ticks that its cores, windows and chains lack, and a little for each thread. In each
//! round the cores fall into new districts, which anneal side by side. Their number depends only on the set,
//! and each has its own random numbers, so the result does not depend on the machine.

mod district;
pub(super) mod lack;
mod layout;
mod list;
mod moves;
mod problem;
mod state;

use dagrta_model::{Chain, Thread, Ticks};
use rand::{RngExt, SeedableRng};

use self::district::District;
use self::moves::Mover;
pub(super) use self::problem::Problem;
use self::state::State;
use crate::Error;
use crate::search::Budget;

/// The most nodes in a set for which threads are sought.
pub const MAX_MAPPED_NODES: usize = 10_000;
/// The most in one of its DAGs.
pub const MAX_MAPPED_NODES_IN_A_DAG: usize = 1_000;

/// Each stage anneals anew from where the last has ended. These are their thousandths of all moves.
const STAGES: [u64; 4] = [2, 14, 134, 850];
/// A long stage is left out if the best mapping still lacks this many units, for each 16 cores and at the usual effort.
const HOPELESS: [f64; 4] = [f64::INFINITY, f64::INFINITY, 400.0, 110.0];
const LONG_STAGE: u64 = 300_000;
/// In each stage, the heat falls from the first to the second. They are in units, as is the price of a thread.
const HEAT: [f64; 2] = [16.0, 1.5];
const PRICE: f64 = 3.0;
const CORES_OF_A_DISTRICT: usize = 8;
/// For each district.
const MOVES_OF_A_ROUND: u64 = 1_000;
/// What a move counts as in a budget of steps.
const STEPS_OF_A_MOVE: u64 = 50;

type Random = rand_chacha::ChaCha8Rng;

/// How the partitioned tests search for threads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MapSearch<'a> {
    /// In thousandths of the default number of moves.
    pub effort: u64,
    /// The same one gives the same threads.
    pub seed: u64,
    /// It aims at their deadlines too.
    pub chains: &'a [Chain],
    /// Whether it starts threads of its own. That changes no result.
    pub is_parallel: bool,
}

impl Default for MapSearch<'_> {
    fn default() -> Self {
        Self { effort: 1_000, seed: 1, chains: &[], is_parallel: false }
    }
}

/// The best that was found.
pub(super) struct Found {
    /// By task.
    pub threads: Vec<Vec<Thread>>,
    /// Each core that fails, with the time that it lacks.
    pub lacks: Vec<(u32, Ticks)>,
}

/// How willing a round is to make a mapping worse, in ticks.
#[derive(Clone, Copy)]
struct Climate {
    heat: f64,
    /// Of a thread.
    price: f64,
}

impl Problem<'_> {
    /// Anneals until nothing lacks, or hope or the moves run out. A brief search has only the first stage.
    pub(super) fn search(&self, budget: &Budget, is_brief: bool) -> Result<Found, Error> {
        let random = &mut Random::seed_from_u64(self.settings.seed);
        let mut state = State::new(self, list::first_plans(self, random));
        let mut best = state.clone();
        let moves = self.usual_moves().saturating_mul(self.settings.effort) / 1_000;
        // A small budget stops the same search sooner, so what that finds, the usual one finds too.
        let affordable = if budget.is_small() { budget.left() / STEPS_OF_A_MOVE } else { u64::MAX };
        // About as many cores as the set can keep busy.
        let used = self.pool_of.len().min(self.free.len().max(self.free_nodes() as usize / 40));
        let count = (used / CORES_OF_A_DISTRICT).max(1);
        let (unit, mut made) = (self.unit(), 0);
        // A very large set has had few moves for each node when it is judged.
        let factors = [
            used as f64 / 16.0,
            (self.free_nodes() as f64 / 1_000.0).powi(2),
            self.settings.effort as f64 / 1_000.0,
        ];
        let patience = factors.iter().fold(unit, |patience, factor| patience * factor.max(1.0));
        for (share, hopeless) in
            STAGES.into_iter().zip(HOPELESS).take(if is_brief { 1 } else { STAGES.len() })
        {
            let (first, length) = (made, moves / 1_000 * share);
            if length >= LONG_STAGE && best.lack as f64 > hopeless * patience {
                break;
            }
            let each = MOVES_OF_A_ROUND.min(length / 16).max(1);
            while best.lack > 0 && made < affordable.min(first + length) {
                let cooled = libm::pow(HEAT[1] / HEAT[0], (made - first) as f64 / length as f64);
                let climate = Climate { heat: unit * HEAT[0] * cooled, price: unit * PRICE };
                let districts = district::draw(self, &state, count, random);
                made += self.round(&mut state, &districts, each, climate, random);
                if state.lack < best.lack {
                    best.clone_from(&state);
                }
                budget.spend(0)?;
                budget.report(made / (moves / 1_000));
            }
        }
        budget.count((made * STEPS_OF_A_MOVE).min(budget.left() / 2));
        let lacks = (0..).zip(&best.lacks).filter(|&(_, &lack)| lack > 0);
        let lacks = lacks.map(|(core, &lack)| (core, Ticks::new(lack as u64))).collect();
        Ok(Found { threads: best.threads(self), lacks })
    }

    /// Each district makes up to `each` moves on a copy, and its tasks' plans are then taken over. Returns all moves made.
    fn round(
        &self,
        state: &mut State,
        districts: &[District],
        each: u64,
        climate: Climate,
        random: &mut Random,
    ) -> u64 {
        if let [whole] = districts {
            return self.anneal(state, whole, each, climate, random);
        }
        let work = |(district, seed): (&District, u64)| {
            let mut copy = state.clone();
            let made =
                self.anneal(&mut copy, district, each, climate, &mut Random::seed_from_u64(seed));
            (copy.plans, made)
        };
        let jobs: Vec<_> = districts.iter().map(|district| (district, random.random())).collect();
        let results: Vec<_> = std::thread::scope(|scope| {
            let start = |&job| {
                let thread = self.settings.is_parallel.then(std::thread::Builder::new);
                thread?.spawn_scoped(scope, move || work(job)).ok()
            };
            let threads: Vec<_> = [None].into_iter().chain(jobs[1..].iter().map(start)).collect();
            let result = |(thread, &job): (Option<std::thread::ScopedJoinHandle<_>>, _)| {
                thread.and_then(|thread| thread.join().ok()).unwrap_or_else(|| work(job))
            };
            threads.into_iter().zip(&jobs).map(result).collect()
        });
        let mut made = 0;
        for (district, (mut plans, moves)) in districts.iter().zip(results) {
            district
                .tasks
                .iter()
                .for_each(|&task| std::mem::swap(state.edit(task), &mut plans[task]));
            made += moves;
        }
        state.force(self);
        made
    }

    /// It stops once nothing lacks that the district can mend. Returns the moves made, and at least a few.
    fn anneal(
        &self,
        state: &mut State,
        district: &District,
        moves: u64,
        Climate { heat, price }: Climate,
        random: &mut Random,
    ) -> u64 {
        let within: i64 = district.cores.iter().map(|&core| state.lacks[core]).sum();
        let elsewhere = state.lacks.iter().sum::<i64>() - within;
        for made in 0..moves {
            if state.lack <= elsewhere {
                return made.max(moves.div_ceil(20));
            }
            Mover { problem: self, district, state, random }.make_one();
            if state.is_edited() {
                let tolerance = -heat * f64::from(libm::logf(1.0 - random.random::<f32>()));
                state.settle(self, tolerance as i64, price);
            }
        }
        moves
    }

    fn free_nodes(&self) -> u64 {
        self.free.iter().map(|&task| self.graphs[task].workers.len() as u64).sum()
    }

    /// A tiny set has few mappings. A move takes longer in a large DAG and under EDF, so those get fewer.
    fn usual_moves(&self) -> u64 {
        let nodes = self.free_nodes();
        let in_a_dag = nodes / self.free.len() as u64;
        let most = (3_000 * nodes).max(3_000_000) / if self.is_edf { 3 } else { 1 };
        (1_000 * nodes * nodes).min(most) * 50 / in_a_dag.max(50)
    }

    /// The scale of the heat, in ticks: a fortieth of the geometric mean of the WCETs.
    fn unit(&self) -> f64 {
        let wcets = self.graphs.iter().flat_map(|graph| &graph.least_wcets);
        let logs = wcets.filter(|&&wcet| wcet > 0).map(|&wcet| libm::log(wcet as f64));
        libm::exp(logs.clone().sum::<f64>() / logs.count() as f64) / 40.0
    }
}
