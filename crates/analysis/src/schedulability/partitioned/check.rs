//! The verdict on a set whose tasks all have threads.

use std::collections::BTreeMap;

use dagrta_model::{NodeId, Pool, Section, Step, Task, Thread, Ticks};

use super::cores::{Crowded, bounds_below, crowded_under_edf, is_overloaded};
use super::load::{Corner, Load, Window, add_corners};
use super::rules::{self, Breach};
use crate::{Cause, Error, System, Verdict};

/// A thread, without any steps that have no work.
struct Resident {
    task: usize,
    priority: Option<u32>,
    nodes: Vec<NodeId>,
    windows: Vec<Window>,
    corners: Vec<Corner>,
}

/// By lock and core, the longest hold.
type Holds<'a> = BTreeMap<&'a str, BTreeMap<u32, u64>>;

/// A breach, and the task that it is in, if it is in one.
type Failure = (Option<usize>, Breach);

pub(super) fn verdict(system: &System, is_edf: bool) -> Result<Verdict, Error> {
    let tasks = system.set().tasks();
    let mut ends: Vec<_> = tasks.iter().map(|task| vec![0; task.dag().node_count()]).collect();
    let failed = |(task, breach): Failure| Verdict::failed(task, Cause::Threads(breach));
    let cores = match residents(system, is_edf)? {
        Ok(cores) => cores,
        Err(failure) => return Ok(failed(failure)),
    };
    for (core, residents) in cores {
        if let Some(failure) = test_core(system, core, residents, is_edf, &mut ends)? {
            return Ok(failed(failure));
        }
    }
    let node_bounds: Vec<_> =
        tasks.iter().zip(ends).map(|(task, ends)| bounds(task, ends)).collect();
    let bounds = node_bounds.iter().map(|of_nodes| of_nodes.iter().copied().max()).collect();
    let is_cut = |task: &Task| !task.is_pipeline() && task.job_deadline() > task.period();
    let has_cut_deadlines = tasks.iter().any(is_cut);
    Ok(Verdict { bounds, node_bounds, has_cut_deadlines, ..Verdict::new(true) })
}

/// Holds each task to rules 1 to 4, and sorts the threads by core.
fn residents(
    system: &System,
    is_edf: bool,
) -> Result<Result<BTreeMap<u32, Vec<Resident>>, Failure>, Error> {
    let (tasks, pools) = (system.set().tasks(), system.pools());
    let holds = longest_holds(tasks);
    let mut cores = BTreeMap::<_, Vec<_>>::new();
    for (position, task) in tasks.iter().enumerate() {
        if let Some(breach) = rules::misplaced(task, &pools) {
            return Ok(Err((Some(position), breach)));
        }
        let mut windows = vec![Window::default(); task.dag().node_count()];
        for (thread, step) in steps_with_work(task) {
            windows[step.node.index()] = window(task, thread.core, step, &pools, &holds);
        }
        let work = |node: NodeId| Ticks::new(windows[node.index()].work as u64);
        if let Some(breach) = rules::mistimed(task, work) {
            return Ok(Err((Some(position), breach)));
        }
        for thread in task.threads() {
            let nodes = thread.steps.iter().map(|step| step.node);
            let nodes: Vec<_> = nodes.filter(|&node| work(node) > Ticks::ZERO).collect();
            let windows: Vec<_> = nodes.iter().map(|node| windows[node.index()]).collect();
            let period = task.period().get() as i64;
            let jobs = windows.iter().fold(0, |sum, own| own.work.saturating_add(sum));
            if jobs > period {
                return Ok(Err((Some(position), Breach::Overload(thread.core))));
            }
            // Each different release has a corner for each step.
            let releases = windows.chunk_by(|a, b| a.release == b.release).count();
            system.budget().spend(4 * releases * windows.len())?;
            let mut corners = Vec::new();
            add_corners(&windows, period, is_edf, &mut corners);
            let priority = thread.priority;
            let resident = Resident { task: position, priority, nodes, windows, corners };
            if !resident.nodes.is_empty() {
                cores.entry(thread.core).or_default().push(resident);
            }
        }
    }
    Ok(Ok(cores))
}

fn steps_with_work(task: &Task) -> impl Iterator<Item = (&Thread, &Step)> {
    let all = task.threads().iter();
    let all = all.flat_map(|thread| thread.steps.iter().map(move |step| (thread, step)));
    all.filter(|(_, step)| task.dag().wcet(step.node) > Ticks::ZERO)
}

fn longest_holds(tasks: &[Task]) -> Holds<'_> {
    let mut holds = Holds::new();
    for task in tasks {
        for (thread, step) in steps_with_work(task) {
            for Section { lock, hold, .. } in task.dag().sections_of(step.node) {
                let longest = holds.entry(lock).or_default().entry(thread.core).or_default();
                *longest = hold.get().max(*longest);
            }
        }
    }
    holds
}

/// A request waits for the longest hold of its lock on each other core. That wait and its own hold are one section.
fn window(task: &Task, core: u32, step: &Step, pools: &[Pool], holds: &Holds) -> Window {
    let dag = task.dag();
    let (mut work, mut section) = (dag.wcet(step.node).get(), 0);
    for Section { lock, hold, .. } in dag.sections_of(step.node) {
        let elsewhere = holds[&**lock].iter().filter(|&(&other, _)| other != core);
        let wait = elsewhere.fold(0, |sum, (_, hold)| hold.saturating_add(sum));
        work = work.saturating_add(wait);
        section = section.max(wait.saturating_add(hold.get()));
    }
    if !dag.is_preemptive(step.node) || !pools[dag.pool(step.node)].preempts() {
        section = work;
    }
    // Work that saturates fits into no window.
    let [release, due, work, section] = [step.release.get(), step.due.get(), work, section]
        .map(|time| time.try_into().unwrap_or(i64::MAX));
    Window { release, due, work, section }
}

/// Rule 5. It notes each step's bound in `ends`, by task and node.
fn test_core(
    system: &System,
    core: u32,
    mut residents: Vec<Resident>,
    is_edf: bool,
    ends: &mut [Vec<u64>],
) -> Result<Option<Failure>, Error> {
    residents.sort_by_key(|resident| resident.priority);
    let is_ordered =
        residents[0].priority.is_some() && residents.is_sorted_by(|a, b| a.priority < b.priority);
    if !is_edf && !is_ordered && residents.len() > 1 {
        return Ok(Some((None, Breach::Priorities(core))));
    }
    let loads: Vec<_> = residents
        .iter()
        .map(|Resident { task, windows, corners, .. }| Load {
            period: system.set().tasks()[*task].period().get() as i64,
            work: windows.iter().map(|window| window.work).sum(),
            windows,
            corners,
        })
        .collect();
    if is_overloaded(&loads) {
        return Ok(Some((None, Breach::Overload(core))));
    }
    let ticks = |Crowded { length, work }| [length, work].map(|time| Ticks::new(time as u64));
    if is_edf && let Some(crowded) = crowded_under_edf(&loads, system.budget())? {
        let [length, demand] = ticks(crowded);
        return Ok(Some((None, Breach::Demand { core, length, demand })));
    }
    for (level, Resident { task, nodes, windows, .. }) in residents.iter().enumerate() {
        let bounds = if is_edf {
            Ok(windows.iter().map(|window| window.due).collect())
        } else {
            let blocking = loads[level + 1..].iter().map(Load::longest_section).max();
            bounds_below(&loads[level], &loads[..level], blocking.unwrap_or(0), system.budget())?
        };
        match bounds {
            Ok(bounds) => {
                for (node, bound) in nodes.iter().zip(bounds) {
                    ends[*task][node.index()] = bound as u64;
                }
            }
            Err((steps, crowded)) => {
                let [first, last] = steps.map(|step| nodes[step]);
                let [length, request] = ticks(crowded);
                let breach = Breach::Request { core, first, last, length, request };
                return Ok(Some((Some(*task), breach)));
            }
        }
    }
    Ok(None)
}

/// A node with no work ends once its inputs have come.
fn bounds(task: &Task, mut ends: Vec<u64>) -> Vec<Ticks> {
    let dag = task.dag();
    for &node in dag.topological_order().iter().filter(|&&node| dag.wcet(node) == Ticks::ZERO) {
        let arrives = |&before: &NodeId| ends[before.index()] + dag.delay(before, node).get();
        ends[node.index()] =
            dag.predecessors(node).iter().map(arrives).fold(task.jitter().get(), u64::max);
    }
    ends.into_iter().map(Ticks::new).collect()
}
