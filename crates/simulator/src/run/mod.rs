//! Runs of the scheduler: the synchronous one, and seeded random ones.

pub(crate) mod data_flow;
mod dispatcher;
mod events;
mod jobs;
mod locks;
pub(crate) mod scenario;

use dagrta_model::{Stage, Ticks};

use self::events::Run;
use self::scenario::Scenario;
use crate::outcome::{critical_task, in_ticks, tightest};
use crate::trace::{Recorder, Seen};
use crate::{Error, Outcome, Reaction, Response, Simulator};

/// Nodes in a run beyond each task's first job, per period asked for.
const NODES_PER_PERIOD: u128 = 50_000;

impl Simulator<'_> {
    /// `periods` times the longest period, halved until the jobs after each task's first have at
    /// most `periods` × 50,000 nodes, and longer by the last offset and the periods along a chain.
    /// One huge period thus cannot make a run endless.
    pub fn horizon(&self, periods: u16) -> Ticks {
        self.horizon_within(periods, NODES_PER_PERIOD)
    }

    /// The same for a run that is made only once, and so may go on to the longest deadline with 40 times as many nodes.
    pub fn horizon_of_one_run(&self, periods: u16) -> Ticks {
        let longest = self.0.tasks.iter().map(|task| task.job_deadline()).max().unwrap_or_default();
        self.horizon(periods).max(longest.min(self.horizon_within(periods, 40 * NODES_PER_PERIOD)))
    }

    fn horizon_within(&self, periods: u16, nodes_per_period: u128) -> Ticks {
        let longest = self.0.tasks.iter().map(|task| task.period().get()).max().unwrap_or(0);
        let later_nodes = |horizon: u64| -> u128 {
            let later_jobs = |period: Ticks| u128::from(horizon.saturating_sub(1) / period.get());
            self.0
                .tasks
                .iter()
                .map(|task| later_jobs(task.period()) * task.dag().node_count() as u128)
                .sum()
        };
        let last_offset =
            self.0.tasks.iter().filter_map(|task| task.cadence().offset).max().unwrap_or_default();
        let gaps = |path: &Vec<Stage>| {
            path.iter().filter_map(|stage| self.0.tasks.get(stage.task)).fold(0_u64, |sum, task| {
                sum.saturating_add(2 * task.max_period().max(task.job_deadline()).get())
            })
        };
        let longest_chain =
            self.0.chains.iter().flat_map(|chain| &chain.paths).map(gaps).max().unwrap_or(0);
        let mut horizon = (longest * u64::from(periods))
            .saturating_add(last_offset.get())
            .saturating_add(longest_chain);
        while later_nodes(horizon) > nodes_per_period * u128::from(periods) {
            horizon /= 2;
        }
        Ticks::new(horizon)
    }

    pub(crate) fn unseen(&self) -> Seen {
        Seen {
            worst: vec![0; self.0.tasks.len()],
            of_nodes: Vec::new(),
            reactions: Vec::new(),
            has_missed: false,
            recorder: None,
        }
    }

    pub(crate) fn run(
        &self,
        scenario: Scenario,
        horizon: Ticks,
        seen: Seen,
        go_on: fn(&Seen) -> bool,
    ) -> Result<Seen, Error> {
        let mut run = Run::new(&self.0, scenario, horizon.get(), seen)?;
        while go_on(&run.seen) && run.step()? {}
        Ok(run.into_seen())
    }

    /// The worst of the synchronous run and `random_runs` others, which vary offsets, late
    /// releases, execution times, jitter, delays, branches and the order of nodes. Releases stop at `horizon`.
    pub fn sample(&self, horizon: Ticks, random_runs: u32, seed: u64) -> Result<Outcome, Error> {
        self.sample_while(horizon, random_runs, seed, &|| true)
    }

    /// As [`sample`](Self::sample), but asks `go_on` after each run, and stops early if it says no.
    pub fn sample_while(
        &self,
        horizon: Ticks,
        random_runs: u32,
        seed: u64,
        go_on: &dyn Fn() -> bool,
    ) -> Result<Outcome, Error> {
        let scenario = |number| Scenario::numbered(seed, number);
        Ok(self.worst_of(horizon, random_runs, &scenario, go_on)?.0)
    }

    /// Over the scenarios of the numbers up to `last`. It also returns the number of the one that is traced.
    pub(crate) fn worst_of(
        &self,
        horizon: Ticks,
        last: u32,
        scenario: &dyn Fn(u32) -> Scenario,
        go_on: &dyn Fn() -> bool,
    ) -> Result<(Outcome, u32), Error> {
        if self.0.tasks.is_empty() {
            return Err(Error::NoTasks);
        }
        let nodes = || self.0.tasks.iter().map(|task| vec![0; task.dag().node_count()]).collect();
        let run = |number, recorder| {
            self.run(
                scenario(number),
                horizon,
                Seen { of_nodes: nodes(), recorder, ..self.unseen() },
                |_| true,
            )
        };
        // By rank: each worst time with the number of its run, for the job and then for each node.
        let mut worst: Vec<_> =
            self.0.tasks.iter().map(|task| vec![(0, 0); 1 + task.dag().node_count()]).collect();
        let mut reactions: Vec<Option<(Reaction, u32)>> = vec![None; self.0.chains.len()];
        for number in 0..=last {
            let seen = run(number, None)?;
            for ((worst, of_job), of_nodes) in worst.iter_mut().zip(seen.worst).zip(seen.of_nodes) {
                for (worst, time) in worst
                    .iter_mut()
                    .zip([of_job].into_iter().chain(of_nodes))
                    .filter(|(worst, time)| *time > worst.0)
                {
                    *worst = (time, number);
                }
            }
            for (worst, seen) in reactions.iter_mut().zip(seen.reactions) {
                if let Some(seen) = seen.filter(|seen| {
                    worst.as_ref().is_none_or(|(worst, _)| seen.latency > worst.latency)
                }) {
                    *worst = Some((seen, number));
                }
            }
            if !go_on() {
                break;
            }
        }
        let responses: Vec<_> =
            worst.iter().map(|worst| Response::Worst(Ticks::new(worst[0].0))).collect();
        let of_nodes: Vec<Vec<_>> =
            worst.iter().map(|worst| worst[1..].iter().map(|&(time, _)| time).collect()).collect();
        let rank = critical_task(&self.0.tasks, &responses, &of_nodes);
        let (_, _, node) = tightest(self.0.tasks[rank], worst[rank][0].0, &of_nodes[rank]);
        // Repeating the one run that matters is cheaper than recording them all.
        let of_chain =
            self.0.traced_chain.and_then(|chain| Some(reactions.get(chain)?.as_ref()?.1));
        let traced = of_chain.unwrap_or(worst[rank][node.map_or(0, |node| 1 + node.index())].1);
        let recorded = run(traced, Some(Recorder::default()))?;
        let outcome = Outcome {
            reactions: reactions.into_iter().map(|worst| Some(worst?.0)).collect(),
            responses,
            node_responses: in_ticks(of_nodes),
            critical_task: rank,
            trace: recorded.recorder.unwrap_or_default().into_trace(&self.0),
        };
        Ok((outcome, traced))
    }
}
