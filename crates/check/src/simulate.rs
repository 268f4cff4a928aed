//! Schedules a set, and reports the worst that was seen.

use dagrta_analysis::Priority;
use dagrta_model::{Processors, Scheduler};
use dagrta_simulator::{Outcome, Response};
use dagrta_words::{Argument, first_few, message};

use crate::simulation_test::{
    DEFAULT_SIMULATED_PERIODS, NOTHING_TO_SEARCH_WITH, Simulation, simulator,
};
use crate::{
    Answer, DecimalTime, Error, Finding, Method, Progress, Scheduling, Seen, Subject, TaskResult,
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
}

impl Trial {
    /// The default runs, under the default scheduler.
    pub fn on(processors: Processors) -> Self {
        let scheduler = Scheduler::default();
        let periods = DEFAULT_SIMULATED_PERIODS;
        Self { processors, scheduler, priority: None, runs: 100, periods, seed: 1, is_exact: false }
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
    /// The position in the set of each task that `outcome` names by rank.
    pub order: Vec<usize>,
    /// The worst response times, and a schedule with the worst of them.
    pub outcome: Outcome,
}

impl Subject {
    /// Runs the scheduler, or searches all its schedules.
    pub fn simulate(&self, trial: &Trial, progress: &Progress) -> Result<Simulated, Error> {
        let Trial { processors, scheduler, runs, periods, seed, is_exact, .. } = *trial;
        if self.set().processors() != Some(processors) {
            self.processors(Some(processors))?;
        }
        if scheduler.in_a_cluster().is_some() && !self.set().names_pools() {
            return Err(Error::Argument(message![
                "the set names no clusters; analyze it with ",
                Argument::Analysis.with(scheduler),
                " and ",
                Argument::Save.with("FILE.yaml"),
                ", and simulate that file"
            ]));
        }
        let test = Simulation {
            name: "simulation",
            scheduler: scheduler.in_a_cluster().unwrap_or(scheduler),
            periods,
        };
        let method = Method { test: std::sync::Arc::new(test), named_priority: None }
            .or_in_order(trial.priority);
        if method.priority() == Priority::Search {
            return Err(Error::usage(NOTHING_TO_SEARCH_WITH));
        }
        let mut answer = Answer::new(self, std::slice::from_ref(&method), Some(processors))?;
        let (order, simulator) = simulator(self.set(), processors, scheduler, method.priority())?;
        let horizon = simulator.horizon(periods);
        let outcome = if is_exact {
            simulator.explore().map_err(with_way_out)?
        } else {
            progress.begin(0, u64::from(runs) + 1);
            let go_on = || {
                progress.advance();
                progress.check().is_ok()
            };
            simulator.sample_while(horizon, runs, seed, &go_on)?
        };
        progress.check()?;
        let responses = || order.iter().copied().zip(outcome.responses().iter().copied());
        let misses = responses()
            .filter(|&(task, response)| response.exceeds(self.set().tasks()[task].deadline()));
        let missing: Vec<_> = misses.map(|(task, _)| task).collect();
        let names = first_few(missing.iter().map(|&task| self.quoted(task)), 12, ", ");
        let result = |(task, response): (usize, Response)| TaskResult {
            seen: Some(seen(response)),
            ..TaskResult::new(self, task, response.time())
        };
        let priority = scheduler.uses_priorities().then(|| method.priority());
        let finding = Finding {
            analysis: if is_exact { "exact" } else { "simulation" }.into(),
            priority: priority.map(Priority::name),
            scheduling: Scheduling::new(scheduler, priority),
            uncovered: None,
            covers_only_one_processor: false,
            scheduler: scheduler.name(),
            safe: is_exact && self.loaded().finer_tick().is_none(),
            schedulable: missing.is_empty(),
            processors: Some(processors.get()),
            deadlines_cut: false,
            outside_model: false,
            cause: missing.first().map(|_| format!("A deadline is missed by {names}")),
            error: None,
            failing_task: missing.first().map(|&task| self.name(task).into()),
            tasks: responses().map(result).collect(),
            breakdown: None,
        };
        answer.results.push(finding);
        if is_exact && self.loaded().finer_tick().is_some() {
            let caveat = format!(
                "all events fall on whole ticks of {}; a finer clock has more schedules, so this is no proof unless --tick states that one",
                answer.tick
            );
            answer.assumptions.insert(0, caveat);
        }
        answer.schedulable = missing.is_empty();
        Ok(Simulated { answer, horizon: self.time(horizon), order, outcome })
    }
}

fn with_way_out(cause: dagrta_simulator::Error) -> Error {
    let is_too_large = matches!(cause, dagrta_simulator::Error::TooLarge { .. });
    let message = message![format!("{cause}; leave out "), Argument::Exact, " to try random runs"];
    Error::Argument(if is_too_large {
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
