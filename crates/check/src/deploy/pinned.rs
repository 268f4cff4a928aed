//! The threads of a mapping under Linux, and as a workload for rt-app. Each is pinned, and waits only for its timer.

use dagrta_model::{Pool, Step, Task, Ticks};

use super::clock::MicrosecondClock;
use super::rt_app::{Event, heaviest_branches, timer};
use super::{POLICY, Thread};
use crate::judging::proof::Proof;
use crate::{Error, StepResult, Subject};

impl Subject {
    /// For a subject that has the proof's threads. `clusters` has the CPUs of each pool.
    pub(super) fn pinned_threads(
        &self,
        proof: &Proof,
        pools: &[Pool],
        clusters: &[Vec<u32>],
    ) -> Vec<Thread> {
        let (tasks, pool_of) = (self.set().tasks(), Pool::by_processor(pools));
        let of_task = |task: usize| tasks[task].threads().iter().map(move |own| (task, own));
        let mut all: Vec<_> = (0..tasks.len()).flat_map(of_task).collect();
        all.retain(|(task, own)| {
            own.steps.iter().any(|step| tasks[*task].dag().wcet(step.node) > Ticks::ZERO)
        });
        all.sort_by_key(|(_, own)| (own.core, own.priority));
        let mut threads = Vec::new();
        for on_core in all.chunk_by(|a, b| a.1.core == b.1.core) {
            let (core, levels) = (on_core[0].1.core, on_core.len() as u32);
            let pool = pool_of[core as usize];
            let within = core as usize - pool_of.partition_point(|&other| other < pool);
            for (priority, &(task, own)) in (1..=levels).rev().zip(on_core) {
                let dag = tasks[task].dag();
                let has_section = |step: &Step| {
                    !dag.is_preemptive(step.node) || !dag.sections_of(step.node).is_empty()
                };
                let keeps_core = !pools[pool].preempts() || own.steps.iter().any(has_section);
                threads.push(Thread {
                    task: self.name(task).into(),
                    node: self.node_id(task, own.steps[0].node).into(),
                    policy: POLICY,
                    priority,
                    running_priority: keeps_core.then_some(levels + 1),
                    cpus: clusters[pool].get(within).copied().into_iter().collect(),
                    device: pools[pool].is_device().then(|| pools[pool].name().into()),
                    core: Some(core),
                    steps: own
                        .steps
                        .iter()
                        .map(|step| StepResult::new(self, &proof.verdict, task, step))
                        .collect(),
                    position: (task, own.steps[0].node),
                });
            }
        }
        threads
    }
}

/// Those of a thread of this task that its heaviest job runs.
pub(super) fn running_steps(task: &Task, thread: &Thread) -> Vec<Step> {
    let (dag, taken) = (task.dag(), heaviest_branches(task.dag()));
    let own = task.threads().iter().filter(|own| own.steps[0].node == thread.position.1).take(1);
    let runs = |step: &Step| {
        dag.wcet(step.node) > Ticks::ZERO
            && dag.branch_of(step.node).is_none_or(|branch| taken[branch])
    };
    own.flat_map(|own| own.steps.iter().copied()).filter(runs).collect()
}

/// The events of one job: the work of each release, and a timer until the next. Also all that work.
pub(super) fn job(
    task: &Task,
    steps: &[Step],
    clock: &MicrosecondClock,
) -> Result<(Event, u64), Error> {
    let groups: Vec<_> = steps.chunk_by(|a, b| a.release == b.release).collect();
    let releases = groups.iter().map(|group| clock.microseconds(group[0].release));
    let mut releases = releases.collect::<Result<Vec<_>, _>>()?;
    releases.push(releases[0] + clock.microseconds(task.period())?);
    let (mut events, mut total) = (Vec::new(), 0);
    for (number, group) in groups.iter().enumerate() {
        let wcets = group.iter().map(|step| clock.microseconds(task.dag().wcet(step.node)));
        let work = wcets.sum::<Result<u64, _>>()?;
        let gap = releases[number + 1] - releases[number];
        events.push(format!(r#""run{number}": {work}, {}"#, timer(&number.to_string(), gap)));
        total += work;
    }
    Ok((events.join(", "), total))
}
