//! Schedules a set, and reports the worst that was seen.

pub(crate) mod search;

use dagrta_analysis::{Priority, System};
use dagrta_model::{Processors, Scheduler, Ticks};
use dagrta_plumbing::{Argument, first_few, message, quoted};
use dagrta_simulator::{Outcome, Reaction, Response};

use crate::judging::chains::Timeline;

use crate::{
    Answer, Catalog, ChainResult, DecimalTime, Error, Factor, Finding, Method, Progress, Question,
    Scheduling, Seen, Subject, TaskResult,
};
use dagrta_catalog::simulation::{
    DEFAULT_RUNS, DEFAULT_SIMULATED_PERIODS, NOTHING_TO_SEARCH_WITH, Simulation, missed_deadline,
    simulator, unproved,
};

/// What to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// `m`. For a set with several pools, it is their total.
    pub processors: Processors,
    /// Any but the federated one. A clustered one takes the set's pools as its clusters.
    pub scheduler: Scheduler,
    /// The order, if one was named.
    pub priority: Option<Priority>,
    /// Random runs, besides the synchronous one at full WCETs.
    pub runs: u32,
    /// The length of a run, in longest periods.
    pub periods: u16,
    /// The seed of the random runs.
    pub seed: u64,
    /// Searches every possible schedule instead.
    pub is_exact: bool,
    /// Makes a directed search in place of the random runs, with this times the default effort.
    pub search: Option<Factor>,
    /// The position of the chain whose worst instance the schedule is to show.
    pub traced_chain: Option<usize>,
}

impl Trial {
    /// The default runs, under the default scheduler.
    pub fn on(processors: Processors) -> Self {
        let scheduler = Scheduler::default();
        let periods = DEFAULT_SIMULATED_PERIODS;
        Self {
            processors,
            scheduler,
            priority: None,
            runs: DEFAULT_RUNS,
            periods,
            seed: 1,
            is_exact: false,
            search: None,
            traced_chain: None,
        }
    }
}

/// The answer of a simulation, and the schedule behind it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// It has one result.
    pub answer: Answer,
    /// When releases stopped. The exact search has no such end.
    pub horizon: DecimalTime,
    /// The random runs that count. There are none if only one run could be long enough.
    pub runs: u32,
    /// The position in the set of each task that `outcome` names by rank.
    pub order: Vec<usize>,
    /// The worst response times, and a schedule with the worst of them.
    pub outcome: Outcome,
    /// Whether the set has blocking, or deadlines on chains, that went unchecked.
    pub is_partial: bool,
}

impl Subject {
    /// The default runs, under the scheduler and in the order that the flags name, or else the files.
    pub fn trial(
        &self,
        processors: Option<Processors>,
        priority: Option<Priority>,
        catalog: &Catalog,
    ) -> Result<Trial, Error> {
        let question = Question { processors, ..Question::default() };
        let plan = self.plan(&question.plan(catalog)?, &question, catalog)?;
        let mut trial = Trial::on(self.needed_processors(processors)?);
        trial.scheduler = plan.scheduler().unwrap_or_default();
        trial.priority =
            priority.or(plan.stated_order().filter(|&order| order != Priority::Search));
        Ok(trial)
    }

    /// Runs the scheduler, or searches all its schedules.
    pub fn simulate(&self, trial: &Trial, progress: &Progress) -> Result<Simulated, Error> {
        self.simulate_counting(trial, progress, progress)
    }

    /// For runs within other work, which keeps its own count. They still heed a stop.
    pub(crate) fn simulate_uncounted(
        &self,
        trial: &Trial,
        progress: &Progress,
    ) -> Result<Simulated, Error> {
        self.simulate_counting(trial, progress, &Progress::default())
    }

    fn simulate_counting(
        &self,
        trial: &Trial,
        progress: &Progress,
        count: &Progress,
    ) -> Result<Simulated, Error> {
        let Trial { processors, scheduler, runs, periods, seed, is_exact, .. } = *trial;
        if self.set().processors() != Some(processors) {
            self.processors(Some(processors))?;
        }
        if scheduler.is_clustered() && !self.set().names_pools() {
            return Err(Error::Usage(message![
                "the set names no clusters; analyze it with ",
                Argument::Analysis.with(scheduler),
                " and ",
                Argument::Save.with("FILE.yaml"),
                ", and simulate that file"
            ]));
        }
        let test = Simulation { name: "simulation", scheduler, periods, searches: false };
        let method = Method::new(std::sync::Arc::new(test)).or_in_order(trial.priority);
        if method.priority() == Priority::Search {
            return Err(Error::usage(NOTHING_TO_SEARCH_WITH));
        }
        let mut answer = Answer::new(self, std::slice::from_ref(&method), Some(processors))?;
        let (order, simulator) = simulator(self.set(), processors, scheduler, method.priority())?;
        let simulator = simulator.with_chains(self.chains_by_rank(&order), trial.traced_chain);
        let mut horizon = simulator.horizon(periods);
        let mut scenario = Vec::new();
        let search = trial.search.filter(|_| !is_exact && simulator.can_search());
        if trial.search.is_some() && search.is_none() {
            let instead =
                if is_exact { "the exact search was made" } else { "random runs were made" };
            answer
                .caveats
                .warnings
                .push(format!("{}; {instead} instead", dagrta_simulator::Error::NotSearched));
        }
        let mut outcome = if let Some(factor) = search {
            let system = progress.watch(System::new(self.set(), processors));
            let mut victims = unproved(&system, scheduler, method.priority(), &order)?;
            if victims.is_empty() {
                victims.extend(0..order.len());
            }
            let (outcome, script) = search::worst_found(
                &simulator,
                &victims,
                search::effort(factor, seed),
                horizon,
                &|| progress.check().is_ok(),
            )?;
            scenario = self.scenario(&script, &order);
            outcome
        } else if is_exact {
            simulator.explore().map_err(with_way_out)?
        } else {
            count.begin(0, u64::from(runs) + 1);
            let go_on = || {
                count.advance();
                progress.check().is_ok()
            };
            match simulator.sample_while(horizon, runs, seed, &go_on) {
                Err(dagrta_simulator::Error::EarlyStart { task, node, .. }) => {
                    return Err(Error::usage(format!(
                        "the threads do not keep the graph: in a run, {} starts before its inputs have come",
                        self.job_or_node(order[task], Some(node))
                    )));
                }
                outcome => outcome?,
            }
        };
        progress.check()?;

        // Where releases were cut short, a long job has had the processors to itself for its end.
        let tasks = self.set().tasks();
        let ranks = || order.iter().copied().enumerate();
        let outlasting = |outcome: &Outcome, horizon: Ticks| {
            ranks().find(|&(rank, task)| {
                horizon < tasks[task].job_deadline().min(tasks[task].period())
                    && outcome.responses()[rank].exceeds(horizon)
            })
        };
        let has_miss =
            ranks().any(|(rank, task)| missed_deadline(&tasks[task], &outcome, rank).is_some());
        let mut runs = runs;
        if !is_exact && !has_miss && outlasting(&outcome, horizon).is_some() {
            (horizon, runs) = (simulator.horizon_of_one_run(periods), 0);
            outcome = simulator.sample(horizon, runs, seed)?;
            scenario.clear();
        }
        let unseen = outlasting(&outcome, horizon).filter(|_| !is_exact).map(|(_, task)| task);
        let missing: Vec<_> = ranks()
            .filter_map(|(rank, task)| {
                Some((task, missed_deadline(&tasks[task], &outcome, rank)?.node))
            })
            .collect();
        let timeline =
            |reaction: &Option<Reaction>| Some(Timeline::of_reaction(reaction.as_ref()?, &order));
        let latencies: Vec<_> = outcome.reactions().iter().map(timeline).collect();
        let late_chains = self.chains().iter().zip(&latencies).filter(|(chain, latency)| {
            chain
                .deadline
                .zip(latency.as_ref())
                .is_some_and(|(deadline, latency)| latency.total() > deadline)
        });
        let mut late: Vec<_> =
            missing.iter().map(|&(task, node)| self.job_or_node(task, node)).collect();
        late.extend(late_chains.map(|(chain, _)| format!("the chain {}", quoted(&chain.name))));
        let is_met = late.is_empty();

        let ignores_offsets = is_exact && tasks.iter().any(|task| task.cadence().offset.is_some());
        let opening = if ignores_offsets { "If the offsets are ignored, a" } else { "A" };
        let cause = (!is_met)
            .then(|| format!("{opening} deadline is missed by {}", first_few(late, 12, ", ")));
        let has_blocking = tasks.iter().any(|task| task.blocking() > Ticks::ZERO);
        let is_partial = has_blocking || is_exact && self.has_chain_deadlines();
        let omissions = [
            (
                has_blocking,
                "no task is held up by its `blocking`, which names no cause and so cannot be simulated",
            ),
            (
                is_exact && !self.chains().is_empty(),
                "the chains keep their deadlines; the exact search follows no data",
            ),
            (
                ignores_offsets,
                "jobs may arrive at any offsets, so a miss need not occur with those of the files",
            ),
        ];
        omissions
            .into_iter()
            .filter(|&(holds, _)| holds)
            .for_each(|(_, text)| answer.caveats.assume(text));
        if is_met {
            answer.caveats = self.caveats_of_proof(answer.caveats, &method)?;
            answer.caveats.open.extend(unseen.map(|task| {
                format!("releases stopped before the first job of {} had ended, as the others have too many jobs; give more --periods", self.quoted(task))
            }));
        }

        let result = |(rank, task): (usize, usize)| {
            let response = outcome.responses()[rank];
            let of_nodes = outcome.node_responses().get(rank).filter(|_| response.time().is_some());
            TaskResult {
                seen: Some(seen(response)),
                ..TaskResult::new(self, task, response.time(), of_nodes.map_or(&[], Vec::as_slice))
            }
        };
        let priority = scheduler.uses_priorities().then(|| method.priority());
        let finding = Finding {
            analysis: if is_exact { "exact" } else { "simulation" }.into(),
            priority: priority.map(Priority::name),
            scheduling: Scheduling::new(scheduler, priority),
            uncovered: None,
            covers_only_one_processor: false,
            scheduler: scheduler.name(),
            safe: is_exact && !is_partial && self.loaded().finer_tick().is_none(),
            schedulable: is_met,
            is_accepted: is_met,
            processors: Some(processors.get()),
            deadlines_cut: false,
            outside_model: false,
            cause,
            error: None,
            failing_task: missing.first().map(|&(task, _)| self.name(task).into()),
            tasks: ranks().map(result).collect(),
            scenario,
            threads: Vec::new(),
            chains: ChainResult::all_of(self, &latencies),
            breakdown: None,
        };
        answer.outcome = match is_met {
            true if finding.safe => crate::Outcome::Proved,
            false if !ignores_offsets => crate::Outcome::CanMiss,
            _ => crate::Outcome::Undecided,
        };
        answer.results.push(finding);
        if is_exact && self.loaded().finer_tick().is_some() {
            let caveat = format!(
                "all events fall on whole ticks of {}; a finer clock has more schedules, so this is no proof unless --tick states that one",
                answer.tick
            );
            answer.caveats.assume(caveat);
        }
        answer.schedulable = is_met;
        answer.heed_what_is_open();
        Ok(Simulated { answer, horizon: self.time(horizon), runs, order, outcome, is_partial })
    }
}

fn with_way_out(cause: dagrta_simulator::Error) -> Error {
    let is_too_large = matches!(cause, dagrta_simulator::Error::TooLarge { .. });
    let message = message![format!("{cause}; leave out "), Argument::Exact, " to try random runs"];
    Error::Usage(if is_too_large {
        message![message, ", or give a coarser ", Argument::Tick]
    } else {
        message
    })
}

fn seen(response: Response) -> Seen {
    match response {
        Response::Worst(_) => Seen::Worst,
        Response::Overrun(_) => Seen::AtLeast,
        Response::Starved => Seen::Unbounded,
        _ => Seen::NotExplored,
    }
}
