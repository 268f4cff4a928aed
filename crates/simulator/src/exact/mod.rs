//! Exact worst cases of tiny sets, over every release pattern, execution time and choice of nodes.
//!
//! Lower tasks never affect higher ones. So the search builds the graph of all states of the tasks
//! above a task (`layer`), finds the longest that one of its jobs (`job`, `queue`) can last from any of
//! those states (`longest`), and then adds the task to the graph.

mod job;
mod joint;
mod layer;
pub(crate) mod limits;
mod longest;
mod queue;
mod witness;

use dagrta_model::Ticks;

use self::layer::Layer;
use self::limits::{MAX_JOB_STATES, MAX_NODES, within};
use self::longest::{FOREVER, Longest};
use self::queue::Queue;
use crate::outcome::critical_task;
use crate::setup::Setup;
use crate::{Error, Outcome, Response, Simulator};

/// Following the nodes takes a walk through the states of all tasks at once.
const STATES_FOR_NODES: usize = 100_000;

impl Simulator<'_> {
    /// As [`explore`](Self::explore), and it follows the nodes of a plain set too, if that is tiny.
    pub fn explore_with_nodes(&self) -> Result<Outcome, Error> {
        let mut outcome = self.explore()?;
        if self.0.is_plain()
            && self.0.scheduler.preempts()
            && let Ok(joint) = joint::explore(&self.0, STATES_FOR_NODES)
        {
            outcome.node_responses = joint.node_responses;
        }
        Ok(outcome)
    }

    /// The exact worst response times.
    ///
    /// Refuses a DAG of more than 64 nodes or 2 million states, and a set of more than 20 million
    /// states or transitions. States multiply with each task, and with each tick of its times.
    /// Without preemption, or for a set that is not plain, it takes 8 tasks and 4 million states.
    pub fn explore(&self) -> Result<Outcome, Error> {
        let Setup { ref tasks, processors, scheduler, ref node_ranks, .. } = self.0;
        if !self.0.has_fixed_priorities() {
            return Err(Error::NotExplored(scheduler));
        }
        for task in tasks {
            if task.dag().sections().iter().any(|section| task.dag().spins(section)) {
                return Err(Error::SpinLocksNotExplored);
            }
            within(task.dag().node_count(), MAX_NODES, "nodes in a DAG")?;
            within(task.dag().work().get() as usize, MAX_JOB_STATES, "states of one job")?;
        }
        if !scheduler.preempts() || !self.0.is_plain() {
            return joint::explore(&self.0, joint::MAX_STATES);
        }
        let mut responses = vec![Response::Unexplored; tasks.len()];
        let mut layers = vec![Layer::idle(processors)];
        let mut queues = Vec::new();
        let mut critical = None;
        for (rank, task) in tasks.iter().enumerate() {
            let ranks = scheduler.uses_ranks().then(|| &node_ranks[rank][..]);
            queues.push(Queue::new(task, processors, ranks)?);
            let queue = &queues[rank];
            let period = task.period().get();
            let longest = Longest::new(&layers[rank], queue)?;
            // A job that can find earlier ones pending needs the states of its own task too.
            if queue.holds_several_jobs() {
                layers.push(layers[rank].with_task(queue, period)?);
            }
            let start = longest.worst_start(queue, layers.get(rank + 1));
            let time = Ticks::new(start.ticks.into());
            responses[rank] = match time {
                _ if start.ticks == FOREVER => Response::Starved,
                _ if time > task.period().max(task.deadline()) => Response::Overrun(time),
                _ => Response::Worst(time),
            };
            if critical_task(tasks, &responses, &[]) == rank {
                critical = Some((rank, longest, start));
            }
            if rank + 1 == tasks.len() || responses[rank] != Response::Worst(time) {
                break;
            }
            if !queue.holds_several_jobs() {
                layers.push(layers[rank].with_task(queue, period)?);
            }
        }
        let (rank, longest, start) = critical.ok_or(Error::NoTasks)?;
        let recorder = witness::replay(
            &layers,
            &queues[..=rank],
            &longest,
            &start,
            tasks[rank].deadline().get(),
        );
        Ok(Outcome {
            reactions: Vec::new(),
            responses,
            node_responses: vec![Vec::new(); tasks.len()],
            critical_task: rank,
            trace: recorder.into_trace(&self.0),
        })
    }
}
