//! `federated` and `federated-paths`.
//!
//! **Assume** federated scheduling. A deadline above the period counts as the period.
//!
//! **Sources:** Li et al., ECRTS 2014; Baruah, DATE 2015; He et al., RTSS 2022. The forms are derived here.
//!
//! **The test.** A *heavy* task, with `C > D`, gets the fewest processors `n` with `R(n) ≤ D`:
//!
//! ```text
//! federated         R(n) = L + ⌈(C − L)/n⌉
//! federated-paths   R(n) = L + min over 1 ≤ j ≤ n of ⌈(C − P_j)/(n − j + 1)⌉
//! ```
//!
//! The others run one node at a time under EDF. By rising `D`, each joins the first shared processor with
//!
//! ```text
//! C_k + Σ_i (C_i + ⌈C_i·(D_k − D_i)/T_i⌉) ≤ D_k
//! ```

use dagrta_model::Scheduler;

use crate::arithmetic::{ONE, Rate, Time, Work};
use crate::{About, Cause, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

pub(crate) struct Federated {
    name: &'static str,
    label: &'static str,
    /// `C − P_1, C − P_2, …`, as far as the test uses them.
    uncovered: fn(&Profile) -> Result<Vec<Work>, Error>,
}

pub(crate) static BY_WORK: Federated = Federated {
    name: "federated",
    label: "Federated",
    uncovered: |task| Ok(vec![task.work() - ONE * task.span()]),
};

pub(crate) static BY_PATHS: Federated = Federated {
    name: "federated-paths",
    label: "Federated, by paths",
    uncovered: |task| {
        Ok(task.cover()?.covered().skip(1).map(|covered| task.work() - covered).collect())
    },
};

impl Test for Federated {
    fn about(&self) -> About<'_> {
        About::proof(self.name, self.label, Scheduler::Federated, DeadlineModel::CutToPeriod)
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let tasks = &system.profiles;
        let (heavy, mut light): (Vec<usize>, Vec<usize>) =
            (0..tasks.len()).partition(|&k| tasks[k].work() > ONE * tasks[k].deadline());
        let mut bounds: Vec<Time> = tasks.iter().map(Profile::deadline).collect();
        let (mut processors, mut used) = (vec![0..0; tasks.len()], 0_u64);
        for k in heavy {
            if tasks[k].span() > tasks[k].deadline() {
                return Ok(Verdict::failed(Some(k), Cause::LongestPath));
            }
            let Some((count, bound)) = fewest_for(&tasks[k], &(self.uncovered)(&tasks[k])?) else {
                return Ok(Verdict::failed(
                    Some(k),
                    Cause::Condition("its longest path leaves no time for its other work"),
                ));
            };
            let end = used.saturating_add(count.0 as u64);
            bounds[k] = bound;
            processors[k] = used..end;
            used = end;
        }
        light.sort_by_key(|&k| tasks[k].deadline());
        let mut shared: Vec<Vec<&Profile>> = Vec::new();
        for k in light {
            let fitting = shared
                .iter()
                .position(|others| has_room(others, &tasks[k]))
                .unwrap_or(shared.len());
            shared.resize_with(shared.len().max(fitting + 1), Vec::new);
            shared[fitting].push(&tasks[k]);
            processors[k] =
                used.saturating_add(fitting as u64)..used.saturating_add(fitting as u64 + 1);
        }
        let needed = used.saturating_add(shared.len() as u64);
        if needed > system.processors().get().into() {
            return Ok(Verdict::failed(None, Cause::TooFewProcessors(needed)));
        }
        let processors =
            processors.into_iter().map(|own| own.start as u32..own.end as u32).collect();
        Ok(Verdict { processors, ..Verdict::with_bounds(bounds.into_iter().map(Time::ticks)) })
    }
}

/// The least `n` with `R(n) ≤ D`, and that `R(n)`.
fn fewest_for(task: &Profile, uncovered: &[Work]) -> Option<(Rate, Time)> {
    let slack = task.deadline() - task.span();
    let with_chains = || (0..).map(Rate).zip(uncovered);
    // `more_chains` is `j − 1`: each of those takes a processor, and the others share the rest.
    let needed = with_chains().filter_map(|(more_chains, &rest)| match (rest, slack) {
        (Work(0), _) => Some(more_chains + ONE),
        (_, Time(0)) => None,
        _ => Some(more_chains + Rate(Time(rest.0).div_ceil(slack))),
    });
    let n = needed.min()?;
    let delays = with_chains()
        .take_while(|&(more_chains, _)| more_chains < n)
        .map(|(more_chains, rest)| rest.div_ceil(n - more_chains));
    Some((n, task.span() + delays.min()?))
}

fn has_room(others: &[&Profile], task: &Profile) -> bool {
    let demand = |other: &&Profile| {
        let [c, later, t] =
            [other.work().0, (task.deadline() - other.deadline()).0, other.period().0]
                .map(|number| number as u128);
        c + (c * later).div_ceil(t)
    };
    task.work().0 as u128 + others.iter().map(demand).sum::<u128>() <= task.deadline().0 as u128
}
