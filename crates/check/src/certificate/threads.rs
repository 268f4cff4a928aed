//! `Certificate.v` for a partitioned scheduler. The threads are their own witness.

use dagrta_analysis::Verdict;
use dagrta_model::{NodeId, Pool, Scheduler, TaskSet, Ticks, Urgency};

use super::coq::{comment, list};
use crate::Subject;

/// The rounds that any one search of the checker may take. A test takes at least a step for each.
pub(super) const FUEL: u64 = 1_000_000;

/// A node as the theorem states it.
struct Stated {
    task: usize,
    node: NodeId,
    release: Ticks,
    /// Its thread's position in the task, unless it has no work.
    thread: Option<usize>,
    /// In that thread, or else among the task's nodes.
    place: usize,
}

/// `set` has the verdict's threads, and `pools` are all its processors.
pub(super) fn file(
    subject: &Subject,
    set: &TaskSet,
    pools: &[Pool],
    scheduler: Scheduler,
    verdict: &Verdict,
    heading: &str,
) -> String {
    let tasks = set.tasks();
    let (mut definitions, mut threads, mut nodes) = (String::new(), Vec::new(), Vec::new());
    for (position, task) in tasks.iter().enumerate() {
        let (dag, name) = (task.dag(), comment(task.name()));
        definitions += &format!(
            "\n{name}\nDefinition task_{position} := Task {position} {} {}.\n",
            task.period(),
            task.jitter()
        );
        for (number, thread) in task.threads().iter().enumerate() {
            let (core, priority) = (thread.core, thread.priority.unwrap_or(0));
            definitions += &format!(
                "Definition thread_{position}_{number} := Thread {} {core} {priority}.\n",
                threads.len()
            );
            threads.push(format!("thread_{position}_{number}"));
            for (place, step) in thread
                .steps
                .iter()
                .enumerate()
                .filter(|(_, step)| dag.wcet(step.node) > Ticks::ZERO)
            {
                nodes.push(Stated {
                    task: position,
                    node: step.node,
                    release: step.release,
                    thread: Some(number),
                    place,
                });
            }
        }
        for (place, &node) in dag
            .topological_order()
            .iter()
            .enumerate()
            .filter(|&(_, &node)| dag.wcet(node) == Ticks::ZERO)
        {
            let release = verdict.node_bounds[position][node.index()];
            nodes.push(Stated { task: position, node, release, thread: None, place });
        }
    }
    // Numbers must rise along each edge and each thread.
    nodes.sort_by_key(|own| (own.task, own.release, own.thread, own.place));
    let mut numbers: Vec<_> = tasks.iter().map(|task| vec![0; task.dag().node_count()]).collect();
    nodes.iter().enumerate().for_each(|(number, own)| numbers[own.task][own.node.index()] = number);
    let line = |&Stated { task: position, node, release, thread, .. }: &Stated| {
        let (task, numbers) = (&tasks[position], &numbers[position]);
        let dag = task.dag();
        let input =
            |&from: &NodeId| format!("({}, {})", numbers[from.index()], dag.delay(from, node));
        format!(
            "\n  {} Node {} task_{position} {} {} {} {} {} {release} {}",
            comment(subject.node_id(position, node)),
            numbers[node.index()],
            dag.wcet(node),
            task.latest_due(node),
            dag.is_preemptive(node) && pools[dag.pool(node)].preempts(),
            list(dag.predecessors(node).iter().map(input)),
            thread.map_or("no_thread".into(), |number| format!("thread_{position}_{number}")),
            verdict.node_bounds[position][node.index()],
        )
    };
    let policy =
        if scheduler.urgency() == Urgency::StepDue { "EarliestDeadline" } else { "FixedPriority" };
    format!(
        "{}\nFrom Coq Require Import ZArith List.\nFrom Dagrta Require Import ThreadModel ThreadCheck.\n\
         Import ListNotations.\nOpen Scope Z_scope.\n\n\
         (** * The set. Hold this against your files. *)\n\n\
         (* A task has its number, period and jitter, and a thread its number, core and priority. *)\n\
         Definition no_thread := Thread (-1) (-1) 0.\n{definitions}\n\
         (* Number, task, WCET, deadline, whether it is preempted, inputs with their delays, thread, release and\n   \
         due time. Under fixed priority no due time steers the system, and each node's bound stands there. *)\n\
         Definition nodes := {}.\n\n\
         (** * The theorem *)\n\n\
         Theorem deadlines_are_met : threads_schedulable {policy} nodes.\nProof.\n  \
         apply (threads_check_sound (Z.to_nat {FUEL}) {}).\n  vm_cast_no_check (eq_refl true).\nQed.\n\n\
         Check deadlines_are_met.\nPrint Assumptions deadlines_are_met.\n",
        comment(heading),
        list(nodes.iter().map(line)),
        list(threads),
    )
}
