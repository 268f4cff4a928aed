//! Schedules and exact worst cases of DAG task sets.
//!
//! This crate checks the analyses, so it shares no code with them.
//!
//! ```
//! use dagrta_model::{Dag, Processors, Task, Ticks};
//! use dagrta_simulator::{Response, Simulator};
//!
//! let dag = Dag::new([2, 2, 2].map(Ticks::new), [])?;
//! let task = Task::new("fan", dag, Ticks::new(5), Ticks::new(5))?;
//! let outcome = Simulator::new([&task], Processors::new(2)?).explore()?;
//! assert_eq!(outcome.responses(), [Response::Worst(Ticks::new(4))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod exact;
mod outcome;
mod run;
mod script;
mod search;
mod setup;
mod threads;
mod trace;

use dagrta_model::{Chain, NodeId, Pool, Processors, Scheduler, Task};

use crate::setup::{Setup, long_paths_first, ranks_of};

pub use error::Error;
pub use outcome::{Outcome, Response};
pub use run::data_flow::{Hop, Reaction};
pub use script::{Script, ScriptedJob};
pub use search::{Effort, MAX_SEARCHED_TASKS};
pub use trace::Trace;

/// Tasks on processors. It leaves out their [blocking](Task::blocking), which names no cause.
///
/// Everything that it returns names a task by its *rank*: 0 is the highest.
#[derive(Clone, Debug)]
pub struct Simulator<'a>(Setup<'a>);

impl<'a> Simulator<'a> {
    /// Takes the tasks from the highest priority down, under [`Scheduler::FixedPriority`].
    pub fn new(tasks: impl IntoIterator<Item = &'a Task>, processors: Processors) -> Self {
        Self::on_pools(tasks, vec![Pool::unnamed(processors)])
    }

    /// The same on pools. A trace numbers their processors one pool after another.
    pub fn on_pools(tasks: impl IntoIterator<Item = &'a Task>, pools: Vec<Pool>) -> Self {
        let tasks: Vec<_> = tasks.into_iter().collect();
        Self(Setup {
            levels: (0..tasks.len()).collect(),
            tasks,
            processors: pools.iter().map(|pool| pool.processors().get() as usize).sum(),
            pools,
            scheduler: Scheduler::FixedPriority,
            node_ranks: Vec::new(),
            steps: Vec::new(),
            chains: Vec::new(),
            traced_chain: None,
        })
    }

    /// The same, but the ready nodes of neighbours that have the same [`Task::priority`] run in any order.
    #[must_use]
    pub fn with_ties(mut self) -> Self {
        for rank in 1..self.0.tasks.len() {
            let priority = self.0.tasks[rank].priority();
            if priority.is_some() && priority == self.0.tasks[rank - 1].priority() {
                self.0.levels[rank] = self.0.levels[rank - 1];
            }
        }
        self
    }

    /// The same, whose random runs follow data along these chains. Their stages name tasks by rank. The
    /// trace shows the worst instance of the chain at the position `traced`, if there is one.
    #[must_use]
    pub fn with_chains(mut self, chains: Vec<Chain>, traced: Option<usize>) -> Self {
        self.0.chains = chains;
        self.0.traced_chain = traced;
        self
    }

    /// The same under another scheduler. Under EDF, the order of the tasks only breaks ties. Under
    /// the ranked scheduler, nodes have their task's own ranks, or else rank higher if the longest
    /// path through them is longer.
    #[must_use]
    pub fn with_scheduler(mut self, scheduler: Scheduler) -> Self {
        if scheduler.uses_ranks() {
            let ranks = |task: &&Task| match task.ranks() {
                Some(given) => given.to_vec(),
                None => ranks_of(task.dag(), &long_paths_first(task.dag())),
            };
            self.0.node_ranks = self.0.tasks.iter().map(ranks).collect();
        }
        let steps = |task: &&Task| threads::steps_of(task, &self.0.pools).unwrap_or_default();
        self.0.steps =
            self.0.tasks.iter().filter(|_| scheduler.runs_threads()).map(steps).collect();
        self.0.scheduler = scheduler;
        self
    }

    /// The same under the ranked scheduler. `order` gets each task with its rank, and lists its
    /// nodes from the highest rank down.
    #[must_use]
    pub fn with_node_order(mut self, order: impl Fn(usize, &Task) -> Vec<NodeId>) -> Self {
        let tasks = self.0.tasks.iter().enumerate();
        self.0.node_ranks =
            tasks.map(|(rank, task)| ranks_of(task.dag(), &order(rank, task))).collect();
        self.0.scheduler = Scheduler::Ranked;
        self.0.steps.clear();
        self
    }
}
