//! The synchronous run as a test. Its yes is no proof, but no proof can accept more sets.

use std::ops::RangeInclusive;

use dagrta_analysis::{
    About, DeadlineModel, Error, MachineModel, Priority, Standing, System, TESTS, Test, Verdict,
};
use dagrta_model::{NodeId, Processors, Scheduler, Task, TaskSet, Ticks};
use dagrta_simulator::{Effort, Outcome, Simulator};

/// The lengths that a simulated run may have, in longest periods.
pub const SIMULATED_PERIODS: RangeInclusive<u64> = 1..=1_000;
/// The length of a simulated run, unless another is asked for.
pub const DEFAULT_SIMULATED_PERIODS: u16 = 5;

/// The random runs of a simulation, unless more or fewer are asked for.
pub const DEFAULT_RUNS: u32 = 100;

/// Why a simulation refuses [`Priority::Search`].
pub const NOTHING_TO_SEARCH_WITH: &str = "a simulation cannot take the order `search`, \
    which needs an analysis; use dm, rm, slack or given";

/// Each name and scheduler, and whether it searches.
pub(crate) const SIMULATIONS: [(&str, Scheduler, bool); 5] = [
    ("simulation", Scheduler::FixedPriority, false),
    ("simulation-ranked", Scheduler::Ranked, false),
    ("simulation-edf", Scheduler::Edf, false),
    ("simulation-non-preemptive", Scheduler::NonPreemptive, false),
    ("simulation-search", Scheduler::FixedPriority, true),
];

/// A simulation as a test.
pub struct Simulation {
    /// As `--analysis` has it.
    pub name: &'static str,
    /// The one that it runs.
    pub scheduler: Scheduler,
    /// The length of a run, in longest periods.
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
            let victims = unproved(system, self.scheduler, priority, &order)?;
            let mut effort = Effort::new(Effort::STEPS, 1);
            effort.stops_at_miss = true;
            let scripts = simulator.search(&victims, effort, &|| true).map_err(failure)?;
            misses =
                !scripts.is_empty() && has_miss(simulator.replay(&scripts).map_err(failure)?.0);
        }
        let mut verdict = Verdict::new(!misses);
        verdict.arrangement.order = order;
        verdict.arrangement.keeps_ties = priority == Priority::Given;
        Ok(verdict)
    }
}

/// The simulator, and the position in the set of each of its tasks.
pub fn simulator(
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
    Ok((order, simulator.with_scheduler(scheduler)))
}

/// A deadline that was missed.
pub struct Late {
    /// The node that it binds, unless it is that of the job.
    pub node: Option<NodeId>,
    /// `None` if the job can wait for ever.
    pub time: Option<Ticks>,
}

/// For the task of this rank.
pub fn missed_deadline(task: &Task, outcome: &Outcome, rank: usize) -> Option<Late> {
    let response = outcome.responses()[rank];
    if response.exceeds(task.job_deadline()) {
        return Some(Late { node: None, time: response.time() });
    }
    let mut of_nodes = task.dag().nodes().zip(outcome.node_responses().get(rank)?);
    let (node, &time) = of_nodes
        .find(|&(node, &time)| task.node_deadline(node).is_some_and(|deadline| time > deadline))?;
    Some(Late { node: Some(node), time: Some(time) })
}

/// The ranks of the tasks that the scheduler's tightest test does not prove.
pub fn unproved(
    system: &System,
    scheduler: Scheduler,
    priority: Priority,
    order: &[usize],
) -> Result<Vec<usize>, Error> {
    let is_tightest =
        |test: &&&dyn Test| test.about().is_tightest && test.about().scheduler == scheduler;
    let tightest = TESTS.iter().find(is_tightest);
    let bounds = match tightest.map_or(Ok(Verdict::new(false)), |test| system.test(*test, priority))
    {
        Err(Error::Overflow(_)) => Vec::new(),
        verdict => verdict?.bounds,
    };
    Ok((0..order.len())
        .filter(|&rank| bounds.get(order[rank]).is_none_or(Option::is_none))
        .collect())
}
