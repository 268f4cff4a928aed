//! The `clustered` tests: each task keeps to one cluster of processors.
//!
//! **Assumes** that the system enforces the clusters, and fixed priority in each. They cover jitter
//! as the tests within a cluster do.
//!
//! **Source:** this project. Each cluster is proved alone: by `uniprocessor` if it has one processor,
//! and otherwise by `calm` or `ranked`. So the search may be as rough as it likes.

mod needs;
mod search;
mod tops;

use dagrta_model::{Processors, Scheduler};

use super::fixed_priority::{CALM_RULE, LookingBack, RANKED_RULE};
use crate::{
    About, Calm, Cause, DeadlineModel, Error, MachineModel, Priority, Ranked, System, Test,
    Uniprocessor, Verdict,
};

/// `clustered`: searches for clusters that [`Calm`] or [`Uniprocessor`] proves, and for their orders.
///
/// It keeps to [`Priority::Given`] if that is asked for. If the set names pools, those are the
/// clusters, and it keeps to any order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clustered;

/// `clustered-ranked`: [`Clustered`] with [`Ranked`] in place of [`Calm`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClusteredRanked;

macro_rules! clustered_test {
    ($test:ty, $name:literal, $label:literal, $scheduler:expr, $global:expr, $rule:expr) => {
        impl Test for $test {
            fn about(&self) -> About<'_> {
                // Jitter is left to the test of each cluster.
                About {
                    machines: MachineModel::Any,
                    is_costly: true,
                    checker: $global.about().checker,
                    ..About::proof($name, $label, $scheduler, DeadlineModel::Any)
                }
            }

            fn run(&self, system: &System, priority: Priority) -> Result<Verdict, Error> {
                verdict(system, &$global, &$rule, priority)
            }

            fn fewest_processors(
                &self,
                system: &System,
                priority: Priority,
            ) -> Result<Option<Processors>, Error> {
                system.bisect_processors(0, &|system| system.accepts(self, priority))
            }
        }
    };
}

clustered_test!(Clustered, "clustered", "Clustered", Scheduler::Clustered, Calm, CALM_RULE);
clustered_test!(
    ClusteredRanked,
    "clustered-ranked",
    "Clustered, ranked",
    Scheduler::ClusteredRanked,
    Ranked,
    RANKED_RULE
);

fn test_on(processors: Processors, global: &dyn Test) -> &dyn Test {
    if processors.get() == 1 { &Uniprocessor } else { global }
}

/// `rule` is that of `global`.
fn verdict(
    system: &System,
    global: &dyn Test,
    rule: &LookingBack,
    priority: Priority,
) -> Result<Verdict, Error> {
    if let Some(refusal) = system.refusal(global.about()) {
        return Ok(refusal);
    }
    let names_pools = system.set().names_pools();
    let priority =
        if names_pools || priority == Priority::Given { priority } else { Priority::Search };
    let of_cluster = |cluster: &System| {
        let mut verdict = cluster.test(test_on(cluster.processors(), global), priority)?;
        verdict.arrangement.processors =
            vec![0..cluster.processors().get(); cluster.profiles.len()];
        Ok(verdict)
    };
    if names_pools {
        return system.pool_by_pool(global.about(), priority, &of_cluster);
    }
    let all = (0..system.profiles.len()).collect::<Vec<_>>();
    let m = system.processors();
    let accepts = |whole: &System| whole.accepts(test_on(m, global), priority);
    if m.get() == 1
        || system.set().utilization() > f64::from(m.get()) + 0.001
        || system.with_part(&all, m, accepts)?
    {
        return system.with_part(&all, m, of_cluster);
    }
    match search::clusters(system, global, rule, priority)? {
        search::Found::Clusters(clusters) => {
            let verdict = system.part_by_part(&clusters, &of_cluster)?;
            Ok(system.order(priority).into_iter().fold(verdict, Verdict::in_order))
        }
        search::Found::Hopeless => system.with_part(&all, m, of_cluster),
        search::Found::Nothing { fewest } => Ok(Verdict {
            cause: Some(Cause::SearchSpent(fewest.into())),
            ..system.with_part(&all, m, of_cluster)?
        }),
    }
}
