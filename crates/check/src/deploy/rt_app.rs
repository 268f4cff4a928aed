//! A deployment as a workload for rt-app, 1.0 or later.
//!
//! Its only event with a memory is the barrier, which blocks both sides. So each edge is a *courier*:
//! a thread of top priority, with no work, that waits at one barrier and then at the next. A node
//! meets all its couriers at one barrier before its work, and at one after it.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_model::{Dag, NodeId, Task};
use dagrta_plumbing::quoted;

use super::clock::MicrosecondClock;
use super::{Deployment, LINUX_LEVELS, Thread, pinned};
use crate::{Error, Subject};

/// With its couriers. Each is a thread of the kernel, and has a log file.
const MAX_THREADS: usize = 10_000;

/// The usual `ulimit -n`, and the files that rt-app opens beside its logs.
const USUAL_OPEN_FILES: usize = 1_024;
const OTHER_OPEN_FILES: usize = 16;
/// Linux keeps 15 of a thread's name, and rt-app may append `-` and a number of four digits.
const NAME_BYTES: usize = 10;
/// Before the first release, in which the threads take their priorities and CPUs.
const LEAD_MICROSECONDS: u64 = 100_000;

/// A file for rt-app.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Workload {
    /// Its content.
    pub json: String,
    /// What to know before it is run.
    pub warnings: Vec<String>,
}

/// One end of an edge: a node that has a thread, or else the thread that releases the task's jobs.
type Stop = Option<NodeId>;

/// Keys and values of JSON.
pub(super) type Event = String;

impl Subject {
    /// The JSON of the [`workload`](Self::workload).
    pub fn rt_app(&self, deployment: &Deployment, seconds: u32) -> Result<String, Error> {
        Ok(self.workload(deployment, seconds)?.json)
    }

    /// Each node runs for its WCET, and takes its locks first, for this many seconds' worth of jobs. It has no
    /// jitter, delays or blocking, and takes the heaviest branches.
    pub fn workload(&self, deployment: &Deployment, seconds: u32) -> Result<Workload, Error> {
        if let Some(why) = obstacle(deployment) {
            return Err(Error::usage(format!("--rt-app: {why}")));
        }
        let clock = MicrosecondClock::of(self)?;
        let mut threads = Threads { entries: Vec::new(), jobs: 0, clock: &clock, deployment };
        let mut load = 0.0;
        let mapped = self.mapped(&deployment.answer)?;
        let set = mapped.as_ref().unwrap_or(self).set();
        for (position, task) in set.tasks().iter().enumerate() {
            let period = clock.microseconds(task.period())?;
            threads.jobs = jobs_in(seconds.into(), period);
            let add = if mapped.is_some() { Threads::add_mapped_task } else { Threads::add_task };
            load += add(&mut threads, position, task)? as f64 / period as f64;
        }

        let mut warnings = Vec::new();
        let mut steps = set.tasks().iter().flat_map(Task::threads).flat_map(|thread| &thread.steps);
        if mapped.is_some() && steps.any(|step| !clock.is_whole(step.release)) {
            warnings.push("rt-app counts in microseconds, and some releases were rounded up; map with --tick 1us".into());
        }
        let proved = set.utilization();
        if (load - proved).abs() > proved / 100.0 {
            warnings.push(format!("rt-app counts in microseconds, and rounding takes the load from {proved:.3} to {load:.3}"));
        }
        if self.reading.is_strict && !warnings.is_empty() {
            return Err(Error::Strict(warnings));
        }
        let files = threads.entries.len() + OTHER_OPEN_FILES;
        if files > USUAL_OPEN_FILES {
            warnings.push(format!("each of the workload's {} threads keeps a log open, so run `ulimit -n {files}` first", threads.entries.len()));
        }
        warnings
            .push("rt-app calibrates its loop before the run, which can take 10 s or more".into());

        let cpu = deployment.threads.first().and_then(|thread| thread.cpus.first()).unwrap_or(&0);
        let global = format!(
            r#""calibration": "CPU{cpu}", "pi_enabled": {}, "lock_pages": false, "logdir": ".", "log_basename": "{}""#,
            !deployment.locks.is_empty(),
            mapped.as_ref().unwrap_or(self).log_basename()
        );
        let json = format!(
            "{{\n  \"global\": {{ {global} }},\n  \"tasks\": {{\n{}\n  }}\n}}\n",
            threads.entries.join(",\n")
        );
        Ok(Workload { json, warnings })
    }

    /// It ends in a checksum of the tasks, by which logs of another set are known. An overhead does not change it.
    pub(super) fn log_basename(&self) -> String {
        let mut checksum = crc32fast::Hasher::new();
        let unit = self.loaded().unit().map_or("", |unit| unit.symbol());
        for task in self.bare_set().tasks() {
            let dag = task.dag();
            let times = [task.period(), task.cadence().offset.unwrap_or_default()].into_iter();
            let times = times
                .chain(dag.nodes().map(|node| dag.wcet(node)))
                .chain(dag.sections().iter().map(|section| section.hold));
            checksum.update(task.name().as_bytes());
            times
                .for_each(|time| checksum.update(format!(" {}{unit}", self.time(time)).as_bytes()));
            dag.edges().for_each(|(from, to)| checksum.update(format!(" {from}>{to}").as_bytes()));
            for step in task.threads().iter().flat_map(|thread| &thread.steps) {
                checksum.update(format!(" {}@{}", step.node, self.time(step.release)).as_bytes());
            }
        }
        format!("dagrta-{:08x}", checksum.finalize())
    }
}

fn obstacle(deployment: &Deployment) -> Option<String> {
    if let Some(queue) = deployment.queues.first() {
        let pool = quoted(&queue.pool);
        return Some(match queue.workers.is_empty() {
            true => format!("the pool {pool} is a device, and rt-app runs only on CPUs"),
            false => format!(
                "the pool {pool} does not preempt, and rt-app has no workers that take nodes from a queue"
            ),
        });
    }
    if let Some(pool) = deployment.threads.iter().find_map(|thread| thread.device.as_ref()) {
        return Some(format!(
            "the pool {} is a device, and rt-app runs only on CPUs",
            quoted(pool)
        ));
    }
    let is_mapping = deployment.is_mapping();
    if let Some(lock) = deployment.locks.first().filter(|_| is_mapping) {
        return Some(format!("{} is a spin lock, which rt-app does not have", quoted(&lock.name)));
    }
    if let Some(thread) = deployment.threads.iter().find(|thread| thread.running_priority.is_some())
    {
        return Some(format!(
            "{}node {} of {} is not preempted, and a thread of rt-app 1.0 cannot change its priority",
            if is_mapping { "some work of the thread that begins with " } else { "" },
            quoted(&thread.node),
            quoted(&thread.task)
        ));
    }
    (deployment.levels >= LINUX_LEVELS && !is_mapping).then(|| {
        format!(
            "it needs one level above the threads' {}, and Linux has {LINUX_LEVELS}",
            deployment.levels
        )
    })
}

pub(super) fn jobs_in(seconds: u64, period_in_microseconds: u64) -> u64 {
    seconds.saturating_mul(1_000_000).div_ceil(period_in_microseconds).min(i32::MAX as u64)
}

/// Those of the task at this position that its heaviest job runs.
pub(super) fn running_threads<'a>(
    deployment: &'a Deployment,
    position: usize,
    dag: &Dag,
) -> BTreeMap<NodeId, &'a Thread> {
    let taken = heaviest_branches(dag);
    let runs = |thread: &&Thread| {
        thread.position.0 == position
            && dag.branch_of(thread.position.1).is_none_or(|branch| taken[branch])
    };
    deployment.threads.iter().filter(runs).map(|thread| (thread.position.1, thread)).collect()
}

/// The start of the node's id, and then the positions of its task and of itself.
pub(super) fn thread_name(thread: &Thread) -> String {
    let (task, node) = thread.position;
    let positions = format!(".{task}.{node}");
    let plain = thread.node.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    plain.take(NAME_BYTES.saturating_sub(positions.len())).collect::<String>() + &positions
}

pub(super) fn release_name(task: usize) -> String {
    format!("timer_{task}")
}

struct Threads<'a> {
    entries: Vec<String>,
    /// Of the task whose threads are being added. With the same count for all, each thread ends by itself.
    jobs: u64,
    clock: &'a MicrosecondClock,
    deployment: &'a Deployment,
}

impl Threads<'_> {
    /// Returns the work of a job, in microseconds.
    fn add_task(&mut self, position: usize, task: &Task) -> Result<u64, Error> {
        let dag = task.dag();
        let top = self.deployment.levels + 1;
        let threads = running_threads(self.deployment, position, dag);
        let Some(first) = threads.values().next() else { return Ok(0) };
        let barrier = |side: &str, stop: Stop| {
            format!("{side}_{position}_{}", stop.map_or("job".into(), |node| node.to_string()))
        };

        // First the couriers. One holds one signal, and a pipeline's node can be several jobs ahead.
        let depth = if task.is_pipeline() {
            task.job_deadline().get().div_ceil(task.period().get())
        } else {
            1
        };
        let mut edges = edges_between(dag, &threads)?;
        edges.retain(|&(_, to)| to.is_some() || !task.is_pipeline());
        for (number, &(from, to)) in edges.iter().enumerate() {
            let cpus = &to.or(from).map_or(first, |node| &threads[&node]).cpus;
            let between = |step: u64| format!("edge_{position}_{number}_{step}");
            for step in 0..depth {
                let start = if step == 0 { barrier("after", from) } else { between(step) };
                let end = if step + 1 == depth { barrier("before", to) } else { between(step + 1) };
                self.add(
                    &format!("edge_{}", self.entries.len()),
                    top,
                    cpus,
                    self.jobs,
                    &[meet(&start), meet(&end)],
                )?;
            }
        }

        // Second, the thread that releases the jobs.
        let mut release = vec![meet(&barrier("after", None))];
        if !task.is_pipeline() {
            // The events of one phase need keys of their own.
            release.push(
                meet(&barrier("before", None))
                    .replace("barrier0", "barrier2")
                    .replace("barrier1", "barrier3"),
            );
        }
        let period = self.clock.microseconds(task.period())?;
        let jobs =
            format!(r#""loop": {}, {}, {}"#, self.jobs, release.join(", "), timer("", period));
        let lead = self.lead(task, 0)?;
        self.add(&release_name(position), top, &first.cpus, 1, &[lead, jobs])?;

        // Last, the nodes.
        let mut work = 0;
        for (&node, thread) in &threads {
            let mut events = vec![meet(&barrier("before", Some(node))), self.work_of(dag, node)?];
            if edges.iter().any(|&(from, _)| from == Some(node)) {
                events.push(meet(&barrier("after", Some(node))));
            }
            self.add(&thread_name(thread), thread.priority, &thread.cpus, self.jobs, &events)?;
            work += self.clock.microseconds(dag.wcet(node))?;
        }
        Ok(work)
    }

    /// The same for a task whose threads are its own. It needs no others.
    fn add_mapped_task(&mut self, position: usize, task: &Task) -> Result<u64, Error> {
        let mut work = 0;
        for thread in self.deployment.threads.iter().filter(|thread| thread.position.0 == position)
        {
            let steps = pinned::running_steps(task, thread);
            let Some(first) = steps.first() else { continue };
            let lead = self.lead(task, self.clock.microseconds(first.release)?)?;
            let (events, own) = pinned::job(task, &steps, self.clock)?;
            let jobs = format!(r#""loop": {}, {events}"#, self.jobs);
            self.add(&thread_name(thread), thread.priority, &thread.cpus, 1, &[lead, jobs])?;
            work += own;
        }
        Ok(work)
    }

    /// The wait until this long after the first arrival. A `delay` would be slept through before the thread has its priority.
    fn lead(&self, task: &Task, more: u64) -> Result<Event, Error> {
        let offset = self.clock.microseconds(task.cadence().offset.unwrap_or_default())?;
        Ok(timer("", (LEAD_MICROSECONDS + offset + more).min(i32::MAX as u64)))
    }

    /// Each of the node's critical sections, and then the rest of its WCET.
    fn work_of(&self, dag: &Dag, node: NodeId) -> Result<Event, Error> {
        let mut left = self.clock.microseconds(dag.wcet(node))?;
        let mut events = Vec::new();
        for (number, section) in dag.sections_of(node).iter().enumerate() {
            let mutex = self.deployment.locks.partition_point(|lock| *lock.name < *section.lock);
            let hold = self.clock.microseconds(section.hold)?.min(left);
            left -= hold;
            events.push(format!(r#""lock{number}": "mutex_{mutex}", "run{number}": {hold}, "unlock{number}": "mutex_{mutex}""#));
        }
        events.extend((left > 0).then(|| format!(r#""run": {left}"#)));
        Ok(events.join(", "))
    }

    /// Each event is a phase, and so has a line of its own in the log.
    fn add(
        &mut self,
        name: &str,
        priority: u32,
        cpus: &[u32],
        loops: u64,
        events: &[Event],
    ) -> Result<(), Error> {
        let phase = |(number, event): (usize, &Event)| format!("\"step{number}\": {{ {event} }}");
        self.entries.push(format!(
            "    \"{name}\": {{\n      \"policy\": \"SCHED_FIFO\", \"priority\": {priority}, \"cpus\": {cpus:?}, \"loop\": {loops},\n      \
             \"phases\": {{ {} }}\n    }}",
            events.iter().enumerate().map(phase).collect::<Vec<_>>().join(", ")
        ));
        if self.entries.len() > MAX_THREADS { Err(too_many()) } else { Ok(()) }
    }
}

/// Each thread has one timer, which moves on by `gap`. The events of one phase need keys of their own.
pub(super) fn timer(suffix: &str, gap: u64) -> Event {
    format!(r#""timer{suffix}": {{ "ref": "unique", "period": {gap}, "mode": "absolute" }}"#)
}

fn too_many() -> Error {
    Error::usage(format!(
        "--rt-app: the workload would have more than {MAX_THREADS} threads, at one for each node and edge"
    ))
}

/// rt-app's barrier lets a thread through that comes again before the others have woken. Two
/// barriers in a row rule that out.
fn meet(barrier: &str) -> Event {
    format!(r#""barrier0": "{barrier}_in", "barrier1": "{barrier}_out""#)
}

/// By branch. One comes after any that holds it.
pub(super) fn heaviest_branches(dag: &Dag) -> Vec<bool> {
    let (mut taken, mut is_settled) = (Vec::<bool>::new(), vec![false; dag.conditionals().len()]);
    for branch in dag.branches() {
        let choice = &dag.conditionals()[branch.conditional];
        let is_first_of_heaviest = branch.work == choice.heaviest_branch
            && !std::mem::replace(&mut is_settled[branch.conditional], true);
        taken.push(
            is_first_of_heaviest && dag.branch_of(choice.begin).is_none_or(|outer| taken[outer]),
        );
    }
    taken
}

/// The edges between nodes that have threads, also through those that have none.
fn edges_between(
    dag: &Dag,
    threads: &BTreeMap<NodeId, &Thread>,
) -> Result<Vec<(Stop, Stop)>, Error> {
    let (mut awaited, mut edges, mut size) =
        (vec![BTreeSet::new(); dag.node_count()], Vec::new(), 0);
    for &node in dag.topological_order() {
        let mut before: BTreeSet<NodeId> = dag
            .predecessors(node)
            .iter()
            .flat_map(|before| &awaited[before.index()])
            .copied()
            .collect();
        if threads.contains_key(&node) {
            edges.extend(before.iter().map(|&from| (Some(from), Some(node))));
            if before.is_empty() {
                edges.push((None, Some(node)));
            }
            before = BTreeSet::from([node]);
        }
        size += before.len();
        if edges.len() > MAX_THREADS || size > 1_000 * MAX_THREADS {
            return Err(too_many());
        }
        awaited[node.index()] = before;
    }
    let tails: BTreeSet<_> = edges.iter().filter_map(|&(from, _)| from).collect();
    edges.extend(
        threads.keys().filter(|node| !tails.contains(node)).map(|&sink| (Some(sink), None)),
    );
    Ok(edges)
}
