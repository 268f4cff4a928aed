//! The priorities, the scheduler and the test that the files of a set state.

use dagrta_model::Scheduler;
use dagrta_plumbing::{Argument, message, quoted};

use crate::reading::Draft;
use crate::vocabulary::Role;
use crate::{Error, ErrorKind, Options};

/// Negates the priorities if larger ones are higher, and returns whether they are, if anything says so.
pub(super) fn settle_priorities(
    drafts: &mut [Draft],
    options: &Options,
) -> Result<Option<bool>, Error> {
    // A saved set counts from 0 down. The first ones did not say so, but had a `tick`.
    let is_saved = |draft: &Draft| {
        draft.priority() == Some(0)
            && draft.machine.ticks.iter().any(|&(role, _)| role == Role::Tick)
    };
    let default = options.larger_is_higher.or(drafts.iter().any(is_saved).then_some(false));
    let default = default.or(drafts.iter().any(|draft| draft.has_linux_policy).then_some(true));
    let lacking =
        drafts.iter().find(|draft| draft.priority().is_none()).map(|draft| quoted(&draft.name));
    let mut of_first = None;
    for draft in drafts.iter_mut().filter(|draft| draft.priority().is_some()) {
        if let Some(lacking) = lacking.as_ref().filter(|_| of_first.is_none()) {
            draft.note(
                draft.priorities[0]
                    .open(format!(" stands on only some tasks, and not on {lacking}")),
            );
        }
        let direction = draft.larger_is_higher.or(default);
        let is_larger = direction == Some(true);
        if (*of_first.get_or_insert(direction) == Some(true)) != is_larger {
            let problem = "counts its `priority` the other way than an earlier task; give all files the same `priorities`";
            return Err(draft.locate(Error::new(ErrorKind::Invalid, problem)));
        }
        if is_larger {
            draft.priorities[0].value *= -1;
        }
    }
    Ok(of_first.flatten())
}

/// The one that all tasks name.
pub(super) fn stated_scheduler(drafts: &mut [Draft], options: &Options) -> Option<Scheduler> {
    let position = drafts.iter().position(|draft| !draft.machine.schedulers.is_empty())?;
    let first = drafts[position].machine.schedulers[0].clone();
    let differs = |draft: &&Draft| {
        let named = &draft.machine.schedulers;
        let is_of_whole =
            named.len() >= draft.ids.len() || named.iter().any(|own| own.node.is_none());
        !is_of_whole || named.iter().any(|own| own.value != first.value)
    };
    let Some(other) = drafts.iter().find(differs).map(|draft| quoted(&draft.name)) else {
        return Some(first.value);
    };
    if options.scheduler.is_none() {
        drafts[position].note(first.open(format!(
            " is not the same for all tasks and nodes: {other} has another, or none"
        )));
    }
    None
}

/// Threads imply a partitioned scheduler.
pub(super) fn of_threads(
    drafts: &mut [Draft],
    stated: Option<Scheduler>,
    options: &Options,
) -> Option<Scheduler> {
    let Some(draft) = drafts.iter_mut().find(|draft| !draft.threads.is_empty()) else {
        return stated;
    };
    let first = draft.threads[0].clone();
    if let Some(other) = stated.filter(|own| !own.runs_threads() && options.scheduler.is_none()) {
        draft.note(first.open(format!(" stands beside the scheduler {other}, which runs none")));
    }
    let default = options.larger_is_higher.unwrap_or(draft.has_linux_policy);
    if draft.larger_is_higher.unwrap_or(default) && first.value.priority.is_some() {
        draft.note(first.open(
            " takes a smaller `priority` for a higher one, and the set the other way; write `priorities: smaller-is-higher`",
        ));
    }
    stated.or(Some(Scheduler::Partitioned))
}

/// The test and the order under `proved_by`.
pub(super) fn stated_method(drafts: &[Draft]) -> Result<Option<String>, Error> {
    let mut named =
        drafts.iter().filter_map(|draft| Some((draft, draft.machine.proved_by.as_ref()?)));
    let Some((_, first)) = named.next() else { return Ok(None) };
    let Some((draft, _)) = named.find(|&(_, other)| other != first) else {
        return Ok(Some(first.clone()));
    };
    let problem = message![
        "`proved_by` names another test than an earlier file; keep one, or pass ",
        Argument::IgnoreKey.with("proved_by")
    ];
    Err(Error::invalid(draft.line, problem).in_file(&draft.path))
}
