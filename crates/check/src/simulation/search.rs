//! The directed search for a schedule that misses: the scenario that it reports.

use dagrta_model::Ticks;
use dagrta_simulator::{Effort, Outcome, Script, Simulator};
use serde::Serialize;

use crate::{DecimalTime, Factor, Subject};

/// One job of the scenario behind a result of the directed search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScenarioJob {
    /// The task's name.
    pub task: String,
    /// When it is released.
    pub release: DecimalTime,
    /// All of its nodes. Of those that are ready, an earlier one gets a processor first.
    pub nodes: Vec<ScenarioNode>,
}

/// One node of a [`ScenarioJob`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScenarioNode {
    /// The node's id.
    pub node: String,
    /// At most its WCET. A node that takes no time needs no processor.
    pub execution_time: DecimalTime,
}

pub(crate) fn effort(factor: Factor, seed: u64) -> Effort {
    Effort::new(factor.times(Ticks::new(Effort::STEPS)).get(), seed)
}

/// The worst of the synchronous scenario and of those that the search finds, as the ordinary simulator replays them.
pub(crate) fn worst_found(
    simulator: &Simulator,
    victims: &[usize],
    effort: Effort,
    horizon: Ticks,
    go_on: &dyn Fn() -> bool,
) -> Result<(Outcome, Script), dagrta_simulator::Error> {
    let mut scripts = simulator.search(victims, effort, go_on)?;
    scripts.push(simulator.synchronous_script(horizon));
    let (outcome, traced) = simulator.replay(&scripts)?;
    Ok((outcome, scripts.swap_remove(traced)))
}

impl Subject {
    /// By release, and then by priority.
    pub(crate) fn scenario(&self, script: &Script, order: &[usize]) -> Vec<ScenarioJob> {
        let mut jobs: Vec<_> = order
            .iter()
            .zip(&script.jobs)
            .flat_map(|(&task, jobs)| jobs.iter().map(move |job| (task, job)))
            .collect();
        jobs.sort_by_key(|(_, job)| job.release);
        let written = |(task, job): (usize, &dagrta_simulator::ScriptedJob)| {
            let nodes = job.node_order.iter().map(|&node| ScenarioNode {
                node: self.node_id(task, node).into(),
                execution_time: self.time(job.execution_times[node.index()]),
            });
            ScenarioJob {
                task: self.name(task).into(),
                release: self.time(job.release),
                nodes: nodes.collect(),
            }
        };
        jobs.into_iter().map(written).collect()
    }
}
