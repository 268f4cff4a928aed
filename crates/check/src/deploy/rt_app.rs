//! A deployment as a workload for rt-app 1.0.
//!
//! Its only event with a memory is the barrier, which blocks both sides. So each edge is a *courier*:
//! a thread of top priority, with no work, that waits at one barrier and then at the next. A node
//! meets all its couriers at one barrier before its work, and at one after it.

use std::collections::{BTreeMap, BTreeSet};

use dagrta_formats::{Decimal, Unit};
use dagrta_model::{Dag, NodeId, Ticks};

use super::{Deployment, LINUX_LEVELS, Thread};
use crate::{Error, Subject};

/// With its couriers. Each is a thread of the kernel, and has a log file.
const MAX_THREADS: usize = 10_000;

/// One end of an edge: a node that has a thread, or else the thread that releases the task's jobs.
type Stop = Option<NodeId>;

/// Keys and values of JSON.
type Event = String;

impl Subject {
    /// The JSON of a workload in which each node runs for its WCET, for this many seconds' worth of
    /// jobs. It has no jitter and no delays, and takes the heaviest branches.
    pub fn rt_app(&self, deployment: &Deployment, seconds: u32) -> Result<String, Error> {
        let top = deployment.levels + 1;
        if top > LINUX_LEVELS {
            return Err(Error::usage(format!(
                "--rt-app needs one level above the threads' {}, and Linux has {LINUX_LEVELS}",
                deployment.levels
            )));
        }
        let mut workload = Workload { entries: Vec::new(), jobs: 0 };
        for (position, task) in self.set().tasks().iter().enumerate() {
            let dag = task.dag();
            let period = self.microseconds(task.period())?;
            workload.jobs = (u64::from(seconds) * 1_000_000).div_ceil(period).min(i32::MAX as u64);
            let taken = heaviest_branches(dag);
            let runs = |thread: &&Thread| {
                thread.position.0 == position
                    && dag.branch_of(thread.position.1).is_none_or(|branch| taken[branch])
            };
            let threads: BTreeMap<_, _> = deployment
                .threads
                .iter()
                .filter(runs)
                .map(|thread| (thread.position.1, thread))
                .collect();
            let Some(first) = threads.values().next() else { continue };
            let barrier = |side: &str, stop: Stop| {
                format!("{side}_{position}_{}", stop.map_or("job".into(), |node| node.to_string()))
            };
            // A courier holds one signal, and a pipeline's node can be several jobs ahead.
            let depth = if task.is_pipeline() {
                task.deadline().get().div_ceil(task.period().get())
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
                    let end =
                        if step + 1 == depth { barrier("before", to) } else { between(step + 1) };
                    workload.add(&between(step), top, cpus, &[meet(&start), meet(&end)])?;
                }
            }
            let mut release = vec![meet(&barrier("after", None))];
            if !task.is_pipeline() {
                release.push(meet(&barrier("before", None)));
            }
            release.push(format!(
                r#""timer": {{ "ref": "unique_{position}", "period": {period}, "mode": "absolute" }}"#
            ));
            workload.add(&format!("release_{position}"), top, &first.cpus, &release)?;
            for (&node, thread) in &threads {
                let mut events = vec![
                    meet(&barrier("before", Some(node))),
                    format!(r#""run": {}"#, self.microseconds(dag.wcet(node))?),
                ];
                if edges.iter().any(|&(from, _)| from == Some(node)) {
                    events.push(meet(&barrier("after", Some(node))));
                }
                let name =
                    format!("{}.{}.{position}.{node}", plain(&thread.task), plain(&thread.node));
                workload.add(&name, thread.priority, &thread.cpus, &events)?;
            }
        }
        let global = r#""calibration": "CPU0", "lock_pages": false, "logdir": ".", "log_basename": "dagrta""#;
        Ok(format!(
            "{{\n  \"global\": {{ {global} }},\n  \"tasks\": {{\n{}\n  }}\n}}\n",
            workload.entries.join(",\n")
        ))
    }

    /// Rounded up, which makes no period shorter than the proof's.
    fn microseconds(&self, time: Ticks) -> Result<u64, Error> {
        let missing = || {
            Error::usage("--rt-app needs times with units; write them in the file, or give --unit")
        };
        let places = match self.loaded().unit().ok_or_else(missing)? {
            Unit::Seconds => 0,
            Unit::Milliseconds => 3,
            Unit::Microseconds => 6,
            _ => 9,
        };
        let exact =
            self.time(time).0.parse::<Decimal>().ok().and_then(|time| time.scaled(18 - places));
        let rounded = exact
            .and_then(|attoseconds| i32::try_from(attoseconds.div_ceil(1_000_000_000_000)).ok());
        rounded
            .map(|count| count as u64)
            .ok_or_else(|| Error::usage("--rt-app: rt-app takes no time above 2147 s"))
    }
}

struct Workload {
    entries: Vec<String>,
    /// Of the task whose threads are being added. With the same count for all, each thread ends by itself.
    jobs: u64,
}

impl Workload {
    /// Each event is a phase, and so has a line of its own in the log.
    fn add(
        &mut self,
        name: &str,
        priority: u32,
        cpus: &[u32],
        events: &[Event],
    ) -> Result<(), Error> {
        let phase = |(number, event): (usize, &Event)| format!("\"step{number}\": {{ {event} }}");
        self.entries.push(format!(
            "    \"{name}\": {{\n      \"policy\": \"SCHED_FIFO\", \"priority\": {priority}, \"cpus\": {cpus:?}, \"loop\": {},\n      \
             \"phases\": {{ {} }}\n    }}",
            self.jobs,
            events.iter().enumerate().map(phase).collect::<Vec<_>>().join(", ")
        ));
        if self.entries.len() > MAX_THREADS { Err(too_many()) } else { Ok(()) }
    }
}

fn too_many() -> Error {
    Error::usage(format!(
        "--rt-app: the workload would have more than {MAX_THREADS} threads, at one for each node and edge"
    ))
}

/// A name for a thread and its log file.
fn plain(text: &str) -> String {
    text.chars().take(30).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

/// rt-app's barrier lets a thread through that comes again before the others have woken. Two
/// barriers in a row rule that out.
fn meet(barrier: &str) -> Event {
    format!(r#""barrier0": "{barrier}_in", "barrier1": "{barrier}_out""#)
}

/// By branch. One comes after any that holds it.
fn heaviest_branches(dag: &Dag) -> Vec<bool> {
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
