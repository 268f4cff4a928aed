//! A directed search for the scenario in which one task, the *victim*, takes longest.
//!
//! One job of the victim is released at a fixed instant. Simulated annealing changes the other jobs around it
//! (`moves`), and a quick layout (`layout`) scores each `plan`. What it finds is only a [`Script`], which
//! counts once the ordinary simulator has [replayed](Simulator::replay) it.

mod layout;
mod moves;
mod plan;
mod replay;
mod timeline;
mod top_down;
mod walk;

use std::cmp::Reverse;

use dagrta_model::Ticks;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::layout::{Layout, Score};
use self::plan::{Cast, Plan};
use crate::{Error, Script, Simulator};

/// The search keeps the free processors below each task, so its memory grows with the square of this.
pub const MAX_SEARCHED_TASKS: usize = 256;
/// Those with the least time to spare are tried.
const MOST_VICTIMS: usize = 48;
/// After each round, one victim in this many goes on.
const THINNING: usize = 3;
/// The loss of score that is still accepted now and then at the start of a round, as a share of the victim's deadline.
const TEMPERATURE: f64 = 0.008;
/// What a move costs besides its layout. It keeps the search on a tiny set short.
const STEPS_OF_A_MOVE: u64 = 200;

/// How hard to search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// A step is about one node's end, or one change in the number of free processors.
    pub steps: u64,
    /// Of all random choices.
    pub seed: u64,
    /// Whether any miss will do, so that the search ends at the first.
    pub stops_at_miss: bool,
}

impl Effort {
    /// The default number of steps.
    pub const STEPS: u64 = 32_000_000;

    /// A search that goes on to the end.
    pub fn new(steps: u64, seed: u64) -> Self {
        Self { steps, seed, stops_at_miss: false }
    }
}

/// The search for one victim.
struct Hunt {
    victim: usize,
    random: ChaCha8Rng,
    best: Plan,
    score: Score,
}

impl Simulator<'_> {
    /// Whether [`search`](Self::search) and [`replay`](Self::replay) cover the set and the scheduler.
    pub fn can_search(&self) -> bool {
        self.0.has_fixed_priorities()
            && self.0.has_plain_runs()
            && (1..=MAX_SEARCHED_TASKS).contains(&self.0.tasks.len())
    }

    /// A script in which all tasks start together and stay periodic until `horizon`, at full WCETs.
    pub fn synchronous_script(&self, horizon: Ticks) -> Script {
        Cast::new(&self.0).synchronous(horizon.get())
    }

    /// For each of the victims, by rank, the worst scenario that it found. It asks `go_on` now and then, and ends early on a no.
    pub fn search(
        &self,
        victims: &[usize],
        effort: Effort,
        go_on: &dyn Fn() -> bool,
    ) -> Result<Vec<Script>, Error> {
        if !self.can_search() {
            return Err(Error::NotSearched);
        }
        let tasks = &self.0.tasks;
        let cast = Cast::new(&self.0);
        // How much of its slack a victim has used. Positive floats sort as their bits do.
        let danger = |victim: usize, response: f64| {
            let [span, deadline] = [tasks[victim].dag().span(), tasks[victim].deadline()]
                .map(|time| time.get() as f64);
            ((response - span + 1.0).max(0.0) / (deadline - span + 1.0).max(0.5)).to_bits()
        };
        let mut victims: Vec<_> =
            victims.iter().copied().filter(|&victim| victim < tasks.len()).collect();
        victims.sort_by_key(|&victim| {
            Reverse(danger(victim, tasks[victim].dag().span().get() as f64))
        });
        victims.truncate(MOST_VICTIMS);
        let hunt = |&victim: &usize| {
            let mut random = ChaCha8Rng::seed_from_u64(effort.seed);
            random.set_stream(victim as u64);
            Hunt { victim, random, best: cast.first_plan(victim), score: Score::default() }
        };
        let mut hunts: Vec<_> = victims.iter().map(hunt).collect();

        // Each round has the same steps, and shares them among the best third of the round before.
        let sizes = std::iter::successors(Some(hunts.len()), |&size| {
            (size > 1).then(|| size.div_ceil(THINNING))
        });
        let sizes: Vec<_> = sizes.collect();
        'rounds: for &size in &sizes {
            for hunt in &mut hunts[..size] {
                let deadline = tasks[hunt.victim].deadline().get();
                let goes_on =
                    |score: Score| go_on() && !(effort.stops_at_miss && score.response > deadline);
                hunt.anneal(self, &cast, effort.steps / (sizes.len() * size) as u64, &goes_on)?;
                if !goes_on(hunt.score) {
                    break 'rounds;
                }
            }
            hunts[..size].sort_by_key(|Hunt { victim, score, .. }| {
                Reverse(danger(*victim, score.promise.midpoint(score.response as f64)))
            });
        }
        Ok(hunts.iter().map(|hunt| cast.script(&hunt.best)).collect())
    }
}

impl Hunt {
    fn anneal(
        &mut self,
        simulator: &Simulator,
        cast: &Cast,
        steps: u64,
        goes_on: &dyn Fn(Score) -> bool,
    ) -> Result<(), Error> {
        let mut layout = Layout::new(simulator, cast, self.victim);
        let mut plan = self.best.clone();
        let mut score = layout.fit_window(&mut plan)?;
        if score.response >= self.score.response {
            self.best = plan.clone();
            self.score = score;
        }
        let hottest = TEMPERATURE * simulator.0.tasks[self.victim].deadline().get() as f64 + 0.2;
        while layout.steps < steps && goes_on(self.score) {
            let replaced =
                moves::change(&mut plan, cast, &layout, score.response, &mut self.random);
            layout.steps += STEPS_OF_A_MOVE;
            let Some(first) = replaced.iter().map(|&(rank, _)| rank).min() else { continue };
            let next = layout.try_from(first, &plan)?;

            // Losses pass ever more rarely. The threshold needs no `exp`, whose last bits differ between platforms.
            let temperature = hottest * (1.0 - layout.steps as f64 / steps as f64).max(0.0);
            if next.promise < score.promise - temperature * self.random.random::<f64>().powi(2) {
                replaced.into_iter().rev().for_each(|(rank, jobs)| plan.jobs[rank] = jobs);
                continue;
            }
            layout.keep_from(first);
            score =
                if layout.is_cramped(&plan, next) { layout.fit_window(&mut plan)? } else { next };
            if (score.response, score.promise) > (self.score.response, self.score.promise) {
                self.best = plan.clone();
                self.score = score;
            }
        }
        Ok(())
    }
}
