//! A script counts only once it has been checked, and the event loop has run it.

use dagrta_model::{Dag, Ticks};

use crate::run::scenario::Scenario;
use crate::setup::Setup;
use crate::{Error, Outcome, Script, ScriptedJob, Simulator};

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
