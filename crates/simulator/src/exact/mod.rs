//! Exact worst cases of tiny sets, over every release pattern, execution time and choice of nodes.
//!
//! Lower tasks never affect higher ones. So the search builds the graph of all states of the tasks
//! above a task (`layer`), finds the longest that one of its jobs (`job`) can last from any of
//! those states (`longest`), and then adds the task to the graph.

mod job;
mod layer;
mod longest;
mod witness;

use dagrta_model::Ticks;
use rustc_hash::FxBuildHasher;

use self::job::JobGraph;
use self::layer::Layer;
use self::longest::{FOREVER, Longest};
use crate::outcome::critical_task;
use crate::{Error, Outcome, Response, Simulator};

const MAX_NODES: usize = 64;
const MAX_JOB_STATES: usize = 2_000_000;
const MAX_STATES: usize = 20_000_000;

/// Numbers its members in the order in which they were added.
type Numbered<T> = indexmap::IndexSet<T, FxBuildHasher>;

fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::TooLarge { what, limit }) }
}

impl Simulator<'_> {
    /// The exact worst response times.
    ///
    /// Refuses a DAG of more than 64 nodes or 2 million states, and a set of more than 20 million
    /// states or transitions. States multiply with each task, and with each tick of its times.
    pub fn explore(&self) -> Result<Outcome, Error> {
        let last = self.tasks.len().checked_sub(1).ok_or(Error::NoTasks)?;
        for task in &self.tasks {
            within(task.dag().node_count(), MAX_NODES, "nodes in a DAG")?;
            within(task.dag().work().get() as usize, MAX_JOB_STATES, "states of one job")?;
        }
        let mut responses = vec![Response::Unexplored; self.tasks.len()];
        let mut layers = vec![Layer::idle(self.processors)];
        let mut jobs = Vec::new();
        let mut critical = None;
        for (rank, task) in self.tasks.iter().enumerate() {
            jobs.push(JobGraph::new(task.dag(), self.processors)?);
            let longest = Longest::new(&layers[rank], &jobs[rank])?;
            let time = Ticks::new(longest.worst_start(&jobs[rank]).ticks.into());
            responses[rank] = match time {
                _ if time.get() == u64::from(FOREVER) => Response::Starved,
                _ if time > task.period() => Response::Overrun(time),
                _ => Response::Worst(time),
            };
            if critical_task(&self.tasks, &responses) == rank {
                critical = Some((rank, longest));
            }
            if rank == last || responses[rank] != Response::Worst(time) {
                break;
            }
            layers.push(layers[rank].with_task(&jobs[rank], task.period().get())?);
        }
        let (rank, longest) = critical.ok_or(Error::NoTasks)?;
        let deadline = self.tasks[rank].deadline().get();
        let trace = witness::replay(&layers[..=rank], &jobs[..=rank], &longest, deadline);
        Ok(Outcome { responses, critical_task: rank, trace })
    }
}
