//! `federated`, `federated-paths` and `federated-list`.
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
//! federated-list    R(n) = the end of a list schedule, which every job must replay
//! ```
//!
//! The others run one node at a time under EDF. By rising `D`, each joins the first shared processor with
//!
//! ```text
//! C_k + Σ_i (C_i + ⌈C_i·(D_k − D_i)/T_i⌉) ≤ D_k
//! ```

use dagrta_model::{Arrangement, Scheduler, Slot};

use super::list_schedule;
use crate::arithmetic::{ONE, Rate, Time, Work};
use crate::{About, Cause, DeadlineModel, Error, Priority, Profile, System, Test, Verdict};

pub(crate) struct Federated {
    about: About<'static>,
    /// For a heavy task whose span fits into its deadline.
    fewest_for: fn(&Profile) -> Result<Option<Dedicated>, Error>,
}

/// The processors of a heavy task, and its bound on them.
struct Dedicated {
    count: Rate,
    bound: Time,
    schedule: Vec<Slot>,
}

pub(crate) static BY_WORK: Federated = Federated {
    about: About::proof("federated", "Federated", Scheduler::Federated, DeadlineModel::CutToPeriod),
    fewest_for: |task| Ok(by_chains(task, &[task.work() - ONE * task.span()])),
};

pub(crate) static BY_PATHS: Federated = Federated {
    about: About::proof(
        "federated-paths",
        "Federated, by paths",
        Scheduler::Federated,
        DeadlineModel::CutToPeriod,
    ),
    fewest_for: |task| {
        let uncovered: Vec<_> =
            task.cover()?.covered().skip(1).map(|covered| task.work() - covered).collect();
        Ok(by_chains(task, &uncovered))
    },
};

pub(crate) static BY_LIST_SCHEDULE: Federated = Federated {
    about: About::proof(
        "federated-list",
        "Federated, by list schedules",
        Scheduler::FederatedList,
        DeadlineModel::CutToPeriod,
    ),
    fewest_for: |task| by_list_schedule(task).map(Some),
};

impl Test for Federated {
    fn about(&self) -> About<'_> {
        self.about
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        let tasks = &system.profiles;
        let (heavy, mut light): (Vec<usize>, Vec<usize>) =
            (0..tasks.len()).partition(|&k| tasks[k].work() > ONE * tasks[k].deadline());
        let mut bounds: Vec<Time> = tasks.iter().map(Profile::deadline).collect();
        let (mut processors, mut used) = (vec![0..0; tasks.len()], 0_u64);
        let mut schedules = Vec::new();
        // First, each heavy task gets processors of its own.
        for k in heavy {
            if tasks[k].span() > tasks[k].deadline() {
                return Ok(Verdict::failed(Some(k), Cause::LongestPath));
            }
            let Some(Dedicated { count, bound, schedule }) = (self.fewest_for)(&tasks[k])? else {
                return Ok(Verdict::failed(
                    Some(k),
                    Cause::Condition("its longest path leaves no time for its other work"),
                ));
            };
            let end = used.saturating_add(count.0 as u64);
            bounds[k] = bound;
            if !schedule.is_empty() {
                schedules.resize(tasks.len(), Vec::new());
                schedules[k] = schedule;
            }
            processors[k] = used..end;
            used = end;
        }
        // Then the light ones share the rest.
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
        Ok(Verdict {
            arrangement: Arrangement { processors, schedules, ..Arrangement::default() },
            ..Verdict::with_bounds(bounds.into_iter().map(Time::ticks))
        })
    }
}

/// List schedules are not monotone, so every count is tried. Past `m`, the count only says that there are too few.
fn by_list_schedule(task: &Profile) -> Result<Dedicated, Error> {
    let dag = task.task().dag();
    let lists = list_schedule::lists(dag);
    let mut count = Rate(Time(task.work().0).div_ceil(task.deadline()));
    while count <= task.m() {
        for list in &lists {
            task.spend(dag.node_count() + dag.edge_count())?;
            let (bound, schedule) = list_schedule::schedule(dag, list, count.0 as u32);
            if bound <= task.deadline() {
                return Ok(Dedicated { count, bound, schedule });
            }
        }
        count = count + ONE;
    }
    Ok(Dedicated { count, bound: task.deadline(), schedule: Vec::new() })
}

/// The least `n` with `R(n) ≤ D`. `uncovered` is `C − P_1, C − P_2, …`, as far as the test uses them.
fn by_chains(task: &Profile, uncovered: &[Work]) -> Option<Dedicated> {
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
    Some(Dedicated { count: n, bound: task.span() + delays.min()?, schedule: Vec::new() })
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
