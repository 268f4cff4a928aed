//! What rt-app has measured of a [workload](Subject::workload), beside the bounds.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use dagrta_analysis::Verdict;
use dagrta_model::{NodeId, Ticks};
use dagrta_plumbing::{counted, first_few};
use serde::Serialize;

use super::Deployment;
use super::clock::MicrosecondClock;
use super::pinned::running_steps;
use super::rt_app::{jobs_in, release_name, running_threads, thread_name};
use crate::{DecimalTime, Error, Subject};

/// A node's runs count as much shorter or longer than its WCET outside these percentages of it.
const USUAL_PERCENTAGES: [u64; 2] = [75, 125];

/// The longest response time of one task in a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measured {
    /// The task's name.
    pub name: String,
    /// How many ran.
    pub jobs: usize,
    /// From a job's arrival to the end of its last node.
    pub response_time: DecimalTime,
    /// That of the proof.
    pub bound: DecimalTime,
    /// Of the whole job.
    pub deadline: DecimalTime,
    /// Whether a job or a node ended after its deadline.
    pub missed: bool,
    /// Those that ran.
    pub nodes: Vec<MeasuredNode>,
}

/// The latest end of one node in a run, from its job's arrival.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeasuredNode {
    /// The node's id.
    pub node: String,
    /// The longest of all jobs.
    pub response_time: DecimalTime,
    /// Its own, if the test gives one, and else its task's.
    pub bound: DecimalTime,
    /// The one that binds this node alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DecimalTime>,
}

/// One line of a log: one phase of one job. Times are in microseconds.
#[derive(Clone, Copy)]
struct Phase {
    /// The time that its work took, with any preemption.
    run: i64,
    start: i64,
    end: i64,
    /// From its start until its timer was due.
    slack: i64,
    /// The work and the period that the workload gives it.
    work: i64,
    period: i64,
}

impl Phase {
    fn from_line(line: &str) -> Option<Self> {
        let cell =
            |text: &str| text.parse().ok().filter(|number: &i64| number.unsigned_abs() < 1 << 55);
        let cells: Vec<i64> = line.split_whitespace().map(cell).collect::<Option<_>>()?;
        let [_, _, run, _, start, end, _, slack, work, period, _, ..] = cells[..] else {
            return None;
        };
        Some(Self { run, start, end, slack, work, period })
    }
}

/// The logs of one workload, by their threads' names.
struct Logs<'a> {
    folder: &'a Path,
    paths: BTreeMap<String, PathBuf>,
}

fn refusal(path: &Path, problem: impl std::fmt::Display) -> Error {
    Error::usage(format!("--logs: {}: {problem}", path.display()))
}

impl<'a> Logs<'a> {
    /// A log is called `BASENAME-THREAD-NUMBER.log`.
    fn in_folder(folder: &'a Path, basename: &str) -> Result<Self, Error> {
        let unreadable = |cause| refusal(folder, format!("cannot be read: {cause}"));
        let mut paths = BTreeMap::new();
        let mut has_others = false;
        for entry in fs::read_dir(folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let Some(stem) = name.strip_suffix(".log") else { continue };
            let Some(thread) = stem.strip_prefix(basename).and_then(|rest| rest.split('-').nth(1))
            else {
                has_others |= stem.starts_with("dagrta-");
                continue;
            };
            if paths.insert(thread.to_owned(), entry.path()).is_some() {
                return Err(refusal(
                    folder,
                    format!("has two logs of the thread {thread}; keep those of one run"),
                ));
            }
        }
        match (paths.is_empty(), has_others) {
            (true, true) => Err(refusal(
                folder,
                format!(
                    "has the logs of another set, or of other flags; those of this one begin with {basename}"
                ),
            )),
            (true, false) => {
                Err(refusal(folder, "has no logs of rt-app; run the workload of --rt-app there"))
            }
            _ => Ok(Self { folder, paths }),
        }
    }

    fn mixed(&self) -> Error {
        refusal(
            self.folder,
            "has a node that ends before its job arrives; keep the logs of one run",
        )
    }

    /// The thread's phases that are `wanted`, of which each job has one. There are `jobs` of them, if that is known.
    fn phases(
        &self,
        thread: &str,
        wanted: fn(&Phase) -> bool,
        jobs: Option<usize>,
    ) -> Result<Vec<Phase>, Error> {
        let path = self
            .paths
            .get(thread)
            .ok_or_else(|| refusal(self.folder, format!("has no log of the thread {thread}")))?;
        let unreadable = |cause| refusal(path, format!("cannot be read: {cause}"));
        let mut phases = Vec::new();
        for (number, line) in
            (1..).zip(BufReader::new(File::open(path).map_err(unreadable)?).lines())
        {
            let line = line.map_err(unreadable)?;
            let line = line.trim_start_matches('\u{feff}').trim();
            if !line.is_empty() && !line.starts_with('#') {
                let broken =
                    || refusal(path, format!("line {number} is cut short, or is not rt-app's"));
                phases.extend(Some(Phase::from_line(line).ok_or_else(broken)?).filter(wanted));
            }
        }
        match jobs {
            _ if phases.is_empty() => {
                Err(refusal(path, "is empty of jobs; was rt-app stopped before its end?"))
            }
            Some(jobs) if jobs != phases.len() => Err(refusal(
                path,
                format!(
                    "has {}, and its task has {jobs}; some log is cut short",
                    counted(phases.len() as u64, "job")
                ),
            )),
            _ => Ok(phases),
        }
    }
}

/// What the logs say of one node.
struct NodeRuns {
    node: NodeId,
    longest_response: u64,
    /// Of its configured work.
    shortest_percentage: u64,
    median_percentage: u64,
}

impl NodeRuns {
    fn new(node: NodeId, runs: &[Phase], first_arrival: i64, period: i64) -> Option<Self> {
        let responses = (0..)
            .zip(runs)
            .map(|(job, run)| run.end - period.saturating_mul(job).saturating_add(first_arrival));
        let mut percentages: Vec<_> =
            runs.iter().map(|run| (100 * run.run / run.work).unsigned_abs()).collect();
        percentages.sort_unstable();
        let responses: Vec<u64> = responses.map(u64::try_from).collect::<Result<_, _>>().ok()?;
        Some(Self {
            node,
            longest_response: responses.into_iter().max()?,
            shortest_percentage: percentages[0],
            median_percentage: percentages[percentages.len() / 2],
        })
    }
}

impl Subject {
    /// Adds what the logs in `folder` say of a run of the deployment's workload. A set that is not proved has no workload.
    pub fn measure(&self, deployment: &mut Deployment, folder: &Path) -> Result<(), Error> {
        let Some(proof) =
            deployment.answer.proofs.first().filter(|_| deployment.answer.schedulable)
        else {
            return Ok(());
        };
        let clock = MicrosecondClock::of(self)?;
        let mapped = self.mapped(&deployment.answer)?;
        let logs = Logs::in_folder(folder, &mapped.as_ref().unwrap_or(self).log_basename())?;
        let mut runs_by_task = Vec::new();
        let mut lengths = Vec::new();
        let order = &proof.verdict.arrangement.order;
        for position in
            (0..self.set().tasks().len()).map(|place| order.get(place).copied().unwrap_or(place))
        {
            let (jobs, nodes) = match &mapped {
                Some(mapped) => mapped.runs_of_threads(deployment, &logs, &clock, position)?,
                None => self.runs_of_nodes(deployment, &logs, position)?,
            };
            lengths.push((jobs as u64, clock.microseconds(self.set().tasks()[position].period())?));
            runs_by_task.push((position, jobs, nodes));
        }

        // A whole run has the jobs of the same whole number of seconds in each task.
        let seconds = lengths
            .iter()
            .map(|&(jobs, period)| jobs.saturating_mul(period) / 1_000_000)
            .min()
            .unwrap_or(0);
        if lengths.iter().any(|&(jobs, period)| jobs != jobs_in(seconds, period)) {
            return Err(refusal(
                folder,
                "the logs are cut short, as their jobs make no whole run; let rt-app end by itself",
            ));
        }

        let verdict = &proof.verdict;
        let measured = runs_by_task
            .iter()
            .map(|(position, jobs, nodes)| self.measured(&clock, verdict, *position, *jobs, nodes));
        deployment.measured = measured.collect();
        let nodes: Vec<_> = runs_by_task
            .iter()
            .flat_map(|(task, _, nodes)| nodes.iter().map(|runs| (*task, runs)))
            .collect();
        deployment.remarks = self.calibration_remarks(&nodes);
        deployment.remarks.extend(self.suggested_overhead(&clock, verdict, &nodes)?);
        Ok(())
    }

    /// The number of the task's jobs, and the runs of each of its nodes.
    fn runs_of_nodes(
        &self,
        deployment: &Deployment,
        logs: &Logs,
        position: usize,
    ) -> Result<(usize, Vec<NodeRuns>), Error> {
        let release = release_name(position);
        let mut timers = logs.phases(&release, |phase| phase.period > 0, None)?;
        // The first timer is due when the first job arrives.
        let lead = timers.remove(0);
        if timers.is_empty() {
            return Err(refusal(
                logs.folder,
                format!("the log of {release} is cut short; let rt-app end by itself"),
            ));
        }
        let mut nodes = Vec::new();
        for (node, thread) in
            running_threads(deployment, position, self.set().tasks()[position].dag())
        {
            let runs =
                logs.phases(&thread_name(thread), |phase| phase.work > 0, Some(timers.len()))?;
            nodes.push(
                NodeRuns::new(node, &runs, lead.start + lead.slack, timers[0].period)
                    .ok_or_else(|| logs.mixed())?,
            );
        }
        Ok((timers.len(), nodes))
    }

    /// The same for a mapping. A log has one line a job, which shows when the thread's last step ended.
    fn runs_of_threads(
        &self,
        deployment: &Deployment,
        logs: &Logs,
        clock: &MicrosecondClock,
        position: usize,
    ) -> Result<(usize, Vec<NodeRuns>), Error> {
        let task = &self.set().tasks()[position];
        let (mut jobs, mut nodes) = (None, Vec::new());
        for thread in deployment.threads.iter().filter(|thread| thread.position.0 == position) {
            let steps = running_steps(task, thread);
            let Some((first, last)) = steps.first().zip(steps.last()) else { continue };
            let mut runs = logs.phases(&thread_name(thread), |phase| phase.work > 0, jobs)?;
            jobs = Some(runs.len());
            // The slack lasts until the next job's first release.
            let next_release =
                clock.microseconds(first.release)? + clock.microseconds(task.period())?;
            runs.iter_mut().for_each(|run| run.end = next_release as i64 - run.slack);
            nodes.push(NodeRuns::new(last.node, &runs, 0, 0).ok_or_else(|| logs.mixed())?);
        }
        Ok((jobs.unwrap_or(0), nodes))
    }

    fn measured(
        &self,
        clock: &MicrosecondClock,
        verdict: &Verdict,
        position: usize,
        jobs: usize,
        nodes: &[NodeRuns],
    ) -> Measured {
        let task = &self.set().tasks()[position];
        let longest = nodes.iter().map(|runs| runs.longest_response).max().unwrap_or(0);
        let is_late = |runs: &NodeRuns| {
            task.node_deadline(runs.node)
                .is_some_and(|deadline| clock.excess(runs.longest_response, deadline) > 0)
        };
        let of_node = |runs: &NodeRuns| MeasuredNode {
            node: self.node_id(position, runs.node).into(),
            response_time: clock.shown(runs.longest_response),
            bound: self.time(self.bound_of(verdict, position, Some(runs.node))),
            deadline: task.node_deadline(runs.node).map(|deadline| self.time(deadline)),
        };
        Measured {
            name: task.name().into(),
            jobs,
            response_time: clock.shown(longest),
            bound: self.time(self.bound_of(verdict, position, None)),
            deadline: self.time(task.job_deadline()),
            missed: clock.excess(longest, task.job_deadline()) > 0 || nodes.iter().any(is_late),
            nodes: nodes.iter().map(of_node).collect(),
        }
    }

    /// A test that gives no bounds has still proved the deadlines.
    fn bound_of(&self, verdict: &Verdict, task: usize, node: Option<NodeId>) -> Ticks {
        let of_node =
            node.and_then(|node| verdict.node_bounds.get(task)?.get(node.index()).copied());
        of_node
            .or(verdict.bounds.get(task).copied().flatten())
            .unwrap_or(self.set().tasks()[task].deadline())
    }

    /// Preemption stretches a run, so only the shortest shows that a node is too long.
    fn calibration_remarks(&self, nodes: &[(usize, &NodeRuns)]) -> Vec<String> {
        let [least, most] = USUAL_PERCENTAGES;
        let remark = |what: &str, percentage: &dyn Fn(&NodeRuns) -> Option<u64>| {
            let named = |&(task, runs): &(usize, &NodeRuns)| {
                Some(format!(
                    "{} ({}%)",
                    self.job_or_node(task, Some(runs.node)),
                    percentage(runs)?
                ))
            };
            let names: Vec<_> = nodes.iter().filter_map(named).collect();
            (!names.is_empty()).then(|| {
                format!(
                    "rt-app's calibration is coarse, and these ran {what}: {}.",
                    first_few(names, 6, ", ")
                )
            })
        };
        let shorter = remark("much shorter than their WCETs, so the run says little", &|runs| {
            Some(runs.median_percentage).filter(|&share| share < least)
        });
        let longer = remark("much longer than their WCETs, even at their fastest", &|runs| {
            Some(runs.shortest_percentage).filter(|&share| share > most)
        });
        shorter.into_iter().chain(longer).collect()
    }

    /// The most by which a node passed its bound, shared among the nodes of the longest path up to it.
    fn suggested_overhead(
        &self,
        clock: &MicrosecondClock,
        verdict: &Verdict,
        nodes: &[(usize, &NodeRuns)],
    ) -> Result<Option<String>, Error> {
        let per_node = |&(task, runs): &(usize, &NodeRuns)| {
            let dag = self.set().tasks()[task].dag();
            let before = |&node: &NodeId| {
                dag.predecessors(node)
                    .iter()
                    .copied()
                    .max_by_key(|&before| dag.earliest_finish(before))
            };
            let path = std::iter::successors(Some(runs.node), before)
                .filter(|&node| dag.wcet(node) > Ticks::ZERO);
            clock
                .excess(runs.longest_response, self.bound_of(verdict, task, Some(runs.node)))
                .div_ceil(path.count() as u64)
        };
        let more = nodes.iter().map(per_node).max().unwrap_or(0);
        let overhead = more + clock.microseconds(self.overhead.largest())?;
        Ok((more > 0).then(|| format!("A bound was passed. Check the requirements above; if they hold, try --overhead {overhead}us, which would about cover that.")))
    }
}
