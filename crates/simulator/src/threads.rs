//! The threads of a set, node by node. A step waits for its timer and for its thread, and for no edge.

use dagrta_model::{NodeId, Pool, Task, Ticks};

use crate::Error;

/// A node with work, as a step of its thread.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timed {
    pub core: usize,
    pub priority: u32,
    pub release: u64,
    pub due: u64,
    pub is_first: bool,
    /// The step after it. For the last one, that is the first of the next job.
    pub next: NodeId,
    pub is_last: bool,
}

/// By node, or `None` unless each node with work is one step, on a core of its pool.
pub(crate) fn steps_of(task: &Task, pools: &[Pool]) -> Option<Vec<Option<Timed>>> {
    let (dag, pool_of) = (task.dag(), Pool::by_processor(pools));
    let has_work = |node: NodeId| dag.wcet(node) > Ticks::ZERO;
    let mut timed = vec![None; dag.node_count()];
    for thread in task.threads() {
        let core = thread.core as usize;
        let steps: Vec<_> = thread.steps.iter().filter(|step| has_work(step.node)).collect();
        for (position, step) in steps.iter().enumerate() {
            let own = Timed {
                core,
                priority: thread.priority.unwrap_or(0),
                release: step.release.get(),
                due: step.due.get(),
                is_first: position == 0,
                next: steps[(position + 1) % steps.len()].node,
                is_last: position + 1 == steps.len(),
            };
            let is_again = timed[step.node.index()].replace(own).is_some();
            if is_again || pool_of.get(core) != Some(&dag.pool(step.node)) {
                return None;
            }
        }
    }
    dag.nodes().all(|node| timed[node.index()].is_some() == has_work(node)).then_some(timed)
}

/// Threads run only with spin locks, and only if each task has all its steps.
pub(crate) fn check(tasks: &[&Task], steps: &[Vec<Option<Timed>>]) -> Result<(), Error> {
    if steps.iter().any(Vec::is_empty) {
        Err(Error::NoThreads)
    } else if tasks.iter().any(|task| task.dag().has_mutexes()) {
        Err(Error::ThreadsWithMutexes)
    } else {
        Ok(())
    }
}
