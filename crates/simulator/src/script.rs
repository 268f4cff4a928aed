//! A scenario that is written out in full, and its replay in an ordinary run.

use dagrta_model::{Dag, NodeId, Ticks};

use crate::scenario::Scenario;
use crate::setup::{Setup, ranks_of};
use crate::{Error, Outcome, Simulator};

/// Every choice that the model leaves open in one schedule of a plain set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// By rank, each task's jobs in the order of their releases. A task may have none.
    pub jobs: Vec<Vec<ScriptedJob>>,
}

/// One job of a [`Script`]. It takes the heaviest branches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScriptedJob {
    /// At least a period after that of the job before.
    pub release: Ticks,
    /// By node. Each is at most its WCET, and 0 in a branch that is not taken.
    pub execution_times: Vec<Ticks>,
    /// All nodes. Of those that are ready, an earlier one gets a processor first.
    pub node_order: Vec<NodeId>,
}

/// By node: its WCET, or 0 if it lies off the heaviest branches.
pub(crate) fn longest_times(dag: &Dag) -> Vec<u64> {
    let mut is_skipped = vec![false; dag.branches().len()];
    Scenario::synchronous().choose_branches(dag, &mut is_skipped);
    let time = |node| {
        if dag.branch_of(node).is_some_and(|branch| is_skipped[branch]) {
            0
        } else {
            dag.wcet(node).get()
        }
    };
    dag.nodes().map(time).collect()
}

impl Script {
    fn check(&self, setup: &Setup) -> Result<(), Error> {
        let require =
            |holds: bool, problem| if holds { Ok(()) } else { Err(Error::IllegalScript(problem)) };
        require(self.jobs.len() == setup.tasks.len(), "it is for another number of tasks")?;
        for (rank, (jobs, task)) in self.jobs.iter().zip(&setup.tasks).enumerate() {
            let longest = longest_times(task.dag());
            let keeps_period = |pair: &[ScriptedJob]| {
                pair[1].release.checked_sub(pair[0].release) >= Some(task.period())
            };
            require(
                jobs.windows(2).all(keeps_period),
                "two releases are less than a period apart",
            )?;
            for ScriptedJob { release, execution_times, node_order } in jobs {
                require(release.get() < u64::MAX / 2, "a release is too late to count")?;
                let mut times = execution_times.iter().zip(&longest);
                require(
                    execution_times.len() == longest.len()
                        && times.all(|(time, &most)| time.get() <= most),
                    "a node runs for longer than its WCET",
                )?;
                let mut nodes = node_order.clone();
                nodes.sort_unstable();
                require(
                    nodes.into_iter().eq(task.dag().nodes()),
                    "an order does not have each node once",
                )?;
                require(
                    node_order.is_sorted_by_key(|&node| setup.node_rank(rank, node)),
                    "an order goes against the ranks",
                )?;
            }
        }
        Ok(())
    }
}

/// How far a run has got in a script.
pub(crate) struct Playback {
    /// By rank, the jobs that have not started, the last first.
    unstarted: Vec<Vec<ScriptedJob>>,
    /// By rank, the releases to come, the last first.
    releases: Vec<Vec<u64>>,
    /// By rank and node, for the job that runs: its execution time, and its place in the order.
    pub times: Vec<Vec<Ticks>>,
    pub places: Vec<Vec<u32>>,
}

impl Playback {
    pub(crate) fn new(Script { jobs: mut unstarted }: Script) -> Self {
        unstarted.iter_mut().for_each(|jobs| jobs.reverse());
        Self {
            releases: unstarted
                .iter()
                .map(|jobs| jobs.iter().map(|job| job.release.get()).collect())
                .collect(),
            times: vec![Vec::new(); unstarted.len()],
            places: vec![Vec::new(); unstarted.len()],
            unstarted,
        }
    }

    pub(crate) fn next_release(&mut self, rank: usize) -> Option<u64> {
        self.releases[rank].pop()
    }

    pub(crate) fn start_job(&mut self, rank: usize, dag: &Dag) {
        if let Some(job) = self.unstarted[rank].pop() {
            self.places[rank] = ranks_of(dag, &job.node_order);
            self.times[rank] = job.execution_times;
        }
    }
}

impl Simulator<'_> {
    /// Checks that each script is legal, and runs it as any other scenario. It returns the worst of them, and
    /// the position of the one that the trace shows.
    pub fn replay(&self, scripts: &[Script]) -> Result<(Outcome, usize), Error> {
        if !self.can_search() {
            return Err(Error::NotSearched);
        }
        let last = scripts.len().checked_sub(1).ok_or(Error::IllegalScript("there is none"))?;
        scripts.iter().try_for_each(|script| script.check(&self.0))?;
        let scenario = |number: u32| Scenario::scripted(scripts[number as usize].clone());
        let (outcome, traced) =
            self.worst_of(Ticks::new(u64::MAX), last as u32, &scenario, &|| true)?;
        Ok((outcome, traced as usize))
    }
}
