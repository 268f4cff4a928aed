//! The synchronous run as a test. Its yes is no proof, but no proof can accept more sets.

use std::ops::RangeInclusive;

use dagrta_analysis::{
    About, DeadlineModel, Error, MachineModel, Priority, Standing, System, Test, Verdict,
};
use dagrta_model::{Processors, Scheduler, TaskSet};
use dagrta_simulator::{Outcome, Simulator};

use crate::Factor;
use crate::search::{self, missed_deadline};

/// The lengths that a simulated run may have, in longest periods.
pub const SIMULATED_PERIODS: RangeInclusive<u64> = 1..=1_000;
/// The length of a simulated run, unless another is asked for.
pub const DEFAULT_SIMULATED_PERIODS: u16 = 5;

pub(crate) const DEFAULT_RUNS: u32 = 100;

pub(crate) const NOTHING_TO_SEARCH_WITH: &str = "a simulation cannot take the order `search`, \
    which needs an analysis; use dm, rm, slack or given";

/// Each name and scheduler, and whether it searches.
pub(crate) const SIMULATIONS: [(&str, Scheduler, bool); 5] = [
    ("simulation", Scheduler::FixedPriority, false),
    ("simulation-ranked", Scheduler::Ranked, false),
    ("simulation-edf", Scheduler::Edf, false),
    ("simulation-non-preemptive", Scheduler::NonPreemptive, false),
    ("simulation-search", Scheduler::FixedPriority, true),
];

pub(crate) struct Simulation {
    pub name: &'static str,
    pub scheduler: Scheduler,
    pub periods: u16,
    /// Whether a directed search follows a run without a miss.
    pub searches: bool,
}

impl Test for Simulation {
    fn about(&self) -> About<'_> {
        let mut about = About::new(self.name, self.scheduler, Standing::Observation);
        about.label = if self.searches { "Directed search" } else { "Simulation" };
        about.deadlines = DeadlineModel::Any;
        about.machines = MachineModel::Any;
        about.covers_sharing = true;
        about.is_costly = self.searches;
        about
    }

    fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
        let (order, simulator) =
            simulator(system.set(), system.processors(), self.scheduler, priority)?;
        let failure = |cause: dagrta_simulator::Error| Error::Other(cause.to_string());
        let horizon = simulator.horizon(self.periods);
        let mut misses = simulator
            .synchronous_run_misses(simulator.horizon_of_one_run(self.periods))
            .map_err(failure)?;
        let has_miss = |outcome: Outcome| {
            let tasks = order.iter().map(|&task| &system.set().tasks()[task]);
            tasks.enumerate().any(|(rank, task)| missed_deadline(task, &outcome, rank).is_some())
        };
        if self.searches && !misses && !simulator.can_search() {
            misses = has_miss(simulator.sample(horizon, DEFAULT_RUNS, 1).map_err(failure)?);
        } else if self.searches && !misses {
            let victims = search::unproved(system, self.scheduler, priority, &order)?;
            let mut effort = search::effort(Factor::ONE, 1);
            effort.stops_at_miss = true;
            let scripts = simulator.search(&victims, effort, &|| true).map_err(failure)?;
            misses =
                !scripts.is_empty() && has_miss(simulator.replay(&scripts).map_err(failure)?.0);
        }
        let mut verdict = Verdict::new(!misses);
        verdict.order = order;
        verdict.keeps_ties = priority == Priority::Given;
        Ok(verdict)
    }
}

/// The simulator, and the position in the set of each of its tasks.
pub(crate) fn simulator(
    set: &TaskSet,
    processors: Processors,
    scheduler: Scheduler,
    priority: Priority,
) -> Result<(Vec<usize>, Simulator<'_>), Error> {
    // Without priorities, the order only breaks ties.
    let priority = if scheduler.uses_priorities() { priority } else { Priority::Dm };
    let order = priority.order(set).ok_or_else(|| Error::Other(NOTHING_TO_SEARCH_WITH.into()))?;
    let simulator =
        Simulator::on_pools(order.iter().map(|&task| &set.tasks()[task]), set.pools_on(processors));
    let simulator = if priority == Priority::Given && set.first_tie().is_some() {
        simulator.with_ties()
    } else {
        simulator
    };
    Ok((order, simulator.with_scheduler(scheduler.in_a_cluster().unwrap_or(scheduler))))
}
