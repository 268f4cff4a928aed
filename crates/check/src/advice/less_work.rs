//! The smallest cut found in one hold, in all tasks, in one task, and in one node of that task.

use std::cmp::Reverse;

use dagrta_analysis::{Cause, Priority, Verdict};
use dagrta_model::TaskSet;

use super::Trials;
use super::remedy::{Remedy, Step};

use crate::headroom::margin::{Margins, likeliest_nodes};
use crate::{Error, Method, Subject};

const SUSPECT_TASKS: usize = 3;
const SUSPECT_NODES: usize = 3;
const SUSPECT_HOLDS: usize = 5;

pub(super) fn remedies(trials: &Trials, method: &Method) -> Result<Vec<Remedy>, Error> {
    if !trials.spend(1) {
        return Ok(Vec::new());
    }
    let set = trials.subject.bare_set();
    let m = trials.processors;
    let setup = trials.verdict(m, method)?;
    // A cut must hold in the order and with the ranks of the set as it is. It must also hold with
    // those that the test chooses afresh, since that is what its flags repeat.
    let may_change = matches!(method.priority(), Priority::Slack | Priority::Search)
        || !setup.arrangement.node_orders.is_empty()
        || method.about().scheduler.is_clustered();
    let proves = |cut: &TaskSet| {
        Ok((!may_change
            || trials.proves_as_shown(&setup.arrangement.apply(cut, m)?, method, &setup)?)
            && trials.proves(cut, m, method)?)
    };
    let margins = Margins {
        set,
        charge: &|bare| trials.subject.charge(bare),
        is_proved: false,
        proves: &proves,
        guide: None,
    };
    let mut best = None;
    for task in suspects(trials.subject, &setup) {
        best = best.max(margins.factor(Some(task))?.map(|factor| (factor, task)));
    }
    let mut steps = Vec::new();
    for (task, section) in longest_holds(set) {
        if let Some(hold) = margins.largest_hold(task, section)? {
            steps.push(Step::Hold(task, section, hold));
            break;
        }
    }
    if set.tasks().len() > 1 || best.is_none() {
        steps.extend(margins.factor(None)?.map(Step::AllWork));
    }
    if let Some((factor, task)) = best {
        steps.push(Step::TaskWork(task, factor));
        let mut cuts = Vec::new();
        for node in likeliest_nodes(&set.tasks()[task]).into_iter().take(SUSPECT_NODES) {
            cuts.extend(margins.largest_wcet(task, node)?.map(|largest| (node, largest)));
        }
        let dag = set.tasks()[task].dag();
        let smallest =
            cuts.into_iter().min_by_key(|&(node, largest)| dag.wcet(node).get() - largest.get());
        steps.extend(smallest.map(|(node, largest)| Step::NodeWork(task, node, largest)));
    }
    let remedy = |step: Step| {
        // A test that hands out processors has shown none for a set that it does not prove.
        let setup = match step.applied_to(set).and_then(|cut| trials.subject.charge(cut).ok()) {
            Some(cut) if setup.arrangement.order.is_empty() => {
                trials.verdict_on(&cut, m, method)?
            }
            _ => setup.clone(),
        };
        Ok(Remedy { step, method: method.clone(), processors: m, setup })
    };
    steps.into_iter().map(remedy).collect()
}

/// Each is a task's position, and that of a request among the task's.
fn longest_holds(set: &TaskSet) -> Vec<(usize, usize)> {
    let sections_of = |task: usize| set.tasks()[task].dag().sections();
    let mut all: Vec<_> = (0..set.tasks().len())
        .flat_map(|task| (0..sections_of(task).len()).map(move |section| (task, section)))
        .collect();
    all.sort_by_key(|&(task, section)| Reverse(sections_of(task)[section].hold));
    all.truncate(SUSPECT_HOLDS);
    all
}

/// The task that fails and those that interfere most with it, or the longest tasks of a chain that fails.
fn suspects(subject: &Subject, verdict: &Verdict) -> Vec<usize> {
    let mut tasks = Vec::from_iter(verdict.failing_task);
    if let Some(Cause::Chain(chain)) = verdict.cause {
        tasks.extend(subject.chains()[chain].stages().map(|stage| stage.task));
        tasks.sort_by_key(|&task| (Reverse(subject.set().tasks()[task].dag().span()), task));
        tasks.dedup();
    }
    if let Some(Cause::Interference(charged)) = &verdict.cause {
        tasks.extend(charged.iter().map(|&(task, _)| task));
    }
    tasks.truncate(SUSPECT_TASKS);
    tasks
}
