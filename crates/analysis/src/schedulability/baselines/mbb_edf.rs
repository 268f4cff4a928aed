//! `mbb-edf`.
//!
//! **Assumes** global EDF, and `D ≤ T`. It uses conditional branches.
//!
//! **Source:** Melani, Bertogna, Bonifaci, Marchetti-Spaccamela and Buttazzo, ECRTS 2015.
//!
//! **The bounds** are the least that satisfy, for all tasks `k` at once and with the `Z` and `W_i` of `mbb`,
//!
//! ```text
//! Z_k + Σ_{i ≠ k} min(W_i(R_k), E_ik) ≤ m·R_k
//! E_ik = (⌊(D_k − D_i)/T_i⌋ + 1)·C_i + min(C_i, m·max(0, D_k mod T_i − D_i + R_i))
//! ```
//!
//! Each bound assumes the others, so if one task fails, none has a bound.

use std::cmp::Reverse;

use dagrta_model::Scheduler;

use crate::arithmetic::{Ramp, TICK, Time, Work};
use crate::search::{Demand, Fit, WindowSearch, least_utilization};
use crate::workload::even_spread::{own_term, workload};
use crate::{
    About, BranchModel, Cause, DeadlineModel, Error, Interferer, Priority, System, Test, Verdict,
};

/// Most sets settle sooner, and never pay for the search for tasks that push each other up.
const PLAIN_ROUNDS: usize = 4;
const MAX_ROUNDS: usize = 1_000_000;

pub(crate) struct MbbEdf;

impl Test for MbbEdf {
    fn about(&self) -> About<'_> {
        About {
            branches: BranchModel::Heaviest,
            ..About::proof("mbb-edf", "MBB-RTA", Scheduler::Edf, DeadlineModel::Constrained)
        }
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let mut bounds = Bounds { tasks: Vec::new(), own_terms: Vec::new() };
        for (k, task) in system.profiles.iter().enumerate() {
            if task.span() > task.deadline() {
                return Ok(Verdict::failed(Some(k), Cause::LongestPath));
            }
            let z = own_term(task);
            let Some(alone) = Interferer::new(task, z.div_ceil(task.m()).ticks())? else {
                return Ok(Verdict::failed(Some(k), Cause::OwnWork));
            };
            bounds.tasks.push(alone);
            bounds.own_terms.push(z);
        }
        if system.profiles.iter().map(least_utilization).sum::<u128>()
            > u128::from(system.processors().get()) << 64
        {
            return Ok(Verdict::failed(
                None,
                Cause::Condition("the utilization exceeds the processors"),
            ));
        }
        for round in 0..MAX_ROUNDS {
            let mut has_risen = false;
            for k in 0..bounds.tasks.len() {
                system.check_not_stopped()?;
                let Some(response) = bounds.least_response(k)? else {
                    return Ok(bounds.failure(k));
                };
                has_risen |= std::mem::replace(&mut bounds.tasks[k].response, response) < response;
            }
            if !has_risen {
                return Ok(Verdict::with_bounds(
                    bounds.tasks.iter().map(Interferer::response_time),
                ));
            }
            if round >= PLAIN_ROUNDS {
                bounds.skip_creeping(round)?;
            }
        }
        Err(Error::TooManySteps {
            task: system.set.tasks()[0].name().to_owned(),
            steps: MAX_ROUNDS,
        })
    }
}

/// The bounds so far. None is above its final value.
struct Bounds<'a> {
    tasks: Vec<Interferer<'a>>,
    own_terms: Vec<Work>,
}

/// `E_ik`: the work of `other` that is due within the deadline of `task`. Its ramp is in `R_i`.
fn due_work(other: &Interferer, task: &Interferer) -> Ramp {
    let d_k = task.profile.deadline();
    let d_i = other.profile.deadline();
    let c = other.heaviest_job;
    let carried_in = d_k % other.period - d_i + other.response;
    let partial = if carried_in < Time(0) {
        Work(0).into()
    } else {
        Ramp::rising_to(c, other.m * carried_in, other.m)
    };
    partial + ((d_k - d_i) / other.period + 1) * c
}

/// `min(W_i(R_k), E_ik)`. `due` is `E_ik`: flat for a ramp in `R_k`, and as it is for one in `R_i`.
fn interference(other: &Interferer, window: Time, due: Ramp) -> Ramp {
    workload(other.heaviest_job, other, window).lower(due)
}

impl Bounds<'_> {
    fn others(&self, k: usize) -> impl Iterator<Item = &Interferer<'_>> {
        self.tasks[..k].iter().chain(&self.tasks[k + 1..])
    }

    fn fits(&self, k: usize, r: Time, demand: &mut Demand) -> Result<Fit, Error> {
        let task = &self.tasks[k];
        let terms = |other| Ok(interference(other, r, due_work(other, task).value.into()));
        Ok(demand.of(self.own_terms[k]).plus_each(self.others(k), terms)?.at_most(task.m, r))
    }

    fn least_response(&self, k: usize) -> Result<Option<Time>, Error> {
        let task = &self.tasks[k];
        let search =
            WindowSearch::<Interferer> { task: task.profile, higher: &[], spare_work: Work(0) };
        search.least(task.response..=task.profile.deadline(), |r, demand| self.fits(k, r, demand))
    }

    /// For how many ticks each tick of `R_i` adds a tick to `R_k`.
    fn push(&self, i: usize, k: usize) -> Time {
        let other = &self.tasks[i];
        let task = &self.tasks[k];
        let term = interference(other, task.response, due_work(other, task));
        if i != k && term.slope >= other.m { term.length } else { Time(0) }
    }

    /// Tasks in a cycle can push each other up a tick a round. If one of them has yet to rise, and
    /// none is above what its demand needs, that goes on until the shortest push in the cycle ends.
    fn skip_creeping(&mut self, round: usize) -> Result<(), Error> {
        let count = self.tasks.len();
        let mut demand = Demand::default();
        let mut is_needed = Vec::new();
        let mut must_rise = Vec::new();
        for k in 0..count {
            let task = &self.tasks[k];
            let terms = |other| Ok(interference(other, task.response, due_work(other, task)));
            let demand = demand.of(self.own_terms[k]).plus_each(self.others(k), terms)?;
            is_needed.push(!matches!(demand.at_most(task.m, task.response - TICK), Fit::Yes));
            if !matches!(demand.at_most(task.m, task.response), Fit::Yes) {
                must_rise.push(k);
            }
        }
        let Some(&start) = must_rise.get(round % must_rise.len().max(1)) else { return Ok(()) };
        // Dijkstra's algorithm, for the cycle through `start` whose shortest push is longest.
        let mut widest: Vec<Time> = (0..count).map(|k| self.push(start, k)).collect();
        let mut open: Vec<usize> = (0..count).filter(|&k| is_needed[k] && k != start).collect();
        while let Some(next) =
            (0..open.len()).max_by_key(|&at| widest[open[at]]).map(|at| open.swap_remove(at))
        {
            for &k in open.iter().chain([&start]) {
                widest[k] = widest[k].max(widest[next].min(self.push(next, k)));
            }
        }
        let task = &mut self.tasks[start];
        task.response = (task.response + widest[start]).min(task.profile.deadline());
        Ok(())
    }

    fn failure(&self, k: usize) -> Verdict {
        let task = &self.tasks[k];
        let charged = |other| interference(other, task.profile.deadline(), due_work(other, task));
        let others = self.tasks.iter().enumerate().filter(|&(i, _)| i != k);
        let mut charged: Vec<_> =
            others.map(|(i, other)| (i, charged(other).value.ticks())).collect();
        charged.sort_by_key(|&(_, work)| Reverse(work));
        Verdict::failed(Some(k), Cause::Interference(charged))
    }
}
